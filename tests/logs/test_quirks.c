/* Each text format, however it was saved. */
#include "sniffer/logs/declared/format_set.h"
#include "tests/sniffer/reading.h"
#include "tests/support/suite.h"

#define SESSION                                                                        \
    "a601000000030119bc21010000040119023ea6010000000701ac0a00000007210100000401000025" \
    "a60100000004011802bb210100000401000421a601000000030145e021010000050145161661"

static const struct {
    const char *name;
    const char *format;
} samples[] = {
    {"transcript/seconds.txt", "transcript"},
    {"transcript/midnight.txt", "transcript"},
    {"hex/plain.txt", "hex"},
    {"hex/mixed.txt", "hex"},
    {"hex/crestron.txt", "hex"},
    {"hex/amx.txt", "hex"},
    {"hex/extron.txt", "hex"},
    {"dump/xxd.txt", "xxd"},
    {"dump/hexdump.txt", "hexdump"},
    {"socat/verbose.log", "socat"},
    {"jpnevulator/timed.log", "jpnevulator"},
    {"docklight/german.txt", "docklight"},
    {"docklight/monitor.txt", "docklight"},
    {"saleae/logic1-both.csv", "saleae"},
    {"saleae/logic2.csv", "saleae"},
};

START_TEST(each_sample_is_recognised_and_read_whole)
{
    g_autofree char *text = load_sample(samples[_i].name);
    g_autoptr(reading) result = read_text(text);
    g_autoptr(reading) named = read_bytes(text, strlen(text), samples[_i].format);

    ck_assert_str_eq(result->messages->str, "");
    ck_assert_str_eq(named->format, samples[_i].format);
    ck_assert(g_strv_contains(sicp_source_formats(), result->format) ||
              sicp_log_formats_find(NULL, result->format));
    ck_assert_str_eq(result->bytes->str, SESSION);
    ck_assert_str_eq(named->records->str, result->records->str);
}
END_TEST

static const struct {
    const char *start;
    const char *pattern; /* with what replaces it */
    const char *replacement;
    const char *encoding;
} savings[] = {
    {"\uFEFF", "\n", "\r\n", "UTF-8"},
    {"\uFEFF", "\n", "\r\n", "UTF-16LE"},
    {"\uFEFF展示室の記録😀\n", "\n", "\n", "UTF-16BE"},
    {"", "\n", "\n", "UTF-16LE"},
    {"", "\n", "\n", "UTF-16BE"},
    {"\uFEFF", "\n", "\n", "UTF-32LE"},
    {"Café “Bühne” – 21.12.2026\n\n", " ", "\u00A0", "WINDOWS-1252"},
    {"Журнал экрана\n", "\n", "\r\n", "WINDOWS-1251"},
    {"表示の記録\n", "\n", "\r\n", "SHIFT_JIS"},
    {"", "\n", "\r", "UTF-8"},
    {"", "\n", "\r\r\n", "UTF-8"},
    {"\n\n", "\n", " \t\n\n", "UTF-8"},
    {"", " +", "\t", "UTF-8"},
    {"", " ", "\u00A0", "UTF-8"},
    {"", "(?m)^", "  ", "UTF-8"},
    {"", "\n$", "", "UTF-8"},
    {"", "\n$", "\r\n\x1A", "UTF-8"},
    {"", "(?m)^.+$", "\x1B[1;32m\\0\x1B[0m", "UTF-8"},
};

START_TEST(the_way_a_sample_was_saved_changes_nothing)
{
    g_autofree char *text = load_sample(samples[_i].name);
    g_autoptr(reading) clean = read_text(text);

    for (size_t i = 0; i < G_N_ELEMENTS(savings); i++) {
        g_autoptr(GRegex) regex = g_regex_new(savings[i].pattern, 0, 0, NULL);
        g_autofree char *body = g_regex_replace(regex, text, -1, 0, savings[i].replacement, 0, NULL);
        g_autofree char *whole = g_strconcat(savings[i].start, body, NULL);
        gsize length = 0;
        g_autofree char *saved = g_convert(whole, -1, savings[i].encoding, "UTF-8", NULL, &length, NULL);
        g_autoptr(reading) result = read_bytes(saved, length, NULL);

        ck_assert_msg(g_string_equal(result->records, clean->records) && !result->messages->len,
                      "%s, way %zu: %.300s", samples[_i].name, i, result->messages->str);
    }
}
END_TEST

