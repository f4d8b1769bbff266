/* What a report format is given, and what it must provide. */
#ifndef AUDIT_REPORT_H
#define AUDIT_REPORT_H

#include "audit/output.h"
#include "audit/tally.h"
#include "sniffer/cli.h"
#include "sniffer/cli_analysis.h"

#define AUDIT_FAIL_NEVER SICP_SEVERITY_COUNT

typedef struct audit_format audit_format;

typedef struct {
    const audit_format *format;
    const sicp_cli_analysis *analysis;
    const sicp_options *options; /* made from `analysis` */
    uint32_t ignored;            /* a bit for each sicp_finding_kind */
    unsigned fail_on;            /* a sicp_severity, or AUDIT_FAIL_NEVER */
    bool lists_frames;
} audit_settings;

typedef struct {
    const audit_settings *settings;
    sicp_source *source;
    audit_tally tally;
    sicp_ingest_counts counts; /* valid at the end */
    bool is_live;              /* the input is a pipe that keeps us waiting */
    void *state;               /* the format's own */
    audit_output out;
} audit_report;

/* Only `end` is required. */
struct audit_format {
    bool wants_digest;
    void *(*new_state)(const audit_report *report);
    void (*frame)(audit_report *report, const sicp_frame *frame);
    void (*finding)(audit_report *report, const sicp_finding *finding);
    void (*unanswered)(audit_report *report, const sicp_frame *request);
    /* The input has paused, so write whatever is ready. */
    void (*idle)(audit_report *report);
    /* Not called if the input held nothing to report. */
    void (*end)(audit_report *report);
    void (*free_state)(void *state);
};

extern const audit_format audit_text_format;
extern const audit_format audit_jsonl_format;
extern const audit_format audit_csv_format;
extern const audit_format audit_html_format;

static inline const sicp_input_info *audit_report_input(const audit_report *report, unsigned index)
{
    return report->source->info(report->source, index);
}

/* Whether a finding reaches --fail-on. */
static inline bool audit_report_fails(const audit_report *report)
{
    for (unsigned severity = report->settings->fail_on; severity < SICP_SEVERITY_COUNT; severity++) {
        if (audit_tally_of_severity(&report->tally, severity))
            return true;
    }
    return false;
}

#endif
