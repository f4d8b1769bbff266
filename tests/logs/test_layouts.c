/* Logs whose layout must be worked out. */
#include "tests/sniffer/reading.h"
#include "tests/support/suite.h"

#define Q "A6 01 00 00 00 03 01 19 BC"
#define R "21 01 00 00 04 01 19 02 3E"
#define GET "a601000000030119bc"
#define REPORT "21010000040119023e"
#define EXCHANGE "0>" GET " 40<" REPORT

static const example wrappings[] = {
    {Q ",10:00:01.000,Sent\n" R ",10:00:01.040,Received\n", EXCHANGE},
    {"{\"time\":1797822412117,\"dir\":\"tx\",\"data\":\"pgEAAAADARm8\"}\n"
     "{\"time\":1797822412157,\"dir\":\"rx\",\"data\":\"IQEAAAQBGQI+\"}\n",
     EXCHANGE},
    {"[10:00:01.000] > <<166,1,0,0,0,3,1,25,188>>\n[10:00:01.040] < <<33,1,0,0,4,1,25,2,62>>\n", EXCHANGE},
    {"1.000 > M-&^A^@^@^@^C^A^YM-<\n1.040 < !^A^@^@^D^A^Y^B>\n", EXCHANGE},
    {"1.000 tx ffffffa6 01 00 00 00 03 01 19 ffffffbc\n1.040 rx " R "\n", EXCHANGE},
    {"10:00:01.000 TX 9 " Q "\n10:00:01.040 RX 9 " R "\n", EXCHANGE},
    {"#2 Dec 21 10:00:01.000 TX " Q "\n#3 Dec 21 10:00:01.040 RX " R "\n", EXCHANGE},
    {"10:00:01.000 -> Sending: 5 1 0 19 1D\n10:00:01.040 -> Response: 6 1 1 19 2 1D\n",
     "0>050100191d 40<06010119021d"},
    {"1.000 app: write \\246\\001\\000\\000\\000\\003\\001\\031\\274\n"
     "1.040 app: read !\\001\\000\\000\\004\\001\\031\\002> "
     "(\\041\\001\\000\\000\\004\\001\\031\\002\\076)\n",
     EXCHANGE},
    {"1.000 app: wrote " Q "\n1.040 app: read " R "\n2.000 app: wrote " Q "\n3.000 app: no answer (wrote " Q
     ")\n",
     EXCHANGE " 1000>" GET},
    {"1.000 app: Session 08e274e209947f9e opened\n1.000 app: TX " Q "\n1.040 app: RX " R "\n", EXCHANGE},
    {"-->\n\\a6\\01\\00\\00\\00\\03\\01\\19\\bc\n<--\n!\\01\\00\\00\\04\\01\\19\\02>\n", ">" GET " <" REPORT},
    {"#NAME?\t1.000\t" Q "\n<--\t1.040\t" R "\n", EXCHANGE},
    {"1.000 192.0.2.21 TX " Q
     "\n1.010 192.0.2.30 TX 02 FF 00 00 00 02\n1.020 192.0.2.30 RX 22 FF 01 10 00 33\n"
     "1.040 192.0.2.21 RX " R "\n",
     EXCHANGE, "the lines of 192.0.2.30 hold no display frames"},
    {"W 1797852197071\n" Q "\nR 1797852197111\n" R "\n", EXCHANGE},
    {"> 2026/12/21 01:15:07.000 +0100 " Q "\n< 2026/12/21 01:15:07.040 +0100 21\n", "0>" GET " 40<21"},
    {"I (1200) uart: " Q "\nI (1240) uart: " R "\n", "0=" GET " 40=" REPORT},
    {"Time,Request,Response\n10:00:01.000," Q "," R "\n", "0=" GET " 0=" REPORT},
    {"10:00:01.000 WRITE: 9B\n+--+\n|  0  1  2  3  4  5  6  7  8 |\n|00000000| " Q " |.........|\n"
     "10:00:01.040 READ: 9B\n+--+\n|  0  1  2  3  4  5  6  7  8 |\n|00000000| " R " |!.......>|\n",
     EXCHANGE},
    {"10:00:01.040 app: got " R "\n10:00:01.000 app: sent " Q "\n", EXCHANGE},
    {"0.000 app: queued " Q "\n0.500 app: sent " Q "\n0.540 app: got " R "\n0.541 app: parsed " R "\n",
     EXCHANGE},
    {"10:00:01.000 [lcd-com] TX " Q "\n10:00:01.010 [projector-com] TX 02 00 00 00 00 02\n"
     "10:00:01.020 [projector-com] RX 22 00 01 10 00 33\n10:00:01.040 [lcd-com] RX " R "\n",
     EXCHANGE},
    {"I (1200) tx: 0x3ffb4a10   a6 01 00 00 00 03 01 19 bc  |.........|\n"
     "I (1240) rx: 0x3ffb4a10   21 01 00 00 04 01 45 20 41  |!.....E A|\n",
     "0>" GET " 40<210100000401452041"},
    {"1.000 TX 0A A6 01 00 00 00 04 01 18 02 B8\n1.040 RX 09 21 01 00 00 04 01 00 00 25\n",
     "0>a60100000004011802b8 40<210100000401000025"},
    {"1.000 TX <ENQ><SOH><NUL>EA\n1.040 RX <BEL><SOH><SOH>E<FF><SOH>O\n", "0>0501004541 40<070101450c014f"},
    {"20261214093001.120 OUT " Q "\n20261214093001.160 IN " R "\n", EXCHANGE},
    {"1.000 app: send \\xa6\\x01\\x00\\x00\\x00\\x05\\x01D  \\xe7\n1.040 app: got "
     "!\\x01\\x00\\x00\\x05\\x01E  a\n",
     "0>a6010000000501442020e7 40<21010000050145202061"},
    {"TXT: 10:00:01.000 | TRANSMIT | ?<SOH><NUL><NUL><NUL><ETX><SOH><EM>?\nHEX: 10:00:01.000 | TRANSMIT | " Q
     "\n"
     "TXT: 10:00:01.040 | RECEIVED | !<SOH><NUL><NUL><EOT><SOH><EM><STX>>\nHEX: 10:00:01.040 | RECEIVED | " R
     "\n",
     EXCHANGE},
    {"10:00:00.100000 read(3, \"\\177ELF\\2\\1\\1\\3\\0\\0\\0\\0\\0\\0\\0\\0\\3\\0>\\0\"..., 832) = 832\n"
     "10:00:01.000000 write(3, \"\\246\\1\\0\\0\\0\\3\\1\\31\\274\", 9) = 9\n"
     "10:00:01.010000 read(3, 0x7ffd12345678, 64) = -1 EAGAIN (Resource temporarily unavailable)\n"
     "10:00:01.039000 read(3, \"!\", 1) = 1\n10:00:01.040000 read(3, \"\\1\\0\\0\\4\\1\\31\\2>\", 8) = 8\n"
     "10:00:01.050000 read(5, \"\\1\\0\\0\\0\\0\\0\\0\\0\", 8) = 8\n10:00:02.000000 read(3, \"\", 64) = 0\n",
     "0>" GET " 39<21 40<010000040119023e"},
};

