/* Reading a dialect's text: each part of the notation, each fault, the encodings and the limits. */
#include "tests/common/dialect/trial.h"
#include "tests/support/suite.h"

#define HEAD "[dialect]\nname = lobby\nextends = signage\n"
/* What follows is on line 7. */
#define FAN HEAD "[Fan]\nset = E6\nget = E7\n"

/* The files are called a.ini, b.ini and so on. Sets `faults` to their errors, a line for each. */
static sicp_catalog *load_files(sicp_dialect_file *files, size_t count, char **faults)
{
    g_autoptr(GPtrArray) errors = g_ptr_array_new_with_free_func((GDestroyNotify)g_error_free);
    g_autoptr(GStringChunk) names = g_string_chunk_new(64);
    GString *lines = g_string_new(NULL);

    for (size_t i = 0; i < count; i++)
        files[i].name = g_string_chunk_insert(names, (char[]){(char)('a' + i % 26), '.', 'i', 'n', 'i', 0});

    sicp_catalog *catalog = sicp_catalog_new(files, count, errors);
    for (unsigned i = 0; i < errors->len; i++) {
        ck_assert(g_error_matches(errors->pdata[i], SICP_ERROR, SICP_ERROR_BAD_DIALECT_FILE));
        g_string_append_printf(lines, "%s\n", ((GError *)errors->pdata[i])->message);
    }
    *faults = g_string_free(lines, FALSE);
    return catalog;
}

/* A form feed starts the next file. */
static sicp_catalog *load(const char *texts, char **faults)
{
    g_auto(GStrv) each = g_strsplit(texts, "\f", -1);
    size_t count = g_strv_length(each);
    g_autofree sicp_dialect_file *files = g_new(sicp_dialect_file, count + 1);

    for (size_t i = 0; i < count; i++)
        files[i] = (sicp_dialect_file){NULL, each[i], strlen(each[i])};
    return load_files(files, count, faults);
}

static void assert_refused(const char *text, const char *cause)
{
    g_autofree char *faults = NULL;
    g_autoptr(sicp_catalog) catalog = load(text, &faults);

    assert_contains(faults, cause);
    ck_assert_int_eq(sicp_catalog_find(catalog, "lobby"), -1);
    ck_assert_uint_eq(catalog->fields->len, sicp_catalog_built_in()->fields->len);
}

