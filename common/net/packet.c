/* Each open_ function steps over one header, and returns the layer that follows. */
#include "common/net/packet.h"

/* The first values are those of sicp_packet_kind, and end the walk. */
typedef enum {
    END_TCP = SICP_PACKET_TCP,
    END_UDP = SICP_PACKET_UDP,
    END_CONTROL = SICP_PACKET_CONTROL,
    END_CUT = SICP_PACKET_CUT,
    END_FRAGMENT = SICP_PACKET_FRAGMENT,
    END_ENCRYPTED = SICP_PACKET_ENCRYPTED,
    END_TOO_DEEP = SICP_PACKET_TOO_DEEP,
    END_UNOPENED = SICP_PACKET_UNOPENED,
    END_UNKNOWN_LINK = SICP_PACKET_UNKNOWN_LINK,
    LAYER_ETHERNET,
    LAYER_SLL,
    LAYER_SLL2,
    LAYER_LOOPBACK,
    LAYER_SNAP,
    LAYER_VLAN,
    LAYER_VN_TAG,
    LAYER_LONG_TAG,
    LAYER_BACKBONE,
    LAYER_MPLS,
    LAYER_PPPOE,
    LAYER_PPP,
    LAYER_IP,
    LAYER_IPV6_OPTIONS,
    LAYER_IPV6_FRAGMENT,
    LAYER_AUTHENTICATION,
    LAYER_ETHERIP,
    LAYER_GRE,
    LAYER_ERSPAN,
    LAYER_VXLAN,
    LAYER_GENEVE,
    LAYER_TZSP,
    LAYER_UDP,
    LAYER_TCP,
} layer;

enum {
    ETHERNET_SIZE = 14,
    ETHERTYPE_IPV4 = 0x0800,
    PROTOCOL_TCP = 6,
    IPV4_WITHOUT_OPTIONS = 0x45,
    IPV4_MIN_SIZE = 20,
    IPV4_MORE_FRAGMENTS = 0x2000,
    IPV4_OFFSET_BITS = 0x1FFF,
    IPV6_SIZE = 40,
    TCP_MIN_SIZE = 20,
    UDP_SIZE = 8,

    GRE_CHECKSUM = 0x8000,
    GRE_ROUTING = 0x4000,
    GRE_KEY = 0x2000,
    GRE_SEQUENCE = 0x1000,
    GRE_ACKNOWLEDGEMENT = 0x0080,
    ETHERTYPE_ERSPAN = 0x88BE,

    TZSP_TAG_PADDING = 0,
    TZSP_TAG_END = 1,
};

/* What is left of a packet. `captured` is never more than `length`. */
typedef struct {
    const uint8_t *bytes;
    size_t captured;
    size_t length;
    sicp_segment *segment;
    unsigned path;
    bool is_fragment;
} walk;

/* Past the captured bytes it leaves none, and returns false. */
static bool skip(walk *rest, size_t size)
{
    if (G_LIKELY(size <= rest->captured)) {
        rest->bytes += size;
        rest->captured -= size;
        rest->length -= size;
        return true;
    }
    rest->bytes += rest->captured;
    rest->captured = 0;
    rest->length -= MIN(size, rest->length);
    return false;
}

/* A header lacks bytes, which either the capture cut off or the sender never sent. */
static layer fall_short(const walk *rest)
{
    return rest->captured < rest->length ? END_CUT : END_UNOPENED;
}

static layer step(walk *rest, size_t size, layer next)
{
    return size <= rest->captured && skip(rest, size) ? next : fall_short(rest);
}

/* Drops Ethernet padding. A length of 0 comes from segmentation offload, and means the rest of the packet. */
static void limit(walk *rest, size_t length)
{
    if (length && length < rest->length) {
        rest->length = length;
        rest->captured = MIN(rest->captured, length);
    }
}