#define SOCAT(time, length) "> 2026/12/21 03:26:" time "  length=" length " from=0 to=0\n"
#define GET "A6 01 00 00 00 03 01 19 BC"
#define LOGIC_1 "Time [s],Value,Parity Error,Framing Error\n"
#define LOGIC_2 "name,type,start_time,duration,\"data\",\"error\"\n"
#define ZEROS "00000000000000000000000000000000"
#define ZERO_ROW "00000000  00 00 00 00 00 00 00 00  00 00 00 00 00 00 00 00  |................|\n"

static const example transcripts[] = {
    {"0.5 > A6 01\n0.54 < 21 # note\n1.0 A6 01", "0>a601 40<21 500=a601"},
    {"0,5 > A6\n0,54;<;21\n1,000 A6 01", "0>a6 40<21 500=a601"},
    {"0 > A6\n0.04 < 21\n-.5e-1 TX: A6", "0>a6 40<21 -50>a6"},
    {"1797822412.000000001 > A6\n1797822412.000001001 < 21", "0>a6 0.001<21"},
    {"→ A6\n<- 21\n> 0A", ">a6 <21 >0a"},
    {"0.0 > A6\n0.04 < 2G\n0.9 > A6", "0>a6 40<event=unreadable 900>a6",
     "line 2 cannot be read: \"0.04 < 2G\""},
    {"0.0 > A6\n< 21\n0.9 > A6", ">a6 <21 >a6", "line 2 has no time, though others do"},
    {"10:00:00 > A6\n10:00:01 < 21", "0>a6 1000<21"},
    {"COM3 10:00:00.5 sent: A6 01 00 00 00", "0>a601000000"},
    {"10 > A6\n50 < 21", ">a6 <21", "whole numbers, in no known unit"},
    {"5.0 > A6\n1.0 > A6", "0>a6 -4000>a6", "line 2 goes back in time"},
    {"0.0 > A6\n99999999999999999999.0 < 21 01 00 00", ">a6 <21010000", "line 2 has no time"},
};

START_TEST(a_transcript_gives_times_and_directions)
{
    check_example(&transcripts[_i]);
}
END_TEST

static const example times[] = {
    {"23:59:59.990 > A6\n00:00:00.030 < 21", "0>a6 40<21"},
    {"11:59:59.990 PM > A6\n12:00:00.030 AM < 21", "0>a6 40<21"},
    {"2024-02-29 23:59:59.990 > A6\n2024-03-01 00:00:00.030 < 21", "0>a6 40<21"},
    {"2024-06-01T12:00:00.0+02:00 > A6\n2024-06-01T10:00:00.04Z < 21", "0>a6 40<21"},
    {"31-Dez-18 23:59:59.990 [TX] - A6\n01-Jan-19 00:00:00.030 [RX] - 21", "0>a6 40<21"},
    {"31-Mai-18 23:59:59.990 [TX] - A6\n01-Jun-18 00:00:00.030 [RX] - 21", "0>a6 40<21"},
    {"30-Sep-18 23:59:59.990 [TX] - A6\n01-Okt-18 00:00:00.030 [RX] - 21", "0>a6 40<21"},
    {"01/02/2024 23:59:59.990 [TX] - A6\n02/02/2024 00:00:00.030 [RX] - 21", "0>a6 40<21"},
    {"01/02/2024 23:59:59.990 [TX] - A6\n01/03/2024 00:00:00.030 [RX] - 21", "0>a6 40<21"},
    {"12/01/2024 23:59:59.990 [TX] - A6\n13/01/2024 00:00:00.030 [RX] - 21", "0>a6 40<21"},
    {"01/02/2024 10:00:00.000 [TX] - A6", "0>a6", "line 1 has a date that could be day first or month first"},
    /* Summer time begins here, and then in a log from a zone where it does not. */
    {"2024-03-31 01:59:59.990 > A6\n2024-03-31 03:00:00.030 < 21", "0>a6 40<21"},
    {"2024-03-31 02:59:59.990 > A6\n2024-03-31 03:00:00.030 < 21", "0>a6 40<21"},
};

