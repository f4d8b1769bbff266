/* Requests from words. */
#include "common/decode/decoder.h"
#include "tests/active/support.h"

/* The code and data, counted by hand from the command lists. */
static const struct {
    const char *speaker;
    const char *words;
    const char *bytes;
} phrases[] = {
    {"nsd", "set power state on", "18 02"},
    {"nsd", "SET Power: ON", "18 02"},
    {"nsd", "set input source hdmi 2", "AC 06 00 00 00"},
    {"nsd", "set input HDMI-2", "AC 06 00 00 00"},
    {"nsd", "set source=hdmi2", "AC 06 00 00 00"},
    {"nsd", "set source HDMI\302\2402", "AC 06 00 00 00"},
    {"nsd", "set source 0x19", "AC 19 00 00 00"},
    {"nsd", "set source pdf", "AC 17 00 00 00"},
    {"nsd", "set colour temp warm", "34 03"},
    {"nsd", "set picture format 16:9", "3A 05"},
    {"nsd", "set volume 30%, audio out 40", "44 1E 28"},
    {"nsd", "set anti-burn-in 30 s", "B2 03"},
    {"nsd", "set system down", "AA 01"},
    {"nsd", "get model", "A1 00"},
    {"nsd", "get product label firmware", "A1 01"},
    {"nsd", "get operating hours", "0F 02"},
    {"nsd", "set schedule 3 enabled 08:00 17:30 hdmi 1 mon tue every week", "5A 31 08 00 11 1E 0D 07 00"},
    {"tbx", "set power on", "18 02"},
    {"tbx", "set gamma 2.0", "DC 04"},
    {"tbx", "set network name 'Lobby 1'", "09 4C 4F 42 42 59 20 31"},
    {"tbx", "set network configuration dhcp", "05 01 00 00"},
    {"tbx", "set network config static netmask 255.255.255.0", "05 02 02 FF FF FF 00"},
    {"pd", "set input source hdmi 2", "5F 09"},
    {"pd", "get model", "A1"},
    {"pd", "get power led", "67"},
    {"signage", "set input hdmi 1", "AC 0D 00 00 00"},
    {"signage", "set input HDMI-1", "AC 0D 00 00 00"},
    {"signage", "set input hdmi", "AC 0D 00 00 00"},
    {"signage", "get contrast", "33"},
    {"philips", "set contrast 60", "32 FF FF 3C FF FF"},
    {"planar-ra", "set hue -50", "21 00"},
    {"planar-vm", "set tiling yes no 4, 3 wide 2 high", "22 01 00 04 12"},
    {"philips", "set input source hdmi 2", "AC 06 00 00 00"},
    {"philips/none", "set input source hdmi 2", "AC 05 01 00 00"},
    {"philips", "set volume 25", "44 19"},
    {"philips", "set video parameters contrast 60", "32 FF FF 3C FF FF"},
    {"philips", "set date 2026-12-31", "96 1F 0C 1A 14"},
    {"philips", "set failover hdmi 2, vga", "A5 0C 05"},
};

START_TEST(words_give_the_bytes_of_the_command_list)
{
    const test_speaker speaker = test_speaker_named(phrases[_i].speaker);
    const test_frame frame = test_request_in_words(&speaker, 1, phrases[_i].words);
    g_autofree char *hex =
        test_hex(frame.bytes + speaker.form->code.at, frame.length - speaker.form->code.at - 1);

    ck_assert_str_eq(hex, phrases[_i].bytes);
}
END_TEST