START_TEST(text_that_wraps_the_bytes_is_not_data)
{
    check_example(&wrappings[_i]);
}
END_TEST

static const example faults[] = {
    {"1.000 app: TX " Q " 0D 0A\n1.040 app: RX " R "\n2.000 app: TX " Q " 0D 0A\n",
     "0>" GET "0d0a 40<" REPORT " 1000>" GET "0d0a"},
    {"1.000 app: TX 02 " Q "\n1.040 app: RX " R "\n2.000 app: TX 02 " Q "\n",
     "0>02" GET " 40<" REPORT " 1000>02" GET},
    {"1.000 app: Sending command: " Q "\n1.040 app: Received data: FE 00 F8 80\n", "0>" GET " 40<fe00f880"},
    {"1.000 app: out A6 01 00 00 00 03 01 19 BD\n", "0>a601000000030119bd"},
    {"1.000 app: out 05 01 00 19 1E\n", "0=050100191e"},
    {"a\nb\nc\nd\ne\n1.000 app: port 96 FF FF FF F7 FD CF FB 8F\n", "0=96fffffff7fdcffb8f"},
    {"2026-12-21 10:00:01.000000: /dev/ttyUSB0\n00\n2026-12-21 10:00:01.040000: /dev/ttyUSB0\n80 78\n",
     "0=00 40=8078"},
    {"1.000 app: wrote 96 FF FF FF F7 FD CF\n", "0>96fffffff7fdcf"},
    {"1.000 app: sent " Q "\n1.100 app: retry, sent " Q "\n", "0>" GET " 100>" GET},
    {"1.000 app: TX " Q "\n1.002 app: RX " Q "\n1.040 app: RX " R "\n", "0>" GET " 2<" GET " 40<" REPORT},
};

