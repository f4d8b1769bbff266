/* Finds out what a display is, using only questions that change nothing in any dialect. The caller sends each
 * question, and hands back the reply. */
#ifndef ACTIVE_PROBE_INTERVIEW_H
#define ACTIVE_PROBE_INTERVIEW_H

#include "active/probe/line.h"

typedef struct {
    sicp_dialect_set named;    /* the one dialect that the user named, or 0 */
    bool checks_name;          /* asks for the model even then */
    sicp_dialect_set suspects; /* and, unless the model confirms the name, tests whether it is one of these */
    bool reads_topics;         /* its firmware, power and input too */
} probe_interview_plan;

typedef struct {
    probe_voice voice;
    sicp_dialect_set named;
    sicp_dialect_set dialects;    /* the analyzer's candidates */
    sicp_dialect_set by_model;    /* the dialect to which its model name belongs, or 0 */
    sicp_dialect_set better_fits; /* those that its answers fit, where they fit neither candidates nor name */
    bool is_settled;              /* by the user or a model name, or there is no other */
    bool contradicts_name;
    bool is_off;                                     /* by its own word */
    char answers[PROBE_TOPIC_COUNT][SICP_TEXT_SIZE]; /* empty where it gave none */
} probe_profile;

typedef struct probe_interview probe_interview;

probe_interview *probe_interview_new(const probe_switchboard *board, const probe_voice *voice,
                                     const probe_interview_plan *plan);
void probe_interview_free(probe_interview *self);
/* NULL once there is no more to ask. */
const probe_request *probe_interview_next(probe_interview *self);
/* `reply` is NULL if none came. */
void probe_interview_take(probe_interview *self, const sicp_frame *reply);
/* What is known so far. */
probe_profile probe_interview_profile(const probe_interview *self);

/* The dialects that the display may speak, and that a request must therefore be safe for. They include every
 * other framing's, since such a display may share the line. */
sicp_dialect_set probe_profile_possible(const probe_profile *profile, const sicp_catalog *catalog);
/* Why the display does not seem to be of the named dialect: "its model, BDM4065UC, speaks bdm". Free it. */
char *probe_profile_objection(const probe_profile *profile, const sicp_catalog *catalog);

#endif
