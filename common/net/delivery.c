#include "common/net/delivery.h"

#include "common/net/telnet.h"

static void tell(sicp_net *net, sicp_connection *connection, unsigned side, sicp_piece_type type,
                 const sicp_stamp *stamp, sicp_time since)
{
    sicp_classify_take(net, connection,
                       &(sicp_piece){*stamp, .since = since, .type = (uint8_t)type, .side = (uint8_t)side});
}

bool sicp_delivery_is_resent(const sicp_flow *flow, const sicp_segment *segment, sicp_time time)
{
    bool may_be_keep_alive =
        segment->length == 1 && !(segment->flags & SICP_TCP_PSH && sicp_flow_awaits_ack(flow));

    return !may_be_keep_alive && segment->path == flow->path && time - flow->sent_at > SICP_NETWORK_DELAY;
}

void sicp_delivery_note_resending(sicp_net *net, sicp_connection *connection, unsigned side, uint32_t seq,
                                  const sicp_stamp *stamp)
{
    sicp_flow *flow = &connection->flows[side];
    /* What comes before the bytes that are resent has arrived, even if the capture lacks its acknowledgement.
     */
    sicp_time since = sicp_ahead(seq, flow->acknowledged) > 0 ? flow->sent_at : flow->unacknowledged_since;

    /* Else only the acknowledgement was lost, on its way to the sender. */
    if (sicp_flow_awaits_ack(flow))
        flow->is_cut_off = connection->is_hindered = true;
    tell(net, connection, side, flow->is_cut_off ? SICP_PIECE_OUTAGE : SICP_PIECE_RETRANSMISSION, stamp,
         since);
}

/* The window had room for the probe's byte after all. */
static void accept_probe(sicp_net *net, sicp_connection *connection, unsigned side, const sicp_stamp *stamp)
{
    sicp_flow *flow = &connection->flows[side];

    flow->has_probe = false;
    flow->next++;
    sicp_telnet_take(net, connection,
                     &(sicp_piece){{stamp->time, stamp->record, 0},
                                   &flow->probe,
                                   .length = 1,
                                   .type = SICP_PIECE_DELAYED_DATA,
                                   .side = (uint8_t)side});
}

/* What `segment` says of the bytes that go the other way, from `side`. */
static void take_answer(sicp_net *net, sicp_connection *connection, unsigned side,
                        const sicp_segment *segment, const sicp_stamp *stamp)
{
    sicp_flow *flow = &connection->flows[side];
    sicp_time since = flow->unacknowledged_since;

    if (flow->has_probe && segment->flags & SICP_TCP_ACK && sicp_ahead(segment->ack, flow->next) > 0)
        accept_probe(net, connection, side, stamp);
    if (sicp_flow_acknowledge(flow, segment) && flow->is_cut_off) {
        flow->is_cut_off = false;
        flow->released_at = stamp->time;
        tell(net, connection, side, SICP_PIECE_RECOVERY, stamp, since);
    }
    if (flow->is_blocked && !segment->closes_window)
        flow->released_at = stamp->time;
    flow->is_blocked = segment->closes_window && !(segment->flags & SICP_TCP_SYN);
}

bool sicp_delivery_take_hindered(sicp_net *net, sicp_connection *connection, unsigned side,
                                 const sicp_segment *segment, const sicp_stamp *stamp)
{
    sicp_flow *flow = &connection->flows[side];
    const sicp_flow *other = &connection->flows[!side];

    take_answer(net, connection, !side, segment, stamp);
    if (flow->has_probe && segment->length && sicp_ahead(segment->seq, flow->next) > 0)
        accept_probe(net, connection, side, stamp);

    bool is_probe = flow->is_blocked && segment->length == 1 && segment->captured &&
                    segment->seq == flow->next && !(segment->flags & SICP_TCP_FIN);
    if (segment->length && segment->seq == flow->next)
        flow->has_probe = is_probe;
    if (is_probe) {
        flow->probe = segment->payload[0];
        tell(net, connection, side, SICP_PIECE_PROBE, stamp, 0);
    }
    connection->is_hindered = flow->is_cut_off || flow->is_blocked || flow->has_probe || other->is_cut_off ||
                              other->is_blocked || other->has_probe;
    return !is_probe;
}
