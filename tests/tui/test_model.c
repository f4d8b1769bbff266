/* Rows, displays, totals and the bounded history. */
#include "common/dialect/dialect.h"
#include "tests/tui/frames.h"
#include "tui/settings.h"

START_TEST(a_request_waits_then_is_late_then_has_no_reply_on_the_clock_alone)
{
    g_autoptr(rig) r = rig_new(10);

    rig_send(r, GET_POWER("01"));
    assert_list(r, "1 Get power state = waiting\n");
    rig_wait(r, 510);
    assert_list(r, "1 Get power state = waiting\n");
    rig_wait(r, 20);
    assert_list(r, "1 Get power state = late, waiting\n");
    ck_assert_int_eq(r->model->tally.findings[SICP_SEVERITY_ERROR], 0);
    rig_wait(r, 5000);
    assert_list(r, "1 Get power state = no reply [no-reply]\n");
    ck_assert_int_eq(r->model->tally.findings[SICP_SEVERITY_ERROR], 1);
}
END_TEST

START_TEST(a_late_reply_joins_its_request_behind_newer_rows)
{
    g_autoptr(rig) r = rig_new(10);

    rig_exchange(r, GET_POWER("01"), NULL);
    rig_exchange(r, SET_POWER_ON("02"), ACK("02"));
    rig_send(r, POWER_ON("01"));
    rig_wait(r, 100);
    assert_list(r, "1 Get power state = On [late-reply]\n2 Set power state: On = ACK\n");
    ck_assert_int_eq(sicp_model_row(r->model, 0)->latency, 1280 * SICP_MILLISECOND);
}
END_TEST

START_TEST(a_request_at_the_end_of_the_capture_is_not_called_unanswered)
{
    g_autoptr(rig) r = rig_new(10);

    rig_send(r, GET_POWER("01"));
    rig_finish(r);
    assert_list(r, "1 Get power state = none seen\n");
    ck_assert(!sicp_row_is_problem(sicp_model_row(r->model, 0)));
}
END_TEST

START_TEST(an_ack_and_a_report_share_the_row_of_their_get)
{
    g_autoptr(rig) r = rig_new(10);

    rig_send(r, GET_POWER("01"));
    rig_wait(r, 20);
    rig_send(r, ACK("01"));
    rig_wait(r, 20);
    rig_send(r, POWER_ON("01"));
    assert_list(r, "1 Get power state = On\n");

    g_autoptr(GPtrArray) frames = sicp_row_frames(sicp_model_row(r->model, 0));
    ck_assert_uint_eq(frames->len, 3);
    ck_assert_uint_eq(unit_at(r, 0)->latency_count, 1);
}
END_TEST

START_TEST(replies_to_a_broadcast_are_held_against_the_displays_that_sent_them)
{
    g_autoptr(rig) r = rig_new(10);

    rig_send(r, SET_POWER_ON("00"));
    assert_list(r, "0 Set power state: On = none due\n");
    rig_send(r, ACK("01"));
    rig_send(r, ACK("02"));
    rig_wait(r, 100);
    assert_list(r, "0 Set power state: On = ACK [broadcast-reply] [broadcast-reply]\n");
    for (unsigned line = 0; line < 3; line++)
        ck_assert_int_eq(unit_at(r, line)->tally.findings[SICP_SEVERITY_WARNING], line < 2);
    r->view->filter.unit = unit_at(r, 0);
    ck_assert_uint_eq(sicp_view_count(r->view, SICP_NO_ROW), 1);
}
END_TEST

START_TEST(junk_alerts_and_line_events_have_rows_but_are_not_exchanges)
{
    g_autoptr(rig) r = rig_new(100);

    rig_exchange(r, SET_POWER_ON("01"), ACK("01"));
    rig_exchange(r, "0D 0A", NULL);
    rig_read(r, "captures/commissioning.pcap");
    rig_send_event(r, SICP_WIRE_DISPLAY, "event=unplugged");
    rig_wait(r, 100);

    g_autofree char *list = rig_list(r);
    assert_contains(list, "Signal loss [alert]\n");
    assert_contains(list, "-1 Bytes missing from the capture [capture-gap]\n");
    ck_assert_int_eq(r->model->tally.exchanges, (int64_t)r->model->rows.end - 3);
    ck_assert_uint_eq(r->model->score.counted[SICP_FINDING_STRAY_BYTES][SICP_BLAME_DISPLAY] +
                          r->model->score.counted[SICP_FINDING_STRAY_BYTES][SICP_BLAME_LINE],
                      1);
}
END_TEST