static const struct {
    const char *speaker;
    const char *words;
    const char *message;
} misses[] = {
    {"nsd", "", "get or set"},
    {"nsd", "power on", "get or set"},
    {"nsd", "set", "Power state, IR remote lock"},
    {"nsd", "set flux 3", "no Set like \"flux 3\"; it has Power state"},
    {"nsd", "get system down", "Model name, Firmware version"},
    {"nsd", "set power", "Sleep, On"},
    {"nsd", "set power off", "Sleep, On"},
    {"nsd", "set source hdmi", "VGA, HDMI 2, HDMI 1"},
    {"nsd", "set source hdmi 12", "VGA, HDMI 2, HDMI 1"},
    {"nsd", "set source 0x07", "VGA, HDMI 2, HDMI 1"},
    {"pd", "get power", "pd can set Power state, but has no command to get it"},
    {"signage", "set contrast 60", "Video parameters: "},
    {"bdm", "set input source hdmi 2", "MHL-HDMI 2"},
    {"tbx", "set input source hdmi 2", "the closest command in tbx is User input lock"},
    {"nsd", "set input hdmi", "the closest command in nsd is Input source: \"hdmi\" is not valid"},
    {"nsd", "set backlight 101", "0 to 100"},
    {"nsd", "set backlight -5", "0 to 100"},
    {"nsd", "set backlight 5.5", "0 to 100"},
    {"nsd", "set backlight 5 5", "\"5\" is more than"},
    {"nsd", "set volume 30", "give a value for Audio out volume"},
    {"nsd", "set anti-burn-in 35", "10 to 900 s in steps of 10, Off, Auto"},
    {"nsd", "set lock unlock all", "any of IR remote lock, Keypad lock"},
    {"nsd", "get power on", "\"on\" is more than"},
    {"signage", "set volume limits 50 40 45", "between"},
    {"tbx", "set network name lobby!", "characters from"},
    {"philips", "set volume", "give a value for Volume"},
    {"philips", "set video parameters -20", "0 to 100"},
    {"philips", "set date 2026-02-30", "a date such as"},
};

START_TEST(a_miss_says_what_would_be_valid)
{
    const test_speaker speaker = test_speaker_named(misses[_i].speaker);
    g_autoptr(GError) error = NULL;
    sicp_request_content content;

    ck_assert_msg(
        !sicp_compose(sicp_catalog_built_in(), speaker.table, false, misses[_i].words, &content, &error),
        "%s", misses[_i].words);
    assert_contains(error->message, misses[_i].message);
}
END_TEST

/* The code and data of the Get that reads the other values, of its report, and of the Set that follows. */
static const struct {
    const char *speaker;
    const char *words;
    const char *get;
    const char *report;
    const char *set;
} changes[] = {
    {"nsd", "set volume 30", "45", "21 01 00 00 05 01 45 0A 28 43", "44 1E 28"},
    {"nsd", "set audio out volume 7", "45", "21 01 00 00 05 01 45 0A 28 43", "44 0A 07"},
    {"signage", "set contrast 60", "33", "21 01 00 00 0A 01 33 01 02 03 04 05 06 03 1C",
     "32 01 02 3C 04 05 06 03"},
    {"tbx", "set keypad lock locked", "1D", "21 01 00 00 04 01 1D 07 3F", "1C 05"},
    {"nsd", "set schedule 3 disabled", "5B 03", "21 01 00 00 0B 01 5B 01 08 00 11 1E 0D 07 02 7F",
     "5A 30 08 00 11 1E 0D 07 02"},
};

static void assert_content(const test_speaker *speaker, const sicp_request_content *content,
                           const char *bytes)
{
    const test_frame frame = test_request(speaker, 1, content);
    g_autofree char *hex =
        test_hex(frame.bytes + speaker->form->code.at, frame.length - speaker->form->code.at - 1);

    ck_assert_str_eq(hex, bytes);
}

