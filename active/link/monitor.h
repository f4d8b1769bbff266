/* Judges a program's records and prints the findings, from a thread of its own: a terminal or a pipe that
 * takes nothing holds up no traffic. What it cannot keep up with becomes a gap in its own findings alone. */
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
