/* The files of Philips and of the related families, against their sources. All the frames are synthetic. */
#include "tests/common/dialect/trial.h"
#include "tests/support/suite.h"

#define N(size) (UINT64_C(1) << (size))
#define SPAN(least, most) (N((most) + 1) - N(least))

/* clang-format off */
static const struct {
    const char *name;
    uint8_t set;
    uint8_t get;
    uint64_t sizes;        /* of the data */
    uint64_t report_sizes; /* where they differ */
} philips[] = {
    {"Platform and version", 0, 0xA2, SPAN(1, 36)},
    {"Model and firmware", 0, 0xA1, SPAN(1, 36)},
    {"Operating hours", 0, 0x0F, N(2)},
    {"Temperature", 0, 0x2F, SPAN(1, 2)},
    {"Serial code", 0, 0x15, N(14)},
    {"Video signal", 0, 0x59, N(1)},
    {"Power state", 0x18, 0x19, N(1)},
    {"Cold start power", 0xA3, 0xA4, N(1)},
    {"Power save mode", 0xD2, 0xD3, N(1)},
    {"Smart power", 0xDD, 0xDE, SPAN(1, 2)},
    {"APM", 0xD0, 0xD1, N(1)},
    {"Eco mode", 0x64, 0x63, N(1)},
    {"Restart", 0x57, 0, N(1)},
    {"Backlight", 0x72, 0x71, N(1)},
    {"OPS power", 0x6F, 0x6E, N(1)},
    {"Input source", 0xAC, 0xAD, N(4), SPAN(1, 4)},
    {"Boot source", 0xBB, 0xBA, N(2)},
    {"Source list", 0, 0xAB, SPAN(1, 36)},
    {"Auto signal detection", 0xAE, 0xAF, N(1)},
    {"Failover", 0xA5, 0xA6, SPAN(1, 17)},
    {"PIP", 0x3C, 0x3D, N(4)},
    {"PIP source", 0x84, 0x85, SPAN(2, 4)},
    {"Multi-window mode", 0xFB, 0, N(2)},
    {"Multi-window", 0xFC, 0xFD, N(11)},
    {"Channel", 0xC2, 0xC1, N(2)},
    {"Channel step", 0xC3, 0, N(1)},
    {"Volume", 0x44, 0x45, SPAN(1, 2)},
    {"Volume step", 0x41, 0, SPAN(1, 2)},
    {"Mute", 0x47, 0x46, N(1)},
    {"Speaker limits", 0xB8, 0xB6, N(3)},
    {"Audio out limits", 0xB9, 0xB7, N(3)},
    {"Speakers", 0x8E, 0x8F, N(1)},
    {"Audio sync", 0x8C, 0x8D, N(1)},
    {"Audio parameters", 0x42, 0x43, N(2)},
    {"IR remote lock", 0x1C, 0x1D, N(1)},
    {"Keypad lock", 0x1A, 0x1B, SPAN(1, 2)},
    {"Remote key", 0xFE, 0, N(2)},
    {"RS232 routing", 0x9B, 0x9A, N(1)},
    {"Serial forwarding", 0xBF, 0xBE, N(1)},
    {"HDMI one wire", 0xBD, 0xBC, N(1)},
    {"Touch lock", 0x1E, 0x1F, N(1)},
    {"Navigation bar", 0x75, 0x74, N(1)},
    {"Admin menu", 0x73, 0, N(0) | N(6)},
    {"TeamViewer", 0x94, 0x93, N(1)},
    {"Light sensor", 0x24, 0x25, N(1)},
    {"Human sensor", 0xB4, 0xB3, N(1)},
    {"Off timer", 0x92, 0x91, N(1)},
    {"IP parameter", 0x81, 0x82, N(15), SPAN(14, 15)},
    {"Wake on LAN", 0x9D, 0x9C, N(1)},
    {"Monitor ID", 0x69, 0, N(1)},
    {"Group ID", 0x5C, 0x5D, N(1)},
    {"Freeze", 0x77, 0x76, N(1)},
    {"AV mute", 0x7B, 0x7A, N(1)},
    {"OSD rotation", 0x26, 0x27, N(1)},
    {"Orientation", 0x17, 0x16, N(7)},
    {"Tiling", 0x22, 0x23, N(4)},
    {"Switch-on delay", 0x54, 0x55, N(1)},
    {"Horizontal frame compensation", 0x5F, 0x5E, SPAN(1, 2)},
    {"Vertical frame compensation", 0x68, 0x67, SPAN(1, 2)},
    {"AnyTile IDs", 0xC0, 0, N(2)},
    {"Show monitor ID", 0x4C, 0, N(1)},
    {"AnyTile", 0x4B, 0x4A, N(11)},
    {"AnyTile resolution", 0x4F, 0x4E, N(1)},
    {"Picture style", 0x66, 0x65, N(1)},
    {"Video parameters", 0x32, 0x33, SPAN(5, 7)},
    {"Color temperature", 0x34, 0x35, N(1)},
    {"Fine color temperature", 0x11, 0x12, N(1)},
    {"Color parameters", 0x36, 0x37, N(6)},
    {"Picture format", 0x3A, 0x3B, N(1)},
    {"HDMI range", 0x6B, 0x6A, N(1)},
    {"Scan mode", 0x50, 0x51, N(1)},
    {"Scan conversion", 0x52, 0x53, N(1)},
    {"MEMC", 0x28, 0x29, N(1)},
    {"Noise reduction", 0x2A, 0x2B, N(1)},
    {"Stretch", 0x40, 0x4D, SPAN(1, 2)},
    {"Pixel shift", 0xB2, 0xB1, N(1)},
    {"Test pattern", 0x6D, 0x6C, N(1)},
    {"VGA parameters", 0x38, 0x39, N(4)},
    {"Auto adjust", 0x70, 0, N(2)},
    {"Date", 0x96, 0x95, N(4)},
    {"Clock", 0x86, 0x87, N(2)},
    {"Auto time sync", 0x88, 0x89, N(1)},
    {"Time zone", 0x8A, 0x8B, N(1)},
    {"Schedule", 0x5A, 0x5B, SPAN(7, 8)},
    {"Schedule brightness", 0x7D, 0x7C, N(2), N(1)},
    {"Reset schedule", 0x60, 0, N(1)},
    {"Power-on logo", 0x3E, 0x3F, N(1)},
    {"Storage lock", 0xF1, 0xF2, N(1)},
    {"Information OSD", 0x2C, 0x2D, N(1)},
    {"Language", 0xA8, 0xA7, N(1)},
    {"Power LED", 0x49, 0x48, N(1)},
    {"Auto restart", 0x9F, 0x9E, N(3)},
    {"Restart custom app", 0x79, 0x78, N(1)},
    {"LED strip", 0xF3, 0xF4, N(4)},
    {"Screenshot", 0x58, 0, N(0)},
    {"Fan speed", 0x61, 0x62, N(1)},
    {"Color calibration", 0x30, 0x31, N(1)},
    {"Firmware upgrade", 0x20, 0, N(1)},
    {"Clear storage", 0x2E, 0, N(1)},
    {"Factory reset", 0x56, 0, SPAN(0, 1)},
    {"OTA update", 0xE1, 0, SPAN(0, 36)},
    {"OTA status", 0, 0xE2, SPAN(0, 36)},
    {"OTA firmware", 0, 0xE3, SPAN(0, 36)},
    {"Android 4K", 0xC7, 0xC6, N(1)},
};

