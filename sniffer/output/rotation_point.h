/* Finds the moments between exchanges, at which a recording can be cut without parting a request from its
 * reply or a frame from its end. */
#ifndef SICP_OUTPUT_ROTATION_POINT_H
#define SICP_OUTPUT_ROTATION_POINT_H

#include "sniffer/record.h"

/* From the worst place for a cut to the best. */
typedef enum {
    SICP_ROTATION_POINT_NONE,
    SICP_ROTATION_POINT_OVERDUE, /* a reply is still owed, but would be late */
    SICP_ROTATION_POINT_COMPLETE,
} sicp_rotation_point;

typedef struct sicp_rotation_finder sicp_rotation_finder;

sicp_rotation_finder *sicp_rotation_finder_new(void);
void sicp_rotation_finder_free(sicp_rotation_finder *finder);
/* How good a place the moment just before a record with this time is. */
sicp_rotation_point sicp_rotation_finder_point_at(sicp_rotation_finder *finder, sicp_time time);
void sicp_rotation_finder_follow(sicp_rotation_finder *finder, const sicp_record *record);

#endif
