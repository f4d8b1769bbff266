/* Reading [framing] and [sources]: each fault, and framings of makers that are not built in. */
#include "common/dialect/citation.h"
#include "tests/common/dialect/trial.h"
#include "tests/support/frames.h"
#include "tests/support/suite.h"

#define FAN "\n[Fan]\nset = E6\n"
#define REPLY "reply = EB code id length ( data ) xor8"
/* In each of these, the text is on line 4, 6 and 5. */
#define FIRST(text) "[dialect]\nname = own\n[framing]\n" text "\n" REPLY FAN
#define THIRD(text) \
    "[dialect]\nname = own\n[framing]\nrequest = BE code id length ( data ) xor8\n" REPLY "\n" text FAN
#define SOURCES(text) "[dialect]\nname = own\nextends = nsd\n[sources]\n" text "\n"

/* Sets `fault` to the error, or to NULL. */
static sicp_catalog *load(const char *text, char **fault)
{
    g_autoptr(GPtrArray) errors = g_ptr_array_new_with_free_func((GDestroyNotify)g_error_free);
    sicp_catalog *catalog = sicp_catalog_new(&(sicp_dialect_file){"own.ini", text, strlen(text)}, 1, errors);

    *fault = errors->len ? g_strdup(((GError *)errors->pdata[0])->message) : NULL;
    return catalog;
}

