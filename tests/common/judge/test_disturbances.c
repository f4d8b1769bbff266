/* A device is accused only on a clean record. Each table is one kind of disturbance, and shows both what it
 * excuses and where that ends. */
#include "common/serial/line_event.h"
#include "tests/support/script.h"

#define ACKED "0 >open;" OPENING "41 >ack;"
#define IN_USE " 50 6F 72 74 20 69 6E 20 75 73 65 0D 0A"
#define VOLUME_ENDING_IN_FF " [A6 01 44 0F 17]"
#define GET_SOURCE " [A6 01 AD]"
#define GET_HOURS " [A6 01 0F 02]"
#define OFFER "0 >open; 1 < FF FB 03 FF FD 03;"
#define TELNET OFFER "2 > FF FD 03 FF FB 03;"
#define TAP "0 =event event=start stalls=marked wires=controller,display baud=9600;"
#define PROBE(marks) "0 =event event=start made-by=sicp-probe" marks "; 0 =on 1; 0 =event event=open to=line;"
#define TRYING " >event event=trying;"
#define THRICE(text) text text text

/* clang-format off */
static const test_case tcp_trouble[] = {
    {"a duplicate that is reported makes lateness the line's",
     ACKED "100 >" GET_VOLUME "; 310 <sack; 1000 <" VOLUME_IS_22 LATER, "late-reply@4:line"},
    {"a reply that fills an old hole was lost the first time",
     ACKED "100 >" GET_VOLUME "; 101 <ack; 120 <lost" VOLUME_IS_22 "; 400 <ack; 900 <again" LATER, "late-reply@4:line"},
    {"requests that queued while the display's packets were lost are no overlap",
     ACKED "100 >" GET_VOLUME "; 120 <" VOLUME_IS_22 "; 330 <again; 2000 <again; 2001 >" POWER_ON SET_VOLUME "; 2020 <" ACK
     "; 2040 <" ACK LATER, ""},
    {"nor are they too close together",
     "0 >open;" PD_OPENING "300 <again; 2000 >" PD_POWER_ON "; 2001 >" PD_POWER_ON "; 2020 <" PD_ACK "; 2040 <" PD_ACK "; 2400 >"
     PD_POWER_ON "; 2440 <" PD_ACK LATER, ""},
    {"nor did the controller close early, if its FIN queued with them",
     ACKED "100 >" GET_VOLUME "; 120 <" VOLUME_IS_22 "; 330 <again; 2001 >" POWER_ON "; 2001 >fin" LATER, ""},
    {"an overlap is taken back if TCP then resends",
     ACKED "100 >" GET_VOLUME "; 250 >" POWER_ON "; 310 >again; 320 <" VOLUME_IS_22 "; 340 <" ACK LATER, ""},
    {"and stands if it is not",
     ACKED "100 >" GET_VOLUME "; 250 >" POWER_ON "; 320 <" VOLUME_IS_22 "; 340 <" ACK LATER, "overlap@4:controller"},
    {"the trouble lasts while a long queue is being answered",
     ACKED "42 <shut; 4000 <ack; 4001 >" THRICE(POWER_ON) "; 4200 <" ACK "; 4400 <" ACK "; 4410 >" GET_VOLUME "; 4480 <" ACK
     "; 5000 <" VOLUME_IS_22 LATER, "late-reply@10:line"},
    {"silence while the window is closed is the line's",
     ACKED "100 >" GET_VOLUME "; 101 <shut" LATER, "no-reply@3:line"},
    {"faults after the trouble stand",
     ACKED "100 >" GET_VOLUME "; 300 >again; 320 <" VOLUME_IS_22 "; 321 >ack; 1000 >" POWER_ON "; 1001 <ack; 1100 >" GET_POWER
     "; 1140 <" POWER_IS_ON "; 1141 >ack" LATER, "overlap@6:controller no-reply@5:display"},
    {"a mirror's duplicate is no trouble",
     ACKED "100 >" GET_VOLUME "; 102 >again; 103 <ack; 1000 <" VOLUME_IS_22 LATER, "late-reply@4:display"},
};

