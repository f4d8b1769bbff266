/* Classic Philips frames, which have no header byte: finding them, their direction, their form, and who
 * answers. */
#include "tests/support/frames.h"
#include "tests/support/script.h"

#define SENT(bytes) PH_OPENING "300 > " bytes LATER
#define OLD_OPENING "0 > {01 19}; 40 < {01 19 02};"
#define ONE_WIRE .routes = (TEST_SERIAL | TEST_UNTIMED | TEST_BYTEWISE)

/* clang-format off */
static const test_case forms[] = {
    {"with a group byte", PH_OPENING "300 >" PH_POWER_ON "; 340 <" PH_ACK LATER, "",
     "Power state: On|Set power state: On|ACK", "2>1:40 4>3:40"},
    {"without one", OLD_OPENING "300 > {01 18 02}; 340 < {01 00 06}" LATER, "", "Set power state: On", "2>1:40 4>3:40"},
    {"the same five bytes ask for the serial code, or refuse", "0 > {01 00 15}; 40 < {01 01 15 'AU1A1234567890'};"
     "300 > {01 18 02}; 340 < {01 00 15}" LATER, "refused@4:display", "Get serial code|AU1A1234567890|NACK"},
    {"an ambiguous frame is groupless until a reply has a group", "0 > 05 01 44 19 59; 40 < {01 00 06}" LATER, "", "Set volume: 25"},
    {"an old frame takes its source from the old list", OLD_OPENING "300 > {01 AD}; 340 < {01 AD FD 0A 00 00}" LATER, "", "HDMI 1"},
    {"a current one from the current list", PH_OPENING "300 > {01 00 AD}; 340 < {01 01 AD 0A 00 01 00}" LATER, "", "DisplayPort 1"},
    {"a firmware upgrade is answered with its own code", PH_OPENING "300 > {01 00 20 00}; 340 < {01 01 20 06}" LATER, "", "ACK"},
    {"sizes 21 and 25 are no headers here",
     PH_OPENING "300 > {01 00 A1 00}; 340 < {01 01 A1 'abcdefghijklmnopqrstuvwxyz01'}" LATER, "", .frames = "good:5 good:6 good:6 good:33"},
    {"one wire: a report follows its Get", "0 =" PH_GET_POWER "; 40 =" PH_POWER_IS_ON "; 300 =" PH_POWER_ON "; 340 =" PH_ACK LATER,
     "", "Power state: On|Set power state: On|ACK", ONE_WIRE},
    {"one wire: a status that is cut after its code is still the display's", "0 =" PH_POWER_ON "; 40 = 06 01 01 00" LATER, "truncated@2:display", ONE_WIRE},
    {"one wire: a NACK follows a groupless request", "0 = {01 18 02}; 40 = {01 00 15}" LATER, "refused@2:display", ONE_WIRE},
    {"one wire: otherwise it is a Get", "0 = {01 00 15}; 40 = {01 01 15 'AU1A1234567890'}" LATER, "", "Get serial code", ONE_WIRE},
};

static const test_case damage[] = {
    {"a wrong checksum", SENT("06 01 00 18 02 1C"), "bad-checksum@3:controller", "should be 1D|Send 06 01 00 18 02 1D"},
    {"a sum", SENT("06 01 00 18 02 21"), "bad-checksum@3:controller", "sum"},
    {"a size that leaves itself out", SENT("05 01 00 18 02 1E"), "bad-length@3:controller", "should be 06"},
    {"a size in decimal", SENT("12 01 00 32 32 32 32 32 32 32 01 20"), "bad-length@3:controller", "decimal"},
    {"cut at the group byte", SENT("06 01"), "truncated@3:controller", "00"},
    {"a frame that the capture cut after one byte", PH_OPENING "300 >" PH_POWER_ON "; 340 < 06; 341 <event event=dropped count=5" LATER,
     "capture-gap@0:capture", .routes = TEST_SERIAL},
    {"a line ending", PH_OPENING "300 >" PH_POWER_ON " 0D 0A; 340 <" PH_ACK LATER, "stray-bytes@4:controller", .pairs = "2>1:40 5>3:40"},
    {"a repeated frame read out of step is not one long frame",
     PH_OPENING "300 < 1E 06 01 01 19 01 1E 06 01 01 19 01 1E 06 01 01 19 01 1E 06 01 01 19 01 1E 06 01 01 19 01 1E" LATER,
     .frames = "good:5 good:6 stray:1 good:6 good:6 good:6 good:6 good:6"},
    {"an unknown code", PH_OPENING "300 > {01 00 02 01}; 340 < {01 01 00 18}" LATER, "unknown-command@3:controller refused@4:controller"},
    {"an unknown code to a high ID is not parity", "0 > {D1 00 19}; 40 < {D1 01 19 02}; 300 > {D1 00 EE}; 340 < {D1 01 00 18}" LATER,
     "unknown-command@3:controller refused@4:controller"},
    {"a Get code used as a Set", PH_OPENING "300 > {01 00 19 02}; 340 < {01 01 00 18}" LATER,
     "bad-payload-size@3:controller refused@4:controller"},
};

