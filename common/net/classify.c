#include "common/net/classify.h"

#include "common/framing/framings.h"
#include "common/framing/recognise.h"
#include "common/judge/conversations.h"
#include "common/net/attempt.h"
#include "common/net/search.h"
#include "common/stream/stream.h"

enum {
    PROBATION_BYTES = 512
};

typedef struct sicp_probation {
    GArray *pieces; /* whose `bytes` only mark them as data */
    GByteArray *bytes[2];
    size_t cost;
    bool has_hole;
} probation;

static void feed(const sicp_connection *connection, const sicp_piece *piece)
{
    sicp_stream *stream = connection->stream;
    sicp_wire wire = sicp_connection_wire(connection, piece->side);
    const sicp_stamp *stamp = &piece->stamp;

    switch (piece->type) {
    case SICP_PIECE_DATA:
        sicp_stream_feed(stream, wire, stamp, piece->bytes, piece->length);
        break;
    case SICP_PIECE_HASTY_DATA:
        if (wire == SICP_WIRE_CONTROLLER)
            sicp_stream_expect_resending(stream, stamp);
        sicp_stream_feed(stream, wire, stamp, piece->bytes, piece->length);
        break;
    case SICP_PIECE_DELAYED_DATA:
        sicp_stream_retransmission(stream, stamp);
        sicp_stream_feed(stream, wire, stamp, piece->bytes, piece->length);
        break;
    case SICP_PIECE_OLD_DATA:
        sicp_stream_set_one_sided(stream, stamp, true);
        sicp_stream_feed(stream, wire, stamp, piece->bytes, piece->length);
        sicp_stream_set_one_sided(stream, stamp, false);
        break;
    case SICP_PIECE_HOLE:
        sicp_stream_gap(stream, wire, stamp, SICP_GAP_TCP_HOLE, piece->length);
        break;
    case SICP_PIECE_SNAPPED:
        sicp_stream_gap(stream, wire, stamp, SICP_GAP_SNAP_LENGTH, piece->length);
        break;
    case SICP_PIECE_RETRANSMISSION:
        sicp_stream_retransmission(stream, stamp);
        break;
    case SICP_PIECE_OUTAGE:
        if (wire == SICP_WIRE_CONTROLLER)
            sicp_stream_outage(stream, stamp, piece->since);
        else
            sicp_stream_retransmission(stream, stamp);
        break;
    case SICP_PIECE_RECOVERY:
        if (wire == SICP_WIRE_CONTROLLER)
            sicp_stream_recovery(stream, stamp, piece->since);
        break;
    case SICP_PIECE_HINDERED:
    case SICP_PIECE_UNHINDERED:
        sicp_stream_set_hindered(stream, stamp, piece->type == SICP_PIECE_HINDERED);
        break;
    case SICP_PIECE_TELNET_IGNORED:
        sicp_stream_telnet_ignored(stream, stamp);
        break;
    default:
        sicp_stream_shutdown(stream, wire, stamp, piece->type == SICP_PIECE_RESET);
        break;
    }
}

static sicp_address_name name_of(const sicp_connection *connection, unsigned side)
{
    sicp_address address = sicp_connection_address(connection, side);

    return sicp_address_to_name(&address);
}

static sicp_host *find_host(const sicp_net *net, const sicp_connection *connection, unsigned side)
{
    sicp_address address = sicp_connection_address(connection, side);

    return sicp_hosts_find(net->hosts, &address);
}

static void replay(const sicp_connection *connection)
{
    const probation *waiting = connection->probation;
    size_t offsets[2] = {0, 0};

    for (unsigned i = 0; waiting && i < waiting->pieces->len; i++) {
        sicp_piece piece = g_array_index(waiting->pieces, sicp_piece, i);

        if (piece.bytes) {
            piece.bytes = waiting->bytes[piece.side]->data + offsets[piece.side];
            offsets[piece.side] += piece.length;
        }
        feed(connection, &piece);
        sicp_stream_set_stalled(connection->stream, waiting->has_hole);
        sicp_stream_catch_up(connection->stream, &piece.stamp);
    }
}

/* A gateway that calls its controller does so from a new port each time, so it goes by the port that it
 * calls. A second connection at the same time may be from another serial line, and goes by its own. */
