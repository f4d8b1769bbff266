#include "common/judge/late_telnet.h"

#include "common/framing/change.h"
#include "common/judge/pairing.h"

static bool is_second_ff(const sicp_event *event)
{
    const sicp_frame *junk = &event->frame;

    return junk->shape == SICP_SHAPE_STRAY && junk->length == 1 && junk->bytes[0] == UINT8_MAX &&
           sicp_conversation_of(event->stream)->wires[junk->wire].ends_in_ff;
}

static bool may_be_escaped(const sicp_event *event)
{
    const sicp_frame *frame = &event->frame;

    return event->stream->is_numbered && !event->stream->is_seen_whole && event->type == SICP_EVENT_FRAME &&
           (is_second_ff(event) || (frame->shape == SICP_SHAPE_CHANGED &&
                                    g_str_equal(sicp_change_at(frame->change)->name, "Telnet")));
}

bool sicp_late_telnet_awaits_proof(const sicp_event *event)
{
    return may_be_escaped(event) && event->frame.wire == SICP_WIRE_CONTROLLER &&
           sicp_stream_is_timed(event->stream) && !sicp_conversation_of(event->stream)->is_telnet;
}

void sicp_late_telnet_weigh(const sicp_event *event, const sicp_event *later)
{
    if (later->stream == event->stream && later->type == SICP_EVENT_FRAME &&
        later->frame.wire == SICP_WIRE_DISPLAY &&
        (may_be_escaped(later) ||
         (later->frame.shape == SICP_SHAPE_GOOD && !sicp_frame_is_refusal(&later->frame))))
        sicp_conversation_of(event->stream)->is_telnet = true;
}

G_GNUC_NO_INLINE bool sicp_late_telnet_undo(sicp_event *event, sicp_original *meant)
{
    sicp_frame *frame = &event->frame;

    /* A reply needs no proof: it is the answer. */
    if (!may_be_escaped(event) ||
        (frame->wire == SICP_WIRE_CONTROLLER && !sicp_conversation_of(event->stream)->is_telnet))
        return true;
    if (is_second_ff(event))
        return false;
    *meant = sicp_change_undo(frame, NULL);
    frame->bytes = meant->bytes;
    frame->length = (uint16_t)meant->length;
    frame->shape = SICP_SHAPE_GOOD;
    frame->change = 0;
    event->is_faultless = true;
    sicp_frame_parse(frame, meant->layout);
    return true;
}
