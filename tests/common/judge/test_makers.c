/* The dialects that bring their own framing. Each frame was made from its maker's description, apart from the
 * library. */
#include "tests/support/script.h"

/* clang-format off */
static const test_case samsung[] = {
    {"ID 0 is one display, and a Get differs from a Set only by its data",
     "0 > AA 12 00 00 12; 40 < AA FF 00 03 41 12 16 6B; 90 > AA 12 00 01 1E 31;"
     "130 < AA FF 00 03 41 12 1E 73" LATER,
     "", "Get volume|Volume: 22|ACK for Set volume: 30", "2>1:40 4>3:40"},
    {"AA may be data",
     "0 > AA 89 01 02 AA 39 6F; 40 < AA FF 01 04 41 89 AA 39 B1" LATER,
     "", "tiling_position=57"},
    {"a refusal may repeat the sub-command or not",
     "0 > AA 11 01 00 12; 40 < AA FF 01 03 41 11 01 56; 300 > AA CA 01 01 91 5D;"
     "340 < AA FF 01 04 4E CA 91 01 AE; 600 > AA C8 01 01 81 4B; 640 < AA FF 01 03 4E C8 01 1A" LATER,
     "refused@4:display refused@6:display", "Get power button|Get menu orientation"},
    {"FF in a report is no fault",
     "0 > AA 00 01 00 01; 40 < AA FF 01 09 41 00 01 FF FF 21 01 00 00 6B" LATER,
     "", "source=HDMI 1|volume=not set"},
    {"tens of minutes are shown as hours",
     "0 > AA 83 01 00 84; 40 < AA FF 01 05 41 83 00 06 86 55" LATER,
     "", "278.3 h"},
    {"a temperature may be below zero",
     "0 > AA 0D 01 00 0E; 40 < AA FF 01 08 41 0D 00 00 02 00 FB 00 53" LATER,
     "", "temperature=-5 C"},
    {"nothing answers FE",
     "0 > AA 11 01 00 12; 40 < AA FF 01 03 41 11 01 56; 300 > AA 12 FE 01 1E 2F; 600 > AA 13 FE 00 11" LATER,
     "broadcast-get@4:controller"},
    {"any ID answers FF",
     "0 > AA 11 FF 00 10; 40 < AA FF 00 03 41 11 01 55" LATER,
     "", NULL, "2>1:40"},
    {"the limit is 2 s, and nobody need wait",
     "0 > AA 11 01 00 12; 40 < AA FF 01 03 41 11 01 56; 300 > AA 12 01 00 13; 310 > AA 13 01 00 14;"
     "2200 < AA FF 01 03 41 12 16 6C; 2900 < AA FF 01 03 41 13 00 57" LATER,
     "late-reply@6:display"},
    {"only Set power must not be repeated soon",
     "0 > AA 11 01 00 12; 40 < AA FF 01 03 41 11 01 56; 300 > AA 11 01 01 01 14; 900 > AA 11 01 01 01 14;"
     "940 < AA FF 01 03 41 11 01 56; 980 < AA FF 01 03 41 11 01 56" LATER,
     "early-retry@4:controller"},
    {"a sum that includes the header is named",
     "0 > AA 11 01 00 12; 40 < AA FF 01 03 41 11 01 56; 300 > AA 14 01 01 21 E1" LATER,
     "bad-checksum@3:controller", "includes the header"},
    {"SICP is the wrong driver, and both are named",
     "0 > AA 11 01 00 12; 40 < AA FF 01 03 41 11 01 56; 300 > [A6 01 19]" LATER,
     "foreign-protocol@3:controller", "AG Neovo|Samsung"},
    {"so is Ex-Link",
     "0 > AA 11 01 00 12; 40 < AA FF 01 03 41 11 01 56; 300 > 08 22 00 00 00 01 D5" LATER,
     "foreign-protocol@3:controller", "Ex-Link"},
    {"a request in the clear after the greeting names TLS",
     "0 < 4D 44 43 53 54 41 52 54 3C 3C 54 4C 53 3E 3E; 100 > AA 00 00 00 00" LATER,
     "foreign-protocol@2:controller", "TLS"},
    {"what follows the greeting is not judged",
     "0 < 4D 44 43 53 54 41 52 54 3C 3C 54 4C 53 3E 3E; 100 > 16 03 01 00 05 01 00 00 01 AA;"
     "140 < 16 03 03 00 02 21 A6" LATER,
     "", "Encrypted"},
};

