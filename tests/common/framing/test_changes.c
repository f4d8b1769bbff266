/* Frames that a port, a gateway or a script changed on the way. */
#include "tests/support/script.h"

#define SENT(bytes) OPENING "300 > " bytes LATER
#define ANSWERED(request, bytes) OPENING "300 > " request "; 340 < " bytes LATER
#define SAMSUNG(id, get, ack) "0 > AA 11 " id " 00 " get "; 40 < AA FF " id " 03 41 11 01 " ack "; 300 > "
#define MANGLED "mangled-bytes@3:controller"

/* clang-format off */
static const test_case requests[] = {
    {"escapes as text", SENT("'\\xA6\\x01\\x00\\x00\\x00\\x03\\x01\\x19\\xBC'"), "text-not-binary@3:controller", "Get power state"},
    {"escapes that lost their backslashes", SENT("'xA6x01x00x00x00x03x01x19xBC'"), "text-not-binary@3:controller"},
    {"decimal text", SENT("'166,1,0,0,0,3,1,25,188'"), "text-not-binary@3:controller", "Get power state"},
    {"an echo that lacks -ne", SENT("'-ne \\xA6\\x01\\x00\\x00\\x00\\x03\\x01\\x19\\xBC' 0A"), "text-not-binary@3:controller",
     "echo|printf"},
    {"UTF-8", SENT("C2 A6 01 00 00 00 04 01 18 02 C2 B8"), MANGLED, "UTF-8|\"Set power state: On\"|byte array"},
    {"ASCII", SENT("3F 01 00 00 00 04 01 18 02 3F"), MANGLED, "ASCII|Set power state: On"},
    {"U+FFFD", SENT("EF BF BD 01 00 00 00 03 01 19 EF BF BD"), MANGLED, "U+FFFD|Get power state"},
    {"U+FFFD cut to a byte", SENT("FD 01 00 00 00 03 01 19 FD"), MANGLED, "U+FFFD"},
    {"no NUL", SENT("A6 01 04 01 18 02 B8"), MANGLED, "NUL|Set power state: On|The frame is A6 01 00 00 00 04 01 18 02 B8."},
    {"no NUL in a broadcast", SENT("A6 04 01 18 02 B9"), .says = "NUL|The frame is A6 00 00 00 00 04 01 18 02 B9."},
    {"LF became CR LF", SENT("A6 01 00 00 00 05 01 44 0D 0A 16 FB"), MANGLED, "raw mode|-onlcr|Set volume"},
    {"CR became LF", SENT("A6 01 00 00 00 05 01 44 0A 16 FC"), MANGLED, "raw mode|-icrnl"},
    {"XON is swallowed", SENT("A6 01 00 00 00 05 01 44 16 E0"), MANGLED, "XON/XOFF|-ixon"},
    {"7 data bits", SENT("26 01 00 00 00 04 01 18 02 38"), MANGLED, "7 data bits|cs8"},
    {"even parity in the top bit", SENT("A6 81 00 00 00 84 81 18 82 B8"), MANGLED, "7 data bits"},
    {"FF is doubled", SENT("A6 FF FF 00 00 00 03 01 19 42"), MANGLED, "Telnet"},
    {"PD in UTF-8", PD_OPENING "600 > C2 A8 07 01 00 73 5D 01 0D" LATER, MANGLED, "UTF-8|Set power state: On"},
    {"Philips in UTF-8", PH_OPENING "300 > 06 01 00 C2 A2 00 C2 A5" LATER, MANGLED, "UTF-8|Get SICP version"},
    {"Philips with no NUL", PH_OPENING "300 > 05 01 19 1D" LATER, MANGLED, "NUL|The frame is 05 01 00 19 1D."},
    {"a Samsung Get with no NUL", SAMSUNG("01", "12", "56") "AA 01 01" LATER, MANGLED, "NUL|The frame is AA 00 01 00 01."},
    {"a Samsung Set for display 0 with no NUL", SAMSUNG("00", "11", "55") "AA 12 01 1E 31" LATER, MANGLED, "NUL|Set volume: 30"},
    {"with no NUL, a Get for display 1 is also a Set for display 0", SAMSUNG("01", "12", "56") "AA 11 01 12" LATER, MANGLED,
     "A request lost every 00|!The frame is"},
    {"NEC with even parity in the top bit",
     "0 > 01 '0A0A06' 02 '01D6' 03 74 0D; 40 < 01 '00AB12' 02 '0200D60000040001' 03 74 0D;"
     "300 > 81 30 41 30 41 30 36 82 30 B1 44 36 03 74 8D" LATER, MANGLED, "7 data bits|Get power state"},
    {"7 bits may have changed the ID too", SENT("26 01 00 00 00 04 01 18 02 38"), MANGLED, "Set power state: On|!The frame is"},
    {"Philips as text", PH_OPENING "300 > '05 01 00 19 1D'" LATER, "text-not-binary@3:controller", "Get power state"},
    {"the next frame is not lost", OPENING "300 > A6 01 04 01 18 02 B8" GET_POWER "; 340 <" POWER_IS_ON LATER, MANGLED,
     .pairs = "2>1:40 5>4:40"},
};

