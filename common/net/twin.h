/* A capture on both sides of NAT holds each packet twice, under different addresses. The connection that
 * shows second is a twin: its packets are given the addresses of the original, where they count as copies. */
#ifndef SICP_NET_TWIN_H
#define SICP_NET_TWIN_H

#include "common/net/connection.h"

typedef struct sicp_twin {
    sicp_connection_key original;
    uint32_t first_seq;
    bool swaps_sides;
} sicp_twin;

/* Stands for the packet in sicp_flow.next: the sequence number after it, or a digest of a datagram. */
uint32_t sicp_twin_mark_of(const sicp_segment *segment);
/* For the first packet, or the first data, of a connection, from `side`. NULL unless another has just carried
 * it. Free it. */
sicp_twin *sicp_twin_find(const sicp_net *net, const sicp_connection *added, unsigned side,
                          const sicp_segment *segment, sicp_time time);
/* The result points into the twin. */
sicp_segment sicp_twin_translate(const sicp_twin *twin, unsigned side, const sicp_segment *segment);

#endif
