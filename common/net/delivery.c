#include "common/net/delivery.h"

#include "common/net/telnet.h"

static void tell(sicp_net *net, sicp_connection *connection, unsigned side, sicp_piece_type type,
                 const sicp_stamp *stamp, sicp_time since)
{
    sicp_classify_take(net, connection,
                       &(sicp_piece){*stamp, .since = since, .type = (uint8_t)type, .side = (uint8_t)side});
}

static bool is_hindered(const sicp_flow *flow)
{
    return flow->is_cut_off || flow->is_blocked || flow->has_probe;
}

static void update_hindrance(sicp_net *net, sicp_connection *connection, unsigned side,
                             const sicp_stamp *stamp)
{
    bool was_hindered = connection->is_hindered;

    connection->is_hindered = is_hindered(&connection->flows[0]) || is_hindered(&connection->flows[1]);
    if (connection->is_hindered != was_hindered)
        tell(net, connection, side, was_hindered ? SICP_PIECE_UNHINDERED : SICP_PIECE_HINDERED, stamp, 0);
}

bool sicp_delivery_is_resent(const sicp_flow *flow, const sicp_segment *segment, sicp_time time)
{
    bool may_be_keep_alive =
        segment->length == 1 && !(segment->flags & SICP_TCP_PSH && sicp_flow_awaits_ack(flow));

    /* Another path is most often a second view of the same packets, but may be the next file of a set. */
    bool may_be_copy =
        segment->path != flow->path && (!sicp_flow_awaits_ack(flow) || segment->ip_id == flow->ip_id ||
                                        segment->seq + segment->length != flow->next);
    sicp_time first_sent = segment->seq == flow->acknowledged ? flow->unacknowledged_since : flow->sent_at;

    return !may_be_keep_alive && !may_be_copy && time - first_sent > SICP_NETWORK_DELAY;
}

void sicp_delivery_note_resending(sicp_net *net, sicp_connection *connection, unsigned side, uint32_t seq,
                                  const sicp_stamp *stamp)
{
    sicp_flow *flow = &connection->flows[side];
    /* What comes before the bytes that are resent has arrived, even if the capture lacks its acknowledgement.
     */
    sicp_time since = sicp_ahead(seq, flow->acknowledged) > 0 ? flow->sent_at : flow->unacknowledged_since;

    /* Else only the acknowledgement was lost, on its way to the sender. */
    flow->is_cut_off |= sicp_flow_awaits_ack(flow);
    tell(net, connection, side, flow->is_cut_off ? SICP_PIECE_OUTAGE : SICP_PIECE_RETRANSMISSION, stamp,
         since);
    update_hindrance(net, connection, side, stamp);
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
        tell(net, connection, side, SICP_PIECE_RECOVERY, stamp, since);
    }
    if (segment->has_sack)
        tell(net, connection, side, SICP_PIECE_RETRANSMISSION, stamp, 0);
    flow->ignores_window &= segment->closes_window;
    flow->is_blocked =
        segment->closes_window && !flow->ignores_window && !(segment->flags & (SICP_TCP_SYN | SICP_TCP_FIN));
}

bool sicp_delivery_take_hindered(sicp_net *net, sicp_connection *connection, unsigned side,
                                 const sicp_segment *segment, const sicp_stamp *stamp)
{
    sicp_flow *flow = &connection->flows[side];

    take_answer(net, connection, !side, segment, stamp);
    if (flow->has_probe && segment->length && sicp_ahead(segment->seq, flow->next) > 0)
        accept_probe(net, connection, side, stamp);

    /* A program that makes a capture from a log may leave every window at 0. */
    if (flow->is_blocked && segment->length > 1 && segment->seq == flow->next) {
        flow->is_blocked = false;
        flow->ignores_window = true;
    }

    bool is_probe = flow->is_blocked && segment->length == 1 && segment->captured &&
                    segment->seq == flow->next && !(segment->flags & SICP_TCP_FIN);
    if (segment->length && segment->seq == flow->next)
        flow->has_probe = is_probe;
    if (is_probe)
        flow->probe = segment->payload[0];
    update_hindrance(net, connection, side, stamp);
    return !is_probe;
}