/* clang-format off */
static const struct {
    const char *text;
    unsigned line;
    const char *cause;
    const char *cure;
} faults[] = {
    /* Words */
    {FIRST("request = BE code len data"), 4, "\"len\" is not understood", "or one of data, id, code, length"},
    {FIRST("request = B code"), 4, "\"B\" is not understood", "two hex digits"},
    {FIRST("request = \"OK code"), 4, "is not understood", "text in quotes"},
    {FIRST("request = BE code:5"), 4, "code holds up to 4 bytes", "(code:4)"},
    {FIRST("request = BE code id:text2"), 4, "id holds up to 2 bytes", "(id:hex2)"},
    {FIRST("request = BE code+30"), 4, "only an id or length", "length+30"},
    {FIRST("request = BE code id=01"), 4, "id cannot have a fixed value", "write the bytes themselves"},
    {FIRST("request = BE code type:2=01"), 4, "must fill it exactly", "type:2=0000"},
    {FIRST("request = BE code data:0..300 0D"), 4, "up to 255", "data:0..36"},
    {FIRST("request = BE code data:dec3"), 4, "after \"data:\"", "write hex, hexwords or text"},
    {FIRST("request = BE code xor8:dec"), 4, "a checksum is sent as it is", "xor8:hex"},
    {FIRST("request = \"abcdefghijklmnopqrstuvwx\" code"), 4, "at most 24 bytes before", "shorten"},
    {FIRST("request = BE code data \"abcdefghi\""), 4, "8 after it", "shorten"},
    /* The form as a whole */
    {FIRST("request = \"BE code data 0D\""), 4, "quotes mark text that is sent", "remove those"},
    {FIRST("request = BE code id id"), 4, "id is there twice", "id:2"},
    {FIRST("request = BE code xor8 sum8"), 4, "one checksum at most", "remove the other"},
    {FIRST("request = BE id data:1"), 4, "a request needs a code", "add \"code\""},
    {FIRST("request = BE code length ( data"), 4, "one ( and then one )", "mend the brackets"},
    {FIRST("request = BE [ code ] 0D"), 4, "bytes for a checksum, but there is none", "add it, or remove them"},
    {FIRST("request = BE code data:1 id"), 4, "can follow the data", "a parameter of each command"},
    {FIRST("request = BE code xor8 data:1"), 4, "the checksum must follow the data", "move it"},
    {FIRST("request = BE code length data xor8"), 4, "put round brackets", "length ( data )"},
    {FIRST("request = BE length:dec1 ( code data:20 )"), 4, "the length is too narrow", "widen it"},
    /* Forms that cannot be matched without doubt */
    {FIRST("request = BE code data"), 4, "nothing tells where the data ends", "add a length"},
    {FIRST("request = BE code data xor8"), 4, "nothing tells where the data ends", "a fixed byte after the data"},
    {FIRST("request = code length ( data )"), 4, "any bytes would match", "add the fixed byte"},
    {FIRST("request = BE id:hex1,2 code 0D"), 4, "its end cannot be told", "fixed text that is no digit"},
    {THIRD("request.2 = BE id code length ( data ) xor8"), 6, "cannot be told from an earlier one", "a fixed byte"},
    {THIRD("reply.error = EB code id length ( data:1 ) xor8"), 6, "cannot be told from an earlier one", "remove one"},
    {THIRD("request.2 = BF code:2 xor8"), 6, "another size or spelling", "request.other"},
    /* Keys */
    {FIRST("port = 23"), 3, "needs a request and a reply", "request = AA"},
    {THIRD("request.ack = BF code xor8"), 6, "a request is a get, set or foreign", "mend \"request.ack\""},
    {THIRD("request.a_b = BF code xor8"), 6, "cannot name a form", "use letters"},
    {THIRD("checksum = xor8"), 6, "[framing] has no key \"checksum\"", "choose from request"},
    {THIRD("port = 70000"), 6, "is not a port", "from 1 to 65535"},
    {THIRD("port = 1 2 3 4 5"), 6, "is not a port", "up to 4 numbers"},
    {THIRD("broadcast = all"), 6, "is not an id", "such as FE"},
    {THIRD("broadcast = 255"), 6, "is not an id", "as it is sent"},
    {THIRD("groups = 3A..31"), 6, "is not a range of ids", "31..3A"},
    {THIRD("ids = 01..FE"), 6, "is not a range of monitor IDs", "in decimal"},
    {THIRD("get_data = none"), 6, "write up to 7 bytes", "(FF)"},
    {THIRD("statuses = @list"), 6, "write the statuses out", "00 ACK"},
    {THIRD("status_code = 00"), 3, "status_code needs", "statuses = 00 ACK"},
    {THIRD("reply_time = 500"), 6, "is not a time", "with its unit"},
    {THIRD("finder = philips"), 6, "only the built-in Philips framing", "remove this"},
    {"[dialect]\nname = own\nextends = nsd\n[framing]\n" REPLY, 3, "a [framing] of its own", "remove that"},
    {FIRST("request = BE code:2 xor8"), 7, "is not a command code", "as 4 hex digits"},
    /* Sources */
    {SOURCES("maker = Acme"), 4, "name either the maker's text", "document = Guide"},
    {SOURCES("document = Guide\norigin = a driver"), 4, "name either the maker's text", "origin = a public driver"},
    {SOURCES("origin = a driver\nstated.retry = section 2"), 6, "a section needs its document", "document = Guide"},
    {SOURCES("document = Guide\nstated.checksum = section 2"), 6, "no finding \"checksum\"", "such as bad-checksum"},
    {SOURCES("document = Guide\nimplied.retry ="), 6, "something is missing", "= section 2"},
    {SOURCES("document = Guide\nstated.retry = 1\nnever = retry"), 7, "retry has a source already", "remove one"},
    {SOURCES("inherited = yes\nmaker = Acme"), 4, "stands alone", "remove it"},
    {SOURCES("title = Guide"), 5, "[sources] has no key \"title\"", "choose from maker"},
};

