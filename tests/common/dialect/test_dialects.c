/* The command tables against the vendor's documents: every code, and every value of every byte. */
#include "common/dialect/catalog.h"
#include "tests/common/dialect/vendor_values.h"
#include "tests/support/script.h"

#include <stdlib.h>

static bool is_pd(sicp_dialect dialect)
{
    return dialect == SICP_DIALECT_PD || dialect == SICP_DIALECT_PD_B;
}

static test_recorder *play(sicp_dialect dialect, const char *script)
{
    g_autoptr(sicp_options) options = sicp_options_new();

    sicp_options_add_dialect(options, sicp_dialect_name(dialect), NULL);
    return test_play(script, TEST_UNTIMED, options);
}

static char *request_step(sicp_dialect dialect, sicp_kind kind, unsigned code, const char *data)
{
    const char *start = !is_pd(dialect) ? "A6 01" : kind == SICP_KIND_SET ? "A8 01 73" : "A8 01 67";

    return g_strdup_printf("0 > [%s %02X %s]", start, code, data ? data : "");
}

/* Checks the last frame of the script. `text` is what the row's field shows: NULL if the frame is faulty, and
 * empty if anything will do. */
static void check_frame(sicp_dialect dialect, const char *script, const vendor_value *row, const char *text)
{
    g_autoptr(test_recorder) seen = play(dialect, script);
    g_autofree char *line = g_strdup_printf("\n%s=%s%s", row->field, text, text && *text ? "\n" : "");
    g_autofree char *name = g_ascii_strdown(row->name, -1);
    char summary[SICP_TEXT_SIZE];
    g_autofree char *said = g_ascii_strdown(sicp_frame_summary(seen->last, summary, sizeof summary), -1);
    const char *fault = seen->last->request ? "undocumented-report@2" : "bad-";
    bool is_right = text ? !seen->findings->len && strstr(seen->text->str, line) &&
                               !strstr(seen->text->str, "\ndata=") && !strstr(seen->text->str, " !")
                         : g_str_has_prefix(seen->findings->str, fault) && !strchr(seen->findings->str, ' ');

    if (!is_right || !strstr(said, name))
        ck_abort_msg("%s %s: should give %s \"%s\", but gives \"%s\" and:\n%s", sicp_dialect_name(dialect),
                     script, row->name, text ? text : "(a fault)", seen->findings->str, seen->text->str);
}

/* A lone 00, 03 or 04 from tbx that is no value is a status. */
static bool is_tbx_status(sicp_dialect dialect, const char *data)
{
    return dialect == SICP_DIALECT_TBX && strlen(data) == 2 && strstr("00|03|04", data);
}

static void check_data(sicp_dialect dialect, const vendor_value *row, const char *data, const char *text)
{
    g_autofree char *set = request_step(dialect, SICP_KIND_SET, row->set, data);
    g_autofree char *get = request_step(dialect, SICP_KIND_GET, row->get, row->query);
    g_autofree char *exchange =
        g_strdup_printf("%s; 0 < [%s %02X %s]", get, is_pd(dialect) ? "25 01 72" : "21 01", row->get, data);

    if (row->set)
        check_frame(dialect, set, row, text);
    if (row->get && (text || !is_tbx_status(dialect, data)))
        check_frame(dialect, exchange, row, text);
}

/* The text of a byte, as check_frame() takes it. Free it. */
static char *text_of(char **values, unsigned long byte)
{
    for (; *values; values++) {
        const char *value = *values;
        unsigned long first = strtoul(value, NULL, 16);

        if (value[2] == '=' && byte == first)
            return g_strdup(value + 3);
        if (value[2] != '=' && byte >= first && byte <= strtoul(value + 3, NULL, 16))
            return value[2] == '-' ? g_strdup_printf("%lu", byte) : g_strdup("");
    }
    return NULL;
}

static void check_every_byte(sicp_dialect dialect, const vendor_value *row)
{
    g_auto(GStrv) values = g_strsplit(row->values, "|", 0);
    g_auto(GStrv) around = g_strsplit(row->data, "__", 2);

    for (unsigned byte = 0; byte <= UINT8_MAX; byte++) {
        g_autofree char *data = g_strdup_printf("%s%02X%s", around[0], byte, around[1]);
        g_autofree char *text = text_of(values, byte & ~(unsigned)row->unused_bits);

        check_data(dialect, row, data, text);
    }
}

