/* A progress bar on standard error. It appears only on a terminal, and only once reading has taken a while.
 */
#ifndef AUDIT_PROGRESS_H
#define AUDIT_PROGRESS_H

#include "common/sicp.h"

typedef struct {
    int64_t next_draw; /* monotonic microseconds; INT64_MAX for never */
    bool is_drawn;
} audit_progress;

audit_progress audit_progress_start(bool is_wanted);
/* `fraction` is negative if the size of the input is not known. */
void audit_progress_update(audit_progress *progress, double fraction, uint64_t frames);
/* Call it before writing anything else to the terminal, from any thread. */
void audit_progress_erase(audit_progress *progress);

#endif
