#include "audit/run.h"

#include "audit/progress.h"
#include "audit/session.h"
#include "sniffer/system/console.h"
#include "sniffer/system/signals.h"

#include <stdlib.h>

enum {
    RECORDS_BETWEEN_CHECKS = 1024,
    PAUSE_MS = 500,    /* a pipe that is quiet for this long is live */
    SILENCE_MS = 2500, /* and for this long, past any batching, probably holds no reply */
};

typedef struct {
    audit_session *session; /* NULL while the source is being opened */
    audit_progress progress;
    int64_t idle_since; /* monotonic microseconds, or 0 while records are coming */
    bool has_waited;
    bool is_stopping;
} run;

static void on_warning(const char *message, void *user)
{
    run *audit = user;

    audit_progress_erase(&audit->progress);
    sicp_cli_message("warning: %s", message);
}

/* The writer may have stalled with the reply in hand, so only the input's own times can decide. */
static void suspect_silence(audit_session *session)
{
    g_autofree sicp_frame *request = g_steal_pointer(&session->open_request);
    char display[SICP_TEXT_SIZE];
    char command[SICP_TEXT_SIZE];

    sicp_cli_message("so far, %s has not answered %s; that is judged when the input moves on",
                     sicp_display_name(request->display, display, sizeof display),
                     sicp_frame_command(request, command, sizeof command));
}

static void report_pause(run *audit)
{
    audit_report *report = &audit->session->report;
    int64_t quiet = (g_get_monotonic_time() - audit->idle_since) / G_TIME_SPAN_MILLISECOND;

    if (quiet >= PAUSE_MS)
        report->is_live = true;
    if (report->is_live) {
        audit_progress_erase(&audit->progress);
        audit->progress = audit_progress_start(false);
    }
    audit_session_flush(audit->session);
    if (quiet >= SILENCE_MS && audit->session->open_request)
        suspect_silence(audit->session);
}

/* Ctrl-C reaches a whole pipeline. The writer gets one pause to finish, and then the input is taken to end,
 * so that the report is still written. A second Ctrl-C ends the program. */
static int on_idle(void *user)
{
    run *audit = user;

    if (audit->is_stopping || (audit->session && audit->session->report.out.error))
        return SICP_IDLE_STOP;
    if (!audit->has_waited)
        sicp_signals_catch_interrupt();
    audit->has_waited = true;
    audit->is_stopping = sicp_signals_were_interrupted();
    if (!audit->idle_since)
        audit->idle_since = g_get_monotonic_time();
    if (audit->session)
        report_pause(audit);
    return PAUSE_MS;
}

static bool read_all(run *audit, GError **error)
{
    audit_report *report = &audit->session->report;
    sicp_source *source = report->source;
    sicp_source_status status;
    sicp_record record;

    for (unsigned count = 1; (status = source->next(source, &record, error)) == SICP_SOURCE_RECORD; count++) {
        audit->idle_since = 0;
        if (report->settings->format->record)
            report->settings->format->record(report, &record);
        sicp_ingest_record(audit->session->ingest, &record);
        if (count % RECORDS_BETWEEN_CHECKS)
            continue;
        if (report->out.error || !sicp_ingest_check_limits(audit->session->ingest, NULL))
            break;
        audit_progress_update(&audit->progress, source->progress(source), report->tally.frames);
    }
    if (status == SICP_SOURCE_ERROR)
        return false;
    audit_session_finish(audit->session);
    return sicp_ingest_check_limits(audit->session->ingest, error);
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
    const audit_report *report = &audit->session->report;
    const char *name = audit_report_input(report, 1) ? "the input" : audit_report_input(report, 0)->name;
    g_autofree char *held = sicp_ingest_explain_absence(audit->session->ingest);

    sicp_cli_message(
        "no display traffic in %s: %s", name,
        report->tally.stray_runs
            ? "it holds only stray bytes; check that the controller's driver is for these displays, "
              "that each frame is whole and, on a serial line, the baud rate"
            : held);
}

static int analyse(run *audit)
{
    audit_report *report = &audit->session->report;
    g_autoptr(GError) error = NULL;
    bool is_read = read_all(audit, &error);

    audit_progress_erase(&audit->progress);
    if (is_read)
        audit_session_report(audit->session);
    if (!audit_finish_output(&report->out))
        return SICP_EXIT_TROUBLE;
    if (!is_read)
        sicp_cli_message("%s", error->message);
    else if (!audit_tally_has_traffic(&report->tally))
        explain_absence(audit);
    else
        return audit_session_fails(audit->session) ? EXIT_FAILURE : EXIT_SUCCESS;
    return SICP_EXIT_TROUBLE;
}

static bool streams_to_terminal(const audit_settings *settings)
{
    bool streams = settings->lists_frames || settings->format == &audit_jsonl_format ||
                   settings->format == &audit_csv_format;

    return streams && sicp_console_is_terminal(stdout);
}

int audit_run(const audit_settings *settings, const char *const *paths, const char *hex)
{
    run audit = {0};
    sicp_source_options options = settings->analysis->source;

    options.wants_digest = settings->format->wants_digest;
    options.warn = on_warning;
    options.idle = on_idle;
    options.user = &audit;

    g_autoptr(GError) error = NULL;
    g_autoptr(sicp_source) source =
        hex ? sicp_source_open_hex(hex, &options, &error) : sicp_source_open(paths, &options, &error);

    if (!source) {
        sicp_cli_message("%s", error->message);
        return SICP_EXIT_TROUBLE;
    }

    g_autoptr(audit_session) session = audit_session_new(settings, stdout, source);
    audit.session = session;
    audit.progress = audit_progress_start(!streams_to_terminal(settings));
    session->keeps_open_request = source->progress(source) < 0;
    return analyse(&audit);
}
