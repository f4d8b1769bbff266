/* Whether a Set took effect. tests/audit/settings.sh checks the table and its changes through the reports. */
#include "tests/support/frames.h"
#include "tests/support/script.h"

/* Each is an exchange that starts at that many seconds. */
#define AT(seconds, request, reply) #seconds "000 >" request "; " #seconds "040 <" reply ";"
#define IS_OFF(seconds) AT(seconds, GET_POWER, " [21 01 19 01]")
#define IS_ON(seconds) AT(seconds, GET_POWER, POWER_IS_ON)
#define SWITCH_ON(seconds) AT(seconds, POWER_ON, ACK)
#define SWITCH_OFF(seconds) AT(seconds, " [A6 01 18 01]", ACK)
#define INPUT_IS(seconds, input) AT(seconds, " [A6 01 AD]", " [21 01 AD " input " 00 00 00]")
#define SELECT(seconds, input) AT(seconds, " [A6 01 AC " input " 00 00 00]", ACK)
#define VOLUME_IS(seconds, volume) AT(seconds, GET_VOLUME, " [21 01 45 " volume " 00]")
#define PH_INPUT_IS(seconds, data) AT(seconds, " {01 00 AD}", " {01 01 AD " data "}")
#define END "900000 =wait"

/* clang-format off */
static const test_case accused[] = {
    {"an old value 30 s after the ACK", IS_OFF(1) SWITCH_ON(2) IS_OFF(32) END, "not-applied@6:display",
     "acknowledged \"Set power state: On\", but 30 s later|a remote control or a schedule"},
    {"it is given once", IS_OFF(1) SWITCH_ON(2) IS_OFF(40) IS_OFF(80) END, "not-applied@6:display"},
    {"repeats count from the first", IS_OFF(1) SWITCH_ON(2) SWITCH_ON(30) IS_OFF(35) SWITCH_ON(36) IS_OFF(70) END,
     "not-applied@8:display"},
    {"a repeat much later is not accused again", IS_OFF(1) SWITCH_ON(2) IS_OFF(40) SWITCH_ON(600) IS_OFF(640) END,
     "not-applied@6:display"},
    {"a Set that was never checked does not shield its repeat", IS_OFF(1) SWITCH_ON(2) SWITCH_ON(600) IS_OFF(640) END,
     "not-applied@8:display"},
    {"a new failure after a success", IS_OFF(1) SWITCH_ON(2) IS_OFF(40) IS_ON(50) IS_OFF(60) SWITCH_ON(70) IS_OFF(110) END,
     "not-applied@6:display not-applied@14:display"},
    {"any other value, if the old one is not known", SELECT(1, "06") INPUT_IS(40, "05") END, "not-applied@4:display"},
    {"power off itself", IS_ON(1) SWITCH_OFF(2) SWITCH_OFF(20) IS_ON(40) END, "not-applied@8:display"},
    {"a Set of another setting is no excuse", IS_OFF(1) SWITCH_ON(2) AT(10, SET_VOLUME, ACK) IS_OFF(40) END,
     "not-applied@8:display"},
    {"a display that ignores two Sets in a row", INPUT_IS(1, "0D") SELECT(2, "06") SELECT(10, "05") INPUT_IS(45, "0D") END,
     "not-applied@8:display"},
    {"an ACK that repeats the value proves nothing",
     AT(1, PD_GET_VOLUME, PD_VOLUME_IS_50) AT(2, " [A8 01 73 50 0A]", " [25 01 2B 50 0A]") AT(40, PD_GET_VOLUME, PD_VOLUME_IS_50) END,
     "not-applied@6:display"},
    {"a Set to the display's own group", PH_INPUT_IS(1, "0D 00 01 00") AT(2, " {01 01 AC 06 00 01 00}", PH_ACK)
     PH_INPUT_IS(40, "0D 00 01 00") END, "not-applied@6:display"},
};

