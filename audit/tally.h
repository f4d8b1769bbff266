/* The totals that every report is made from. They grow with the number of displays, not with the traffic. */
#ifndef AUDIT_TALLY_H
#define AUDIT_TALLY_H

#include "audit/latency.h"
#include "common/base/arena.h"
#include "common/explain/rule_coverage.h"
#include "common/judge/verdict.h"
#include "sniffer/coverage.h"

/* The findings of one kind and blame on one display, and of one controller. */
typedef struct {
    sicp_finding_kind kind;
    sicp_blame blame;
    uint64_t count;
    char *controller; /* its address; NULL on a serial line, and if there are too many to name */
    sicp_dialect_set dialects;
    sicp_time time; /* this and the next four describe the first finding */
    uint64_t record;
    sicp_command_key command; /* its code; 0 if there is none */
    uint8_t cause;            /* sicp_cause */
    char *message;
} audit_group;

typedef struct {
    const sicp_display *display;
    uint64_t requests;
    uint64_t replies;
    audit_latency latency;
    GSList *groups; /* worst first */
} audit_display;

typedef struct {
    sicp_arena arena;
    GPtrArray *by_index;  /* audit_displays by sicp_display_index(), with gaps */
    GPtrArray *addresses; /* once finished: those in order of address, without the IDs that noise made up */
    GPtrArray *displays;  /* once finished: the same, without the lines and the broadcast addresses */
    uint64_t frames;      /* a run of junk counts as one */
    uint64_t stray_runs;
    uint64_t untimed_frames;
    uint64_t requests;
    uint64_t replies;
    uint64_t failed_connections;
    const sicp_catalog *catalog; /* of its displays, once finished; NULL if there are none */
    sicp_dialect_set dialects;   /* that any display may speak, once finished */
    sicp_score score;
    sicp_rule_coverage coverage;
    sicp_places gaps;     /* where the capture-gaps are */
    uint64_t unread_gaps; /* how many of them are unreadable lines, which the coverage explains */
    char *first_gap;      /* its message */
} audit_tally;

void audit_tally_init(audit_tally *tally);
void audit_tally_clear(audit_tally *tally);
void audit_tally_frame(audit_tally *tally, const sicp_frame *frame);
/* Lists the display, though none of its traffic is counted. */
void audit_tally_add_display(audit_tally *tally, const sicp_display *display);
/* Returns whether the finding is in scope, and so belongs in the report. */
bool audit_tally_finding(audit_tally *tally, const sicp_scope *scope, const sicp_finding *finding);
/* Call it once, after the last frame, before reading the displays. */
void audit_tally_finish(audit_tally *tally);

/* Whether there was anything to judge: more than stray bytes, or a failed connection to a display. */
bool audit_tally_has_traffic(const audit_tally *tally);
uint64_t audit_display_of_severity(const audit_display *display, sicp_severity severity);
/* The address in a link's name, to be freed; NULL on a serial line. */
char *audit_controller_of(const char *link);

#endif
