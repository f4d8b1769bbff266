/* Whole captures as sites make them: mirrors, gateways that call, and the account of every packet. */
#include "sniffer/source/ingest.h"
#include "tests/support/frames.h"
#include "tests/support/packets.h"
#include "tests/support/script.h"
#include "tests/support/wrappings.h"

#include <inttypes.h>

#define MS SICP_MILLISECOND

typedef struct {
    test_recorder *seen;
    sicp_ingest *ingest;
    GPtrArray *records; /* with their bytes after them */
    /* How the next segments are sent. */
    const char *wrapping;
    bool is_udp;
    uint32_t snap_length;
    sicp_time mirror_lag; /* if not 0, a copy follows in ERSPAN */
} site;

static site open_site(void)
{
    test_recorder *seen = test_recorder_new(NULL, SICP_MEDIUM_SERIAL);

    return (site){seen, sicp_ingest_new(seen->analyzer), g_ptr_array_new_with_free_func(g_free), ETHERNET,
                  .snap_length = UINT32_MAX};
}

static void close_site(site *at)
{
    g_ptr_array_unref(at->records);
    sicp_ingest_free(at->ingest);
    test_recorder_free(at->seen);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(site, close_site)

static void add_packet(site *at, sicp_time time, const char *wrapping, const uint8_t *bytes, size_t length)
{
    g_autoptr(GByteArray) packet = g_byte_array_append(test_bytes(wrapping), bytes, (guint)length);
    sicp_record *record = g_malloc(sizeof *record + packet->len);

    *record = (sicp_record){SICP_RECORD_PACKET,
                            time,
                            0,
                            memcpy(record + 1, packet->data, packet->len),
                            MIN(packet->len, at->snap_length),
                            packet->len,
                            SICP_LINK_ETHERNET};
    g_ptr_array_add(at->records, record);
}

static void add_segment(site *at, sicp_time time, sicp_segment segment)
{
    uint8_t packet[TEST_PACKET_SIZE];

    segment.is_datagram = at->is_udp;

    size_t length = test_packet_tcp(SICP_LINK_RAW, &segment, packet);
    add_packet(at, time, at->wrapping, packet, length);
    if (at->mirror_lag)
        add_packet(at, time + at->mirror_lag, IN_ERSPAN ETHERNET, packet, length);
}

static void say(site *at, sicp_time time, test_connection *connection, sicp_wire wire, uint8_t flags,
                const char *notation)
{
    g_autoptr(GByteArray) bytes = test_bytes(notation);

    add_segment(at, time, test_connection_send(connection, wire, flags, bytes->data, bytes->len));
}

/* A connection of six packets, or two datagrams. The end on `asker` sends the request. */
static void poll_once(site *at, sicp_time time, test_connection connection, sicp_wire asker,
                      sicp_time latency)
{
    for (sicp_wire wire = 0; wire < 2 && !at->is_udp; wire++)
        say(at, time + wire, &connection, wire, SICP_TCP_SYN, "");
    say(at, time + MS, &connection, asker, 0, GET_POWER);
    say(at, time + MS + latency, &connection, !asker, 0, POWER_IS_ON);
    for (sicp_wire wire = 0; wire < 2 && !at->is_udp; wire++)
        say(at, time + 2 * MS + latency + wire, &connection, wire, SICP_TCP_FIN, "");
}

static gint by_time(gconstpointer one, gconstpointer other)
{
    sicp_time difference = (*(sicp_record *const *)one)->time - (*(sicp_record *const *)other)->time;

    return (difference > 0) - (difference < 0);
}

/* `account` is "used other unread". */
static const sicp_coverage *expect(site *at, const char *findings, const char *account)
{
    g_ptr_array_sort(at->records, by_time);
    for (unsigned i = 0; i < at->records->len; i++) {
        sicp_record *record = at->records->pdata[i];

        record->number = i + 1;
        sicp_ingest_record(at->ingest, record);
    }
    sicp_ingest_finish(at->ingest);

    const sicp_coverage *coverage = sicp_ingest_get_coverage(at->ingest);
    g_autofree char *counted = g_strdup_printf("%" PRIu64 " %" PRIu64 " %" PRIu64, coverage->used,
                                               coverage->other, coverage->unread);
    ck_assert_str_eq(at->seen->findings->str, findings);
    ck_assert_str_eq(counted, account);
    return coverage;
}

START_TEST(every_wrapping_gives_the_same_result)
{
    for (unsigned is_udp = 0; is_udp < 2; is_udp++) {
        g_auto(site) at = open_site();

        at.wrapping = test_wrappings[_i].bytes;
        at.is_udp = is_udp;
        poll_once(&at, 0, test_connection_to(0, 40000), SICP_WIRE_CONTROLLER, 700 * MS);
        expect(&at, "late-reply@2:display", is_udp ? "2 0 0" : "6 0 0");
    }
}
END_TEST

static const sicp_time lags[] = {MS / 10, 20 * MS, 90 * MS, 400 * MS, 900 * MS};

START_TEST(a_packet_seen_both_mirrored_and_direct_counts_once_and_excuses_nothing)
{
    for (unsigned is_udp = 0; is_udp < 2; is_udp++) {
        g_auto(site) at = open_site();

        at.mirror_lag = lags[_i];
        at.is_udp = is_udp;
        poll_once(&at, 0, test_connection_to(0, 40000), SICP_WIRE_CONTROLLER, 40 * MS);
        poll_once(&at, 2000 * MS, test_connection_to(0, 40001), SICP_WIRE_CONTROLLER, 700 * MS);
        expect(&at, "late-reply@4:display", is_udp ? "8 0 0" : "24 0 0");
        ck_assert_str_eq(at.seen->pairs->str, "2>1:40 4>3:700");
    }
}
END_TEST

/* In a test_connection, the end on SICP_WIRE_CONTROLLER is the one that calls. */
START_TEST(a_gateway_that_calls_is_one_display_across_its_connections)
{
    g_auto(site) at = open_site();
    test_connection refused = test_connection_to(0, 40002);
    char name[SICP_TEXT_SIZE];

    poll_once(&at, 0, test_connection_to(0, 40000), SICP_WIRE_DISPLAY, 40 * MS);
    poll_once(&at, 2000 * MS, test_connection_to(0, 40001), SICP_WIRE_DISPLAY, 700 * MS);
    say(&at, 4000 * MS, &refused, SICP_WIRE_CONTROLLER, SICP_TCP_SYN, "");
    say(&at, 4001 * MS, &refused, SICP_WIRE_DISPLAY, SICP_TCP_RST, "");
    expect(&at, "late-reply@4:display connection-refused@0:controller", "13 1 0");
    ck_assert_str_eq(sicp_display_name(at.seen->last->display, name, sizeof name),
                     "Display 1 at 192.0.2.1:5000");
}
END_TEST

START_TEST(two_lines_of_a_gateway_that_calls_are_paced_apart)
{
    g_auto(site) at = open_site();

    poll_once(&at, 0, test_connection_to(0, 40000), SICP_WIRE_DISPLAY, 40 * MS);
    poll_once(&at, 5 * MS, test_connection_to(0, 40001), SICP_WIRE_DISPLAY, 40 * MS);
    expect(&at, "", "12 0 0");
}
END_TEST

START_TEST(a_dead_display_beside_a_healthy_one_is_found)
{
    g_auto(site) at = open_site();
    test_connection dead = test_connection_to(1, 40001);
    sicp_segment syn = test_connection_send(&dead, SICP_WIRE_CONTROLLER, SICP_TCP_SYN, NULL, 0);

    add_segment(&at, 0, syn);
    add_segment(&at, 1000 * MS, syn);
    poll_once(&at, 100 * SICP_SECOND, test_connection_to(0, 40000), SICP_WIRE_CONTROLLER, 40 * MS);
    expect(&at, "unreachable@0:line", "8 0 0");
    ck_assert_ptr_nonnull(strstr(at.seen->text->str, "10.0.0.2:5000 did not answer"));
}
END_TEST

START_TEST(a_port_scan_that_meets_a_display_accuses_nobody_else)
{
    g_auto(site) at = open_site();

    poll_once(&at, 0, test_connection_to(0, 40000), SICP_WIRE_CONTROLLER, 40 * MS);
    for (uint32_t host = 0; host < 2; host++) {
        test_connection scan = test_connection_to(host, 50000);

        scan.addresses[SICP_WIRE_CONTROLLER][3] = 99;
        say(&at, SICP_SECOND + 2 * MS * host, &scan, SICP_WIRE_CONTROLLER, SICP_TCP_SYN, "");
        say(&at, SICP_SECOND + 2 * MS * host + MS, &scan, SICP_WIRE_DISPLAY,
            host ? SICP_TCP_RST : SICP_TCP_SYN, "");
    }
    expect(&at, "", "8 2 0");
}
END_TEST

START_TEST(nothing_but_failed_attempts_is_said_with_their_addresses)
{
    g_auto(site) at = open_site();
    test_connection connections[] = {test_connection_to(0, 40000), test_connection_to(1, 40001)};

    for (unsigned i = 0; i < 2; i++)
        say(&at, i * MS, &connections[i], SICP_WIRE_CONTROLLER, SICP_TCP_SYN, "");
    say(&at, 2 * MS, &connections[0], SICP_WIRE_DISPLAY, SICP_TCP_RST, "");
    expect(&at, "", "0 3 0");

    g_autofree char *absence = sicp_ingest_explain_absence(at.ingest);
    ck_assert_ptr_nonnull(strstr(
        absence, "2 failed attempts to connect: 10.0.0.1:5000 refused, 10.0.0.2:5000 did not answer."));
}
END_TEST

#define FRAGMENT(place) ETHERNET "45 00 00 00 00 00 " place " 40 06" HOSTS

/* clang-format off */
static const struct {
    const char *wrapping;
    const char *what; /* NULL if it is something other */
    const char *cure;
    uint16_t port;
    uint32_t snap_length;
} hidden[] = {
    {ETHERNET, "on TCP port 4999, which is not followed", "add --port 4999", 4999},
    {MACS "88 B5", "encapsulation that is not opened", "editcap -C"},
    {IN_IP("73") "00 00 00 01", "encapsulation that is not opened", "editcap -C"},
    {IN_IP("32") "00 00 00 01 00 00 00 01", "encapsulation that is not opened", "editcap -C"},
    {IN_UDP("08 68") "30 FF 00 31 00 00 00 01", "among other bytes on UDP port 2152", "if it is a tunnel"},
    {FRAGMENT("00 03"), "IP fragments", "MTU"},
    {ETHERNET, "snap length", "longer", .snap_length = 40},
    {ETHERNET, "snap length", "longer", .snap_length = 58},
    {ETHERNET, "snap length", "longer", 4999, 58},
    {IN_IP("01") "03 01 00 00 00 00 00 00", NULL},
};
/* clang-format on */

START_TEST(frames_that_are_not_judged_are_unread)
{
    g_auto(site) at = open_site();
    test_connection connection = test_connection_to(1, 40001);

    poll_once(&at, 0, test_connection_to(0, 40000), SICP_WIRE_CONTROLLER, 40 * MS);
    at.wrapping = hidden[_i].wrapping;
    if (hidden[_i].snap_length)
        at.snap_length = hidden[_i].snap_length;
    if (hidden[_i].port)
        connection.ports[SICP_WIRE_DISPLAY] = hidden[_i].port;
    say(&at, SICP_SECOND, &connection, SICP_WIRE_DISPLAY, 0, POWER_IS_ON);

    const sicp_coverage *coverage = expect(&at, "", hidden[_i].what ? "6 0 1" : "6 1 0");
    if (!hidden[_i].what)
        return;
    ck_assert_ptr_nonnull(strstr(coverage->kinds[0].what, hidden[_i].what));
    ck_assert_ptr_nonnull(strstr(coverage->kinds[0].cure, hidden[_i].cure));
    ck_assert_uint_eq(coverage->kinds[0].places.last, 7);
}
END_TEST

#define PHILIPS_GET_POWER "05 01 00 19 1D"
#define PHILIPS_POWER_IS_ON "06 01 00 19 02 1C"

START_TEST(a_frame_without_a_header_is_unread_only_as_a_whole_payload)
{
    g_auto(site) at = open_site();
    test_connection connection = test_connection_to(0, 40000);

    connection.ports[SICP_WIRE_DISPLAY] = 4999;
    say(&at, 0, &connection, SICP_WIRE_CONTROLLER, 0, PHILIPS_GET_POWER);
    say(&at, MS, &connection, SICP_WIRE_DISPLAY, 0, PHILIPS_POWER_IS_ON);
    say(&at, 2 * MS, &connection, SICP_WIRE_CONTROLLER, 0, "17 03 " PHILIPS_GET_POWER);
    ck_assert_str_eq(expect(&at, "", "0 1 2")->kinds[0].cure, "add --port 4999");
}
END_TEST

START_TEST(frames_without_a_header_pair_whichever_end_listens)
{
    g_auto(site) at = open_site();
    test_connection connection = test_connection_to(0, 40000);
    sicp_wire asker = _i % 2 ? SICP_WIRE_DISPLAY : SICP_WIRE_CONTROLLER;

    at.is_udp = _i == 2;
    for (sicp_wire wire = 0; wire < 2 && !at.is_udp; wire++)
        say(&at, wire, &connection, wire, SICP_TCP_SYN, "");
    say(&at, MS, &connection, asker, 0, PHILIPS_GET_POWER);
    say(&at, 41 * MS, &connection, !asker, 0, PHILIPS_POWER_IS_ON);
    expect(&at, "", at.is_udp ? "2 0 0" : "4 0 0");
    ck_assert_str_eq(at.seen->pairs->str, "2>1:40");
}
END_TEST

START_TEST(a_busy_office_is_something_other)
{
    g_auto(site) at = open_site();
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    test_connection connections[] = {test_connection_to(1, 40001), test_connection_to(2, 40002)};
    uint8_t noise[TEST_MAX_PAYLOAD];

    poll_once(&at, 0, test_connection_to(0, 40000), SICP_WIRE_CONTROLLER, 40 * MS);
    connections[0].ports[SICP_WIRE_DISPLAY] = 443;
    for (unsigned i = 0; i < 4000; i++) {
        size_t length = (size_t)g_rand_int_range(random, 30, i % 3 ? 200 : TEST_MAX_PAYLOAD);

        for (size_t byte = 0; byte < length; byte++)
            noise[byte] = (uint8_t)g_rand_int(random);
        add_segment(&at, SICP_SECOND + i * MS,
                    test_connection_send(&connections[i % 2], i / 2 % 2, 0, noise, length));
    }
    expect(&at, "", "6 4000 0");
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("sites", &tests);

    add_table_test(tests, every_wrapping_gives_the_same_result, test_wrappings);
    add_table_test(tests, a_packet_seen_both_mirrored_and_direct_counts_once_and_excuses_nothing, lags);
    add_table_test(tests, frames_that_are_not_judged_are_unread, hidden);
    tcase_add_test(tests, a_gateway_that_calls_is_one_display_across_its_connections);
    tcase_add_test(tests, two_lines_of_a_gateway_that_calls_are_paced_apart);
    tcase_add_test(tests, a_dead_display_beside_a_healthy_one_is_found);
    tcase_add_test(tests, a_port_scan_that_meets_a_display_accuses_nobody_else);
    tcase_add_test(tests, nothing_but_failed_attempts_is_said_with_their_addresses);
    tcase_add_test(tests, a_frame_without_a_header_is_unread_only_as_a_whole_payload);
    tcase_add_loop_test(tests, frames_without_a_header_pair_whichever_end_listens, 0, 3);
    tcase_add_test(tests, a_busy_office_is_something_other);
    return suite;
}
