/* Known sessions, printed in layouts that are put together at random. LAYOUTS=N tries N of them, and prints
 * each that is not read right. */
#include "tests/logs/printer.h"
#include "tests/support/suite.h"

#include <stdio.h>
#include <stdlib.h>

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

START_TEST(nearly_every_layout_gives_the_sessions_own_result_and_none_is_misread_in_silence)
{
    const char *wanted = g_getenv("LAYOUTS");
    unsigned total = wanted ? (unsigned)strtoul(wanted, NULL, 10) : LAYOUTS;
    unsigned counts[MISREAD + 1] = {0};

    for (unsigned seed = 1; seed <= total; seed++)
        counts[try_layout(seed, wanted)]++;
    printf("== %u layouts: %u right, %u refused or incomplete, %u misread\n", total, counts[RIGHT],
           counts[OWNED_UP], counts[MISREAD]);
    fflush(stdout);
    ck_assert_uint_eq(counts[MISREAD], 0);
    ck_assert_uint_ge(counts[RIGHT] * 100UL, total * 95UL);
}
END_TEST

/* Each could be sorted into the wrong links. A change to the printer's tables needs other seeds. */
static const unsigned confusable_links[] = {
    16281, /* "port=1" just before bytes that also read as a list */
    16924, /* a thread's number sorts the lines better than the device's name */
    29081, /* other lines, some with a duration, stand above most of ours */
    10865, /* a second layer gives the name in another place */
    51748, /* and the newest line is first */
    38615, /* that layer's words are no name */
    69784, /* a thread's number sorts the lines better than the address */
    38531, /* the address is only in a heading, above <Buffer ...> */
};

START_TEST(links_are_told_from_their_lookalikes)
{
    ck_assert_int_eq(try_layout(confusable_links[_i], true), RIGHT);
}
END_TEST

/* In each, something short could pass for what it is not. */
static const struct {
    unsigned seed;
    result expected;
} short_pieces[] = {
    {9266, OWNED_UP},   /* a last byte of 3E under its heading, written as ">" */
    {94555, OWNED_UP},  /* or one that is a letter */
    {134132, OWNED_UP}, /* the same before any heading has had its bytes */
    {45057, RIGHT},     /* a byte to a line, with no leading zero */
    {25384, RIGHT},     /* process numbers and counts make a frame between them */
    {96304, RIGHT},     /* a source line's number stands before a single byte */
    {80509, RIGHT},     /* a thread's number heads bytes in decimal */
    {107312, RIGHT},    /* octal makes frames as decimal too */
    {95324, RIGHT},     /* even where every reply does */
    {27396, RIGHT},     /* and hex escapes as octal */
    {71196, RIGHT},     /* a thread's number stands before hex with no leading zeros */
    {51877, RIGHT},     /* a piece of a string starts with a colon */
    {92899, RIGHT},     /* or has a comma between two escapes */
    {30696, RIGHT},     /* the first frame is damaged, and all digits */
};

START_TEST(a_short_piece_is_read_or_owned_up_to)
{
    ck_assert_int_eq(try_layout(short_pieces[_i].seed, false), short_pieces[_i].expected);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("random layouts", &tests);

    tcase_add_test(tests, nearly_every_layout_gives_the_sessions_own_result_and_none_is_misread_in_silence);
    add_table_test(tests, links_are_told_from_their_lookalikes, confusable_links);
    add_table_test(tests, a_short_piece_is_read_or_owned_up_to, short_pieces);
    return suite;
}