static const test_case gateways[] = {
    {"a request on a connection that is turned away never reached the display",
     ACKED "500 >open 40001; 501 >" GET_VOLUME "; 502 <" IN_USE "; 503 <rst; 600 >use 40000; 600 >" GET_POWER "; 640 <" POWER_IS_ON LATER,
     "stray-bytes@4:line no-reply@3:line", "Port in use|never reached it|in use by another"},
    {"even if it was sent after the close",
     ACKED "500 >open 40001; 501 <" IN_USE "; 502 <fin; 503 >" GET_VOLUME "; 504 <rst; 600 >use 40000; 600 >" GET_POWER "; 640 <"
     POWER_IS_ON LATER, "stray-bytes@3:line no-reply@4:line"},
    {"it overlaps nothing",
     ACKED "500 >" GET_POWER "; 510 >open 40001; 511 >" GET_VOLUME "; 512 <" IN_USE "; 513 <fin; 540 <use 40000; 540 <" POWER_IS_ON LATER,
     "stray-bytes@5:line no-reply@4:line"},
    {"and is too close to nothing",
     "0 >open;" PD_OPENING "300 >open 40001; 301 >" PD_POWER_ON "; 302 <" IN_USE "; 303 <fin; 600 >use 40000; 600 >" PD_POWER_ON
     "; 640 <" PD_ACK LATER, "stray-bytes@4:line no-reply@3:line"},
    {"a banner on a connection that stays open excuses nothing",
     "0 >open; 1 <" IN_USE "; 100 >" GET_POWER "; 101 <ack; 3000 <fin" LATER, "stray-bytes@1:line no-reply@2:display", "banner"},
};

static const test_case telnet[] = {
    {"a client that ignores the negotiation loses a request with FF, and the next",
     OFFER "100 >" VOLUME_ENDING_IN_FF "; 1000 >" GET_POWER "; 2000 >" GET_VOLUME "; 2040 <" VOLUME_IS_22 "; 3000 >" GET_POWER "; 3001 <ack" LATER,
     "no-reply@1:line no-reply@2:line no-reply@5:display", "Telnet"},
    {"or has it refused", OFFER "100 >" VOLUME_ENDING_IN_FF "; 1000 >" GET_POWER "; 1040 <" NACK LATER,
     "refused@3:line no-reply@1:line", "Telnet"},
    {"a gateway that ignores it passes both FF on",
     "0 >open; 1 > FF FD 03; 100 >" VOLUME_ENDING_IN_FF " FF; 101 <ack" LATER, "no-reply@1:line", "Telnet"},
    {"where both ends negotiate, silence is the display's",
     TELNET "100 >" VOLUME_ENDING_IN_FF " FF; 101 <ack" LATER, "no-reply@1:display"},
    {"outside binary mode, 00 after 0D is no data",
     TELNET "100 >" GET_SOURCE "; 140 < 21 01 00 00 07 01 AD 0D 00 00 00 00 86; 700 >" PD_POWER_ON " 00; 740 <" PD_ACK " 00" LATER, "",
     .frames = "good:9 good:12 good:8 good:7"},
    {"in binary mode it is",
     "0 >open; 1 < FF FB 00 FF FD 00; 2 > FF FD 00 FF FB 00; 100 >" GET_SOURCE "; 140 < [21 01 AD 0D 00 00 00]" LATER, ""},
    {"and so it is from a gateway that adds none",
     TELNET "100 >" GET_SOURCE "; 140 < [21 01 AD 0D 00 00 00]" LATER, "", .routes = TEST_TCP},
    {"a capture that joins late sees Telnet in a doubled FF that is answered",
     OPENING "300 >" VOLUME_ENDING_IN_FF " FF; 340 <" ACK LATER, "", .frames = "good:9 good:9 good:11 good:9"},
    {"inside a request too",
     OPENING "300 > A6 01 00 00 00 09 01 36 FF FF 10 10 10 10 10 76; 340 <" ACK LATER, "", .frames = "good:9 good:9 good:15 good:9"},
    {"or in a reply", OPENING "300 >" GET_HOURS "; 340 < 21 01 00 00 05 01 0F FF FF 01 D5" LATER, "", .pairs = "2>1:40 4>3:40"},
    {"or in a command of RFC 2217", OPENING "200 < FF FA 2C 6B B0 FF F0; 300 >" VOLUME_ENDING_IN_FF " FF; 340 <" ACK LATER, "",
     .routes = TEST_TCP},
    {"but not in one that goes unanswered",
     OPENING "300 > A6 01 00 00 00 09 01 36 FF FF 10 10 10 10 10 76; 301 <ack" LATER, "mangled-bytes@3:controller"},
};