static layer by_ethertype(uint16_t type)
{
    switch (type) {
    case ETHERTYPE_IPV4:
    case 0x86DD:
        return LAYER_IP;
    case 0x0806: /* ARP */
        return END_CONTROL;
    case 0x8100:
    case 0x88A8:
    case 0x9100:
    case 0x9200:
        return LAYER_VLAN;
    case 0x8926:
        return LAYER_VN_TAG;
    case 0x8909: /* Cisco's security group tag */
    case 0x893F: /* 802.1BR */
        return LAYER_LONG_TAG;
    case 0x88E7: /* 802.1ah */
        return LAYER_BACKBONE;
    case 0x8847:
    case 0x8848:
        return LAYER_MPLS;
    case 0x8864:
        return LAYER_PPPOE;
    case 0x880B:
        return LAYER_PPP;
    case 0x6558:
        return LAYER_ETHERNET;
    case ETHERTYPE_ERSPAN:
    case 0x22EB:
        return LAYER_ERSPAN;
    case 0x88E5: /* MACsec */
        return END_ENCRYPTED;
    default:
        return type <= 1500 ? LAYER_SNAP : END_UNOPENED;
    }
}

static layer by_ip_protocol(uint8_t protocol)
{
    switch (protocol) {
    case PROTOCOL_TCP:
        return LAYER_TCP;
    case 17:
        return LAYER_UDP;
    case 1:
    case 58:
        return END_CONTROL;
    case 0:  /* hop by hop */
    case 43: /* routing */
    case 60: /* destination */
        return LAYER_IPV6_OPTIONS;
    case 44:
        return LAYER_IPV6_FRAGMENT;
    case 4:
    case 41:
        return LAYER_IP;
    case 47:
        return LAYER_GRE;
    case 50:
        return END_ENCRYPTED;
    case 51:
        return LAYER_AUTHENTICATION;
    case 97:
        return LAYER_ETHERIP;
    case 137:
        return LAYER_MPLS;
    default:
        return END_UNOPENED;
    }
}

/* A controller may happen to send from a tunnel's port, so the first bytes must fit too. */
static layer by_udp_port(uint16_t port, const uint8_t *bytes)
{
    switch (port) {
    case 4789:
    case 8472: /* Linux's default */
        return (bytes[0] & 0x7F) == 0x08 ? LAYER_VXLAN : END_UDP;
    case 6081:
        return bytes[0] >> 6 == 0 && sicp_get16(bytes + 2) >= 0x0800 ? LAYER_GENEVE : END_UDP;
    case 37008:
        return bytes[0] == 1 && bytes[1] <= 1 && sicp_get16(bytes + 2) == 1 ? LAYER_TZSP : END_UDP;
    default:
        return END_UDP;
    }
}

/* For a header of fixed size that holds the type of the next. */
static layer open_typed(walk *rest, size_t size, size_t type_at)
{
    if (rest->captured < size)
        return fall_short(rest);
    return step(rest, size, by_ethertype(sicp_get16(rest->bytes + type_at)));
}

static layer open_snap(walk *rest)
{
    return rest->captured < 2 || sicp_get16(rest->bytes) == 0xAAAA ? open_typed(rest, 8, 6) : END_UNOPENED;
}

/* Nothing says what follows the last label: IP, or Ethernet with or without a control word of zeros. */
static layer open_mpls(walk *rest)
{
    if (rest->captured < 5)
        return fall_short(rest);
    if (!(rest->bytes[2] & 1))
        return step(rest, 4, LAYER_MPLS);
    if (rest->bytes[4] >> 4 == 4 || rest->bytes[4] >> 4 == 6)
        return step(rest, 4, LAYER_IP);
    return step(rest, rest->captured > 5 && !sicp_get16(rest->bytes + 4) ? 8 : 4, LAYER_ETHERNET);
}

static layer open_ppp(walk *rest)
{
    if (rest->captured < 4)
        return fall_short(rest);

    size_t size = sicp_get16(rest->bytes) == 0xFF03 ? 2 : 0;
    bool is_compressed = rest->bytes[size] & 1;
    unsigned protocol = is_compressed ? rest->bytes[size] : sicp_get16(rest->bytes + size);
    return step(rest, size + (is_compressed ? 1 : 2),
                protocol == 0x21 || protocol == 0x57 ? LAYER_IP : END_UNOPENED);
}

