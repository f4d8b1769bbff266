#include "active/link/session.h"

#include "active/link/monitor.h"
#include "common/net/packet.h"
#include "sniffer/output/writer.h"
#include "sniffer/system/console.h"
#include "sniffer/system/signals.h"
#include "sniffer/system/wait.h"

#include <inttypes.h>

struct active_session {
    active_plan plan;
    active_recorder *recorder;
    active_monitor *monitor;
    bool shares_terminal; /* with the reader of the recording */
    char *unsaid;         /* the last remark that was held back for that reason */
    int signals;
    bool is_running;
    bool is_interrupted;

    sicp_writer *writer; /* NULL without -w */
    GThread *finisher;   /* of a writer that has failed */
    bool has_dropped;
    bool is_spoiled;
};

static void say(active_session *session, const char *format, va_list arguments) G_GNUC_PRINTF(2, 0);

static void say(active_session *session, const char *format, va_list arguments)
{
    active_monitor_say(session->monitor, g_strdup_vprintf(format, arguments));
}

void active_session_say(active_session *session, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    say(session, format, arguments);
    va_end(arguments);
}

void active_session_remark(active_session *session, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    if (!session->shares_terminal) {
        say(session, format, arguments);
    } else {
        g_free(session->unsaid);
        session->unsaid = g_strdup_vprintf(format, arguments);
    }
    va_end(arguments);
}

/* It may wait for the disk. A closed pipe does not spoil the recording: its reader chose to leave. */
static void finish_writer(active_session *session, const char *sequel)
{
    g_autoptr(GError) error = NULL;

    if (sicp_writer_finish(session->writer, &error))
        return;
    session->is_spoiled = !g_error_matches(error, SICP_WRITER_ERROR, SICP_WRITER_ERROR_CLOSED);
    if (session->is_spoiled || *sequel)
        active_session_say(session, "the recording has stopped%s: %s", sequel, error->message);
}

static void *finish_failed_writer(void *user)
{
    finish_writer(user, ", but the traffic goes on until Ctrl-C");
    return NULL;
}

static void say_unsaid(active_session *session)
{
    if (session->unsaid)
        active_monitor_say(session->monitor, g_steal_pointer(&session->unsaid));
}

static void check_writer(active_session *session)
{
    if (sicp_flag_wait(sicp_writer_failure_fd(session->writer), 0)) {
        say_unsaid(session);
        session->finisher = sicp_worker_start("finisher", finish_failed_writer, session);
    } else if (!session->has_dropped && sicp_writer_get_counts(session->writer).dropped) {
        session->has_dropped = true;
        active_session_say(session, "the recording cannot keep up, and will show a gap; the traffic goes on");
    }
}

static void on_record(const sicp_record *record, void *user)
{
    active_session *session = user;

    if (session->writer && !session->finisher)
        sicp_writer_add(session->writer, record);
    active_monitor_add(session->monitor, record);
    if (session->plan.observer)
        session->plan.observer->record(record, session->plan.user);
}

static void obey_signals(active_session *session)
{
    unsigned requests = sicp_signals_read(session->signals);

    if (requests & SICP_REQUEST_TO_END)
        session->is_interrupted = true;
    if (requests & SICP_REQUEST_TO_SUSPEND)
        active_session_remark(session, "not suspended, since that would stop the traffic; Ctrl-C ends it");
}

static void on_tick(sicp_time now, void *user)
{
    active_session *session = user;

    obey_signals(session);
    if (session->writer && !session->finisher)
        check_writer(session);
    active_monitor_tick(session->monitor, now);
    if (session->plan.observer)
        session->plan.observer->tick(now, session->plan.user);
}

/* What would keep the bytes of a PIN unmasked, or NULL. */
static const char *secret_holder(const active_session *session)
{
    if (session->writer)
        return "the recording";
    return active_options_want_jsonl(session->plan.options) ? audit_jsonl_format.holder : NULL;
}

static active_monitor *start_monitor(const active_session *session)
{
    const active_plan *plan = &session->plan;
    const audit_options reporting = {
        active_options_want_jsonl(plan->options) ? &audit_jsonl_format : &audit_text_format,
        &plan->options->analysis,
        plan->judging,
        {.has_party = plan->printing == ACTIVE_PRINTS_CONTROLLER, .party = SICP_BLAME_CONTROLLER},
        .lists_frames = plan->options->lists_frames,
        .capture = secret_holder(session),
    };
    bool prints =
        !session->shares_terminal && (plan->printing != ACTIVE_PRINTS_NOTHING || reporting.lists_frames);

    return active_monitor_start(&reporting, prints ? active_options_results(plan->options) : NULL);
}

active_session *active_session_open(const active_plan *plan, GError **error)
{
    static const active_recorder_handlers handlers = {on_record, on_tick};
    const active_options *options = plan->options;
    sicp_writer_options output = {options->output, SICP_LINK_UPPER_PDU, options->overwrites};

    if (!sicp_cli_rotation_apply(&options->rotation, &output, error))
        return NULL;

    sicp_writer *writer = output.path ? sicp_writer_open(&output, error) : NULL;
    if (output.path && !writer)
        return NULL;

    active_session *session = g_new(active_session, 1);
    *session = (active_session){*plan, .writer = writer};
    session->shares_terminal = active_options_results(options) == stderr && sicp_console_is_terminal(stderr);
    session->signals = sicp_signals_take_over(SICP_REQUEST_TO_END | SICP_REQUEST_TO_SUSPEND);
    session->monitor = start_monitor(session);
    session->recorder = active_recorder_start(plan->listener, plan->target, plan->baud, &handlers, session);
    return session;
}

active_recorder *active_session_recorder(const active_session *session)
{
    return session->recorder;
}

bool active_session_run(active_session *session)
{
    for (session->is_running = true; session->is_running && !session->is_interrupted;)
        g_main_context_iteration(NULL, TRUE);
    return !session->is_interrupted;
}

void active_session_quit(active_session *session)
{
    session->is_running = false;
}

bool active_session_close(active_session *session)
{
    active_recorder_stop(session->recorder);
    say_unsaid(session);
    if (session->finisher)
        g_thread_join(session->finisher);
    else if (session->writer)
        finish_writer(session, "");

    uint64_t dropped = session->writer ? sicp_writer_get_counts(session->writer).dropped : 0;
    if (dropped)
        active_session_say(
            session, "the recording lacks %" PRIu64 " records that could not be written in time", dropped);

    bool is_whole = !session->is_spoiled && !dropped;
    /* Its thread is stuck in a write, and exit() would wait for that stream's lock. */
    if (!active_monitor_stop(session->monitor, session->plan.printing == ACTIVE_PRINTS_REPORT))
        _Exit(SICP_EXIT_TROUBLE);
    sicp_writer_free(session->writer);
    g_free(session);
    return is_whole;
}