START_TEST(values_that_are_left_out_come_from_the_displays_report)
{
    const sicp_catalog *catalog = sicp_catalog_built_in();
    const test_speaker speaker = test_speaker_named(changes[_i].speaker);
    g_auto(GStrv) digits = g_strsplit(changes[_i].report, " ", -1);
    test_frame bytes = {0};
    sicp_request_content set;
    sicp_request_content get;

    for (char **each = digits; *each; each++)
        bytes.bytes[bytes.length++] = (uint8_t)g_ascii_strtoull(*each, NULL, 16);

    const sicp_frame report =
        sicp_frame_of(catalog, sicp_layout_opposite(speaker.form), bytes.bytes, bytes.length);
    ck_assert(!sicp_compose(catalog, speaker.table, false, changes[_i].words, &set, NULL));
    ck_assert(sicp_compose_change(catalog, speaker.table, false, changes[_i].words, NULL, &set, NULL));
    ck_assert(sicp_compose_matching_get(&set, false, &get));
    assert_content(&speaker, &get, changes[_i].get);
    ck_assert(sicp_compose_change(catalog, speaker.table, false, changes[_i].words, &report, &set, NULL));
    assert_content(&speaker, &set, changes[_i].set);
}
END_TEST

static void add_value(const sicp_field *field, void *words)
{
    if (!field->info->is_framing && field->length)
        g_string_append_printf(words, field->info->type == SICP_TYPE_TEXT ? " \"%s\"" : " %s", field->text);
}

/* The request as the analyzer's own words for its values give it. Free it. */
static char *read_back(const test_speaker *speaker, const test_frame *bytes, const sicp_command *command,
                       sicp_kind kind)
{
    sicp_frame frame = sicp_frame_of(sicp_catalog_built_in(), speaker->form, bytes->bytes, bytes->length);
    GString *words = g_string_new(NULL);
    sicp_decoding decoding;

    frame.candidates = SICP_DIALECT_BIT(speaker->index);
    sicp_decode(&frame, &decoding);
    sicp_decoding_apply(&decoding, &frame);
    ck_assert_msg(decoding.is_clean && decoding.kind == kind, "%s %s", sicp_kind_name(kind), command->name);
    g_string_printf(words, "%s %s", sicp_kind_name(kind), decoding.command->name);
    ck_assert_str_eq(decoding.command->name, command->name);
    sicp_frame_foreach_field(&frame, add_value, words);
    return g_string_free(words, FALSE);
}

static unsigned check_command(const test_speaker *speaker, const sicp_command *command, sicp_kind kind)
{
    enum {
        TRIES = 8
    };

    for (unsigned seed = 0; seed < TRIES; seed++) {
        const sicp_request_content content = test_random_content(speaker, command, kind, seed);
        const test_frame original = test_request(speaker, 1, &content);
        g_autofree char *words = read_back(speaker, &original, command, kind);
        const test_frame composed = test_request_in_words(speaker, 1, words);
        g_autofree char *again = read_back(speaker, &composed, command, kind);

        ck_assert_str_eq(again, words);
    }
    return 1;
}

START_TEST(every_command_of_every_dialect_is_composed_and_read_back)
{
    g_autoptr(GArray) speakers = test_speakers();
    const test_speaker *speaker = &g_array_index(speakers, test_speaker, _i);
    unsigned checked = 0;

    for (const sicp_command *command = speaker->table->commands; command->name; command++) {
        if (command->set)
            checked += check_command(speaker, command, SICP_KIND_SET);
        if (command->get)
            checked += check_command(speaker, command, SICP_KIND_GET);
    }
    ck_assert_uint_gt(checked, 10);
}
END_TEST

Suite *test_suite(void)
{
    g_autoptr(GArray) speakers = test_speakers();
    TCase *tests;
    Suite *suite = test_suite_new("compose", &tests);

    add_table_test(tests, words_give_the_bytes_of_the_command_list, phrases);
    add_table_test(tests, a_miss_says_what_would_be_valid, misses);
    add_table_test(tests, values_that_are_left_out_come_from_the_displays_report, changes);
    tcase_add_loop_test(tests, every_command_of_every_dialect_is_composed_and_read_back, 0,
                        (int)speakers->len);
    return suite;
}
