/* What the view knows of each display. A replay makes a new analyzer, with new sicp_displays, but these stay.
 */
#ifndef SICP_TUI_DISPLAY_LIST_H
#define SICP_TUI_DISPLAY_LIST_H

#include "common/judge/verdict.h"
#include "common/settings/sheet.h"

#define SICP_LATENCIES_KEPT 32

typedef struct {
    int64_t exchanges; /* one for each request */
    int64_t findings[SICP_SEVERITY_COUNT];
} sicp_totals;

static inline int64_t sicp_totals_findings(const sicp_totals *tally)
{
    return tally->findings[SICP_SEVERITY_NOTE] + tally->findings[SICP_SEVERITY_WARNING] +
           tally->findings[SICP_SEVERITY_ERROR];
}

/* A display; or, by its ID, the broadcast address or the line itself. */
typedef struct {
    char *host;
    uint16_t port; /* 0 on a serial line */
    int id;
    bool is_broadcast;
    bool is_single;           /* one display, and not a broadcast address or the line itself */
    char *name;               /* "Display 1 at 192.0.2.2:5000" */
    GArray *earlier_settings; /* sicp_cells that earlier analyses had learned, without senders; may be NULL */
    const sicp_catalog *catalog;
    sicp_dialect_set dialects;   /* still possible */
    sicp_dialect_set chosen;     /* by the user in the view, or 0 */
    sicp_dialect_set remembered; /* the dialects that fitted replies which are no longer held, or 0 */
    bool is_overridden;          /* `chosen` is one dialect, not a return to detection */
    bool has_answered;
    bool has_good_frame;         /* in any analysis */
    bool is_doubtful;            /* as in sicp_display_is_doubtful() */
    const sicp_display *display; /* NULL until the present analyzer has seen it */
    sicp_time last_heard;        /* SICP_NO_TIME until then, and for untimed input */
    sicp_totals tally;
    uint64_t latency_count;
    sicp_time latencies[SICP_LATENCIES_KEPT]; /* a ring; SICP_NO_TIME where no reply came */
    GHashTable *polls;                        /* the last result of each Get; both are interned */
} sicp_unit;

typedef struct {
    GPtrArray *units;    /* by address and ID, with broadcast and the line after an endpoint's displays */
    GPtrArray *doubtful; /* in the same order: IDs that noise made, which rows refer to but no list shows */
    GPtrArray *by_index; /* both, as the present analyzer numbers them */
    unsigned endpoint_count;
    unsigned display_count; /* without the lines and the broadcast addresses */
} sicp_display_list;

void sicp_display_list_init(sicp_display_list *display_list);
void sicp_display_list_clear(sicp_display_list *display_list);
/* Adds the display if it is new. */
sicp_unit *sicp_display_list_find(sicp_display_list *display_list, const sicp_display *display);
/* Call it for each frame. A good frame proves its monitor ID, and makes doubtful the IDs on that line that
 * have had only damaged frames. */
void sicp_display_list_weigh(sicp_display_list *display_list, sicp_unit *unit, const sicp_frame *frame);
/* Gives a new analyzer the user's choices of dialect, and the `remembered` dialects. */
void sicp_display_list_brief(sicp_display_list *display_list, sicp_analyzer *analyzer);

/* Before an analyzer is replaced: keeps what its table knows, since a replay sees only the held traffic. */
void sicp_display_list_keep_settings(sicp_display_list *display_list, const sicp_setting_table *table);

/* Learns from any frame to or from the unit. */
void sicp_unit_learn(sicp_unit *unit, const sicp_frame *frame);
/* Its sicp_cells in order: those of the table, and the earlier ones that the table lacks. Unref the array. */
GArray *sicp_unit_cells(const sicp_unit *unit, const sicp_setting_table *table);
void sicp_unit_add_latency(sicp_unit *unit, sicp_time latency);
/* Copies the latest latencies, oldest first, and returns how many. */
unsigned sicp_unit_latencies(const sicp_unit *unit, sicp_time *latencies, unsigned most);
/* As sicp_display_proven_dialects(), or the one that the user chose. */
sicp_dialect_set sicp_unit_proven_dialects(const sicp_unit *unit);
/* The dialects that a user could choose for it. */
sicp_dialect_set sicp_unit_choices(const sicp_unit *unit);

#endif
