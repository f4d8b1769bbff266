/* What the device received counts, not what was sent on the way: outages, failed attempts, spoiled segments,
 * closed windows, Telnet, UDP and packets without times. */
#include "tests/support/script.h"

#define ACKED OPENING "41 >ack;"
#define NEGOTIATION "0 >open; 1 < FF FB 01 FF FD 2C; 2 > FF FD 01 FF FA 2C 01 00 00 FF FF 80 FF F0;"
#define GET_HOURS " [A6 01 0F 02]"

/* clang-format off */
static const test_case outages[] = {
    {"one that ends is the line's lateness, however long",
     ACKED "100 >" GET_VOLUME "; 300 >again; 20000 >again; 20001 <ack; 20040 <" VOLUME_IS_22 "; 40000 =wait",
     "late-reply@4:line", .pairs = "2>1:40 4>3:19940"},
    {"a reply that is slow after it may have been lost too",
     ACKED "100 >" GET_VOLUME "; 300 >again; 301 <ack; 1000 <" VOLUME_IS_22 LATER, "late-reply@4:line"},
    {"and so may one that never comes", ACKED "100 >" GET_VOLUME "; 300 >again; 301 <ack" LATER, "no-reply@3:line"},
    {"a request sent during one is unreachable too",
     ACKED "100 >" GET_VOLUME "; 300 >again; 900 >" POWER_ON LATER, "unreachable@3:line unreachable@4:line"},
    {"a request acknowledged before it is not",
     ACKED "100 >" GET_VOLUME "; 101 <ack; 900 >" POWER_ON "; 1100 >again" LATER, "no-reply@3:display unreachable@4:line"},
    {"requests that queued behind it are no overlap",
     ACKED "100 >" GET_VOLUME "; 3000 >again; 3001 <ack; 3002 >" POWER_ON SET_VOLUME "; 3040 <" VOLUME_IS_22 "; 3080 <" ACK
     "; 3120 <" ACK LATER, "late-reply@6:line", .pairs = "2>1:40 6>3:2940 7>4:78 8>5:118"},
    {"a reply after the request was given up is not unexpected",
     ACKED "100 >" GET_VOLUME "; 300 >again; 200000 >again; 200040 <" VOLUME_IS_22 "; 300000 =wait", "unreachable@3:line"},
    {"a display that restarted resets the connection",
     ACKED "100 >" GET_VOLUME "; 300 >again; 9000 >again; 9001 <rst" LATER, "unreachable@3:line"},
    {"a capture that ends at once shows nothing", ACKED "100 >" GET_VOLUME "; 300 >again", ""},
};

static const test_case attempts[] = {
    {"each refusal counts", OPENING "1000 >syn 40001; 1001 <rst; 3000 >syn 40002; 3001 <rst" LATER,
     "connection-refused@0:display connection-refused@0:display", "10.0.0.1:5000 refused|another controller"},
    {"but not the repeats that Windows makes",
     OPENING "1000 >syn 40001; 1001 <rst; 1500 >again; 1501 <again; 2000 >again; 2001 <again" LATER,
     "connection-refused@0:display"},
    {"the evidence may come later", "0 >syn 40001; 1 <rst; 5000 >open 40000; 5001 >" GET_POWER "; 5040 <" POWER_IS_ON,
     "connection-refused@0:display"},
    {"or never", "0 >syn; 1 <rst; 1000 >syn 40001; 2000 >again" LATER, ""},
    {"one that is ignored counts once", OPENING "1000 >syn 40001; 2000 >again; 4000 >again" LATER, "unreachable@0:line",
     "sent 3 times"},
    {"one that gets through in the end is no fault", OPENING "1000 >syn 40001; 2000 >again; 64000 >again; 64001 <syn", ""},
    {"nor is one whose answer the capture lacks", OPENING "1000 >syn 40001; 2000 >again; 2002 >ack" LATER, ""},
    {"a mirror's duplicate is no resending", OPENING "1000 >syn 40001; 1001 >again" LATER, ""},
    {"a reset after the handshake is no refusal", OPENING "1000 >open 40001; 1001 <rst" LATER, ""},
};

static const test_case hindrances[] = {
    {"a spoiled request never arrived, and keeps its time",
     ACKED "100 >spoiled" GET_VOLUME "; 300 >again; 340 <" VOLUME_IS_22 LATER, "", .pairs = "2>1:40 4>3:240"},
    {"even the first", "0 >open; 100 >spoiled" GET_VOLUME "; 700 >again; 740 <" VOLUME_IS_22 LATER, "late-reply@2:line"},
    {"a spoiled reply is late through the line",
     ACKED "100 >" GET_VOLUME "; 140 <spoiled" VOLUME_IS_22 "; 900 <again" LATER, "late-reply@4:line"},
    {"one may be spoiled behind a hole",
     ACKED "100 >" POWER_ON "; 140 <lost" ACK "; 150 >spoiled" GET_VOLUME "; 250 >again; 290 <" VOLUME_IS_22 LATER,
     "capture-gap@0:capture"},
    {"resending a request gives no more time to the one before",
     ACKED "100 >" POWER_ON "; 700 >" SET_VOLUME "; 900 >again; 940 <" ACK LATER, .pairs = "2>1:40 5>4:240"},
    {"a wrong checksum that is acknowledged did arrive", ACKED "100 >spoiled" GET_VOLUME "; 101 <ack" LATER,
     "bad-checksum@3:controller"},
    {"and one alone proves nothing", ACKED "100 >spoiled" GET_VOLUME LATER, "bad-checksum@3:controller"},
    {"a zero-window probe starts no frame",
     ACKED "42 <shut; 1000 >nudge A6; 1001 <shut; 3000 >nudge A6; 3001 <shut; 4000 <ack; 4001 >" GET_VOLUME "; 4040 <"
     VOLUME_IS_22 LATER, "", .frames = "good:9 good:9 good:9 good:10"},
    {"unless the window had room for it",
     ACKED "42 <shut; 1000 >nudge A6; 1001 >seq 1010; 1001 <ack; 1002 > 01 00 00 00 03 01 45 E0; 1040 <" VOLUME_IS_22 LATER,
     "", .frames = "good:9 good:9 good:9 good:10"},
    {"requests that waited for the window are no overlap",
     ACKED "42 <shut; 4000 <ack; 4001 >" POWER_ON SET_VOLUME "; 4040 <" ACK "; 4080 <" ACK LATER, ""},
    {"a reply that waited for it is not the display's lateness",
     ACKED "100 >" GET_VOLUME "; 101 >shut; 102 <ack; 2000 >ack; 2001 <" VOLUME_IS_22 LATER, "late-reply@4:line"},
};

