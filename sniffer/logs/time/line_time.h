/* Finds the time on a line, wherever it stands. */
#ifndef SICP_LOGS_LINE_TIME_H
#define SICP_LOGS_LINE_TIME_H

#include "sniffer/logs/text/characters.h"
#include "sniffer/logs/time/written_time.h"

typedef enum {
    SICP_TIME_ABSENT,
    SICP_TIME_COUNT,    /* a whole number where a transcript has its seconds; it may count anything */
    SICP_TIME_POSSIBLE, /* a number that is a time if every line has one, and they advance */
    SICP_TIME_LEADING,  /* seconds, at the start of the line */
    SICP_TIME_OF_DAY,
} sicp_time_kind;

typedef struct {
    sicp_time_kind kind;
    sicp_written_time written;
    sicp_log_range extent;
    uint64_t ticks; /* with no time, the first long number, which may be one in some unit; or 0 */
} sicp_line_time;

/* Looks at what starts in the first `length` characters. */
sicp_line_time sicp_find_line_time(const char *line, size_t length);
/* The time in a field that is known to hold one. */
sicp_line_time sicp_read_time_field(const char *text);

#endif
