/* Serial adapters in USB captures, among other devices. */
#include "common/usb/usb.h"
#include "tests/support/frames.h"
#include "tests/support/recorder.h"
#include "tests/support/suite.h"
#include "tests/support/usb_packets.h"

#define GET "A6 01 00 00 00 03 01 19 BC"
#define REPORT "21 01 00 00 04 01 19 02 3E"
#define REPORTS REPORT " " REPORT " " REPORT " " REPORT " " REPORT " " REPORT
#define GETS GET " " GET " " GET " " GET " " GET " " GET
#define DEVICE(vendor) "12 01 00 02 00 00 00 40 " vendor " 01 60 00 06 01 02 03 01"
#define CONFIGURATION "09 02 20 00 01 01 00 80 32 "
#define INTERFACE(number, class, in, out) \
    "09 04 " number " 00 02 " class " 00 07 05 " in " 02 40 00 00 07 05 " out " 02 40 00 00 "
#define HEADERS "'an Ethernet header, an IP header and a TCP header' "

/* A step is "MILLISECONDS DEVICE.ENDPOINT KIND BYTES". The kinds are > and < for bulk data, ! for an
 * interrupt, d for a descriptor, o for the setting up of a port, / for inward data that lacks its last byte,
 * w for a completed write, and r, c and f for a read that is submitted, cancelled and failed. After a +, the
 * step is seen on a second interface. Each packet's fate is a letter: used, other, cut, hidden, one-sided
 * ("s") or unknown chip
 * ("k"). */
