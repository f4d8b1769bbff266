/* Logs whose format is declared: transcripts, patterns and format files. */
#include "sniffer/logs/declared/format_set.h"
#include "sniffer/source/detect.h"
#include "tests/sniffer/reading.h"
#include "tests/support/suite.h"

#define Q "A6 01 00 00 00 03 01 19 BC"
#define R "21 01 00 00 04 01 19 02 3E"
#define GET "a601000000030119bc"
#define REPORT "21010000040119023e"
#define EXCHANGE "0>" GET " 40<" REPORT
#define USUAL "^(?<time>\\S+) (?<dir>\\S+) (?<data>.*)$"

/* `declaration` is a format file if it starts with its group, and otherwise a pattern. */
static reading *read_declared(const char *declaration, const char *text)
{
    reading *result = reading_new();
    sicp_source_options options = reading_options(result);
    GError *error = NULL;
    g_autoptr(sicp_log_format) format =
        g_str_has_prefix(declaration, "[f")
            ? sicp_log_format_read(&(sicp_dialect_file){"mine.ini", declaration, strlen(declaration)}, &error)
            : sicp_log_format_of_pattern(declaration, &error);
    g_autoptr(GPtrArray) own = g_ptr_array_new();
    const sicp_log_formats formats = {own, format};
    sicp_source *source = NULL;

    options.log_formats = &formats;
    if (format)
        source = sicp_detect_open(
            sicp_input_from_bytes("input", (sicp_span){(const uint8_t *)text, strlen(text)}, &options), NULL,
            true, &error);
    reading_drain(result, source, error);
    result->format = NULL;
    return result;
}

static const struct {
    const char *declaration;
    example log;
} declared[] = {
    /* Each notation and each spelling of the time is worked out. */
    {USUAL, {"1.000 TX " Q "\n1.040 RX " R "\n", EXCHANGE}},
    {USUAL,
     {"1200ms TX [166, 1, 0, 0, 0, 3, 1, 25, 188]\n1240ms RX [33, 1, 0, 0, 4, 1, 25, 2, 62]\n", EXCHANGE}},
    {USUAL, {"1797822412117 TX pgEAAAADARm8\n1797822412157 RX IQEAAAQBGQI+\n", EXCHANGE}},
    {USUAL,
     {"10:00:01,000 TX b'\\xa6\\x01\\x00\\x00\\x00\\x03\\x01\\x19\\xbc'\n10:00:01,039 RX b'!'\n"
      "10:00:01,040 RX b'\\x01\\x00\\x00\\x04\\x01\\x19\\x02>'\n",
      "0>" GET " 39<21 40<010000040119023e"}},
    {USUAL, {"1.000 TX $A6$01$00$00$00$03$01$19$BC\n1.040 RX >$01\n", "0>" GET " 40<3e01"}},
    {USUAL, {"1.000 TX <Buffer " Q "> (9 bytes)\n1.040 RX <Buffer " R "> (9 bytes)\n", EXCHANGE}},
    {USUAL, {"1.040 RX " R "\n1.000 TX " Q "\n", EXCHANGE}},
    {"(?<data>.*)", {Q "\n" R "\n", "=" GET " =" REPORT}},
    {"^(?<ms>\\d+) (?<dir>.) (?<data>.*)", {"1000 → " Q "\n1040 ← " R "\n", EXCHANGE}},
    {"^(?<data>[^;]*);(?<date>[^;]*);(?<time>.*);(?<dir>发→|收←)",
     {Q ";31.12.2026;23:59:59.980;发→\n" R ";01.01.2027;00:00:00.020;收←\n", EXCHANGE}},
    /* The frames say which side is which, unless the format does. */
    {USUAL, {"1.000 A " Q "\n1.040 B FE 00\n", "0>" GET " 40<fe00"}},
    {USUAL, {"1.000 RX " Q "\n1.040 TX " R "\n", EXCHANGE}},
    {USUAL, {"1.000 TX " Q "\n1.002 RX " Q "\n", "0>" GET " 2<" GET}},
    {"[format]\nline = " USUAL "\nrequest = B\nreply = A\n", {"1.000 A FE\n1.040 B FF\n", "0<fe 40>ff"}},
    /* Nothing is dropped, trimmed or missed. */
    {"^(?<time>\\S+) \\w+ (?<data>.*)", {"1.000 sent " Q "\n1.001 wrote " Q "\n", "0=" GET " 1=" GET}},
    {USUAL, {"1.000 TX 09 " Q "\n1.040 RX 09 " R "\n", "0>09" GET " 40<09" REPORT}},
    {"^(?<time>\\S+) (?<dir>TX) (?<data>.*)",
     {"1.000 TX " Q "\n1.020 MAC 00:11:22:33:44:55\n1.040 RX " R "\n", "0>" GET " 0=event=unreadable",
      "line 3 cannot be read"}},
    {USUAL,
     {"1.000 TX " Q "\n1.040 RX 21 01 0G 00\n", "0>" GET " 40<event=unreadable", "line 2 cannot be read"}},
    {"^(?<time>\\S+) (?<dir>..) (?<count>\\d+): (?<data>.*)",
     {"1.000 TX 9: " Q "\n1.040 RX 12: " R "\n", "0>" GET " 40<event=unreadable",
      "line 2 counts 12 bytes, but shows 9"}},
    {USUAL, {"x TX " Q "\n", ">" GET, "holds no time that can be read"}},
    {USUAL, {"10 TX " Q "\n50 RX " R "\n", ">" GET " <" REPORT, "in no known unit"}},
    {"(?<direction>TX) (?<data>.*)", {"TX " Q "\n", "=" GET, "group \"direction\" is not used"}},
    {"^Sent (?<data>.*)", {"Hello\n", "", "no line with bytes matches --log-pattern"}},
    /* What only a file can say. */
    {"[format]\nheading = ^(?<dir>..) at (?<time>\\S+), (?<count>\\d+)\nline = ^  (?<data>.*)\nignore = "
     "^again",
     {"TX at 1.000, 9\n  A6 01 00 00 00\n  03 01 19 BC\nagain " Q "\nRX at 1.040, 9\n  21 01\n",
      "0>a601000000 0>030119bc 40<2101 40<event=unreadable", "last 7 of the bytes"}},
    {"[format]\nrecognise = msg\njson = ts, msg\nline = " USUAL,
     {"{\"msg\":\"TX " Q "\",\"ts\":1.000}\n{\"ts\": 1.040, \"msg\": \"\\u0052X " R "\\n\"}\n", EXCHANGE}},
    {"[format]\nline = ^(?<link>\\d) (?<dir>..) (?<data>.*)\nclose = ^(?<link>\\d) end\nother-devices = yes",
     {"3 RX 7F 45 4C\n3 TX " Q "\n4 RX 01 02\n3 RX FE\n3 end\n3 RX 7F 45 4C\n", ">" GET " <fe"}},
    {"[format]\nline = ^(?<data>.*)\nnotation = decimal", {"10 20 30\n", "=0a141e"}},
};

