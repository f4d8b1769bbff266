/* The displays to survey, from a site file or the command line. Rows with the same address share one visit.
 */
#ifndef ACTIVE_PROBE_SITE_H
#define ACTIVE_PROBE_SITE_H

#include "active/probe/target.h"

typedef struct {
    probe_target target;
    sicp_options *options; /* with the dialects of its rows */
    GArray *ids;           /* NULL if its displays must be searched for */

    /* Private. */
    GArray *rows;
    bool has_baud;
} probe_address;

typedef struct {
    GPtrArray *addresses;       /* of probe_address, in the order given */
    GPtrArray *unknown_columns; /* their headings */

    /* Private. */
    const sicp_options *options;
    const char *ids;
    const char *baud;
} probe_site;

/* `ids` and `baud`, which may be NULL, stand for cells that are empty. All three must outlive it. */
probe_site *probe_site_new(const sicp_options *options, const char *ids, const char *baud);
void probe_site_free(probe_site *site);
bool probe_site_add_address(probe_site *site, const char *address, GError **error);
/* Takes the bytes of a site file. An error names its row. */
bool probe_site_add_file(probe_site *site, const uint8_t *bytes, size_t length, GError **error);

/* What the site file calls that display, or with an `id` of -1 any display there. NULL if it has no name. */
const char *probe_address_name(const probe_address *address, int id);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(probe_site, probe_site_free)

#endif