/* clang-format off */
static const struct {
    const char *text;
    const char *script;
    const char *summary; /* of the last frame */
    const char *findings;
} notations[] = {
    {FAN "data.fan_mode = 00 Off; 01 Auto\ndata.fan_level = 0..100 %", "set E6 01 32", "Set fan: mode Auto, level 50 %"},
    {FAN "data.fan_level = 0..100 %", "get E7; report E7 65", "Fan: 101 %", "undocumented-report "},
    {FAN "DATA.Fan_Mode=0x00 = Off ;0X0a=Top;", "set E6 0A", "Set fan: Top"},
    {HEAD "[Fan]\nset = \"E6\"\ndata.x = \"00 Off; 01 On\"", "set E6 01", "Set fan: On"},
    {FAN "data.x = 0..100 as -50..50", "set E6 00", "Set fan: -50"},
    {FAN "data.x = 1..90 as 10..900 s; 00 Off", "set E6 03", "Set fan: 30 s"},
    {FAN "data.x = 3..28 as level 0..25", "set E6 04", "Set fan: level 1"},
    {FAN "data.x = 03 Full [USB only]", "set E6 03", "Set fan: Full (USB only)"},
    {FAN "data.x = 0..9; set FF No change", "set E6 FF; get E7; report E7 FF", "Fan: 255", "undocumented-report "},
    {FAN "data.x = 0..9; report FF Absent", "set E6 FF; get E7; report E7 FF", "Fan: Absent", "bad-value "},
    {FAN "data.x = 01 Mine; @switch", "set E6 01", "Set fan: Mine"},
    {FAN "data.x = @more\n[lists]\nmore = @switch; 02 Auto", "set E6 00", "Set fan: Off"},
    {FAN "data.x = bits 7..4; 1..7\ndata.y = bit 0; @switch", "set E6 31", "Set fan: x 3, y On"},
    {FAN "data.x = word\ndata.y = word low first; 0..999 rpm", "set E6 01 00 01 02", "Set fan: x 256, y 513 rpm"},
    {FAN "data.x = text 1..4; from \"AB\"", "set E6 'ABC'", "Set fan: ABC", "bad-value "},
    {FAN "data.x = clock\ndata.y = clock or none", "set E6 08 06 18 3C", "Set fan: x 08:06, y none"},
    {FAN "data.x = date; say on", "set E6 0A 04 15 14", "Set fan: on 2021-04-10"},
    {FAN "data.x = days Su Mo Tu We Th Fr Sa", "set E6 41", "Set fan: Su Sa"},
    {FAN "data.x = ipv4\ndata.y = mac", "set E6 C0 00 02 01 02 00 00 00 00 01", "Set fan: x 192.0.2.1, y 02:00:00:00:00:01"},
    {FAN "data.x = ipv4 digits; say nothing", "set E6 '192000002001'", "Set fan: 192.0.2.1"},
    {FAN "data.x = repeat 1..3; @switch; say nothing", "set E6 00 01", "Set fan: Off, On"},
    {FAN "data.x = 1..25; grid 5", "set E6 08", "Set fan: 8 (3 wide, 2 high)"},
    {FAN "data.x = text 4; secret", "set E6 '1234'", "Set fan"},
    {FAN "data.x = 0..9\ndata.reserved = reserved", "set E6 01 01", "Set fan: x 1", "bad-fixed-field "},
    {FAN "data.x = 0..9\ndata.y = 0..9; optional", "set E6 01; set E6 01 02 03", NULL, "bad-payload-size "},
    {FAN "data.x = 0..9\ndata.y = @switch; when x 01\ndata.z = word; otherwise", "set E6 01 01; set E6 02 01 00", "Set fan: x 2, z 256"},
    {FAN "data.x = 0..9; when size 2\ndata.y = 0..9; when byte 1 not 00", "set E6 05", "Set fan: 5"},
    {FAN "data.x = 0..9\ndata.y = 0..9\nrule = x <= y: x comes first", "set E6 01 01; set E6 02 01", NULL, "bad-value "},
    {FAN "data.x = 0..9\ndata.y = 0..9\nrule = if x 01 then y 5..9: more", "set E6 00 01; set E6 01 01", NULL, "bad-value "},
    {FAN "query.item = 00 Maker > maker; 01 Type > kind_of\ndata.label = text 1..9", "get E7 00; report E7 'ACME'", "Maker: ACME"},
    {FAN "query.x = 1..3\nreport.y = 0..9", "get E7 02; report E7 05", "Fan: x 2, y 5"},
    {FAN "unchecked = yes", "set E6 01 02", "Set fan: data 01 02"},
    {FAN "data.x = 0..9\ndata.y = 0..9\n[fields]\nx = RPM limit", "set E6 01 02", "Set fan: RPM limit 1, y 2"},
    {HEAD "[Fan]\nset = E6 or E8", "set E6; set E8", "Set fan"},
    {HEAD "[Hum]\nset = 44", "set 44; get 45; report 45 01 02", "Volume: 1, audio out 2"},
    {HEAD "removes = 44 45", "set 44 01 02", NULL, "unknown-command "},
    {HEAD "ack = own code", "set 18 02; report 18 00", "ACK for Set power state"},
    {"[dialect]\nname = lobby\nframing = A8\n[Fan]\nset = E6\nget = E6\ndata.x = 0..9", "get E6; report E6 01", "Fan: 1"},
    {"[dialect]\nname = lobby\nextends = philips\n[Fan]\nset = E6\ndata.x = 0..9", "set E6 01", "Set fan: 1"},
    {"[dialect]\nname = lobby\nextends = base\f[dialect]\nname = base\nextends = tbx", "set C0 01", "Set brightness: 1"},
    {FAN "\f" FAN, "set E6", "Set fan"},
};

