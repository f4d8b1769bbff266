/* Pairs a reply, learns from it what the display is, and judges it. */
#ifndef SICP_JUDGE_REPLY_H
#define SICP_JUDGE_REPLY_H

#include "common/judge/frame_context.h"

void sicp_reply_judge(sicp_frame_context *context, sicp_event *event, sicp_display *display);
/* A reply that was changed on the way still answers its request. Returns false, and does nothing, if it
 * answers none. */
bool sicp_reply_judge_changed(sicp_frame_context *context, sicp_event *event);

/* Whether it proves that a display speaks its framing. A weak one must also fit its command.
 */
static inline bool sicp_reply_shows_framing(const sicp_frame *reply)
{
    return reply->shape == SICP_SHAPE_GOOD &&
           (!sicp_frame_is_weak(reply) || sicp_layout_listing(reply->catalog, reply->layout, reply->bytes,
                                                              reply->length, reply->length) == SICP_LISTED);
}

#endif
