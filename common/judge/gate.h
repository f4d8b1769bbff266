/* The one way out for findings. A finding about time, order or silence is held against a device only if the
 * record of its exchange is clean: the gate drops it, or blames it on the line, if a disturbance explains it.
 */
#ifndef SICP_JUDGE_GATE_H
#define SICP_JUDGE_GATE_H

#include "common/judge/evidence.h"
#include "common/judge/request.h"

/* Completes the finding from its frame, if there is one. Its evidence may be NULL. So may `conversation`,
 * once it has closed; the gate then goes by the doubts in the evidence alone. */
void sicp_report_with(const sicp_setup *setup, const sicp_conversation *conversation, const sicp_frame *frame,
                      sicp_finding finding);

static inline void sicp_report(const sicp_conversation *conversation, const sicp_frame *frame,
                               sicp_finding_kind kind, sicp_blame blame, sicp_evidence evidence)
{
    sicp_report_with(conversation->stream.setup, conversation, frame,
                     (sicp_finding){kind, blame, .evidence = &evidence});
}

/* Whether a finding of this kind would be dropped, or blamed on the line, under these doubts. */
bool sicp_gate_spares(sicp_finding_kind kind, sicp_doubts doubts);

/* Lists a disturbance, from just after `from` up to `until`, which is SICP_NEVER while it lasts. On a stream
 * without times, one that does not last only affects the requests that are open. */
void sicp_disturb(sicp_conversation *conversation, sicp_disturbance_kind kind, sicp_time from,
                  sicp_time until);
/* Applies an entry of the list, new or just changed, to the open requests and the deferred findings. */
void sicp_gate_apply(sicp_conversation *conversation, sicp_disturbance *disturbance);
/* A stall has cost a finding or a pairing, so it is reported as a capture-gap however short it was. */
void sicp_gate_note_mattered(const sicp_conversation *conversation, sicp_disturbance *stall);

/* Gives the conversation its deferred findings, if it has none yet. */
struct sicp_deferred_findings *sicp_gate_defer(sicp_conversation *conversation);
/* Findings about pacing wait for the connection's next reply, which shows that the requests got through. */
void sicp_gate_await_reply(sicp_conversation *conversation);
void sicp_gate_stop_awaiting(sicp_conversation *conversation);
/* The record ends: gives or drops every deferred finding, and reports a stall that is still going on. */
void sicp_gate_settle(sicp_conversation *conversation);

#endif
