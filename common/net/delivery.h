/* Follows whether what one side sent has reached the other: acknowledgements, resending and closed windows.
 */
#ifndef SICP_NET_DELIVERY_H
#define SICP_NET_DELIVERY_H

#include "common/net/connection.h"

/* `side` sent the bytes from `seq` on again, at the stamp. */
void sicp_delivery_note_resending(sicp_net *net, sicp_connection *connection, unsigned side, uint32_t seq,
                                  const sicp_stamp *stamp);
/* Whether a segment that starts with old bytes is TCP's own doing, and no copy or keep-alive. */
bool sicp_delivery_is_resent(const sicp_flow *flow, const sicp_segment *segment, sicp_time time);

/* The part of sicp_delivery_take() for a connection that is in trouble. */
bool sicp_delivery_take_hindered(sicp_net *net, sicp_connection *connection, unsigned side,
                                 const sicp_segment *segment, const sicp_stamp *stamp);

static inline bool sicp_flow_awaits_ack(const sicp_flow *flow)
{
    return sicp_ahead(flow->next, flow->acknowledged) > 0;
}

/* The segment ends in new bytes. */
static inline void sicp_flow_send(sicp_flow *flow, const sicp_segment *segment, sicp_time time)
{
    if (!sicp_flow_awaits_ack(flow))
        flow->unacknowledged_since = time;
    flow->next = segment->seq + segment->length;
    sicp_flow_note_latest(flow, segment, time);
}

/* Returns whether the acknowledgement is news. */
static inline bool sicp_flow_acknowledge(sicp_flow *flow, const sicp_segment *answer)
{
    if (!(answer->flags & SICP_TCP_ACK) || sicp_ahead(answer->ack, flow->acknowledged) <= 0)
        return false;
    flow->acknowledged = answer->ack;
    /* If any bytes are left, the newest are among them. */
    flow->unacknowledged_since = flow->sent_at;
    return true;
}

/* Takes each segment as it is captured. Returns false for a zero-window probe, which holds nothing yet. */
static inline bool sicp_delivery_take(sicp_net *net, sicp_connection *connection, unsigned side,
                                      const sicp_segment *segment, const sicp_stamp *stamp)
{
    if (G_UNLIKELY(connection->is_hindered || segment->closes_window || segment->has_sack))
        return sicp_delivery_take_hindered(net, connection, side, segment, stamp);
    sicp_flow_acknowledge(&connection->flows[!side], segment);
    return true;
}

#endif
