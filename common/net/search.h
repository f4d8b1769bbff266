/* Looks for display frames in bytes that are not being followed. */
#ifndef SICP_NET_SEARCH_H
#define SICP_NET_SEARCH_H

#include "common/net/packet.h"

/* Display traffic comes in small packets. In larger ones that may be encrypted or compressed, a frame without
 * a checksum would turn up by chance about once in 5 GB, so only their two ends are searched. */
#define SICP_SEARCH_SIZE 512

typedef enum {
    SICP_SIGHTING_NONE,
    SICP_SIGHTING_WHOLE,  /* the payload is nothing but faultless frames */
    SICP_SIGHTING_INSIDE, /* a faultless frame lies among other bytes */
    SICP_SIGHTING_CUT,    /* the snap length took what may have been a frame */
} sicp_sighting;

/* Takes what sicp_packet_parse() gave, and whether its port is followed. */
sicp_sighting sicp_search_packet(const sicp_catalog *catalog, sicp_packet_kind kind,
                                 const sicp_segment *segment, bool is_followed);
/* The port to follow for a payload that holds frames. */
uint16_t sicp_search_likely_port(const sicp_catalog *catalog, const sicp_segment *segment);

/* The direction of the first sure and faultless frame, or SICP_DIRECTION_UNKNOWN. */
sicp_direction sicp_search_bytes(const sicp_catalog *catalog, const uint8_t *bytes, size_t length);

#endif
