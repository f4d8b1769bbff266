/* A histogram of latencies whose size does not depend on how many there are. It is exact to 1 ms up to 128
 * ms, and to 1 part in 64 beyond. */
#ifndef AUDIT_LATENCY_H
#define AUDIT_LATENCY_H

#include "common/sicp.h"

/* Starts as zeros. Values are counted a hundred at a time, so that a display that says little needs no
 * counters, and one that says much seldom waits for their memory. */
typedef struct {
    uint64_t count;
    sicp_time maximum;
    uint32_t **pages;        /* of counters; the table and each page are made when first needed */
    uint16_t uncounted[100]; /* the buckets of the latest values */
} audit_latency;

void audit_latency_add(audit_latency *latency, sicp_time value);
/* The nearest-rank percentile. There is at least one value. */
sicp_time audit_latency_percentile(const audit_latency *latency, unsigned percent);
void audit_latency_clear(audit_latency *latency);

#endif
