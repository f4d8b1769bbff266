#include "sniffer/pipe_clock.h"

/* tcpdump hands packets on once a second. */
#define ALLOWED_LAG (1500 * SICP_MILLISECOND)

void sicp_pipe_clock_observe(sicp_pipe_clock *clock, sicp_time stamp, sicp_time wall)
{
    if (stamp < wall - ALLOWED_LAG || stamp > wall + ALLOWED_LAG)
        clock->has_lagged = true;
    clock->is_live = !clock->has_lagged;
    clock->last_stamp = stamp;
    clock->last_arrival = wall;
}

sicp_time sicp_pipe_clock_now(const sicp_pipe_clock *clock, sicp_time wall)
{
    sicp_time quiet = wall - clock->last_arrival;

    return clock->is_live ? clock->last_stamp + MAX(quiet - ALLOWED_LAG, 0) : SICP_NO_TIME;
}
