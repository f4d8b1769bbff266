/* What is done for every frame, whatever is then found: it gets its display, its reading and its number, and
 * is handed to the caller. */
#ifndef SICP_JUDGE_FRAME_CONTEXT_H
#define SICP_JUDGE_FRAME_CONTEXT_H

#include "common/decode/decoder.h"
#include "common/decode/secret.h"
#include "common/judge/conversation.h"

typedef struct {
    sicp_registry *registry;
    uint64_t frame_count;
    uint64_t encrypted_count; /* runs of bytes */
    uint8_t secrecy;          /* sicp_secrecy */
    sicp_decoder decoder;
} sicp_frame_context;

/* Returns NULL if there is no room for another display. */
static inline sicp_display *sicp_context_display(const sicp_frame_context *context,
                                                 sicp_conversation *conversation, const sicp_frame *frame)
{
    int id = frame->id;
    bool is_broadcast = sicp_frame_is_to_many(frame);

    if (id < 0)
        return &conversation->endpoint->line;
    if (conversation->recent_display->id != id ||
        conversation->recent_display->is_broadcast != is_broadcast) {
        sicp_display *display =
            sicp_registry_display(context->registry, conversation->endpoint, id, is_broadcast);

        if (!display)
            return NULL;
        conversation->recent_display = display;
    }
    return conversation->recent_display;
}

/* Gives the frame what is known of its display now. */
static inline void sicp_context_address(sicp_frame *frame, const sicp_display *display)
{
    frame->display = display;
    frame->candidates =
        display->detection.candidates & frame->catalog->of_framing[sicp_frame_framing(frame)->index];
    frame->is_old = frame->layout->is_old || display->is_old;
}

static inline void sicp_context_decode(sicp_frame_context *context, sicp_event *event,
                                       sicp_decoding *decoding)
{
    sicp_decoder_run(&context->decoder, &event->frame, event->is_faultless, decoding);
    sicp_decoding_apply(decoding, &event->frame);
}

static inline void sicp_context_hand_over(sicp_frame_context *context, sicp_conversation *conversation,
                                          sicp_frame *frame)
{
    sicp_wire_state *wire = &conversation->wires[frame->wire];

    frame->secrecy = context->secrecy;
    if (G_LIKELY(frame->shape == SICP_SHAPE_GOOD))
        wire->is_in_secret = false;
    else if (sicp_frame_is_junk(frame))
        frame->follows_secret = wire->is_in_secret;
    else
        wire->is_in_secret = sicp_frame_may_spill_secret(frame);
    frame->number = ++context->frame_count;
    frame->link = conversation->link;
    frame->dialects = sicp_dialects_narrow(frame->candidates);
    frame->readings = sicp_dialects_narrow(frame->shown_in);
    frame->request_readings = sicp_dialects_narrow(frame->request_shown_in);
    if (conversation->stream.wire_stats)
        sicp_wire_stats_take_frame(conversation->stream.wire_stats, frame);
    if (conversation->stream.setup->handlers.frame)
        conversation->stream.setup->handlers.frame(frame, conversation->stream.setup->user);
}

/* Makes the frame junk of that shape, which belongs to the line. It keeps its layout. */
static inline void sicp_context_make_junk(const sicp_conversation *conversation, sicp_frame *frame,
                                          sicp_shape shape)
{
    frame->shape = (uint8_t)shape;
    frame->kind = SICP_KIND_JUNK;
    frame->display = &conversation->endpoint->line;
    frame->id = frame->code = -1;
    frame->candidates = frame->shown_in = 0;
    frame->message = (struct sicp_parsed_message){0};
}

#endif
