/* The simulated display, held to literal frames as well as to the analyzer. */
#include "active/sim/display.h"
#include "active/sim/receiver.h"
#include "common/decode/decoder.h"
#include "tests/active/support.h"

static sim_display *display_of(const test_speaker *speaker)
{
    return sim_display_new(sicp_catalog_built_in(), speaker->table, speaker->form, 1, 1);
}

static test_frame parse(const test_speaker *speaker, const char *text)
{
    g_auto(GStrv) words = g_strsplit(text, " ", -1);
    test_frame frame = {0};

    if (text[1] == ':')
        return test_request_in_words(speaker, (uint8_t)(text[0] - '0'), text + 2);
    for (char **word = words; *word; word++)
        frame.bytes[frame.length++] = (uint8_t)g_ascii_strtoull(*word, NULL, 16);
    return frame;
}

/* Each request, as hex or as "ID: words", is followed by its answer. */
static const struct {
    const char *speaker;
    const char *steps[12];
} dialogues[] = {
    {"nsd",
     {"1: set backlight 50", "21 01 00 00 04 01 00 00 25", "1: get backlight", "21 01 00 00 04 01 31 32 26"}},
    {"tbx",
     {"1: set backlight 9", "21 01 00 00 04 01 30 00 15", "1: get backlight", "21 01 00 00 04 01 31 09 1D"}},
    {"pd", {"1: set backlight 9", "25 06 01 00 2B 2A 0D", "1: get backlight", "25 07 01 00 72 2A 09 0D"}},
    {"philips", {"1: set power off", "06 01 01 00 06 00", "1: get power", "06 01 01 19 01 1E"}},
    /* A broadcast is obeyed in silence, and another ID is ignored. */
    {"nsd",
     {"0: set backlight 9", "", "2: set backlight 7", "", "1: get backlight", "21 01 00 00 04 01 31 09 1D"}},
    {"pd-b", {"0: set power on", "25 06 01 00 2B 5D 0D", "2: set power on", "25 07 01 00 2D 5D 01 0D"}},
    /* Each page of a schedule is kept. */
    {"nsd",
     {"1: set schedule 3 enabled 8:00 17:30 hdmi 1 every day every week", "21 01 00 00 04 01 00 00 25",
      "1: set schedule 4 disabled 9:00 10:00 vga mon once", "21 01 00 00 04 01 00 00 25", "1: get schedule 3",
      "21 01 00 00 0B 01 5B 01 08 00 11 1E 0D FF 00 85"}},
    {"nsd", {"1: set system down", "21 01 00 00 04 01 00 00 25", "1: get power", ""}},
    {"tbx",
     {"1: set power off", "21 01 00 00 04 01 18 00 3D", "1: get contrast", "", "1: set power on",
      "21 01 00 00 04 01 18 00 3D", "1: get contrast", "21 01 00 00 04 01 C3 32 D4"}},
    /* An unknown code, a bad value, a wrong length and a wrong delimiter. */
    {"pd",
     {"A8 06 01 00 67 EE 0D", "25 07 01 00 2D EE 01 0D", "A8 07 01 00 73 50 65 0D", "25 07 01 00 2D 50 02 0D",
      "A8 08 01 00 73 5D 01 0D", "25 07 01 00 2D 5D 03 0D", "A8 07 01 00 73 5D 01 0A",
      "25 07 01 00 2D 5D 04 0D"}},
    /* Each Philips form ignores the other, and the old one numbers a source differently in its report. */
    {"philips", {"04 01 19 1C", "", "05 01 18 01 1D", "", "05 01 00 19 1D", "06 01 01 19 02 1D"}},
    {"philips/none",
     {"05 01 00 19 1D", "", "1: set source hdmi 2", "05 01 00 06 02", "1: get source",
      "08 01 AD FD 09 00 00 50"}},
    {"philips",
     {"1: set volume 10 20", "06 01 01 00 06 00", "1: set volume no change 30", "06 01 01 00 06 00",
      "1: get volume", "07 01 01 45 0A 1E 56"}},
    {"philips",
     {"1: set monitor id 2", "06 01 01 00 06 00", "1: get power", "", "2: get power", "06 02 01 19 02 1E"}},
    /* Of several forms of a report, it gives the usual one, unless the Get asks for more. */
    {"philips",
     {"1: get horizontal frame compensation", "06 01 01 5E 00 58", "06 01 00 5F 09 51", "06 01 01 00 06 00",
      "1: get horizontal frame compensation left", "07 01 01 5E 01 09 51",
      "1: get ip parameter subnet current", "13 01 01 82 02 01 31 39 32 30 30 30 30 30 32 30 30 32 98"}},
    /* An overall status follows the settings. */
    {"samsung",
     {"1: set volume 33", "AA FF 01 03 41 12 21 77", "1: get status",
      "AA FF 01 09 41 00 01 21 00 21 01 00 00 8E"}},
    {"lg",
     {"1: set volume 30", "66 20 30 31 20 4F 4B 31 65 78", "1: get volume", "66 20 30 31 20 4F 4B 31 65 78"}},
    /* Of the forms that fit a reply, it takes the first. */
    {"nec",
     {"1: get power", "01 30 30 41 42 31 32 02 30 32 30 30 44 36 30 30 30 30 30 34 30 30 30 31 03 74 0D",
      "1: set volume 30",
      "01 30 30 41 46 31 32 02 30 30 30 30 36 32 30 30 30 30 36 34 30 30 31 45 03 77 0D"}},
    {"viewsonic", {"1: set volume 30", "34 30 31 2B 0D", "1: get volume", "38 30 31 72 66 30 33 30 0D"}},
    /* Its own group, and another. */
    {"philips", {"06 00 01 18 01 1E", "", "06 00 02 18 02 1E", "", "05 01 01 19 1C", "06 01 01 19 01 1E"}},
};

