#include "sniffer/serial/clock.h"

#include <time.h>

static sicp_time read_clock(clockid_t id)
{
    struct timespec now;

    clock_gettime(id, &now);
    return now.tv_sec * SICP_SECOND + now.tv_nsec;
}

/* Unlike CLOCK_MONOTONIC, CLOCK_BOOTTIME goes on counting while a laptop sleeps. */
sicp_clock sicp_clock_start(void)
{
    sicp_clock best = {0};
    sicp_time least_doubt = INT64_MAX;

    /* Being preempted between the two clocks would shift every stamp, so keep the quickest of a few tries. */
    for (int i = 0; i < 3; i++) {
        sicp_time before = read_clock(CLOCK_BOOTTIME);
        sicp_time wall = read_clock(CLOCK_REALTIME);
        sicp_time doubt = read_clock(CLOCK_BOOTTIME) - before;

        if (doubt < least_doubt) {
            least_doubt = doubt;
            best.at_boot = wall - before;
        }
    }
    return best;
}

sicp_time sicp_clock_now(const sicp_clock *clock)
{
    return clock->at_boot + read_clock(CLOCK_BOOTTIME);
}

sicp_time sicp_clock_time_asleep(void)
{
    sicp_time since_boot = read_clock(CLOCK_BOOTTIME);

    return since_boot - read_clock(CLOCK_MONOTONIC);
}

int sicp_clock_timeout(const sicp_clock *clock, sicp_time then)
{
    if (then == INT64_MAX)
        return -1;

    sicp_time now = sicp_clock_now(clock);
    return then <= now ? 0 : (int)MIN((then - now + SICP_MILLISECOND - 1) / SICP_MILLISECOND, INT_MAX);
}
