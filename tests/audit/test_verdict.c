/* The account of an input, the verdict, and the citations. */
#include "audit/rules.h"
#include "common/dialect/catalog.h"
#include "sniffer/cli/coverage_text.h"
#include "tests/support/suite.h"

static void assert_unread(const sicp_unread *unread, const char *expected)
{
    g_autofree char *text = sicp_unread_text(unread, NULL);

    ck_assert_str_eq(text, expected);
}

START_TEST(places_run_together_and_then_are_only_counted)
{
    g_auto(sicp_coverage) coverage = {0};

    sicp_coverage_add_unread(&coverage, 3, 1, "cut packets", "capture again");
    assert_unread(coverage.kinds, "Cut packets (packet 3): capture again.");
    sicp_coverage_add_unread(&coverage, 4, 2, "cut packets", "a later cure");
    for (uint64_t number = 10; number <= 100; number += 10)
        sicp_coverage_add_unread(&coverage, number, 1, "cut packets", "");
    ck_assert_uint_eq(coverage.unread, 13);
    assert_unread(
        coverage.kinds,
        "Cut packets (packets 3-5, 10, 20, 30, 40, 50 and 5 more, up to packet 100): capture again.");
}
END_TEST

START_TEST(the_account_stays_bounded_and_loses_no_count)
{
    g_auto(sicp_coverage) coverage = {0};
    g_auto(sicp_coverage) total = {0};
    uint64_t count = 0;

    for (unsigned port = 1; port <= 5000; port++) {
        g_autofree char *what = g_strdup_printf("frames on port %u", port % 100);

        sicp_coverage_add_unread(&coverage, port, 1, what, "follow it");
    }
    sicp_coverage_add(&total, &coverage, 0);
    sicp_coverage_add(&total, &coverage, UINT64_C(1) << SICP_RECORD_INPUT_SHIFT);
    ck_assert_uint_eq(total.kind_count, SICP_UNREAD_KINDS + 1);
    for (unsigned i = 0; i < total.kind_count; i++)
        count += total.kinds[i].places.count;
    ck_assert_uint_eq(count, 10000);
    ck_assert_uint_eq(total.unread, 10000);
}
END_TEST

START_TEST(places_name_their_input)
{
    g_auto(sicp_coverage) part = {0};
    g_auto(sicp_coverage) total = {0};

    sicp_coverage_add_unread(&part, 7, 1, "odd lines", "mend them");
    sicp_coverage_add(&total, &part, 0);
    sicp_coverage_add(&total, &part, UINT64_C(2) << SICP_RECORD_INPUT_SHIFT);
    assert_unread(total.kinds, "Odd lines (packet 7; packet 7 of input 3): mend them.");
}
END_TEST

#define ONLY(who)                                    \
    {                                                \
        .has_party = true, .party = SICP_BLAME_##who \
    }
#define IGNORING(kind)                                \
    {                                                 \
        .ignored = UINT64_C(1) << SICP_FINDING_##kind \
    }

static const struct {
    sicp_scope scope;
    sicp_finding_kind kind;
    sicp_blame blame;
    bool has_unread;
    sicp_verdict verdict;
} verdicts[] = {
    {{0}, SICP_FINDING_NO_REPLY, SICP_BLAME_DISPLAY, true, SICP_VERDICT_FAIL},
    {{0}, SICP_FINDING_LATE_REPLY, SICP_BLAME_DISPLAY, false, SICP_VERDICT_PASS},
    {{0}, SICP_FINDING_LATE_REPLY, SICP_BLAME_DISPLAY, true, SICP_VERDICT_INCOMPLETE},
    {{.is_strict = true}, SICP_FINDING_LATE_REPLY, SICP_BLAME_DISPLAY, false, SICP_VERDICT_FAIL},
    {{0}, SICP_FINDING_CAPTURE_GAP, SICP_BLAME_CAPTURE, false, SICP_VERDICT_INCOMPLETE},
    {ONLY(CONTROLLER), SICP_FINDING_NO_REPLY, SICP_BLAME_DISPLAY, false, SICP_VERDICT_PASS},
    {ONLY(CONTROLLER), SICP_FINDING_CAPTURE_GAP, SICP_BLAME_CAPTURE, false, SICP_VERDICT_INCOMPLETE},
    {IGNORING(UNREACHABLE), SICP_FINDING_UNREACHABLE, SICP_BLAME_LINE, false, SICP_VERDICT_PASS},
    {IGNORING(CAPTURE_GAP), SICP_FINDING_CAPTURE_GAP, SICP_BLAME_CAPTURE, false, SICP_VERDICT_PASS},
    {IGNORING(CAPTURE_GAP), SICP_FINDING_CAPTURE_GAP, SICP_BLAME_CAPTURE, true, SICP_VERDICT_INCOMPLETE},
};

START_TEST(the_verdict_follows_the_scope)
{
    sicp_score score = {0};

    sicp_score_add(&score, &verdicts[_i].scope, &(sicp_finding){verdicts[_i].kind, verdicts[_i].blame});
    ck_assert_int_eq(sicp_verdict_of(&score, &verdicts[_i].scope, verdicts[_i].has_unread),
                     verdicts[_i].verdict);
}
END_TEST

static const sicp_dialect_table *dialect_in(const sicp_catalog *catalog, const char *name)
{
    return catalog->dialects[sicp_catalog_find(catalog, name)];
}

START_TEST(no_rule_is_put_in_the_mouth_of_a_vendor_whose_text_is_lacking)
{
    static const char lobby[] = "[dialect]\nname = lobby\nextends = nsd\n";
    sicp_catalog *all = sicp_catalog_new(
        &(sicp_dialect_file){"lobby.ini", (const uint8_t *)lobby, sizeof lobby - 1}, 1, NULL);

    for (sicp_finding_kind kind = 0; kind < SICP_FINDING_COUNT; kind++) {
        ck_assert_int_eq(sicp_cite(dialect_in(all, "iiyama"), kind).basis, SICP_BASIS_OURS);
        ck_assert_int_eq(sicp_cite(dialect_in(all, "lobby"), kind).basis, SICP_BASIS_OURS);
    }
    ck_assert_int_eq(sicp_cite(dialect_in(all, "pd"), SICP_FINDING_LATE_REPLY).basis, SICP_BASIS_OURS);
    ck_assert_int_eq(sicp_cite(dialect_in(all, "nsd"), SICP_FINDING_ECHO).basis, SICP_BASIS_OURS);
    ck_assert_str_eq(sicp_cite(dialect_in(all, "tbx"), SICP_FINDING_OVERLAP).section, "section 1.4");
    ck_assert_ptr_eq(sicp_document_of(dialect_in(all, "pd")), sicp_document_of(dialect_in(all, "pd-b")));

    g_autofree char *text = audit_phrase_document(sicp_document_of(dialect_in(all, "lobby")));
    ck_assert_str_eq(text, "No vendor's text: these commands come from the user's dialect file.");
    sicp_catalog_unref(all);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("verdict", &tests);

    tcase_add_test(tests, places_run_together_and_then_are_only_counted);
    tcase_add_test(tests, the_account_stays_bounded_and_loses_no_count);
    tcase_add_test(tests, places_name_their_input);
    add_table_test(tests, the_verdict_follows_the_scope, verdicts);
    tcase_add_test(tests, no_rule_is_put_in_the_mouth_of_a_vendor_whose_text_is_lacking);
    return suite;
}
