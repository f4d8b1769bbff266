#include "common/usb/port.h"

#include "common/framing/recognise.h"
#include "common/framing/scan.h"
#include "common/judge/conversations.h"
#include "common/stream/stream.h"

/* Bytes that come this soon after a read is submitted were waiting in the adapter. */
#define AT_ONCE (5 * SICP_MILLISECOND)
#define SHORT_PAUSE (20 * SICP_MILLISECOND)

enum {
    PROBATION_BYTES = 512,
    PROBATION_PIECES = 512,
    MOST_HELD = 65536, /* pieces, by all ports */
};

struct sicp_usb_port {
    sicp_usb_context *context;
    char *name;
    sicp_stream *stream; /* NULL before it is claimed, and while no program listens */
    GArray *held;        /* pieces, whose bytes are in `heard` */
    GByteArray *heard[2];
    uint64_t first_record; /* not yet accounted for, while the adapter has only listened */
    sicp_time paused_at;   /* of the last pause */
    sicp_time resumed_at; /* of the last pause, if a reply may have waited through it; or else SICP_NO_TIME */
    bool is_paused;
    bool is_stalled;
    bool awaits_bytes; /* it has sent since it last heard anything */
    bool paused_awaiting_bytes;
    bool is_serial;
    bool sends_no_header; /* the chip adds nothing to a write: its kind says so, or one began with a frame */
    bool has_unread[2];   /* outward, then inward: until that direction can be read again */
    bool is_one_sided;    /* as the stream was last told */
    bool is_claimed;
    bool has_sent;
    bool has_likely_frame; /* without a header byte, so perhaps by chance */
    bool has_forgotten;    /* so what it holds is not the start of its traffic */
};

sicp_usb_port *sicp_usb_port_new(sicp_usb_context *context, const char *name, bool is_serial)
{
    sicp_usb_port *port = g_new(sicp_usb_port, 1);

    *port = (sicp_usb_port){.context = context,
                            .name = g_strdup(name),
                            .held = g_array_new(FALSE, FALSE, sizeof(sicp_usb_piece)),
                            .heard = {g_byte_array_new(), g_byte_array_new()},
                            .resumed_at = SICP_NO_TIME,
                            .is_serial = is_serial};
    return port;
}

static void empty(sicp_usb_port *port)
{
    port->context->held -= port->held->len;
    g_array_set_size(port->held, 0);
    g_byte_array_set_size(port->heard[0], 0);
    g_byte_array_set_size(port->heard[1], 0);
}

void sicp_usb_port_free(sicp_usb_port *port)
{
    empty(port);
    g_array_unref(port->held);
    g_byte_array_unref(port->heard[0]);
    g_byte_array_unref(port->heard[1]);
    g_free(port->name);
    g_free(port);
}

static void account(const sicp_usb_port *port, sicp_usb_fate fate, uint64_t record)
{
    port->context->account(fate, record, port->context->user);
}

static void account_for_first(sicp_usb_port *port, sicp_usb_fate fate)
{
    if (port->first_record)
        account(port, fate, port->first_record);
    port->first_record = 0;
}

/* How many of the bytes are in sure frames. A weak one occurs by chance among other bytes, and does not
 * count. */
static size_t count_framed(const sicp_catalog *catalog, const uint8_t *bytes, size_t length)
{
    size_t framed = 0;

    for (size_t at = 0, size; at < length; at += MAX(size, 1)) {
        size = sicp_scan_faultless(catalog, bytes + at, length - at);
        framed += size;
    }
    return framed;
}

/* With a frame, or with what a faulty controller makes of one. */
static bool begins_with_frame(const sicp_catalog *catalog, const uint8_t *bytes, size_t length)
{
    sicp_direction direction;

    return sicp_recognise_frame(catalog, bytes, length, &direction) ||
           (!count_framed(catalog, bytes, length) &&
            sicp_recognise_opening(catalog, 0, bytes, length) != SICP_DIRECTION_UNKNOWN);
}

static void update_stall(const sicp_usb_port *port)
{
    if (port->stream)
        sicp_stream_set_stalled(port->stream, port->is_stalled || port->is_paused);
}

/* Nobody is blamed for silence while one direction is unread. Nor before the adapter has sent anything, since
 * it may be half of a tap. Returns false if the analyzer is full. */
