/* A histogram of latencies whose size does not depend on how many there are. It is exact to 1 ms up to 128
 * ms, and to 1 part in 64 beyond. */
#ifndef AUDIT_LATENCY_H
#define AUDIT_LATENCY_H

#include "common/sicp.h"

/* Starts as zeros. Values wait in `uncounted`, and go into the counters a hundred at a time. So a display
 * with few replies allocates no counters, and a busy one seldom touches them. */
typedef struct {
    uint64_t count;
    sicp_time maximum;
    uint32_t **pages;        /* of counters; the table and each page are made when first needed */
    uint16_t uncounted[100]; /* the buckets of the latest values */
    uint16_t first_median;   /* the median bucket of the first values, saved before they are overwritten */
} audit_latency;

void audit_latency_add(audit_latency *latency, sicp_time value);
/* The nearest-rank percentile. There is at least one value. */
sicp_time audit_latency_percentile(const audit_latency *latency, unsigned percent);
/* Whether one latency is several times another, and longer by more than a recording's own jitter. */
bool audit_latency_is_far_above(sicp_time latency, sicp_time other);
/* Whether most of the latest values are far above the first ones. If so, gives the medians of both. */
bool audit_latency_has_grown(const audit_latency *latency, sicp_time *first, sicp_time *latest);
void audit_latency_clear(audit_latency *latency);

#endif
