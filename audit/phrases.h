/* The sentences and figures that the text and HTML reports share. Free what these return. */
#ifndef AUDIT_PHRASES_H
#define AUDIT_PHRASES_H

#include "audit/parties.h"
#include "audit/report.h"

typedef struct {
    const char *word;       /* "FAIL" */
    sicp_severity severity; /* for its colour; a note means that all is well */
} audit_verdict;

audit_verdict audit_verdict_of(const audit_report *report);
/* "2 errors and 1 note in 20 requests and 19 replies, with 3 displays." */
char *audit_phrase_totals(const audit_report *report);
/* "2 errors and 1 warning". May be empty. */
char *audit_phrase_counts(const uint64_t counts[SICP_SEVERITY_COUNT]);
/* "from 2026-12-21 22:00:00 until 2026-12-22 06:00:00". Empty without --since and --until. */
char *audit_phrase_period(const audit_report *report);
/* Sentences on what those two, --blame, --ignore and --fail-on did to the verdict. */
GPtrArray *audit_phrase_scope(const audit_report *report);
/* Those, and more on what the input could not show. */
GPtrArray *audit_phrase_caveats(const audit_report *report);
/* What makes the input incomplete: sentences on what was not judged, where, and how to get it read. */
GPtrArray *audit_phrase_unjudged(const audit_report *report);
/* The same for the annotated copy of the input, whose own packet numbers are given. Only what is in
 * `left_out` gave no packet there, and so is still placed in the input. */
GPtrArray *audit_phrase_unjudged_in_copy(const audit_report *report, const sicp_coverage *left_out);
/* "Read site.pcap (pcap): 12.5 s from 2026-12-21 14:03:07 CET." */
char *audit_phrase_inputs(const audit_report *report);
/* What ends a report on settings: that, any period, the verdict, and what was not judged. */
GPtrArray *audit_phrase_closing(const audit_report *report);
/* Explains the terms and dialects' names in `text` that this report has not yet explained. NULL if there are
 * none. */
char *audit_phrase_new_terms(audit_report *report, const char *text);

/* The cells of the table of displays. */
enum {
    AUDIT_COLUMN_DISPLAY,
    AUDIT_COLUMN_MODEL,
    AUDIT_COLUMN_PRODUCT,
    AUDIT_COLUMN_REQUESTS,
    AUDIT_COLUMN_REPLIES,
    AUDIT_COLUMN_MEDIAN,
    AUDIT_COLUMN_95TH,
    AUDIT_COLUMN_MAXIMUM,
    AUDIT_COLUMN_COUNT,
};
extern const char *const audit_display_headings[AUDIT_COLUMN_COUNT + 1];
/* For audit_displays that are alike: their totals, and the slowest of their times. */
GStrv audit_phrase_display_row(const GPtrArray *displays);

#endif