static uint16_t choose_port(sicp_net *net, sicp_connection *connection)
{
    unsigned display = (unsigned)connection->display_side;
    const uint16_t *ports = connection->key.ports;

    if (sicp_net_is_listed(net, ports[display]) || !sicp_net_is_listed(net, ports[!display]) ||
        connection->key.is_datagram)
        return ports[display];

    sicp_address address = sicp_connection_address(connection, display);
    sicp_host *gateway = sicp_hosts_add(net->hosts, &address);
    if (!gateway || gateway->is_calling)
        return ports[display];
    gateway->calls_controller = true;
    gateway->is_calling = connection->has_callers_name = !connection->is_closed;
    return ports[!display];
}

static void accept_connection(sicp_net *net, sicp_connection *connection)
{
    unsigned display = (unsigned)connection->display_side;
    sicp_address_name names[] = {name_of(connection, 0), name_of(connection, 1)};
    uint16_t port = choose_port(net, connection);

    connection->stream =
        sicp_stream_open(net->analyzer, connection->is_untimed ? SICP_MEDIUM_UNTIMED : SICP_MEDIUM_NETWORK,
                         names[!display].text, names[display].text, port);
    if (connection->stream) {
        if (!connection->key.is_datagram)
            sicp_stream_set_numbered(connection->stream);
        if (connection->is_seen_whole && connection->verdict == SICP_NET_UNDECIDED)
            sicp_stream_begin(connection->stream, &(sicp_stamp){.time = connection->opened_at});
        replay(connection);
        net->counts.claimed += connection->has_bytes;
        net->counts.reclaimed += connection->unclaimed_packets;
    }
    connection->unclaimed_packets = 0;
    connection->verdict = connection->stream ? SICP_NET_OURS : SICP_NET_FOREIGN;
    sicp_classify_discard(net, connection);
}

static bool goes_to_known_display(const sicp_net *net, const sicp_connection *connection)
{
    if (connection->display_side < 0)
        return false;

    unsigned display = (unsigned)connection->display_side;
    const sicp_host *host = find_host(net, connection, display);
    if (!host || host->calls_controller)
        return false;

    sicp_address_name name = name_of(connection, display);
    return sicp_analyzer_knows(net->analyzer, name.text, connection->key.ports[display]);
}

void sicp_classify_begin(sicp_net *net, sicp_connection *connection, unsigned server, const sicp_stamp *stamp)
{
    if (connection->is_seen_whole || connection->has_data || connection->verdict != SICP_NET_UNDECIDED)
        return;
    if (connection->display_side < 0)
        connection->display_side = (int8_t)server;
    connection->is_seen_whole = true;
    connection->opened_at = stamp->time;
    if (goes_to_known_display(net, connection))
        accept_connection(net, connection);
}

static void keep(sicp_net *net, sicp_connection *connection, const sicp_piece *piece)
{
    probation *waiting = connection->probation;
    size_t cost = sizeof *piece + (piece->bytes ? piece->length : 0);

    if (!waiting) {
        waiting = connection->probation = g_new(probation, 1);
        *waiting = (probation){
            g_array_new(FALSE, FALSE, sizeof *piece), {g_byte_array_new(), g_byte_array_new()}, 0};
        cost += 256; /* the containers themselves */
    }
    g_array_append_vals(waiting->pieces, piece, 1);
    if (piece->bytes)
        g_byte_array_append(waiting->bytes[piece->side], piece->bytes, piece->length);
    waiting->has_hole |= piece->type == SICP_PIECE_HOLE;
    waiting->cost += cost;
    net->spent += cost;
}

/* Only for bytes that were recognised: a port scanner also connects to a known display. */
static void give_evidence(sicp_net *net, const sicp_connection *connection)
{
    for (unsigned side = 0; side < 2; side++) {
        sicp_address address = sicp_connection_address(connection, side);

        sicp_attempt_add_evidence(net, &address);
    }
}

static sicp_direction recognise_opening(const sicp_net *net, const sicp_connection *connection,
                                        const uint8_t *bytes, size_t length)
{
    uint16_t port = connection->display_side < 0 ? 0 : connection->key.ports[connection->display_side];

    return sicp_recognise_opening(net->catalog, port, bytes, length);
}

/* Whether the bytes prove that they go this way. */
static bool shows_direction(const sicp_net *net, const uint8_t *bytes, size_t length,
                            sicp_direction direction)
{
    sicp_direction shown;

    if (sicp_recognise_frame(net->catalog, bytes, length, &shown))
        return shown == direction;
    return sicp_recognise_header(net->catalog, bytes[0]) == direction ||
           sicp_search_bytes(net->catalog, bytes, length) == direction;
}

