/* The pauses that a dialect asks for after some Sets: `busy_after`, `offline_after` and `retry_after` in its
 * file. It does no I/O and reads no clock. */
#ifndef ACTIVE_PROBE_PAUSES_H
#define ACTIVE_PROBE_PAUSES_H

#include "active/probe/questions.h"

typedef enum {
    PROBE_PAUSE_BUSY,
    PROBE_PAUSE_OFFLINE,
    PROBE_PAUSE_RETRY,
} probe_pause_kind;

typedef struct {
    probe_pause_kind kind;
    probe_request after;
    sicp_time until;
    char reason[2 * SICP_TEXT_SIZE]; /* "ID 1 may refuse commands for 15 s after ..." */
    bool is_told;                    /* for the caller; starts as false */
} probe_pause;

/* Adds the pauses that an exchange starts to an array of probe_pause, and drops those that are over.
 * `ended_at` is the time of the reply, or of the request if there was none. */
void probe_pauses_note(GArray *pauses, const probe_request *sent, const probe_exchange *exchange,
                       bool is_on_tcp, sicp_time ended_at);
/* Of the pauses that hold this request back, the one that ends last; or NULL. It may be over already. */
probe_pause *probe_pauses_find(GArray *pauses, const probe_request *request, bool is_connected);

/* How long the dialect's `slow` lets the reply to this request take, or 0. */
sicp_time probe_slow_reply_time(const sicp_frame *request);

#endif
