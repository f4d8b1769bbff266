/* Echoes, and the hints on how a line is wired. */
#include "tests/support/script.h"

#define TAP(wires) \
    "0 =event event=start wires=" wires " baud=9600 stalls=marked controller=c display=d both=b;"
#define TWO_WIRES TAP("controller,display")
#define NOISE " 78 E0 80 F8 1E"

/* clang-format off */
static const test_case echoes[] = {
    {"two-wire RS-485 returns each request before its reply",
     OPENING "300 >" POWER_ON "; 302 <" POWER_ON "; 340 <" ACK LATER, "echo@4:line", "RS-485", "2>1:40 5>3:40",
     "good:9 good:9 good:10 echo:10 good:9", .hints = ""},
    {"a controller's port returns a reply",
     OPENING "300 >" GET_POWER "; 340 <" POWER_IS_ON "; 345 >" POWER_IS_ON LATER, "echo@5:controller", "-echo"},
    {"a terminal spells out the control bytes that it echoes, and swallows 04",
     OPENING "300 >" GET_POWER "; 340 < 21 01 00 00 04 01 19 02 3E; 345 > '!^A^@^@^A^Y^B>'" LATER, "echo@5:controller"},
    {"a copy that comes too late is no echo",
     OPENING "300 >" GET_POWER "; 340 <" POWER_IS_ON "; 500 >" POWER_IS_ON LATER, .frames = "good:9 good:9 good:9 good:9 good:9"},
    {"an echo does not excuse a display that has been heard",
     OPENING "300 >" POWER_ON "; 302 <" POWER_ON LATER, "echo@4:line no-reply@3:display"},
    {"a Philips NACK may equal the request that it answers",
     "0 > {01 19}; 40 < {01 19 02}; 300 > {01 00 15}; 340 < {01 00 15}" LATER, "refused@4:display", .pairs = "2>1:40 4>3:40"},
    {"a Philips request comes back too",
     PH_OPENING "300 >" PH_POWER_ON "; 302 <" PH_POWER_ON "; 340 <" PH_ACK LATER, "echo@4:line", .pairs = "2>1:40 5>3:40"},
};

static const test_case hints[] = {
    {"two sound wires", TWO_WIRES OPENING "300 >" POWER_ON "; 340 <" ACK LATER, "", .hints = ""},
    {"one wire with both", TAP("both") "0 =" GET_POWER "; 40 =" POWER_IS_ON LATER, "", .hints = ""},
    {"only the controller is tapped", TAP("controller") "0 >" GET_POWER "; 1000 >" POWER_ON LATER, "", .hints = ""},
    {"swapped adapters", TWO_WIRES "0 <" GET_POWER "; 40 >" POWER_IS_ON LATER, "",
     "c, taken for the controller's, hears the display", .hints = "swapped"},
    {"one adapter, under the wrong name", TAP("display") "0 <" GET_POWER "; 1000 <" POWER_ON LATER, "",
     "d, taken for the display's, hears the controller", .hints = "swapped"},
    {"Philips statuses on the controller's wire",
     TWO_WIRES "0 <" PH_POWER_ON "; 40 >" PH_ACK "; 1000 <" PH_POWER_ON "; 1040 >" PH_ACK LATER,
     .says = "only a display sends|do not trust", .hints = "swapped"},
    {"both adapters on the controller's wire, whichever reads first",
     TWO_WIRES "0 >" GET_POWER "; 2 <" GET_POWER "; 1000 <" POWER_ON "; 1002 >" POWER_ON "; 2000 >" GET_VOLUME "; 2002 <" GET_VOLUME LATER,
     "echo@2:line echo@4:line echo@6:line", "Both adapters hear the controller|Move d", .hints = "same-wire"},
    {"both adapters on the display's wire",
     TWO_WIRES "0 <" POWER_IS_ON "; 2 >" POWER_IS_ON "; 100 <" ACK "; 102 >" ACK LATER,
     "echo@2:line echo@4:line", "Both adapters hear the display", .hints = "same-wire"},
    {"one adapter hears both", TWO_WIRES "0 >" GET_POWER "; 40 >" POWER_IS_ON LATER, "", "--both", .hints = "both-directions"},
    {"a silent display", TWO_WIRES "0 >" GET_POWER LATER, .says = "silent on d", .hints = "silent-display"},
    {"a silent display on a shared wire", TAP("both") "0 =" GET_POWER LATER, .says = "silent on b", .hints = "silent-display"},
    {"it is too soon to tell", TWO_WIRES "0 >" GET_POWER "; 1000 =wait", .hints = ""},
    {"a silent controller", TWO_WIRES "0 <" POWER_IS_ON LATER, .says = "silent on c", .hints = "silent-controller"},
    {"an adapter that was pulled out is not silent", TWO_WIRES "0 <event event=unplugged; 10 >" GET_POWER LATER, .hints = ""},
    {"garbage", TWO_WIRES "0 >" NOISE "; 1000 >" NOISE "; 2000 >" NOISE LATER, .says = "read at 9600, so try another --baud",
     .hints = "baud-rate"},
    {"line errors alone", "0 =event event=start wires=both baud=115200; 5 =event event=line-error kind=framing count=3" LATER,
     .says = "try --baud 9600", .hints = "baud-rate"},
    {"some noise among frames", TWO_WIRES OPENING "300 >" NOISE "; 1000 >" NOISE "; 2000 >" NOISE LATER, .hints = ""},
    {"text shows that the rate is right",
     TWO_WIRES "0 > 'A60100000003 0119BC'; 1000 >" NOISE "; 2000 >" NOISE "; 3000 >" NOISE LATER, .hints = ""},
    {"nothing at all", TWO_WIRES "6000 =wait", "", "RXD", .hints = "nothing-heard"},
    {"a hint outlasts its recording", TWO_WIRES "0 <" GET_POWER "; 40 >" POWER_IS_ON "; 100 =event event=stop" LATER,
     .hints = "swapped"},
    {"time after the recording counts for nothing", TWO_WIRES "100 =event event=stop" LATER, .hints = ""},
    {"every command to ID 0", "0 > [A6 00 18 02]; 1000 > [A6 00 44 16 16]" LATER, "", "monitor ID 0",
     .hints = "only-broadcasts", .routes = TEST_SERIAL | TEST_TCP | TEST_UNTIMED},
    {"only some to ID 0", "0 > [A6 00 18 02]; 1000 >" GET_POWER LATER, .hints = "", .routes = TEST_SERIAL | TEST_TCP},
    {"a display that answers ID 0", "0 > [A8 00 67 50]; 40 <" PD_VOLUME_IS_50 LATER, .hints = "", .routes = TEST_TCP},
};
/* clang-format on */

TEST_CASES(echoes_are_named_and_take_no_part, echoes, TEST_SERIAL | TEST_BYTEWISE)
TEST_CASES(each_wiring_fault_gets_its_own_hint_and_good_wiring_none, hints, TEST_SERIAL)

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("wiring", &tests);

    add_table_test(tests, echoes_are_named_and_take_no_part, echoes);
    add_table_test(tests, each_wiring_fault_gets_its_own_hint_and_good_wiring_none, hints);
    return suite;
}
