/* Pairing, pacing, refusals and silence. */
#include "tests/support/frames.h"
#include "tests/support/script.h"

#define LONG_SCHEDULE(page) " [A6 01 5A" page "06 1E 16 00 19 FD 00 '0123456789012345678901234567']"

/* clang-format off */
static const test_case pairing[] = {
    {"statuses answer a burst in order",
     "0 >" POWER_ON SET_VOLUME "; 40 <" ACK "; 80 <" ACK LATER, "overlap@2:controller", "ACK for Set volume",
     "3>1:40 4>2:80"},
    {"a report answers only its own code",
     "0 >" GET_POWER "; 600 >" GET_VOLUME "; 700 <" POWER_IS_ON "; 750 <" VOLUME_IS_22 LATER, "late-reply@3:display",
     "Display 1 took 700 ms to answer \"Get power state\"; the limit is 500 ms.", "3>1:700 4>2:150"},
    {"a lost ACK shifts no later pair",
     "0 >" POWER_ON "; 700 >" SET_VOLUME "; 740 <" ACK LATER, "no-reply@1:display", .pairs = "3>2:40"},
    {"of several late requests the newest is meant",
     "0 >" POWER_ON "; 700 >" SET_VOLUME "; 1400 <" ACK LATER, "late-reply@3:display no-reply@1:display",
     .pairs = "3>2:700"},
    {"a reply is not taken for an old request while the bytes that it answers are undecided",
     OPENING "300 >" GET_VOLUME "; 5200 > A6 01 00 00 00 04 01 19 BB; 5210 <" NACK LATER, .pairs = "2>1:40 5>4:10"},
    {"a prompt ACK is not given to a Get whose reply was lost",
     OPENING "300 >" GET_VOLUME "; 812 >" POWER_ON "; 817 <" ACK "; 900 >" GET_POWER "; 940 <" POWER_IS_ON LATER,
     "no-reply@3:display", .routes = TEST_SERIAL},
    {"a request closes after 5 s",
     "0 >" GET_POWER "; 5100 <" POWER_IS_ON LATER, "no-reply@1:display unexpected-reply@2:display", .pairs = "",
     .routes = TEST_SERIAL | TEST_BYTEWISE},
    {"on TCP too, once it is acknowledged",
     "0 >" GET_POWER "; 1 <ack; 5100 <" POWER_IS_ON LATER, "no-reply@1:display unexpected-reply@2:display", .pairs = "",
     .routes = TEST_TCP},
    {"an ACK to a Get answers it, and so does the report after it",
     "0 >" GET_POWER "; 30 <" ACK "; 700 <" POWER_IS_ON LATER, "", .pairs = "2>1:30 3>1:700"},
    {"an acknowledged Get does not take the next ACK",
     "0 >" GET_POWER "; 30 <" ACK "; 60 >" POWER_ON "; 90 <" ACK LATER, "", .pairs = "2>1:30 4>3:30"},
    {"a tbx ACK to a Get is followed by its report",
     "0 >" GET_POWER "; 30 < [21 01 19 00]; 60 <" POWER_IS_ON LATER, "", "ACK for Get power state", "2>1:30 3>1:60",
     .rule = "tbx"},
    {"a second reply answers nothing", OPENING "80 <" POWER_IS_ON LATER, "unexpected-reply@3:display",
     "Two displays may share this ID"},
    {"another display's reply answers nothing",
     OPENING "300 >" GET_POWER "; 340 < [21 02 19 02]" LATER, "unexpected-reply@4:display no-reply@3:display"},
    {"a damaged reply answers any code",
     "0 >" GET_VOLUME "; 40 < 21 01 00 00 05 01 47 16 16 61" LATER, "bad-checksum@2:display", .pairs = "2>1:40"},
    {"a damaged reply's monitor ID is not trusted",
     "0 >" GET_POWER "; 40 < 21 03 00 00 04 01 19 02 3E" LATER, "bad-checksum@2:display", .pairs = "2>1:40"},
    {"silence after a damaged request is not held against the display",
     OPENING "300 > A6 01 00 00 00 03 01 19 00" LATER, "bad-checksum@3:controller"},
    {"a label is taken from the request",
     "0 > [A6 01 A1 02]; 40 < [21 01 A1 '20240105']" LATER, "", "Build date: 20240105|build_date=20240105"},
    {"a report without its request has no label", "0 < [21 01 A1 'V1']" LATER, "", "label=V1|!model"},
    {"a schedule's page is taken from the request",
     "0 > [A6 01 5B 03]; 40 < [21 01 5B 01 06 1E 16 00 05 FF 00]" LATER, "", "Schedule: page 3, enabled"},
    {"a PD alert answers nothing",
     "0 >" PD_GET_VOLUME "; 20 < [25 01 66 37 01]; 40 <" PD_VOLUME_IS_50 LATER, "alert@2:display",
     "Display 1 raised an alert: Signal loss.", "3>1:40"},
    {"a capture may start on a reply and end on a request", "0 <" POWER_IS_ON "; 200 >" GET_POWER "; 690 =wait", ""},
    {"replies with no request ever heard suggest a missing wire",
     "0 <" POWER_IS_ON "; 1000 <" POWER_IS_ON, "unexpected-reply@2:capture", "lack the controller's side"},
};