static const test_case lg[] = {
    {"FF makes a Get, and a reply is read by its request",
     "0 > 'mg 01 ff' 0D; 40 < 'g 01 OK4bx'; 300 > 'kg 01 32' 0D; 340 < 'g 01 OK32x'" LATER,
     "", "backlight=75|contrast=50"},
    {"a reply that lost its x does not swallow the next",
     "0 > 'ka 01 ff' 0D; 40 < 'a 01 OK01x'; 300 > 'kh 01 ff' 0D; 340 < 'h 01 OK32'; 400 > 'kf 01 ff' 0D;"
     "440 < 'f 01 OK14x'" LATER,
     "truncated@4:display", "volume=20"},
    {"x may start a reply",
     "0 > 'dx 01 ff' 0D; 40 < 'x 01 OK01x'" LATER,
     "", "picture_mode=Standard"},
    {"IDs are hex, and may have three digits",
     "0 > 'kf 3e8 ff' 0D; 40 < 'f 3e8 OK1ex'" LATER,
     "", "volume=30", "2>1:40"},
    {"a model is hex, and a serial number plain",
     "0 > 'fv 01 ff' 0D; 40 < 'v 01 OK373555483546x'; 300 > 'fy 01 ff' 0D; 340 < 'y 01 OK109KCAB1234x'" LATER,
     "", "model=75UH5F|serial_code=109KCAB1234"},
    {"hours are one number",
     "0 > 'dl 01 ff' 0D; 40 < 'l 01 OK1c2ax'" LATER,
     "", "hours=7210"},
    {"an input that is not listed is no fault",
     "0 > 'ka 01 ff' 0D; 40 < 'a 01 OK01x'; 300 > 'xb 01 97' 0D; 340 < 'b 01 OK97x'" LATER,
     "", "source=0x97"},
    {"an echo and line endings are no fault",
     "0 > 'ka 01 01' 0D 0A; 30 < 'ka 01 01' 0D 0A; 60 < 'a 01 OK01x' 0D 0A" LATER,
     ""},
    {"power on is never late",
     "0 > 'ka 01 01' 0D; 12000 < 'a 01 OK01x'" LATER,
     ""},
    {"decimal for hex is out of range",
     "0 > 'ka 01 ff' 0D; 40 < 'a 01 OK01x'; 300 > 'kf 01 75' 0D; 340 < 'f 01 NG00x'" LATER,
     "bad-value@3:controller refused@4:controller"},
    {"NG may carry any data, or none",
     "0 > 'ka 01 ff' 0D; 40 < 'a 01 OK01x'; 300 > 'kf 01 ff' 0D; 340 < 'f 01 NGx'; 600 > 'kf 01 ff' 0D;"
     "640 < 'f 01 NGffx'" LATER,
     "refused@4:display refused@6:display"},
    {"a missing CR cuts the frame",
     "0 > 'ka 01 ff' 0D; 40 < 'a 01 OK01x'; 300 > 'kf 01 1e'" LATER,
     "truncated@3:controller"},
};