static const test_case routers[] = {
    {"both sides of NAT are one connection",
     "0 =nat;" ACKED "100 >" GET_VOLUME "; 101 <ack; 900 <" VOLUME_IS_22 LATER, "late-reply@4:display",
     .frames = "good:9 good:9 good:9 good:10"},
    {"even if its start was missed", "0 =nat;" OPENING "100 >" GET_VOLUME "; 140 <" VOLUME_IS_22 LATER, "", .pairs = "2>1:40 4>3:40"},
    {"or it is UDP", "0 =nat;" OPENING "100 >" GET_POWER "; 140 <" POWER_IS_ON LATER, "", .pairs = "2>1:40 4>3:40", .routes = TEST_UDP},
    {"a refusal counts once", "0 =nat;" ACKED "1000 >syn 40001; 1001 <rst" LATER, "connection-refused@0:display"},
    {"two connections with the same numbers stay two",
     "0 >open; 0 >open 40001; 10 >" GET_POWER "; 50 <" POWER_IS_ON "; 100 >use 40000; 100 >" GET_POWER "; 140 <" POWER_IS_ON LATER, "",
     .pairs = "2>1:40 4>3:40"},
};

static const test_case adapters[] = {
    {"an unplug counts from that wire's last byte",
     TAP OPENING "150 >" GET_POWER "; 300 >" GET_POWER "; 450 >" GET_VOLUME "; 2000 <event event=unplugged" LATER, "capture-gap@0:capture"},
    {"also on the controller's wire",
     TAP OPENING "1000 <" POWER_IS_ON "; 1200 <" POWER_IS_ON "; 1300 >event event=unplugged" LATER, "capture-gap@0:capture"},
    {"or in the middle of a frame",
     TAP OPENING "150 >" GET_POWER "; 190 < 21 01 00 00 04; 1000 <event event=unplugged" LATER, "capture-gap@0:capture"},
    {"faults before that byte stand",
     TAP OPENING "150 >" GET_VOLUME "; 900 >" GET_POWER "; 940 <" POWER_IS_ON "; 1300 <event event=unplugged" LATER,
     "capture-gap@0:capture no-reply@3:display"},
    {"junk may be the reply to the last request, when an earlier one's was lost",
     TAP OPENING "150 >" GET_VOLUME "; 190 <event event=dropped count=9; 300 >" GET_POWER "; 340 <" POWER_IS_ON ";"
     "400 >" POWER_ON "; 440 < 01 00 00 04 01 00 00 25; 500 >" SET_VOLUME "; 540 <" ACK LATER, .pairs = "2>1:40 5>4:40 9>8:40"},
    {"a refusal may be for junk that was sent before the last reply was read",
     TAP OPENING "300 >" POWER_ON "; 330 > A6 01 00 00 04 01 A2 02 02; 334 <" ACK "; 380 < [21 01 00 03]; 392 >" POWER_ON ";"
     "430 <" ACK LATER, "stray-bytes@4:line refused@6:controller"},
    {"small reads that outrun the line prove a stall",
     TAP OPENING "1000 >" GET_POWER "; 1100 >" GET_POWER "; 3000 <" THRICE(POWER_IS_ON) "; 3001 <" THRICE(POWER_IS_ON) "; 3002 <"
     THRICE(POWER_IS_ON) LATER, "capture-gap@0:capture", "up to 2962 ms"},
    {"and excuse the first of them too",
     TAP PD_OPENING "9000 >" PD_POWER_ON PD_POWER_ON THRICE("; 9001 >" THRICE(PD_POWER_ON)) LATER, "capture-gap@0:capture"},
    {"reads at the line's own pace prove none",
     TAP OPENING "1000 <" THRICE(POWER_IS_ON) "; 1030 <" THRICE(POWER_IS_ON) "; 1060 <" THRICE(POWER_IS_ON) LATER, .says = "!stalled"},
};