/* A display never speaks first with a request, so the end that does is the controller. */
static bool opens_with_request(const sicp_net *net, const sicp_connection *connection, const uint8_t *bytes,
                               size_t length)
{
    const probation *waiting = connection->probation;

    return connection->is_seen_whole && waiting && !waiting->has_hole &&
           !(waiting->bytes[0]->len && waiting->bytes[1]->len) &&
           sicp_recognise_payload(net->catalog, bytes, length) == SICP_DIRECTION_REQUEST;
}

/* `direction` is that of what was recognised in the bytes from `side`. It may be a guess, which
 * overrules the ports only at the very start. */
static void accept_as(sicp_net *net, sicp_connection *connection, unsigned side, sicp_direction direction,
                      const uint8_t *bytes, size_t length)
{
    if (connection->display_side < 0 || shows_direction(net, bytes, length, direction) ||
        opens_with_request(net, connection, bytes, length))
        connection->display_side = (int8_t)(direction == SICP_DIRECTION_REPLY ? side : !side);
    give_evidence(net, connection);
    accept_connection(net, connection);
}

static void try_to_decide(sicp_net *net, sicp_connection *connection, unsigned side)
{
    const probation *waiting = connection->probation;
    const GByteArray *bytes = waiting->bytes[side];
    sicp_direction direction =
        recognise_opening(net, connection, bytes->data, MIN(bytes->len, 4 * PROBATION_BYTES));

    if (direction != SICP_DIRECTION_UNKNOWN) {
        accept_as(net, connection, side, direction, bytes->data, bytes->len);
    } else if (bytes->len > PROBATION_BYTES || waiting->pieces->len > PROBATION_BYTES ||
               net->spent > SICP_NET_BUDGET) {
        connection->verdict = SICP_NET_FOREIGN;
        connection->unclaimed_packets = 0;
        sicp_classify_discard(net, connection);
    }
}

static void take_unclaimed(sicp_net *net, sicp_connection *connection, const sicp_piece *piece)
{
    if (connection->verdict == SICP_NET_FOREIGN) {
        sicp_direction direction = piece->bytes
                                       ? sicp_recognise_payload(net->catalog, piece->bytes, piece->length)
                                       : SICP_DIRECTION_UNKNOWN;

        if (direction != SICP_DIRECTION_UNKNOWN)
            accept_as(net, connection, piece->side, direction, piece->bytes, piece->length);
    } else if (!connection->probation && goes_to_known_display(net, connection)) {
        accept_connection(net, connection);
    } else if (connection->has_data || piece->type == SICP_PIECE_HOLE ||
               piece->type == SICP_PIECE_TELNET_IGNORED) {
        keep(net, connection, piece);
        try_to_decide(net, connection, piece->side);
        return;
    }
    if (connection->stream)
        feed(connection, piece);
}

void sicp_classify_take(sicp_net *net, sicp_connection *connection, const sicp_piece *piece)
{
    bool is_opening = !connection->has_bytes && piece->bytes;

    if (!connection->has_bytes) {
        connection->has_bytes = piece->bytes;
        connection->has_data |= piece->bytes || piece->type == SICP_PIECE_SNAPPED;
        net->counts.with_data += connection->has_bytes;
        net->counts.claimed += connection->has_bytes && connection->stream;
    }
    if (connection->stream)
        feed(connection, piece);
    else
        take_unclaimed(net, connection, piece);
    if (is_opening && connection->stream &&
        recognise_opening(net, connection, piece->bytes, piece->length) != SICP_DIRECTION_UNKNOWN)
        give_evidence(net, connection);
}

void sicp_classify_discard(sicp_net *net, sicp_connection *connection)
{
    g_autofree probation *waiting = g_steal_pointer(&connection->probation);

    if (!waiting)
        return;
    net->spent -= waiting->cost;
    g_array_unref(waiting->pieces);
    g_byte_array_unref(waiting->bytes[0]);
    g_byte_array_unref(waiting->bytes[1]);
}

void sicp_classify_note_close(sicp_net *net, sicp_connection *connection)
{
    if (connection->has_callers_name)
        find_host(net, connection, (unsigned)connection->display_side)->is_calling = false;
    connection->has_callers_name = false;
}

void sicp_classify_end(sicp_net *net, sicp_connection *connection)
{
    sicp_classify_note_close(net, connection);
    sicp_classify_discard(net, connection);
    if (connection->stream)
        sicp_stream_close(connection->stream);
}
