/* Working out the dialect, choosing it, and judging requests and reports by it. */
#include "tests/support/script.h"

#define NSD_OPENING "0 > [A6 01 A1 00]; 40 < [21 01 A1 'NSD-5503'];"

/* clang-format off */
static const test_case evidence[] = {
    {"a report that all share says nothing", "0 >" GET_POWER "; 40 <" POWER_IS_ON, "", .dialects = "nsd, signage, tbx"},
    {"a status with code 00 rules out tbx", "0 >" POWER_ON "; 40 <" ACK, "", .dialects = "nsd, signage"},
    {"unless the request's code was 00", "0 > [A6 01 00]; 40 <" NACK, .dialects = "nsd, signage, tbx"},
    {"or may have been", OPENING "100 > A6 01 00 00 04 A2 00 00; 140 <" NACK LATER, .dialects = "nsd, signage, tbx"},
    {"a status with its own code means tbx", "0 >" POWER_ON "; 40 < [21 01 18 00]", "", .dialects = "tbx"},
    {"so does a refusal of a Set", "0 >" POWER_ON "; 40 < [21 01 18 03]", "refused@2:display", .dialects = "tbx"},
    {"the model name", NSD_OPENING "100 > [A6 01 18 01]", "", "Set power state: Sleep\n", .dialects = "nsd"},
    {"the tbx model name", "0 > [A6 01 A2 01]; 40 < [21 01 A2 'AGN TBX-2201']", "", "model=AGN TBX-2201",
     .dialects = "tbx"},
    {"an ACK of a code that one dialect has", "0 > [A6 01 A3 02]; 40 <" ACK, "", .dialects = "signage"},
    {"a report of a code that one dialect has", "0 > [A6 01 69]; 40 < [21 01 69 32]", "", .dialects = "nsd"},
    {"a refusal does not show that the code is known", "0 > [A6 01 A3 02]; 40 <" NACK, .dialects = "nsd, signage"},
    {"an ACK that could answer two requests says less",
     "0 > [A6 01 A3 02]; 10 > [A6 01 68 32]; 40 <" ACK, .dialects = "nsd, signage"},
    {"an ACK of a damaged request says less", "0 > A6 01 00 00 00 04 01 A3 02 00; 40 <" ACK LATER,
     .dialects = "nsd, signage"},
    {"a request is no evidence", "0 > [A6 01 E0 01]", "", .dialects = "nsd, signage, tbx"},
    {"a damaged reply is none", "0 >" POWER_ON "; 40 < 21 01 00 00 04 01 18 00 00" LATER,
     .dialects = "nsd, signage, tbx"},
    {"a report's size is none", "0 >" GET_VOLUME "; 40 < [21 01 45 32]", "", .dialects = "nsd, signage, tbx"},
    {"a report's value is none", "0 > [A6 01 35]; 40 < [21 01 35 20]", "", "Warm", .dialects = "nsd, signage, tbx"},
    {"evidence that would leave nothing is ignored", NSD_OPENING "100 > [A6 01 E0 01]; 140 <" ACK,
     "unknown-command@3:controller", .dialects = "nsd"},
    {"each monitor ID has its own", NSD_OPENING "100 > [A6 02 19]", "", .dialects = "nsd, signage, tbx"},
    {"it outlives the connection", NSD_OPENING "50 >fin; 51 <fin; 100 >open 40001; 101 >" GET_POWER, "",
     .dialects = "nsd", .routes = TEST_TCP},
    {"Type B is never detected", "0 > [A8 00 73 5D 01]; 40 <" PD_ACK, .dialects = "pd"},
};

static const test_case readings[] = {
    {"readings that differ are all shown", "0 > [A6 01 AC 19 00 00 00]", "",
     "Set input source: Screen Sharing (nsd) / HDMI 4 (signage)\n"},
    {"readings that fit win", "0 > [A6 01 C0 32]", "", "Set brightness: 50\n"},
    {"a reply is read as its request was", "0 > [A6 01 C0]; 40 < [21 01 C0 00]", "", "Language: English\n"},
    {"a value that one candidate allows is no fault", "0 > [A6 01 34 20]", ""},
    {"a value that none allows is", "0 > [A6 01 18 07]", "bad-value@1:controller",
     "\"Set power state\" has the value 07; allowed: 01 Sleep, 02 On."},
    {"a value out of range", "0 > [A6 01 44 65 10]", "bad-value@1:controller", "volume 101; allowed: 0 to 100."},
    {"a code that none has", "0 > [A6 01 77]", "unknown-command@1:controller",
     "There is no command 77 in the command lists for AG Neovo NSD, AG Neovo signage or AG Neovo TBX."},
    {"another dialect's code", NSD_OPENING "100 > [A6 01 E0 01]", "unknown-command@3:controller",
     "Set audio mute: On (tbx)|It belongs to AG Neovo TBX displays: check the controller's driver."},
    {"another dialect's size", NSD_OPENING "100 > [A6 01 44 32]", "bad-payload-size@3:controller",
     "\"Set volume\" has 1 data byte, should have 2. It fits AG Neovo TBX"},
    {"another dialect's value", NSD_OPENING "100 > [A6 01 34 20]", "bad-value@3:controller", "It fits AG Neovo TBX"},
    {"too much data", "0 > [A6 01 19 00]", "bad-payload-size@1:controller", "should have 0"},
    {"a PD Get of what can only be set", "0 > [A8 01 67 5D]", "unknown-command@1:controller", "can only be set"},
    {"a PD Get with a 00", "0 > [A8 01 67 50 00]", "bad-payload-size@1:controller"},
    {"which Type B allows", "0 > [A8 01 67 50 00]", "", .rule = "pd-b"},
    {"a short report is decoded as far as it goes", "0 > [A6 01 33]; 40 < [21 01 33 64 00 32]",
     "undocumented-report@2:display", "brightness=100|contrast=50|should have 7"},
    {"a report's undefined value", NSD_OPENING "100 > [A6 01 AD]; 140 < [21 01 AD 0E 00 00 00]",
     "undocumented-report@4:display", "input source 0E|It fits AG Neovo signage displays: check the dialect."},
    {"a report's unknown code", "0 < [21 01 77 01 02]", "undocumented-report@1:display", "There is no report 77"},
    {"text from the wire is escaped", "0 > [A6 01 A1 00]; 40 < [21 01 A1 1B '[2J' 5C FF 00 20]", "",
     "model=\\x1B[2J\\x5C\\xFF\n"},
};

