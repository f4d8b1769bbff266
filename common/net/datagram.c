#include "common/net/datagram.h"

#include "common/net/classify.h"
#include "common/net/twin.h"

static uint64_t hash_of(const sicp_connection_key *key)
{
    const uint64_t golden_ratio = UINT64_C(0x9E3779B97F4A7C15);
    uint64_t ports = (uint64_t)key->ports[0] << 48 | (uint64_t)key->ports[1] << 32;
    /* Addresses in one network differ in their last bytes, which must reach every bit of the product. */
    uint64_t hosts = GUINT64_FROM_BE(key->addresses[0][1] + 3 * key->addresses[1][1]) + key->addresses[0][0] +
                     3 * key->addresses[1][0];
    uint64_t hash = (hosts ^ ports) * golden_ratio;

    return (hash ^ hash >> 32) * golden_ratio;
}

/* How far a copy may lag: in another wrapping, and in the same one, as when a switch mirrors a packet on its
 * way in and on its way out. */
#define MIRROR_LAG SICP_SECOND
#define SWITCH_LAG (5 * SICP_MILLISECOND)

enum {
    DIGESTED_SIZE = 64,
    TELLING_SIZE = 4, /* a gateway that sends a byte or two at a time can repeat itself at once */
};

/* FNV-1a. The ID is mixed in before the payload, or a difference in each could cancel out. */
static uint32_t digest_of(const sicp_connection *connection, unsigned side, const sicp_segment *segment)
{
    const uint32_t prime = 16777619U;
    uint32_t digest = ((uint32_t)hash_of(&connection->key) + side + segment->ip_id * 2U) * prime;

    for (uint32_t i = 0; i < MIN(segment->captured, DIGESTED_SIZE); i++)
        digest = (digest ^ segment->payload[i]) * prime;
    return digest | 1;
}

static bool is_copy(sicp_net *net, uint32_t digest, const sicp_segment *segment, const sicp_stamp *stamp)
{
    sicp_recent_datagram *recent = &net->datagrams[(digest >> 8) % G_N_ELEMENTS(net->datagrams)];
    sicp_time lag = stamp->time - recent->time;

    if (recent->digest == digest && lag >= -SICP_SECOND &&
        (recent->path != segment->path ? lag <= MIRROR_LAG
                                       : lag <= SWITCH_LAG && segment->length >= TELLING_SIZE))
        return true;
    *recent = (sicp_recent_datagram){stamp->time, digest, segment->path};
    return false;
}

void sicp_datagram_take(sicp_net *net, sicp_connection *connection, unsigned side,
                        const sicp_segment *segment, const sicp_stamp *stamp)
{
    if (!connection->is_untimed && is_copy(net, digest_of(connection, side, segment), segment, stamp))
        return;
    sicp_flow_note_latest(&connection->flows[side], segment, stamp->time);
    connection->flows[side].next = sicp_twin_mark_of(segment);
    if (segment->captured)
        sicp_classify_take(net, connection,
                           &(sicp_piece){*stamp, segment->payload, .length = segment->captured,
                                         .type = SICP_PIECE_DATA, .side = (uint8_t)side});
    if (segment->captured < segment->length)
        sicp_classify_take(net, connection,
                           &(sicp_piece){*stamp, .length = segment->length - segment->captured,
                                         .type = SICP_PIECE_SNAPPED, .side = (uint8_t)side});
}
