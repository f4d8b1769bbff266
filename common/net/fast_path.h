/* Header prediction: nearly every segment is the next in sequence on a connection where nothing is amiss.
 * This does for such a segment just what order.c and the stages after it would, in a third of the time. */
#ifndef SICP_NET_FAST_PATH_H
#define SICP_NET_FAST_PATH_H

#include "common/net/checksum.h"
#include "common/net/delivery.h"
#include "common/stream/stream.h"

/* Returns false, having changed nothing, if the segment needs more. */
static inline bool sicp_fast_path_take(sicp_connection *connection, unsigned side,
                                       const sicp_segment *segment, const sicp_stamp *stamp)
{
    sicp_flow *flow = &connection->flows[side];
    sicp_flow *other = &connection->flows[!side];
    bool has_data = segment->length > 0;

    if (!connection->allows_fast_path || (segment->flags & ~SICP_TCP_PSH) != SICP_TCP_ACK ||
        segment->closes_window || segment->has_sack || segment->seq != flow->next ||
        segment->ack != other->next || segment->captured != segment->length)
        return false;
    if (has_data && (sicp_flow_awaits_ack(flow) || segment->payload[0] == UINT8_MAX /* Telnet's IAC */))
        return false;
    if (has_data && !flow->is_offloaded &&
        sicp_checksum_is_suspect(sicp_checksum_check(segment), flow->has_right_checksums))
        return false;
    sicp_flow_acknowledge(other, segment);
    sicp_stream_set_stalled(connection->stream, false);
    connection->awaits_ack = has_data;
    if (has_data) {
        sicp_flow_send(flow, segment, stamp->time);
        connection->last_time = stamp->time;
        sicp_stream_feed(connection->stream, sicp_connection_wire(connection, side), stamp, segment->payload,
                         segment->length);
        sicp_stream_set_stalled(connection->stream, true);
    }
    return true;
}

#endif
