/* The simulator is the yardstick of other tests, so it is held to literal frames as well as to the analyzer.
 */
#include "tests/sim/sim.h"
#include "tests/support/suite.h"

static void assert_frame(sicp_sim_frame frame, const char *hex)
{
    g_autoptr(GString) text = g_string_new(NULL);

    for (size_t i = 0; i < frame.length; i++)
        g_string_append_printf(text, "%s%02X", i ? " " : "", frame.bytes[i]);
    ck_assert_str_eq(text->str, hex);
}

static sicp_sim_frame request(sicp_dialect dialect, uint8_t id, sicp_kind kind, const char *name,
                              sicp_sim_data data)
{
    return sicp_sim_request_with(dialect, id, sicp_sim_command(dialect, name), kind, &data);
}

static sicp_sim_frame answer(sicp_sim_display *display, sicp_sim_frame frame)
{
    return sicp_sim_display_answer(display, &frame);
}

static const struct {
    sicp_dialect dialect;
    const char *set;
    const char *ack;
    const char *report;
} backlights[] = {
    {SICP_DIALECT_NSD, "A6 01 00 00 00 04 01 30 32 A0", "21 01 00 00 04 01 00 00 25",
     "21 01 00 00 04 01 31 32 26"},
    {SICP_DIALECT_TBX, "A6 01 00 00 00 04 01 30 32 A0", "21 01 00 00 04 01 30 00 15",
     "21 01 00 00 04 01 31 32 26"},
    {SICP_DIALECT_PD, "A8 07 01 00 73 2A 32 0D", "25 06 01 00 2B 2A 0D", "25 07 01 00 72 2A 32 0D"},
};

START_TEST(a_display_acknowledges_a_set_and_reports_the_new_value)
{
    sicp_dialect dialect = backlights[_i].dialect;
    g_autoptr(sicp_sim_display) display = sicp_sim_display_new(dialect, 1, 7);
    sicp_sim_frame set = request(dialect, 1, SICP_KIND_SET, "backlight", (sicp_sim_data){1, {50}});

    assert_frame(set, backlights[_i].set);
    assert_frame(answer(display, set), backlights[_i].ack);
    assert_frame(answer(display, request(dialect, 1, SICP_KIND_GET, "backlight", (sicp_sim_data){0})),
                 backlights[_i].report);
}
END_TEST

START_TEST(a_broadcast_is_obeyed_in_silence_and_another_id_is_ignored)
{
    const sicp_dialect nsd = SICP_DIALECT_NSD;
    g_autoptr(sicp_sim_display) display = sicp_sim_display_new(nsd, 1, 7);

    assert_frame(answer(display, request(nsd, 0, SICP_KIND_SET, "backlight", (sicp_sim_data){1, {50}})), "");
    assert_frame(answer(display, request(nsd, 2, SICP_KIND_SET, "backlight", (sicp_sim_data){1, {9}})), "");
    assert_frame(answer(display, request(nsd, 1, SICP_KIND_GET, "backlight", (sicp_sim_data){0})),
                 backlights[0].report);
}
END_TEST

START_TEST(type_b_answers_a_broadcast_and_refuses_another_id)
{
    const sicp_dialect b = SICP_DIALECT_PD_B;
    g_autoptr(sicp_sim_display) display = sicp_sim_display_new(b, 1, 7);

    assert_frame(answer(display, request(b, 0, SICP_KIND_SET, "power state", (sicp_sim_data){1, {1}})),
                 "25 06 01 00 2B 5D 0D");
    assert_frame(answer(display, request(b, 2, SICP_KIND_SET, "power state", (sicp_sim_data){1, {1}})),
                 "25 07 01 00 2D 5D 01 0D");
}
END_TEST

START_TEST(a_schedule_is_kept_for_each_page)
{
    const sicp_dialect nsd = SICP_DIALECT_NSD;
    g_autoptr(sicp_sim_display) display = sicp_sim_display_new(nsd, 1, 7);

    answer(display, request(nsd, 1, SICP_KIND_SET, "schedule",
                            (sicp_sim_data){8, {0x31, 8, 0, 17, 30, 0x0D, 0xFF, 0}}));
    answer(display, request(nsd, 1, SICP_KIND_SET, "schedule",
                            (sicp_sim_data){8, {0x40, 9, 0, 10, 0, 0x05, 0x02, 0}}));

    sicp_sim_frame report =
        answer(display, request(nsd, 1, SICP_KIND_GET, "schedule", (sicp_sim_data){1, {3}}));
    ck_assert_mem_eq(report.bytes + 6, "\x5B\x01\x08\x00\x11\x1E\x0D\xFF\x00", 9);
}
END_TEST

