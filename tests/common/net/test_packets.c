/* Link types, tags and tunnels, TCP's checksum, and the names of addresses. */
#include "common/net/checksum.h"
#include "common/net/host.h"
#include "common/net/net.h"
#include "tests/support/frames.h"
#include "tests/support/packets.h"
#include "tests/support/suite.h"
#include "tests/support/wrappings.h"

static const int link_types[] = {SICP_LINK_NULL, SICP_LINK_ETHERNET, SICP_LINK_RAW,  SICP_LINK_LOOP,
                                 SICP_LINK_SLL,  SICP_LINK_IPV4,     SICP_LINK_IPV6, SICP_LINK_SLL2};

START_TEST(each_link_type_gives_its_segment_or_says_it_is_cut)
{
    test_connection connection = test_connection_to(0, 40000);
    uint8_t packet[TEST_PACKET_SIZE];
    sicp_segment seen;

    if (link_types[_i] == SICP_LINK_IPV6 || link_types[_i] == SICP_LINK_SLL2)
        test_connection_use_ipv6(&connection);

    sicp_segment sent = test_connection_send(&connection, SICP_WIRE_CONTROLLER, 0, (const uint8_t *)"ab", 2);
    size_t length = test_packet_tcp(link_types[_i], &sent, packet);
    ck_assert_int_eq(sicp_packet_parse(link_types[_i], packet, length, length, &seen), SICP_PACKET_TCP);
    ck_assert_uint_eq(seen.length, 2);
    ck_assert_mem_eq(seen.payload, "ab", 2);
    ck_assert_mem_eq(seen.addresses[1], sent.addresses[1], sent.address_size);
    ck_assert(seen.seq == sent.seq && seen.ack == sent.ack && seen.flags == sent.flags);
    ck_assert(seen.ports[0] == 40000 && seen.ports[1] == SICP_TCP_PORT);
    for (size_t captured = (size_t)(seen.payload - packet); captured--;)
        ck_assert_int_eq(sicp_packet_parse(link_types[_i], packet, captured, length, &seen), SICP_PACKET_CUT);
}
END_TEST

#define TCP(offset) "9C 40 13 88 00 00 00 01 00 00 00 01" offset "18 20 00 00 00 00 00"

/* clang-format off */
static const struct {
    const char *bytes;
    sicp_packet_kind kind;
} packets[] = {
    /* Two VLAN tags, IP options, TCP options, a length of 0 from offloading, and an IPv6 extension header. */
    {MACS "88 A8 00 01 81 00 00 02 08 00 45 00 00 29 00 00 40 00 40 06" HOSTS TCP("50") "A6 00 00", SICP_PACKET_TCP},
    {MACS "08 00 46 00 00 2D 00 00 00 00 40 06" HOSTS "01 01 01 00" TCP("50") "A6", SICP_PACKET_TCP},
    {MACS "08 00 45 00 00 2D 00 00 00 00 40 06" HOSTS TCP("60") "01 01 01 00 A6", SICP_PACKET_TCP},
    {MACS "08 00 45 00 00 00 00 00 00 00 40 06" HOSTS TCP("50") "A6", SICP_PACKET_TCP},
    {MACS "86 DD 60 00 00 00 00 1D 00 40" HOSTS6 "06 00 01 04 00 00 00 00" TCP("50") "A6", SICP_PACKET_TCP},
    /* An IPv6 fragment that is its whole packet, one that is not, and MACsec. */
    {MACS "86 DD 60 00 00 00 00 1D 2C 40" HOSTS6 "06 00 00 00 00 00 00 01" TCP("50") "A6", SICP_PACKET_TCP},
    {MACS "86 DD 60 00 00 00 00 1D 2C 40" HOSTS6 "06 00 00 01 00 00 00 01" TCP("50") "A6", SICP_PACKET_FRAGMENT},
    {MACS "88 E5 2C 00 00 00 00 01", SICP_PACKET_ENCRYPTED},
    /* UDP, ARP, a fragment, and TCP headers that are too short and too long. */
    {MACS "08 00 45 00 00 1C 00 00 00 00 40 11" HOSTS "9C 40 13 88 00 08 00 00", SICP_PACKET_UDP},
    {MACS "08 06 00 01 08 00 06 04 00 01", SICP_PACKET_CONTROL},
    {MACS "08 00 45 00 00 29 00 00 20 00 40 06" HOSTS TCP("50") "A6", SICP_PACKET_FRAGMENT},
    {MACS "08 00 45 00 00 29 00 00 00 00 40 06" HOSTS TCP("40") "A6", SICP_PACKET_UNOPENED},
    {MACS "08 00 45 00 00 29 00 00 00 00 40 06" HOSTS TCP("F0") "A6", SICP_PACKET_UNOPENED},
};
/* clang-format on */

