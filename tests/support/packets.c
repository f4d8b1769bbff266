#include "tests/support/packets.h"

#include "common/net/net.h"

#include <string.h>

enum {
    TCP_SIZE = 20,
    SACK_SIZE = 12,
    IPV4_SIZE = 20,
    IPV6_SIZE = 40,
    ETHERNET_MIN_SIZE = 60,
    UDP_SIZE = 8,
    PROTOCOL_TCP = 6,
    PROTOCOL_UDP = 17,
};

static void put16(uint8_t *at, size_t value)
{
    at[0] = (uint8_t)(value >> 8);
    at[1] = (uint8_t)value;
}

static void put32(uint8_t *at, uint32_t value)
{
    put16(at, value >> 16);
    put16(at + 2, value);
}

test_connection test_connection_to(uint32_t display, uint16_t controller_port)
{
    test_connection connection = {{{192, 0, 2, 1}}, 4, {controller_port, SICP_TCP_PORT}, {1000, 9000}};

    put32(connection.addresses[SICP_WIRE_DISPLAY], (10U << 24) + 1 + display);
    return connection;
}

void test_connection_use_ipv6(test_connection *connection)
{
    for (unsigned side = 0; side < 2; side++) {
        memcpy(connection->addresses[side] + 12, connection->addresses[side], 4);
        put32(connection->addresses[side], 0x20010DB8);
    }
    connection->address_size = 16;
}

sicp_segment test_connection_send(test_connection *connection, sicp_wire wire, uint8_t flags,
                                  const uint8_t *bytes, size_t length)
{
    bool opens = flags & SICP_TCP_SYN && wire == SICP_WIRE_CONTROLLER;
    const sicp_segment segment = {
        .addresses = {connection->addresses[wire], connection->addresses[!wire]},
        .ports = {connection->ports[wire], connection->ports[!wire]},
        .address_size = connection->address_size,
        .flags = (uint8_t)(flags | (opens ? 0 : SICP_TCP_ACK) | (length ? SICP_TCP_PSH : 0)),
        .seq = connection->next[wire],
        .ack = opens ? 0 : connection->next[!wire],
        .payload = bytes ? bytes : (const uint8_t *)"",
        .length = (uint32_t)length,
        .captured = (uint32_t)length,
    };

    connection->next[wire] += segment.length + (flags & (SICP_TCP_SYN | SICP_TCP_FIN) ? 1 : 0);
    return segment;
}

static size_t add_words(size_t sum, const uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++)
        sum += i % 2 ? bytes[i] : (size_t)bytes[i] << 8;
    return sum;
}

static void put_checksum(uint8_t *at, size_t sum)
{
    while (sum >> 16)
        sum = (sum & 0xFFFF) + (sum >> 16);
    put16(at, ~sum);
}

static size_t tcp_size(const sicp_segment *segment)
{
    return TCP_SIZE + (segment->has_sack ? SACK_SIZE : 0);
}

static void put_tcp(uint8_t *header, const sicp_segment *segment)
{
    size_t size = tcp_size(segment) + segment->length;
    size_t sum = PROTOCOL_TCP + size;

    put16(header, segment->ports[0]);
    put16(header + 2, segment->ports[1]);
    put32(header + 4, segment->seq);
    put32(header + 8, segment->ack);
    header[12] = (uint8_t)(tcp_size(segment) / 4 << 4);
    header[13] = segment->flags;
    put16(header + 14, segment->closes_window ? 0 : 8192);
    if (segment->has_sack) {
        put32(header + TCP_SIZE, 0x0101050A);
        put32(header + TCP_SIZE + 4, segment->ack - 1);
        put32(header + TCP_SIZE + 8, segment->ack);
    }
    memcpy(header + tcp_size(segment), segment->payload, segment->length);
    for (unsigned side = 0; side < 2; side++)
        sum = add_words(sum, segment->addresses[side], segment->address_size);
    put_checksum(header + 16, add_words(sum, header, size));
}

static void put_udp(uint8_t *header, const sicp_segment *segment)
{
    put16(header, segment->ports[0]);
    put16(header + 2, segment->ports[1]);
    put16(header + 4, UDP_SIZE + segment->length);
    memcpy(header + UDP_SIZE, segment->payload, segment->length);
}