START_TEST(it_answers_as_the_command_lists_say)
{
    const test_speaker speaker = test_speaker_named(dialogues[_i].speaker);
    g_autoptr(sim_display) display = display_of(&speaker);

    for (const char *const *step = dialogues[_i].steps; *step; step += 2) {
        const test_frame request = parse(&speaker, step[0]);
        const sim_reply reply = sim_display_answer(display, request.bytes, request.length);
        g_autofree char *hex = test_hex(reply.bytes, reply.length);

        ck_assert_str_eq(hex, step[1]);
    }
}
END_TEST

/* Sends "ID: words", and gives the value of the reply, "ACK", a refusal's name, or nothing for silence. */
static char *say(sim_display *display, const test_speaker *speaker, const char *words)
{
    const test_frame request = parse(speaker, words);
    const sim_reply reply = sim_display_answer(display, request.bytes, request.length);
    char value[SICP_TEXT_SIZE];
    sicp_decoding decoding;

    if (!reply.length)
        return g_strdup("");

    sicp_frame frame = sicp_frame_of(sicp_catalog_built_in(), sicp_layout_opposite(speaker->form),
                                     reply.bytes, reply.length);
    frame.candidates = SICP_DIALECT_BIT(speaker->index);
    sicp_decode(&frame, &decoding);
    sicp_decoding_apply(&decoding, &frame);
    return g_strdup(sicp_frame_value(&frame, value, sizeof value));
}

