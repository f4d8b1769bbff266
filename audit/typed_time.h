/* Reads a time as a person types it, without deciding what the missing parts are. */
#ifndef AUDIT_TYPED_TIME_H
#define AUDIT_TYPED_TIME_H

#include "common/sicp.h"

typedef enum {
    AUDIT_TYPED_CALENDAR, /* "2026-12-21 22:00", "Tue 10pm", "22:00" */
    AUDIT_TYPED_NUMBER,   /* "90", which is seconds as the input counts them */
    AUDIT_TYPED_OFFSET,   /* "90 s", "+5 min": after the input's start */
    AUDIT_TYPED_AGO,      /* "2 h ago" */
} audit_typed_kind;

typedef struct {
    audit_typed_kind kind;
    sicp_time amount; /* for all but the calendar */

    /* Each of these is 0 if it was not given. */
    int year;
    int month;
    int day;
    GDateWeekday weekday;
    int recent_day; /* 1 for today, 2 for yesterday */

    sicp_time clock; /* since midnight, or SICP_NO_TIME */
    bool has_zone;
    int zone_offset; /* seconds east of UTC */
} audit_typed_time;

/* Returns NULL, or why it cannot be read. */
const char *audit_typed_time_read(const char *text, audit_typed_time *typed);

#endif
