/* The changes of settings on their way to a report. A broadcast is known to have changed a display only when
 * a later report confirms it, so changes wait here to be put in order of time. Only so many can wait: the
 * oldest is then handed on, and memory stays bounded for any input. */
#ifndef AUDIT_CHANGE_LOG_H
#define AUDIT_CHANGE_LOG_H

#include "audit/report.h"

typedef void audit_change_writer(audit_report *report, const sicp_setting_change *change);

typedef struct {
    GQueue waiting;    /* kept sicp_setting_changes, oldest first */
    GHashTable *ports; /* the first display seen at each host */
    unsigned displays_seen;
    bool needs_ports; /* some host has displays on more than one */
    uint64_t count;   /* of changes to displays, so without the broadcasts themselves */
    uint64_t unexplained;
} audit_change_log;

void audit_change_log_init(audit_change_log *log);
void audit_change_log_clear(audit_change_log *log);
void audit_change_log_note_display(audit_change_log *log, const sicp_display *display);
void audit_change_log_add(audit_change_log *log, const sicp_setting_change *change);
/* Hands on the oldest, until no more than `kept` wait. With no writer, they are dropped. */
void audit_change_log_drain(audit_change_log *log, unsigned kept, audit_report *report,
                            audit_change_writer *write);

/* "192.0.2.20/4", "4" on a lone serial line, "192.0.2.20/all" for a broadcast; and then any name. Free it. */
char *audit_change_log_label(const audit_change_log *log, const audit_report *report,
                             const sicp_display *display, bool is_broadcast);
/* "12 changes; no command explains 2 of them." Free it. */
char *audit_change_log_totals(const audit_change_log *log);
/* As sicp_setting_change_remark(). */
char *audit_change_remark(const audit_report *report, const sicp_setting_change *change);

#endif