static const struct {
    const char *dialect; /* "old" is philips without the group byte */
    const char *script;
    const char *summary; /* of the last frame */
    const char *findings;
} wordings[] = {
    {"philips", "get A1 03; report A1 'FB03.01'", "Android firmware: FB03.01"},
    {"philips", "get 0F 02; report 0F 01 2C", "Operating hours: 300"},
    {"philips", "get 2F; report 2F 1C FF", "Temperature: 28 C, second sensor absent"},
    {"philips", "set 72 00", "Set backlight: On"},
    {"philips", "set 18 03", NULL, "bad-value "},
    {"old", "set 18 03", "Set power state: Off"},
    {"philips", "set AC 0D 09 01 00", "Set input source: HDMI 1, OSD style label shown"},
    {"philips", "set AC 16 02 00 00", "Set input source: Media player, playlist 2, OSD style no label"},
    {"old", "set AC 09 01 01 00", "Set input source: DVI-D, OSD style label shown"},
    {"old", "set AC 0D 00 01 00", "Set input source: HDMI 1, OSD style label shown"},
    {"philips", "get AD; report AD FD 0A", "Input source: HDMI 1"},
    {"philips", "get AD; report AD 0A 00 01 00", "Input source: DisplayPort 1"},
    {"philips", "get AB; report AB 02 0D 06", "Source list: count 2, HDMI 1, HDMI 2"},
    {"philips", "set A5 00 0C 03", "Set failover: HDMI 1, HDMI 2, DisplayPort"},
    {"philips", "set 84 FD 1E", "Set PIP source: window 2 USB-C"},
    {"philips", "set 44 FF 0A", "Set volume: No change, audio out 10"},
    {"philips", "set 42 F8 64", "Set audio parameters: treble -8, bass 100"},
    {"philips", "set B8 0A 50 5A", NULL, "bad-value "},
    {"philips", "set 1C 02", "Set IR remote lock: Lock all"},
    {"old", "set 1C 02", "Set IR remote lock: Remote locked, keypad unlocked"},
    {"philips", "set 1A 01 02", "Set keypad lock: remote control Lock all, keypad Lock all but volume"},
    {"philips", "set 73 '123456'", "Set admin menu"},
    {"philips", "set 73 '1234567'", "Set admin menu", "bad-payload-size "},
    {"philips", "set 81 01 01 01 '192000002007'", "Set IP parameter: Static, Apply, Address, 192.0.2.7"},
    {"philips", "get 82 06; report 82 06 01 '0200AB00CD01'", "IP parameter: Ethernet MAC, Current, 0200AB00CD01"},
    {"philips", "set 22 01 00 02 08", "Set tiling: On, frame compensation Off, position 2, wall size 8 (8 wide, 1 high; or 3 wide, 2 high)"},
    {"philips", "set 4B 01 0E 10 00 00 00 00 80 07 38 04", "Set AnyTile: On, rotation 270, x 0, y 0, width 1920, height 1080"},
    {"philips", "get 33; report 33 01 02 03 04 FF", "Video parameters: brightness 1, color 2, contrast 3, sharpness 4, tint -1"},
    {"philips", "get 33 01 02 03 04 05 06 07", "Get video parameters: ignored 01 02 03 04 05 06 07"},
    {"philips", "set 11 41", "Set fine color temperature: 6500 K"},
    {"philips", "set 50 1C", "Set scan mode: level 25"},
    {"philips", "set 40 01 36", "Set stretch: On, amount 540"},
    {"philips", "set 96 0A 04 15 14", "Set date: 2021-04-10"},
    {"philips", "set 86 08 06", "Set clock: 08:06"},
    {"philips", "set 8A 55", "Set time zone: Tongatapu"},
    {"philips", "get 7C 03; report 7C FF", "Schedule brightness: page 3, brightness Off"},
    {"philips", "set 9F 01 03 1E", "Set auto restart: On, at 03:30"},
    {"philips", "set 70 40 00", "Set auto adjust: Auto adjust"},
    {"philips", "set 20 00; report 20 06", "ACK for Set firmware upgrade"},
    {"iiyama", "set 3A 06", "Set picture format: 16:9"},
    {"iiyama", "set AC 0D 09 01 00", "Set input source: HDMI"},
    {"qx", "set AC 22 00 00 00; report AC 00", "ACK for Set input source"},
    {"qx", "get AD; report AD FF", "Input source: No signal"},
    {"planar-vm", "set 24 01 09", "Set tiling preset: Recall, preset 10"},
    {"planar-vm", "set 22 01 02 00 E1", "Set tiling: yes, frame compensation unchanged, position unchanged, wall size 225 (15 wide, 15 high)"},
    {"planar-vm", "get 23; report 23 01 02 01 01", NULL, "undocumented-report "},
    {"planar-vm", "get 45; report 45 0A", "Volume: 10"},
    {"planar-ra", "set A3 02; report A3 00", "ACK for Set power state"},
    {"planar-ra", "set AC 3D", "Set volume: 61", "bad-value "},
    {"planar-ra", "set AE 00 10", "Set audio parameters: treble -8, bass 8"},
    {"planar-ra", "set 18 02", NULL, "bad-payload-size "},
    {"planar-ra", "get C8; report C8 'RA5580'", "Model name: RA5580"},
    {"planar-ra", "set 6E 1A 0C 16", "Set date: year 2026, month 12, day 22"},
    {"hisense", "set B0 00 FA", "Set IR remote key: Source"},
    {"hisense", "set AC 14", NULL, "bad-value "},
    {"hisense", "get AD; report AD 14", "Input source: Home screen"},
    {"hisense", "set 42 02 00", "Set sound: mode Music, balance -50"},
    {"hisense", "set 5A 11 08 00 12 00 12 C1 01 14", "Set schedule: page 1, enabled, start 08:00, end 18:00, source CMS, Saturday Sunday, every week, tag 1, volume 20"},
    {"bdm", "set AC 09 04 01 00", "Set input source: DisplayPort"},
    {"bdm", "get AD; report AD FD 02", "Input source: HDMI"},
    {"bdm", "get 33; report 33 64 00 32 32 00", "Video parameters: brightness 100, contrast 50, sharpness 50"},
    {"bdm", "set DD 00 02; set DD 02", "Set smart power: Medium"},
    {"bdm", "set 1C 02", "Set user input lock: keypad unlocked, remote control locked"},
};
/* clang-format on */

