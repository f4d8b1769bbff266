/* What TCP does to the bytes on their way. */
#include "tests/support/frames.h"
#include "tests/support/packets.h"
#include "tests/support/script.h"

#define TWO_EXCHANGES .pairs = "2>1:40 4>3:40", .frames = "good:9 good:9 good:9 good:10"
#define SECOND_EXCHANGE "1000 >" GET_VOLUME "; 1040 <" VOLUME_IS_22 LATER

/* clang-format off */
static const test_case ordering[] = {
    {"a retransmission is no retry", "0 >" GET_POWER "; 200 >again; 240 <" POWER_IS_ON LATER, "", .pairs = "2>1:240"},
    {"a retransmitted reply is no second reply", OPENING "300 <again;" SECOND_EXCHANGE, "", TWO_EXCHANGES},
    {"a retransmission that overlaps new bytes",
     "0 > A6 01 00 00; 200 >seq 1000; 200 >" GET_POWER "; 240 <" POWER_IS_ON LATER, "", .frames = "good:9 good:9"},
    {"a reply made late by the network", "0 >" GET_POWER "; 600 >again; 640 <" POWER_IS_ON LATER, "late-reply@2:line",
     "network is the likely cause"},
    {"a request that never arrived", OPENING "100 >" GET_VOLUME "; 400 >again; 1000 >again" LATER,
     "unreachable@3:line", ":5000 never acknowledged \"Get volume\"|deep standby"},
    {"a mirror port's duplicates excuse nothing", "0 >" GET_POWER "; 1 >again; 700 <" POWER_IS_ON "; 701 <again" LATER,
     "late-reply@2:display"},
    {"keep-alives are no bytes", OPENING "500 >probe; 501 <ack; 700 <probe; 701 >ack;" SECOND_EXCHANGE, "",
     TWO_EXCHANGES},
    {"a capture may start on a keep-alive", "0 >probe; 0 <ack;" OPENING SECOND_EXCHANGE, "", TWO_EXCHANGES},
    {"whatever byte it carries", "0 >probe FF; 0 <ack;" OPENING SECOND_EXCHANGE, "", TWO_EXCHANGES},
    {"swapped halves of a frame", OPENING "990 >lost A6 01 00 00; 999 > 00 03 01 45 E0; 1000 >again; 1040 <" VOLUME_IS_22,
     "", TWO_EXCHANGES},
    {"a reply captured before its request", OPENING "1000 >lost" GET_VOLUME "; 1001 <" VOLUME_IS_22 "; 1002 >again" LATER,
     "", .pairs = "2>1:40 4>3:0"},
    {"requests bunched up by a loss are no overlap",
     OPENING "100 >lost" POWER_ON "; 700 >" SET_VOLUME "; 900 >again; 940 <" ACK "; 980 <" ACK LATER, ""},
    {"sequence numbers wrap", "0 >seq 4294967290; 0 <seq 4294967283;" OPENING SECOND_EXCHANGE, "", TWO_EXCHANGES},
};