static const struct {
    const char *name;
    const char *steps[12];
    const char *pairs;
    const char *findings;
    const char *fates;
} cases[] = {
    /* NOLINTBEGIN(bugprone-suspicious-missing-comma): a step and its frame are joined on purpose */
    {"plain bytes", {"0 5.2 > " GET, "30 5.3 < 21", "40 5.3 < 01 00 00 04 01 19 02 3E"}, "2>1:40", "", "uuu"},
    {"a request byte by byte",
     {"0 5.2 > A6", "1 5.2 > 01", "2 5.2 > 00 00 00 03 01 19 BC", "42 5.2 < " REPORT},
     "2>1:40",
     "",
     "uuuu"},
    {"FTDI's status, which can be a reply's header",
     {"0 5.1 < 21 60", "0 5.2 > " GET, "16 5.1 < 21 60", "40 5.1 < 21 60 " REPORT},
     "2>1:40",
     "",
     "ouou"},
    {"the last byte of a reply in a transfer of its own",
     {"0 5.2 > " GET, "30 5.1 < 21 60 21 01 00 00 04 01 19 02", "46 5.1 < 21 60 3E", "62 5.1 < 21 60"},
     "2>1:46",
     "",
     "uuuo"},
    {"a reply from ID 96, which can be FTDI's status",
     {"0 5.2 > A6 60 00 00 00 03 01 19 DD", "40 5.1 < 21 60 00 00 04 01 19 02 5F"},
     "2>1:40",
     "",
     "uu"},
    {"the same in two parts",
     {"0 5.2 > A6 60 00 00 00 03 01 19 DD", "30 5.1 < 21 60", "40 5.1 < 00 00 04 01 19 02 5F"},
     "2>1:40",
     "",
     "uuu"},
    {"the same with a wrong checksum, which only the next reply tells from a status",
     {"0 5.2 > A6 60 00 00 00 03 01 19 DD", "40 5.3 < 21 60 00 00 04 01 19 02 00", "9000 3.1 ! 00",
      "20000 5.2 > A6 60 00 00 00 03 01 19 DD", "20040 5.3 < 21 60 00 00 04 01 19 02 5F"},
     "2>1:40 4>3:40",
     "bad-checksum@2:display",
     "uuouu"},
    {"a Philips reply from ID 96 in pieces",
     {"0 5.2 > 06 60 00 A1 00 C7", "30 5.3 < 12 60 01 A1 35 35 42 44 4C 34 30 35",
      "40 5.3 < 31 44 2F 30 30 F3"},
     "2>1:40",
     "",
     "uuu"},
    {"one that does not fit its command",
     {"0 5.2 > 05 60 00 19 7C", "40 5.3 < 11 60 01 19 02 00 00 00 00 00 00 00 00 00 00 00 6B",
      "900 5.2 > 05 60 00 19 7C", "940 5.3 < 06 60 01 19 02 7C"},
     "2>1:40 4>3:40",
     "undocumented-report@2:display",
     "uuuu"},
    {"replies that are too weak to show the chip one at a time",
     {"0 5.2 > '801s!001' 0D", "40 5.3 < '401+' 0D", "900 5.2 > '801s5020' 0D", "940 5.3 < '401+' 0D"},
     "2>1:40 4>3:40",
     "",
     "uuuu"},
    {"another chip caught where the end of a reply looks like a status",
     {"0 5.3 < 02 60 43", "900 5.2 > " GET, "940 5.3 < " REPORT, "1900 5.2 > " GET, "1940 5.3 < " REPORT},
     "3>2:40 5>4:40",
     "stray-bytes@1:capture",
     "uuuuu"},
    {"FTDI's only transfer, which no other comes to explain",
     {"0 5.2 > " GET, "40 5.1 < 01 60 F8 80 F8", "70000 3.1 ! 00"},
     "",
     "",
     "uko"},
    {"the same from a chip that a descriptor names",
     {"0 5.0 d " DEVICE("03 04"), "0 5.2 > " GET, "40 5.1 < 01 60 F8 80 F8", "70000 3.1 ! 00"},
     "",
     "stray-bytes@2:line no-reply@1:line",
     "oouuo"},
    {"FTDI with a dead display",
     {"0 5.2 > " GET, "16 5.1 < 01 60", "32 5.1 < 01 60", "48 5.1 < 01 60", "64 5.1 < 01 60",
      "9000 3.1 ! 00"},
     "",
     "no-reply@1:display",
     "uooooo"},
    {"a chip with one byte of status",
     {"0 5.1 > " GET, "30 5.1 < 00 21", "35 5.1 < 00 01 00 00 04", "40 5.1 < 00 01 19 02 3E"},
     "2>1:40",
     "",
     "uuuu"},
    {"the same when that status is one that we cannot read",
     {"0 5.1 > " GET, "40 5.1 < 00 " REPORT, "900 5.1 > " GET, "940 5.1 < 80 21 80 01", "9000 3.1 ! 00"},
     "2>1:40",
     "",
     "uuuko"},
    {"a chip that adds bytes in some other way",
     {"0 5.1 > " GET, "30 5.1 < 55 04 00 21 01 00 00", "40 5.1 < 55 05 00 04 01 19 02 3E", "100 5.1 > " GET,
      "140 5.1 < " REPORT " 55", "200000 3.1 ! 00"},
     "3>2:40",
     "",
     "ukkuko"},
    {"a chip that adds a byte to each write",
     {"0 5.1 > 00 " GET, "40 5.1 < 00 " REPORT, "9000 3.1 ! 00"},
     "2>1:40",
     "",
     "kuo"},
    {"a driver that polls the chip in the middle of the first reply",
     {"0 5.2 > " GET, "30 5.2 < 21 01 00", "35 5.0 o", "40 5.2 < 00 04 01 19 02 3E"},
     "2>1:40",
     "",
     "uuou"},
    {"each transfer on two interfaces",
     {"0 5.2 > " GET, "0 5.2 w", "+1 5.2 > " GET, "+1 5.2 w", "40 5.2 < " REPORT, "40 5.2 r",
      "+41 5.2 < " REPORT, "+41 5.2 r"},
     "2>1:40",
     "",
     "uooouooo"},
    {"the same merged into one",
     {"0 5.2 > " GET, "0 5.2 > " GET, "1 5.2 w", "1 5.2 w", "40 5.2 < " REPORT, "40 5.2 < " REPORT},
     "2>1:40",
     "",
     "uooouo"},
    {"equal bytes in a row, on two interfaces",
     {"0 5.2 > " GET, "+0 5.2 > " GET, "38 5.2 < 21 01", "+38 5.2 < 21 01", "39 5.2 < 00", "40 5.2 < 00",
      "+39 5.2 < 00", "+40 5.2 < 00", "40 5.2 < 04 01 19 02 3E"},
     "2>1:40",
     "",
     "uououuoou"},
    {"equal bytes in a row, each in a read of its own",
     {"0 5.2 > " GET, "38 5.2 < 21 01", "38 5.2 r", "39 5.2 < 00", "39 5.2 r", "40 5.2 < 00",
      "40 5.2 < 04 01 19 02 3E"},
     "2>1:40",
     "",
     "uuououu"},
    {"equal bytes at the end of one file and the start of the next",
     {"0 5.2 > " GET, "38 5.2 < 21 01", "38 5.2 r", "39 5.2 < 00", "39 5.2 r", "+40 5.2 < 00", "+40 5.2 r",
      "+40 5.2 < 04 01 19 02 3E"},
     "2>1:40",
     "",
     "uuououou"},
    {"a request that really was written twice",
     {"0 5.2 > " GET, "0 5.2 w", "1 5.2 > " GET, "1 5.2 w"},
     "",
     "early-retry@2:controller",
     "uouo"},
    {"a Philips reply whose size and ID look like a status",
     {"0 5.2 > 06 60 00 A1 00 C7", "40 5.1 < 12 60 01 A1 35 35 42 44 4C 34 30 35 31 44 2F 30 30 F3",
      "900 5.2 > 05 60 00 19 7C", "940 5.1 < 06 60 01 19 02 7C"},
     "2>1:40 4>3:40",
     "",
     "uuuu"},
    {"FTDI caught in the middle of a reply",
     {"0 5.1 < 01 60 00 25", "16 5.1 < 01 60", "32 5.1 < 01 60", "48 5.1 < 01 60", "64 5.1 < 01 60",
      "900 5.2 > " GET, "940 5.1 < 01 60 " REPORT},
     "3>2:40",
     "stray-bytes@1:capture",
     "uoooouu"},
    {"the same with a status that could be the line's, until the line is quiet",
     {"0 5.1 < 01 00 00 25", "16 5.1 < 01 60", "32 5.1 < 01 60", "48 5.1 < 01 60", "64 5.1 < 01 60",
      "900 5.2 > " GET, "940 5.1 < 01 60 " REPORT},
     "3>2:40",
     "stray-bytes@1:capture",
     "uoooouu"},
    {"an error flagged for a whole packet",
     {"0 5.2 > " GET, "40 5.1 < 01 68 " REPORT, "56 5.1 < 01 68"},
     "2>1:40",
     "line-error@0:line",
     "uuo"},
    {"a status that only a descriptor tells",
     {"0 5.0 d " DEVICE("03 04"), "0 5.2 > " GET, "40 5.1 < 00 21 " REPORT},
     "2>1:40",
     "",
     "oouu"},
    {"a notification of a framing error",
     {"0 5.2 > " GET, "30 5.1 ! A1 20 00 00 00 00 02 00 13 00", "40 5.3 < " REPORT},
     "2>1:40",
     "line-error@0:line",
     "uuu"},
    {"two adapters",
     {"0 5.2 > " GET, "10 6.2 > " GET, "30 6.2 < " REPORT, "40 5.2 < " REPORT},
     "3>2:20 4>1:40",
     "",
     "uuuu"},
    {"two ports of one FTDI chip",
     {"0 5.2 > " GET, "10 5.4 > " GET, "30 5.3 < 32 60 " REPORT, "40 5.1 < 32 60 " REPORT},
     "3>2:20 4>1:40",
     "",
     "uuuu"},
    {"two ports that descriptors pair",
     {"0 5.0 d " CONFIGURATION INTERFACE("00", "FF 00 00", "82", "01")
          INTERFACE("01", "FF 00 00", "81", "02"),
      "0 5.1 > " GET, "10 5.2 > " GET, "30 5.1 < " REPORT, "40 5.2 < " REPORT},
     "3>2:20 4>1:40",
     "",
     "oouuuu"},
    {"frames without a header byte",
     {"0 5.2 > 05 01 00 19 1D", "40 5.2 < 06 01 01 19 02 1D"},
     "2>1:40",
     "",
     "uu"},
    {"a GPS receiver",
     {"0 3.2 < '$GPGLL,,,,,,V,N*49'", "0 5.2 > " GET, "40 5.2 < " REPORT},
     "2>1:40",
     "",
     "ouu"},
    {"a disk that holds frames",
     {"0 3.2 > 'USBC567890123456789012345678901'", "1 3.2 > " GETS},
     "",
     "",
     "oo"},
    {"a disk with its descriptors",
     {"0 3.0 d " CONFIGURATION INTERFACE("00", "08 06 50", "81", "02"), "1 3.2 > " GETS},
     "",
     "",
     "ooo"},
    {"a network adapter", {"0 3.2 > " HEADERS GET, "40 3.1 < " HEADERS REPORT}, "", "", "hh"},
    {"a controller that is never right",
     {"0 5.2 > A6 01 00 00 00 03 01 19 00", "900 3.1 ! 00"},
     "",
     "bad-checksum@1:controller",
     "uo"},
    {"silence", {"0 5.2 > " GET, "9000 3.1 ! 00"}, "", "no-reply@1:display", "uo"},
    {"a port closed before the reply", {"0 5.2 > " GET, "10 5.2 c", "9000 3.1 ! 00"}, "", "", "uoo"},
    {"the same with nothing else for minutes",
     {"0 5.2 > " GET, "10 5.2 c", "900000 3.1 ! 00"},
     "",
     "",
     "uoo"},
    {"the same, and opened again",
     {"0 5.2 > " GET, "10 5.2 c", "2000 5.0 o", "2001 5.2 r", "9000 3.1 ! 00"},
     "",
     "",
     "uoooo"},
    {"a port closed on a second request, with the first overdue",
     {"0 5.2 > " GET, "900 5.2 > A6 01 00 00 00 03 01 45 E0", "910 5.2 c", "2000 3.1 ! 00"},
     "",
     "no-reply@1:display",
     "uuoo"},
    {"reads that time out before the reply",
     {"0 5.2 > " GET, "100 5.2 c", "100 5.2 r", "140 5.2 < " REPORT},
     "2>1:140",
     "",
     "uoou"},
    {"reads that time out on a dead display",
     {"0 5.2 > " GET, "100 5.2 c", "100 5.2 r", "9000 3.1 ! 00"},
     "",
     "no-reply@1:display",
     "uooo"},
    {"the same if the controller sleeps between them",
     {"0 5.2 > " GET, "200 5.2 c", "10000 5.2 r", "10200 5.2 c", "20000 3.1 ! 00"},
     "",
     "no-reply@1:display",
     "uoooo"},
    {"a reply that waited in the adapter through such a sleep",
     {"0 5.2 > " GET, "20 5.2 c", "2000 5.2 r", "2001 5.2 < " REPORT, "9000 3.1 ! 00"},
     "",
     "",
     "uoouo"},
    {"a port closed after waiting",
     {"0 5.2 > " GET, "900 5.2 c", "9000 3.1 ! 00"},
     "",
     "no-reply@1:display",
     "uoo"},
    {"an adapter unplugged",
     {"0 5.2 > " GET, "10 5.2 f", "11 5.2 f", "9000 3.1 ! 00"},
     "",
     "capture-gap@0:capture",
     "uooo"},
    {"another device at the address",
     {"0 5.0 d " DEVICE("03 04"), "0 5.2 > " GET, "40 5.1 < 01 60 " REPORT, "900 5.0 d " DEVICE("86 1A"),
      "900 5.2 > " GET, "940 5.1 < " REPORT},
     "2>1:40 4>3:40",
     "capture-gap@0:capture",
     "oouuoouu"},
    {"a transfer cut short",
     {"0 5.0 d " DEVICE("86 1A"), "0 5.2 > " GET, "40 5.2 / " REPORT, "9000 3.1 ! 00"},
     "2>1:40",
     "capture-gap@0:capture",
     "oouco"},
    {"two adapters that only listen", {"0 5.2 < " GET, "40 6.2 < " REPORT, "9000 5.2 < " GET}, "", "", "ssu"},
    /* NOLINTEND(bugprone-suspicious-missing-comma) */
};

