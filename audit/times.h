/* Times, durations and places in the input, as the reports word them. Free what these return. */
#ifndef AUDIT_TIMES_H
#define AUDIT_TIMES_H

#include "audit/report.h"

/* "packet 12, 14:03:07.120", or "line 3 of b.log" when there are several inputs. The date is given too if the
 * input covers more than one. */
char *audit_phrase_place(const audit_report *report, uint64_t record, sicp_time time);
/* "14:03:07.120" in local time, or "3.250 s" for a log that counts from its start. Empty for SICP_NO_TIME. */
char *audit_phrase_time(const audit_report *report, sicp_time time);
/* The same to the second, and with any date: "2026-12-21 14:03:07". */
char *audit_phrase_moment(const audit_report *report, sicp_time time);
/* "2026-12-21", or NULL if the time is not a date. */
char *audit_phrase_date(sicp_time time);
/* "12.5 s from 2026-12-21 14:03:07 CET". Empty if the input has no times. */
char *audit_phrase_span(const sicp_ingest_counts *counts);
/* "40 ms", "12.5 s", "3 h 20 min" */
char *audit_phrase_duration(sicp_time duration);

#endif