static const test_case holes[] = {
    {"a reply that the controller acknowledged", OPENING "300 >" GET_POWER "; 340 <lost" POWER_IS_ON "; 341 >ack" LATER,
     "capture-gap@0:capture", "lacks 9 bytes from the display: a TCP segment was not captured"},
    {"the next request is then no overlap and no retry",
     OPENING "300 >" POWER_ON "; 340 <lost" ACK "; 400 >" POWER_ON "; 440 <" ACK LATER, "capture-gap@0:capture",
     .pairs = "2>1:40 5>4:40"},
    {"a request that the display answered", OPENING "300 >lost" GET_POWER "; 340 <" POWER_IS_ON ";" SECOND_EXCHANGE,
     "capture-gap@0:capture", "from the controller"},
    {"the start of a frame", OPENING "300 >" GET_POWER "; 340 <lost 21 01 00; 341 < 00 04 01 19 02 3E;" SECOND_EXCHANGE,
     "capture-gap@0:capture"},
    {"the middle of a frame",
     OPENING "300 >" GET_POWER "; 340 < 21 01 00; 341 <lost 00 04 01; 342 < 19 02 3E;" SECOND_EXCHANGE,
     "capture-gap@0:capture"},
    {"the end of a frame", OPENING "300 >" GET_POWER "; 340 < 21 01 00; 341 <lost 00 04 01 19 02 3E; 700 >ack" LATER,
     "capture-gap@0:capture"},
    {"the last byte of a frame", OPENING "300 >" GET_POWER "; 340 < 21 01 00 00 04 01 19 02; 341 <lost 3E; 342 >ack;"
     SECOND_EXCHANGE, "capture-gap@0:capture"},
    {"a reply lost with its acknowledgement, under slow polling",
     OPENING "41 >ack; 300 >" GET_POWER "; 340 <lost" POWER_IS_ON "; 60000 >" GET_POWER "; 60040 <" POWER_IS_ON
     "; 70000 =wait", "capture-gap@0:capture"},
    {"likewise the end of one",
     OPENING "41 >ack; 300 >" GET_POWER "; 340 < 21 01 00; 341 <lost 00 04 01 19 02 3E; 10000 >" GET_POWER
     "; 10040 <" POWER_IS_ON LATER, "capture-gap@0:capture"},
    {"a hole that shows just before the request closes",
     OPENING "300 >" GET_POWER "; 340 <lost" POWER_IS_ON "; 5250 >" GET_POWER "; 5290 <" POWER_IS_ON LATER,
     "capture-gap@0:capture"},
    {"silence is a fault once the next segment shows no hole",
     OPENING "41 >ack; 300 >" GET_POWER "; 10000 >" GET_POWER "; 10040 <" POWER_IS_ON LATER, "no-reply@3:display"},
    {"a hole that is open when the capture ends", OPENING "300 >lost" GET_POWER "; 900 >" GET_VOLUME,
     "capture-gap@0:capture", .frames = "good:9 good:9 good:9"},
    {"a hole before a FIN", OPENING "300 >" GET_POWER "; 340 <lost" POWER_IS_ON "; 341 <fin" LATER,
     "capture-gap@0:capture"},
    {"a hole excuses no later fault", OPENING "300 >" GET_POWER "; 340 <lost" POWER_IS_ON "; 1000 >" GET_VOLUME LATER,
     "capture-gap@0:capture no-reply@4:display"},
    {"a hole in the other direction does not excuse a cut frame",
     OPENING "300 > A6 01 00 00; 340 <lost" NAV "; 700 >ack" LATER, "truncated@3:controller capture-gap@0:capture"},
    {"only the controller's side",
     "0 >" GET_POWER "; 40 <lost" POWER_IS_ON "; 41 >ack; 100 >" GET_POWER "; 140 <lost" POWER_IS_ON "; 141 >ack" LATER,
     "capture-gap@0:capture capture-gap@0:capture"},
    {"only the display's side",
     "0 >lost" GET_POWER "; 40 <" POWER_IS_ON "; 1000 >lost" GET_POWER "; 1040 <" POWER_IS_ON LATER,
     "capture-gap@0:capture"},
    {"a short snap length", "0 >snap 2" GET_POWER "; 40 <snap 2" POWER_IS_ON LATER,
     "capture-gap@0:capture capture-gap@0:capture", "lacks 2 bytes from the controller: the snap length"},
    {"a snap length that leaves no payload", OPENING "300 >snap 9" GET_POWER "; 340 <snap 9" POWER_IS_ON LATER,
     "capture-gap@0:capture capture-gap@0:capture"},
};

