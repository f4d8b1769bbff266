/* Known sessions, printed in layouts that are put together at random. LAYOUTS=N tries N of them, from the
 * seed FIRST_LAYOUT on, and prints each that is not read right. */
#include "tests/logs/printer.h"
#include "tests/support/suite.h"

#include <stdio.h>
#include <stdlib.h>

#define HARD_LOGS "tests/logs/samples/hard/"

enum {
    LAYOUTS = 1500
};

typedef enum {
    RIGHT,
    OWNED_UP,
    MISREAD,
} result;

static result try_layout(unsigned seed, bool shows_incomplete)
{
    g_autoptr(GRand) rand = g_rand_new_with_seed(seed);
    layout chosen = layout_new(rand);
    const session_kind kind = {MAX(chosen.link_count, 1), (unsigned)g_rand_int_range(rand, 4, 12),
                               chosen.is_split, seed % 4 == 0};
    g_autoptr(GArray) session = session_new(rand, &kind);
    g_autoptr(GString) text = g_string_new(NULL);

    print_session(text, rand, &chosen, session);

    g_autoptr(outcome) expected = outcome_of_session(session, layout_time_detail(&chosen));
    g_autoptr(outcome) got = outcome_of_log(text);
    if (g_string_equal(got->result, expected->result))
        return RIGHT;
    if (shows_incomplete || !got->has_owned_up)
        printf("== seed %u, %s: %s\n%s-- log\n%s-- expected\n%s-- got\n%s", seed,
               got->has_owned_up ? "incomplete" : "MISREAD", got->layout, got->messages->str, text->str,
               expected->result->str, got->result->str);
    return got->has_owned_up ? OWNED_UP : MISREAD;
}

START_TEST(nearly_every_layout_gives_the_sessions_own_result_and_hardly_any_is_misread)
{
    const char *wanted = g_getenv("LAYOUTS");
    unsigned total = wanted ? (unsigned)strtoul(wanted, NULL, 10) : LAYOUTS;
    unsigned first = g_getenv("FIRST_LAYOUT") ? (unsigned)strtoul(g_getenv("FIRST_LAYOUT"), NULL, 10) : 1;
    unsigned counts[MISREAD + 1] = {0};

    for (unsigned seed = first; seed < first + total; seed++)
        counts[try_layout(seed, wanted)]++;
    printf("== %u layouts: %u right, %u refused or incomplete, %u misread\n", total, counts[RIGHT],
           counts[OWNED_UP], counts[MISREAD]);
    fflush(stdout);
    /* At most about one layout in 5,000 is misread, and one in 400 is incomplete. The margins are wide, so
     * that other seeds pass too. */
    ck_assert_uint_le(counts[MISREAD] * 500UL, total);
    ck_assert_uint_ge(counts[RIGHT] * 100UL, total * 98UL);
}
END_TEST

static outcome *outcome_of_file(const char *name, const char *suffix)
{
    g_autofree char *path = g_strconcat(HARD_LOGS, name, suffix, NULL);
    g_autofree char *contents = NULL;

    ck_assert_msg(g_file_get_contents(path, &contents, NULL, NULL), "cannot read %s", path);

    g_autoptr(GString) text = g_string_new(contents);
    return outcome_of_log(text);
}

START_TEST(each_hard_layout_gives_the_result_of_its_transcript_or_is_incomplete)
{
    g_autoptr(GDir) folder = g_dir_open(HARD_LOGS, 0, NULL);
    unsigned count = 0;

    for (const char *file; (file = g_dir_read_name(folder));) {
        g_autofree char *name = g_strndup(file, strcspn(file, "."));

        if (!g_str_has_suffix(file, ".log"))
            continue;

        g_autoptr(outcome) got = outcome_of_file(name, ".log");
        g_autoptr(outcome) expected = outcome_of_file(name, ".transcript");
        ck_assert_msg(g_str_has_prefix(name, "unread") ? got->has_owned_up
                                                       : g_string_equal(got->result, expected->result),
                      "%s is misread", file);
        count++;
    }
    ck_assert_uint_gt(count, 20);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("random layouts", &tests);

    tcase_add_test(tests, nearly_every_layout_gives_the_sessions_own_result_and_hardly_any_is_misread);
    tcase_add_test(tests, each_hard_layout_gives_the_result_of_its_transcript_or_is_incomplete);
    return suite;
}
