/* Holds the study's counts against its targets, and keeps a list of those that were missed. */
#ifndef TESTS_ACCURACY_TARGETS_H
#define TESTS_ACCURACY_TARGETS_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct {
    /* For a short run, whose counts vary with the seed. A target is then missed only by a count that a rate
     * at the target would reach less than once in a million runs. */
    gboolean allows_chance;
    GString *missed; /* a line for each */
} targets;

/* At most `most_percent` of `total` may be failures. `what` names the failures, and `where` the row. */
void targets_check(targets *self, const char *where, const char *what, uint64_t failures, uint64_t total,
                   double most_percent);

#endif
