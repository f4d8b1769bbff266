#include "audit/run.h"

#include "audit/compare_report.h"
#include "audit/phrases.h"
#include "audit/progress.h"
#include "audit/session.h"
#include "audit/times.h"
#include "sniffer/system/console.h"
#include "sniffer/system/signals.h"

#include <stdlib.h>

enum {
    RECORDS_BETWEEN_CHECKS = 1024,
    PAUSE_MS = 500,    /* a pipe that is quiet for this long is live */
    SILENCE_MS = 2500, /* after this long, the reply is probably not just waiting in a buffer */
};

typedef struct {
    audit_session *session; /* NULL while the source is being opened */
    audit_progress progress;
    int64_t idle_since; /* monotonic microseconds, or 0 while records are coming */
    bool has_waited;
    bool is_stopping;
    bool awaits_period; /* it can be placed only once the input's times are known */
    audit_span span;    /* `first` is SICP_NO_TIME until then */
    sicp_source *source;
} run;

static void clear_run(run *audit)
{
    audit_session_free(audit->session);
    sicp_source_free(audit->source);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(run, clear_run)

static void on_warning(const char *message, void *user)
{
    run *audit = user;

    audit_progress_erase(&audit->progress);
    sicp_cli_message("warning: %s", message);
}

/* Only a remark, and no finding: the program that writes to the pipe may have stalled before it passed on the
 * reply. */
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

static void widen(audit_span *span, sicp_time time)
{
    time = CLAMP(time, -SICP_TIME_MAX, SICP_TIME_MAX);
    span->first = span->first == SICP_NO_TIME ? time : MIN(span->first, time);
    span->last = MAX(span->last, time);
}

/* Which day "22:00" means depends on the days that the input covers. So files are read an extra time, only to
 * find that out. Warnings and errors are left to the real reading. */
static void measure_files(run *audit, const audit_options *options, const char *const *paths)
{
    sicp_source_options reading = options->analysis->source;
    bool needs_span = false;
    sicp_record record;

    audit_period_check(options->since, options->until, &needs_span, NULL);
    for (const char *const *path = paths; *path && needs_span; path++)
        needs_span = strcmp(*path, "-") != 0 && g_file_test(*path, G_FILE_TEST_IS_REGULAR);
    reading.warn = NULL;

    g_autoptr(sicp_source) source = needs_span ? sicp_source_open(paths, &reading, NULL) : NULL;
    g_autoptr(GError) ignored = NULL;
    while (source && source->next(source, &record, &ignored) == SICP_SOURCE_RECORD) {
        if (record.time != SICP_NO_TIME)
            widen(&audit->span, record.time);
    }
}

static bool place_period(run *audit, sicp_time first_time, GError **error)
{
    audit_report *report = &audit->session->report;
    audit_period period;

    widen(&audit->span, first_time);
    audit->span.has_times_of_day = audit_report_input(report, 0)->has_times_of_day;
    audit->awaits_period = false;
    if (!audit_period_find(report->options->since, report->options->until, &audit->span, &period, error))
        return false;
    audit_session_narrow(audit->session, period);
    return true;
}

/* In a pipe the period had to be placed by the first record alone, and the rest may show that to be wrong. */
static bool check_period(run *audit, GError **error)
{
    const audit_report *report = &audit->session->report;
    audit_period period;

    if (audit->awaits_period && report->tally.frames) {
        g_set_error_literal(error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE,
                            "the input has no usable times, so --since and --until cannot narrow it");
        return false;
    }
    if (audit->awaits_period || !audit_has_period(report->options) ||
        report->counts.last_time == SICP_NO_TIME)
        return true;
    widen(&audit->span, report->counts.last_time);
    if (!audit_period_find(report->options->since, report->options->until, &audit->span, &period, error))
        return false;
    if (period.since == report->period.since && period.until == report->period.until)
        return true;
    g_set_error_literal(
        error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE,
        "a pipe cannot be read ahead to find which day is meant; give --since and --until their dates");
    return false;
}

static bool read_all(run *audit, GError **error)
{
    audit_report *report = &audit->session->report;
    sicp_source *source = report->source;
    sicp_source_status status;
    sicp_record record;

    for (unsigned count = 1; (status = source->next(source, &record, error)) == SICP_SOURCE_RECORD; count++) {
        audit->idle_since = 0;
        if (audit->awaits_period && record.time != SICP_NO_TIME && !place_period(audit, record.time, error))
            return false;
        if (report->options->format->record)
            report->options->format->record(report, &record);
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
    return sicp_ingest_check_limits(audit->session->ingest, error) && check_period(audit, error);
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

    if (report->has_frames_outside) {
        g_autofree char *period = audit_phrase_period(report);
        g_autofree char *span = audit_phrase_span(&report->counts);

        sicp_cli_message("no display traffic %s; %s covers %s", period, name, span);
        return;
    }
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
    else if (!audit_tally_has_traffic(&report->tally) && !audit_session_has_state(audit->session))
        explain_absence(audit);
    else
        return audit_session_fails(audit->session) ? EXIT_FAILURE : EXIT_SUCCESS;
    return SICP_EXIT_TROUBLE;
}

static bool streams_to_terminal(const audit_options *options)
{
    bool streams = options->lists_frames || options->shows_changes ||
                   options->format == &audit_jsonl_format || options->format == &audit_csv_format;

    return streams && sicp_console_is_terminal(stdout);
}

static int run_audit(run *audit, const audit_options *options, const char *const *paths, const char *hex)
{
    sicp_source_options reading = options->analysis->source;
    g_autoptr(GError) error = NULL;

    reading.wants_digest = options->format->wants_digest;
    reading.warn = on_warning;
    reading.idle = on_idle;
    reading.user = audit;
    audit->awaits_period = audit_has_period(options);
    audit->span = (audit_span){SICP_NO_TIME, SICP_NO_TIME, .now = g_get_real_time() * 1000};
    if (audit->awaits_period && !hex)
        measure_files(audit, options, paths);
    audit->source =
        hex ? sicp_source_open_hex(hex, &reading, &error) : sicp_source_open(paths, &reading, &error);
    if (!audit->source) {
        sicp_cli_message("%s", error->message);
        return SICP_EXIT_TROUBLE;
    }
    audit->session = audit_session_new(options, stdout, audit->source);
    audit->progress = audit_progress_start(!streams_to_terminal(options));
    audit->session->keeps_open_request = audit->source->progress(audit->source) < 0;
    return analyse(audit);
}

int audit_run(const audit_options *options, const char *const *paths, const char *hex)
{
    g_auto(run) audit = {0};

    return run_audit(&audit, options, paths, hex);
}

int audit_run_comparison(const audit_options *options, audit_notation notation, const char *old_path,
                         const char *new_path)
{
    g_auto(run) old = {0};
    g_auto(run) new = {0};

    if (run_audit(&old, options, (const char *[]){old_path, NULL}, NULL) == SICP_EXIT_TROUBLE ||
        run_audit(&new, options, (const char *[]){new_path, NULL}, NULL) == SICP_EXIT_TROUBLE)
        return SICP_EXIT_TROUBLE;

    const audit_report *const reports[] = {&old.session->report, &new.session->report};
    g_autoptr(audit_differences) differences = audit_differences_new(reports);
    audit_output *out = &new.session->report.out;
    audit_compare_report(out, notation, reports, differences);
    if (!audit_finish_output(out))
        return SICP_EXIT_TROUBLE;
    return differences->list->len || audit_session_fails(old.session) || audit_session_fails(new.session)
               ? EXIT_FAILURE
               : EXIT_SUCCESS;
}
