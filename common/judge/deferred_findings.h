/* Times that cannot be trusted, because a tap or its adapter had stalled, and the findings that rest on them.
 *
 * A stall often shows only when it ends. So a finding that a stall could explain is withheld until every wire
 * has been read again, and is then given or dropped. The frames themselves are never kept waiting.
 */
#ifndef SICP_JUDGE_DEFERRED_FINDINGS_H
#define SICP_JUDGE_DEFERRED_FINDINGS_H

#include "common/judge/conversation.h"

/* A shorter stall can only spoil the spacing of frames, and is reported only if it did. */
#define SICP_LONG_STALL (300 * SICP_MILLISECOND)

typedef struct sicp_deferred_findings {
    sicp_conversation *conversation;
    bool waits_for_ever;                   /* otherwise someone may be watching, and the wait is limited */
    bool was_read[SICP_WIRE_BOTH + 1];     /* ever */
    sicp_time read_at[SICP_WIRE_BOTH + 1]; /* SICP_NEVER for a wire that is not being heard */
    sicp_time last_read_at;                /* of any wire */
    sicp_disturbances list;
    GQueue withheld;
    sicp_time reviewed_until;
    sicp_timer_queue *queue;
    sicp_timer patience;
} sicp_deferred_findings;

/* Sets conversation->deferred. The alarm of `queue` is sicp_deferred_on_patience(). */
sicp_deferred_findings *sicp_deferred_new(sicp_conversation *conversation, sicp_timer_queue *queue);
/* Gives every finding that is still withheld, and frees conversation->deferred if there is one. */
void sicp_deferred_free(sicp_conversation *conversation);
/* The same, but what follows is still watched, as a new capture. */
void sicp_deferred_settle(sicp_deferred_findings *deferred);

/* NULL if there has been none. */
sicp_stall *sicp_deferred_last_stall(sicp_deferred_findings *deferred);
void sicp_deferred_add_stall(sicp_deferred_findings *deferred, const sicp_stall *stall);
/* An adapter lags, so a gap may hold what came just before the last frames from the other wire. */
void sicp_deferred_add_gap(sicp_deferred_findings *deferred);
/* Call it after any change to the members above. */
void sicp_deferred_review(sicp_deferred_findings *deferred);
void sicp_deferred_on_patience(sicp_timer *timer);

/* Whether it withheld or dropped the finding, which must be complete. */
bool sicp_deferred_takes_finding(sicp_deferred_findings *deferred, const sicp_finding *finding);
/* Whether it will itself announce that the request went unanswered, after a finding that it has withheld. */
bool sicp_deferred_takes_announcement(sicp_deferred_findings *deferred, const sicp_frame *request);

/* Whether a stall held up a reply that was read at `time`, and may have come by `deadline`. Such a stall is
 * reported, however short. */
bool sicp_deferred_hides_reply(sicp_deferred_findings *deferred, sicp_time time, sicp_time deadline);

bool sicp_deferred_covers(const sicp_deferred_findings *deferred, sicp_time time, bool counts_short);

/* Whether something with this stamp may have happened long before. */
static inline bool sicp_doubts(const sicp_conversation *conversation, sicp_time time)
{
    return G_UNLIKELY(conversation->deferred) && sicp_deferred_covers(conversation->deferred, time, false);
}

#endif
