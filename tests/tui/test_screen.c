/* Wording, the pace of a pipe, and that no order of events breaks the drawing. */
#include "sniffer/source/pace.h"
#include "tests/tui/frames.h"
#include "tests/tui/monkey.h"
#include "tui/words.h"

static void assert_words(sicp_words words, const char *expected)
{
    ck_assert_str_eq(words.text, expected);
}

START_TEST(numbers_have_separators_and_nouns_agree)
{
    assert_words(sicp_words_count(1, "error"), "1 error");
    assert_words(sicp_words_count(999, "error"), "999 errors");
    assert_words(sicp_words_count(1234567, "row"), "1,234,567 rows");
}
END_TEST

static const struct {
    sicp_time microseconds;
    const char *text;
} latencies[] = {
    {400, "0.4 ms"}, {9960, "10 ms"}, {742300, "742 ms"}, {999600, "1.00 s"}, {3600000000, "3600 s"}};

START_TEST(a_latency_fits_its_column)
{
    assert_words(sicp_words_latency(latencies[_i].microseconds * 1000), latencies[_i].text);
}
END_TEST

START_TEST(a_pipe_is_timed_by_the_clock_only_while_its_stamps_keep_pace)
{
    const sicp_time now = 1800000000 * SICP_SECOND;
    sicp_record record = {SICP_RECORD_BYTES, now - 60 * SICP_SECOND};
    sicp_input_pace pace = {0};

    sicp_input_pace_note(&pace, &record, now);
    ck_assert_int_eq(sicp_input_pace_settled(&pace, now), SICP_NO_TIME);
    record.time = now - SICP_SECOND;
    sicp_input_pace_note(&pace, &record, now);
    ck_assert_int_le(sicp_input_pace_settled(&pace, now), record.time);
    ck_assert_int_gt(sicp_input_pace_settled(&pace, now + SICP_SECOND), record.time);
    record.time = SICP_NO_TIME;
    sicp_input_pace_note(&pace, &record, now);
    ck_assert_int_eq(sicp_input_pace_settled(&pace, now), SICP_NO_TIME);
}
END_TEST

START_TEST(a_secret_is_noticed_and_kept_out_of_the_list)
{
    static const uint8_t pin[] = {0xAA, 0x1B, 0x01, 0x05, 0x87, '1', '3', '5', '7', 0x78};
    g_autoptr(rig) r = rig_new(1000);

    ck_assert(!r->model->has_secret);
    rig_send_bytes(r, SICP_WIRE_CONTROLLER, pin, sizeof pin);
    rig_finish(r);

    g_autofree char *list = rig_list(r);
    ck_assert(r->model->has_secret);
    assert_contains(list, "Set PIN");
    ck_assert_ptr_null(strstr(list, "1357"));
}
END_TEST

START_TEST(any_traffic_keys_and_sizes_leave_the_totals_and_the_screen_sound)
{
    g_autoptr(GRand) random = g_rand_new_with_seed((guint32)_i);
    uint8_t choices[6000];

    for (size_t i = 0; i < sizeof choices; i++)
        choices[i] = (uint8_t)g_rand_int(random);
    monkey_run(choices, sizeof choices);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("view screen", &tests);

    add_table_test(tests, a_latency_fits_its_column, latencies);
    tcase_add_test(tests, a_secret_is_noticed_and_kept_out_of_the_list);
    tcase_add_test(tests, numbers_have_separators_and_nouns_agree);
    tcase_add_test(tests, a_pipe_is_timed_by_the_clock_only_while_its_stamps_keep_pace);
    tcase_add_loop_test(tests, any_traffic_keys_and_sizes_leave_the_totals_and_the_screen_sound, 0, 40);
    return suite;
}