static const int link_types[] = {SICP_LINK_USBPCAP, SICP_LINK_USBMON, SICP_LINK_USBMON_MAPPED};

typedef struct {
    test_recorder *recorder;
    sicp_usb *usb;
    int link_type;
    unsigned source;
    char fates[16];
} bus;

static void note_fate(sicp_usb_fate fate, uint64_t record, void *user)
{
    char *letter = &((bus *)user)->fates[record - 1];

    ck_assert_int_eq(*letter, 0);
    *letter = "uochsk"[fate];
}

static void send_transfer(bus *self, sicp_time time, const sicp_usb_transfer *transfer)
{
    uint8_t packet[TEST_PACKET_SIZE];
    size_t length = test_packet_usb(self->link_type, transfer, packet);

    sicp_usb_advance(self->usb, time);

    sicp_stamp stamp = test_recorder_stamp(self->recorder, time);

    sicp_usb_feed(self->usb, self->link_type, self->source, packet, length, &stamp);
}

static void take_step(bus *self, const char *step)
{
    char *rest;
    sicp_time time = g_ascii_strtoll(step, &rest, 10) * SICP_MILLISECOND;
    char kind = rest[5];
    bool is_outward = strchr(">wo", kind);
    g_autoptr(GByteArray) bytes = test_bytes(rest + 6);
    sicp_usb_transfer transfer = {
        .id = 0x1000U + (unsigned)rest[3] + (is_outward ? 0 : 0x80U),
        .bus = 1,
        .device = (uint16_t)g_ascii_digit_value(rest[1]),
        .endpoint = (uint8_t)g_ascii_digit_value(rest[3]),
        .type = strchr("do", kind) ? SICP_USB_CONTROL
                : kind == '!'      ? SICP_USB_INTERRUPT
                                   : SICP_USB_BULK,
        .is_inward = !is_outward,
    };

    self->source = *step == '+';
    if (kind == 'o')
        transfer.setup = (const uint8_t *)"\x21\x22\x03\x00\x00\x00\x00\x00";
    if (kind == 'd') {
        transfer.setup = (const uint8_t *)"\x80\x06\x00\x01\x00\x00\xFF\x00";
        send_transfer(self, time, &transfer);
        transfer.setup = NULL;
    }
    transfer.stage = strchr(">ro", kind) ? SICP_USB_SUBMITTED
                     : kind == 'c'       ? SICP_USB_CANCELLED
                     : kind == 'f'       ? SICP_USB_FAILED
                                         : SICP_USB_COMPLETED;
    transfer.data = bytes->data;
    transfer.length = bytes->len;
    transfer.captured = kind == '/' ? bytes->len - 1 : bytes->len;
    send_transfer(self, time, &transfer);
}

