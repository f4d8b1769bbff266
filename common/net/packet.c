#include "common/net/packet.h"

enum {
    ETHERTYPE_IPV4 = 0x0800,
    ETHERTYPE_IPV6 = 0x86DD,
    ETHERTYPE_VLAN = 0x8100,
    ETHERTYPE_QINQ = 0x88A8,
    ETHERTYPE_OLD_QINQ = 0x9100,

    PROTOCOL_HOP_BY_HOP = 0,
    PROTOCOL_TCP = 6,
    PROTOCOL_UDP = 17,
    PROTOCOL_ROUTING = 43,
    PROTOCOL_DESTINATION = 60,

    VLAN_TAG_SIZE = 4,
    IPV4_MIN_SIZE = 20,
    IPV4_FRAGMENT_BITS = 0x3FFF,
    IPV6_SIZE = 40,
    TCP_MIN_SIZE = 20,
};

/* What is left of a packet. `captured` is never more than `length`. */
typedef struct {
    const uint8_t *bytes;
    size_t captured;
    size_t length;
} span;

/* Past the captured bytes it leaves none, and returns false. */
static bool skip(span *rest, size_t size)
{
    size_t there = MIN(size, rest->captured);

    rest->bytes += there;
    rest->captured -= there;
    rest->length -= MIN(size, rest->length);
    return there == size;
}

/* Drops Ethernet padding. A length of 0 comes from segmentation offload, and means the rest of the packet. */
static void limit(span *rest, size_t length)
{
    if (length)
        rest->length = MIN(rest->length, length);
    rest->captured = MIN(rest->captured, rest->length);
}

static sicp_packet_kind parse_transport(span rest, uint8_t protocol, sicp_segment *segment)
{
    if (protocol != PROTOCOL_TCP)
        return protocol == PROTOCOL_UDP ? SICP_PACKET_UDP : SICP_PACKET_OTHER;
    if (rest.captured < TCP_MIN_SIZE)
        return SICP_PACKET_CUT;

    const uint8_t *header = rest.bytes;
    size_t size = (size_t)(header[12] >> 4) * 4;
    if (size < TCP_MIN_SIZE || size > rest.length)
        return SICP_PACKET_OTHER;
    skip(&rest, size);
    segment->ports[0] = sicp_get16(header);
    segment->ports[1] = sicp_get16(header + 2);
    segment->seq = sicp_get32(header + 4);
    segment->ack = sicp_get32(header + 8);
    segment->flags = header[13];
    segment->payload = rest.bytes;
    segment->length = (uint32_t)rest.length;
    segment->captured = (uint32_t)rest.captured;
    return SICP_PACKET_TCP;
}

static void set_addresses(sicp_segment *segment, const uint8_t *source, uint8_t size)
{
    segment->addresses[0] = source;
    segment->addresses[1] = source + size;
    segment->address_size = size;
}

/* No frame is long enough to be fragmented, so a fragment is left to show as a hole. */
static sicp_packet_kind parse_ipv4(span rest, sicp_segment *segment)
{
    const uint8_t *header = rest.bytes;
    size_t size = (size_t)(header[0] & 0x0F) * 4;

    if (size < IPV4_MIN_SIZE || sicp_get16(header + 6) & IPV4_FRAGMENT_BITS)
        return SICP_PACKET_OTHER;
    limit(&rest, sicp_get16(header + 2));
    set_addresses(segment, header + 12, 4);
    return skip(&rest, size) ? parse_transport(rest, header[9], segment) : SICP_PACKET_CUT;
}

static sicp_packet_kind parse_ipv6(span rest, sicp_segment *segment)
{
    const uint8_t *header = rest.bytes;
    uint8_t protocol = header[6];

    if (!skip(&rest, IPV6_SIZE))
        return SICP_PACKET_CUT;
    limit(&rest, sicp_get16(header + 4));
    set_addresses(segment, header + 8, 16);
    while (protocol == PROTOCOL_HOP_BY_HOP || protocol == PROTOCOL_ROUTING ||
           protocol == PROTOCOL_DESTINATION) {
        if (rest.captured < 2)
            return SICP_PACKET_CUT;
        protocol = rest.bytes[0];
        skip(&rest, ((size_t)rest.bytes[1] + 1) * 8);
    }
    return parse_transport(rest, protocol, segment);
}

static sicp_packet_kind parse_ip(span rest, sicp_segment *segment)
{
    if (rest.captured < IPV4_MIN_SIZE)
        return SICP_PACKET_CUT;
    if (rest.bytes[0] >> 4 == 4)
        return parse_ipv4(rest, segment);
    return rest.bytes[0] >> 4 == 6 ? parse_ipv6(rest, segment) : SICP_PACKET_OTHER;
}

static sicp_packet_kind parse_ethertype(span rest, size_t type_at, size_t header_size, sicp_segment *segment)
{
    const uint8_t *header = rest.bytes;

    while (skip(&rest, header_size)) {
        uint16_t type = sicp_get16(header + type_at);

        if (type == ETHERTYPE_IPV4 || type == ETHERTYPE_IPV6)
            return parse_ip(rest, segment);
        if (type != ETHERTYPE_VLAN && type != ETHERTYPE_QINQ && type != ETHERTYPE_OLD_QINQ)
            return SICP_PACKET_OTHER;
        header = rest.bytes;
        header_size = VLAN_TAG_SIZE;
        type_at = 2;
    }
    return SICP_PACKET_CUT;
}

/* Flattened, so that the span stays in registers. */
__attribute__((flatten)) sicp_packet_kind
sicp_packet_parse(int link_type, const uint8_t *bytes, size_t captured, size_t length, sicp_segment *segment)
{
    span rest = {bytes, captured, MAX(length, captured)};

    switch (link_type) {
    case SICP_LINK_ETHERNET:
        return parse_ethertype(rest, 12, 14, segment);
    case SICP_LINK_SLL:
        return parse_ethertype(rest, 14, 16, segment);
    case SICP_LINK_SLL2:
        return parse_ethertype(rest, 0, 20, segment);
    case SICP_LINK_NULL:
    case SICP_LINK_LOOP:
        /* The address family differs between systems, so the IP version decides. */
        skip(&rest, 4);
        return parse_ip(rest, segment);
    case SICP_LINK_RAW:
    case SICP_LINK_IPV4:
    case SICP_LINK_IPV6:
        return parse_ip(rest, segment);
    default:
        return SICP_PACKET_UNKNOWN_LINK;
    }
}