static const test_case broadcasts[] = {
    {"a broadcast expects nothing, and nobody need wait for it",
     "0 > [A6 00 18 02]; 50 >" POWER_ON "; 90 <" ACK LATER, "", .pairs = "3>2:40"},
    {"a Get to everyone", "0 > [A6 00 19]" LATER, "broadcast-get@1:controller", "no display answers"},
    {"a PD Get to everyone", "0 > [A8 00 67 50]" LATER, "broadcast-get@1:controller"},
    {"each display that answers a broadcast is named",
     "0 > [A6 00 18 02]; 40 <" ACK "; 60 < [21 02 00 00]" LATER, "broadcast-reply@2:display broadcast-reply@3:display",
     "Display 2 answered the broadcast \"Set power state: On\".", "2>1:40 3>1:60"},
    {"a reply long after a broadcast answers nothing", "0 > [A6 00 18 02]; 600 <" ACK LATER,
     "unexpected-reply@2:display"},
    {"an earlier broadcast does not take the refusal of junk",
     "0 > [A6 00 18 02]; 50 > A6 01 00 20 00 03 01 AD 08; 90 <" NACK LATER, .pairs = ""},
    {"nor a reply whose ID is damaged",
     "0 > [A6 00 18 02]; 50 >" POWER_ON "; 90 < 21 03 00 00 04 01 00 00 25" LATER, "bad-checksum@3:display",
     .pairs = "3>2:40"},
    {"nor a slow reply", "0 > [A6 00 18 02]; 2 >" POWER_ON "; 504 <" ACK LATER, "", .pairs = "3>2:502"},
    {"a PD that answers may be Type B", "0 > [A8 00 73 5D 01]; 40 <" PD_ACK LATER, "broadcast-reply@2:display", "pd-b"},
    {"Type B answers broadcasts, Gets too",
     "0 > [A8 00 67 50]; 40 <" PD_VOLUME_IS_50 LATER, "", .pairs = "2>1:40", .rule = "1=pd-b"},
    {"Type B owes a broadcast an answer", "0 > [A8 00 73 5D 01]" LATER, "no-reply@1:display", .rule = "pd-b"},
    {"Type B can be late with it", "0 > [A8 00 73 5D 01]; 700 <" PD_ACK LATER, "late-reply@2:display", .rule = "pd-b"},
    {"Type B refuses a wrong ID under its own", "0 > [A8 02 73 5D 01]; 40 < [25 01 2D 5D 01]" LATER,
     "refused@2:controller", "was for monitor ID 2", "2>1:40", .rule = "pd-b"},
};