static const test_case recordings[] = {
    {"one that was never closed says so", "0 =event event=start recorder=sicpscope/0.1.0;" OPENING "50 =wait", "", .hints = "never-closed"},
    {"even if another follows it",
     "0 =event event=start recorder=sicpscope/0.1.0;" OPENING "900 =event event=start recorder=sicpscope/0.1.0; 950 =event event=stop",
     .hints = "never-closed"},
    {"a file that ends by rotating is whole", "0 =event event=start recorder=sicpscope/0.1.0;" OPENING "50 =event event=rotate", .hints = ""},
    {"a note of the time lets the last request be judged", TAP OPENING "100 >" GET_VOLUME "; 5400 =event event=quiet", "no-reply@3:display"},
    {"what a probe only tried is no finding",
     PROBE(" tries=marked") "100" TRYING "100 > [A6 02 19]; 700" TRYING "700 >" PD_GET_VOLUME "; 720 < 00 F8 80 00 F8 80;"
     "720 <event event=line-error; 1300" TRYING "1300 >" GET_POWER "; 1340 <" POWER_IS_ON "; 1400 >" GET_VOLUME "; 1440 <" VOLUME_IS_22 LATER, ""},
    {"what it asked in earnest is",
     PROBE(" tries=marked") "100" TRYING "100 >" GET_POWER "; 140 <" POWER_IS_ON "; 200 >" GET_VOLUME LATER, "no-reply@3:display"},
    {"the tries of a probe that did not mark them are inferred",
     PROBE("") "100 > [A6 02 19]; 700 > [A6 03 19]; 1300 >" GET_POWER "; 1340 <" POWER_IS_ON "; 1400 >" GET_VOLUME LATER, "no-reply@5:display"},
    {"but its one and only request was no try", PROBE("") "100 >" GET_POWER LATER, "no-reply@1:display"},
};
/* clang-format on */

TEST_CASES(trouble_in_tcp_is_the_lines, tcp_trouble, TEST_TCP | TEST_TCP6)
TEST_CASES(a_gateway_may_turn_a_connection_away, gateways, TEST_TCP | TEST_BYTEWISE)
TEST_CASES(telnet_is_not_the_displays_fault, telnet, TEST_TCP | TEST_BYTEWISE)
TEST_CASES(a_packet_on_both_sides_of_nat_counts_once, routers, TEST_TCP | TEST_TCP6)
TEST_CASES(an_adapters_trouble_may_show_late, adapters, TEST_SERIAL)
TEST_CASES(a_recording_is_read_as_its_maker_meant, recordings, TEST_SERIAL)

START_TEST(every_line_event_is_parsed_as_it_was_printed)
{
    const sicp_line_event event = {(sicp_line_event_type)_i,
                                   true,
                                   3,
                                   _i == SICP_LINE_EVENT_LINE_ERROR ? SICP_LINE_BREAK : 0,
                                   7,
                                   9600,
                                   2,
                                   true,
                                   true,
                                   " later=key"};
    g_autofree char *text = sicp_line_event_print(&event);
    const sicp_line_event parsed = sicp_line_event_parse(
        &(sicp_serial_record){SICP_SERIAL_EVENT, SICP_WIRE_BOTH, (const uint8_t *)text, strlen(text)});

    ck_assert_msg(parsed.type == event.type && parsed.names_wires && parsed.wires == 3 &&
                      parsed.error == event.error && parsed.count == 7 && parsed.baud == 9600 &&
                      parsed.file == 2 && parsed.marks_stalls && parsed.marks_tries,
                  "%s", text);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("disturbances", &tests);

    add_table_test(tests, trouble_in_tcp_is_the_lines, tcp_trouble);
    add_table_test(tests, a_gateway_may_turn_a_connection_away, gateways);
    add_table_test(tests, telnet_is_not_the_displays_fault, telnet);
    add_table_test(tests, a_packet_on_both_sides_of_nat_counts_once, routers);
    add_table_test(tests, an_adapters_trouble_may_show_late, adapters);
    add_table_test(tests, a_recording_is_read_as_its_maker_meant, recordings);
    tcase_add_loop_test(tests, every_line_event_is_parsed_as_it_was_printed, SICP_LINE_EVENT_START,
                        SICP_LINE_EVENT_BAUD + 1);
    return suite;
}