static const test_case closing[] = {
    {"fire and forget", "0 >open; 1 >" POWER_ON "; 11 >fin; 12 <fin", "closed-early@1:controller",
     "closed the connection 10 ms after \"Set power state: On\""},
    {"a reset", "0 >open; 1 >" POWER_ON "; 11 >rst" LATER, "closed-early@1:controller"},
    {"a half-close that gets its reply", "0 >open; 1 >" POWER_ON "; 2 >fin; 41 <" ACK "; 42 <fin; 43 >ack" LATER, ""},
    {"a close after a fair wait", "0 >open; 1 >" POWER_ON "; 700 >fin; 701 <fin", "no-reply@1:display"},
    {"a close after a broadcast", "0 >open; 1 > [A6 00 18 02]; 2 >fin; 3 <fin" LATER, ""},
    {"the display hangs up instead", "0 >open; 1 >" POWER_ON "; 11 <fin; 12 >fin" LATER, "no-reply@1:display",
     "closed the connection instead"},
    {"a request after the display hung up", OPENING "100 <fin; 200 >" POWER_ON "; 201 <rst" LATER,
     "no-reply@3:controller", "must reconnect"},
    {"a close in the middle of a frame", OPENING "100 > A6 01 00 00; 101 >fin", "truncated@3:controller"},
    {"an idle PD", PD_OPENING "900040 <fin", "idle-disconnect@0:display", "after 15 idle minutes"},
    {"keep-alives do not count as use", PD_OPENING "600000 >probe; 900040 <rst", "idle-disconnect@0:display"},
    {"a PD that closes sooner", PD_OPENING "60000 <fin", ""},
    {"a controller that closes an idle connection", PD_OPENING "900040 >fin; 900041 <fin", ""},
    {"an idle A6 display", OPENING "900040 <fin", ""},
    {"PD pacing holds across connections",
     "0 >open;" PD_OPENING "50 >fin; 51 <fin; 200 >open 40001; 201 >" PD_POWER_ON "; 241 <" PD_ACK LATER,
     "short-interval@3:controller"},
    {"replies pair within a connection, but overlap holds across them",
     "0 >" POWER_ON "; 100 >open 40001; 100 >" SET_VOLUME "; 140 <" ACK "; 150 >use 40000; 150 <" ACK LATER,
     "overlap@2:controller", .pairs = "3>2:40 4>1:150"},
    {"ports reused after a close", "0 >open;" OPENING "50 >fin; 51 <fin; 900 >seq 1000; 900 <seq 9000; 900 >open;"
     SECOND_EXCHANGE, "", TWO_EXCHANGES},
    {"ports reused with no close", "0 >open;" OPENING "900 >seq 500; 900 <seq 70000; 900 >open;" SECOND_EXCHANGE, "",
     TWO_EXCHANGES},
    {"ports reused with no handshake captured", OPENING "900 >seq 900000000; 900 <seq 700000000;" SECOND_EXCHANGE, "",
     TWO_EXCHANGES},
    {"a reply to nothing is a fault once the opening was seen", "0 >open; 10 <" POWER_IS_ON LATER,
     "unexpected-reply@1:display"},
};

static const test_case claims[] = {
    {"a web server", "0 >open; 1 > 'GET /%21 HTTP/1.1' 0D 0A 0D 0A; 40 < 'HTTP/1.1 200 OK!' 0D 0A" LATER, "",
     .frames = ""},
    {"TLS", "0 >open; 1 > 16 03 01 00 A6 01 00 00 A2 03 03 21 7F; 40 < 15 03 03 00 02 02 28" LATER, "", .frames = ""},
    {"GSM over IP", "0 >open; 1 < 00 01 FE 04; 40 > 00 01 FE 06" LATER, "", .frames = ""},
    {"junk before the first frame is kept", "0 >open; 1 > 'hello' 0D;" SECOND_EXCHANGE, "stray-bytes@1:controller"},
    {"a first frame that is damaged", "0 >open; 1 > A6 01 00 00 00 03 01 19 00" LATER, "bad-checksum@1:controller"},
    {"a first frame with a wrong fixed byte", "0 >open; 1 > A6 01 00 00 00 03 02 19 BF; 40 <" POWER_IS_ON LATER,
     "bad-fixed-field@1:controller"},
    {"anything sent to a known display", OPENING "100 >open 40001; 101 > 'PWR ON' 0D" LATER, "stray-bytes@3:controller"},
};
/* clang-format on */

TEST_CASES(segments_are_put_in_order, ordering, TEST_TCP | TEST_TCP6)
TEST_CASES(what_the_capture_lost_is_nobodys_fault, holes, TEST_TCP | TEST_TCP6)
TEST_CASES(connections_open_and_close, closing, TEST_TCP | TEST_TCP6)
TEST_CASES(only_display_traffic_is_claimed, claims, TEST_TCP | TEST_BYTEWISE)