START_TEST(a_declared_log_is_read_as_it_stands)
{
    g_autoptr(reading) result = read_declared(declared[_i].declaration, declared[_i].log.text);

    ck_assert_str_eq(result->records->str, declared[_i].log.records);
    if (declared[_i].log.message)
        assert_contains(result->messages->str, declared[_i].log.message);
    else
        ck_assert_str_eq(result->messages->str, "");
}
END_TEST

START_TEST(each_value_of_link_is_a_link)
{
    g_autoptr(reading) result =
        read_declared("^\\[(?<link>.*)\\] (?<data>.*)",
                      "[Lobby] " Q "\n[Bob's office] " Q "\n[192.0.2.7:5000] " Q "\n[7] " Q "\n");

    ck_assert_str_eq(result->links->str, "Lobby,Bob's office,192.0.2.7,link 7,");
}
END_TEST

static const struct {
    const char *declaration;
    const char *message;
} refused[] = {
    {"(?<data>.*", "--log-pattern is not a regular expression: missing"},
    {"a)(?<data>b", "is not a regular expression"},
    {"(*LIMIT_MATCH=999999999)(?<data>.*)", "is not a regular expression"},
    {"TX (.*)", "has no group named data"},
    {"\xFF(?<data>.*)", "is not UTF-8"},
    {"[format]\nline = (?<data>[", "mine.ini:2: line is not a regular expression"},
    {"[format]\n\nlines = x", "mine.ini:3: there is no key \"lines\""},
    {"[format]\nheading = x", "reads nothing"},
    {"[format]\nline =", "line has no value"},
    {"[format]\nline = (?<data>.)\nnotation = roman", "choose from hex, "},
    {"[format]\nline = (?<data>.)\nname = my tool", "only letters, digits"},
    {"[format]\nline = (?<data>.)\nother-devices = maybe", "takes yes or no"},
    {"[format]\njson = log", "needs recognise"},
    {"[formats]\nline = (?<data>.)", "put [format] above"},
};

START_TEST(a_bad_declaration_is_refused_with_its_cause)
{
    g_autoptr(reading) result = read_declared(refused[_i].declaration, Q "\n");

    ck_assert(result->has_failed);
    assert_contains(result->messages->str, refused[_i].message);
}
END_TEST

static const struct {
    const char *pattern;
    size_t length;
} backtracking[] = {
    {"^(?<data>(a+)+)$", 60},
    {"(?<data>(a|aa)+)$", 3000},
    {"^x|(?<data>(a*)*)[bc]", 50000},
    {"(?<data>.*.*.*.*)[bc]", 300000},
};

