/* The times of --since and --until, and a latency that grows. */
#include "audit/latency.h"
#include "audit/period.h"
#include "tests/support/suite.h"

#include <string.h>

#define HOUR (3600 * SICP_SECOND)
/* Monday 2026-11-02 00:00 in Berlin, whose clocks had gone back from 03:00 to 02:00 eight days before. */
#define MONDAY (INT64_C(1793574000) * SICP_SECOND)
#define NIGHT                                                             \
    {                                                                     \
        MONDAY + 20 * HOUR, MONDAY + 30 * HOUR, .now = MONDAY + 34 * HOUR \
    }
#define WEEK                                                               \
    {                                                                      \
        MONDAY + 7 * HOUR, MONDAY + 167 * HOUR, .now = MONDAY + 200 * HOUR \
    }
#define CLOCK_LOG                                      \
    {                                                  \
        20 * HOUR, 30 * HOUR, .has_times_of_day = true \
    }
#define SECONDS_LOG       \
    {                     \
        SICP_SECOND, HOUR \
    }

/* clang-format off */
static const struct {
    const char *since;
    const char *until;
    audit_span span;
    sicp_time start;
    sicp_time end;
    const char *fault;
} periods[] = {
    {"2026-11-03 22:00", NULL, WEEK, MONDAY + 46 * HOUR, INT64_MAX},
    {"2026-11-03T21:00:00Z", "2026-11-04T01:00:00.5+02:00", WEEK, MONDAY + 46 * HOUR, MONDAY + 48 * HOUR + SICP_SECOND / 2},
    {"3 Nov 10pm", "November 4th, 2026 at 12 am", WEEK, MONDAY + 46 * HOUR, MONDAY + 48 * HOUR},
    {"3.11.2026 22:00", "11/13/2026 noon", WEEK, MONDAY + 46 * HOUR, MONDAY + 276 * HOUR},
    {"Tuesday 22:00", "6:00", WEEK, MONDAY + 46 * HOUR, MONDAY + 54 * HOUR},
    {"thu", "thurs", WEEK, MONDAY + 72 * HOUR, MONDAY + 96 * HOUR - 1},
    {NULL, "2026-11-02", WEEK, INT64_MIN, MONDAY + 24 * HOUR - 1},
    {"22:00", "02:00", NIGHT, MONDAY + 22 * HOUR, MONDAY + 26 * HOUR},
    {"19:00", "07:00", NIGHT, MONDAY + 19 * HOUR, MONDAY + 31 * HOUR},
    {"yesterday 22:00", "5 h ago", NIGHT, MONDAY + 22 * HOUR, MONDAY + 29 * HOUR},
    {"+1h", "120 min", NIGHT, MONDAY + 21 * HOUR, MONDAY + 22 * HOUR},
    {"1793653200", NULL, NIGHT, MONDAY + 22 * HOUR, INT64_MAX},
    {"22:00", "2:00", CLOCK_LOG, 22 * HOUR, 26 * HOUR},
    {"12.5", "1 min", SECONDS_LOG, 25 * SICP_SECOND / 2, 60 * SICP_SECOND},

    {"22:00", NULL, WEEK, .fault = "such as \"2026-11-02 22:00\" or \"2026-11-03 22:00\""},
    {"3/11/2026", NULL, WEEK, .fault = "either number could be the month"},
    {"10", NULL, WEEK, .fault = "ambiguous"},
    {"2026-10-25 02:30", NULL, {MONDAY - 200 * HOUR, MONDAY}, .fault = "\"2026-10-25 02:30+02:00\" or \"2026-10-25 02:30+01:00\""},
    {"2026-02-30", NULL, WEEK, .fault = "no such date"},
    {"25:00", NULL, WEEK, .fault = "no such time"},
    {"13 pm", NULL, WEEK, .fault = "no such time"},
    {"Mon 2026-11-03", NULL, WEEK, .fault = "day of the week"},
    {"last night", NULL, WEEK, .fault = "not a time"},
    {"", NULL, WEEK, .fault = "not a time"},
    {"99999999999999999999", NULL, WEEK, .fault = "not a time"},
    {"2026-11-04", "2026-11-03", WEEK, .fault = "before --since"},
    {"22:00", NULL, SECONDS_LOG, .fault = "only counts seconds"},
    {"Tue 22:00", NULL, CLOCK_LOG, .fault = "no dates"},
};
/* clang-format on */

START_TEST(a_typed_time_means_one_moment_or_gets_a_message)
{
    g_autoptr(GError) error = NULL;
    audit_period period;

    g_setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3", TRUE);

    bool is_found =
        audit_period_find(periods[_i].since, periods[_i].until, &periods[_i].span, &period, &error);
    if (periods[_i].fault) {
        ck_assert(!is_found);
        ck_assert_msg(strstr(error->message, periods[_i].fault), "%s", error->message);
        return;
    }
    ck_assert_msg(is_found, "%s", error->message);
    ck_assert_int_eq(period.since, periods[_i].start);
    ck_assert_int_eq(period.until, periods[_i].end);
}
END_TEST

static const struct {
    unsigned count;
    unsigned slow_from; /* and every tenth is slow anyway */
    int slow_ms;
    bool has_grown;
} latencies[] = {{30, 15, 200, true},    {1000, 900, 200, true}, {1000, 995, 200, false},
                 {1000, 500, 60, false}, {20, 10, 200, false},   {1000, 1000, 200, false}};

START_TEST(only_a_lasting_and_large_rise_in_latency_counts)
{
    audit_latency latency = {0};
    sicp_time first;
    sicp_time latest;

    for (unsigned i = 0; i < latencies[_i].count; i++)
        audit_latency_add(&latency,
                          (i >= latencies[_i].slow_from || i % 10 == 9 ? latencies[_i].slow_ms : 30) *
                              SICP_MILLISECOND);
    ck_assert_int_eq(audit_latency_has_grown(&latency, &first, &latest), latencies[_i].has_grown);
    if (latencies[_i].has_grown)
        ck_assert_int_eq(first, 30 * SICP_MILLISECOND);
    audit_latency_clear(&latency);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("period", &tests);

    add_table_test(tests, a_typed_time_means_one_moment_or_gets_a_message, periods);
    add_table_test(tests, only_a_lasting_and_large_rise_in_latency_counts, latencies);
    return suite;
}