static const test_case excused[] = {
    {"still settling", IS_OFF(1) SWITCH_ON(2) IS_OFF(31) END, ""},
    {"too long ago", IS_OFF(1) SWITCH_ON(2) IS_OFF(303) END, ""},
    {"it worked, and was changed back", IS_OFF(1) SWITCH_ON(2) IS_ON(10) IS_OFF(40) END, ""},
    {"it had that value already", IS_ON(1) SWITCH_ON(2) IS_OFF(40) END, ""},
    {"it stopped at a limit", VOLUME_IS(1, "0A") AT(2, SET_VOLUME, ACK) VOLUME_IS(40, "10") END, ""},
    {"it was refused", IS_OFF(1) AT(2, POWER_ON, NAV) IS_OFF(40) END, "refused@4:display"},
    {"another value was asked for, even in vain", INPUT_IS(1, "0D") SELECT(2, "06") AT(10, " [A6 01 AC 05 00 00 00]", NAV)
     INPUT_IS(40, "0D") END, "refused@6:display"},
    {"a broadcast", IS_OFF(1) SWITCH_ON(2) "10000 > [A6 00 44 16 16];" IS_OFF(40) END, ""},
    {"it was switched off", INPUT_IS(1, "0D") SELECT(2, "06") SWITCH_OFF(10) INPUT_IS(40, "0D") END, ""},
    {"a key", IS_OFF(1) SWITCH_ON(2) AT(10, " [A6 01 FD A1]", ACK) IS_OFF(40) END, ""},
    {"a command that is not known", IS_OFF(1) SWITCH_ON(2) AT(10, " [A6 01 77 01]", ACK) IS_OFF(40) END,
     "undocumented-command@5:display"},
    {"a gap", IS_OFF(1) SWITCH_ON(2) "10000 >lost" GET_VOLUME "; 10040 <" VOLUME_IS_22 ";" IS_OFF(20) IS_OFF(40) END,
     .says = "!acknowledged \"Set", .routes = TEST_TCP},
    {"brightness is not checked", AT(1, " [A6 01 69]", " [21 01 69 10]") AT(2, " [A6 01 68 20]", ACK)
     AT(40, " [A6 01 69]", " [21 01 69 10]") END, ""},
    {"a value that means no change", AT(1, " {01 00 45}", " {01 01 45 10 10}") AT(2, " {01 00 44 FF 20}", PH_ACK)
     AT(40, " {01 00 45}", " {01 01 45 10 20}") END, ""},
    {"an input that is set up and not switched to", PH_INPUT_IS(1, "0D 00 01 00") AT(2, " {01 00 AC 10 01 40 00}", PH_ACK)
     PH_INPUT_IS(40, "0D 00 01 00") END, ""},
    {"an input that is reported under another number", AT(1, " {01 00 AC 0D 00 01 00}", PH_ACK) PH_INPUT_IS(40, "FD 0A") END, ""},
    {"a Set to a group that it may be in", PH_INPUT_IS(1, "0D 00 01 00") AT(2, " {01 00 AC 06 00 01 00}", PH_ACK)
     AT(10, " {02 01 AC 0D 00 01 00}", " {02 01 00 06}") PH_INPUT_IS(40, "0D 00 01 00") END, ""},
    {"one number with two names", SELECT(1, "0D") AT(5, " [A6 01 A4]", " [21 01 A4 01]") INPUT_IS(40, "0D") END, ""},
    {"a step that is no power state", AT(1, " [A6 01 18 03]", ACK) IS_ON(40) END, "", .rule = "hisense"},
    {"no times", IS_OFF(1) SWITCH_ON(2) IS_OFF(40) END, "", .routes = TEST_UNTIMED},
};

static const test_case walls[] = {
    {"group FF", PH_OPENING "1000 > {01 FF 18 01}" LATER, "bad-value@3:controller", "Set power state: Off (group 255)"},
    {"a real group", PH_OPENING "1000 > {01 05 18 01}; 2000 > {01 FE 18 01}" LATER, "", "(group 5)|(group 254)"},
    {"a good Set does not vouch for the same one to FF", PH_OPENING AT(1, PH_POWER_ON, PH_ACK) "2000 > {01 FF 18 02}" LATER,
     "bad-value@5:controller"},
    {"the last place in a wall", AT(1, " [A6 01 22 01 00 06 12]", ACK) END, "", .rule = "planar-vm"},
    {"one past it", AT(1, " [A6 01 22 01 00 07 12]", ACK) END, "bad-value@1:controller", "inside the wall", .rule = "planar-vm"},
    {"a wall that stays as it is", AT(1, " [A6 01 22 01 00 07 00]", ACK) END, "", .rule = "planar-vm"},
    {"columns and rows", AT(1, " [A6 01 51 01 02 02 05 00]", ACK) END, "bad-value@1:controller", .rule = "planar-ra"},
    {"either reading of the size will do", AT(1, " {01 00 22 01 00 0C 12}", PH_ACK) END, "", .rule = "philips"},
    {"but not neither", AT(1, " {01 00 22 01 00 0D 12}", PH_ACK) END, "bad-value@1:controller", .rule = "philips"},
};
/* clang-format on */

