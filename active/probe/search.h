/* Finds the displays on one line. A knock is a harmless Get, sent to learn whether a display is there. This
 * decides which monitor ID to knock at next, in which framing, and at which baud rate. The likeliest come
 * first, and once a display has answered only its framing and rate are tried. */
#ifndef ACTIVE_PROBE_SEARCH_H
#define ACTIVE_PROBE_SEARCH_H

#include "active/link/form.h"
#include "active/link/ids.h"
#include "active/probe/line.h"

typedef struct {
    const sicp_options *options; /* with the dialects that the user named */
    const GArray *ids;           /* NULL for the first few, and a few past the last that answers */
    active_group group;
    bool finds_baud;
    bool insists; /* knocks again, in every framing, at each of `ids` that was silent */
} probe_search_plan;

typedef struct {
    /* What has been tried. */
    GArray *ids;
    GPtrArray *forms;
    GArray *bauds; /* of unsigned; empty on TCP */

    /* Private. */
    const probe_search_plan *plan;
    GArray *knocks;
    unsigned next;
    unsigned news; /* what the line had heard when `next` was last reset */
} probe_search;

/* The plan must outlive it. */
probe_search *probe_search_new(const probe_search_plan *plan, const probe_line *line);
void probe_search_free(probe_search *search);
/* A knock; or a wait for slow answers to the last ones; or PROBE_FINISH. */
probe_step probe_search_next(probe_search *search, const probe_line *line);

/* The one dialect of the form's framing that the user named for this display, or 0. */
sicp_dialect_set probe_named_dialect(const sicp_options *options, const probe_line *line,
                                     const sicp_layout *form, int id);
/* The dialects whose displays answer every ID, if the line has shown that it leads to such a display. That
 * one is then alone on its line. */
sicp_dialect_set probe_lone_dialects(const probe_line *line);

#endif