static bool prepare_stream(sicp_usb_port *port, const sicp_stamp *stamp)
{
    bool is_one_sided = !port->has_sent || port->has_unread[0] || port->has_unread[1];

    if (!port->stream) {
        sicp_medium medium = stamp->time == SICP_NO_TIME ? SICP_MEDIUM_UNTIMED : SICP_MEDIUM_SERIAL;

        port->stream = sicp_stream_open(port->context->analyzer, medium, NULL, port->name, 0);
        port->is_one_sided = false;
        update_stall(port);
    }
    if (port->stream && is_one_sided != port->is_one_sided)
        sicp_stream_set_one_sided(port->stream, stamp, is_one_sided);
    port->is_one_sided = is_one_sided;
    return port->stream;
}

static void close_since(sicp_usb_port *port, sicp_time time)
{
    port->is_paused = false;
    port->resumed_at = SICP_NO_TIME;
    if (port->stream)
        sicp_stream_close_since(g_steal_pointer(&port->stream), time);
}

static void feed_frames_only(const sicp_usb_port *port, sicp_wire wire, const sicp_usb_piece *piece)
{
    for (size_t at = 0, size; at < piece->count; at += MAX(size, 1)) {
        sicp_stamp stamp = piece->stamp;

        stamp.offset += (uint32_t)at;
        size = sicp_scan_faultless(port->context->catalog, piece->bytes + at, piece->count - at);
        if (size)
            sicp_stream_feed(port->stream, wire, &stamp, piece->bytes + at, size);
    }
}

/* Notes what some bytes show about the port. Returns whether they can all be taken as the line's. */
static bool follow_bytes(sicp_usb_port *port, const sicp_usb_piece *piece)
{
    if (!piece->is_inward && piece->is_doubtful && !port->sends_no_header)
        port->sends_no_header = begins_with_frame(port->context->catalog, piece->bytes, piece->count);
    /* A reply that waited in the adapter while nothing was reading would look late. */
    if (piece->is_inward && port->resumed_at != SICP_NO_TIME &&
        piece->stamp.time <= port->resumed_at + AT_ONCE)
        close_since(port, port->paused_at);
    port->awaits_bytes = !piece->is_inward;
    port->has_unread[piece->is_inward] = piece->is_doubtful && (piece->is_inward || !port->sends_no_header);
    return !port->has_unread[piece->is_inward];
}

static void feed(sicp_usb_port *port, const sicp_usb_piece *piece)
{
    sicp_wire wire = piece->is_inward ? SICP_WIRE_DISPLAY : SICP_WIRE_CONTROLLER;
    bool is_unread = piece->type == SICP_USB_PIECE_BYTES && !follow_bytes(port, piece);

    port->has_sent |= !piece->is_inward;
    if (port->has_sent)
        account_for_first(port, SICP_USB_USED);
    if (!prepare_stream(port, &piece->stamp))
        return;
    if (is_unread)
        feed_frames_only(port, wire, piece);
    else if (piece->type == SICP_USB_PIECE_BYTES)
        sicp_stream_feed(port->stream, wire, &piece->stamp, piece->bytes, piece->count);
    else if (piece->type == SICP_USB_PIECE_ERROR)
        sicp_stream_line_error(port->stream, wire, &piece->stamp, piece->count, 1);
    else
        sicp_stream_gap(port->stream, wire, &piece->stamp, SICP_GAP_SNAP_LENGTH, piece->count);
    sicp_stream_catch_up(port->stream, &piece->stamp);
    if (!piece->ends_packet)
        return;
    if (is_unread)
        account(port, SICP_USB_UNKNOWN_CHIP, piece->stamp.record);
    else if (piece->type == SICP_USB_PIECE_CUT)
        account(port, SICP_USB_CUT, piece->stamp.record);
    else if (!port->has_sent && !port->first_record)
        port->first_record = piece->stamp.record;
    else
        account(port, SICP_USB_USED, piece->stamp.record);
}

static void forget(sicp_usb_port *port)
{
    bool has_frames[2];

    for (unsigned side = 0; side < 2; side++)
        has_frames[side] =
            count_framed(port->context->catalog, port->heard[side]->data, port->heard[side]->len);
    for (unsigned i = 0; i < port->held->len; i++) {
        const sicp_usb_piece *piece = &g_array_index(port->held, sicp_usb_piece, i);

        if (piece->ends_packet)
            account(port,
                    has_frames[piece->is_inward]                           ? SICP_USB_HIDDEN
                    : piece->type == SICP_USB_PIECE_CUT && port->is_serial ? SICP_USB_CUT
                                                                           : SICP_USB_OTHER,
                    piece->stamp.record);
    }
    port->has_forgotten = true;
    empty(port);
}