static const struct {
    const char *script;
    const char *findings; /* while the capture goes on */
} silences[] = {
    {OPENING "41 >ack; 300 >" GET_POWER "; 301 <ack; 5301 =wait", "no-reply@3:display"},
    {OPENING "41 >ack; 300 >" GET_POWER "; 600 >again; 5301 =wait", ""},
    {OPENING "41 >ack; 300 >" GET_POWER "; 600 >again; 130000 =wait", "unreachable@3:line"},
    {OPENING "300 >" GET_POWER "; 5301 =wait", ""},
    {OPENING "300 >" GET_POWER "; 6000 >" GET_POWER "; 12000 =wait", "no-reply@3:display"},
    {OPENING "41 >ack; 300 >" GET_POWER "; 301 >again; 100000 =wait", ""},
    {OPENING "41 >ack; 300 >" GET_POWER "; 130000 =wait", "no-reply@3:display"},
};

START_TEST(a_verdict_on_silence_waits_only_while_tcp_shows_a_loss)
{
    g_autoptr(test_recorder) seen = test_play(silences[_i].script, TEST_TCP, NULL);

    ck_assert_str_eq(seen->findings->str, silences[_i].findings);
}
END_TEST

static sicp_net_verdict send_bytes(test_recorder *recorder, test_connection *connection, sicp_wire wire,
                                   const char *notation)
{
    g_autoptr(GByteArray) bytes = test_bytes(notation);
    sicp_segment segment = test_connection_send(connection, wire, 0, bytes->data, bytes->len);
    sicp_stamp stamp = test_recorder_stamp(recorder, 0);

    return sicp_net_feed(recorder->net, &segment, &stamp);
}

START_TEST(content_tells_the_sides_when_the_ports_do_not)
{
    g_autoptr(test_recorder) seen = test_recorder_new(NULL, SICP_MEDIUM_SERIAL);
    test_connection connection = test_connection_to(0, SICP_TCP_PORT);

    send_bytes(seen, &connection, SICP_WIRE_DISPLAY, POWER_IS_ON);
    send_bytes(seen, &connection, SICP_WIRE_CONTROLLER, GET_POWER);
    ck_assert_str_eq(sicp_display_host(seen->last->display), "10.0.0.1");
    ck_assert_int_eq(seen->last->wire, SICP_WIRE_CONTROLLER);
}
END_TEST

START_TEST(a_faultless_frame_reverses_a_rejection)
{
    g_autoptr(test_recorder) seen = test_recorder_new(NULL, SICP_MEDIUM_SERIAL);
    test_connection connection = test_connection_to(0, 40000);
    sicp_net_verdict verdict = SICP_NET_UNDECIDED;

    for (unsigned i = 0; i < 100; i++)
        verdict = send_bytes(seen, &connection, SICP_WIRE_CONTROLLER, "'login: admin'");
    ck_assert_int_eq(verdict, SICP_NET_FOREIGN);
    ck_assert_uint_eq(sicp_net_get_counts(seen->net)->claimed, 0);
    ck_assert_int_eq(send_bytes(seen, &connection, SICP_WIRE_CONTROLLER, GET_POWER), SICP_NET_OURS);
    ck_assert_uint_eq(sicp_net_get_counts(seen->net)->claimed, 1);
    ck_assert_str_eq(seen->frames->str, "good:9");
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("network", &tests);

    add_table_test(tests, segments_are_put_in_order, ordering);
    add_table_test(tests, what_the_capture_lost_is_nobodys_fault, holes);
    add_table_test(tests, a_verdict_on_silence_waits_only_while_tcp_shows_a_loss, silences);
    add_table_test(tests, connections_open_and_close, closing);
    add_table_test(tests, only_display_traffic_is_claimed, claims);
    tcase_add_test(tests, content_tells_the_sides_when_the_ports_do_not);
    tcase_add_test(tests, a_faultless_frame_reverses_a_rejection);
    return suite;
}
