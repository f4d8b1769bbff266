/* The times at which a stream's record cannot be trusted. */
#ifndef SICP_STREAM_DISTURBANCE_H
#define SICP_STREAM_DISTURBANCE_H

#include "common/sicp.h"

typedef struct {
    sicp_time from;  /* the last time that can be trusted */
    sicp_time until; /* SICP_NEVER while it lasts */
    sicp_stamp stamp;
    uint8_t gap;  /* sicp_gap */
    uint8_t wire; /* sicp_wire */
    bool has_mattered;
    bool is_reported;
} sicp_stall;

typedef struct {
    sicp_stall stalls[32]; /* a ring */
    uint64_t stall_count;
} sicp_disturbances;

static inline bool sicp_disturbances_cover(const sicp_disturbances *list, sicp_time time)
{
    for (size_t i = 0; i < MIN(list->stall_count, G_N_ELEMENTS(list->stalls)); i++) {
        if (time > list->stalls[i].from && time <= list->stalls[i].until)
            return true;
    }
    return false;
}

#endif