START_TEST(nothing_is_answered_after_system_down)
{
    const sicp_dialect nsd = SICP_DIALECT_NSD;
    g_autoptr(sicp_sim_display) display = sicp_sim_display_new(nsd, 1, 7);

    assert_frame(answer(display, request(nsd, 1, SICP_KIND_SET, "system down", (sicp_sim_data){1, {1}})),
                 backlights[0].ack);
    assert_frame(answer(display, request(nsd, 1, SICP_KIND_GET, "backlight", (sicp_sim_data){0})), "");
}
END_TEST

START_TEST(a_faulty_request_is_refused_with_its_reason)
{
    const sicp_dialect pd = SICP_DIALECT_PD;
    g_autoptr(sicp_sim_display) display = sicp_sim_display_new(pd, 1, 7);
    sicp_sim_random random = {1};
    sicp_sim_frame long_one = request(pd, 1, SICP_KIND_SET, "power state", (sicp_sim_data){1, {1}});
    sicp_sim_frame ill_ended = long_one;

    sicp_sim_spoil(&random, &long_one, SICP_SIM_BAD_LENGTH);
    sicp_sim_spoil(&random, &ill_ended, SICP_SIM_BAD_TRAILER);
    ck_assert_uint_eq(answer(display, sicp_sim_unknown_request(&random, pd, 1)).bytes[6], 1);
    assert_frame(answer(display, sicp_sim_bad_value_request(&random, pd, 1)), "25 07 01 00 2D 50 02 0D");
    assert_frame(answer(display, long_one), "25 07 01 00 2D 5D 03 0D");
    assert_frame(answer(display, ill_ended), "25 07 01 00 2D 5D 04 0D");
}
END_TEST

static void fail_on_finding(const sicp_finding *finding, void *user G_GNUC_UNUSED)
{
    char message[SICP_TEXT_SIZE];

    ck_abort_msg("%s", sicp_finding_message(finding, message, sizeof message));
}

static void count_pair(const sicp_frame *frame, void *pairs)
{
    *(unsigned *)pairs += frame->request != 0;
}

START_TEST(random_exchanges_pair_up_with_no_finding)
{
    enum {
        EXCHANGES = 5000
    };
    sicp_dialect dialect = (sicp_dialect)_i;
    unsigned pairs = 0;
    g_autoptr(sicp_analyzer) analyzer =
        sicp_analyzer_new(NULL, &(sicp_handlers){count_pair, fail_on_finding}, &pairs);
    g_autoptr(sicp_sim_display) display = sicp_sim_display_new(dialect, 1, 7);
    sicp_stream *stream = sicp_stream_open(analyzer, SICP_MEDIUM_SERIAL, NULL, "line", 0);
    sicp_sim_random random = {1};

    for (sicp_time time = 0; time < EXCHANGES * SICP_SECOND; time += SICP_SECOND) {
        sicp_sim_frame sent = sicp_sim_random_request(&random, dialect, 1);
        sicp_sim_frame reply = answer(display, sent);

        sicp_stream_feed(stream, SICP_WIRE_CONTROLLER, &(sicp_stamp){time}, sent.bytes, sent.length);
        sicp_stream_feed(stream, SICP_WIRE_DISPLAY, &(sicp_stamp){time + 40 * SICP_MILLISECOND}, reply.bytes,
                         reply.length);
    }
    sicp_analyzer_finish(analyzer);
    ck_assert_uint_eq(pairs, EXCHANGES);
}
END_TEST

START_TEST(spoiling_changes_a_frame_and_nothing_before_the_offset)
{
    sicp_sim_random random = {1};

    for (unsigned i = 0; i < 500; i++) {
        sicp_dialect dialect = i % SICP_DIALECT_COUNT;
        g_autoptr(sicp_sim_display) display = sicp_sim_display_new(dialect, 1, i);
        sicp_sim_frame good = sicp_sim_random_request(&random, dialect, 1);
        sicp_sim_frame bad = good;
        size_t at = sicp_sim_spoil(&random, &bad, (sicp_sim_damage)_i);

        ck_assert(bad.length != good.length || bad.bytes[at] != good.bytes[at]);
        ck_assert_mem_eq(bad.bytes, good.bytes, at);
        ck_assert_uint_le(answer(display, bad).length, SICP_MAX_FRAME);
    }
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("sim", &tests);

    add_table_test(tests, a_display_acknowledges_a_set_and_reports_the_new_value, backlights);
    tcase_add_test(tests, a_broadcast_is_obeyed_in_silence_and_another_id_is_ignored);
    tcase_add_test(tests, type_b_answers_a_broadcast_and_refuses_another_id);
    tcase_add_test(tests, a_schedule_is_kept_for_each_page);
    tcase_add_test(tests, nothing_is_answered_after_system_down);
    tcase_add_test(tests, a_faulty_request_is_refused_with_its_reason);
    tcase_add_loop_test(tests, random_exchanges_pair_up_with_no_finding, 0, SICP_DIALECT_COUNT);
    tcase_add_loop_test(tests, spoiling_changes_a_frame_and_nothing_before_the_offset, 0,
                        SICP_SIM_DAMAGE_COUNT);
    return suite;
}