static size_t least_size(const sicp_param *params)
{
    const sicp_byte_set sizes = sicp_params_sizes(params);

    return (size_t)sicp_byte_set_next(&sizes, -1);
}

/* Sends a Set, or a Get and its report, with data of this size. The data is the best
 * that the command's parameters allow. */
static test_trial *try_size(const char *dialect, const sicp_command *command, sicp_kind kind, size_t size)
{
    test_trial *trial = test_trial_new(sicp_catalog_built_in(), dialect);
    uint8_t data[SICP_MAX_DATA];

    if (kind == SICP_KIND_SET) {
        test_trial_find_data(command->params, command->rules, SICP_IN_REQUESTS, data, size);
        test_trial_send(trial, kind, (uint8_t)sicp_key_byte(command->set, 0), data, size);
        return trial;
    }

    size_t query_size = least_size(command->query);
    test_trial_find_data(command->query, NULL, SICP_IN_REQUESTS, data, query_size);
    test_trial_send(trial, SICP_KIND_GET, (uint8_t)sicp_key_byte(command->get, 0), data, query_size);
    test_trial_find_data(sicp_command_report(command), command->report ? NULL : command->rules,
                         SICP_IN_REPLIES, data, size);
    test_trial_send(trial, kind, (uint8_t)sicp_key_byte(command->get, 0), data, size);
    return trial;
}

