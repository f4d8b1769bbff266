/* The parts of sicp-audit that can be checked without running it. */
#include "audit/csv.h"
#include "audit/latency.h"
#include "audit/terminal.h"
#include "audit/timeline.h"
#include "sniffer/cli.h"
#include "sniffer/pace.h"
#include "sniffer/read_ahead.h"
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

START_TEST(a_pipe_that_has_lagged_is_remembered)
{
    const sicp_record record = {.time = 100 * SICP_SECOND};
    sicp_pace pace = {0};

    sicp_pace_note(&pace, &record, 100 * SICP_SECOND);
    ck_assert(!pace.has_lagged);
    sicp_pace_note(&pace, &record, 110 * SICP_SECOND);
    sicp_pace_note(&pace, &record, 100 * SICP_SECOND);
    ck_assert(pace.is_live && pace.has_lagged);
}
END_TEST

/* Gives records of varied sizes, some far larger than a batch, and then fails. */
typedef struct {
    sicp_source source;
    uint64_t count;
    uint8_t data[1 << 20];
} counter;

enum {
    COUNTED = 30000
};

static uint32_t length_of(uint64_t number)
{
    return number % 9973 ? (uint32_t)(number % 70) : 1 << 20;
}

static sicp_source_status count_next(sicp_source *source, sicp_record *record, GError **error)
{
    counter *self = (counter *)source;

    if (self->count++ == COUNTED) {
        g_set_error_literal(error, SICP_IO_ERROR, SICP_IO_ERROR_SYSTEM, "worn out");
        return SICP_SOURCE_ERROR;
    }
    *record = (sicp_record){.number = self->count, .data = self->data, .length = length_of(self->count)};
    memset(self->data, (uint8_t)self->count, record->length);
    return SICP_SOURCE_RECORD;
}

static double count_progress(sicp_source *source)
{
    return (double)((counter *)source)->count / COUNTED;
}

static const sicp_input_info *count_info(G_GNUC_UNUSED sicp_source *source, unsigned input)
{
    static const sicp_input_info info = {.name = "counter"};

    return input ? NULL : &info;
}

static void count_free(sicp_source *source)
{
    g_free(source);
}

static sicp_source *read_counter_ahead(void)
{
    counter *self = g_new0(counter, 1);

    self->source = (sicp_source){count_next, count_progress, count_info, count_free};
    return sicp_read_ahead(&self->source, NULL);
}

START_TEST(reading_ahead_gives_every_record_and_then_the_error)
{
    g_autoptr(sicp_source) source = read_counter_ahead();
    g_autoptr(GError) error = NULL;
    sicp_record record;
    uint64_t right = 0;

    while (source->next(source, &record, &error) == SICP_SOURCE_RECORD) {
        right += record.number == right + 1 && record.length == length_of(record.number) &&
                 (!record.length || record.data[record.length - 1] == (uint8_t)record.number);
    }
    ck_assert_uint_eq(right, COUNTED);
    ck_assert_str_eq(error->message, "worn out");
}
END_TEST

START_TEST(reading_ahead_can_be_given_up_part_way)
{
    g_autoptr(sicp_source) source = read_counter_ahead();
    sicp_record record;

    ck_assert_int_eq(source->next(source, &record, NULL), SICP_SOURCE_RECORD);
    ck_assert(source->progress(source) < 1);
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
    tcase_add_test(tests, a_pipe_that_has_lagged_is_remembered);
    tcase_add_test(tests, reading_ahead_gives_every_record_and_then_the_error);
    tcase_add_test(tests, reading_ahead_can_be_given_up_part_way);
    return suite;
}