static void play(bus *self, int link_type, const char *const *steps)
{
    *self = (bus){test_recorder_new(NULL, SICP_MEDIUM_SERIAL), .link_type = link_type};
    self->usb = sicp_usb_new(self->recorder->analyzer, note_fate, self);
    for (; *steps; steps++)
        take_step(self, *steps);
    sicp_usb_finish(self->usb);
    test_recorder_finish(self->recorder);
    sicp_usb_free(self->usb);
}

START_TEST(each_adapter_is_a_line_and_each_packet_has_one_fate)
{
    for (size_t i = 0; i < G_N_ELEMENTS(link_types); i++) {
        bus played;

        play(&played, link_types[i], cases[_i].steps);

        g_autoptr(test_recorder) recorder = played.recorder;
        g_autofree char *got =
            g_strjoin("|", cases[_i].name, recorder->pairs->str, recorder->findings->str, played.fates, NULL);
        g_autofree char *wanted =
            g_strjoin("|", cases[_i].name, cases[_i].pairs, cases[_i].findings, cases[_i].fates, NULL);
        ck_assert_str_eq(got, wanted);
    }
}
END_TEST

/* Eight replies are 72 bytes: two packets at full speed, and one at high speed. */
static const char *const long_transfers[] = {
    "40 5.1 < 01 60 " REPORTS " 21 01 00 00 04 01 19 02  01 60  3E " REPORT,
    "40 5.1 < 32 60 " REPORTS " " REPORT " " REPORT,
    "40 5.1 < 31 60 " REPORTS " " REPORT " " REPORT,
};

