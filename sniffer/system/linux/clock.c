#include "sniffer/system/clock.h"

#include <time.h>

static sicp_time read_clock(clockid_t id)
{
    struct timespec now;

    clock_gettime(id, &now);
    return now.tv_sec * SICP_SECOND + now.tv_nsec;
}

sicp_time sicp_wall_clock_since_boot(void)
{
    return read_clock(CLOCK_BOOTTIME);
}

sicp_time sicp_wall_clock_time_of_day(void)
{
    return read_clock(CLOCK_REALTIME);
}

sicp_time sicp_wall_clock_time_asleep(void)
{
    sicp_time since_boot = read_clock(CLOCK_BOOTTIME);

    return since_boot - read_clock(CLOCK_MONOTONIC);
}

/* Linux's timers are that fine already. */
void sicp_wall_clock_ask_for_fine_timer(void)
{
}
