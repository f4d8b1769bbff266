/* Finds the TCP segment or UDP datagram in a captured packet, inside whatever tags and tunnels carry it. */
#ifndef SICP_NET_PACKET_H
#define SICP_NET_PACKET_H

#include "common/sicp.h"

/* How many headers may come before that of TCP or UDP, counting every link header, tag, label and tunnel. */
#define SICP_MAX_LAYERS 32

/* Link types, as numbered in capture files. */
enum {
    SICP_LINK_NULL = 0,
    SICP_LINK_ETHERNET = 1,
    SICP_LINK_PPP = 9,
    SICP_LINK_PPP_HDLC = 50,
    SICP_LINK_PPPOE = 51,
    SICP_LINK_RAW = 101,
    SICP_LINK_LOOP = 108,
    SICP_LINK_SLL = 113,
    SICP_LINK_USER0 = 147,
    SICP_LINK_IPV4 = 228,
    SICP_LINK_IPV6 = 229,
    SICP_LINK_RTAC_SERIAL = 250,
    SICP_LINK_UPPER_PDU = 252,
    SICP_LINK_SLL2 = 276,
};

enum {
    SICP_TCP_FIN = 0x01,
    SICP_TCP_SYN = 0x02,
    SICP_TCP_RST = 0x04,
    SICP_TCP_PSH = 0x08,
    SICP_TCP_ACK = 0x10,
};

typedef struct {
    const uint8_t *addresses[2]; /* source, destination */
    uint16_t ports[2];
    uint8_t address_size; /* 4 or 16 */
    uint8_t flags;
    bool is_datagram; /* UDP, which has no flags, numbers or window */
    uint8_t hop_limit;
    bool closes_window;
    bool has_sack; /* it reports a hole, or with D-SACK a duplicate */
    uint32_t seq;
    uint32_t ack;
    const uint8_t *header; /* TCP's, which the payload follows; may be NULL */
    const uint8_t *payload;
    uint32_t length;   /* of the payload, as sent */
    uint32_t captured; /* how much of it is there */
    uint16_t ip_id;    /* 0 in IPv6 */
    uint16_t
        path; /* differs between copies of a packet that came in different wrappings, interfaces or files */
} sicp_segment;

typedef enum {
    SICP_PACKET_TCP,
    SICP_PACKET_UDP,
    SICP_PACKET_CONTROL, /* ARP or ICMP, which can at most quote display traffic */
    SICP_PACKET_CUT,     /* before the end of its headers */
    SICP_PACKET_FRAGMENT,
    SICP_PACKET_ENCRYPTED,
    SICP_PACKET_TOO_DEEP,
    SICP_PACKET_UNOPENED, /* a protocol that is not known, or a malformed header */
    SICP_PACKET_UNKNOWN_LINK,
} sicp_packet_kind;

/* `segment` points into `bytes`. For a kind other than TCP and UDP, its payload is what was left unopened and
 * nothing else is set but the ports, which are 0 except in a first fragment. */
sicp_packet_kind sicp_packet_parse(int link_type, const uint8_t *bytes, size_t captured, size_t length,
                                   sicp_segment *segment);

static inline uint16_t sicp_get16(const uint8_t *bytes)
{
    return (uint16_t)(bytes[0] << 8 | bytes[1]);
}

static inline uint32_t sicp_get32(const uint8_t *bytes)
{
    return (uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3];
}

#endif