static void set_addresses(sicp_segment *segment, const uint8_t *source, uint8_t size, uint16_t id,
                          uint8_t hop_limit)
{
    segment->addresses[0] = source;
    segment->addresses[1] = source + size;
    segment->address_size = size;
    segment->ip_id = id;
    segment->hop_limit = hop_limit;
}

/* No frame is long enough to need fragments, so they are not put together. The first is opened for its ports.
 */
static layer enter_fragment(walk *rest, bool is_first, layer next)
{
    rest->is_fragment = true;
    return is_first ? next : END_FRAGMENT;
}

static layer open_ip(walk *rest)
{
    const uint8_t *header = rest->bytes;

    if (rest->captured < IPV4_MIN_SIZE)
        return fall_short(rest);
    if (header[0] >> 4 == 6) {
        layer next = step(rest, IPV6_SIZE, by_ip_protocol(header[6]));

        limit(rest, rest->bytes == header ? 0 : sicp_get16(header + 4));
        set_addresses(rest->segment, header + 8, 16, 0, header[7]);
        return next;
    }

    size_t size = (size_t)(header[0] & 0x0F) * 4;
    unsigned place = sicp_get16(header + 6);
    layer next = by_ip_protocol(header[9]);
    if (header[0] >> 4 != 4 || size < IPV4_MIN_SIZE)
        return END_UNOPENED;
    if (G_UNLIKELY(place & (IPV4_MORE_FRAGMENTS | IPV4_OFFSET_BITS)))
        next = enter_fragment(rest, !(place & IPV4_OFFSET_BITS), next);
    limit(rest, sicp_get16(header + 2));
    set_addresses(rest->segment, header + 12, 4, sicp_get16(header + 4), header[8]);
    return step(rest, size, next);
}

/* For a header that starts with the next protocol, and its own length less 8 in units of `unit` bytes. */
static layer open_extension(walk *rest, size_t unit)
{
    if (rest->captured < 2)
        return fall_short(rest);
    return step(rest, rest->bytes[1] * unit + 8, by_ip_protocol(rest->bytes[0]));
}

static layer open_ipv6_fragment(walk *rest)
{
    if (rest->captured < 8)
        return fall_short(rest);

    unsigned place = sicp_get16(rest->bytes + 2);
    layer next = by_ip_protocol(rest->bytes[0]);
    return step(rest, 8, place ? enter_fragment(rest, place < 8, next) : next);
}

/* Two switches may mirror the same packet to one laptop. */
static void enter_tunnel(walk *rest)
{
    const sicp_segment *outer = rest->segment;

    rest->path = rest->path * 31 + sicp_get16(outer->addresses[0] + outer->address_size - 2) * 64U;
}

static layer open_gre(walk *rest)
{
    static const uint16_t options[] = {GRE_CHECKSUM, GRE_KEY, GRE_SEQUENCE, GRE_ACKNOWLEDGEMENT};
    size_t size = 4;

    if (rest->captured < size)
        return fall_short(rest);

    unsigned flags = sicp_get16(rest->bytes);
    uint16_t type = sicp_get16(rest->bytes + 2);
    if (flags & GRE_ROUTING)
        return END_UNOPENED;
    for (unsigned i = 0; i < G_N_ELEMENTS(options); i++)
        size += flags & options[i] ? 4 : 0;
    enter_tunnel(rest);
    /* ERSPAN type I has no header of its own, and differs from type II by having no sequence number. */
    return step(rest, size,
                type == ETHERTYPE_ERSPAN && !(flags & GRE_SEQUENCE) ? LAYER_ETHERNET : by_ethertype(type));
}

static layer open_erspan(walk *rest)
{
    if (rest->captured < 12)
        return fall_short(rest);
    if (rest->bytes[0] >> 4 == 1)
        return step(rest, 8, LAYER_ETHERNET);
    if (rest->bytes[0] >> 4 != 2)
        return END_UNOPENED;

    bool has_platform_header = rest->bytes[11] & 1;
    bool holds_ip = (rest->bytes[10] >> 2 & 0x1F) == 2;
    return step(rest, has_platform_header ? 20 : 12, holds_ip ? LAYER_IP : LAYER_ETHERNET);
}

