#include "sniffer/system/clock.h"

#include <windows.h>

#define TICK 100 /* nanoseconds */
#define TICKS_BEFORE_1970 INT64_C(116444736000000000)

/* The performance counter goes on while the computer sleeps. */
sicp_time sicp_wall_clock_since_boot(void)
{
    LARGE_INTEGER count;
    LARGE_INTEGER rate;

    QueryPerformanceCounter(&count);
    QueryPerformanceFrequency(&rate);
    return count.QuadPart / rate.QuadPart * SICP_SECOND +
           count.QuadPart % rate.QuadPart * SICP_SECOND / rate.QuadPart;
}

sicp_time sicp_wall_clock_time_of_day(void)
{
    FILETIME now;

    GetSystemTimePreciseAsFileTime(&now);
    return (((int64_t)now.dwHighDateTime << 32 | now.dwLowDateTime) - TICKS_BEFORE_1970) * TICK;
}

/* Both of these count in the timer's ticks, so they do not drift apart. */
sicp_time sicp_wall_clock_time_asleep(void)
{
    sicp_time since_boot = (sicp_time)GetTickCount64() * SICP_MILLISECOND;
    ULONGLONG awake = 0;

    QueryUnbiasedInterruptTime(&awake);
    return since_boot - (sicp_time)awake * TICK;
}

/* The usual timer ticks every 16 ms, and each process must ask for a finer one itself. Windows 11 ignores
 * that request while the window is hidden, unless the process opts out of the power saving. */
void sicp_wall_clock_ask_for_fine_timer(void)
{
    PROCESS_POWER_THROTTLING_STATE no_saving = {.Version = PROCESS_POWER_THROTTLING_CURRENT_VERSION,
                                                .ControlMask =
                                                    PROCESS_POWER_THROTTLING_IGNORE_TIMER_RESOLUTION};

    timeBeginPeriod(1);
    SetProcessInformation(GetCurrentProcess(), ProcessPowerThrottling, &no_saving, sizeof no_saving);
}