/* The frames are those of each maker's own manual, and a refusal. */
static const struct {
    const char *file;
    const char *dialect;
    const char *request;
    const char *reply;
    const char *summary; /* of the reply */
    const char *findings;
} makers[] = {
    {"sony.ini", "bravia", "8C 00 00 02 01 8F", "70 00 70", "ACK for Set power", ""},
    {"sony.ini", "bravia", "83 00 00 FF FF 81", "70 00 02 01 73", "Power: On", ""},
    {"sony.ini", "bravia", "8C 00 00 02 01 8F", "70 03 73", "Cancelled for Set power", "refused "},
    {"panasonic.ini", "panasonic", "02 'PON' 03", "02 'PON' 03", "ACK for Set power on", ""},
    {"panasonic.ini", "panasonic", "02 'QPW' 03", "02 'QPW:1' 03", "Power: On", ""},
    {"panasonic.ini", "panasonic", "02 'AVL:020' 03", "02 'ER401' 03", "for Set volume", "refused "},
};
/* clang-format on */

START_TEST(each_fault_gives_the_file_the_line_and_the_cure)
{
    g_autofree char *place = g_strdup_printf("own.ini:%u: ", faults[_i].line);
    g_autofree char *fault = NULL;
    g_autoptr(sicp_catalog) catalog = load(faults[_i].text, &fault);

    ck_assert_msg(fault, "this was taken: %s", faults[_i].text);
    assert_contains(fault, place);
    assert_contains(fault, faults[_i].cause);
    assert_contains(fault, faults[_i].cure);
    ck_assert_uint_eq(catalog->count, sicp_catalog_built_in()->count);
    ck_assert_uint_eq(catalog->framing_count, sicp_catalog_built_in()->framing_count);
}
END_TEST

static void feed(test_trial *trial, sicp_wire wire, const char *frame)
{
    g_autoptr(GByteArray) bytes = test_bytes(frame);

    sicp_stream_feed(trial->stream, wire, &(sicp_stamp){SICP_NO_TIME}, bytes->data, bytes->len);
}

START_TEST(other_makers_framings_fit_the_notation)
{
    g_autofree char *path = g_build_filename("tests/common/framing/seeds", makers[_i].file, NULL);
    g_autofree char *text = NULL;
    g_autofree char *fault = NULL;

    ck_assert(g_file_get_contents(path, &text, NULL, NULL));

    g_autoptr(sicp_catalog) catalog = load(text, &fault);
    ck_assert_pstr_eq(fault, NULL);

    g_autoptr(test_trial) trial = test_trial_new(catalog, makers[_i].dialect);
    feed(trial, SICP_WIRE_CONTROLLER, makers[_i].request);
    feed(trial, SICP_WIRE_DISPLAY, makers[_i].reply);
    sicp_analyzer_finish(trial->analyzer);
    assert_contains(trial->summary, makers[_i].summary);
    ck_assert_str_eq(trial->findings->str, makers[_i].findings);
}
END_TEST

/* From the second B on, these bytes are a whole frame too. */
START_TEST(a_header_that_recurs_in_the_data_does_not_split_a_listed_command)
{
    g_autofree char *fault = NULL;
    g_autoptr(sicp_catalog) catalog =
        load(FIRST("request = \"B\" code:hex2 data:hex 0D") "data.fan_ticks = number 3", &fault);

    ck_assert_pstr_eq(fault, NULL);

    g_autoptr(test_trial) trial = test_trial_new(catalog, "own");
    feed(trial, SICP_WIRE_CONTROLLER, "'BE60B0001' 0D");
    ck_assert_str_eq(trial->summary, "Set fan: 720897");
    ck_assert_str_eq(trial->findings->str, "");
}
END_TEST

