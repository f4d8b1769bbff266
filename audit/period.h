/* --since and --until: times as people type them, and the part of an input that they mean. */
#ifndef AUDIT_PERIOD_H
#define AUDIT_PERIOD_H

#include "common/sicp.h"

/* Both ends belong to it. */
typedef struct {
    sicp_time since; /* INT64_MIN if it has no start */
    sicp_time until; /* INT64_MAX if it has no end */
} audit_period;

#define AUDIT_ALL_TIME ((audit_period){INT64_MIN, INT64_MAX})

static inline bool audit_period_holds(const audit_period *period, sicp_time time)
{
    return time >= period->since && time <= period->until;
}

/* What the times that were typed are read against. */
typedef struct {
    sicp_time first; /* of the input */
    sicp_time last;
    bool has_times_of_day; /* and no dates */
    sicp_time now;         /* for "yesterday" and "2 h ago" */
} audit_span;

/* `since` and `until` are as typed, and either may be NULL, here and below. Returns false if one is no time.
 * `needs_span` is set if one lacks a day or a year, so that the whole input must be known to place it. */
bool audit_period_check(const char *since, const char *until, bool *needs_span, GError **error);
/* Returns false if a time could mean several moments of the input, or is not of the kind that it has. */
bool audit_period_find(const char *since, const char *until, const audit_span *span, audit_period *period,
                       GError **error);

#endif
