/* Findings that wait, because some disturbances show only afterwards: a stalled adapter when it delivers, an
 * unplugged one when the system notices, a lost segment when TCP sends it again.
 *
 * A finding waits until every wire that is watched has been heard again. The frames themselves never wait.
 */
#ifndef SICP_JUDGE_DEFERRED_FINDINGS_H
#define SICP_JUDGE_DEFERRED_FINDINGS_H

#include "common/judge/conversation.h"
#include "common/judge/evidence.h"

/* Whether a finding still stands. It may change the finding, and its evidence. */
typedef bool sicp_finding_check(const sicp_conversation *conversation, sicp_finding *finding,
                                sicp_evidence *evidence);

/* A burst is a run of reads that came faster than the line could carry them. Until it ends, it may yet grow
 * large enough to prove a stall. */
typedef struct {
    sicp_time read_at;      /* SICP_NEVER if the wire is not watched */
    sicp_time before_burst; /* the last read before the latest burst */
    sicp_time burst_until;  /* when the line would have carried that burst */
    bool was_read;          /* ever */
} sicp_watched_wire;

typedef struct sicp_deferred_findings {
    const sicp_conversation *conversation;
    sicp_finding_check *stands;
    sicp_watched_wire wires[SICP_WIRE_BOTH + 1];
    sicp_time last_read_at; /* of any wire */
    bool is_of_tap;         /* otherwise it waits for the next reply on a connection */
    bool waits_for_ever;    /* otherwise someone may be watching, and the wait is limited */
    GQueue withheld;
    sicp_time reviewed_until;
    sicp_timer timer;
} sicp_deferred_findings;

/* No wire is watched yet. */
sicp_deferred_findings *sicp_deferred_new(const sicp_conversation *conversation, sicp_finding_check *check);
/* Releases what is still withheld. */
void sicp_deferred_free(sicp_deferred_findings *deferred);
void sicp_deferred_release_all(sicp_deferred_findings *deferred);
/* The alarm for sicp_setup.deferral_timers. */
void sicp_deferred_on_timer(sicp_timer *timer);

/* Withholds a copy until its frame's wire has been heard at `own_until` or later, and the others at `until`.
 * Returns false if they already have. */
bool sicp_deferred_take(sicp_deferred_findings *deferred, const sicp_finding *finding, sicp_time until,
                        sicp_time own_until);
/* Whether it will itself announce that the request went unanswered, after a finding that it has withheld. */
bool sicp_deferred_takes_announcement(sicp_deferred_findings *deferred, const sicp_frame *request);
/* Drops the findings that the disturbance, which is new, explains. */
void sicp_deferred_sift(sicp_deferred_findings *deferred, const sicp_disturbance *disturbance);
/* Releases those that have waited long enough. Call it after any change to `wires` or `waits_for_ever`. */
void sicp_deferred_review(sicp_deferred_findings *deferred);

/* Whether it withholds a finding about a damaged frame, or junk, on that wire. */
bool sicp_deferred_holds_damage(const sicp_deferred_findings *deferred, sicp_wire wire);

static inline bool sicp_deferred_is_in_burst(const sicp_deferred_findings *deferred, sicp_wire wire)
{
    return sicp_now(deferred->conversation) < deferred->wires[wire].burst_until;
}

#endif
