#include "audit/run.h"

#include "audit/progress.h"
#include "sniffer/pace.h"
#include "sniffer/read_ahead.h"

#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    RECORDS_BETWEEN_CHECKS = 1024,
    PAUSE_MS = 500, /* a pipe that is quiet for this long is live */
};

typedef struct {
    sicp_ingest *ingest;
    audit_progress progress;
    sicp_pace pace;
    int64_t idle_since; /* monotonic microseconds, or 0 while records are coming */
    bool has_waited;
    bool is_stopping;
    audit_report report;
} run;

static volatile sig_atomic_t is_interrupted;

static void on_frame(const sicp_frame *frame, void *user)
{
    audit_report *report = user;

    audit_tally_frame(&report->tally, frame);
    if (report->settings->format->frame)
        report->settings->format->frame(report, frame);
}

static void on_finding(const sicp_finding *finding, void *user)
{
    audit_report *report = user;

    if (report->settings->ignored >> finding->kind & 1) {
        report->tally.ignored++;
        return;
    }
    audit_tally_finding(&report->tally, finding);
    if (report->settings->format->finding)
        report->settings->format->finding(report, finding);
}

static void on_request(const sicp_frame *request, sicp_request_state state, void *user)
{
    audit_report *report = user;

    if (state == SICP_REQUEST_UNANSWERED && report->settings->format->unanswered)
        report->settings->format->unanswered(report, request);
}

/* May run on the reading thread. */
static void on_warning(const char *message, void *user)
{
    run *audit = user;

    flockfile(stderr);
    audit_progress_erase(&audit->progress);
    sicp_cli_message("warning: %s", message);
    funlockfile(stderr);
}

static void on_interrupt(G_GNUC_UNUSED int number)
{
    is_interrupted = true;
}

static void report_what_is_due(run *audit)
{
    audit_report *report = &audit->report;
    /* A finding that has been written cannot be taken back, so a pipe that has lagged is not trusted again.
     */
    sicp_time now =
        audit->pace.has_lagged ? SICP_NO_TIME : sicp_pace_settled(&audit->pace, sicp_wall_clock());

    if (audit->pace.is_live || g_get_monotonic_time() - audit->idle_since >= PAUSE_MS * INT64_C(1000))
        report->is_live = true;
    if (report->is_live) {
        audit_progress_erase(&audit->progress);
        audit->progress = audit_progress_start(false);
    }
    if (now != SICP_NO_TIME)
        sicp_ingest_advance(audit->ingest, now);
    if (report->settings->format->idle)
        report->settings->format->idle(report);
    audit_output_flush(&report->out);
}

/* Ctrl-C reaches a whole pipeline. The writer gets one pause to finish, and then the input is taken to end,
 * so that the report is still written. A second Ctrl-C ends the program. */
static int on_idle(void *user)
{
    const struct sigaction action = {.sa_handler = on_interrupt,
                                     .sa_flags = (int)(SA_RESETHAND | SA_RESTART)};
    run *audit = user;

    if (audit->is_stopping || audit->report.out.error)
        return SICP_IDLE_STOP;
    if (!audit->has_waited)
        sigaction(SIGINT, &action, NULL);
    audit->has_waited = true;
    audit->is_stopping = is_interrupted;
    if (!audit->idle_since)
        audit->idle_since = g_get_monotonic_time();
    if (audit->report.source)
        report_what_is_due(audit);
    return PAUSE_MS;
}

static bool read_all(run *audit, GError **error)
{
    audit_report *report = &audit->report;
    sicp_source *source = report->source;
    sicp_source_status status;
    sicp_record record;

    for (unsigned count = 1; (status = source->next(source, &record, error)) == SICP_SOURCE_RECORD; count++) {
        /* The first record after a pause is the one that waited longest. */
        if (audit->idle_since || count == 1)
            sicp_pace_note(&audit->pace, &record, sicp_wall_clock());
        audit->idle_since = 0;
        sicp_ingest_record(audit->ingest, &record);
        if (count % RECORDS_BETWEEN_CHECKS)
            continue;
        if (report->out.error || !sicp_ingest_check_limits(audit->ingest, NULL))
            break;
        audit_progress_update(&audit->progress, source->progress(source), report->tally.frames);
    }
    if (status == SICP_SOURCE_ERROR)
        return false;
    sicp_ingest_finish(audit->ingest);
    audit_tally_finish(&report->tally);
    report->counts = sicp_ingest_get_counts(audit->ingest);
    return sicp_ingest_check_limits(audit->ingest, error);
}

bool audit_finish_output(audit_output *out)
{
    audit_output_flush(out);
    if (out->error)
        sicp_cli_message("cannot write the output: %s", g_strerror(out->error));
    return !out->error;
}

static void explain_absence(const run *audit)
{
    const audit_report *report = &audit->report;
    const char *name = audit_report_input(report, 1) ? "the input" : audit_report_input(report, 0)->name;
    g_autofree char *held = sicp_ingest_explain_absence(audit->ingest);

    sicp_cli_message("no display traffic in %s: %s", name,
                     report->tally.stray_runs
                         ? "it holds only stray bytes; a frame starts with A6, 21, A8 or 25, and "
                           "a serial line needs the right baud rate"
                         : held);
}

static int analyse(run *audit)
{
    audit_report *report = &audit->report;
    g_autoptr(GError) error = NULL;
    bool is_read = read_all(audit, &error);

    audit_progress_erase(&audit->progress);
    if (is_read && report->tally.frames)
        report->settings->format->end(report);
    if (!audit_finish_output(&report->out))
        return SICP_EXIT_TROUBLE;
    if (!is_read)
        sicp_cli_message("%s", error->message);
    else if (!audit_tally_has_traffic(&report->tally))
        explain_absence(audit);
    else
        return audit_report_fails(report) ? EXIT_FAILURE : EXIT_SUCCESS;
    return SICP_EXIT_TROUBLE;
}

static bool streams_to_terminal(const audit_settings *settings)
{
    bool streams = settings->lists_frames || settings->format == &audit_jsonl_format ||
                   settings->format == &audit_csv_format;

    return streams && isatty(STDOUT_FILENO);
}

int audit_run(const audit_settings *settings, const char *const *paths, const char *hex)
{
    static const sicp_handlers handlers = {on_frame, on_finding, on_request};
    const audit_format *format = settings->format;
    g_autofree run *audit = g_new0(run, 1);
    audit_report *report = &audit->report;
    const sicp_source_options options = {.format = settings->analysis->input_format,
                                         .wants_digest = format->wants_digest,
                                         .warn = on_warning,
                                         .idle = on_idle,
                                         .user = audit};
    g_autoptr(GError) error = NULL;
    g_autoptr(sicp_source) source =
        hex ? sicp_source_open_hex(hex, &options, &error) : sicp_source_open(paths, &options, &error);

    if (!source) {
        sicp_cli_message("%s", error->message);
        return SICP_EXIT_TROUBLE;
    }

    g_autoptr(sicp_analyzer) analyzer = sicp_analyzer_new(settings->options, &handlers, report);
    g_autoptr(sicp_ingest) ingest = sicp_cli_analysis_ingest(settings->analysis, analyzer);
    audit->ingest = ingest;
    audit->progress = audit_progress_start(!streams_to_terminal(settings));
    report->settings = settings;
    report->source = source = sicp_read_ahead(source, ingest);
    report->out.file = stdout;
    report->state = format->new_state ? format->new_state(report) : NULL;
    audit_tally_init(&report->tally);

    int status = analyse(audit);
    if (format->free_state)
        format->free_state(report->state);
    audit_tally_clear(&report->tally);
    return status;
}
