/* Finds the TCP segment in a captured packet. Checksums are not checked, since offloading spoils them. */
#ifndef SICP_NET_PACKET_H
#define SICP_NET_PACKET_H

#include "common/sicp.h"

/* Link types, as numbered in capture files. */
enum {
    SICP_LINK_NULL = 0,
    SICP_LINK_ETHERNET = 1,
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
    uint32_t seq;
    uint32_t ack;
    const uint8_t *payload;
    uint32_t length;   /* of the payload, as sent */
    uint32_t captured; /* how much of it is there */
} sicp_segment;

typedef enum {
    SICP_PACKET_TCP,
    SICP_PACKET_UDP,
    SICP_PACKET_OTHER,
    SICP_PACKET_CUT, /* before the end of its headers */
    SICP_PACKET_UNKNOWN_LINK,
} sicp_packet_kind;

/* Fills `segment` only for TCP. It points into `bytes`. */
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
