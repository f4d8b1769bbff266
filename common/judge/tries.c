#include "common/judge/tries.h"

#include "common/judge/gate.h"
#include "common/judge/pipeline.h"

void sicp_tries_set(sicp_conversation *conversation, sicp_time time, bool is_trying)
{
    conversation->analyzer->has_tries |= is_trying;
    if (is_trying)
        sicp_disturb(conversation, SICP_DISTURBANCE_TRYING, time - 1, SICP_NEVER);
    else
        sicp_disturbances_end(&conversation->stream.disturbances, SICP_DISTURBANCE_TRYING, time - 1);
}

/* A probe that left no marks was trying whenever it asked in a form that the display had not answered in. But
 * its first request may be all that --send was to send, so that is a try only if another follows. */
static void infer(sicp_conversation *conversation, const sicp_frame *frame, const sicp_display *display)
{
    bool is_try = conversation->endpoint->known.asked &&
                  (!display->last_reply || sicp_layout_opposite(display->last_reply) != frame->layout);
    sicp_request *first = TAILQ_FIRST(&conversation->requests->open);

    sicp_tries_set(conversation, frame->time, is_try);
    if (is_try && first && !first->frame.display->heard) {
        first->doubts |= SICP_DOUBT_TRIED;
        sicp_registry_find_display(&conversation->analyzer->registry, conversation->endpoint, first->frame.id,
                                   first->frame.display->is_broadcast)
            ->is_only_tried = true;
    }
}

G_GNUC_NO_INLINE void sicp_tries_take_frame(sicp_conversation *conversation, const sicp_frame *frame,
                                            sicp_display *display)
{
    if (frame->direction != SICP_DIRECTION_REQUEST) {
        display->is_only_tried &= frame->shape != SICP_SHAPE_GOOD;
        return;
    }
    if (conversation->stream.infers_tries && sicp_is_timed(conversation))
        infer(conversation, frame, display);
    display->is_only_tried = sicp_doubts_at(conversation, frame->time) & SICP_DOUBT_TRIED &&
                             (display->is_only_tried || !display->has_sound_frame);
}