static const test_case telnet[] = {
    {"commands are taken out and FF is undoubled",
     NEGOTIATION "100 >" GET_HOURS "; 140 < 21 01 00 FF F1 00 05 01 0F 01 FF FF FF FA 2C 6B B0 FF F0 D5" LATER, "",
     .frames = "good:10 good:10"},
    {"also at a frame's end", NEGOTIATION "100 >" GET_HOURS "; 140 < 21 01 00 00 05 01 0F 01 D5 FF FF" LATER, "",
     .frames = "good:10 good:10"},
    {"a request may come before the gateway's negotiation",
     "0 >open; 1 >" GET_POWER "; 2 < FF FB 01; 3 > FF FD 01; 40 <" POWER_IS_ON LATER, "", .frames = "good:9 good:9"},
    {"a gateway that does not negotiate may not double FF",
     "0 >open; 1 > FF FB 2C; 100 >" GET_HOURS "; 140 < 21 01 00 00 05 01 0F 01 D5 FF; 1000 >" GET_HOURS
     "; 1040 < 21 01 00 00 05 01 0F FF 01 D5" LATER, "", .pairs = "2>1:40 4>3:40", .routes = TEST_TCP},
    {"an opening FF that starts no negotiation is a byte", "0 >open; 1 > FF" GET_POWER "; 40 <" POWER_IS_ON LATER,
     "stray-bytes@1:controller", .frames = "stray:1 good:9 good:9"},
};

static const test_case datagrams[] = {
    {"a frame may span datagrams", "0 >" GET_POWER "; 32 < 21 01 00 00; 40 < 04 01 19 02 3E" LATER, "", .pairs = "2>1:40"},
    {"silence is judged", OPENING "1000 >" GET_VOLUME LATER, "no-reply@3:display"},
    {"a repeat is a retry", OPENING "1000 >" GET_VOLUME "; 1100 >" GET_VOLUME "; 1140 <" VOLUME_IS_22 "; 1180 <" VOLUME_IS_22,
     "early-retry@4:controller"},
    {"a switch's copy is not", "0 >" GET_POWER "; 1 >again; 40 <" POWER_IS_ON "; 40 <again" LATER, "", .routes = TEST_UDP},
    {"a cut one is a gap", OPENING "1000 >" GET_VOLUME "; 1040 <snap 3" VOLUME_IS_22 LATER, "capture-gap@0:capture",
     .routes = TEST_UDP},
};

static const test_case untimed[] = {
    {"pacing and silence are not judged", "0 >" PD_POWER_ON "; 1 >" PD_GET_VOLUME "; 2 <" PD_VOLUME_IS_50 "; 3 >fin", "",
     .pairs = "3>2"},
    {"frames and refusals are", "0 >" POWER_ON "; 1 <" NAV "; 2 > A6 01 00 00 00 03 01 19 00",
     "refused@2:display bad-checksum@3:controller"},
    {"attempts are not", OPENING "1000 >syn 40001; 1001 <rst", ""},
};
/* clang-format on */

TEST_CASES(an_outage_is_the_lines_fault, outages, TEST_TCP | TEST_TCP6)
TEST_CASES(failed_attempts_need_evidence, attempts, TEST_TCP)
TEST_CASES(only_what_arrived_is_judged, hindrances, TEST_TCP | TEST_TCP6)
TEST_CASES(negotiated_telnet_is_undone, telnet, TEST_TCP | TEST_BYTEWISE)
TEST_CASES(udp_is_a_stream, datagrams, TEST_UDP | TEST_BYTEWISE)
TEST_CASES(without_times_only_frames_are_judged, untimed, TEST_UNTIMED_TCP | TEST_BYTEWISE)

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("delivery", &tests);

    add_table_test(tests, an_outage_is_the_lines_fault, outages);
    add_table_test(tests, failed_attempts_need_evidence, attempts);
    add_table_test(tests, only_what_arrived_is_judged, hindrances);
    add_table_test(tests, negotiated_telnet_is_undone, telnet);
    add_table_test(tests, udp_is_a_stream, datagrams);
    add_table_test(tests, without_times_only_frames_are_judged, untimed);
    return suite;
}