#define SETTING(r, field) \
    sicp_unit_setting((r)->model, unit_at(r, 0), SICP_FIELD_##field, &(sicp_fact_words){0})

START_TEST(a_setting_is_known_from_a_report_or_an_accepted_set_but_not_a_refused_one)
{
    g_autoptr(rig) r = rig_new(10);

    rig_exchange(r, SET_POWER_ON("01"), NAV("01"));
    ck_assert_ptr_null(SETTING(r, POWER));
    rig_exchange(r, SET_POWER_ON("01"), ACK("01"));
    ck_assert_str_eq(SETTING(r, POWER), "On");
    rig_exchange(r, "A6 01 00 00 00 03 01 45 xx", "21 01 00 00 05 01 45 1E 0A xx");
    ck_assert_str_eq(SETTING(r, VOLUME), "30");
    rig_exchange(r, "A6 01 00 00 00 03 01 45 xx", "21 01 00 00 05 01 45 50 0A 00");
    ck_assert_str_eq(SETTING(r, VOLUME), "30");
}
END_TEST

START_TEST(a_setting_is_worded_again_when_the_dialect_is_learned_or_chosen)
{
    g_autoptr(rig) r = rig_new(1);

    rig_exchange(r, SET_SOURCE_19("01"), ACK("01"));
    assert_contains(SETTING(r, SOURCE), "HDMI 4");
    rig_exchange(r, "A6 01 00 00 00 04 01 A1 00 xx", "21 01 00 00 06 01 A1 4E 53 44 xx");
    ck_assert_str_eq(SETTING(r, MODEL), "NSD");
    ck_assert_str_eq(SETTING(r, SOURCE), "Screen Sharing");
    rig_type(r, "2ojj\n");
    ck_assert_str_eq(SETTING(r, SOURCE), "HDMI 4");
    rig_type(r, "oj\n");
    ck_assert_ptr_null(SETTING(r, SOURCE));
}
END_TEST

START_TEST(a_broadcast_leaves_a_setting_unconfirmed_until_a_report)
{
    g_autoptr(rig) r = rig_new(10);

    rig_exchange(r, "A6 01 00 00 00 03 01 45 xx", "21 01 00 00 05 01 45 1E 0A xx");
    rig_exchange(r, "A6 00 00 00 00 05 01 44 14 0A xx", NULL);
    ck_assert_str_eq(SETTING(r, VOLUME), "20?");
    rig_exchange(r, "A6 01 00 00 00 03 01 45 xx", "21 01 00 00 05 01 45 14 0A xx");
    ck_assert_str_eq(SETTING(r, VOLUME), "20");
}
END_TEST

START_TEST(a_replay_neither_loses_nor_repeats_a_change)
{
    g_autoptr(rig) r = rig_new(_i ? 2 : 100);

    for (unsigned i = 0; i < 3; i++) {
        rig_exchange(r, GET_POWER("01"), "21 01 00 00 04 01 19 01 xx");
        rig_exchange(r, GET_POWER("01"), "21 01 00 00 04 01 19 02 xx");
    }
    ck_assert_uint_eq(sicp_ring_count(&r->model->changes), 5);
    rig_type(r, "2oj\n");
    ck_assert_uint_eq(sicp_ring_count(&r->model->changes), 5);
    ck_assert_str_eq(SETTING(r, POWER), "On");
}
END_TEST

START_TEST(the_totals_count_findings_for_rows_that_were_dropped)
{
    g_autoptr(rig) r = rig_new(2);

    rig_exchange(r, GET_POWER("03"), NULL);
    for (int i = 0; i < 20; i++)
        rig_exchange(r, GET_POWER("01"), POWER_ON("01"));
    assert_list(r, "1 Get power state = On\n1 Get power state = On\n");
    ck_assert_uint_eq(r->model->rows.first, 19);
    ck_assert_int_eq(r->model->tally.exchanges, 21);
    ck_assert_uint_eq(r->model->score.counted[SICP_FINDING_NO_REPLY][SICP_BLAME_DISPLAY], 1);
}
END_TEST

START_TEST(the_records_that_are_held_stop_growing_with_the_rows)
{
    g_autoptr(rig) r = rig_new(100);
    size_t bytes[2];

    for (size_t round = 0; round < G_N_ELEMENTS(bytes); round++) {
        for (int i = 0; i < 3000; i++)
            rig_exchange(r, GET_POWER("01"), POWER_ON("01"));
        bytes[round] = r->model->history.bytes;
    }
    ck_assert_uint_eq(bytes[1], bytes[0]);
}
END_TEST

START_TEST(records_that_make_no_rows_do_not_pile_up)
{
    g_autoptr(rig) r = rig_new(100);
    g_autofree char *event = g_strnfill(1000, 'x');

    rig_exchange(r, GET_POWER("01"), POWER_ON("01"));
    for (int i = 0; i < 10000; i++)
        rig_send_event(r, SICP_WIRE_BOTH, event);
    ck_assert_uint_lt(r->model->history.bytes, 5 << 20);
    ck_assert_int_eq(r->model->tally.exchanges, 1);
}
END_TEST

START_TEST(an_override_decodes_and_judges_the_held_rows_of_that_display_alone)
{
    g_autoptr(rig) r = rig_new(10);

    rig_exchange(r, SET_SOURCE_19("01"), ACK("01"));
    rig_exchange(r, SET_SOURCE_19("02"), ACK("02"));

    g_autofree char *before = rig_list(r);
    g_autofree char *expected = g_strconcat("1 Set input source: HDMI 4 = ACK", strchr(before, '\n'), NULL);
    rig_type(r, "2ojj\n");
    assert_list(r, expected);
    rig_type(r, "oj\n");
    ck_assert_uint_eq(unit_at(r, 0)->dialects, SICP_DIALECT_BIT(SICP_DIALECT_TBX));
    ck_assert_uint_eq(r->model->score.counted[SICP_FINDING_UNKNOWN_COMMAND][SICP_BLAME_CONTROLLER], 1);
    rig_type(r, "og\n");
    assert_list(r, before);
    ck_assert_int_eq(r->model->tally.findings[SICP_SEVERITY_WARNING], 0);
    ck_assert_int_eq(r->model->tally.exchanges, 2);
}
END_TEST

START_TEST(an_override_keeps_a_waiting_request_waiting_and_applies_to_what_follows)
{
    g_autoptr(rig) r = rig_new(10);

    rig_send(r, GET_POWER("01"));
    rig_type(r, "2oj\n");
    assert_list(r, "1 Get power state = waiting\n");
    rig_send(r, POWER_OFF("01"));
    assert_list(r, "1 Get power state = Sleep\n");
}
END_TEST

START_TEST(choosing_pd_b_excuses_replies_to_broadcasts)
{
    g_autoptr(rig) r = rig_new(100);

    rig_read(r, "captures/pd-b.pcap");
    ck_assert_uint_gt(r->model->score.counted[SICP_FINDING_BROADCAST_REPLY][SICP_BLAME_DISPLAY], 0);
    rig_type(r, "2oG\n1p");
    assert_list(r, "");
    ck_assert_int_eq(r->model->tally.findings[SICP_SEVERITY_WARNING], 0);
}
END_TEST

START_TEST(an_override_keeps_what_dropped_rows_taught_about_other_displays)
{
    g_autoptr(rig) r = rig_new(2);

    /* Only tbx repeats the code of a Set. */
    rig_exchange(r, SET_POWER_ON("02"), "21 02 00 00 04 01 18 00 xx");
    for (int i = 0; i < 3000; i++)
        rig_exchange(r, GET_POWER("01"), POWER_ON("01"));
    rig_exchange(r, SET_SOURCE_19("02"), NULL);
    rig_wait(r, 6000);

    g_autofree char *before = rig_list(r);
    assert_contains(before, "[unknown-command]");
    rig_type(r, "2oj\n");
    assert_list(r, before);
}
END_TEST

/* Wherever the history is cut, a replay that changes no dialect must change nothing. */
START_TEST(a_replay_leaves_the_rows_and_totals_as_they_were)
{
    g_autoptr(rig) r = rig_new((uint64_t)_i);
    int64_t findings[SICP_FINDING_COUNT][SICP_BLAME_COUNT];

    rig_read(r, "captures/commissioning.pcap");
    memcpy(findings, r->model->score.counted, sizeof findings);

    const sicp_totals tally = r->model->tally;
    g_autofree char *before = rig_list(r);
    rig_type(r, "2o\n");
    assert_list(r, before);
    ck_assert_mem_eq(&r->model->tally, &tally, sizeof tally);
    ck_assert_mem_eq(r->model->score.counted, findings, sizeof findings);
}
END_TEST

START_TEST(a_reply_held_up_in_a_pipe_clears_the_display_of_blame)
{
    g_autoptr(rig) r = rig_new(10);
    sicp_time asked = r->now;

    rig_send(r, GET_POWER("01"));
    rig_wait(r, 8000);
    assert_list(r, "1 Get power state = no reply [no-reply]\n");
    r->now = asked + 40 * SICP_MILLISECOND;
    rig_send(r, POWER_ON("01"));
    assert_list(r, "1 Get power state = On\n");
    ck_assert_int_eq(r->model->tally.findings[SICP_SEVERITY_ERROR], 0);
}
END_TEST

START_TEST(what_the_clock_supposed_of_a_pipe_is_taken_back_at_its_end)
{
    g_autoptr(rig) r = rig_new(10);

    rig_send(r, GET_POWER("01"));
    sicp_model_suppose(r->model, r->now + 9 * SICP_SECOND);
    ck_assert_int_eq(r->model->tally.findings[SICP_SEVERITY_ERROR], 1);
    rig_finish(r);
    rig_type(r, "");
    assert_list(r, "1 Get power state = none seen\n");
    ck_assert_int_eq(r->model->tally.findings[SICP_SEVERITY_ERROR], 0);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("view model", &tests);

    tcase_add_test(tests, a_request_waits_then_is_late_then_has_no_reply_on_the_clock_alone);
    tcase_add_test(tests, a_late_reply_joins_its_request_behind_newer_rows);
    tcase_add_test(tests, a_request_at_the_end_of_the_capture_is_not_called_unanswered);
    tcase_add_test(tests, an_ack_and_a_report_share_the_row_of_their_get);
    tcase_add_test(tests, replies_to_a_broadcast_are_held_against_the_displays_that_sent_them);
    tcase_add_test(tests, junk_alerts_and_line_events_have_rows_but_are_not_exchanges);
    tcase_add_test(tests, a_setting_is_known_from_a_report_or_an_accepted_set_but_not_a_refused_one);
    tcase_add_test(tests, a_setting_is_worded_again_when_the_dialect_is_learned_or_chosen);
    tcase_add_test(tests, a_broadcast_leaves_a_setting_unconfirmed_until_a_report);
    tcase_add_loop_test(tests, a_replay_neither_loses_nor_repeats_a_change, 0, 2);
    tcase_add_test(tests, the_totals_count_findings_for_rows_that_were_dropped);
    tcase_add_test(tests, the_records_that_are_held_stop_growing_with_the_rows);
    tcase_add_test(tests, records_that_make_no_rows_do_not_pile_up);
    tcase_add_test(tests, an_override_decodes_and_judges_the_held_rows_of_that_display_alone);
    tcase_add_test(tests, an_override_keeps_a_waiting_request_waiting_and_applies_to_what_follows);
    tcase_add_test(tests, choosing_pd_b_excuses_replies_to_broadcasts);
    tcase_add_test(tests, an_override_keeps_what_dropped_rows_taught_about_other_displays);
    tcase_add_test(tests, a_reply_held_up_in_a_pipe_clears_the_display_of_blame);
    tcase_add_test(tests, what_the_clock_supposed_of_a_pipe_is_taken_back_at_its_end);
    tcase_add_loop_test(tests, a_replay_leaves_the_rows_and_totals_as_they_were, 1, 33);
    return suite;
}