START_TEST(headers_are_skipped_to_the_payload)
{
    g_autoptr(GByteArray) packet = test_bytes(packets[_i].bytes);
    sicp_segment seen;

    ck_assert_int_eq(sicp_packet_parse(SICP_LINK_ETHERNET, packet->data, packet->len, packet->len, &seen),
                     packets[_i].kind);
    ck_assert(packets[_i].kind != SICP_PACKET_TCP || (seen.length == 1 && seen.payload[0] == 0xA6));
}
END_TEST

#define INNER "45 00 00 29 00 00 40 00 40 06" HOSTS TCP("50") "A6"

START_TEST(each_wrapping_is_opened_and_any_cut_in_it_is_noticed)
{
    g_autofree char *notation = g_strconcat(test_wrappings[_i].bytes, " " INNER, NULL);
    g_autoptr(GByteArray) packet = test_bytes(notation);
    sicp_segment seen;

    ck_assert_msg(sicp_packet_parse(SICP_LINK_ETHERNET, packet->data, packet->len, packet->len, &seen) ==
                      SICP_PACKET_TCP,
                  "%s", test_wrappings[_i].name);
    ck_assert(seen.length == 1 && seen.payload[0] == 0xA6 && seen.ports[1] == SICP_TCP_PORT);
    for (size_t captured = packet->len - 1; captured--;) {
        g_autofree uint8_t *cut = memcpy(g_malloc(MAX(captured, 1)), packet->data, captured);
        sicp_packet_kind kind = sicp_packet_parse(SICP_LINK_ETHERNET, cut, captured, packet->len, &seen);

        /* A tunnel over UDP is told by its first four bytes. */
        ck_assert_msg(kind == SICP_PACKET_CUT || (kind == SICP_PACKET_UDP && seen.captured < 4), "%s at %u",
                      test_wrappings[_i].name, (unsigned)captured);
    }
}
END_TEST

START_TEST(nesting_stops_at_the_limit)
{
    for (unsigned tags = SICP_MAX_LAYERS - 2; tags < SICP_MAX_LAYERS; tags++) {
        g_autoptr(GString) notation = g_string_new(MACS);
        sicp_segment seen;

        for (unsigned i = 0; i < tags; i++)
            g_string_append(notation, " 81 00 00 01");
        g_string_append(notation, " 08 00 " INNER);

        g_autoptr(GByteArray) packet = test_bytes(notation->str);
        ck_assert_int_eq(sicp_packet_parse(SICP_LINK_ETHERNET, packet->data, packet->len, packet->len, &seen),
                         tags + 2 > SICP_MAX_LAYERS ? SICP_PACKET_TOO_DEEP : SICP_PACKET_TCP);
    }
}
END_TEST

