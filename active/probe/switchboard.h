/* What all the lines of one run share: the main loop, the recording, and the analyzer that reads their
 * traffic. It hands each frame to the line that it came over. */
#ifndef ACTIVE_PROBE_SWITCHBOARD_H
#define ACTIVE_PROBE_SWITCHBOARD_H

#include "active/link/session.h"
#include "active/probe/questions.h"

typedef struct {
    sicp_finding_kind kind;
    sicp_blame blame;
    uint64_t frame; /* its number, or 0 */
    char message[SICP_TEXT_SIZE];
} probe_finding;

typedef struct {
    const sicp_options *judging;
    probe_questions *questions;
    active_session *session;
    active_recorder *recorder;
    GArray *findings; /* of probe_finding: the first thousand */
    unsigned sockets; /* that lines have open, or are connecting */
    bool is_interrupted;

    /* Private. */
    sicp_analyzer *analyzer;
    sicp_ingest *ingest;
    sicp_ingest *copy_to;
    GHashTable *users; /* of each endpoint */
    unsigned jobs;
} probe_switchboard;

/* Starts the recording. `target` and `baud` describe it, and may be NULL and 0. `copy_to`, if it is not NULL,
 * gets every record too. All that it is given must outlive it. */
probe_switchboard *probe_switchboard_open(const active_options *options, const sicp_options *judging,
                                          const active_end *target, unsigned baud, sicp_ingest *copy_to,
                                          GError **error);
/* Runs the main loop until every job that has begun has ended, or until Ctrl-C. */
void probe_switchboard_run(probe_switchboard *board);
void probe_switchboard_begin_job(probe_switchboard *board);
void probe_switchboard_end_job(probe_switchboard *board);
/* Ends the recording, and takes the last findings. Stop every line first. Returns false if the recording is
 * not whole, having said why. */
bool probe_switchboard_close(probe_switchboard *board);
/* Frames and displays from its lines go with it. */
void probe_switchboard_free(probe_switchboard *board);

typedef struct {
    void (*frame)(const sicp_frame *frame, void *user);
    void *user;
} probe_endpoint_user;

/* From now on `user`, which must stay where it is, gets the endpoint's frames. Returns false if it must wait:
 * another line leads to the same endpoint, or the recording has no room for another connection. */
bool probe_switchboard_claim(probe_switchboard *board, const active_end *endpoint,
                             const probe_endpoint_user *user);
void probe_switchboard_release(probe_switchboard *board, const probe_endpoint_user *user);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(probe_switchboard, probe_switchboard_free)

#endif