static const struct {
    const char *text;
    unsigned line;
    const char *cause;
    const char *cure;
} faults[] = {
    {"", 1, "has no name", "start the file with [dialect]"},
    {"\n\n[dialect]\nextends = nsd", 3, "has no name", "name = lobby"},
    {"name = lobby", 1, "in no group", "put [dialect] above"},
    {HEAD "[Fan", 4, "stands alone in brackets", "[Volume]"},
    {HEAD "[ ]", 4, "has no name", "give it one"},
    {FAN "[fan]", 7, "on line 4 already", "rename"},
    {FAN "the fan", 7, "not \"key = value\"", "start a comment with #"},
    {FAN "set = E8", 7, "on line 5 already", "remove one"},
    {FAN "date.x = 0..9", 7, "has no key \"date.x\"", "data.NAME"},
    {"[dialect]\nname = My lobby\nframing = a6", 2, "cannot name a dialect", "use up to 24"},
    {"[dialect]\nname = auto\nframing = a6", 2, "cannot name a dialect", "not \"auto\""},
    {"[dialect]\nname = lobby", 1, "say which dialect this extends", "a6, a8, philips"},
    {"[dialect]\nname = lobby\nframing = a6", 1, "has no commands", "add a group"},
    {"[dialect]\nname = lobby\nextends = sinage", 3, "no dialect \"sinage\"", "choose from nsd, signage"},
    {"[dialect]\nname = lobby\nextends = lobby", 3, "makes a loop", "extend another"},
    {"[dialect]\nname = nsd\nextends = pd", 2, "of another framing has this name", "choose another"},
    {HEAD "framing = a8", 4, "the framing of the one that it extends", "remove this"},
    {HEAD "baud = fast", 4, "not a baud rate", "9600"},
    {HEAD "candidate = maybe", 4, "not understood", "yes or no"},
    {HEAD "ack = 06", 4, "not understood", "00, own code or either"},
    {HEAD "removes = 44 4", 4, "\"4\" is not a command code", "two hex digits"},
    {HEAD "model_query = A1 00 00", 4, "a model query is", "A1 00"},
    {HEAD "models = LW-(", 4, "not a regular expression", "such as LW-"},
    {HEAD "models = LW  # ours", 4, "a comment cannot follow", "a line of its own"},
    {HEAD "models = LW|", 4, "would match every model", "such as LW-"},
    {HEAD "removes = A1\nmodels = LW", 5, "no Get reports the model", "data.model = text"},
    {HEAD "[Fan]\nset = 00", 5, "not a command code", "from 01 to FF"},
    {HEAD "[Fan]\nset =", 5, "not a command code", "from 01 to FF"},
    {HEAD "[Fan]\ndata.x = 0..9", 4, "has no code", "add \"set = 18\""},
    {HEAD "[Fan]\nset = E6\nquery.x = 0..9", 4, "but no Get", "add its code"},
    {FAN "alert = E8", 4, "an alert has the code of its Set", "the same for both"},
    {FAN "off = 1", 7, "not a byte", "two hex digits"},
    {FAN "[Pump]\nset = E7", 7, "code E7 is used twice", "its own"},
    {FAN "data.x = text 36\ndata.y = 0..9", 4, "over 36 bytes", "shorten"},
    {FAN "data.fan-mode = 0..9", 7, "cannot name a field", "letters, digits and _"},
    {FAN "data.id = 0..9", 7, "is not a parameter's", "choose another name"},
    {FAN "data.volume = text 4", 7, "a number elsewhere, and text here", "choose another name"},
    {FAN "data.x = 0..9\nreport.x = @switch", 8, "a number elsewhere, and a named value here", "choose another name"},
    {FAN "data.x = 0..9\ndata.x.2 = 0..9", 8, "has the field \"x\" already", "x_2"},
    {FAN "data.x = 0..9\n[fields]\ny = Why", 9, "no parameter has the field \"y\"", "check its name"},
    {FAN "data.x =", 7, "has no values", "00 Off; 01 On"},
    {FAN "data.x = 1 Off", 7, "not understood", "two hex digits and a name"},
    {FAN "data.x = 0-100", 7, "not understood", "(0..100)"},
    {FAN "data.x = 10 to 99", 7, "looks like a range", "two dots"},
    {FAN "data.x = 00 Off, 01 On", 7, "a comma does not separate", "00 Off; 01 On"},
    {FAN "data.x = 00 Off, 1..9", 7, "a comma does not separate", "00 Off; 01 On"},
    {FAN "data.x = 0..5A", 7, "\"A\" is not a unit", "decimal"},
    {FAN "data.x = 0..2.5 V", 7, "is not a unit", "whole decimal numbers"},
    {FAN "data.x = 0..9 # speed", 7, "a comment cannot follow", "a line of its own"},
    {FAN "data.x = 01 Off; 01 On", 7, "01 is \"Off\" already", "remove one"},
    {FAN "data.x = @switch; 01 Mine", 7, "01 is \"On\" already", "before the @list"},
    {FAN "data.x = @speeds", 7, "no list \"speeds\"", "under [lists]"},
    {FAN "data.x = -8..8", 7, "a range runs upward", "0..16 as -8..8"},
    {FAN "data.x = 0..3 as 0..10", 7, "equal whole steps", "1..90 as 10..900 s"},
    {FAN "data.x = 0..256", 7, "does not fit in a byte", "add \"word\""},
    {FAN "data.x = bit 0; 0..2", 7, "does not fit in those bits", "give it more"},
    {FAN "data.x = bit 8; 0..1", 7, "numbered from 7 to 0", "bits 7..4"},
    {FAN "data.x = word; bit 0", 7, "only values and days", "remove \"bits\""},
    {FAN "data.x = word; clock", 7, "has one type", "a line of its own"},
    {FAN "data.x = clock; 0..9", 7, "only a byte or a word has values", "remove them"},
    {FAN "data.x = text 37", 7, "a size is", "text 1..36"},
    {FAN "data.x = days Mo Tu", 7, "needs seven names", "lowest bit first"},
    {FAN "data.x = 1..9; grid 0", 7, "the most columns", "grid 15"},
    {FAN "data.x = text 4; from AB", 7, "in quotes", "from \"0123456789\""},
    {FAN "data.x = 0..9; from \"AB\"", 7, "needs text", "remove it"},
    {FAN "data.x = text 1..4\ndata.y = 0..9", 8, "only the last parameter can vary", "one size"},
    {FAN "data.x = 0..9; otherwise", 7, "must follow", "\"when\""},
    {FAN "data.x = 0..9; when y 01", 7, "not an earlier parameter", "check its name"},
    {FAN "data.x = word\ndata.y = 0..9; when x not 00", 8, "too many bytes to compare", "byte 2 00"},
    {FAN "data.x = 0..9; when byte 0 01", 7, "its place in the data", "byte 2 00"},
    {FAN "data.x = 0..9; when byte 1", 7, "ends in hex values", "source 10 16"},
    {FAN "data.x = 0..9\nrule = if x 01: so", 8, "needs \"then\"", "if mode 01 then"},
    {FAN "data.x = 0..9\naction = if x 01 volume up", 8, "needs \"then\"", "then volume up"},
    {FAN "data.x = 0..9\naction = volume louder", 8, "an action is reset", "volume up"},
    {FAN "data.x = 0..9\naction = power to on", 8, "an action is reset", "power to 02"},
    {FAN "data.x = 0..9\naction = loudness up", 8, "has the field \"loudness\"", "check its name"},
    {FAN "data.x = 0..9\nexample_report = 01 02", 8, "no report of 2 bytes", "only the data"},
    {FAN "data.x = 0..9\ngroup = volume", 8, "not a one-byte parameter", "check its name"},
    {FAN "data.x = 0..9\nrule = x 01:", 8, "a rule ends in a colon", "that say it"},
    {FAN "data.x = 0..9\nrule = x <= x <= x <= x <= x: so", 8, "at most 4", "split it"},
    {FAN "data.label = text 4\nquery.item = 00 A > maker; 01 B", 8, "only some labels", "give each one"},
};

