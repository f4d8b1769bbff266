#include "common/net/order.h"

#include "common/framing/recognise.h"
#include "common/net/checksum.h"
#include "common/net/delivery.h"
#include "common/net/telnet.h"
#include "common/stream/stream.h"

#include <string.h>

/* Bytes that the receiver has acknowledged can turn up only if the capture itself is out of order. Others may
 * be sent again, which takes longer. */
#define REORDER_WAIT (200 * SICP_MILLISECOND)
#define RETRANSMISSION_WAIT (3 * SICP_SECOND)

enum {
    MAX_HELD = 128,
    MAX_HELD_UNTIMED = 8, /* where no timer can end the wait */
    MAX_JUMP = 1 << 20,   /* a sequence number further off than this is from another connection */
};

typedef enum {
    FLOW_UNKNOWN,
    FLOW_GUESSED, /* from the other side's acknowledgement */
    FLOW_KNOWN,
} flow_state;

/* The segment's addresses and header are not valid. */
typedef struct {
    sicp_segment segment;
    sicp_stamp stamp;
    bool is_doubtful; /* its checksum is wrong */
    uint8_t payload[];
} held_segment;

static bool is_far(uint32_t number, uint32_t from)
{
    return ABS(sicp_ahead(number, from)) > MAX_JUMP;
}

/* A slow mirror's copy of a short connection can begin after the original has ended. */
static bool may_be_copy(const sicp_flow *flow, const sicp_segment *segment, sicp_time time)
{
    return segment->path != flow->path && time - flow->sent_at < RETRANSMISSION_WAIT;
}

bool sicp_order_is_new_connection(const sicp_connection *connection, unsigned side,
                                  const sicp_segment *segment, sicp_time time)
{
    const sicp_flow *flow = &connection->flows[side];

    if (!(segment->flags & SICP_TCP_SYN))
        return segment->length && flow->state == FLOW_KNOWN && is_far(segment->seq, flow->next);
    if (flow->has_syn)
        return segment->seq != flow->initial || (connection->is_closed && !may_be_copy(flow, segment, time));
    return flow->state == FLOW_KNOWN && connection->has_data;
}

/* One unseen sequence number is most likely a FIN, which is no loss, unless a frame lacks its end. */
static bool may_be_fin(const sicp_connection *connection, unsigned side)
{
    return connection->flows[side].has_fin || !connection->stream ||
           !sicp_stream_is_mid_frame(connection->stream, sicp_connection_wire(connection, side));
}

/* How many bytes from `side` the other side's segment acknowledges that have not been handed on. */
static uint32_t unseen_acknowledged(const sicp_connection *connection, unsigned side,
                                    const sicp_segment *segment)
{
    int64_t unseen = sicp_ahead(segment->ack, connection->flows[side].next);

    if (unseen <= 0 || unseen > MAX_JUMP || !(segment->flags & SICP_TCP_ACK) || !segment->ack)
        return 0;
    return unseen == 1 && may_be_fin(connection, side) ? 0 : (uint32_t)unseen;
}

static bool leaves_hole(const sicp_flow *flow, const sicp_segment *segment)
{
    return sicp_ahead(segment->seq, flow->next) > (segment->length ? 0 : 1);
}

static bool is_ready(const sicp_connection *connection, unsigned side, const sicp_segment *segment)
{
    return !leaves_hole(&connection->flows[side], segment) &&
           !unseen_acknowledged(connection, !side, segment);
}

bool sicp_order_allows_fast_path(const sicp_connection *connection)
{
    for (unsigned side = 0; side < 2; side++) {
        const sicp_flow *flow = &connection->flows[side];

        if (flow->state != FLOW_KNOWN || !flow->is_plain)
            return false;
    }
    return connection->stream && !connection->attempt && !connection->held_count &&
           !connection->is_hindered && !connection->is_untimed && connection->has_bytes;
}

static void hand_on_event(sicp_net *net, sicp_connection *connection, unsigned side, sicp_piece_type type,
                          const sicp_stamp *stamp, uint32_t length)
{
    sicp_telnet_take(net, connection,
                     &(sicp_piece){*stamp, .length = length, .type = (uint8_t)type, .side = (uint8_t)side});
}

