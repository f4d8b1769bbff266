/* A visit to one address: finds its displays, and asks each what it is, or reads all its settings. A host
 * with no port is tried on every maker's port at once, and the first port on which a display answers wins. */
#ifndef ACTIVE_PROBE_VISIT_H
#define ACTIVE_PROBE_VISIT_H

#include "active/probe/readout.h"
#include "active/probe/search.h"
#include "active/probe/target.h"

typedef struct probe_visit probe_visit;

typedef struct {
    probe_profile profile;
    probe_readout *readout; /* NULL unless the visit reads settings, and has begun to */
    bool is_done;
} probe_display;

/* Any may be NULL. */
typedef struct {
    void (*knocking)(probe_visit *visit, const probe_line *line, const probe_step *knock);
    /* Its interview is over, and its settings are read next. */
    void (*identified)(probe_visit *visit, const probe_display *display);
} probe_visit_handlers;

/* What it points to must outlive the visit. */
typedef struct {
    const probe_target *target;
    const sicp_options *options; /* with the dialects that the user named */
    const GArray *ids;           /* NULL to search for them */
    active_group group;
    bool reads_settings;
    probe_visit_handlers handlers;
    void *user; /* for the handlers */
} probe_visit_plan;

struct probe_visit {
    probe_visit_plan plan;
    GArray *displays; /* of probe_display; by ID once the visit has been stopped */
    GArray *ports;    /* of uint16_t */
    /* The line on which displays answered; or else the first that opened, or the first. Before the host has
     * been looked up, and if that failed, both are NULL. */
    probe_line *line;
    probe_search *search;
    GError *error; /* why it ended early */
    bool has_ended;

    /* Private. */
    probe_switchboard *board;
    probe_search_plan search_plan;
    GPtrArray *addresses;
    GCancellable *lookup;
    GPtrArray *approaches; /* one for each port */
    probe_interview *interview;
};

probe_visit *probe_visit_new(const probe_visit_plan *plan);
/* Looks the host up, or opens the serial port, before anything is recorded. Otherwise the visit does that in
 * its own time. */
bool probe_visit_prepare(probe_visit *visit, GError **error);
void probe_visit_start(probe_visit *visit, probe_switchboard *board);
/* Call it once the switchboard has run. It keeps what an interrupted visit has learned. */
void probe_visit_stop(probe_visit *visit);
void probe_visit_free(probe_visit *visit);

/* Where the displays are, or would be, as the recording names it. Clear it. */
active_end probe_visit_endpoint(const probe_visit *visit);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(probe_visit, probe_visit_free)

#endif