/* Each is the start, then `count` copies of `repeated`, with a number in place of each $. */
static const struct {
    const char *start;
    const char *repeated;
    unsigned count; /* the most that is allowed */
    const char *cause;
} limits[] = {
    {FAN "data.x = 01 ", "n", SICP_MAX_NAME, "needs 1 to 64 characters"},
    {HEAD "source = ", "n", 400, "over 400 characters"},
    {FAN "data.x = word", "; $ Name", 512, "over 512 named values"},
    {FAN "data.x = word", "; 0..9", 16, "over 16 ranges"},
    {FAN "data.x = 0..9", "; when size 1", 4, "at most 4 conditions"},
    {FAN, "data.x$ = 0..9\n", 15, "at most 15 parameters"},
    {HEAD "[lists]\n", "list$ = 0..9\n", 1000, "over 1000 keys"},
    {FAN "data.x = 0..9", ";@inputs", 100000 / 15, "over 100000 values"},
    {HEAD, "#", SICP_DIALECT_FILE_LIMIT - (sizeof HEAD - 1), "a.ini:1: the file is too large"},
};
/* clang-format on */

START_TEST(each_part_of_the_notation_decodes_and_judges)
{
    g_autofree char *found = NULL;
    g_autoptr(sicp_catalog) catalog = load(notations[_i].text, &found);

    ck_assert_str_eq(found, "");

    g_autoptr(test_trial) trial = test_trial_new(catalog, "lobby");
    test_trial_play(trial, notations[_i].script);
    if (notations[_i].summary)
        ck_assert_str_eq(trial->summary, notations[_i].summary);
    ck_assert_str_eq(trial->findings->str, notations[_i].findings ? notations[_i].findings : "");
}
END_TEST

