/* Decides whether what looks like a log's times can be trusted, and which way they run. */
#ifndef SICP_LOGS_TIMING_H
#define SICP_LOGS_TIMING_H

#include "sniffer/logs/time/line_time.h"

/* One message from the start of a log. */
typedef struct {
    sicp_line_time time;
    sicp_direction direction;
} sicp_time_sample;

typedef struct {
    unsigned kinds; /* a bit for each sicp_time_kind that is used */
    bool is_newest_first;
    bool is_of_day;
    bool is_from_headings;  /* set by the caller, for the report */
    const char *why_unused; /* NULL unless there are times that are not used */
} sicp_log_timing;

/* `samples` is an array of sicp_time_sample. With `are_seconds`, a plain number is known to be in seconds. */
sicp_log_timing sicp_log_timing_decide(const GArray *samples, bool are_seconds);

#endif