static layer open_tzsp(walk *rest)
{
    for (size_t at = 4; at + 1 < rest->captured;) {
        uint8_t tag = rest->bytes[at];

        if (tag == TZSP_TAG_END)
            return step(rest, at + 1, LAYER_ETHERNET);
        at += tag == TZSP_TAG_PADDING ? 1 : 2U + rest->bytes[at + 1];
    }
    return fall_short(rest);
}

static void set_ports(sicp_segment *segment, const uint8_t *header)
{
    segment->ports[0] = sicp_get16(header);
    segment->ports[1] = sicp_get16(header + 2);
}

static layer open_udp(walk *rest)
{
    const uint8_t *header = rest->bytes;
    sicp_segment *segment = rest->segment;

    if (rest->captured < UDP_SIZE)
        return fall_short(rest);
    limit(rest, sicp_get16(header + 4));
    if (!skip(rest, UDP_SIZE))
        return END_UNOPENED;

    layer next = rest->captured < 4 ? END_UDP : by_udp_port(sicp_get16(header + 2), rest->bytes);
    if (next != END_UDP) {
        enter_tunnel(rest);
        return next;
    }
    set_ports(segment, header);
    segment->seq = segment->ack = segment->flags = 0;
    segment->is_datagram = true;
    segment->closes_window = segment->has_sack = false;
    segment->header = NULL;
    return END_UDP;
}

static bool has_sack(const uint8_t *header, size_t size)
{
    enum {
        END,
        PADDING,
        SACK = 5,
    };

    for (size_t at = TCP_MIN_SIZE; at + 1 < size && header[at] != END;) {
        if (header[at] == SACK)
            return true;
        at += header[at] == PADDING ? 1 : MAX(header[at + 1], 2U);
    }
    return false;
}

static layer open_tcp(walk *rest)
{
    const uint8_t *header = rest->bytes;
    sicp_segment *segment = rest->segment;

    if (G_UNLIKELY(rest->captured < TCP_MIN_SIZE)) {
        if (rest->captured >= 4 && rest->is_fragment)
            set_ports(segment, header);
        return fall_short(rest);
    }

    size_t size = (size_t)(header[12] >> 4) * 4;
    if (size < TCP_MIN_SIZE || size > rest->length)
        return END_UNOPENED;
    segment->has_sack = has_sack(header, MIN(size, rest->captured));
    skip(rest, size);
    set_ports(segment, header);
    segment->seq = sicp_get32(header + 4);
    segment->ack = sicp_get32(header + 8);
    segment->flags = header[13];
    segment->is_datagram = false;
    segment->closes_window = !sicp_get16(header + 14);
    segment->header = header;
    return END_TCP;
}

static layer open_layer(walk *rest, layer which)
{
    switch (which) {
    case LAYER_ETHERNET:
        return open_typed(rest, ETHERNET_SIZE, 12);
    case LAYER_SLL:
        return open_typed(rest, 16, 14);
    case LAYER_SLL2:
        return open_typed(rest, 20, 0);
    case LAYER_LOOPBACK: /* Its address family differs between systems, so the IP version decides. */
        return step(rest, 4, LAYER_IP);
    case LAYER_SNAP:
        return open_snap(rest);
    case LAYER_VLAN:
        return open_typed(rest, 4, 2);
    case LAYER_VN_TAG:
        return open_typed(rest, 6, 4);
    case LAYER_LONG_TAG:
        return open_typed(rest, 8, 6);
    case LAYER_BACKBONE:
        return step(rest, 4, LAYER_ETHERNET);
    case LAYER_MPLS:
        return open_mpls(rest);
    case LAYER_PPPOE:
        return step(rest, 6, LAYER_PPP);
    case LAYER_PPP:
        return open_ppp(rest);
    case LAYER_IP:
        return open_ip(rest);
    case LAYER_IPV6_OPTIONS:
        return open_extension(rest, 8);
    case LAYER_IPV6_FRAGMENT:
        return open_ipv6_fragment(rest);
    case LAYER_AUTHENTICATION:
        return open_extension(rest, 4);
    case LAYER_ETHERIP:
        return step(rest, 2, LAYER_ETHERNET);
    case LAYER_GRE:
        return open_gre(rest);
    case LAYER_ERSPAN:
        return open_erspan(rest);
    case LAYER_VXLAN:
        return step(rest, 8, LAYER_ETHERNET);
    case LAYER_GENEVE:
        return open_typed(rest, 8 + (size_t)(rest->bytes[0] & 0x3F) * 4, 2);
    case LAYER_TZSP:
        return open_tzsp(rest);
    case LAYER_UDP:
        return open_udp(rest);
    default:
        return open_tcp(rest);
    }
}

