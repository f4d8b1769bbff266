/* The parts of sicp-audit that can be checked without running it. */
#include "audit/csv.h"
#include "audit/latency.h"
#include "audit/terminal.h"
#include "audit/timeline.h"
#include "sniffer/cli/cli.h"
#include "tests/support/suite.h"

#define MS SICP_MILLISECOND

/* Nothing here writes enough to be flushed, so the buffer holds it all. */
static const char *written(audit_output *out)
{
    out->data[out->length] = '\0';
    out->length = 0;
    return out->data;
}

START_TEST(percentiles_are_exact_for_quick_replies)
{
    audit_latency latency = {0};

    for (sicp_time value = 100; value > 0; value--)
        audit_latency_add(&latency, value * MS);
    ck_assert_int_eq(audit_latency_percentile(&latency, 50), 50 * MS);
    ck_assert_int_eq(audit_latency_percentile(&latency, 95), 95 * MS);
    ck_assert_int_eq(audit_latency_percentile(&latency, 100), 100 * MS);
    audit_latency_clear(&latency);
}
END_TEST

START_TEST(the_median_is_exact_for_any_number_of_replies)
{
    audit_latency latency = {0};

    /* Each value comes three times, in rising order. */
    for (sicp_time count = 1; count <= 380; count++) {
        audit_latency_add(&latency, (count - 1) / 3 * MS);
        ck_assert_int_eq(audit_latency_percentile(&latency, 50), (count - 1) / 2 / 3 * MS);
    }
    audit_latency_clear(&latency);
}
END_TEST

START_TEST(percentiles_are_within_one_part_in_64_for_slow_replies)
{
    for (sicp_time value = MS; value < 7200 * SICP_SECOND; value += value / 7 + MS) {
        audit_latency latency = {0};

        audit_latency_add(&latency, value);
        audit_latency_add(&latency, 2 * value);

        sicp_time error = audit_latency_percentile(&latency, 50) - value;
        ck_assert_int_le(ABS(error), MAX(value / 64, MS));
        ck_assert_int_eq(audit_latency_percentile(&latency, 100), 2 * value);
        audit_latency_clear(&latency);
    }
}
END_TEST

START_TEST(the_timeline_keeps_every_reply_as_it_widens)
{
    g_autofree audit_timeline *timeline = g_new0(audit_timeline, 1);
    uint64_t replies = 0;
    sicp_time slowest = 0;

    for (sicp_time i = 0; i < 5000; i++)
        audit_timeline_add_frame(timeline,
                                 &(sicp_frame){.time = i * i * MS, .latency = i == 77 ? 900 * MS : MS});
    for (unsigned i = 0; i < timeline->used; i++) {
        replies += timeline->slots[i].replies;
        slowest = MAX(slowest, timeline->slots[i].slowest);
    }
    ck_assert_uint_eq(replies, 5000);
    ck_assert_int_eq(slowest, 900 * MS);
    ck_assert_uint_gt(timeline->used, AUDIT_TIMELINE_SLOTS / 2);
}
END_TEST

static const struct {
    const char *text;
    const char *cell;
} cells[] = {
    {"plain", "plain"},
    {"a,b", "\"a,b\""},
    {"say \"hi\"", "\"say \"\"hi\"\"\""},
    {"=1+1", "\"'=1+1\""},
    {"  @SUM(A1)", "\"'  @SUM(A1)\""},
    {"-2+3", "\"'-2+3\""},
    {"x;=1", "\"x;=1\""},
    {"", ""},
};

START_TEST(a_csv_cell_stays_text)
{
    g_autofree audit_output *out = g_new0(audit_output, 1);

    audit_csv_put_cell(out, cells[_i].text);
    ck_assert_str_eq(written(out), cells[_i].cell);
}
END_TEST

START_TEST(times_are_written_to_the_microsecond)
{
    g_autofree audit_output *out = g_new0(audit_output, 1);

    audit_put_seconds(out, INT64_C(1797822412117367400));
    ck_assert_str_eq(written(out), "1797822412.117367");
    audit_put_seconds(out, -25 * MS);
    ck_assert_str_eq(written(out), "-0.025000");
    audit_put_milliseconds(out, 40200000);
    ck_assert_str_eq(written(out), "40.2");
    audit_put_milliseconds(out, 7000);
    ck_assert_str_eq(written(out), "0.007");
    audit_put_milliseconds(out, 0);
    ck_assert_str_eq(written(out), "0.0");
}
END_TEST

START_TEST(text_wraps_only_on_a_terminal)
{
    g_autofree audit_output *out = g_new0(audit_output, 1);
    const char *text = "one two three four five six seven";

    audit_put_wrapped(out, &(audit_terminal){.width = 24}, 4, 4, text);
    ck_assert_str_eq(written(out), "one two three four\n    five six seven\n");
    audit_put_wrapped(out, &(audit_terminal){0}, 4, 4, text);
    ck_assert_str_eq(written(out), "one two three four five six seven\n");
}
END_TEST

START_TEST(outside_text_loses_its_control_characters)
{
    g_autofree char *shown = sicp_cli_printable("caf\xC3\xA9\033[2J\xFF\n");

    ck_assert_str_eq(shown, "caf\xC3\xA9\\x1B[2J\\xFF\\x0A");
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("audit", &tests);

    tcase_add_test(tests, percentiles_are_exact_for_quick_replies);
    tcase_add_test(tests, the_median_is_exact_for_any_number_of_replies);
    tcase_add_test(tests, percentiles_are_within_one_part_in_64_for_slow_replies);
    tcase_add_test(tests, the_timeline_keeps_every_reply_as_it_widens);
    add_table_test(tests, a_csv_cell_stays_text, cells);
    tcase_add_test(tests, times_are_written_to_the_microsecond);
    tcase_add_test(tests, text_wraps_only_on_a_terminal);
    tcase_add_test(tests, outside_text_loses_its_control_characters);
    return suite;
}
