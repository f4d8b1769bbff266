/* Synthetic sessions, and what the analyzer makes of them. */
#ifndef TESTS_LOGS_SESSION_H
#define TESTS_LOGS_SESSION_H

#include "sniffer/record.h"

typedef struct {
    unsigned link;
    sicp_wire wire;
    int64_t milliseconds; /* since midnight */
    unsigned length;
    uint8_t bytes[24];
} utterance;

typedef struct {
    unsigned link_count;
    unsigned exchanges; /* on each link */
    bool is_split;      /* some replies come in two pieces */
    bool is_philips;
} session_kind;

/* An array of utterance, in time order. Some exchanges are damaged, late, unanswered or repeated. */
GArray *session_new(GRand *rand, const session_kind *kind);

typedef enum {
    TIMES_NONE,
    TIMES_TO_THE_SECOND,
    TIMES_FINE,
} time_detail;

typedef struct {
    /* A sorted line for each frame, with its request and latency, and for each finding, with its frame. The
     * order in which the analyzer reports them is no part of the result: it holds a damaged frame until more
     * bytes come. */
    GString *result;
    GPtrArray *names;   /* of the frames, by their numbers */
    GString *messages;  /* warnings and errors */
    const char *layout; /* what was understood */
    bool has_owned_up;  /* it was refused, or is incomplete */
} outcome;

/* The session's own result, when that much of its times is known. */
outcome *outcome_of_session(const GArray *session, time_detail detail);
outcome *outcome_of_log(const GString *text);
void outcome_free(outcome *judged);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(outcome, outcome_free)

#endif
