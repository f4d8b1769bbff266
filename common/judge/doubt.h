/* Times that cannot be trusted, because a tap or its adapter had stalled, and the findings that rest on them.
 *
 * A stall often shows only when it ends. So a finding that a stall could explain is withheld until every wire
 * has been read again, and is then given or dropped. The frames themselves are never kept waiting.
 */
#ifndef SICP_JUDGE_DOUBT_H
#define SICP_JUDGE_DOUBT_H

#include "common/judge/conversation.h"

/* A shorter stall can only spoil the spacing of frames, and is reported only if it did. */
#define SICP_LONG_STALL (300 * SICP_MILLISECOND)

typedef struct {
    sicp_time from;  /* the last time that can be trusted */
    sicp_time until; /* SICP_NEVER while it lasts */
    sicp_stamp stamp;
    uint8_t gap;  /* sicp_gap */
    uint8_t wire; /* sicp_wire */
    bool has_mattered;
    bool is_reported;
} sicp_stall;

typedef struct sicp_doubt {
    sicp_conversation *talk;
    bool waits_for_ever;                   /* otherwise someone may be watching, and the wait is limited */
    bool was_read[SICP_WIRE_BOTH + 1];     /* ever */
    sicp_time read_at[SICP_WIRE_BOTH + 1]; /* SICP_NEVER for a wire that is not being heard */
    sicp_time last_read_at;                /* of any wire */
    sicp_stall stalls[32];                 /* a ring */
    uint64_t stall_count;
    GQueue withheld;
    sicp_time reviewed_until;
    sicp_timer_queue *queue;
    sicp_timer patience;
} sicp_doubt;

/* Sets talk->doubt. The alarm of `queue` is sicp_doubt_on_patience(). */
sicp_doubt *sicp_doubt_new(sicp_conversation *talk, sicp_timer_queue *queue);
/* Gives every finding that is still withheld, and frees talk->doubt if there is one. */
void sicp_doubt_free(sicp_conversation *talk);
/* The same, but what follows is still watched, as a new capture. */
void sicp_doubt_settle(sicp_doubt *doubt);

/* NULL if there has been none. */
sicp_stall *sicp_doubt_last_stall(sicp_doubt *doubt);
void sicp_doubt_add_stall(sicp_doubt *doubt, const sicp_stall *stall);
/* An adapter lags, so a gap may hold what came just before the last frames from the other wire. */
void sicp_doubt_add_gap(sicp_doubt *doubt);
/* Call it after any change to the members above. */
void sicp_doubt_review(sicp_doubt *doubt);
void sicp_doubt_on_patience(sicp_timer *timer);

/* Whether it withheld or dropped the finding, which must be complete. */
bool sicp_doubt_takes_finding(sicp_doubt *doubt, const sicp_finding *finding);
/* Whether it will itself announce that the request went unanswered, after a finding that it has withheld. */
bool sicp_doubt_takes_announcement(sicp_doubt *doubt, const sicp_frame *request);

/* Whether a stall held up a reply that was read at `time`, and may have come by `deadline`. Such a stall is
 * reported, however short. */
bool sicp_doubt_hides_reply(sicp_doubt *doubt, sicp_time time, sicp_time deadline);

bool sicp_doubt_covers(const sicp_doubt *doubt, sicp_time time, bool counts_short);

/* Whether something with this stamp may have happened long before. */
static inline bool sicp_doubts(const sicp_conversation *talk, sicp_time time)
{
    return G_UNLIKELY(talk->doubt) && sicp_doubt_covers(talk->doubt, time, false);
}

/* Whether it may have come before frames of the other wire that were read first. */
static inline bool sicp_doubts_order(const sicp_conversation *talk, sicp_time time)
{
    return G_UNLIKELY(talk->doubt) && sicp_doubt_covers(talk->doubt, time, true);
}

#endif
