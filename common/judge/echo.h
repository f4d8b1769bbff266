/* A frame that comes back on the opposite wire: from two-wire RS-485, from a port that echoes, or because
 * both adapters are on one wire. */
#ifndef SICP_JUDGE_ECHO_H
#define SICP_JUDGE_ECHO_H

#include "common/judge/request.h"

/* What was echoed. */
typedef struct {
    const sicp_layout *layout; /* NULL for junk */
    const uint8_t *bytes;
    size_t length;
    sicp_request *request; /* NULL unless it is open */
} sicp_echo;

/* Whether the frame, or junk, is an echo. Changes nothing. */
bool sicp_echo_find(const sicp_conversation *conversation, const sicp_frame *frame, sicp_echo *echo);
/* Reports one that has been handed over. */
void sicp_echo_judge(sicp_conversation *conversation, const sicp_frame *frame, const sicp_echo *echo);

/* Remembers what is no echo, and no open request either. */
static inline void sicp_echo_remember(sicp_conversation *conversation, const sicp_frame *frame)
{
    if (frame->wire == SICP_WIRE_BOTH || frame->length > SICP_SHORT_FRAME)
        return;

    sicp_last_said *last = &conversation->last_said[frame->wire];
    last->time = frame->time;
    last->layout = frame->shape == SICP_SHAPE_GOOD ? frame->layout : NULL;
    last->length = (uint8_t)frame->length;
    memcpy(last->bytes, frame->bytes, frame->length);
}

/* Call it for whatever is no echo. */
static inline void sicp_echo_note_original(sicp_conversation *conversation, const sicp_frame *frame)
{
    if (G_UNLIKELY(frame->shape != SICP_SHAPE_GOOD))
        conversation->lone_flaws +=
            sicp_is_frame_sized(&conversation->stream, &(sicp_frame){.length = frame->length});
}

/* Whether to look: a frame that shows its direction and belongs on its wire is no echo. */
static inline bool sicp_echo_is_possible(const sicp_conversation *conversation, const sicp_frame *frame)
{
    return frame->wire != SICP_WIRE_BOTH &&
           (sicp_frame_is_junk(frame) || frame->direction != conversation->stream.roles[frame->wire] ||
            conversation->stream.roles[!frame->wire] == frame->direction ||
            !sicp_frame_shows_direction(frame));
}

#endif