/* Each request is followed by the value of its answer. They are one second apart. */
static const struct {
    const char *speaker;
    const char *steps[20];
    sim_standby standby;
    unsigned warm_up_s;
} stories[] = {
    /* Steps and keys, which stop at the end of the range. */
    {"planar-ra",
     {"1: set volume step up", "ACK", "1: get volume", "31", "1: set volume 0", "ACK",
      "1: set volume step down", "ACK", "1: get volume", "0"}},
    {"philips",
     {"1: set volume 100 7", "ACK", "1: set volume step up down", "ACK", "1: get volume", "100, audio out 6",
      "1: set volume step down no change", "ACK", "1: get volume", "99, audio out 6"}},
    {"philips", {"1: set channel 255", "ACK", "1: set channel step up", "ACK", "1: get channel", "256"}},
    {"nsd",
     {"1: set ir remote key mute", "ACK", "1: get mute", "On", "1: set ir remote key mute", "ACK",
      "1: get mute", "Off", "1: set ir remote key menu", "ACK", "1: get mute", "Off"}},
    {"hisense",
     {"1: set ir remote key power", "ACK", "1: get power", "Off", "1: set ir remote key power", "ACK",
      "1: get power", "On"}},
    {"philips",
     {"1: set volume 3 3", "ACK", "1: set factory reset", "ACK", "1: get volume", "50, audio out 50",
      "1: get group id", "1"}},
    /* A Set may ask for nothing to change. */
    {"philips", {"1: set input source vga 0x40", "ACK", "1: get input source", "HDMI 2"}},
    /* It reports the group that it answers in. */
    {"philips", {"1: get group id", "1", "1: set anytile ids 2 9", "ACK", "2: get group id", "9"}},
    {"philips/none", {"1: get group id", "Off"}},
    {"philips", {"1: set group id off", "ACK", "1: get power", ""}},
    /* Standby and warming up. */
    {"nsd", {"1: set power sleep", "ACK", "1: get backlight", "50"}},
    {"nsd",
     {"1: set power sleep", "ACK", "1: set backlight 9", "NAV", "1: get power", "Sleep",
      "1: set ir remote key power", "ACK", "1: get backlight", "50"},
     SIM_STANDBY_REFUSES},
    {"pd",
     {"1: set ir remote key power", "ACK", "1: get volume", "", "1: set power on", "ACK", "1: get volume",
      "50"},
     SIM_STANDBY_IGNORES},
    {"philips/none", {"1: set power 0x03", "ACK", "1: get mute", "NAV"}, SIM_STANDBY_REFUSES},
    {"philips",
     {"1: set power on", "ACK", "1: get mute", "Off", "1: set power off", "ACK", "1: set power on", "ACK",
      "1: get mute", "NAV", "1: set power on", "ACK", "1: get mute", "Off"},
     .warm_up_s = 3},
};

START_TEST(what_it_reports_follows_from_what_it_was_told)
{
    const test_speaker speaker = test_speaker_named(stories[_i].speaker);
    g_autoptr(sim_display) display = display_of(&speaker);
    sicp_time now = 0;

    sim_display_set_standby(display, stories[_i].standby, stories[_i].warm_up_s * SICP_SECOND);
    for (const char *const *step = stories[_i].steps; *step; step += 2) {
        sim_display_advance(display, now += SICP_SECOND);

        g_autofree char *value = say(display, &speaker, step[0]);
        ck_assert_msg(strcmp(value, step[1]) == 0, "\"%s\" gave \"%s\", not \"%s\"", step[0], value, step[1]);
    }
}
END_TEST

START_TEST(a_new_display_gives_each_example_report)
{
    const sicp_catalog *catalog = sicp_catalog_built_in();
    const test_speaker speaker = test_speaker_named(catalog->dialects[_i]->name);
    g_autoptr(sim_display) display = display_of(&speaker);

    for (const sicp_command *command = speaker.table->commands; command->name; command++) {
        if (!command->example_report || !command->get)
            continue;

        const test_frame get = test_request(&speaker, 1, &(sicp_request_content){command, SICP_KIND_GET});
        const sim_reply reply = sim_display_answer(display, get.bytes, get.length);
        const sicp_frame report =
            sicp_frame_of(catalog, sicp_layout_opposite(speaker.form), reply.bytes, reply.length);
        sicp_unspelt room;
        const sicp_payload data =
            sicp_frame_payload(&report, command->answer ? command->answer : command->get, NULL, &room);

        ck_assert_uint_eq(data.size, command->example_size);
        ck_assert_mem_eq(data.bytes, command->example_report, command->example_size);
    }
}
END_TEST

typedef struct {
    sim_display *display;
    sicp_stream *stream;
    sicp_time time;
    unsigned pairs;
    unsigned requests;
} bench;

static void fail_on_finding(const sicp_finding *finding, G_GNUC_UNUSED void *user)
{
    char message[SICP_TEXT_SIZE];

    ck_abort_msg("%s", sicp_finding_message(finding, message, sizeof message));
}

static void count_pair(const sicp_frame *frame, void *user)
{
    ((bench *)user)->pairs += frame->request != 0;
}