START_TEST(a_fault_is_kept_though_it_forms_no_frame)
{
    check_example(&faults[_i]);
}
END_TEST

#define SIGNED_GET "[-90, 1, 0, 0, 0, 3, 1, 25, -68]"
#define ESCAPED_GET "\\a6\\01\\00\\00\\00\\03\\01\\19\\bc"
static const example pieces[] = {
    {"1.000 app: TX " SIGNED_GET "\n1.040 app: RX [33, 1, 0, 0, 4, 1, 25, 2]\n1.050 app: RX [-84]\n",
     "0>" GET " 40<2101000004011902 50<ac"},
    {"1.000 PC->LCD len=9 $A6,$01,$00,$00,$00,$03,$01,$19,$BC\n1.040 LCD->PC len=1 $21\n"
     "1.050 LCD->PC len=8 $01,$00,$00,$04,$01,$19,$02,$3E\n",
     "0>" GET " 40<21 50<010000040119023e"},
    {"1.000 app: RX !\n1.010 app: RX \\01\\00\\00\\04\\01\\19\\02>\n2.000 app: TX " ESCAPED_GET "\n",
     "0<21 10<010000040119023e 1000>" GET},
    {"1.000 app: TX " ESCAPED_GET "\n1.040 app: RX !\\01\\00\\00\\05\\01\n1.050 app: RX EMMa\n",
     "0>" GET " 40<210100000501 50<454d4d61"},
    {"\"1.000\",\"TX\",\"<A6><01><00><00><00><03><01><19><BC>\"\n"
     "\"1.040\",\"RX\",\"<21><01><00><00><04><01><19><02>\"\n\"1.050\",\"RX\",\"<3E>\"\n",
     "0>" GET " 40<2101000004011902 50<3e"},
    {"10:00:01.000 Tx\nA6:01:00:00:00:03:01:19\nBC\n10:00:01.040 Rx\n21:01:00:00:04:01\n"
     "10:00:01.050 Rx\n00:00:25\n",
     "0>a601000000030119 0>bc 40<210100000401 50<000025"},
    {"1.000 app: TX " ESCAPED_GET " (9 bytes)\n1.040 app: RX ! (1 bytes)\n"
     "1.050 app: RX \\01\\00\\00\\04\\01\\19\\02> (8 bytes)\n",
     "0>" GET " 40<21 50<010000040119023e"},
    {"1.050 app: RX b'EOOa'\n1.040 app: RX b'!\\x01\\x00\\x00\\x05\\x01'\n"
     "1.000 app: TX b'\\xa6\\x01\\x00\\x00\\x00\\x03\\x01\\x19\\xbc'\n",
     "0>" GET " 40<210100000501 50<454f4f61"},
    {"1.000 app: TX [9] <A6><01><00><00><00><03><01><19><BC>\n1.040 app: RX [2] <21><01>\n"
     "1.050 app: RX [10] <00><00><07><01><AD><0D><00><00><00><86>\n",
     "0>" GET " 40<2101 50<00000701ad0d00000086"},
    {"1.000 app: TX " SIGNED_GET
     "\n1.040 app: RX [10] [33, 1, 0, 0, 7, 1, -83, 13, 0, 0]\n1.050 app: RX [2] [0, -122]\n",
     "0>" GET " 40<210100000701ad0d0000 50<0086"},
    {"{\"t\":\"10:00:01.000\",\"m\":\"Sent\",\"Bytes\":\"pgEAAAADARm8\",\"Port\":\"COM3\"}\n"
     "{\"t\":\"10:00:01.040\",\"m\":\"Received\",\"Bytes\":\"IQEAAAUBRQ==\",\"Port\":\"COM3\"}\n"
     "{\"t\":\"10:00:01.050\",\"m\":\"Received\",\"Bytes\":\"MjJh\",\"Port\":\"COM3\"}\n",
     "0>" GET " 40<21010000050145 50<323261"},
    {"Sent\n<Buffer 05 01 00 19 1d>\nReceived\n<Buffer 06 01 01 19>\n", ">050100191d <06010119"},
};