static const test_case nec[] = {
    {"each command has its own reply",
     "0 > 01 '0A0A06' 02 '01D6' 03 74 0D; 40 < 01 '00AB12' 02 '0200D60000040001' 03 74 0D;"
     "300 > 01 '0A0A06' 02 'C217' 03 70 0D; 340 < 01 '00AB10' 02 'C3175035353400' 03 77 0D" LATER,
     "", "power=On|model=P554"},
    {"the start of a cut frame's tail is no data",
     "0 > 01 '0A0A06' 02 '01D6' 03 74 0D; 40 < 01 '00AB12' 02 '0200D60000040001' 03 74 0D;"
     "300 > 01 '0A0C06' 02 '0010' 03" LATER,
     "truncated@3:controller", "\"Get backlight\" stops after"},
    {"a parameter's kind and maximum are not checked",
     "0 > 01 '0A0C06' 02 '0062' 03 01 0D; 40 < 01 '00AD12' 02 '0000620100C80048' 03 75 0D" LATER,
     "", "volume=72"},
    {"a temperature is in halves, with a sign",
     "0 > 01 '0A0C06' 02 '0279' 03 09 0D; 40 < 01 '00AD12' 02 '00027900FFFFFFFB' 03 0F 0D" LATER,
     "", "temperature=-2.5 C"},
    {"firmware is plain text of any length",
     "0 > 01 '0A0A08' 02 'CA0200' 03 09 0D; 40 < 01 '00AB0F' 02 'CB020000R1.00' 03 3A 0D" LATER,
     "", "firmware=R1.00"},
    {"a remote key's reply leaves out the count",
     "0 > 01 '0A0A06' 02 '01D6' 03 74 0D; 40 < 01 '00AB12' 02 '0200D60000040001' 03 74 0D;"
     "300 > 01 '0A0A0C' 02 'C210001D03' 03 74 0D; 340 < 01 '00AB0A' 02 'C310001D' 03 77 0D" LATER,
     ""},
    {"the null message answers any request",
     "0 > 01 '0A0A06' 02 '01D6' 03 74 0D; 40 < 01 '00AB12' 02 '0200D60000040001' 03 74 0D;"
     "300 > 01 '0A0C06' 02 '0062' 03 01 0D; 340 < 01 '00AB04' 02 'BE' 03 01 0D" LATER,
     "refused@4:display", NULL, "2>1:40 4>3:40"},
    {"but soon after an input it is the controller's fault",
     "0 > 01 '0A0A06' 02 '01D6' 03 74 0D; 40 < 01 '00AB12' 02 '0200D60000040001' 03 74 0D;"
     "300 > 01 '0A0E0A' 02 '00600011' 03 72 0D; 340 < 01 '00AF12' 02 '0000600000880011' 03 03 0D;"
     "900 > 01 '0A0C06' 02 '0062' 03 01 0D; 940 < 01 '00AB04' 02 'BE' 03 01 0D" LATER,
     "refused@6:controller", "still busy"},
    {"any display may answer the address of all",
     "0 > 01 '0*0A06' 02 '01D6' 03 1F 0D; 40 < 01 '00CB12' 02 '0200D60000040001' 03 76 0D" LATER,
     "", NULL, "2>1:40"},
    {"a wrong length still answers",
     "0 > 01 '0A0A06' 02 '01D6' 03 74 0D; 40 < 01 '00AB12' 02 '0200D6000001' 03 70 0D" LATER,
     "bad-length@2:display", NULL, "2>1:40"},
};

