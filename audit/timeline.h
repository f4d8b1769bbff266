/* Latencies and findings over time, in a fixed number of slots that widen as the capture grows. */
#ifndef AUDIT_TIMELINE_H
#define AUDIT_TIMELINE_H

#include "common/judge/verdict.h"

#define AUDIT_TIMELINE_SLOTS 320

typedef struct {
    uint64_t replies;
    sicp_time fastest;
    sicp_time slowest;
    uint64_t findings[SICP_FINDING_COUNT];
} audit_slot;

/* Starts as zeros. */
typedef struct {
    sicp_time start;
    sicp_time slot_width; /* 0 until something has a time */
    unsigned used;
    audit_slot slots[AUDIT_TIMELINE_SLOTS];
} audit_timeline;

/* Both pass over what has no time. Anything earlier than the first goes in the first slot. */
void audit_timeline_add_frame(audit_timeline *timeline, const sicp_frame *frame);
void audit_timeline_add_finding(audit_timeline *timeline, const sicp_finding *finding);

#endif