static void use_central_european_time(void)
{
    g_setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3", TRUE);
}

START_TEST(intervals_survive_midnight_and_summer_time)
{
    check_example(&times[_i]);
}
END_TEST

START_TEST(a_date_with_no_zone_is_local_and_a_time_with_no_date_is_relative)
{
    g_autoptr(reading) dated = read_text("01.01.2024 01:00:00.5 > A6");
    g_autoptr(reading) undated = read_text("01:00:00.5 > A6");

    ck_assert_int_eq(dated->first_time, INT64_C(1704067200500) * SICP_MILLISECOND);
    ck_assert_int_eq(undated->first_time, INT64_C(3600500) * SICP_MILLISECOND);
}
END_TEST

START_TEST(an_untimed_line_far_into_a_log_ends_its_timing)
{
    g_autoptr(GString) text = g_string_new(NULL);

    for (int second = 0; second < 30000; second++)
        g_string_append_printf(text, "%d.0 > A6\n", second);
    g_string_append(text, "< 21\n30000.0 > A6\n");

    g_autoptr(reading) result = read_text(text->str);
    ck_assert(g_str_has_suffix(result->records->str, "29999000>a6 29999000=event=stop <21 >a6"));
    assert_contains(result->messages->str, "line 30001 has no time");
}
END_TEST

static const example logs[] = {
    {SOCAT("47.000026000", "1") " a6\n" SOCAT("47.000066000", "1") " a6\n", "0>a6 40>a6"},
    {SOCAT("47.000026000", "1") " a6\n" SOCAT("47.040026000", "1") " a6\n", "0>a6 40>a6"},
    {SOCAT("47.026000", "1") " a6\n" SOCAT("47.066000", "1") " a6\n", "0>a6 40>a6"},
    {SOCAT("47.0", "2") " 41 42      AB\n--\n2026/12/21 03:26:47 socat[21] N exiting\n", "0>4142"},
    {SOCAT("47.0", "3") " a6\n", "0>a6 0>event=unreadable",
     "last 2 of the bytes that the heading above announced"},
    {SOCAT("47.0", "9") "!.......>", "", "run socat with -x"},

    {"2026-12-21 03:26:52.0:\nA6 01\n00\n", "0=a601 0=00"},
    {"2026-12-21 03:26:52.0: a\n00000000\t41 42   \tAB\n2026-12-21 03:26:52.04: b\n00000000\t21",
     "0>4142 40<21"},
    {"/dev/ttyUSB0\nA6 01\n/dev/ttyUSB1\n21\n", ">a601 <21"},
    {"2026-12-21 03:26:52.0: a\nA6 01\nA6 0", "0=a601 0=event=unreadable", "line 3 cannot be read"},
    {"2026-12-21 03:26:52.0:\n10100110 00000001\n", "0=a601"},
    {"10:00:00.0: a\nA6\n10:00:00.1: b\nA6\n10:00:00.2: c\nA6\n", "0=a6 100=a6 200=a6"},

    {"10:00:00.000 [TX] - A6 01 00 00 00 03 01 19 BC AC power\n", "0>a601000000030119bc"},
    {"10:00:00.000 [TX] - A6 01 00 00 00 03 01 19 BD Bad one\n", "0>a601000000030119bd"},
    {"10:00:00.000 [TX] - " GET " (sent " GET ")\n " GET "\nSent: " GET "\n", "0>a601000000030119bc"},
    {"10:00:00.000 [RX] - 21 01\n00 00 04\n", "0<2101 0<000004"},
    {"10:00:00.000 [TX] - A6\n10:00:00.040 [RX] - 21 0G 00\n", "0>a6 40<event=unreadable",
     "line 2 cannot be read"},
    {"10:00:00.000 [TX] - <SOH><NUL>\n", "", "have the tool log the bytes in hex"},

    {LOGIC_1 "-1e-3,0xA6,,\n0,1,,Error\n", "0=a6 1=event=line-error kind=framing count=1 1=01"},
    {LOGIC_1 "1.000 s,0xA6,,\n1.040 s,0x21,,\n", "0=a6 40=21"},
    {"Time [s];Value;Parity Error;Framing Error\n1.234,5;0xA6;;\n1 234,54;! (0x21);;\n", "0=a6 40=21"},
    {LOGIC_1 "\"0,5\",0b10100110,,\n", "0=a6"},
    {LOGIC_2 "a,data,2024-01-01T00:00:00.0+00:00,0,0xA6,\nb,error,2024-01-01T00:00:00.04+00:00,0,,framing\n"
             "a,data,2024-01-01T00:00:00.05+00:00,0,0xA6,\nb,data,2024-01-01T00:00:00.06+00:00,0,0x21,\n",
     "0>a6 40<event=line-error kind=framing count=1 50>a6 60<21"},
    {LOGIC_1 "0.0,0xA6,,\n#VALUE!,0x01,,\n", "0=a6 0=event=unreadable", "line 3 cannot be read"},
    {LOGIC_1 "0.0,'166',,\n0.1,!,,\n", "", "radix to hexadecimal"},

    {ZERO_ROW "*\n00000020  a6  |.|\n00000021\n", "=" ZEROS " =" ZEROS " =a6"},
    {ZERO_ROW "*\n00000020\n", "=" ZEROS " =" ZEROS},
    {ZERO_ROW "*\nffffff00\n", "=" ZEROS " =event=unreadable", "dump with -v"},
    {ZERO_ROW "00000020  a6  |.|\n", "=" ZEROS " =event=unreadable =a6", "line 2 does not start where"},
    {"00000000: 6162 6364  abcd\n00000000: a6  .\n", "=61626364 =a6"},
    {"00000000  a6 01  ..\n    00000000  21  !\n00000002  00  .\n", "=a601 =21 =00"},
    {"00000000: 000001a6 19010300  ........\n00000008: 204241bc  .AB\n", "", "plain xxd"},
    {"0000000 01a6 0000 0300 1901 00bc\n0000009\n", "", "hexdump -C"},
};

