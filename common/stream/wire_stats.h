/* What each wire of a serial line has carried, and what that says of how it is wired. */
#ifndef SICP_STREAM_WIRE_STATS_H
#define SICP_STREAM_WIRE_STATS_H

#include "common/base/timer.h"
#include "common/sicp.h"

typedef enum {
    SICP_HINT_SWAPPED,
    SICP_HINT_SWAPPED_AND_MISREAD, /* in a framing that does not show its direction */
    SICP_HINT_SAME_WIRE,
    SICP_HINT_BOTH_DIRECTIONS,
    SICP_HINT_BAUD_RATE,
    SICP_HINT_SILENT_DISPLAY,
    SICP_HINT_SILENT_CONTROLLER,
    SICP_HINT_NOTHING_HEARD,
    SICP_HINT_ONLY_BROADCASTS, /* of an endpoint, and not of a wire */
    SICP_HINT_NEVER_CLOSED,    /* of the recording */
} sicp_hint_kind;

typedef struct {
    char *device;                           /* NULL if it is not known */
    uint64_t sound[SICP_DIRECTION_UNKNOWN]; /* frames, by sicp_direction */
    uint64_t copies;                        /* of frames on the opposite wire */
    bool has_ack;
    bool has_stray_status; /* on the controller's wire */
    uint64_t stray_bytes;
    uint64_t garbles; /* runs of stray bytes, and line errors */
    bool is_legible;  /* something on it made sense, so the baud rate is right */
    bool has_carried; /* anything at all */
} sicp_wire_counts;

typedef struct sicp_wire_stats {
    char *link;
    sicp_wire_counts wires[SICP_WIRE_BOTH + 1];
    unsigned tapped; /* a bit for each sicp_wire that a tap has plugged in */
    uint32_t baud;   /* 0 if it is not known */
    sicp_time start; /* of the tap */
    sicp_time end;   /* SICP_NEVER while it lasts */
    /* When a sound frame first called for one going the other way, by its own sicp_direction. */
    sicp_time partner_due_since[SICP_DIRECTION_UNKNOWN];
    TAILQ_ENTRY(sicp_wire_stats) entry;
} sicp_wire_stats;

/* Those that last, and the first few that ended with something to say. */
typedef struct {
    TAILQ_HEAD(, sicp_wire_stats) all;
    unsigned ended_count;
} sicp_wire_stats_list;

void sicp_wire_stats_list_init(sicp_wire_stats_list *list);
/* Every line has ended. */
void sicp_wire_stats_list_clear(sicp_wire_stats_list *list);

sicp_wire_stats *sicp_wire_stats_begin(sicp_wire_stats_list *list, const char *link);
void sicp_wire_stats_end(sicp_wire_stats_list *list, sicp_wire_stats *stats, sicp_time now);
void sicp_wire_stats_take_frame(sicp_wire_stats *stats, const sicp_frame *frame);
void sicp_wire_stats_take_line_errors(sicp_wire_stats *stats, sicp_wire wire, uint32_t count);

/* Whether the hint applies to that wire. One that concerns two wires applies to only one of them. */
bool sicp_wire_stats_suggests(const sicp_wire_stats *stats, sicp_hint_kind kind, sicp_wire wire,
                              sicp_time now);

#endif