static void hand_on(sicp_net *net, sicp_connection *connection, unsigned side, const sicp_segment *segment,
                    const sicp_stamp *stamp, sicp_piece_type type)
{
    sicp_flow *flow = &connection->flows[side];
    uint32_t old = segment->length ? (uint32_t)sicp_ahead(flow->next, segment->seq) : 0;

    if (G_UNLIKELY(old) && sicp_delivery_is_resent(flow, segment, stamp->time)) {
        sicp_delivery_note_resending(net, connection, side, segment->seq, stamp);
        type = SICP_PIECE_DELAYED_DATA;
    }
    if (old < segment->length) {
        if (type == SICP_PIECE_DATA && sicp_flow_awaits_ack(flow))
            type = SICP_PIECE_HASTY_DATA;
        sicp_flow_send(flow, segment, stamp->time);
        connection->last_time = stamp->time;
        if (old < segment->captured)
            sicp_telnet_take(net, connection,
                             &(sicp_piece){{stamp->time, stamp->record, stamp->offset + old},
                                           segment->payload + old,
                                           .length = segment->captured - old,
                                           .type = (uint8_t)type,
                                           .side = (uint8_t)side});
        if (segment->captured < segment->length)
            hand_on_event(net, connection, side, SICP_PIECE_SNAPPED, stamp,
                          segment->length - MAX(old, segment->captured));
    }
    if (segment->flags & SICP_TCP_FIN && !flow->has_fin) {
        flow->has_fin = true;
        hand_on_event(net, connection, side, SICP_PIECE_FIN, stamp, 0);
    }
}

static held_segment *first_held(const sicp_connection *connection, unsigned side)
{
    return connection->flows[side].held ? connection->flows[side].held->data : NULL;
}

/* The side whose first held segment was captured first, among those that are ready if `ready_only`; or -1. */
static int choose_side(const sicp_connection *connection, bool ready_only)
{
    const held_segment *earliest = NULL;
    int chosen = -1;

    for (unsigned side = 0; side < 2; side++) {
        const held_segment *held = first_held(connection, side);

        if (held && (!ready_only || (!held->is_doubtful && is_ready(connection, side, &held->segment))) &&
            (!earliest || held->stamp.record < earliest->stamp.record)) {
            earliest = held;
            chosen = (int)side;
        }
    }
    return chosen;
}

static void update_stall(const sicp_connection *connection)
{
    if (connection->stream)
        sicp_stream_set_stalled(connection->stream, connection->held_count || connection->awaits_ack);
}

/* TCP follows data with an acknowledgement or a retransmission. If a capture falls quiet instead, it has
 * lost or left out some packets, and only the next segment can tell whether they held data. */
static void await_ack(sicp_connection *connection, bool awaits)
{
    if (connection->awaits_ack != awaits) {
        connection->awaits_ack = awaits;
        update_stall(connection);
    }
}

/* The caller frees it. */
static held_segment *unhold(sicp_net *net, sicp_connection *connection, unsigned side, held_segment *held)
{
    connection->flows[side].held = g_slist_remove(connection->flows[side].held, held);
    connection->held_count--;
    net->spent -= sizeof *held + held->segment.captured;
    return held;
}

/* A segment that had to wait takes the time of the one it waited for, as the receiver would see it. */
static void hand_on_ready(sicp_net *net, sicp_connection *connection)
{
    for (int side; (side = choose_side(connection, true)) >= 0;) {
        g_autofree held_segment *held =
            unhold(net, connection, (unsigned)side, first_held(connection, (unsigned)side));
        const held_segment *next = first_held(connection, (unsigned)side);
        /* It waited behind a hole; or it fills one that a later segment showed some time ago. */
        bool was_delayed = connection->last_time - held->stamp.time > SICP_NETWORK_DELAY ||
                           (next && held->stamp.time - next->stamp.time > SICP_NETWORK_DELAY);

        if (connection->last_time <= net->now)
            held->stamp.time = MAX(held->stamp.time, connection->last_time);
        hand_on(net, connection, (unsigned)side, &held->segment, &held->stamp,
                was_delayed ? SICP_PIECE_DELAYED_DATA : SICP_PIECE_DATA);
    }
    if (!connection->held_count)
        sicp_timer_cancel(&connection->hole_timer);
    update_stall(connection);
}

/* The hole in the way of the earliest held segment. */
typedef struct {
    held_segment *blocked;
    unsigned side;
    uint32_t length;
} hole;

static hole find_hole(const sicp_connection *connection)
{
    unsigned side = choose_side(connection, false) > 0;
    held_segment *blocked = first_held(connection, side);
    held_segment *opposite = first_held(connection, !side);
    const sicp_flow *other = &connection->flows[!side];

    if (!blocked)
        g_assert_not_reached();
    if (leaves_hole(&connection->flows[side], &blocked->segment))
        return (hole){blocked, side, blocked->segment.seq - connection->flows[side].next};

    uint32_t length = unseen_acknowledged(connection, !side, &blocked->segment);
    if (length && opposite && opposite->is_doubtful && !leaves_hole(other, &opposite->segment))
        return (hole){opposite, !side, 0};
    if (opposite && leaves_hole(other, &opposite->segment))
        length = MIN(length, opposite->segment.seq - other->next);
    return (hole){blocked, !side, length};
}

