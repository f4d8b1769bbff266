/* Wall-clock time that cannot jump: the time of day is read once, and elapsed time is added to it. */
#ifndef SICP_SYSTEM_CLOCK_H
#define SICP_SYSTEM_CLOCK_H

#include "common/sicp.h"

typedef struct {
    sicp_time at_boot;
} sicp_wall_clock;

/* A program that stamps traffic also needs to wake on time, so this asks the system for a fine timer. */
sicp_wall_clock sicp_wall_clock_start(void);
/* Nanoseconds since 1970. Any thread may call it. */
sicp_time sicp_wall_clock_now(const sicp_wall_clock *clock);
/* How long the computer has slept since it started. It may be a little short, but never over. */
sicp_time sicp_wall_clock_time_asleep(void);
/* The timeout for a wait that should return at `then`; -1 if that is INT64_MAX. */
int sicp_wall_clock_timeout(const sicp_wall_clock *clock, sicp_time then);

/* The system's two clocks. The first goes on counting while a laptop sleeps; the second can jump. */
sicp_time sicp_wall_clock_since_boot(void);
sicp_time sicp_wall_clock_time_of_day(void);
/* Makes this process's waits and timeouts exact to about a millisecond. */
void sicp_wall_clock_ask_for_fine_timer(void);

#endif