START_TEST(a_short_piece_of_a_frame_is_read_where_the_frames_stand)
{
    check_example(&pieces[_i]);
}
END_TEST

static const example doubts[] = {
    {"1.000 app: TX " ESCAPED_GET "\n1.040 app: RX !\\01\\00\\00\\05\\01\n1.050 app: RX EMMA\n",
     "0>" GET " 40<210100000501 50<event=unreadable", "line 3 cannot be read"},
    {"1.000 app: TX " Q "\n1.040 app: RX 21 01 00 00 04 ... (4 more)\n", "0>" GET " 40<event=unreadable",
     "line 2 cannot be read"},
    {"1.000 app: sent " Q "\n1.040 app: received !.......>\n", "0>" GET " 40<event=unreadable",
     "line 2 cannot be read"},
    {"1.000 > " Q "\n1.040 < 21 01 00 ЖЖ 04 01 19 02 3E\n", "0>" GET " 40<event=unreadable",
     "21 01 00 ЖЖ 04"},
    {"1.000 > " Q "\n1.040 < ?? ??\n", "0>" GET " 40<event=unreadable", "line 2 cannot be read"},
    {"0.9 app: TX " Q "\n0.04 app: RX " R "\n0.9 app: TX " Q "\n0.04 app: RX " R "\n",
     ">" GET " <" REPORT " >" GET " <" REPORT, "may be intervals"},
    {"100.0 app: TX " Q "\n140.0 app: RX " R "\n", ">" GET " <" REPORT, "do not seem to be in seconds"},
};

START_TEST(what_is_not_understood_is_said)
{
    check_example(&doubts[_i]);
}
END_TEST

static const example rules[] = {
    /* A repeat in other words is a retry, unless the log prints every such message twice. */
    {"1.000 app: sent " Q "\n1.100 app: second try, sent " Q "\n1.140 app: got " R "\n",
     "0>" GET " 100>" GET " 140<" REPORT},
    {"1.000 app: sent " Q "\n1.100 timeout, sending " Q "\n", "0>" GET " 100>" GET},
    {"1.000 app: sent " Q "\n1.100 port: wrote " Q "\n1.140 app: got " R "\n"
     "2.000 app: sent " Q "\n2.100 port: wrote " Q "\n2.140 app: got " R "\n",
     "0>" GET " 140<" REPORT " 1000>" GET " 1140<" REPORT},
    {"1.000 app: sent " Q "\n1.040 app: got " R "\n2.000 app: sent " Q "\n2.040 app: got " R
     "\n2.300 app: surplus " R "\n",
     EXCHANGE " 1000>" GET " 1040<" REPORT " 1300=event=unreadable", "line 5 cannot be read"},
    /* What stands beside every frame is not traffic. */
    {"1.000 log A " Q "\n1.040 log B " R "\n", "0=" GET " 40=" REPORT},
    {"{\"t\":1.000,\"m\":\"send b'\\\\xa6\\\\x01\\\\x00\\\\x00\\\\x00\\\\x03\\\\x01\\\\x19\\\\xbc'\\n\"}\n",
     ">" GET},
    {"RX: 07 06 01 01 19 01 1E 07\n", "<0706010119011e07"},
    {"2026-03-17:14:59:59.980: TX " Q "\n2026-03-17:15:00:00.020: RX " R "\n", EXCHANGE},
    {"1.000 log C1 " Q " FF\n1.040 log C2 " R " FF\n", "0=" GET " 40=" REPORT},
    {"1.000 TX " Q " 0D 0A\n1.040 RX " R " 0D 0A\n", "0>" GET "0d0a 40<" REPORT "0d0a"},
    {"1.000 app TX " Q "\n1.040 app # got " R "\n", EXCHANGE},
    /* A count that disagrees. */
    {"1.000 write 9: A6 01\n1.040 write 9: A6 01\n", "", "line 1 cannot be read"},
    {"1.000 sent 9 bytes: " Q "\n1.040 received 9 bytes: 21 01 00 00 04\n", "0>" GET " 40<event=unreadable",
     "line 2 cannot be read"},
    {"1.000 TX [9] " Q "\n1.040 RX [9] " R "\n2.000 TX [9] " Q "\n2.040 RX [18] " R "\n3.000 TX [9] " Q "\n",
     EXCHANGE " 1000>" GET " 1040<event=unreadable 2000>" GET, "line 4 cannot be read"},
    {"1.000 TX len=1 " Q "\n1.040 RX len=2 " R "\n", EXCHANGE},
    /* A different frame beside the line's own. */
    {"1.000 app: sent " Q " wanted b'!\\x01\\x00\\x00\\x04\\x01\\x19\\x02>'\n1.040 app: got " R "\n",
     "0>" GET " 0>event=unreadable 40<" REPORT, "line 1 cannot be read"},
};

