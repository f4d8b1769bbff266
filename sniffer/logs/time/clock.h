/* Turns the times written in one log into one timeline, across midnight and changes of summer time.
 *
 * A date with no zone is local time. A time of day with no date counts from the midnight before the log
 * began.
 */
#ifndef SICP_LOGS_CLOCK_H
#define SICP_LOGS_CLOCK_H

#include "sniffer/logs/time/written_time.h"

typedef enum {
    SICP_DATES_UNSURE, /* read as month first */
    SICP_DATES_MONTH_FIRST,
    SICP_DATES_DAY_FIRST,
} sicp_date_order;

/* Starts as zeros. */
typedef struct {
    sicp_date_order order;
    bool has_guessed_order;
    bool has_begun;
    sicp_written_date date; /* as last written */
    int64_t day;            /* since 1970, or since the log began */
    int64_t day_error;      /* what a wrong guess at the order added; it is kept, so that no time jumps */
    sicp_time time_of_day;
    sicp_time zone;
    sicp_time last;
} sicp_log_clock;

/* The result is within SICP_TIME_MAX. */
sicp_time sicp_log_clock_place(sicp_log_clock *clock, const sicp_written_time *time);
/* Goes back to the start of the log, and keeps the order of dates that it has learned. */
void sicp_log_clock_rewind(sicp_log_clock *clock);

#endif
