/* The changes of settings on their way to a report.
 *
 * A broadcast is known to have changed a display only when a later report confirms it. So changes wait here,
 * to be put in order of time. The caller writes out the oldest once many wait, which keeps memory bounded. */
#ifndef AUDIT_CHANGE_LOG_H
#define AUDIT_CHANGE_LOG_H

#include "audit/report.h"

typedef struct {
    sicp_setting_change change;
    int more_ids; /* how many of the next monitor IDs changed in the same way, by the same broadcast */
} audit_change;

typedef void audit_change_writer(audit_report *report, const audit_change *row);

typedef struct {
    GQueue waiting;    /* audit_changes, oldest first */
    bool joins_alike;  /* displays may share a row */
    GHashTable *ports; /* the first display seen at each host */
    unsigned displays_seen;
    bool needs_ports; /* some host has displays on more than one */
    uint64_t count;   /* of changes to displays, so without the broadcasts themselves */
    uint64_t unexplained;
} audit_change_log;

void audit_change_log_init(audit_change_log *log, bool joins_alike);
void audit_change_log_clear(audit_change_log *log);
void audit_change_log_note_display(audit_change_log *log, const sicp_display *display);
void audit_change_log_add(audit_change_log *log, const audit_report *report,
                          const sicp_setting_change *change);
/* Hands on the oldest, until no more than `kept` wait. With no writer, they are dropped. */
void audit_change_log_drain(audit_change_log *log, unsigned kept, audit_report *report,
                            audit_change_writer *write);

/* A row of the table of changes, in words. */
typedef struct {
    char *when;
    char *display;
    char *change;
    char *author;
    char *remark; /* may be NULL */
} audit_change_cells;

audit_change_cells audit_change_cells_of(const audit_change_log *log, const audit_report *report,
                                         const audit_change *row);
void audit_change_cells_clear(audit_change_cells *cells);

/* "192.0.2.20 #4 (Lobby)", "192.0.2.20 #1-9" or "192.0.2.20 all". A lone serial line has no address, and no
 * "#". Only the row's `display`, `more_ids` and `is_broadcast` are read. Free it, as for the next two. */
char *audit_change_log_label(const audit_change_log *log, const audit_report *report,
                             const audit_change *row);
/* "12 changes. No command explains 2 of them." */
char *audit_change_log_totals(const audit_change_log *log);
/* As sicp_setting_change_remark(). */
char *audit_change_remark(const audit_report *report, const sicp_setting_change *change);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(audit_change_cells, audit_change_cells_clear)

#endif