START_TEST(a_reply_to_a_controller_on_a_tunnels_port_is_no_tunnel)
{
    static const uint16_t ports[] = {4789, 6081, 8472, 37008};
    static const char *const replies[] = {"[21 01 19 02]", "[25 01 72 50 32]"};

    for (unsigned i = 0; i < 2 * G_N_ELEMENTS(ports); i++) {
        g_autoptr(GByteArray) reply = test_bytes(replies[i % 2]);
        test_connection connection = test_connection_to(0, ports[i / 2]);
        sicp_segment sent = test_connection_send(&connection, SICP_WIRE_DISPLAY, 0, reply->data, reply->len);
        uint8_t packet[TEST_PACKET_SIZE];

        sent.is_datagram = true;

        size_t length = test_packet_tcp(SICP_LINK_ETHERNET, &sent, packet);
        ck_assert_int_eq(sicp_packet_parse(SICP_LINK_ETHERNET, packet, length, length, &sent),
                         SICP_PACKET_UDP);
        ck_assert_uint_eq(sent.length, reply->len);
    }
}
END_TEST

START_TEST(a_changed_bit_fails_the_checksum_at_any_size)
{
    test_connection connection = test_connection_to(0, 40000);
    uint8_t packet[TEST_PACKET_SIZE];
    sicp_segment seen;

    if (_i % 2)
        test_connection_use_ipv6(&connection);

    sicp_segment sent = test_connection_send(&connection, SICP_WIRE_CONTROLLER, 0,
                                             (const uint8_t *)"abcdefgh", (size_t)_i / 2 + 1);
    size_t length = test_packet_tcp(SICP_LINK_RAW, &sent, packet);
    sicp_packet_parse(SICP_LINK_RAW, packet, length, length, &seen);
    ck_assert_int_eq(sicp_checksum_check(&seen), SICP_CHECKSUM_RIGHT);
    packet[length - 1] ^= 1;
    ck_assert_int_eq(sicp_checksum_check(&seen), SICP_CHECKSUM_WRONG);
    memset(packet + (seen.header - packet) + 16, 0, 2);
    ck_assert_int_eq(sicp_checksum_check(&seen), SICP_CHECKSUM_UNFINISHED);
}
END_TEST

static const struct {
    const char *bytes;
    const char *name;
} addresses[] = {
    {"C0 00 02 FF", "192.0.2.255"},
    {"00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00", "::"},
    {"00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 01", "::1"},
    {"FE 80 00 00 00 00 00 00 00 00 00 00 00 00 00 00", "fe80::"},
    {"20 01 0D B8 00 00 00 01 00 01 00 01 00 01 00 01", "2001:db8:0:1:1:1:1:1"},
    {"20 01 0D B8 00 00 00 00 00 01 00 00 00 00 00 01", "2001:db8::1:0:0:1"},
    {"20 01 00 00 00 00 00 01 00 00 00 00 00 00 00 01", "2001:0:0:1::1"},
    {"FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF", "ffff:ffff:ffff:ffff:ffff:ffff:ffff:ffff"},
};

START_TEST(addresses_are_written_in_their_shortest_form)
{
    g_autoptr(GByteArray) bytes = test_bytes(addresses[_i].bytes);
    sicp_address address = {.size = bytes->len};

    memcpy(address.words, bytes->data, bytes->len);

    sicp_address_name name = sicp_address_to_name(&address);
    ck_assert_str_eq(name.text, addresses[_i].name);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests;
    Suite *suite = test_suite_new("packets", &tests);

    add_table_test(tests, each_link_type_gives_its_segment_or_says_it_is_cut, link_types);
    add_table_test(tests, headers_are_skipped_to_the_payload, packets);
    add_table_test(tests, each_wrapping_is_opened_and_any_cut_in_it_is_noticed, test_wrappings);
    add_table_test(tests, addresses_are_written_in_their_shortest_form, addresses);
    tcase_add_test(tests, nesting_stops_at_the_limit);
    tcase_add_test(tests, a_reply_to_a_controller_on_a_tunnels_port_is_no_tunnel);
    tcase_add_loop_test(tests, a_changed_bit_fails_the_checksum_at_any_size, 0, 16);
    return suite;
}
