/* What a report format is given, and what it must provide. */
#ifndef AUDIT_REPORT_H
#define AUDIT_REPORT_H

#include "audit/output.h"
#include "audit/period.h"
#include "audit/tally.h"
#include "common/explain/hint.h"
#include "common/settings/table.h"
#include "sniffer/cli/analysis_options.h"
#include "sniffer/cli/cli.h"

typedef struct audit_format audit_format;

typedef struct {
    const audit_format *format;
    const sicp_cli_analysis *analysis;
    const sicp_options *judging; /* made from `analysis` */
    sicp_scope scope;
    bool never_fails;       /* no finding gives exit status 1 */
    bool requires_complete; /* an incomplete input gives exit status 1 */
    bool lists_frames;
    bool shows_settings; /* this and the next need one of audit_state_formats */
    bool shows_changes;
    const char *since; /* as typed, or NULL; so is the next */
    const char *until;
    const char *capture;     /* "the recording", if the traffic is being recorded too; else NULL */
    bool lists_rules;        /* the text report lists the rules that held */
    bool lists_each_display; /* displays that are alike are not grouped */
} audit_options;

typedef struct {
    const audit_options *options;
    sicp_source *source;
    sicp_setting_table *table; /* the analyzer's */
    audit_period period;       /* what lies outside it is left out */
    bool has_frames_outside;
    bool has_warned_of_secret;
    audit_tally tally;
    /* These five are valid at the end. */
    sicp_ingest_counts counts;
    sicp_coverage coverage;
    sicp_verdict verdict;
    GPtrArray *hints;
    char *failures; /* what the failed attempts to connect were, if the input has no display traffic */
    bool is_live;   /* the input is a pipe that keeps us waiting */
    sicp_dialect_set explained_dialects;
    unsigned explained; /* a bit for each term of the protocol that the report has explained */
    void *state;        /* the format's own */
    audit_output out;
} audit_report;

/* Only `end` is required. */
struct audit_format {
    bool wants_digest;
    bool is_binary;
    const char *holder; /* "the JSON", if it holds the frames' bytes as they are; else NULL */
    void *(*new_state)(const audit_report *report);
    /* Before the record is judged. It may change the record's number. */
    void (*record)(audit_report *report, sicp_record *record);
    void (*frame)(audit_report *report, const sicp_frame *frame);
    void (*finding)(audit_report *report, const sicp_finding *finding);
    void (*unanswered)(audit_report *report, const sicp_frame *request);
    /* Called only with `shows_changes`, and also for changes before the period. */
    void (*change)(audit_report *report, const sicp_setting_change *change);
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
extern const audit_format audit_pcapng_format;

/* The row that ends every report in JSON Lines, except a comparison. */
void audit_json_summary(audit_report *report);

typedef enum {
    AUDIT_AS_TEXT,
    AUDIT_AS_JSONL,
    AUDIT_AS_CSV,
    AUDIT_AS_HTML,
    AUDIT_AS_COUNT,
} audit_notation;

/* The reports on what the displays are set to and who changed it, in place of the findings. */
extern const audit_format audit_state_formats[AUDIT_AS_COUNT];

static inline bool audit_has_period(const audit_options *options)
{
    return options->since || options->until;
}

/* The name that a survey gave the display, or NULL. */
static inline const char *audit_name_of(const audit_report *report, const sicp_display *display)
{
    return sicp_setting_table_name(report->table, sicp_display_host(display), sicp_display_port(display),
                                   sicp_display_id(display));
}

static inline const sicp_input_info *audit_report_input(const audit_report *report, unsigned index)
{
    return report->source->info(report->source, index);
}

#endif