START_TEST(a_pattern_that_backtracks_ends_the_read_with_its_cause)
{
    g_autofree char *line = g_strnfill(backtracking[_i].length, 'a');
    g_autoptr(GString) text = g_string_new(NULL);

    for (int i = 0; i < 8; i++)
        g_string_append_printf(text, "%s!\n", line);

    g_autoptr(reading) result = read_declared(backtracking[_i].pattern, text->str);
    ck_assert(result->has_failed);
    assert_contains(result->messages->str, "too many steps");
}
END_TEST

static const char *const built_in[][2] = {
    {"formats/docker.txt", "docker"},         {"formats/edomi.txt", "edomi"},
    {"formats/llcom.txt", "llcom"},           {"formats/rslogger.txt", "rslogger"},
    {"formats/strace.txt", "strace"},         {"cases/amx.txt", "amx"},
    {"docklight/german.txt", "docklight"},    {"socat/verbose.log", "socat"},
    {"transcript/seconds.txt", "transcript"},
};

START_TEST(a_built_in_format_is_found_by_content_and_by_name)
{
    g_autofree char *text = load_sample(built_in[_i][0]);
    g_autoptr(reading) found = read_text(text);
    g_autoptr(reading) named = read_bytes(text, strlen(text), built_in[_i][1]);

    ck_assert_str_eq(found->messages->str, "");
    ck_assert_str_eq(found->format, built_in[_i][1]);
    ck_assert_uint_ge(found->numbers->len, 8);
    ck_assert_int_ne(found->first_time, SICP_NO_TIME);
    ck_assert_str_eq(named->records->str, found->records->str);
}
END_TEST

static const example tools[] = {
    {"Frame 4: 75 bytes on wire (600 bits)\n0000  a6 01 00 00 00 03 01 19 bc\n", "",
     "give the capture itself"},
    {"<pdml version=\"0\">\n", "", "give the capture itself"},
    {" [TX:'A']  [TX:'6']  [TX:' ']\n", "", "leave out -f debug"},
    {"1.000 nc->write(3, \"\\246\\001\", 9) = 9\n", "", "use strace"},
    {"1.000 write(3, \"\\246\\1\\0\\0\\0\\3\\1\\31\\274\", 9) = 9\n1.040 read(3, \"!\\1\\0\\0\"..., 64) = "
     "9\n",
     "0>" GET " 40<event=unreadable", "counts 9 bytes, but shows 4"},
    {"7 1.000 writev(3</dev/ttyS0>, [{iov_base=\"\\246\\1\\0\\0\\0\\3\\1\\31\\274\", iov_len=9}], 1) = 9\n"
     "8 1.001 read(3</dev/ttyS0>,  <unfinished ...>\n9 1.002 <... read resumed>\"\\1\\0\\0\\0\", 4) = 4\n"
     "8 1.040 <... read resumed>\"!\\1\\0\\0\\4\\1\\31\\2>\", 64) = 9\n",
     EXCHANGE},
};

START_TEST(a_tool_is_read_or_refused_as_its_file_says)
{
    check_example(&tools[_i]);
}
END_TEST

static const example transcripts[] = {
    {"1.000 > 09 " Q "\n1.040 < 09 " R "\n", "0>09" GET " 40<09" REPORT},
    {"1.000 > " R "\n1.040 < " Q "\n", "0>" REPORT " 40<" GET},
    {"1.000 link=a TX " Q "\n1.001 link=b TX " Q "\n", "0>" GET " 1>" GET},
    {"1.000 > \\xA6\\x01\\x00\\x00\\x00\\x03\\x01\\x19\\xBC\n1.040 < !\\x01\\x00\\x00\\x04\\x01\\x19\\x02>\n",
     EXCHANGE},
};

START_TEST(a_transcript_is_taken_at_its_word)
{
    check_example(&transcripts[_i]);
}
END_TEST

START_TEST(a_log_that_is_called_a_transcript_loses_no_line)
{
    static const char text[] = "1.000 app: sent " Q "\n1.001 port: wrote " Q "\n";
    g_autoptr(reading) result = read_bytes(text, strlen(text), "transcript");

    ck_assert_str_eq(result->records->str, "0>" GET " 1>" GET);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("declared", &tests);

    add_table_test(tests, a_declared_log_is_read_as_it_stands, declared);
    tcase_add_test(tests, each_value_of_link_is_a_link);
    add_table_test(tests, a_bad_declaration_is_refused_with_its_cause, refused);
    add_table_test(tests, a_pattern_that_backtracks_ends_the_read_with_its_cause, backtracking);
    add_table_test(tests, a_built_in_format_is_found_by_content_and_by_name, built_in);
    add_table_test(tests, a_tool_is_read_or_refused_as_its_file_says, tools);
    add_table_test(tests, a_transcript_is_taken_at_its_word, transcripts);
    tcase_add_test(tests, a_log_that_is_called_a_transcript_loses_no_line);
    return suite;
}