TEST_CASES(a_set_that_was_not_obeyed_is_found, accused, TEST_SERIAL | TEST_TCP)
TEST_CASES(anything_that_could_explain_the_report_excuses_it, excused, TEST_SERIAL | TEST_TCP)
TEST_CASES(groups_and_positions_must_exist, walls, TEST_SERIAL | TEST_TCP)

/* A display with a power state, an input and a volume, of which each follows a Set after a while. */
enum {
    SETTING_COUNT = 3,
    POLL_SECONDS = 6,
};

typedef struct {
    sicp_stream *stream;
    int64_t second;
    unsigned findings;
    struct {
        unsigned value;
        unsigned wanted;
        int64_t due; /* when it takes the wanted value */
    } settings[SETTING_COUNT];
} site;

static const struct {
    unsigned set;
    unsigned values[3];
    const char *padding;
} commands[SETTING_COUNT] = {
    {0x18, {1, 2, 2}, ""}, {0xAC, {5, 6, 13}, "00 00 00"}, {0x44, {0, 20, 40}, "00"}};

static void count_not_applied(const sicp_finding *finding, void *user)
{
    ck_assert_int_eq(finding->kind, SICP_FINDING_NOT_APPLIED);
    ((site *)user)->findings++;
}

G_GNUC_PRINTF(3, 4) static void send_frame(const site *self, sicp_wire wire, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    g_autoptr(GByteArray) bytes = test_bytes(text);
    const sicp_stamp stamp = {self->second * SICP_SECOND +
                              (wire == SICP_WIRE_DISPLAY ? 40 * SICP_MILLISECOND : 0)};
    sicp_stream_feed(self->stream, wire, &stamp, bytes->data, bytes->len);
}

/* Each second either a poll, which comes to each setting every six, or perhaps something else. */
static void play_second(site *self, GRand *random, bool is_deaf)
{
    unsigned which = self->second % 2 ? (unsigned)g_rand_int_range(random, 0, SETTING_COUNT)
                                      : (unsigned)(self->second % POLL_SECONDS / 2);
    unsigned value = commands[which].values[g_rand_int_range(random, 0, 3)];
    int chance = g_rand_int_range(random, 0, 100);

    if (self->second >= self->settings[which].due)
        self->settings[which].value = self->settings[which].wanted;
    if (self->second % 2 == 0) {
        send_frame(self, SICP_WIRE_CONTROLLER, "[A6 01 %02X]", commands[which].set + 1);
        send_frame(self, SICP_WIRE_DISPLAY, "[21 01 %02X %02X %s]", commands[which].set + 1,
                   self->settings[which].value, commands[which].padding);
    } else if (chance < 8) {
        send_frame(self, SICP_WIRE_CONTROLLER, "[A6 %02X %02X %02X %s]", chance > 0, commands[which].set,
                   value, commands[which].padding);
        if (chance > 0)
            send_frame(self, SICP_WIRE_DISPLAY, ACK);
        if (!is_deaf && value != self->settings[which].wanted)
            self->settings[which].due = self->second + g_rand_int_range(random, 0, 30);
        self->settings[which].wanted = is_deaf ? self->settings[which].wanted : value;
    } else if (chance < 12 && !is_deaf && self->second > self->settings[which].due + POLL_SECONDS) {
        /* A remote control, once a poll has seen the last change. */
        self->settings[which].due = self->second;
        self->settings[which].value = self->settings[which].wanted = value;
    }
}

static unsigned play_an_hour(guint32 seed, bool is_deaf)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    site self = {0};
    g_autoptr(sicp_analyzer) analyzer =
        sicp_analyzer_new(NULL, &(sicp_handlers){.finding = count_not_applied}, &self);

    self.stream = sicp_stream_open(analyzer, SICP_MEDIUM_SERIAL, NULL, "line", 0);
    for (unsigned i = 0; i < SETTING_COUNT; i++)
        self.settings[i].value = self.settings[i].wanted = commands[i].values[0];
    for (; self.second < 3600; self.second++)
        play_second(&self, random, is_deaf);
    sicp_analyzer_finish(analyzer);
    return self.findings;
}

START_TEST(slow_displays_and_remote_controls_are_never_accused)
{
    ck_assert_uint_eq(play_an_hour((guint32)_i, false), 0);
    ck_assert_uint_gt(play_an_hour((guint32)_i, true), 0);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("settings", &tests);

    add_table_test(tests, a_set_that_was_not_obeyed_is_found, accused);
    add_table_test(tests, anything_that_could_explain_the_report_excuses_it, excused);
    add_table_test(tests, groups_and_positions_must_exist, walls);
    tcase_add_loop_test(tests, slow_displays_and_remote_controls_are_never_accused, 0, 20);
    return suite;
}