static const test_case answers[] = {
    {"one display must answer", SENT(PH_GET_POWER), "no-reply@3:display"},
    {"nobody answers ID 0", SENT("{00 00 18 02}"), ""},
    {"so a Get to it is wasted", SENT("{00 05 19}"), "broadcast-get@3:controller"},
    {"a Set to an ID and a group may go unanswered", PH_OPENING "300 > {01 01 18 02}; 310 > {01 01 18 02}" LATER, ""},
    {"or be answered", PH_OPENING "300 > {01 01 18 02}; 340 <" PH_ACK LATER, "", .pairs = "2>1:40 4>3:40"},
    {"but not by another ID", PH_OPENING "300 > {01 01 18 02}; 340 < {02 01 00 06}" LATER, "broadcast-reply@4:display"},
    {"a quiet ID may answer though a broadcast has followed",
     "0 > {A1 19}; 40 < {A1 19 02}; 300 > {A1 18 02}; 316 > {00 18 02}; 318 < {A1 00 06}" LATER, "", .pairs = "2>1:40 5>3:18"},
    {"silence after such a Get", SENT("{01 01 19}"), "broadcast-get@3:controller"},
    {"a new ID may acknowledge", PH_OPENING "300 > {01 00 69 07}; 340 < {07 01 00 06}" LATER, "", .pairs = "2>1:40 4>3:40"},
    {"a short request may overtake the reply before it in the adapters",
     PH_OPENING "300 >" PH_POWER_ON "; 340 > {01 19}; 350 <" PH_ACK "; 380 < {01 19 02}" LATER, "", .routes = TEST_SERIAL},
    {"it does not wait", PH_OPENING "300 >" PH_POWER_ON "; 310 >" PH_GET_POWER "; 340 <" PH_ACK "; 380 <" PH_POWER_IS_ON LATER,
     "overlap@4:controller"},
};

static const test_case links[] = {
    {"a dead cable is not a wrong driver", "0 >" PH_GET_POWER LATER, "no-reply@1:display", "need another format"},
    {"a Philips request to an AG Neovo display", OPENING "300 >" PH_POWER_ON LATER, "foreign-protocol@3:controller"},
    {"an AG Neovo request to a Philips display", SENT(POWER_ON), "foreign-protocol@3:controller", "Philips"},
    {"the first answer shows the other framing up", "0 >" PH_GET_POWER "; 100 >" GET_POWER "; 140 <" POWER_IS_ON LATER,
     "foreign-protocol@1:controller"},
    {"the user's word does too", "0 >" GET_POWER LATER, "foreign-protocol@1:controller", .rule = "philips"},
    {"a refusal of a foreign request is expected", PH_OPENING "300 >" POWER_ON "; 340 < {01 01 00 15}" LATER,
     "foreign-protocol@3:controller refused@4:controller"},
    {"noise that XORs to zero stays noise on an AG Neovo link", OPENING "300 > 77 04 01 19 1C 77 78" LATER,
     "stray-bytes@3:controller", .routes = TEST_TCP},
};
/* clang-format on */

TEST_CASES(both_forms_are_read_on_any_tap, forms, TEST_ANY_TIMED)
TEST_CASES(damage_is_explained, damage, TEST_ANY_TIMED)
TEST_CASES(only_a_due_answer_is_missed, answers, TEST_ANY_TIMED)
TEST_CASES(the_display_decides_which_framing_is_foreign, links, TEST_ANY_TIMED)

static bool xors_to_zero_at_its_size(const GByteArray *bytes, size_t from)
{
    uint8_t sum = 0;

    for (size_t i = from; i < from + bytes->data[from] && i < bytes->len; i++)
        sum ^= bytes->data[i];
    return !sum && from + bytes->data[from] <= bytes->len;
}

/* Every cut and every change of one byte, followed at once by a good request. */
START_TEST(damage_never_costs_the_next_good_frame)
{
    static const char *const victims[] = {PH_POWER_ON, "{01 00 AC 0D 09 01 00}", "{01 44 19}"};
    g_autoptr(GByteArray) victim = test_bytes(victims[_i]);
    g_autoptr(GByteArray) next = test_bytes("{01 00 45}");

    for (unsigned trial = 0; trial < victim->len * 257; trial++) {
        unsigned at = trial / 257;
        unsigned value = trial % 257;
        g_autoptr(GByteArray) bytes =
            g_byte_array_append(g_byte_array_new(), victim->data, value > UINT8_MAX ? at : victim->len);
        g_autoptr(GString) script = g_string_new(PH_OPENING "300 >");
        bool is_chance = false;

        if (value <= UINT8_MAX)
            bytes->data[at] = (uint8_t)value;
        g_byte_array_append(bytes, next->data, next->len);
        for (unsigned i = 0; i < bytes->len; i++) {
            g_string_append_printf(script, " %02X", bytes->data[i]);
            is_chance |= i < bytes->len - next->len && i + bytes->data[i] > bytes->len - next->len &&
                         xors_to_zero_at_its_size(bytes, i);
        }

        g_autoptr(test_recorder) seen = test_play(g_string_append(script, LATER)->str, TEST_SERIAL, NULL);
        test_recorder_finish(seen);
        ck_assert_msg(is_chance || g_str_has_suffix(seen->frames->str, " good:5"), "%s gives %s", script->str,
                      seen->frames->str);
    }
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("philips", &tests);

    add_table_test(tests, both_forms_are_read_on_any_tap, forms);
    add_table_test(tests, damage_is_explained, damage);
    add_table_test(tests, only_a_due_answer_is_missed, answers);
    add_table_test(tests, the_display_decides_which_framing_is_foreign, links);
    tcase_add_loop_test(tests, damage_never_costs_the_next_good_frame, 0, 3);
    return suite;
}
