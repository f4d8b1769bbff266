#include "sniffer/system/clock.h"

sicp_wall_clock sicp_wall_clock_start(void)
{
    sicp_wall_clock best = {0};
    sicp_time shortest = INT64_MAX;

    sicp_wall_clock_ask_for_fine_timer();

    /* Being preempted between the two clocks would shift every stamp, so keep the quickest of a few tries. */
    for (int i = 0; i < 3; i++) {
        sicp_time before = sicp_wall_clock_since_boot();
        sicp_time wall = sicp_wall_clock_time_of_day();
        sicp_time taken = sicp_wall_clock_since_boot() - before;

        if (taken < shortest) {
            shortest = taken;
            best.at_boot = wall - before;
        }
    }
    return best;
}

sicp_time sicp_wall_clock_now(const sicp_wall_clock *clock)
{
    return clock->at_boot + sicp_wall_clock_since_boot();
}

int sicp_wall_clock_timeout(const sicp_wall_clock *clock, sicp_time then)
{
    if (then == INT64_MAX)
        return -1;

    sicp_time now = sicp_wall_clock_now(clock);
    return then <= now ? 0 : (int)MIN((then - now + SICP_MILLISECOND - 1) / SICP_MILLISECOND, INT_MAX);
}