START_TEST(each_fault_gives_the_file_the_line_and_the_cure)
{
    g_autofree char *place = g_strdup_printf("a.ini:%u: ", faults[_i].line);
    g_autofree char *text = g_strconcat(faults[_i].text, "\n", NULL);

    assert_refused(text, place);
    assert_refused(text, faults[_i].cause);
    assert_refused(text, faults[_i].cure);
}
END_TEST

START_TEST(each_limit_can_be_reached_and_not_passed)
{
    g_autoptr(GString) text = g_string_new(limits[_i].start);
    g_autofree char *found = NULL;
    const char *repeated = limits[_i].repeated;

    for (unsigned i = 0; i <= limits[_i].count; i++) {
        if (i == limits[_i].count)
            sicp_catalog_unref(load(text->str, &found));
        for (const char *at = repeated; *at; at++) {
            if (*at == '$')
                g_string_append_printf(text, "%04x", i);
            else
                g_string_append_c(text, *at);
        }
    }
    ck_assert_str_eq(found, "");
    assert_refused(text->str, limits[_i].cause);
}
END_TEST

static const struct {
    const char *charset;
    const char *mark;
    const char *line_end;
} encodings[] = {
    {"UTF-8", "", "\n"},         {"UTF-8", "", "\r"},
    {"UTF-8", "\uFEFF", "\r\n"}, {"UTF-16LE", "\uFEFF", "\r\n"},
    {"UTF-16LE", "", "\r\n"},    {"UTF-16BE", "\uFEFF", "\r\n"},
    {"UTF-16BE", "", "\n"},      {"WINDOWS-1252", "", "\r\n"},
};

static sicp_catalog *load_encoded(const char *text, int encoding, char **found)
{
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    g_autofree char *joined = g_strjoinv(encodings[encoding].line_end, lines);
    g_autofree char *marked = g_strconcat(encodings[encoding].mark, joined, NULL);
    gsize length = 0;
    g_autofree char *bytes = g_convert(marked, -1, encodings[encoding].charset, "UTF-8", NULL, &length, NULL);

    return load_files(&(sicp_dialect_file){NULL, bytes, length}, 1, found);
}

START_TEST(each_encoding_of_notepad_gives_the_same_names_and_line_numbers)
{
    g_autofree char *none = NULL;
    g_autofree char *fault = NULL;
    g_autoptr(sicp_catalog) catalog = load_encoded(
        "# caf\u00E9\n" HEAD "\t[L\u00FCfter] \nset\u00A0= E6\n; note\ndata.x = 0..90 \u00B0C", _i, &none);

    ck_assert_str_eq(none, "");

    g_autoptr(test_trial) trial = test_trial_new(catalog, "lobby");
    test_trial_play(trial, "set E6 28");
    ck_assert_str_eq(trial->summary, "Set lufter: 40 C");
    sicp_catalog_unref(load_encoded(FAN "\n\nwrong", _i, &fault));
    assert_contains(fault, "a.ini:9: ");
}
END_TEST

