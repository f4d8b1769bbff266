#include "audit/session.h"

#include "audit/slowdown.h"
#include "sniffer/cli/coverage_text.h"
#include "sniffer/cli/secrets.h"

static void close_request(audit_session *session, uint64_t number)
{
    if (session->open_request && session->open_request->number == number)
        g_clear_pointer(&session->open_request, g_free);
}

/* Names the output that shows the frame's bytes unmasked, such as "the JSON", or gives NULL if none does. CSV
 * shows bytes only with --frames, or in a finding's row. */
static const char *holder_of(const audit_options *options, bool is_in_finding)
{
    if (options->capture)
        return options->capture;
    return options->format != &audit_csv_format || options->lists_frames || is_in_finding
               ? options->format->holder
               : NULL;
}

static void warn_of_secret(audit_report *report, const sicp_frame *frame, bool is_in_finding)
{
    const char *holder = holder_of(report->options, is_in_finding);

    if (holder && frame)
        sicp_cli_watch_for_secret(frame, holder, &report->has_warned_of_secret);
}

static void on_frame(const sicp_frame *frame, void *user)
{
    audit_session *session = user;
    audit_report *report = &session->report;

    close_request(session, frame->request);
    if (session->keeps_open_request && frame->awaits_reply && frame->time != SICP_NO_TIME) {
        g_free(session->open_request);
        session->open_request = sicp_frame_copy(frame);
    }
    audit_tally_frame(&report->tally, frame);
    warn_of_secret(report, frame, false);
    if (report->options->format->frame)
        report->options->format->frame(report, frame);
}

static void on_finding(const sicp_finding *finding, void *user)
{
    audit_report *report = &((audit_session *)user)->report;

    if (!audit_tally_finding(&report->tally, &report->options->scope, finding))
        return;
    warn_of_secret(report, finding->frame, true);
    if (report->options->format->finding)
        report->options->format->finding(report, finding);
}

static void on_request(const sicp_frame *request, sicp_request_state state, void *user)
{
    audit_session *session = user;
    audit_report *report = &session->report;

    if (state == SICP_REQUEST_UNANSWERED)
        close_request(session, request->number);
    if (state == SICP_REQUEST_UNANSWERED && report->options->format->unanswered)
        report->options->format->unanswered(report, request);
}

/* A display that was last heard before the period still has its settings. */
static void on_frame_of_period(const sicp_frame *frame, void *user)
{
    audit_report *report = &((audit_session *)user)->report;

    if (audit_period_holds(&report->period, frame->time)) {
        on_frame(frame, user);
        return;
    }
    close_request(user, frame->request);
    report->has_frames_outside = true;
    if (report->options->format->record)
        warn_of_secret(report, frame, false);
    if (report->options->shows_settings && frame->time < report->period.since)
        audit_tally_add_display(&report->tally, frame->display);
}

static void on_finding_of_period(const sicp_finding *finding, void *user)
{
    if (audit_period_holds(&((audit_session *)user)->report.period, finding->time))
        on_finding(finding, user);
}

static void on_change(const sicp_setting_change *change, void *user)
{
    audit_report *report = &((audit_session *)user)->report;

    report->options->format->change(report, change);
}

audit_session *audit_session_new(const audit_options *options, FILE *out, sicp_source *source)
{
    static const sicp_handlers handlers = {on_frame, on_finding, on_request};
    static const sicp_handlers of_period = {on_frame_of_period, on_finding_of_period, on_request};
    audit_session *session = g_new0(audit_session, 1);
    audit_report *report = &session->report;

    session->analyzer =
        sicp_analyzer_new(options->judging, audit_has_period(options) ? &of_period : &handlers, session);
    session->ingest = sicp_cli_analysis_ingest(options->analysis, session->analyzer);
    report->options = options;
    report->source = source;
    report->table = sicp_analyzer_settings(session->analyzer);
    report->period = AUDIT_ALL_TIME;
    if (options->shows_settings || options->shows_changes)
        sicp_setting_table_keep_all(report->table, options->shows_changes ? on_change : NULL);
    report->out.file = out;
    report->state = options->format->new_state ? options->format->new_state(report) : NULL;
    audit_tally_init(&report->tally);
    return session;
}

void audit_session_free(audit_session *session)
{
    if (!session)
        return;

    audit_report *report = &session->report;
    if (report->options->format->free_state)
        report->options->format->free_state(report->state);
    audit_tally_clear(&report->tally);
    g_free(report->failures);
    g_clear_pointer(&report->hints, g_ptr_array_unref);
    sicp_coverage_clear(&report->coverage);
    sicp_ingest_free(session->ingest);
    sicp_analyzer_free(session->analyzer);
    g_free(session->open_request);
    g_free(session);
}

void audit_session_narrow(audit_session *session, audit_period period)
{
    session->report.period = period;
    sicp_setting_table_stop_at(session->report.table, period.until);
}

void audit_session_flush(audit_session *session)
{
    audit_report *report = &session->report;

    if (report->options->format->idle)
        report->options->format->idle(report);
    audit_output_flush(&report->out);
}

void audit_session_finish(audit_session *session)
{
    audit_report *report = &session->report;

    sicp_ingest_finish(session->ingest);
    audit_tally_finish(&report->tally);
    report->counts = sicp_ingest_get_counts(session->ingest);
    sicp_coverage_add(&report->coverage, sicp_ingest_get_coverage(session->ingest), 0);
    sicp_coverage_add_inputs(&report->coverage, report->source);
    if (report->counts.failed_attempts && !audit_tally_has_traffic(&report->tally))
        report->failures = sicp_ingest_explain_absence(session->ingest);
    report->hints = sicp_analyzer_hints(session->analyzer);
    audit_add_slowdown_hints(&report->tally, report->hints);
    report->verdict = sicp_verdict_of(&report->tally.score, &report->options->scope,
                                      report->coverage.unread || !audit_tally_has_traffic(&report->tally));
}

bool audit_session_has_state(const audit_session *session)
{
    const audit_options *options = session->report.options;

    return (options->shows_settings || options->shows_changes) && session->report.has_frames_outside;
}

void audit_session_report(audit_session *session)
{
    audit_report *report = &session->report;

    if (report->tally.frames || report->tally.failed_connections || report->tally.score.gaps ||
        report->failures || report->coverage.unread || report->verdict == SICP_VERDICT_FAIL ||
        sicp_setting_table_remarks(report->table)->len || audit_session_has_state(session))
        report->options->format->end(report);
    audit_output_flush(&report->out);
}

bool audit_session_fails(const audit_session *session)
{
    const audit_report *report = &session->report;
    const audit_options *options = report->options;

    /* An error that --fail-on lets by must not hide that the input is incomplete. */
    return (report->verdict == SICP_VERDICT_FAIL && !options->never_fails) ||
           (options->requires_complete && (report->tally.score.gaps || report->coverage.unread));
}

typedef struct {
    sicp_source source;
    sicp_input_info info;
    char name[];
} live_source;

static const sicp_input_info *live_info(sicp_source *source, unsigned input)
{
    return input ? NULL : &((live_source *)source)->info;
}

static void free_live(sicp_source *source)
{
    g_free(source);
}

sicp_source *audit_live_source_new(const char *name)
{
    live_source *live = g_malloc(sizeof *live + strlen(name) + 1);

    live->source = (sicp_source){.info = live_info, .free = free_live};
    live->info = (sicp_input_info){memcpy(live->name, name, strlen(name) + 1), "live", "packet"};
    return &live->source;
}