START_TEST(a_users_sources_are_cited)
{
    g_autofree char *fault = NULL;
    g_autoptr(sicp_catalog) catalog =
        load(SOURCES("maker = Acme\ndocument = \"Guide\"\nstated.retry overlap = page 2\n"
                     "implied.truncated = \"Frames\"\nnever = alert"),
             &fault);

    ck_assert_pstr_eq(fault, NULL);

    const sicp_dialect_table *own = catalog->dialects[sicp_catalog_find(catalog, "own")];
    ck_assert(sicp_document_equal(sicp_document_of(own), &(sicp_document){"Acme", "SICP", "\"Guide\""}));
    ck_assert_int_eq(sicp_cite(own, SICP_FINDING_OVERLAP).basis, SICP_BASIS_STATED);
    ck_assert_str_eq(sicp_cite(own, SICP_FINDING_OVERLAP).section, "page 2");
    ck_assert_int_eq(sicp_cite(own, SICP_FINDING_TRUNCATED).basis, SICP_BASIS_DERIVED);
    ck_assert_str_eq(sicp_cite(own, SICP_FINDING_TRUNCATED).section, "\"Frames\"");
    ck_assert_int_eq(sicp_cite(own, SICP_FINDING_ALERT).basis, SICP_BASIS_NONE);
    ck_assert_int_eq(sicp_cite(own, SICP_FINDING_NO_REPLY).basis, SICP_BASIS_OURS);
}
END_TEST

/* None of the makers with a framing of its own gives a deadline for a reply. */
START_TEST(each_built_in_dialect_names_its_maker_and_claims_no_deadline_that_is_ours)
{
    const sicp_catalog *catalog = sicp_catalog_built_in();

    for (unsigned i = 0; i < catalog->count; i++) {
        const sicp_dialect_table *dialect = catalog->dialects[i];

        ck_assert_msg(sicp_document_of(dialect)->maker, "%s has no [sources]", dialect->name);
        if (dialect->has_own_framing) {
            ck_assert_int_eq(sicp_cite(dialect, SICP_FINDING_LATE_REPLY).basis, SICP_BASIS_OURS);
            ck_assert_int_eq(sicp_cite(dialect, SICP_FINDING_NO_REPLY).basis, SICP_BASIS_OURS);
        }
    }
}
END_TEST

START_TEST(commands_named_framing_and_sources_in_an_older_file_stay_commands)
{
    g_autofree char *fault = NULL;
    g_autoptr(sicp_catalog) catalog =
        load("[dialect]\nname = own\nextends = nsd\n[Framing]\nset = E6\n[Sources]\nget = E7", &fault);

    ck_assert_pstr_eq(fault, NULL);

    g_autoptr(test_trial) trial = test_trial_new(catalog, "own");
    test_trial_play(trial, "set E6");
    ck_assert_str_eq(trial->summary, "Set framing");
    test_trial_play(trial, "get E7");
    ck_assert_str_eq(trial->summary, "Get sources");
}
END_TEST

START_TEST(a_models_expression_that_backtracks_is_cut_short)
{
    g_autofree char *fault = NULL;
    g_autoptr(sicp_catalog) catalog =
        load("[dialect]\nname = own\nextends = nsd\nmodels = (A|A)+(A|A)+\\d", &fault);

    ck_assert_pstr_eq(fault, NULL);

    const GRegex *models = catalog->dialects[sicp_catalog_find(catalog, "own")]->models;
    ck_assert(g_regex_match(models, "AA5", 0, NULL));
    /* The digit is there to be found, but only after the limit. */
    ck_assert(!g_regex_match(models, "AAAAAAAAAAAAAAAAAAAA AA5", 0, NULL));
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("framing reader", &tests);

    add_table_test(tests, each_fault_gives_the_file_the_line_and_the_cure, faults);
    add_table_test(tests, other_makers_framings_fit_the_notation, makers);
    tcase_add_test(tests, a_header_that_recurs_in_the_data_does_not_split_a_listed_command);
    tcase_add_test(tests, a_users_sources_are_cited);
    tcase_add_test(tests, each_built_in_dialect_names_its_maker_and_claims_no_deadline_that_is_ours);
    tcase_add_test(tests, commands_named_framing_and_sources_in_an_older_file_stay_commands);
    tcase_add_test(tests, a_models_expression_that_backtracks_is_cut_short);
    return suite;
}