static const test_case pacing[] = {
    {"an overlap names the other display", "0 >" GET_POWER "; 50 > [A6 02 19]", "overlap@2:controller",
     "came 50 ms after \"Get power state\" to display 1, which was still unanswered"},
    {"another command too soon", "0 >" POWER_ON "; 50 >" SET_VOLUME "; 100 <" ACK "; 200 <" ACK LATER,
     "overlap@2:controller", "came 50 ms after \"Set power state: On\", which was still unanswered"},
    {"a command to another display too soon",
     "0 >" POWER_ON "; 50 > [A6 02 18 02]; 100 <" ACK "; 200 < [21 02 00 00]" LATER, "overlap@2:controller"},
    {"long summaries leave room for the advice", "0 >" LONG_SCHEDULE("11") "; 50 >" LONG_SCHEDULE("21"),
     "overlap@2:controller bad-payload-size@1:controller bad-payload-size@2:controller", "must wait for the reply"},
    {"a command straight after the reply", OPENING "41 >" GET_POWER "; 80 <" POWER_IS_ON LATER, ""},
    {"a damaged request is owed its wait",
     OPENING "300 > A6 01 00 00 00 03 01 19 00; 400 >" GET_VOLUME "; 440 <" VOLUME_IS_22 LATER,
     "bad-checksum@3:controller overlap@4:controller"},
    {"a repeat too soon", "0 >" GET_POWER "; 200 >" GET_POWER "; 250 <" POWER_IS_ON "; 300 <" POWER_IS_ON LATER,
     "early-retry@2:controller", "was sent again after 200 ms"},
    {"a repeat in its own time", "0 >" GET_POWER "; 700 >" GET_POWER "; 740 <" POWER_IS_ON LATER,
     "retry@2:display no-reply@1:display", "as is allowed", "3>2:40"},
    {"a repeat of a faulty request is not the display's doing", OPENING "100 > [A6 01 18 07]; 800 > [A6 01 18 07]" LATER,
     "retry@4:controller bad-value@3:controller no-reply@3:controller bad-value@4:controller no-reply@4:controller"},
    {"nor is one after System down", OPENING "100 > [A6 01 AA 01]; 800 > [A6 01 AA 01]" LATER, "retry@4:controller"},
    {"a poll is no retry", OPENING "700 >" GET_POWER "; 740 <" POWER_IS_ON LATER, ""},
    {"a repeat that was given no answer for minutes is a poll",
     OPENING "1000 >" GET_POWER "; 90000 >" GET_POWER "; 90040 <" POWER_IS_ON, "no-reply@3:display"},
    {"a reply that the tap heard as junk frees the controller, and shifts no pair",
     OPENING "300 >" POWER_ON "; 340 < 20 01 00 00 04 01 00 00 FF; 400 >" SET_VOLUME "; 440 <" ACK LATER,
     "stray-bytes@4:line no-reply@3:line", "Only stray bytes came back", "2>1:40 6>5:40", .routes = TEST_SERIAL},
    {"a little noise does not free the controller",
     OPENING "300 >" POWER_ON "; 320 < 00; 400 >" SET_VOLUME "; 440 <" ACK "; 480 <" ACK LATER,
     "stray-bytes@4:line overlap@5:controller", .routes = TEST_SERIAL},
    {"PD commands need 500 ms even when answered", PD_OPENING "200 >" PD_POWER_ON "; 240 <" PD_ACK LATER,
     "short-interval@3:controller", "\"Set power state: On\" came 200 ms after \"Get volume\". Even after a reply"},
    {"a PD repeat too soon is only a short interval",
     "0 >" PD_POWER_ON "; 200 >" PD_POWER_ON "; 240 <" PD_ACK "; 280 <" PD_ACK LATER, "short-interval@2:controller"},
    {"a PD repeat in its own time", "0 >" PD_POWER_ON "; 600 >" PD_POWER_ON "; 640 <" PD_ACK LATER,
     "retry@2:display no-reply@1:display"},
    {"a PD broadcast counts", "0 > [A8 00 73 5D 01]; 100 >" PD_POWER_ON "; 140 <" PD_ACK LATER,
     "short-interval@2:controller"},
    {"a cut PD command does not", PD_OPENING "600 > A8 07 01 00 73; 700 >" PD_POWER_ON "; 740 <" PD_ACK LATER,
     "truncated@3:controller"},
};