START_TEST(a_file_that_is_not_text_is_refused)
{
    g_autofree char *found = NULL;

    sicp_catalog_unref(load_files(&(sicp_dialect_file){NULL, "PK\3\4\0\0\xFF", 7}, 1, &found));
    assert_contains(found, "a.ini:1: this is not text; save");
}
END_TEST

START_TEST(a_loop_is_refused_with_all_that_extend_it)
{
    const char *files = "[dialect]\nname = lobby\nextends = one\f[dialect]\nname = one\nextends = two\f"
                        "[dialect]\nname = two\nextends = one";

    assert_refused(files, "c.ini:3: extending one makes a loop");
    assert_refused(files, "b.ini:3: it extends two, which has a fault");
    assert_refused(files, "a.ini:3: it extends one, which has a fault");
}
END_TEST

START_TEST(a_clash_between_files_costs_only_the_later_one)
{
    g_autofree char *found = NULL;
    g_autoptr(sicp_catalog) catalog = load(
        FAN "data.x = 0..9\f" FAN "\f[dialect]\nname = b\nextends = nsd\n[Fan]\nset = E6\ndata.x = text 4",
        &found);

    assert_contains(found, "b.ini:2: a.ini has this name already");
    assert_contains(found, "c.ini:6: the field \"x\" is a number elsewhere");
    ck_assert_uint_eq(catalog->count, sicp_catalog_built_in()->count + 1);
}
END_TEST

START_TEST(a_replacement_keeps_its_number_and_leaves_the_built_in_catalog_alone)
{
    g_autofree char *found = NULL;
    g_autoptr(sicp_catalog) catalog = load("[dialect]\nname = NSD\nextends = nsd\n[Fan]\nset = E6", &found);

    ck_assert_str_eq(found, "");
    ck_assert_uint_eq(catalog->count, sicp_catalog_built_in()->count);
    ck_assert_uint_eq(catalog->candidates, sicp_catalog_built_in()->candidates);
    ck_assert_uint_eq(catalog->with_set[0xE6], SICP_DIALECT_BIT(SICP_DIALECT_NSD));
    ck_assert_uint_eq(sicp_catalog_built_in()->with_set[0xE6], 0);
    ck_assert(catalog->with_model_query[0xA1] & SICP_DIALECT_BIT(SICP_DIALECT_NSD));
}
END_TEST

START_TEST(the_last_dialect_that_there_is_room_for_works)
{
    g_autoptr(GString) files = g_string_new(NULL);
    g_autofree char *found = NULL;

    for (unsigned i = sicp_catalog_built_in()->count; i <= SICP_MAX_DIALECTS; i++)
        g_string_append_printf(files, "%s[dialect]\nname = d%u\nextends = tbx", files->len ? "\f" : "", i);

    g_autoptr(sicp_catalog) catalog = load(files->str, &found);
    g_autoptr(test_trial) trial = test_trial_new(catalog, "d63");
    assert_contains(found, ":2: there is room for 64 dialects");
    test_trial_play(trial, "set C0 01");
    ck_assert_str_eq(trial->summary, "Set brightness: 1");
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("dialect reader", &tests);

    add_table_test(tests, each_part_of_the_notation_decodes_and_judges, notations);
    add_table_test(tests, each_fault_gives_the_file_the_line_and_the_cure, faults);
    add_table_test(tests, each_limit_can_be_reached_and_not_passed, limits);
    add_table_test(tests, each_encoding_of_notepad_gives_the_same_names_and_line_numbers, encodings);
    tcase_add_test(tests, a_file_that_is_not_text_is_refused);
    tcase_add_test(tests, a_loop_is_refused_with_all_that_extend_it);
    tcase_add_test(tests, a_clash_between_files_costs_only_the_later_one);
    tcase_add_test(tests, a_replacement_keeps_its_number_and_leaves_the_built_in_catalog_alone);
    tcase_add_test(tests, the_last_dialect_that_there_is_room_for_works);
    return suite;
}
