/* Judges a program's records and prints the findings. It has a thread of its own, so a blocked terminal or
 * pipe holds up no traffic. If it falls too far behind, its findings get a gap, but the recording does not.
 */
#ifndef ACTIVE_LINK_MONITOR_H
#define ACTIVE_LINK_MONITOR_H

#include "audit/report.h"

typedef struct active_monitor active_monitor;

/* Copies `reporting`. With no `out`, it prints only messages, and at the end a warning if
 * `reporting->capture` holds a secret. */
active_monitor *active_monitor_start(const audit_options *reporting, FILE *out);
/* Any thread may call these three. None waits. */
void active_monitor_add(active_monitor *monitor, const sicp_record *record);
/* Everything before `now` has been added, and can be printed. */
void active_monitor_tick(active_monitor *monitor, sicp_time now);
/* Takes a message for standard error. */
void active_monitor_say(active_monitor *monitor, char *message);
/* Prints the rest, and frees it. Returns false, leaving the thread behind, if the output takes nothing for a
 * few seconds. */
bool active_monitor_stop(active_monitor *monitor, bool reports);

#endif
