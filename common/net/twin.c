#include "common/net/twin.h"

#include "common/framing/recognise.h"

#include <string.h>

/* How long a router takes to pass a packet on; and how far apart the clocks of two captures may be. */
#define ROUTER_LAG SICP_MILLISECOND
#define CLOCK_LAG SICP_SECOND

enum {
    MOST_SEARCHED = 32, /* of the newest connections */
    DIGESTED_SIZE = 64,
    TWIN_PATH = 0x5555,
};

uint32_t sicp_twin_mark_of(const sicp_segment *segment)
{
    uint32_t digest = segment->length;

    if (!segment->is_datagram)
        return segment->seq + segment->length + (segment->flags & SICP_TCP_SYN ? 1 : 0);
    for (uint32_t i = 0; i < MIN(segment->captured, DIGESTED_SIZE); i++)
        digest = (digest ^ segment->payload[i]) * 16777619U;
    return digest;
}

static bool has_same_host(const sicp_connection_key *one, const sicp_connection_key *other, unsigned side)
{
    return memcmp(one->addresses[side], other->addresses[side], sizeof one->addresses[side]) == 0;
}

/* A made-up capture may use the same numbers on every connection, and merging two would hide one. So there
 * must be a sign of the router too: it counted a hop, or a request came twice at once with just its sender
 * changed. */
static bool shows_router(const sicp_net *net, const sicp_connection *added, const sicp_connection *original,
                         const sicp_flow *flow, const sicp_segment *segment, sicp_time time)
{
    if (segment->hop_limit != flow->hop_limit)
        return time - flow->sent_at <= CLOCK_LAG;
    return segment->ip_id &&
           sicp_recognise_payload(net->catalog, segment->payload, segment->captured) ==
               SICP_DIRECTION_REQUEST &&
           time - flow->sent_at <= ROUTER_LAG && added->key.ports[1] == original->key.ports[1] &&
           has_same_host(&added->key, &original->key, 1) && !has_same_host(&added->key, &original->key, 0);
}

sicp_twin *sicp_twin_find(const sicp_net *net, const sicp_connection *added, unsigned side,
                          const sicp_segment *segment, sicp_time time)
{
    uint32_t mark = sicp_twin_mark_of(segment);
    unsigned searched = 0;
    const sicp_connection *each;

    TAILQ_FOREACH_REVERSE (each, &net->open.members, sicp_connection_queue, entry) {
        if (++searched > MOST_SEARCHED)
            break;
        for (unsigned own = 0; own < 2 && each != added && each->key.is_datagram == added->key.is_datagram;
             own++) {
            const sicp_flow *flow = &each->flows[own];

            if (flow->next == mark && flow->ip_id == segment->ip_id &&
                shows_router(net, added, each, flow, segment, time))
                return g_memdup2(&(sicp_twin){each->key, segment->seq, own != side}, sizeof(sicp_twin));
        }
    }
    return NULL;
}

sicp_segment sicp_twin_translate(const sicp_twin *twin, unsigned side, const sicp_segment *segment)
{
    sicp_segment copy = *segment;
    unsigned from = side ^ twin->swaps_sides;

    for (unsigned end = 0; end < 2; end++) {
        copy.addresses[end] = (const uint8_t *)twin->original.addresses[from ^ end];
        copy.ports[end] = twin->original.ports[from ^ end];
    }
    copy.address_size = (uint8_t)twin->original.address_size;
    copy.header = NULL; /* its checksum covers the other addresses */
    copy.path ^= TWIN_PATH;
    return copy;
}