START_TEST(a_guess_keeps_to_the_rules)
{
    check_example(&rules[_i]);
}
END_TEST

/* Each is what stands between the time and the bytes. */
static const struct {
    const char *sent[2];
    const char *received[2];
    const char *names[2];
} links[] = {
    {{"[Main Lobby] TX", "[Board Room] TX"},
     {"[Main Lobby] RX", "[Board Room] RX"},
     {"Main Lobby", "Board Room"}},
    {{",\"Lobby\",TX,", ",\"Big Room 2\",TX,"},
     {",\"Lobby\",RX,", ",\"Big Room 2\",RX,"},
     {"Lobby", "Big Room 2"}},
    {{"[Lobby] TX", "[Bob's office] TX"}, {"[Lobby] RX", "[Bob's office] RX"}, {"Lobby", "Bob's office"}},
    {{"[09:59:59.5] [foyer] TX", "[09:59:59.7] [bar] TX"},
     {"[09:59:59.8] [foyer] RX", "[09:59:59.9] [bar] RX"},
     {"foyer", "bar"}},
    {{"Lobby: TX", "Bob's office: TX"}, {"Lobby: RX", "Bob's office: RX"}, {"Lobby", "Bob"}},
    {{"[Main] TX", "[Pool] TX"}, {"[Main] RX", "[Pool] RX"}, {"Main", "Pool"}},
    {{"[Холл] TX", "[Кафе] TX"}, {"[Холл] RX", "[Кафе] RX"}, {"Холл", "Кафе"}},
    {{"[大厅] 发送:", "[会议] 发送:"}, {"[大厅] 接收:", "[会议] 接收:"}, {"大厅", "会议"}},
    {{"[लॉबी] TX", "[लोबी] TX"}, {"[लॉबी] RX", "[लोबी] RX"}, {"लॉबी", "लोबी"}},
    {{"[\\u5927\\u5385] TX", "[B\\u00fcro-S\\u00fcd] TX"},
     {"[\\u5927\\u5385] RX", "[B\\u00fcro-S\\u00fcd] RX"},
     {"\\u5927\\u5385", "B\\u00fcro-S\\u00fcd"}},
    {{"site/lcd1/set", "site/lcd2/set"}, {"site/lcd1/state", "site/lcd2/state"}, {"site/lcd1", "site/lcd2"}},
    {{"av.lobby.encoder", "av.cafe.encoder"},
     {"av.lobby.decoder", "av.cafe.decoder"},
     {"av.lobby", "av.cafe"}},
    {{"lcd1 tx len=9i", "lcd2 tx len=9i"}, {"lcd1 rx len=9i", "lcd2 rx len=9i"}, {"lcd1", "lcd2"}},
    {{"192.168.001.010.50001-192.168.001.050.05000:", "192.168.001.010.50002-192.168.001.051.05000:"},
     {"192.168.001.050.05000-192.168.001.010.50001:", "192.168.001.051.05000-192.168.001.010.50002:"},
     {"192.168.001.050", "192.168.001.051"}},
};