static const test_case tolerances[] = {
    {"serial: a reply at 520 ms", "0 >" GET_POWER "; 520 <" POWER_IS_ON, "", .routes = TEST_SERIAL},
    {"serial: at 521 ms", "0 >" GET_POWER "; 521 <" POWER_IS_ON, "late-reply@2:display", .routes = TEST_SERIAL},
    {"network: at 505 ms", "0 >" GET_POWER "; 505 <" POWER_IS_ON, "", .routes = TEST_TCP},
    {"network: at 506 ms", "0 >" GET_POWER "; 506 <" POWER_IS_ON, "late-reply@2:display", .routes = TEST_TCP},
    {"serial: a PD command at 480 ms", PD_OPENING "480 >" PD_POWER_ON, "", .routes = TEST_SERIAL},
    {"serial: at 479 ms", PD_OPENING "479 >" PD_POWER_ON, "short-interval@3:controller", .routes = TEST_SERIAL},
    {"network: the next command at 495 ms", "0 >" GET_POWER "; 495 >" GET_VOLUME, "", .routes = TEST_TCP},
    {"network: at 494 ms", "0 >" GET_POWER "; 494 >" GET_VOLUME, "overlap@2:controller", .routes = TEST_TCP},
    {"the answer to a retry within the tolerance goes to the retry",
     "0 >" GET_POWER "; 500 >" GET_POWER "; 515 <" POWER_IS_ON LATER, "retry@2:display no-reply@1:display",
     .pairs = "3>2:15", .routes = TEST_SERIAL},
};

static const test_case refusals[] = {
    {"a valid request refused", "0 >" POWER_ON "; 40 <" NACK, "refused@2:display",
     "Display 1 refused \"Set power state: On\" with NACK. The request looks valid"},
    {"a faulty request refused", "0 > [A6 01 44 65 10]; 40 < [21 01 00 01]",
     "bad-value@1:controller refused@2:controller", "with Over the limit. It was right to"},
    {"under the limit", "0 >" POWER_ON "; 40 < [21 01 00 02]", "refused@2:display", "Under the limit"},
    {"a damaged request refused", "0 > A6 01 00 00 00 04 01 18 02 BB; 40 <" NAV LATER,
     "bad-checksum@1:controller refused@2:controller", "with NAV"},
    {"junk refused", OPENING "300 > 05 01 A2 00 A6; 340 <" NAV LATER,
     "foreign-protocol@3:controller refused@4:controller"},
    {"a PD error", "0 >" PD_POWER_ON "; 40 < [25 01 2D 5D 02]", "refused@2:display", "NAV (parameter error)"},
    {"a PD error without its code", "0 >" PD_POWER_ON "; 40 < [25 01 2D 5D]",
     "undocumented-report@2:display refused@2:display", "Error (no code) for Set power state|with Error (no code)."},
    {"a status that nobody defines", "0 >" POWER_ON "; 40 < [21 01 00 09]", "undocumented-report@2:display",
     "Undefined status 09 for Set power state"},
    {"a damaged refusal is only damaged", "0 >" POWER_ON "; 40 < 21 01 00 00 04 01 00 03 27" LATER,
     "bad-checksum@2:display"},
    {"tbx: 03 that can be a value is one", "0 > [A6 01 31]; 40 < [21 01 31 03]", "", "Backlight: 3", .rule = "tbx"},
    {"tbx: 04 that cannot is a refusal", "0 >" GET_POWER "; 40 < [21 01 19 04]", "refused@2:display", .rule = "tbx"},
    {"tbx: 04 after a damaged request is a refusal", "0 > A6 01 00 00 00 03 01 31 00; 40 < [21 01 31 04]" LATER,
     "bad-checksum@1:controller refused@2:controller", .rule = "tbx"},
    {"tbx: 03 after an unknown request is a refusal", "0 > [A6 01 AD]; 40 < [21 01 AD 03]",
     "unknown-command@1:controller refused@2:controller", .rule = "tbx"},
};

static const test_case silences[] = {
    {"others answer", OPENING "100 > [A6 02 19]; 140 < [21 02 19 02]; 200 > [A6 03 45]" LATER, "no-reply@5:display",
     "Display 3 did not answer \"Get volume\". Displays 1 and 2 answer on this line: check its monitor ID."},
    {"nothing answers on a line", "0 >" GET_POWER LATER, "no-reply@1:display", "TX and RX", .routes = TEST_SERIAL},
    {"nothing answers at an address", "0 >" GET_POWER LATER, "no-reply@1:display", "over the network",
     .routes = TEST_TCP},
    {"it answered before", OPENING "100 >" GET_VOLUME LATER, "no-reply@3:display", "did not answer \"Get volume\".\n"},
    {"the request was faulty", OPENING "100 > [A6 01 18 07]" LATER, "bad-value@3:controller no-reply@3:controller",
     "correct that first"},
    {"it speaks the other framing", OPENING "100 >" PD_POWER_ON LATER, "no-reply@3:controller", "another format"},
    {"the ID is a command code", OPENING "100 > [A6 A2 01]" LATER,
     "unknown-command@3:controller no-reply@3:controller", "wrong place"},
    {"System down needs no answer, and explains the next silence",
     OPENING "100 > [A6 01 AA 01]; 1000 >" GET_POWER LATER, "no-reply@4:controller", "System down"},
    {"a reply shows that it is up again",
     "0 > [A6 01 A8 01]; 40 <" ACK "; 1000 >" GET_POWER "; 1040 <" POWER_IS_ON "; 2000 >" GET_VOLUME LATER,
     "no-reply@5:display"},
    {"the capture need only outlast the deadline", OPENING "100 >" GET_VOLUME "; 700 =wait", "no-reply@3:display"},
    {"input without times has no findings about the conversation",
     "0 <" ACK "; 0 >" GET_POWER GET_POWER GET_VOLUME "; 0 <" NACK "; 0 > [A6 00 18 02]; 0 < [21 02 00 00]",
     "refused@5:display", .pairs = "5>4 7>6", .routes = TEST_UNTIMED | TEST_BYTEWISE},
};
/* clang-format on */

