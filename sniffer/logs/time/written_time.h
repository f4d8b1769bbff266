/* Reads times as logs write them. Each function moves `*text` past what it read, or returns false. */
#ifndef SICP_LOGS_WRITTEN_TIME_H
#define SICP_LOGS_WRITTEN_TIME_H

#include "common/sicp.h"

typedef struct {
    int year; /* 0 if there is no date, or its month has a name that is not known */
    int month;
    int day;
    bool may_be_swapped; /* the month and the day, as in 01/02/2024 */
} sicp_written_date;

typedef struct {
    sicp_written_date date;
    sicp_time seconds;  /* since midnight if `is_time_of_day`; without the fraction */
    sicp_time fraction; /* in nanoseconds too */
    unsigned fraction_digits;
    int zone; /* seconds east of UTC, if `has_zone` */
    bool has_zone;
    bool is_time_of_day;
} sicp_written_time;

/* From 1, by the first three letters of its English name; otherwise 0. */
int sicp_month_named(const char *name);
/* 2024-01-31, 2024/01/31, 31.01.2024, 31-Jan-24, Jan 31 2024, 01/31/2024 or 31/01/2024. */
bool sicp_read_date(const char **text, sicp_written_date *date);
/* A time of day such as 8:05:01.25 PM or 20:05:01,250+01:00, after a date if there is one. */
bool sicp_read_time_of_day(const char **text, sicp_written_time *time);
/* 20240131T200501.25, with T, a space, _, - or nothing in the middle. */
bool sicp_read_compact_time(const char **text, sicp_written_time *time);
/* A number of seconds, with any sign, exponent, and decimal point or comma. */
bool sicp_read_seconds(const char **text, sicp_written_time *time);

#endif