static void give_up_on_hole(sicp_net *net, sicp_connection *connection)
{
    hole missing = find_hole(connection);

    /* With no hole in its way, it waits only for its checksum, which alone proves nothing. */
    if (!missing.length)
        missing.blocked->is_doubtful = false;
    connection->flows[missing.side].next += missing.length;
    if (missing.length)
        hand_on_event(net, connection, missing.side, SICP_PIECE_HOLE, &missing.blocked->stamp,
                      missing.length);
    hand_on_ready(net, connection);
}

static bool may_be_sent_again(const sicp_connection *connection, unsigned side)
{
    for (GSList *each = connection->flows[!side].held; each; each = each->next) {
        if (unseen_acknowledged(connection, side, &((held_segment *)each->data)->segment))
            return false;
    }
    return true;
}

void sicp_order_on_timer(sicp_net *net, sicp_connection *connection)
{
    sicp_time now = connection->hole_timer.due;

    while (connection->held_count) {
        hole missing = find_hole(connection);
        sicp_time wait = may_be_sent_again(connection, missing.side) ? RETRANSMISSION_WAIT : REORDER_WAIT;

        if (now - missing.blocked->stamp.time < wait) {
            sicp_timer_set(&connection->hole_timer, &net->hole_timers, now + REORDER_WAIT);
            return;
        }
        give_up_on_hole(net, connection);
    }
}

void sicp_order_flush(sicp_net *net, sicp_connection *connection)
{
    while (connection->held_count)
        give_up_on_hole(net, connection);
}

void sicp_order_discard(sicp_connection *connection)
{
    for (unsigned side = 0; side < 2; side++)
        g_slist_free_full(connection->flows[side].held, g_free);
}

/* Equals stay in the order they came. */
static gint compare_held(gconstpointer added, gconstpointer present)
{
    return sicp_ahead(((const held_segment *)added)->segment.seq,
                      ((const held_segment *)present)->segment.seq) < 0
               ? -1
               : 1;
}

static void hold(sicp_net *net, sicp_connection *connection, unsigned side, const sicp_segment *segment,
                 const sicp_stamp *stamp, bool is_doubtful)
{
    sicp_flow *flow = &connection->flows[side];
    unsigned most = connection->is_untimed ? MAX_HELD_UNTIMED : MAX_HELD;
    held_segment *held = g_malloc(sizeof *held + segment->captured);

    held->segment = *segment;
    held->segment.payload = memcpy(held->payload, segment->payload, segment->captured);
    held->stamp = *stamp;
    held->is_doubtful = is_doubtful;
    flow->held = g_slist_insert_sorted(flow->held, held, compare_held);
    connection->held_count++;
    net->spent += sizeof *held + segment->captured;
    if (!connection->hole_timer.queue)
        sicp_timer_set(&connection->hole_timer, &net->hole_timers, MAX(stamp->time, net->now) + REORDER_WAIT);
    hand_on_ready(net, connection);
    while (connection->held_count > most || (connection->held_count && net->spent > SICP_NET_BUDGET))
        give_up_on_hole(net, connection);
}

/* A guess, for when the sequence is not yet known. Most systems send a zero, but any byte is allowed. */
static bool is_keep_alive(const sicp_net *net, const sicp_segment *segment)
{
    return segment->length == 1 && !(segment->flags & (SICP_TCP_PSH | SICP_TCP_FIN)) &&
           !(segment->captured &&
             sicp_recognise_header(net->catalog, segment->payload[0]) != SICP_DIRECTION_UNKNOWN);
}

/* Places a flow by its first segment. Returns what kind of data that holds. */
static sicp_piece_type place(const sicp_net *net, sicp_flow *flow, const sicp_segment *segment)
{
    bool is_guess_good = flow->state == FLOW_GUESSED && !is_far(segment->seq, flow->next);

    flow->state = segment->length ? FLOW_KNOWN : FLOW_GUESSED;
    if (is_guess_good &&
        (sicp_ahead(segment->seq, flow->next) >= 0 || !segment->length || is_keep_alive(net, segment)))
        return SICP_PIECE_DATA;
    flow->next = flow->acknowledged = segment->seq + is_keep_alive(net, segment);
    return is_guess_good ? SICP_PIECE_OLD_DATA : SICP_PIECE_DATA;
}

static bool is_doubtful(sicp_flow *flow, const sicp_segment *segment)
{
    if (!segment->length || flow->is_offloaded || sicp_ahead(segment->seq, flow->next) < 0)
        return false;

    sicp_checksum checksum = sicp_checksum_check(segment);
    flow->has_right_checksums |= checksum == SICP_CHECKSUM_RIGHT;
    return sicp_checksum_is_suspect(checksum, flow->has_right_checksums) &&
           sicp_ahead(flow->acknowledged, segment->seq) <= 0;
}

static void trust(sicp_flow *flow, held_segment *held)
{
    held->is_doubtful = false;
    flow->is_offloaded = !flow->has_right_checksums;
}

