/* Reads every setting of one display, for a survey. The caller sends each Get, and hands back the reply.
 *
 * A few Gets are Sets in another dialect. They come last, and are sent only to a display whose dialect is
 * certain: its model name settled it, or the user named it and the display has behaved like it. */
#ifndef ACTIVE_PROBE_READOUT_H
#define ACTIVE_PROBE_READOUT_H

#include "active/probe/interview.h"

typedef struct {
    unsigned reports;
    unsigned refusals;
    unsigned unanswered;
    unsigned withheld;    /* Gets that were not sent, because they might have changed something */
    bool has_gone_silent; /* so the rest were not sent */

    /* Private. */
    GQueue waiting; /* of probe_question */
    GPtrArray *repeated;
    const probe_question *knock;
    const probe_question *asked;
    bool rests_on_name;
    unsigned silences;
    unsigned silences_in_a_row;
} probe_readout;

probe_readout *probe_readout_new(const probe_switchboard *board, const probe_profile *profile);
void probe_readout_free(probe_readout *readout);
/* A Get, or PROBE_FINISH. */
probe_step probe_readout_next(probe_readout *readout);
/* `reply` is NULL if none came. */
void probe_readout_take(probe_readout *readout, const sicp_frame *reply);

/* The dialects in which one of the Gets of `dialect` is a Set. */
sicp_dialect_set probe_readout_risks(const probe_switchboard *board, const probe_voice *voice,
                                     sicp_dialect_set dialect);

#endif
