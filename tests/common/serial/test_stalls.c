/* Taps and adapters that stall, and rotated sets that lack a file. */
#include "tests/support/script.h"

#define SETTINGS " wires=controller,display baud=9600"
/* As the first release wrote it, and as a recorder that marks its own stalls does. */
#define UNMARKED "0 =event event=start" SETTINGS ";"
#define MARKED "0 =event event=start stalls=marked" SETTINGS ";"
#define FOUR(text) text text text text
#define PILE_OF_REPLIES FOUR(POWER_IS_ON POWER_IS_ON)
#define PILE_OF_REQUESTS FOUR(PD_POWER_ON PD_POWER_ON) PD_POWER_ON
#define POLLS \
    "1000 >" GET_POWER "; 1100 >" GET_POWER "; 2000 >" GET_POWER "; 6000 >" GET_POWER "; 9000 >" GET_POWER ";"

/* clang-format off */
static const test_case cases[] = {
    {"a pile of replies excuses the time since that wire's last read", MARKED OPENING POLLS "12000 <" PILE_OF_REPLIES LATER,
     "capture-gap@0:capture", "from the display came at once|up to 11960 ms"},
    {"a small read does not", UNMARKED OPENING "1000 >" GET_POWER "; 1100 >" GET_POWER "; 1140 <" POWER_IS_ON POWER_IS_ON LATER,
     "early-retry@4:controller"},
    {"nor does a large one at a high rate",
     "0 =event event=start wires=both baud=115200; 10 =" PILE_OF_REPLIES LATER, ""},
    {"a pile of requests", MARKED PD_OPENING "1000 <" PD_ACK "; 4500 <" PD_ACK "; 8000 <" PD_ACK "; 9000 >" PILE_OF_REQUESTS LATER,
     "capture-gap@0:capture"},
    {"one wire's pile excuses the other's few bytes, however long the stall",
     UNMARKED PD_OPENING "600 >" PD_POWER_ON "; 900000 >" PD_POWER_ON PD_POWER_ON "; 900001 <" FOUR(PD_ACK PD_ACK PD_ACK),
     "capture-gap@0:capture"},
    {"faults before and after a pile stand",
     UNMARKED OPENING "100 >" GET_VOLUME "; 700 >" GET_POWER "; 740 <" POWER_IS_ON ";" POLLS "12000 <" PILE_OF_REPLIES
     "; 12100 >" GET_POWER "; 12200 >" GET_POWER "; 12240 <" POWER_IS_ON POWER_IS_ON LATER,
     "no-reply@3:display capture-gap@0:capture early-retry@20:controller"},
    {"a pile does not excuse wrong bytes", MARKED OPENING "3000 <" PILE_OF_REPLIES " 21 01 00 00 04 01 19 02 00" LATER,
     "capture-gap@0:capture bad-checksum@11:display"},
    {"a frame that a stall cuts in two is nobody's fault",
     UNMARKED OPENING "100 >" GET_POWER "; 135 < 21 01 00 00; 4000 < 04 01 19 02 3E" PILE_OF_REPLIES LATER,
     "capture-gap@0:capture"},
    {"nor is one on the wire that has no pile",
     UNMARKED OPENING "100 > A6 01 00 00; 4000 > 00 03 01 19 BC; 4000 <" PILE_OF_REPLIES LATER, "capture-gap@0:capture"},
    {"a request whose end comes just after the pile that holds its reply",
     MARKED OPENING "100 =event event=stalled; 9000 <" POWER_IS_ON "; 9000 > A6 01 00 00; 9000 =event event=running; 9003 > 00 03 01 19 BC"
     LATER, "capture-gap@0:capture"},
    {"a marked stall, which leaves frames whole",
     MARKED PD_OPENING "600 > A8 07 01; 610 =event event=stalled; 9000 > 00 73 5D 01 0D" PD_POWER_ON "; 9000 <" PD_ACK PD_ACK
     "; 9001 =event event=running; 9600 >" PD_POWER_ON "; 9640 <" PD_ACK LATER,
     "capture-gap@0:capture", "stopped, or starved|up to 8441 ms", .pairs = "2>1:40 8>7:40"},
    {"a reply in a stall has no latency",
     MARKED "100 >" GET_POWER "; 110 =event event=stalled; 3000 <" POWER_IS_ON "; 3000 =event event=running" LATER,
     "capture-gap@0:capture", .pairs = "2>1"},
    {"a pile in a marked stall is the same gap",
     MARKED OPENING "100 =event event=stalled; 3000 <" PILE_OF_REPLIES "; 3000 =event event=running" LATER,
     "capture-gap@0:capture"},
    {"a stall that the capture ends in", MARKED OPENING "100 >" GET_POWER "; 110 =event event=stalled" LATER,
     "capture-gap@0:capture"},
    {"a brief stall that changes nothing is not worth a gap",
     MARKED "100 >" GET_POWER "; 110 =event event=stalled; 190 <" POWER_IS_ON "; 190 =event event=running" LATER, "",
     .pairs = "2>1:90"},
    {"one that would have caused a finding is",
     MARKED PD_OPENING "590 =event event=stalled; 700 >" PD_POWER_ON "; 700 <" PD_ACK "; 700 =event event=running; 1100 >"
     PD_POWER_ON "; 1140 <" PD_ACK LATER, "capture-gap@0:capture"},
    {"a stall of a recorder that takes part",
     "0 =event event=start made-by=sicp-relay; 100 >" GET_POWER "; 110 =event event=stalled; 9000 <" POWER_IS_ON "; 9000 =event event=running" LATER,
     "capture-gap@0:capture", "processor time. Timing"},
    {"the next file of a set", UNMARKED "100 >" GET_POWER "; 140 =event event=resume file=2" SETTINGS "; 140 <" POWER_IS_ON LATER,
     "", .pairs = "2>1:40"},
    {"a set whose first files were deleted", "0 =event event=resume file=7" SETTINGS ";" OPENING "100 =event event=stop", ""},
    {"a missing file",
     UNMARKED OPENING "100 >" GET_POWER "; 135 < 21 01 00 00; 900000 =event event=resume file=3" SETTINGS "; 900000 < 02 3E; 900040 <" ACK,
     "capture-gap@0:capture", "a file of the rotated set"},
    {"a missing file with another recording's start in it",
     MARKED OPENING "100 >" GET_POWER "; 140 =event event=rotate; 900000 =event event=resume file=2" SETTINGS, "capture-gap@0:capture"},
    {"a recording's last file missing",
     MARKED OPENING "100 >" GET_POWER "; 140 =event event=rotate; 900000 =event event=start" SETTINGS, "capture-gap@0:capture"},
    {"an unplugged wire keeps no finding waiting",
     UNMARKED OPENING "100 <event event=unplugged; 1000 >" PD_POWER_ON "; 1100 >" PD_POWER_ON "; 1200 <event event=replugged; 2000 <" PILE_OF_REPLIES,
     "capture-gap@0:capture short-interval@4:controller capture-gap@0:capture"},
};
/* clang-format on */