START_TEST(each_tool_is_read_with_its_quirks)
{
    check_example(&logs[_i]);
}
END_TEST

START_TEST(one_wire_of_a_saleae_export_is_marked_as_one_sided)
{
    g_autoptr(reading) result = read_files((const char *[]){SAMPLES "saleae/logic1-controller.csv", NULL});

    ck_assert(g_str_has_prefix(result->records->str, "0=event=resume wires=controller 0>a6 "));
    assert_contains(result->messages->str, "only the controller's wire");
}
END_TEST

START_TEST(a_file_for_each_wire_is_merged_in_time_order)
{
    g_autoptr(reading) result = read_files(
        (const char *[]){SAMPLES "saleae/logic1-display.csv", SAMPLES "saleae/logic1-controller.csv", NULL});

    ck_assert_str_eq(result->messages->str, "");
    ck_assert_str_eq(result->bytes->str, SESSION);
    assert_contains(result->records->str, "8.32>bc 40<21 ");
    ck_assert_uint_eq(sicp_record_input(g_array_index(result->numbers, uint64_t, 0)), 1);
    ck_assert_uint_eq(sicp_record_place(g_array_index(result->numbers, uint64_t, 0)), 2);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("logs", &tests);

    tcase_add_checked_fixture(tests, use_central_european_time, NULL);
    add_table_test(tests, each_sample_is_recognised_and_read_whole, samples);
    add_table_test(tests, the_way_a_sample_was_saved_changes_nothing, samples);
    add_table_test(tests, a_transcript_gives_times_and_directions, transcripts);
    add_table_test(tests, intervals_survive_midnight_and_summer_time, times);
    tcase_add_test(tests, a_date_with_no_zone_is_local_and_a_time_with_no_date_is_relative);
    tcase_add_test(tests, an_untimed_line_far_into_a_log_ends_its_timing);
    add_table_test(tests, each_tool_is_read_with_its_quirks, logs);
    tcase_add_test(tests, one_wire_of_a_saleae_export_is_marked_as_one_sided);
    tcase_add_test(tests, a_file_for_each_wire_is_merged_in_time_order);
    return suite;
}