static const test_case viewsonic[] = {
    {"a Set and its Get have different codes",
     "0 > '801gl000' 0D; 40 < '801rl001' 0D; 300 > '801s5030' 0D; 340 < '401+' 0D; 600 > '801gf000' 0D;"
     "640 < '801rf030' 0D" LATER,
     "", "Set volume: 30|Volume: 30"},
    {"a report of the input has its signal first",
     "0 > '801gj000' 0D; 40 < '801rj10A' 0D" LATER,
     "", "source=Android|video_signal=Signal"},
    {"a temperature may have a sign",
     "0 > '801g0000' 0D; 40 < '801r0-05' 0D" LATER,
     "", "temperature=-5 C"},
    {"a long report is trimmed",
     "0 > '801g1000' 0D;"
     "40 < '201r1001234' 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 0D" LATER,
     "", "Operating hours: 1234|!padding 0"},
    {"the backlight has types of its own",
     "0 > '801gl000' 0D; 40 < '801rl001' 0D; 300 > '801aB000' 0D; 340 < '801rB050' 0D;"
     "600 > '801AB070' 0D; 640 < '401+' 0D" LATER,
     "", "Backlight: 50|Set backlight: 70"},
    {"a change by hand is reported unasked",
     "0 > '801gl000' 0D; 40 < '801rl001' 0D; 300 > '801ga000' 0D; 320 < '801rf025' 0D;"
     "340 < '801ra050' 0D" LATER,
     "", NULL, "2>1:40 5>3:40"},
    {"a reply with another code than its request's may come first from the faster adapter",
     "0 > '801gl000' 0D; 40 < '801rl001' 0D; 300 > '801aB000'; 315 < '801rB050' 0D; 316 > 0D" LATER,
     "", NULL, "2>1:40 4>3:0", .routes = TEST_SERIAL},
    {"only display 1 answers 99, and it need not",
     "0 > '801gl000' 0D; 40 < '801rl001' 0D; 300 > '899s5030' 0D; 340 < '401+' 0D; 600 > '899s6001' 0D" LATER,
     ""},
    {"a value must be digits",
     "0 > '801gl000' 0D; 40 < '801rl001' 0D; 300 > '801s5x30' 0D; 340 < '401-' 0D" LATER,
     "bad-value@3:controller refused@4:controller", "x30"},
    {"the end of a damaged request is no request for a television",
     "0 > '826gl000' 0D; 40 < '826rl001' 0D; 300 > '86ge000' 0D" LATER, .says = "!did not answer|!Get tint"},
    {"a long report that lost its CR does not swallow the next",
     "0 > '801gl000' 0D; 40 < '801rl001' 0D; 300 > '801g7000' 0D; 340 < '201r7SIM0'; 400 > '801gf000' 0D;"
     "440 < '801rf025' 0D" LATER,
     "truncated@4:display", "volume=25"},
    {"an ACK with a wrong length does not put later replies out of step",
     "0 > '842gl000' 0D; 40 < '842rl001' 0D; 300 > '842s8001' 0D; 340 < '542+' 0D; 2000 > '842s5102' 0D;"
     "2040 < '442-' 0D" LATER,
     "stray-bytes@4:display bad-value@6:controller refused@7:controller", .routes = TEST_TCP},
    {"a counted CR is named",
     "0 > '801gl000' 0D; 40 < '801rl001' 0D; 300 > '901s5030' 0D" LATER,
     "bad-length@3:controller", "does not count the CR"},
    {"SICP on the same port is the wrong driver",
     "0 > '801gl000' 0D; 40 < '801rl001' 0D; 300 > [A6 01 19]" LATER,
     "foreign-protocol@3:controller", "AG Neovo|ViewSonic"},
};

#define SWITCHED_ON "0 >open; 10 > AA 11 01 01 01 14; 50 < AA FF 01 03 41 11 01 56;"

static const test_case restarts[] = {
    {"a connection may be dropped or refused for 10 s after power on",
     SWITCHED_ON "900 > AA 12 01 00 13; 950 <rst; 3000 >syn 40001; 3001 <rst" LATER, ""},
    {"but not later", SWITCHED_ON "950 <rst; 11000 >syn 40001; 11001 <rst" LATER, "connection-refused@0:display"},
};

static const test_case text[] = {
    {"words on a line are no frames of any maker",
     OPENING "300 < 'at 10 go to 12 ab' 0D 0A '401 Unauthorized' 0D 0A" LATER, "stray-bytes@3:line"},
};
/* clang-format on */

TEST_CASES(samsung_is_read_and_judged, samsung, TEST_ANY_TIMED)
TEST_CASES(lg_is_read_and_judged, lg, TEST_ANY_TIMED)
TEST_CASES(nec_is_read_and_judged, nec, TEST_ANY_TIMED)
TEST_CASES(viewsonic_is_read_and_judged, viewsonic, TEST_ANY_TIMED)
TEST_CASES(a_display_may_restart_its_network, restarts, TEST_TCP)
TEST_CASES(text_stays_stray, text, TEST_SERIAL)

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("makers", &tests);

    add_table_test(tests, samsung_is_read_and_judged, samsung);
    add_table_test(tests, lg_is_read_and_judged, lg);
    add_table_test(tests, nec_is_read_and_judged, nec);
    add_table_test(tests, viewsonic_is_read_and_judged, viewsonic);
    add_table_test(tests, a_display_may_restart_its_network, restarts);
    add_table_test(tests, text_stays_stray, text);
    return suite;
}