static size_t transport_size(const sicp_segment *segment)
{
    return (segment->is_datagram ? UDP_SIZE : tcp_size(segment)) + (size_t)segment->length;
}

/* Returns the size of the header. */
static size_t put_ip(uint8_t *header, const sicp_segment *segment)
{
    size_t size = segment->address_size == 4 ? IPV4_SIZE : IPV6_SIZE;
    uint8_t *destination = header + size - segment->address_size;

    memcpy(destination - segment->address_size, segment->addresses[0], segment->address_size);
    memcpy(destination, segment->addresses[1], segment->address_size);
    if (size == IPV6_SIZE) {
        header[0] = 0x60;
        put16(header + 4, transport_size(segment));
        header[6] = segment->is_datagram ? PROTOCOL_UDP : PROTOCOL_TCP;
        header[7] = segment->hop_limit ? segment->hop_limit : 64;
    } else {
        header[0] = 0x45;
        put16(header + 2, size + transport_size(segment));
        put16(header + 4, segment->ip_id);
        header[8] = segment->hop_limit ? segment->hop_limit : 64;
        header[9] = segment->is_datagram ? PROTOCOL_UDP : PROTOCOL_TCP;
        put_checksum(header + 10, add_words(0, header, size));
    }
    return size;
}

/* Likewise. */
static size_t put_link(uint8_t *header, int link_type, const sicp_segment *segment)
{
    bool is_ipv4 = segment->address_size == 4;
    size_t ethertype = is_ipv4 ? 0x0800 : 0x86DD;

    switch (link_type) {
    case SICP_LINK_ETHERNET:
        header[0] = header[6] = 0x02;
        memcpy(header + 2, segment->addresses[1] + segment->address_size - 4, 4);
        memcpy(header + 8, segment->addresses[0] + segment->address_size - 4, 4);
        put16(header + 12, ethertype);
        return 14;
    case SICP_LINK_SLL:
        put16(header + 14, ethertype);
        return 16;
    case SICP_LINK_SLL2:
        put16(header, ethertype);
        return 20;
    case SICP_LINK_NULL:
    case SICP_LINK_LOOP:
        header[link_type == SICP_LINK_LOOP ? 3 : 0] = is_ipv4 ? 2 : 24;
        return 4;
    default:
        return 0;
    }
}

size_t test_packet_tcp(int link_type, const sicp_segment *segment, uint8_t packet[TEST_PACKET_SIZE])
{
    g_assert(segment->length <= TEST_MAX_PAYLOAD);
    memset(packet, 0, TEST_PACKET_SIZE - TEST_MAX_PAYLOAD);

    size_t size = put_link(packet, link_type, segment);
    size += put_ip(packet + size, segment);
    (segment->is_datagram ? put_udp : put_tcp)(packet + size, segment);
    size += transport_size(segment);
    return link_type == SICP_LINK_ETHERNET ? MAX(size, ETHERNET_MIN_SIZE) : size;
}

size_t test_packet_serial(const sicp_serial_record *record, uint8_t packet[TEST_PACKET_SIZE])
{
    size_t size = record->connection ? sicp_serial_connection_tag(record->connection, packet) : 0;

    size += sicp_serial_record_tags(record->type, record->wire, packet + size);
    g_assert(record->length <= TEST_MAX_PAYLOAD);
    memcpy(packet + size, record->data, record->length);
    return size + record->length;
}

void test_pcap_start(FILE *file, int link_type)
{
    const struct {
        uint32_t magic;
        uint16_t version[2];
        uint32_t unused[2];
        uint32_t snap_length;
        uint32_t link_type;
    } header = {0xA1B23C4D, {2, 4}, {0, 0}, 65535, (uint32_t)link_type};

    fwrite(&header, sizeof header, 1, file);
}

void test_pcap_write(FILE *file, sicp_time time, const uint8_t *packet, size_t length)
{
    const uint32_t header[] = {(uint32_t)(time / SICP_SECOND), (uint32_t)(time % SICP_SECOND),
                               (uint32_t)length, (uint32_t)length};

    fwrite_unlocked(header, sizeof header, 1, file);
    fwrite_unlocked(packet, length, 1, file);
}
