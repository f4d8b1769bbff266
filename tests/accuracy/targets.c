#include "tests/accuracy/targets.h"

#include <inttypes.h>
#include <math.h>

#define NEGLIGIBLE 1e-6

/* By Chernoff's bound, the chance of `count` or more where `expected` is the mean is at most this. */
static double chance_of(double count, double expected)
{
    return expected > 0 ? exp(count - expected - count * log(count / expected)) : 0;
}

void targets_check(targets *self, const char *where, const char *what, uint64_t failures, uint64_t total,
                   double most_percent)
{
    double allowed = (double)total * most_percent / 100;

    if ((double)failures <= allowed ||
        (self->allows_chance && chance_of((double)failures, allowed) > NEGLIGIBLE))
        return;
    g_string_append_printf(self->missed, "Missed: %s: %s, %" PRIu64 " of %" PRIu64 "; the target is %g%%\n",
                           where, what, failures, total, most_percent);
}