TEST_CASES(replies_pair_with_their_requests, pairing, TEST_ANY_TIMED)
TEST_CASES(broadcasts_have_their_own_rules, broadcasts, TEST_ANY_TIMED)
TEST_CASES(the_controller_must_wait, pacing, TEST_ANY_TIMED)
TEST_CASES(limits_favour_the_accused, tolerances, 0)
TEST_CASES(refusals_blame_whoever_caused_them, refusals, TEST_ANY_TIMED)
TEST_CASES(silence_gets_its_likely_cause, silences, TEST_ANY_TIMED)

START_TEST(verdicts_come_when_they_fall_due)
{
    g_autoptr(test_recorder) seen = test_play("0 >" GET_POWER, TEST_SERIAL, NULL);
    sicp_time due = sicp_analyzer_next_due(seen->analyzer);

    ck_assert_int_eq(due, 520 * SICP_MILLISECOND + 1);
    sicp_analyzer_advance(seen->analyzer, due - 1);
    ck_assert_str_eq(seen->requests->str, "");
    sicp_analyzer_advance(seen->analyzer, due);
    ck_assert_str_eq(seen->requests->str, "overdue@1");
    ck_assert_str_eq(seen->findings->str, "");
    sicp_analyzer_advance(seen->analyzer, sicp_analyzer_next_due(seen->analyzer));
    ck_assert_str_eq(seen->requests->str, "overdue@1 unanswered@1");
    ck_assert_str_eq(seen->findings->str, "no-reply@1:display");
    ck_assert_int_eq(sicp_analyzer_next_due(seen->analyzer), INT64_MAX);
}
END_TEST

START_TEST(a_good_frame_is_handed_over_at_its_last_byte)
{
    g_autoptr(test_recorder) seen = test_play("0 >" POWER_ON "; 40 <" ACK, TEST_SERIAL | TEST_BYTEWISE, NULL);

    ck_assert_str_eq(seen->frames->str, "good:10 good:9");
    ck_assert_uint_eq(seen->last->first_record, 11);
    ck_assert_uint_eq(seen->last->record, 19);
    ck_assert(seen->last->acknowledges);
}
END_TEST

static const struct {
    const char *request;
    const char *frames; /* handed over by the time the reply has come */
} turns[] = {
    {"A6 01 00 00 00 04 01 18 02 BB", "trailer:10 good:9"},
    {"A6 01 00 00 00 04 01 18 02 B8 0D 0A", "good:10 stray:2 good:9"},
    {"A6 01 00 00 00 04 01 18 02 BB 0D", "trailer:10 stray:1 good:9"},
    /* More bytes could still make a good frame of each of these. */
    {"A6 01 00 00 00 04 01 19 BB", ""},
    {"A6 01 00 00 00 04 01 A6 01 00", ""},
};