static void exchange(bench *self, const test_speaker *speaker, const sicp_command *command, sicp_kind kind)
{
    const sicp_request_content content = test_random_content(speaker, command, kind, (uint64_t)self->time);
    const test_frame request = test_request(speaker, 1, &content);
    const sim_reply reply = sim_display_answer(self->display, request.bytes, request.length);

    self->time += SICP_SECOND;
    self->requests++;
    sicp_stream_feed(self->stream, SICP_WIRE_CONTROLLER, &(sicp_stamp){self->time}, request.bytes,
                     request.length);
    sicp_stream_feed(self->stream, SICP_WIRE_DISPLAY, &(sicp_stamp){self->time + SICP_MILLISECOND},
                     reply.bytes, reply.length);
}

START_TEST(every_command_of_every_dialect_is_answered_with_no_finding)
{
    g_autoptr(GArray) speakers = test_speakers();
    const test_speaker *speaker = &g_array_index(speakers, test_speaker, _i);
    g_autoptr(sim_display) display = display_of(speaker);
    g_autoptr(sicp_options) options = sicp_options_new();
    bench self = {display};

    ck_assert(sicp_options_add_dialect(options, speaker->table->name, NULL));

    g_autoptr(sicp_analyzer) analyzer =
        sicp_analyzer_new(options, &(sicp_handlers){count_pair, fail_on_finding}, &self);
    self.stream = sicp_stream_open(analyzer, SICP_MEDIUM_NETWORK, "controller", "display", 5000);
    for (unsigned round = 0; round < 20; round++) {
        for (const sicp_command *command = speaker->table->commands; command->name; command++) {
            if (command->get)
                exchange(&self, speaker, command, SICP_KIND_GET);
            if (command->set && !command->silences && !command->changes_id && !command->group &&
                command->off < 0)
                exchange(&self, speaker, command, SICP_KIND_SET);
        }
    }
    sicp_analyzer_finish(analyzer);
    ck_assert_uint_eq(self.pairs, self.requests);
}
END_TEST

static const struct {
    const char *speaker;
    const char *bytes;
    int ready_after_ms; /* of silence; -1 for never */
    size_t length;
} arrivals[] = {
    {"nsd", "FF 0D A6 01 00 00 00 03 01 19 BC", 0, 9},
    {"nsd", "A6 01 00 00 00 03 01 19 00", 40, 9},
    {"nsd", "A6 01 00 00 00 04 01 19 BB", 300, 9},
    {"nsd", "A6 01 00 00 00 04 01", -1},
    {"nsd", "21 01 00 00 04 01 19 02 3E", -1},
    {"philips", "05 01 00 19 1D", 0, 5},
    {"philips", "05 01 00 19 00", 40, 5},
};

START_TEST(a_request_is_taken_as_soon_as_it_can_be_told)
{
    const test_speaker speaker = test_speaker_named(arrivals[_i].speaker);
    const test_frame sent = parse(&speaker, arrivals[_i].bytes);
    sim_receiver receiver;
    sicp_frame request = {0};
    int quiet = 0;

    sim_receiver_init(&receiver, sicp_catalog_built_in(), sicp_framing_bit(speaker.form->framing));
    for (size_t i = 0; i < sent.length; i++) {
        ck_assert(!sim_receiver_next(&receiver, 0, &request));
        sim_receiver_add(&receiver, sent.bytes + i, 1);
    }
    while (quiet <= 500 && !sim_receiver_next(&receiver, quiet * SICP_MILLISECOND, &request))
        quiet += 10;
    ck_assert_int_eq(quiet > 500 ? -1 : quiet, arrivals[_i].ready_after_ms);
    ck_assert_uint_eq(request.length, arrivals[_i].length);
    ck_assert(!sim_receiver_is_waiting(&receiver));
    sim_receiver_clear(&receiver);
}
END_TEST

Suite *test_suite(void)
{
    g_autoptr(GArray) speakers = test_speakers();
    TCase *tests;
    Suite *suite = test_suite_new("display", &tests);

    add_table_test(tests, it_answers_as_the_command_lists_say, dialogues);
    add_table_test(tests, what_it_reports_follows_from_what_it_was_told, stories);
    tcase_add_loop_test(tests, a_new_display_gives_each_example_report, 0,
                        (int)sicp_catalog_built_in()->count);
    tcase_add_loop_test(tests, every_command_of_every_dialect_is_answered_with_no_finding, 0,
                        (int)speakers->len);
    add_table_test(tests, a_request_is_taken_as_soon_as_it_can_be_told, arrivals);
    return suite;
}
