/* Sends commands in order over one line. First it asks every display that must be asked, so that if one
 * command needs --force, none is sent. */
#ifndef ACTIVE_PROBE_SENDER_H
#define ACTIVE_PROBE_SENDER_H

#include "active/probe/guard.h"

/* One command to one ID, and what came of it. */
typedef struct {
    probe_command command;
    probe_exchange exchange; /* its request is NULL if it was not sent */
    uint64_t last_frame;     /* the number of the last frame before the probe sent anything else */
    GError *error;           /* why it was passed over */
    bool has_read;           /* private */
} probe_errand;

typedef struct {
    GArray *errands; /* of probe_errand */
    bool forces;
    GError *objection; /* why it stopped, for want of --force */

    /* Private. */
    GHashTable *addressees;
    unsigned checked;
    unsigned sent;
    unsigned awaited;
    probe_request get;
} probe_sender;

probe_sender *probe_sender_new(bool forces);
void probe_sender_free(probe_sender *sender);
/* The command has been composed. Returns false if it needs --force. */
bool probe_sender_add(probe_sender *sender, const probe_command *command, GError **error);
/* Runs the switchboard until all have been sent, or the line fails, or Ctrl-C. */
void probe_sender_run(probe_sender *sender, probe_line *line, probe_switchboard *board);
/* Whether every command was sent and accepted. */
bool probe_sender_has_succeeded(const probe_sender *sender);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(probe_sender, probe_sender_free)

#endif
