/* sicp-probe finds displays by trying monitor IDs, framings and rates. In its own recording, what it only
 * tried is neither a display nor a finding. */
#ifndef SICP_JUDGE_TRIES_H
#define SICP_JUDGE_TRIES_H

#include "common/judge/conversation.h"

/* The requests from this time on are tries, or no longer are. */
void sicp_tries_set(sicp_conversation *conversation, sicp_time time, bool is_trying);
/* Call it before the frame counts as traffic of its display. */
void sicp_tries_take_frame(sicp_conversation *conversation, const sicp_frame *frame, sicp_display *display);

static inline bool sicp_tries_are_possible(const sicp_conversation *conversation, const sicp_display *display)
{
    return conversation->stream.infers_tries || conversation->stream.disturbances.count ||
           display->is_only_tried;
}

#endif