static layer by_link_type(int link_type)
{
    switch (link_type) {
    case SICP_LINK_ETHERNET:
        return LAYER_ETHERNET;
    case SICP_LINK_SLL:
        return LAYER_SLL;
    case SICP_LINK_SLL2:
        return LAYER_SLL2;
    case SICP_LINK_NULL:
    case SICP_LINK_LOOP:
        return LAYER_LOOPBACK;
    case SICP_LINK_PPP:
    case SICP_LINK_PPP_HDLC:
        return LAYER_PPP;
    case SICP_LINK_PPPOE:
        return LAYER_PPPOE;
    case SICP_LINK_RAW:
    case SICP_LINK_IPV4:
    case SICP_LINK_IPV6:
        return LAYER_IP;
    default:
        return END_UNKNOWN_LINK;
    }
}

static void set_payload(sicp_segment *segment, const walk *rest, unsigned depth)
{
    segment->payload = rest->bytes;
    segment->length = (uint32_t)rest->length;
    segment->captured = (uint32_t)rest->captured;
    segment->path = (uint16_t)(rest->path + depth);
}

G_GNUC_NO_INLINE static sicp_packet_kind walk_layers(int link_type, const uint8_t *bytes, size_t captured,
                                                     size_t length, sicp_segment *segment)
{
    walk rest = {bytes, captured, MAX(length, captured), segment};
    layer next = by_link_type(link_type);
    unsigned depth = 0;

    segment->ports[0] = segment->ports[1] = 0;
    for (; next > END_UNKNOWN_LINK; depth++)
        next = depth > SICP_MAX_LAYERS ? END_TOO_DEEP : open_layer(&rest, next);
    set_payload(segment, &rest, depth);
    return rest.is_fragment && next != END_CONTROL && next != END_ENCRYPTED ? SICP_PACKET_FRAGMENT
                                                                            : (sicp_packet_kind)next;
}

/* Whole TCP in plain IPv4 on Ethernet is nearly every packet, and needs no walk. */
__attribute__((flatten)) sicp_packet_kind
sicp_packet_parse(int link_type, const uint8_t *bytes, size_t captured, size_t length, sicp_segment *segment)
{
    if (link_type == SICP_LINK_ETHERNET && captured >= ETHERNET_SIZE + IPV4_MIN_SIZE &&
        sicp_get16(bytes + 12) == ETHERTYPE_IPV4 && bytes[ETHERNET_SIZE] == IPV4_WITHOUT_OPTIONS) {
        const uint8_t *ip = bytes + ETHERNET_SIZE;
        size_t size = (size_t)sicp_get16(ip + 2) - IPV4_MIN_SIZE;
        walk rest = {ip + IPV4_MIN_SIZE, size, size, segment};

        if (ip[9] == PROTOCOL_TCP && !(sicp_get16(ip + 6) & (IPV4_MORE_FRAGMENTS | IPV4_OFFSET_BITS)) &&
            size <= captured - ETHERNET_SIZE - IPV4_MIN_SIZE && open_tcp(&rest) == END_TCP) {
            set_addresses(segment, ip + 12, 4, sicp_get16(ip + 4), 0);
            set_payload(segment, &rest, 3);
            return SICP_PACKET_TCP;
        }
    }
    return walk_layers(link_type, bytes, captured, length, segment);
}