TEST_CASES(nothing_is_held_against_a_device, cases, TEST_SERIAL)

static const struct {
    const char *script;
    const char *findings;
} waits[] = {
    {MARKED OPENING "100 >" GET_POWER "; 5200 =wait", "no-reply@3:display"},
    {MARKED "100 >" GET_POWER "; 4000 >" GET_VOLUME "; 5200 =wait", "no-reply@1:display"},
    {MARKED OPENING "100 >" GET_POWER "; 4000 >" GET_VOLUME "; 5200 =wait", ""},
    {MARKED OPENING "100 >" GET_POWER "; 4000 >" GET_VOLUME "; 5500 <" VOLUME_IS_22 "; 5600 =wait",
     "no-reply@3:display late-reply@5:display"},
};

START_TEST(someone_who_is_watching_is_not_kept_waiting_without_cause)
{
    g_autoptr(test_recorder) recorder = test_play(waits[_i].script, TEST_SERIAL, NULL);

    ck_assert_str_eq(recorder->findings->str, waits[_i].findings);
}
END_TEST

typedef enum {
    ADAPTER_STALLS,
    RECORDER_STALLS,
    FILE_IS_MISSING,
    MISHAP_COUNT
} mishap;

/* Faultless traffic that is recorded a byte at a time, apart from one mishap. */
typedef struct {
    mishap kind;
    bool is_marked;
    sicp_wire wire; /* of the adapter */
    int from;
    int until;
    bool has_begun;
    bool has_ended;
    GString *script;
    GString *piles[2];
} tap;

static void begin_mishap(tap *self)
{
    if (self->is_marked && self->kind != ADAPTER_STALLS)
        g_string_append_printf(self->script, "%d =event event=%s;", self->from,
                               self->kind == FILE_IS_MISSING ? "rotate" : "stalled");
    self->has_begun = true;
}