START_TEST(a_reply_ends_the_wait_for_a_request_that_lacks_nothing)
{
    g_autoptr(test_recorder) seen = test_recorder_new(NULL, SICP_MEDIUM_SERIAL);
    sicp_stream *stream = sicp_stream_open(seen->analyzer, SICP_MEDIUM_SERIAL, NULL, "line", 0);
    g_autoptr(GByteArray) request = test_bytes(turns[_i].request);
    g_autoptr(GByteArray) reply = test_bytes(ACK);

    sicp_stream_feed(stream, SICP_WIRE_CONTROLLER, &(sicp_stamp){0}, request->data, request->len);
    sicp_stream_feed(stream, SICP_WIRE_DISPLAY, &(sicp_stamp){40 * SICP_MILLISECOND}, reply->data,
                     reply->len);
    ck_assert_str_eq(seen->frames->str, turns[_i].frames);
}
END_TEST

START_TEST(doubt_after_a_gap_ends_even_under_rapid_polling)
{
    g_autoptr(GString) script = g_string_new("0 <event event=dropped");

    for (int at = 5; at < 3000; at += 50)
        g_string_append_printf(script, "; %d >" POWER_ON "; %d <" ACK, at, at + 45);
    g_string_append(script, "; 3005 >" POWER_ON "; 9000 =wait");
    test_check(
        &(test_case){"a later silence is seen", script->str, "capture-gap@0:capture no-reply@121:display"},
        TEST_SERIAL);
}
END_TEST

START_TEST(a_first_reply_without_its_request_excuses_no_other)
{
    test_check(&(test_case){"the next request is still owed one",
                            "0 <" VOLUME_IS_22 "; 5 >" GET_POWER "; 9000 =wait", "no-reply@2:display"},
               TEST_SERIAL);
}
END_TEST

START_TEST(without_times_a_refusal_of_junk_is_the_controllers_fault)
{
    test_check(
        &(test_case){"nothing is lost", "0 > 55 56 57; 40 <" NACK, "stray-bytes@1:line refused@2:controller"},
        TEST_UNTIMED);
}
END_TEST

START_TEST(a_step_back_in_time_starts_a_new_capture)
{
    test_check(&(test_case){"neither pacing nor pairing crosses the step",
                            "9000 >" PD_POWER_ON "; 0 <" PD_ACK "; 100 >" PD_POWER_ON "; 140 <" PD_ACK, "",
                            .pairs = "4>3:40"},
               TEST_ANY_TIMED);
}
END_TEST

START_TEST(a_longer_timeout_eases_only_the_display)
{
    g_autoptr(sicp_options) options = sicp_options_new();

    sicp_options_set_timeout(options, 8 * SICP_SECOND);

    g_autoptr(test_recorder) seen =
        test_play("0 >" GET_POWER "; 600 >" GET_VOLUME "; 7000 <" POWER_IS_ON "; 9000 <" VOLUME_IS_22,
                  TEST_TCP, options);
    ck_assert_str_eq(seen->findings->str, "late-reply@4:display");
    assert_contains(seen->text->str, "the limit is 8000 ms");
}
END_TEST

START_TEST(the_tolerance_can_be_set)
{
    g_autoptr(sicp_options) options = sicp_options_new();

    sicp_options_set_tolerance(options, 0);

    g_autoptr(test_recorder) seen = test_play("0 >" GET_POWER "; 501 <" POWER_IS_ON, TEST_SERIAL, options);
    ck_assert_str_eq(seen->findings->str, "late-reply@2:display");
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("exchanges", &tests);

    add_table_test(tests, replies_pair_with_their_requests, pairing);
    add_table_test(tests, broadcasts_have_their_own_rules, broadcasts);
    add_table_test(tests, the_controller_must_wait, pacing);
    add_table_test(tests, limits_favour_the_accused, tolerances);
    add_table_test(tests, refusals_blame_whoever_caused_them, refusals);
    add_table_test(tests, silence_gets_its_likely_cause, silences);
    tcase_add_test(tests, verdicts_come_when_they_fall_due);
    tcase_add_test(tests, a_good_frame_is_handed_over_at_its_last_byte);
    add_table_test(tests, a_reply_ends_the_wait_for_a_request_that_lacks_nothing, turns);
    tcase_add_test(tests, doubt_after_a_gap_ends_even_under_rapid_polling);
    tcase_add_test(tests, a_first_reply_without_its_request_excuses_no_other);
    tcase_add_test(tests, without_times_a_refusal_of_junk_is_the_controllers_fault);
    tcase_add_test(tests, a_step_back_in_time_starts_a_new_capture);
    tcase_add_test(tests, a_longer_timeout_eases_only_the_display);
    tcase_add_test(tests, the_tolerance_can_be_set);
    return suite;
}
