#include "common/usb/port.h"

#include "common/framing/recognise.h"
#include "common/framing/scan.h"
#include "common/judge/conversations.h"
#include "common/stream/stream.h"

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
    bool is_serial;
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

/* An adapter that only listens may be half of a tap, so until it sends, nobody is blamed for silence. */
static bool open_stream(sicp_usb_port *port, const sicp_usb_piece *piece)
{
    bool was_listening = port->stream && !port->has_sent;

    port->has_sent |= !piece->is_inward;
    if (!port->stream) {
        sicp_medium medium = piece->stamp.time == SICP_NO_TIME ? SICP_MEDIUM_UNTIMED : SICP_MEDIUM_SERIAL;

        port->stream = sicp_stream_open(port->context->analyzer, medium, NULL, port->name, 0);
        if (port->stream && !port->has_sent)
            sicp_stream_set_one_sided(port->stream, &piece->stamp, true);
    } else if (was_listening && port->has_sent) {
        sicp_stream_set_one_sided(port->stream, &piece->stamp, false);
    }
    if (port->has_sent)
        account_for_first(port, SICP_USB_USED);
    return port->stream;
}

static void feed(sicp_usb_port *port, const sicp_usb_piece *piece)
{
    sicp_wire wire = piece->is_inward ? SICP_WIRE_DISPLAY : SICP_WIRE_CONTROLLER;

    /* A full analyzer ends the analysis. */
    if (!open_stream(port, piece))
        return;
    if (piece->type == SICP_USB_PIECE_BYTES)
        sicp_stream_feed(port->stream, wire, &piece->stamp, piece->bytes, piece->count);
    else if (piece->type == SICP_USB_PIECE_ERROR)
        sicp_stream_line_error(port->stream, wire, &piece->stamp, piece->count, 1);
    else
        sicp_stream_gap(port->stream, wire, &piece->stamp, SICP_GAP_SNAP_LENGTH, piece->count);
    sicp_stream_catch_up(port->stream, &piece->stamp);
    if (!piece->ends_packet)
        return;
    if (piece->type == SICP_USB_PIECE_CUT)
        account(port, SICP_USB_CUT, piece->stamp.record);
    else if (!port->has_sent && !port->first_record)
        port->first_record = piece->stamp.record;
    else
        account(port, SICP_USB_USED, piece->stamp.record);
}

/* How many of the bytes are in faultless frames. */
static size_t count_framed(const uint8_t *bytes, size_t length)
{
    size_t framed = 0;

    for (size_t at = 0, size; at < length; at += MAX(size, 1)) {
        size = sicp_scan_faultless(bytes + at, length - at);
        framed += size;
    }
    return framed;
}

static void forget(sicp_usb_port *port)
{
    bool has_frames[2];

    for (unsigned side = 0; side < 2; side++)
        has_frames[side] = count_framed(port->heard[side]->data, port->heard[side]->len);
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
    size_t framed = count_framed(heard->data, heard->len);

    if (framed)
        return port->is_serial || 2 * framed >= heard->len ||
               sicp_recognise_frames(piece->bytes, piece->count) != SICP_DIRECTION_UNKNOWN;
    if (!piece->is_inward && !port->has_forgotten &&
        sicp_recognise_opening(heard->data, heard->len) != SICP_DIRECTION_UNKNOWN)
        return true;
    if (sicp_recognise_payload(piece->bytes, piece->count) == SICP_DIRECTION_UNKNOWN)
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

void sicp_usb_port_set_stalled(sicp_usb_port *port, bool stalled)
{
    if (port->stream)
        sicp_stream_set_stalled(port->stream, stalled);
}

void sicp_usb_port_interrupt(sicp_usb_port *port, const sicp_stamp *stamp, bool has_failed)
{
    if (port->stream && has_failed)
        sicp_stream_gap(port->stream, SICP_WIRE_BOTH, stamp, SICP_GAP_UNPLUGGED, 0);
    g_clear_pointer(&port->stream, sicp_stream_close);
}

void sicp_usb_port_finish(sicp_usb_port *port)
{
    forget(port);
    account_for_first(port, SICP_USB_ONE_SIDED);
}

bool sicp_usb_port_is_claimed(const sicp_usb_port *port)
{
    return port->is_claimed;
}