/* Lets a new segment from `side` settle the doubt on those that wait. Returns when its bytes were first sent
 * if it replaces a spoiled one, and otherwise SICP_NO_TIME. */
static sicp_time settle_doubts(sicp_net *net, sicp_connection *connection, unsigned side,
                               const sicp_segment *segment)
{
    sicp_flow *other = &connection->flows[!side];
    sicp_time first_sent = SICP_NO_TIME;

    for (GSList *each = other->held; each; each = each->next) {
        held_segment *held = each->data;

        if (held->is_doubtful && sicp_ahead(other->acknowledged, held->segment.seq) > 0)
            trust(other, held);
    }
    for (GSList *each = connection->flows[side].held, *next; each; each = next) {
        held_segment *held = each->data;
        uint32_t at = held->segment.seq - segment->seq;

        next = each->next;
        if (!held->is_doubtful || at >= segment->captured)
            continue;
        if (memcmp(held->payload, segment->payload + at,
                   MIN(held->segment.captured, segment->captured - at)) == 0) {
            trust(&connection->flows[side], held);
        } else {
            first_sent = at ? first_sent : held->stamp.time;
            g_free(unhold(net, connection, side, held));
        }
    }
    hand_on_ready(net, connection);
    return first_sent;
}

static void take_in_turn(sicp_net *net, sicp_connection *connection, unsigned side,
                         const sicp_segment *segment, const sicp_stamp *stamp, sicp_piece_type type)
{
    bool has_doubt = is_doubtful(&connection->flows[side], segment);

    if (!connection->held_count && !has_doubt && is_ready(connection, side, segment))
        hand_on(net, connection, side, segment, stamp, type);
    else
        hold(net, connection, side, segment, stamp, has_doubt);
}

/* A request keeps the time when it was first sent, and a reply has that of its arrival. A replacement that
 * comes at once is a mirror's second copy. */
static void take_replacement(sicp_net *net, sicp_connection *connection, unsigned side,
                             const sicp_segment *segment, const sicp_stamp *stamp, sicp_time first_sent)
{
    if (stamp->time - first_sent <= SICP_NETWORK_DELAY) {
        take_in_turn(net, connection, side, segment, stamp, SICP_PIECE_DATA);
    } else if ((int)side == connection->display_side) {
        sicp_delivery_note_resending(net, connection, side, segment->seq, stamp);
        take_in_turn(net, connection, side, segment, stamp, SICP_PIECE_DATA);
    } else {
        take_in_turn(net, connection, side, segment,
                     &(sicp_stamp){MIN(first_sent, stamp->time), stamp->record, stamp->offset},
                     SICP_PIECE_DATA);
        sicp_delivery_note_resending(net, connection, side, segment->seq, stamp);
    }
}

void sicp_order_take(sicp_net *net, sicp_connection *connection, unsigned side, const sicp_segment *segment,
                     const sicp_stamp *stamp)
{
    sicp_flow *flow = &connection->flows[side];
    sicp_flow *other = &connection->flows[!side];
    sicp_piece_type type = SICP_PIECE_DATA;
    sicp_segment after_syn;

    await_ack(connection, false);
    if (segment->flags & SICP_TCP_RST) {
        sicp_order_flush(net, connection);
        if (!connection->is_reset)
            hand_on_event(net, connection, side, SICP_PIECE_RESET, stamp, 0);
        connection->is_reset = true;
        return;
    }
    if (segment->flags & SICP_TCP_SYN) {
        if (flow->state != FLOW_KNOWN) {
            flow->next = flow->acknowledged = segment->seq + 1;
            sicp_flow_note_latest(flow, segment, stamp->time);
        }
        flow->state = FLOW_KNOWN;
        flow->initial = segment->seq;
        flow->has_syn = true;
        after_syn = *segment;
        after_syn.seq++;
        segment = &after_syn;
    }
    if (flow->state != FLOW_KNOWN)
        type = place(net, flow, segment);
    if (other->state == FLOW_UNKNOWN && segment->flags & SICP_TCP_ACK && segment->ack) {
        other->state = FLOW_GUESSED;
        other->next = other->acknowledged = segment->ack;
    }
    if (!segment->length && is_far(segment->seq, flow->next))
        return;
    if (!sicp_delivery_take(net, connection, side, segment, stamp))
        return;

    sicp_time first_sent =
        connection->held_count ? settle_doubts(net, connection, side, segment) : SICP_NO_TIME;
    if (G_LIKELY(first_sent == SICP_NO_TIME))
        take_in_turn(net, connection, side, segment, stamp, type);
    else
        take_replacement(net, connection, side, segment, stamp, first_sent);
    if (segment->length)
        await_ack(connection, stamp->time - connection->last_time <= SICP_NETWORK_DELAY);
}
