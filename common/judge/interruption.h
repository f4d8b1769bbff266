/* Turns what happens between frames into disturbances and findings: gaps, line errors, junk, trouble in TCP
 * and closing connections. */
#ifndef SICP_JUDGE_INTERRUPTION_H
#define SICP_JUDGE_INTERRUPTION_H

#include "common/judge/request.h"

/* The event is not a frame. */
void sicp_interruption_judge(const sicp_event *event);
/* Junk, or a frame too short to name a display, may stand in place of a request or a reply. `is_cut` says
 * that the capture lacks the rest of it. */
void sicp_interruption_junk(sicp_conversation *conversation, const sicp_frame *junk, bool is_cut);
/* Follows the aftermath of a disturbance. `request` is the one that the reply was given to, or NULL. */
void sicp_interruption_reply(sicp_conversation *conversation, const sicp_frame *reply,
                             const sicp_request *request, bool is_accepted);
/* On a serial line, a reply read at this time may belong to a request that the record lacks, or has yet to
 * show. */
void sicp_interruption_lose_track(sicp_conversation *conversation, sicp_time time);
/* A gateway has refused to serve this connection. */
void sicp_interruption_turn_away(sicp_conversation *conversation);

#endif
