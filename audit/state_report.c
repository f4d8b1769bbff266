/* The reports of --settings and --changes, alone or together. Each ends with a few lines on the input, since
 * a gap or a fault in the traffic bears on how far the rest can be trusted. */
#include "audit/changes_report.h"
#include "audit/html.h"
#include "audit/phrases.h"
#include "audit/settings_report.h"
#include "audit/terminal.h"

enum {
    MOST_WAITING = 2000
};

typedef struct {
    audit_change_log log;
    audit_change_writer *write; /* NULL for HTML, which lists only the last changes */
    bool has_left_out;          /* earlier changes, for that reason */
    audit_lanes lanes;
    audit_change_columns columns;
    audit_rows rows; /* its `out` is NULL until the first */
} state;

static void write_text(audit_report *report, const audit_change *change)
{
    state *self = report->state;

    audit_change_as_text(report, &self->log, &self->columns, change);
}

static audit_rows *rows_of(audit_report *report)
{
    state *self = report->state;
    bool is_csv = report->options->format == &audit_state_formats[AUDIT_AS_CSV];

    if (!self->rows.out)
        self->rows = audit_rows_start(&report->out, is_csv ? audit_change_csv_columns : NULL);
    return &self->rows;
}

static void write_row(audit_report *report, const audit_change *row)
{
    audit_change_as_row(report, rows_of(report), &row->change);
}

static void *new_state(const audit_report *report)
{
    static audit_change_writer *const writers[AUDIT_AS_COUNT] = {
        [AUDIT_AS_TEXT] = write_text, [AUDIT_AS_JSONL] = write_row, [AUDIT_AS_CSV] = write_row};
    state *self = g_new0(state, 1);

    self->write = writers[report->options->format - audit_state_formats];
    audit_change_log_init(&self->log, self->write != write_row && !report->options->lists_each_display);
    audit_lanes_init(&self->lanes);
    return self;
}

static void free_state(void *data)
{
    state *self = data;

    audit_change_log_clear(&self->log);
    audit_lanes_clear(&self->lanes);
    g_free(self);
}

static void take_frame(audit_report *report, const sicp_frame *frame)
{
    audit_change_log_note_display(&((state *)report->state)->log, frame->display);
}

static void take_finding(audit_report *report, const sicp_finding *finding)
{
    audit_lanes_add_finding(&((state *)report->state)->lanes, finding);
}

static void take_change(audit_report *report, const sicp_setting_change *change)
{
    state *self = report->state;

    audit_change_log_note_display(&self->log, change->display);
    if (!self->write)
        audit_lanes_add_change(&self->lanes, change, report->period.since);
    if (sicp_setting_change_is_first_report(change) || !audit_period_holds(&report->period, change->time))
        return;
    audit_change_log_add(&self->log, report, change);
    self->has_left_out |= !self->write && self->log.waiting.length > MOST_WAITING;
    audit_change_log_drain(&self->log, MOST_WAITING, report, self->write);
}

static void write_waiting(audit_report *report)
{
    state *self = report->state;

    audit_change_log_drain(&self->log, 0, report, self->write);
}

static void write_if_live(audit_report *report)
{
    if (report->is_live)
        write_waiting(report);
}

static void end_text(audit_report *report)
{
    const state *self = report->state;
    const audit_terminal page = audit_page_of(report->out.file);
    g_autoptr(GPtrArray) closing = audit_phrase_closing(report);

    if (report->options->shows_changes) {
        g_autofree char *totals = audit_change_log_totals(&self->log);

        write_waiting(report);
        audit_printf(&report->out, "%s%s\n\n", self->columns.time ? "\n" : "", totals);
    }
    if (report->options->shows_settings) {
        g_autoptr(audit_roster) roster = audit_roster_new(report);

        audit_settings_as_text(report, roster);
        audit_put_char(&report->out, '\n');
    }
    for (unsigned i = 0; i < closing->len; i++)
        audit_put_wrapped(&report->out, &page, 0, 2, closing->pdata[i]);
}

static void end_jsonl(audit_report *report)
{
    write_waiting(report);
    if (report->options->shows_settings) {
        g_autoptr(audit_roster) roster = audit_roster_new(report);

        audit_settings_as_jsonl(report, roster);
    }
    audit_json_summary(report);
}

static void end_csv(audit_report *report)
{
    g_autoptr(GPtrArray) unjudged = audit_phrase_unjudged(report);

    if (report->options->shows_changes) {
        rows_of(report);
        write_waiting(report);
    } else {
        g_autoptr(audit_roster) roster = audit_roster_new(report);

        audit_settings_as_csv(report, roster);
    }
    for (unsigned i = 0; i < unjudged->len; i++)
        sicp_cli_message("warning: %s", (const char *)unjudged->pdata[i]);
}

static const char signatures[] =
    "<table class=\"signatures\"><tr><td>Checked by</td><td>Date</td><td>Signature</td></tr>\n"
    "<tr><td>Accepted by</td><td>Date</td><td>Signature</td></tr></table>\n";

static void end_html(audit_report *report)
{
    const state *self = report->state;
    const audit_options *options = report->options;
    g_autoptr(GPtrArray) closing = audit_phrase_closing(report);
    g_autofree char *input = audit_html_input_name(report);
    g_autofree char *title = g_strconcat(!options->shows_changes   ? "Display settings: "
                                         : options->shows_settings ? "Display settings and changes: "
                                                                   : "Changes of settings: ",
                                         input, NULL);

    audit_html_head(&report->out, title);
    if (options->shows_settings) {
        g_autoptr(audit_roster) roster = audit_roster_new(report);

        audit_settings_as_html(report, roster);
        audit_put(&report->out, signatures);
    }
    if (options->shows_changes)
        audit_changes_as_html(report, &self->log, &self->lanes, self->has_left_out);
    audit_html_foot(&report->out, closing);
}

#define EVERY_NOTATION \
    .new_state = new_state, .frame = take_frame, .change = take_change, .free_state = free_state

const audit_format audit_state_formats[] = {
    [AUDIT_AS_TEXT] = {EVERY_NOTATION, .idle = write_if_live, .end = end_text},
    [AUDIT_AS_JSONL] = {EVERY_NOTATION, .idle = write_if_live, .end = end_jsonl},
    [AUDIT_AS_CSV] = {EVERY_NOTATION, .idle = write_if_live, .end = end_csv},
    [AUDIT_AS_HTML] = {EVERY_NOTATION, .finding = take_finding, .end = end_html},
};