static void end_mishap(tap *self)
{
    for (unsigned i = 0; i < 2 && self->kind != FILE_IS_MISSING; i++) {
        unsigned wire = i ^ self->wire;

        if (self->piles[wire]->len)
            g_string_append_printf(self->script, "%d %c%s;", self->until, "><"[wire],
                                   self -> piles[wire] -> str);
    }
    if (self->kind == FILE_IS_MISSING)
        g_string_append_printf(self->script, "%d =event event=resume file=3" SETTINGS ";", self->until);
    else if (self->kind == RECORDER_STALLS && self->is_marked)
        g_string_append_printf(self->script, "%d =event event=running;", self->until);
    self->has_ended = true;
}

/* Returns the time of the last byte. */
static int hear(tap *self, int time, sicp_wire wire, const char *frame)
{
    for (; *frame; frame += 3) {
        if (++time > self->from && !self->has_begun)
            begin_mishap(self);
        if (time > self->until && !self->has_ended)
            end_mishap(self);
        if (self->has_begun && !self->has_ended && (self->kind != ADAPTER_STALLS || wire == self->wire))
            g_string_append_len(self->piles[wire], frame, 3);
        else
            g_string_append_printf(self->script, "%d %c%.3s;", time, "><"[wire], frame);
    }
    return time;
}

START_TEST(no_mishap_to_a_faultless_recording_blames_a_device)
{
    static const char *const exchanges[][2] = {
        {" A6 01 00 00 00 03 01 19 BC", " 21 01 00 00 04 01 19 02 3E"},
        {" A6 01 00 00 00 04 01 18 02 B8", " 21 01 00 00 04 01 00 00 25"},
        {" A6 01 00 00 00 04 01 0F 02 AF", " 21 01 00 00 05 01 0F 01 2C 06"},
        {" A8 07 01 00 73 5D 01 0D", " 25 06 01 00 2B 5D 0D"},
        {" A8 06 01 00 67 50 0D", " 25 07 01 00 72 50 32 0D"},
    };
    GRand *random = g_rand_new_with_seed((uint32_t)_i);
    bool is_pd = g_rand_boolean(random);
    tap self = {(mishap)(_i % MISHAP_COUNT), g_rand_boolean(random)};

    self.wire = g_rand_boolean(random);
    self.from = g_rand_int_range(random, 2000, 3000);
    /* An unmarked stall leaves a trace only if enough piles up. */
    self.until =
        self.from +
        g_rand_int_range(
            random,
            self.kind == FILE_IS_MISSING || (self.kind == RECORDER_STALLS && self.is_marked) ? 1 : 8000,
            15000) /
            (_i % 2 && self.kind == FILE_IS_MISSING ? 20 : 1);
    self.script = g_string_new(self.is_marked ? MARKED : UNMARKED);
    self.piles[0] = g_string_new(NULL);
    self.piles[1] = g_string_new(NULL);
    for (int time = 0; time < self.until + 3000;) {
        const char *const *exchange =
            exchanges[is_pd ? g_rand_int_range(random, 3, 5) : g_rand_int_range(random, 0, 3)];
        int asked = hear(&self, time, SICP_WIRE_CONTROLLER, exchange[0]);

        time = hear(&self, asked + g_rand_int_range(random, 5, 450), SICP_WIRE_DISPLAY, exchange[1]);
        time = is_pd ? asked + 510 : time + g_rand_int_range(random, 1, 200);
    }
    g_string_append(self.script, "40000 =wait");

    g_autoptr(test_recorder) recorder = test_play(self.script->str, TEST_SERIAL, NULL);
    test_recorder_finish(recorder);
    ck_assert_msg(
        g_str_equal(recorder->findings->str, "capture-gap@0:capture") ||
            (!recorder->findings->len && self.kind == RECORDER_STALLS && self.until - self.from < 300),
        "mishap %d from %d to %d: %.300s", self.kind, self.from, self.until, recorder->findings->str);
    g_string_free(self.script, TRUE);
    g_string_free(self.piles[0], TRUE);
    g_string_free(self.piles[1], TRUE);
    g_rand_free(random);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("stalls", &tests);

    add_table_test(tests, nothing_is_held_against_a_device, cases);
    add_table_test(tests, someone_who_is_watching_is_not_kept_waiting_without_cause, waits);
    tcase_add_loop_test(tests, no_mishap_to_a_faultless_recording_blames_a_device, 0, 600);
    return suite;
}
