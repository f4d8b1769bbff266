/* What gaps, line errors, junk and closing connections mean for the requests around them. */
#ifndef SICP_JUDGE_INTERRUPTION_H
#define SICP_JUDGE_INTERRUPTION_H

#include "common/judge/conversation.h"

/* The event is not a frame. */
void sicp_interruption_judge(const sicp_event *event);
/* Junk, or a frame too short to name a display, may stand in place of a request or a reply. `is_cut` says
 * that the capture lacks the rest of it. */
void sicp_interruption_junk(sicp_conversation *conversation, const sicp_frame *junk, bool is_cut);

#endif
