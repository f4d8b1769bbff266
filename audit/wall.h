/* Lets a report say a thing once for a whole wall, and not once for each of its displays. */
#ifndef AUDIT_WALL_H
#define AUDIT_WALL_H

#include "audit/tally.h"

/* It takes this many alike displays to make a wall. */
#define AUDIT_FEWEST_ALIKE 3

/* Each takes audit_displays in the tally's order. Free the text. */

/* "1 to 9 at 192.0.2.11:5000; 1 at each of 192.0.2.12:5000 and 192.0.2.13:5000" */
char *audit_phrase_displays(const GPtrArray *displays);
/* "192.0.2.11:5000 and 192.0.2.12:5000" */
char *audit_phrase_addresses(const GPtrArray *displays);

/* One finding, with the same culprit and cause, on several displays or on several links. */
typedef struct {
    audit_group total;   /* it borrows the texts of the earliest */
    GPtrArray *displays; /* audit_displays */
    const audit_display *worst;
    uint64_t worst_count;
} audit_shared_finding;

typedef struct {
    GPtrArray *findings; /* audit_shared_findings, gravest first */
    GHashTable *covered; /* the set of audit_groups that they stand for */
} audit_wall;

/* The tally is finished, and outlives the result. */
audit_wall *audit_wall_of(const audit_tally *tally);
void audit_wall_free(audit_wall *wall);
/* "Displays 1 to 9", "Links to 192.0.2.11:5000, ..." */
char *audit_wall_heading(const audit_shared_finding *shared);

/* Sorts the tally's displays into arrays of those with the same model, product and kinds of finding. Where
 * fewer than `fewest` are alike, each gets an array to itself. Unref the result. */
GPtrArray *audit_alike_displays(const audit_tally *tally, unsigned fewest);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(audit_wall, audit_wall_free)

#endif