static void claim(sicp_usb_port *port)
{
    size_t offsets[2] = {0, 0};

    port->is_claimed = true;
    /* The first frame may have been written a byte at a time. */
    port->sends_no_header |=
        port->heard[0]->len &&
        begins_with_frame(port->context->catalog, port->heard[0]->data, port->heard[0]->len);
    for (unsigned i = 0; i < port->held->len; i++) {
        sicp_usb_piece piece = g_array_index(port->held, sicp_usb_piece, i);

        if (piece.type == SICP_USB_PIECE_BYTES) {
            piece.bytes = port->heard[piece.is_inward]->data + offsets[piece.is_inward];
            offsets[piece.is_inward] += piece.count;
        }
        feed(port, &piece);
    }
    empty(port);
}

/* A network adapter's packets hold frames too, but among their headers. A faulty controller may never send a
 * sound frame, and is known by how it begins. */
static bool shows_display_traffic(sicp_usb_port *port, const sicp_usb_piece *piece)
{
    const GByteArray *heard = port->heard[piece->is_inward];
    size_t framed = count_framed(port->context->catalog, heard->data, heard->len);

    if (framed)
        return port->is_serial || 2 * framed >= heard->len ||
               sicp_recognise_frames(port->context->catalog, piece->bytes, piece->count) !=
                   SICP_DIRECTION_UNKNOWN;
    if (!piece->is_inward && !port->has_forgotten &&
        sicp_recognise_opening(port->context->catalog, 0, heard->data, heard->len) != SICP_DIRECTION_UNKNOWN)
        return true;
    if (sicp_recognise_payload(port->context->catalog, piece->bytes, piece->count) == SICP_DIRECTION_UNKNOWN)
        return false;

    bool is_second = port->has_likely_frame;
    port->has_likely_frame = true;
    return is_second || port->is_serial;
}

static void hold(sicp_usb_port *port, const sicp_usb_piece *piece)
{
    GByteArray *heard = port->heard[piece->is_inward];

    g_array_append_vals(port->held, piece, 1);
    port->context->held++;
    if (piece->type == SICP_USB_PIECE_BYTES)
        g_byte_array_append(heard, piece->bytes, piece->count);
    if (piece->type == SICP_USB_PIECE_BYTES && shows_display_traffic(port, piece))
        claim(port);
    else if (heard->len > PROBATION_BYTES || port->held->len > PROBATION_PIECES ||
             port->context->held > MOST_HELD)
        forget(port);
}

void sicp_usb_port_take(sicp_usb_port *port, const sicp_usb_piece *piece)
{
    if (port->is_claimed)
        feed(port, piece);
    else
        hold(port, piece);
}

void sicp_usb_port_trust_writes(sicp_usb_port *port)
{
    port->sends_no_header = true;
}

void sicp_usb_port_set_stalled(sicp_usb_port *port, bool stalled)
{
    port->is_stalled = stalled;
    update_stall(port);
}

void sicp_usb_port_pause(sicp_usb_port *port, sicp_time time)
{
    if (port->is_paused || !port->stream || time == SICP_NO_TIME)
        return;
    port->is_paused = true;
    port->paused_at = CLAMP(time, -SICP_TIME_MAX, SICP_TIME_MAX);
    port->resumed_at = SICP_NO_TIME;
    port->paused_awaiting_bytes =
        port->awaits_bytes || sicp_stream_is_mid_frame(port->stream, SICP_WIRE_DISPLAY);
    update_stall(port);
}

void sicp_usb_port_resume(sicp_usb_port *port, sicp_time time)
{
    if (!port->is_paused)
        return;
    /* A pause within the tolerance of USB adapters makes nothing look late. */
    if (port->paused_awaiting_bytes && time > port->paused_at + SHORT_PAUSE)
        port->resumed_at = MIN(time, SICP_TIME_MAX);
    port->is_paused = false;
    update_stall(port);
}

void sicp_usb_port_close_if_paused(sicp_usb_port *port)
{
    if (port->is_paused)
        close_since(port, port->paused_at);
}

sicp_time sicp_usb_port_paused_at(const sicp_usb_port *port)
{
    return port->is_paused ? port->paused_at : SICP_NO_TIME;
}

void sicp_usb_port_unplug(sicp_usb_port *port, const sicp_stamp *stamp)
{
    sicp_usb_port_close_if_paused(port);
    if (port->stream)
        sicp_stream_gap(port->stream, SICP_WIRE_BOTH, stamp, SICP_GAP_UNPLUGGED, 0);
    close_since(port, stamp->time);
}

void sicp_usb_port_finish(sicp_usb_port *port)
{
    sicp_usb_port_close_if_paused(port);
    forget(port);
    account_for_first(port, SICP_USB_ONE_SIDED);
}

bool sicp_usb_port_is_claimed(const sicp_usb_port *port)
{
    return port->is_claimed;
}
