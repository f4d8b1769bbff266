/* Rules that differ between dialects, and displays that speak none of the usual ones. */
#include "tests/support/script.h"

#define TBX_OFF "0 > [A6 01 18 01]; 40 < [21 01 18 00];"
#define LETTERS "'ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"

/* clang-format off */
static const test_case cases[] = {
    {"a display that accepts an unlisted command is no fault of the controller",
     OPENING "300 > [A6 01 0B 01]; 340 <" ACK LATER, "undocumented-command@3:display", "dialect file"},
    {"one that refuses it is", OPENING "300 > [A6 01 0B 01]; 340 <" NACK LATER, "unknown-command@3:controller refused@4:controller"},
    {"a named dialect is held to its list", OPENING "300 > [A6 01 0B 01]; 340 <" ACK LATER, "unknown-command@3:controller",
     .rule = "nsd"},
    {"a TBX that is off need not answer most commands", TBX_OFF "300 > [A6 01 C2 32]" LATER, "standby@3:controller", .rule = "tbx"},
    {"but must answer some", TBX_OFF "300 > [A6 01 31]" LATER, "no-reply@3:display", .rule = "tbx"},
    {"and all, once it is on", TBX_OFF "300 >" POWER_ON "; 340 < [21 01 18 00]; 600 > [A6 01 C2 32]" LATER, "no-reply@5:display",
     .rule = "tbx"},
    {"silence after a power-off is explained in any dialect", "0 > [A6 01 18 01]; 40 <" ACK "; 300 >" GET_VOLUME LATER,
     "no-reply@3:display", "it was off", .rule = "nsd"},
    {"even if it is soon switched on again",
     "0 > [A6 01 18 01]; 40 <" ACK "; 300 >" GET_VOLUME "; 1300 >" POWER_ON "; 1340 <" ACK LATER, "no-reply@3:display",
     "it was off", .rule = "nsd"},
    {"but not by a power-off that came after it",
     OPENING "300 >" GET_VOLUME "; 1300 > [A6 01 18 01]; 1340 <" ACK LATER, "no-reply@3:display", "!it was off", .rule = "nsd"},
    {"a PD display is sent A6", "0 >" POWER_ON LATER, "foreign-protocol@1:controller", "A8", .rule = "pd"},
    {"a label over the limit", "0 > [A6 01 A1 01]; 40 < [21 01 A1 " LETTERS "Z']" LATER, "bad-length@2:display", "27|!should be 28"},
    {"a PD length error after a sound request points to the line", PD_OPENING "600 > [A8 01 73 20 32]; 640 < [25 01 2D 20 03]" LATER,
     "refused@4:line", "Length error"},
    {"a missing checksum is supplied", "0 > A6 01 00 00 00 04 01 18 02", "truncated@1:controller",
     "Send A6 01 00 00 00 04 01 18 02 B8", .routes = TEST_UNTIMED},
    {"but never for bytes that are a factory reset on another display", "0 > A6 01 00 00 00 04 01 56 00 00" LATER,
     "bad-checksum@1:controller", "should be F4|!Send", .rule = "tbx"},
    {"nor for a dangerous command of the display's own", "0 > A6 01 00 00 00 04 01 AA 01 00" LATER,
     "bad-checksum@1:controller", "!Send", .rule = "nsd"},
};
/* clang-format on */

TEST_CASES(each_dialect_is_held_to_its_own_rules, cases, TEST_ANY_TIMED)

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("relatives", &tests);

    add_table_test(tests, each_dialect_is_held_to_its_own_rules, cases);
    return suite;
}