START_TEST(every_packet_of_a_long_transfer_loses_its_status)
{
    bus played;

    play(&played, SICP_LINK_USBPCAP, (const char *[]){"0 5.2 > " GET, long_transfers[_i], NULL});

    g_autoptr(test_recorder) recorder = played.recorder;
    ck_assert_str_eq(recorder->frames->str, "good:9 good:9 good:9 good:9 good:9 good:9 good:9 good:9 good:9");
}
END_TEST

START_TEST(usbmon_from_a_big_endian_machine_is_read)
{
    g_autoptr(GByteArray) packet = test_bytes("'12345678' 'S' 03 02 05 00 01 '-' 00 'twelve bytes' FF FF FF "
                                              "8D 00 00 00 01 00 00 00 01 '12345678' A6");
    sicp_usb_transfer transfer;

    ck_assert(sicp_usb_transfer_parse(SICP_LINK_USBMON, packet->data, packet->len, &transfer));
    ck_assert(transfer.bus == 1 && transfer.length == 1 && transfer.data[0] == 0xA6);
    ck_assert(!sicp_usb_transfer_parse(SICP_LINK_USBMON, packet->data, 47, &transfer));
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("usb", &tests);

    add_table_test(tests, each_adapter_is_a_line_and_each_packet_has_one_fate, cases);
    add_table_test(tests, every_packet_of_a_long_transfer_loses_its_status, long_transfers);
    tcase_add_test(tests, usbmon_from_a_big_endian_machine_is_read);
    return suite;
}