static const sicp_dialect_table *built_in(const char *name)
{
    return sicp_catalog_built_in()->dialects[sicp_catalog_find(sicp_catalog_built_in(), name)];
}

static void check_sizes(const sicp_command *command, const char *name, sicp_kind kind, uint64_t sizes)
{
    ck_assert_ptr_nonnull(command);
    ck_assert_str_eq(command->name, name);
    for (size_t size = 0; size <= built_in("philips")->framing->max_data; size++) {
        g_autoptr(test_trial) trial = try_size("philips", command, kind, size);
        bool is_right = sizes & N(size)
                            ? !trial->findings->len && *trial->summary && !strstr(trial->fields->str, "data=")
                            : trial->findings->len;

        if (!is_right)
            ck_abort_msg("%s with %zu bytes gives \"%s\": %s", name, size, trial->summary,
                         trial->findings->str);
    }
}

START_TEST(each_philips_command_takes_its_sizes_and_no_others_and_leaves_no_raw_bytes)
{
    const sicp_dialect_table *table = built_in("philips");

    if (philips[_i].set)
        check_sizes(sicp_dialect_uses(table, sicp_key_of_code(philips[_i].set), SICP_DIRECTION_REQUEST)->set,
                    philips[_i].name, SICP_KIND_SET, philips[_i].sizes);
    if (philips[_i].get)
        check_sizes(sicp_dialect_uses(table, sicp_key_of_code(philips[_i].get), SICP_DIRECTION_REQUEST)->get,
                    philips[_i].name, SICP_KIND_REPORT,
                    philips[_i].report_sizes ? philips[_i].report_sizes : philips[_i].sizes);
}
END_TEST