static const test_case rules[] = {
    {"a name", "0 >" GET_POWER, .dialects = "tbx", .rule = "TBX"},
    {"an ID", "0 >" GET_POWER, .dialects = "nsd", .rule = "1=nsd"},
    {"another ID", "0 >" GET_POWER, .dialects = "nsd, signage, tbx", .rule = "2=nsd"},
    {"a host", "0 >" GET_POWER, .dialects = "nsd", .rule = "10.0.0.1=nsd"},
    {"another host", "0 >" GET_POWER, .dialects = "nsd, signage, tbx", .rule = "10.0.0.2=nsd"},
    {"a host and an ID", "0 >" GET_POWER, .dialects = "nsd", .rule = "10.0.0.1/1=nsd"},
    {"an IPv6 host, however it is spelled", "0 >" GET_POWER, .dialects = "nsd",
     .rule = "[2001:0DB8:0:0::0A00:1]=nsd", .routes = TEST_TCP6},
    {"the other framing is left alone", "0 >" PD_POWER_ON, "", .dialects = "pd", .rule = "nsd"},
    {"evidence does not overrule the user", "0 >" POWER_ON "; 40 < [21 01 18 00]", .dialects = "nsd", .rule = "nsd"},
};
/* clang-format on */

TEST_CASES(only_the_displays_replies_narrow_the_dialect, evidence, TEST_ANY_TIMED)
TEST_CASES(frames_are_judged_under_every_candidate, readings, TEST_ANY_TIMED)
TEST_CASES(a_rule_chooses_the_dialect, rules, TEST_TCP)

START_TEST(the_narrowest_rule_wins_and_then_the_last)
{
    static const char *const given[] = {"1=signage", "1=nsd", "2=auto", "tbx"};
    static const char *const expected[] = {"nsd", "nsd, signage, tbx", "tbx"};
    g_autoptr(sicp_options) options = sicp_options_new();
    g_autofree char *script = g_strdup_printf("0 > [A6 %02X 19]", (unsigned)_i + 1);
    char text[SICP_TEXT_SIZE];

    for (size_t i = 0; i < G_N_ELEMENTS(given); i++)
        ck_assert(sicp_options_add_dialect(options, given[i], NULL));

    g_autoptr(test_recorder) seen = test_play(script, TEST_SERIAL, options);
    ck_assert_str_eq(sicp_dialects_text(seen->last->dialects, text, sizeof text), expected[_i]);
}
END_TEST

static const struct {
    const char *rule;
    const char *message;
} bad_rules[] = {
    {"barco", "choose from auto, nsd, signage, tbx, pd, pd-b"},
    {"1=", "no dialect \"\""},
    {"\033[2J", "\\033[2J"},
    {"256=nsd", "from 0 to 255"},
    {"=nsd", "from 0 to 255"},
    {"10.0.0.1/x=nsd", "from 0 to 255"},
    {"lobby=nsd", "\"lobby\" is not an IP address"},
};

START_TEST(a_bad_rule_names_its_cure)
{
    g_autoptr(sicp_options) options = sicp_options_new();
    g_autoptr(GError) error = NULL;

    ck_assert(!sicp_options_add_dialect(options, bad_rules[_i].rule, &error));
    assert_contains(error->message, bad_rules[_i].message);
}
END_TEST

START_TEST(a_display_keeps_what_it_revealed)
{
    g_autoptr(test_recorder) seen = test_play(NSD_OPENING "100 >" GET_POWER, TEST_TCP6, NULL);
    const sicp_display *display = seen->last->display;
    char text[SICP_TEXT_SIZE];

    ck_assert_str_eq(sicp_display_name(display, text, sizeof text), "Display 1 at [2001:db8::a00:1]:5000");
    ck_assert_str_eq(sicp_display_model(display, text, sizeof text), "NSD-5503");
    ck_assert_str_eq(sicp_dialects_text(sicp_display_dialects(display), text, sizeof text), "nsd");
    ck_assert(sicp_display_has_answered(display));
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("detection", &tests);

    add_table_test(tests, only_the_displays_replies_narrow_the_dialect, evidence);
    add_table_test(tests, frames_are_judged_under_every_candidate, readings);
    add_table_test(tests, a_rule_chooses_the_dialect, rules);
    tcase_add_loop_test(tests, the_narrowest_rule_wins_and_then_the_last, 0, 3);
    add_table_test(tests, a_bad_rule_names_its_cure, bad_rules);
    tcase_add_test(tests, a_display_keeps_what_it_revealed);
    return suite;
}