static const test_case replies[] = {
    {"a changed reply still answers", ANSWERED(GET_VOLUME, "21 01 00 00 05 01 45 0A 16 7A"), "mangled-bytes@4:line",
     "raw mode", "2>1:40 4>3:40"},
    {"a report's code lost its top bit", ANSWERED("[A6 01 AD]", "21 01 00 00 07 01 2D 0D 00 00 00 06"),
     "mangled-bytes@4:line", "7 data bits", "2>1:40 4>3:40"},
    {"inverted levels", "0 > 96 FF FF FF 9F FD CD 86" LATER, "mangled-bytes@1:line", "inverted levels|MAX3232",
     .routes = TEST_SERIAL | TEST_BYTEWISE},
    {"a gateway's banner", "0 >open; 5 < 'NPort 5110 ready' 0D 0A; 100 >" GET_POWER "; 140 <" POWER_IS_ON LATER,
     "stray-bytes@1:line", "gateway|NPort 5110 ready", .routes = TEST_TCP},
    {"a prefix before each reply",
     "0 >open; 100 >" GET_POWER "; 140 < 'USR-0042'" POWER_IS_ON "; 300 >" GET_POWER "; 340 < 'USR-0042'" POWER_IS_ON LATER,
     "stray-bytes@2:line stray-bytes@5:line", "gateway", "3>1:40 6>4:40", .routes = TEST_TCP},
};

static const test_case other_faults[] = {
    {"a PD frame that only ends in LF", PD_OPENING "600 > A8 07 01 00 73 5D 01 0A" LATER, "bad-delimiter@3:controller"},
    {"a wrong length, where no display has ID 0", SAMSUNG("01", "12", "56") "AA 11 01 01 13" LATER, "bad-length@3:controller"},
    {"a lost byte that is no XON", SENT("A6 01 00 00 00 05 01 44 16 E7"), "truncated@3:controller"},
    {"UTF-8 that does not undo to a frame", SENT("C2 A6 01 00 00 00 04 01 18 02 C2 B9"), .says = "!UTF-8"},
    {"a doubled FF at the end", "0 >open;" OPENING "300 > [A6 01 44 0F 17] FF; 340 <" ACK LATER, "stray-bytes@4:controller", "Telnet",
     .routes = TEST_TCP},
    {"sound frames that hold such bytes", OPENING "300 > [A6 01 44 0D 0A]; 340 <" ACK "; 400 > [A6 01 44 3F 3F]; 440 <" ACK LATER, ""},
};
/* clang-format on */

TEST_CASES(a_changed_request_gets_its_cause_and_cure, requests, TEST_ANY_TIMED)
TEST_CASES(what_comes_from_the_display_is_not_its_fault, replies, TEST_ANY_TIMED)
TEST_CASES(no_cause_is_named_without_proof, other_faults, TEST_ANY_TIMED)

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("changes", &tests);

    add_table_test(tests, a_changed_request_gets_its_cause_and_cure, requests);
    add_table_test(tests, what_comes_from_the_display_is_not_its_fault, replies);
    add_table_test(tests, no_cause_is_named_without_proof, other_faults);
    return suite;
}