static int count_codes(const char *dialect)
{
    int count = 0;

    for (const sicp_command *command = built_in(dialect)->commands; command->name; command++)
        count += (command->set != 0) + (command->get != 0);
    return count;
}

START_TEST(there_are_no_codes_beyond_the_sources)
{
    int listed = 0;

    for (size_t i = 0; i < G_N_ELEMENTS(philips); i++)
        listed += (philips[i].set != 0) + (philips[i].get != 0);
    ck_assert_int_eq(count_codes("philips"), listed);
    ck_assert_int_eq(count_codes("planar-ra"), 127);
}
END_TEST

static const char *const relatives[] = {"iiyama", "qx", "planar-vm", "planar-ra", "hisense", "bdm"};

/* Bytes stay raw only where the file says that no source describes them. */
static void check_command(const char *dialect, const sicp_command *command, sicp_kind kind)
{
    const sicp_param *params = kind == SICP_KIND_SET ? command->params : sicp_command_report(command);
    const sicp_param *last = params;

    while (last && last[1].type)
        last++;

    bool may_be_raw = last && last->type == SICP_PARAM_UNCHECKED && last->field == SICP_FIELD_DATA;
    g_autoptr(test_trial) trial = try_size(dialect, command, kind, least_size(params));
    ck_assert_msg(may_be_raw || (!trial->findings->len && !strstr(trial->fields->str, "data=")),
                  "%s of %s gives \"%s\": %s", command->name, dialect, trial->summary, trial->findings->str);
}

START_TEST(each_command_of_a_relative_can_be_sent_and_leaves_no_raw_bytes)
{
    for (const sicp_command *command = built_in(relatives[_i])->commands; command->name; command++) {
        if (command->set)
            check_command(relatives[_i], command, SICP_KIND_SET);
        if (command->get)
            check_command(relatives[_i], command, SICP_KIND_REPORT);
    }
}
END_TEST

START_TEST(values_are_worded_and_judged_as_the_sources_say)
{
    bool is_old = strcmp(wordings[_i].dialect, "old") == 0;
    g_autoptr(test_trial) trial =
        test_trial_new(sicp_catalog_built_in(), is_old ? "philips" : wordings[_i].dialect);

    trial->is_groupless = is_old;
    test_trial_play(trial, wordings[_i].script);
    if (wordings[_i].summary)
        ck_assert_str_eq(trial->summary, wordings[_i].summary);
    ck_assert_str_eq(trial->findings->str, wordings[_i].findings ? wordings[_i].findings : "");
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("families", &tests);

    add_table_test(tests, each_philips_command_takes_its_sizes_and_no_others_and_leaves_no_raw_bytes,
                   philips);
    tcase_add_test(tests, there_are_no_codes_beyond_the_sources);
    add_table_test(tests, each_command_of_a_relative_can_be_sent_and_leaves_no_raw_bytes, relatives);
    add_table_test(tests, values_are_worded_and_judged_as_the_sources_say, wordings);
    return suite;
}