START_TEST(documented_values_are_named_and_all_others_are_flagged)
{
    const sicp_dialect dialect = (sicp_dialect)_i;

    for (const vendor_value *row = vendor_values(dialect); row->name; row++) {
        if (strstr(row->data, "__"))
            check_every_byte(dialect, row);
        else
            check_data(dialect, row, row->data, row->values);
    }
}
END_TEST

static bool is_documented(sicp_dialect dialect, sicp_kind kind, unsigned code)
{
    for (const vendor_value *row = vendor_values(dialect); code && row->name; row++) {
        if (row->values && code == (kind == SICP_KIND_SET ? row->set : row->get))
            return true;
    }
    return false;
}

/* With the test above, this shows that no command is left as raw bytes. */
START_TEST(every_command_has_a_documented_case)
{
    const sicp_dialect dialect = (sicp_dialect)_i;

    for (const sicp_command *command = sicp_catalog_built_in()->dialects[dialect]->commands; command->name;
         command++) {
        ck_assert_msg((!command->set ||
                       is_documented(dialect, SICP_KIND_SET, (uint8_t)sicp_key_byte(command->set, 0))) &&
                          (!command->get ||
                           is_documented(dialect, SICP_KIND_GET, (uint8_t)sicp_key_byte(command->get, 0))),
                      "%s of %s needs a row in vendor_values.c", command->name, sicp_dialect_name(dialect));
    }
}
END_TEST

START_TEST(every_other_code_is_unknown)
{
    const sicp_dialect dialect = (sicp_dialect)_i;

    for (unsigned code = 0; code <= UINT8_MAX; code++) {
        for (sicp_kind kind = SICP_KIND_GET; kind <= SICP_KIND_SET; kind++) {
            g_autofree char *step = request_step(dialect, kind, code, NULL);
            g_autoptr(test_recorder) seen = play(dialect, step);
            bool is_known = is_documented(dialect, kind, code) ||
                            (!is_pd(dialect) && is_documented(dialect, !kind, code));

            ck_assert_msg(g_str_has_prefix(seen->findings->str, "unknown-command") != is_known, "%s %s",
                          sicp_dialect_name(dialect), step);
        }
    }
}
END_TEST

/* clang-format off */
static const test_case oddities[] = {
    {"a label that is not listed", "0 > [A6 01 A1 03]", "bad-value@1:controller", .rule = "nsd"},
    {"tbx has two labels", "0 > [A6 01 A2 02]", "bad-value@1:controller", .rule = "tbx"},
    {"a reserved item", "0 > [A6 01 0F 01]", "bad-value@1:controller"},
    {"schedule pages run from 1 to 7", "0 > [A6 01 5B 00]; 0 > [A6 01 5B 08]",
     "bad-value@1:controller bad-value@2:controller"},
    {"tbx addresses run from 1 to 6", "0 > [A6 01 06 00]; 0 > [A6 01 06 07]",
     "bad-value@1:controller bad-value@2:controller"},
    {"a broken rule is spelled out", "0 > [A6 01 B8 32 0A 14]", "bad-value@1:controller",
     "breaks a rule: the switch-on volume must lie between|volume_max=10 !"},
    {"nsd's example of an orientation report has a wrong length", "0 < 21 01 00 00 04 01 01 B3 01 96",
     "bad-length@1:display"},
    {"so has tbx's of a model report", "0 < 21 01 00 00 0D 01 A2 'AGN TBX-2201' 84", "bad-length@1:display",
     "TBX-2201"},
    {"a PD ACK may echo the data", "0 > [A8 01 73 20 32]; 0 < [25 01 2B 20 32]", "", "ACK for Set brightness: 50\n"},
    {"PD errors", "0 < [25 01 2D 20 01] [25 01 2D 20 02] [25 01 2D 20 03] [25 01 2D 20 04]", NULL,
     "status=NACK|status=NAV|status=Length error|status=Delimiter error"},
    {"PD alerts", "0 < [25 01 66 37 01] [25 01 66 37 02]", "alert@1:display alert@2:display",
     "alert=Signal loss|alert=Overheat"},
};
/* clang-format on */

TEST_CASES(queries_statuses_and_errata_follow_the_documents, oddities, TEST_UNTIMED)

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("dialects", &tests);

    tcase_add_loop_test(tests, documented_values_are_named_and_all_others_are_flagged, 0,
                        SICP_DIALECT_PD_B + 1);
    tcase_add_loop_test(tests, every_command_has_a_documented_case, 0, SICP_DIALECT_PD_B + 1);
    tcase_add_loop_test(tests, every_other_code_is_unknown, 0, SICP_DIALECT_PD_B + 1);
    add_table_test(tests, queries_statuses_and_errata_follow_the_documents, oddities);
    return suite;
}
