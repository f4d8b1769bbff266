#include "common/judge/echo.h"

#include "common/decode/decoder.h"
#include "common/judge/gate.h"

#define ECHO_REACH (50 * SICP_MILLISECOND)

/* Bytes that a terminal acts on, and does not echo. */
static bool may_vanish(uint8_t byte)
{
    return byte == 0x04 || byte == 0x11 || byte == 0x13;
}

/* A terminal echoes a control byte as ^A, and a CR or LF as both. Returns how many of the copy's bytes stand
 * for `byte`, or 0. */
static size_t match_echoed(const uint8_t *copy, size_t left, uint8_t byte)
{
    bool is_line_end = byte == '\r' || byte == '\n';

    if (left >= 2 && ((copy[0] == '^' && g_ascii_iscntrl(byte) && copy[1] == (byte ^ 0x40)) ||
                      (is_line_end && copy[0] == '\r' && copy[1] == '\n')))
        return 2;
    return left && (copy[0] == byte || (is_line_end && copy[0] == '\n'));
}

static bool is_copy(const sicp_frame *frame, const uint8_t *bytes, size_t length)
{
    size_t at = 0;

    if (frame->length == length && memcmp(frame->bytes, bytes, length) == 0)
        return true;
    for (size_t i = 0; i < length; i++) {
        size_t matched = match_echoed(frame->bytes + at, frame->length - at, bytes[i]);

        if (!matched && !may_vanish(bytes[i]))
            return false;
        at += matched;
    }
    return at == frame->length;
}

/* Spelled out, a copy takes about a millisecond longer for each byte that it gained. */
static bool is_in_reach(const sicp_frame *frame, sicp_time time, size_t length)
{
    sicp_time longer = frame->length > length ? (sicp_time)(frame->length - length) * SICP_MILLISECOND : 0;

    return frame->time == SICP_NO_TIME || frame->time - time <= ECHO_REACH + longer;
}

/* A frame that does not show its direction may make sense in its own right: a request can equal the reply
 * before it, and a reply its own request. */
static bool stands_by_itself(const sicp_frame *frame, const sicp_request *request)
{
    if (frame->shape != SICP_SHAPE_GOOD || sicp_frame_shows_direction(frame) ||
        sicp_layout_listing(frame->catalog, frame->layout, frame->bytes, frame->length, frame->length) !=
            SICP_LISTED)
        return false;
    return !request || sicp_frame_code(frame) == sicp_frame_code(&request->frame) ||
           sicp_frame_has_status_code(frame);
}

G_GNUC_NO_INLINE bool sicp_echo_find(const sicp_conversation *conversation, const sicp_frame *frame,
                                     sicp_echo *echo)
{
    const sicp_last_said *last = &conversation->last_said[!frame->wire];
    sicp_request *request;

    SICP_FOREACH_REQUEST (request, conversation) {
        const sicp_frame *asked = &request->frame;

        if (asked->wire == !frame->wire && !request->is_echoed &&
            is_in_reach(frame, asked->time, asked->length) &&
            (sicp_is_timed(conversation) || request == conversation->requests->previous) &&
            is_copy(frame, asked->bytes, asked->length) && !stands_by_itself(frame, request)) {
            *echo = (sicp_echo){asked->shape == SICP_SHAPE_GOOD ? asked->layout : NULL, asked->bytes,
                                asked->length, request};
            return true;
        }
    }
    *echo = (sicp_echo){last->layout, last->bytes, last->length};
    /* Both devices may add a line ending, so junk counts only where frames have been echoed. */
    return last->length && (last->layout || conversation->has_echoes) &&
           is_in_reach(frame, last->time, last->length) && is_copy(frame, last->bytes, last->length) &&
           !stands_by_itself(frame, NULL);
}

void sicp_echo_judge(sicp_conversation *conversation, const sicp_frame *frame, const sicp_echo *echo)
{
    /* Only a terminal changes what it echoes. */
    bool is_exact = frame->length == echo->length && memcmp(frame->bytes, echo->bytes, echo->length) == 0;
    sicp_direction direction =
        echo->layout ? echo->layout->direction : conversation->stream.roles[!frame->wire];
    sicp_frame original = echo->request ? echo->request->frame : (sicp_frame){0};

    if (!echo->layout && conversation->lone_flaws &&
        sicp_is_frame_sized(&conversation->stream, &(sicp_frame){.length = (uint16_t)echo->length}))
        conversation->lone_flaws--;

    /* Of two adapters on one wire, either may be the first with a frame. */
    unsigned heard =
        conversation->wires[SICP_WIRE_CONTROLLER].heard | conversation->wires[SICP_WIRE_DISPLAY].heard;
    bool has_only_copies = is_exact && !(heard & ~(1U << direction)) && !conversation->lone_flaws;
    if (!echo->request && echo->layout) {
        sicp_decoding decoding;

        original = sicp_frame_of(frame->catalog, echo->layout, echo->bytes, echo->length);
        sicp_decode(&original, &decoding);
        sicp_decoding_apply(&decoding, &original);
    }
    /* Some displays repeat a request before they answer it. */
    if (echo->request && sicp_frame_framing(&original)->echoes_requests) {
        echo->request->is_echoed = true;
        return;
    }
    sicp_report(conversation, frame, SICP_FINDING_ECHO,
                direction == SICP_DIRECTION_REPLY && !has_only_copies ? SICP_BLAME_CONTROLLER
                                                                      : SICP_BLAME_LINE,
                (sicp_evidence){.other = original.bytes ? &original : NULL,
                                .cause = has_only_copies ? SICP_CAUSE_SAME_WIRE : SICP_CAUSE_UNKNOWN,
                                .direction = (uint8_t)direction});
    conversation->has_echoes = true;
    if (echo->request) {
        echo->request->is_echoed = true;
        echo->request->doubts |= has_only_copies ? SICP_DOUBT_REPLY : 0;
    } else {
        conversation->last_said[!frame->wire].length = 0;
    }
}