START_TEST(two_displays_polled_together_are_two_links_with_their_own_names)
{
    g_autoptr(GString) text = g_string_new(NULL);
    g_autoptr(GString) names = g_string_new(NULL);

    for (unsigned i = 0; i < 12; i++) {
        bool is_reply = i % 4 >= 2;

        g_string_append_printf(text, "10:00:0%u.0%u0 %s %s\n", i / 4, i % 4 * 2,
                               (is_reply ? links[_i].received : links[_i].sent)[i % 2], is_reply ? R : Q);
        g_string_append_printf(names, "%s,", links[_i].names[i % 2]);
    }

    g_autoptr(reading) result = read_text(text->str);
    ck_assert_str_eq(result->links->str, names->str);
    ck_assert_str_eq(result->messages->str, "");
}
END_TEST

START_TEST(long_names_that_differ_only_at_the_end_are_two_links)
{
    g_autoptr(GString) text = g_string_new(NULL);

    for (unsigned i = 0; i < 12; i++)
        g_string_append_printf(text, "10:00:0%u.0%u0 [%s/%s] %s\n", i / 4, i % 4 * 2,
                               "campus/north-building/third-floor/meeting-rooms/boardroom/displays",
                               i % 2 ? "left" : "right", i % 4 >= 2 ? "RX " R : "TX " Q);

    g_autoptr(reading) result = read_text(text->str);
    g_auto(GStrv) names = g_strsplit(result->links->str, ",", -1);
    ck_assert_uint_eq(g_strv_length(names), 12 + 1);
    ck_assert_str_ne(names[0], names[1]);
    ck_assert_str_eq(names[0], names[2]);
}
END_TEST

static const struct {
    const char *name;
    bool is_timed;
} samples[] = {
    {"libmodbus"},        {"log4d", true}, {"modbus-poll"}, {"netassist", true},           {"portmon"},
    {"qmodmaster", true}, {"pwntools"},    {"sscom", true}, {"serial-port-monitor", true}, {"usbmon"},
};

START_TEST(each_tools_layout_gives_the_bytes_and_times_of_the_transcript)
{
    g_autofree char *name = g_strdup_printf("log/%s.txt", samples[_i].name);
    g_autofree char *text = load_sample(name);
    g_autofree char *transcript = load_sample("transcript/seconds.txt");
    g_autoptr(reading) result = read_text(text);
    g_autoptr(reading) expected = read_text(transcript);

    ck_assert_str_eq(result->bytes->str, expected->bytes->str);
    ck_assert(!result->is_incomplete);
    if (samples[_i].is_timed)
        ck_assert_str_eq(result->records->str, expected->records->str);
    else
        ck_assert_int_eq(result->first_time, SICP_NO_TIME);
}
END_TEST

START_TEST(a_long_log_with_the_newest_first_is_turned_round)
{
    const unsigned count = 60000;
    g_autoptr(GString) text = g_string_new(NULL);

    for (unsigned second = count; second; second--)
        g_string_append_printf(text, "%u.040 < " R "\n%u.000 > " Q "\n", second, second);

    g_autoptr(reading) result = read_text(text->str);
    ck_assert_str_eq(result->messages->str, "");
    ck_assert_uint_eq(result->numbers->len, 2UL * count);
    for (unsigned i = 0; i < result->numbers->len; i++) {
        if (g_array_index(result->numbers, uint64_t, i) != 2 * count - i)
            ck_abort_msg("record %u is out of order", i);
    }
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("layouts", &tests);

    add_table_test(tests, text_that_wraps_the_bytes_is_not_data, wrappings);
    add_table_test(tests, a_fault_is_kept_though_it_forms_no_frame, faults);
    add_table_test(tests, a_short_piece_of_a_frame_is_read_where_the_frames_stand, pieces);
    add_table_test(tests, a_guess_keeps_to_the_rules, rules);
    add_table_test(tests, what_is_not_understood_is_said, doubts);
    add_table_test(tests, two_displays_polled_together_are_two_links_with_their_own_names, links);
    add_table_test(tests, each_tools_layout_gives_the_bytes_and_times_of_the_transcript, samples);
    tcase_add_test(tests, long_names_that_differ_only_at_the_end_are_two_links);
    tcase_add_test(tests, a_long_log_with_the_newest_first_is_turned_round);
    return suite;
}
