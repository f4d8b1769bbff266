#include "active/link/monitor.h"

#include "audit/session.h"
#include "common/decode/secret.h"
#include "sniffer/cli/secrets.h"
#include "sniffer/output/queue.h"
#include "sniffer/system/wait.h"

#include <stdatomic.h>

enum {
    QUEUE_LIMIT = 8 << 20,
    MAX_MESSAGES = 100,
    PATIENCE_SECONDS = 3,
};

struct active_monitor {
    audit_options reporting;
    sicp_source *source;
    audit_session *audit;   /* the thread's own; NULL with no output */
    sicp_analyzer *watcher; /* with no output, it looks only for secrets; may be NULL */
    sicp_ingest *ingest;    /* of either of those two, or NULL */
    bool has_seen_secret;
    sicp_queue *queue;
    GThread *thread;
    _Atomic uint64_t progress;

    GMutex lock;
    GCond changed;
    GQueue messages;
    sicp_time now;
    bool has_news;
    bool is_ending;
    bool reports;
    bool has_ended;
};

static void watch_for_secret(const sicp_frame *frame, void *user)
{
    if (sicp_frame_has_secret(frame))
        ((active_monitor *)user)->has_seen_secret = true;
}

static void judge(active_monitor *monitor, sicp_time now)
{
    for (sicp_record *record; (record = sicp_queue_pop(monitor->queue)); monitor->progress++) {
        sicp_ingest_record(monitor->ingest, record);
        g_free(record);
    }
    sicp_ingest_advance(monitor->ingest, MAX(now, sicp_ingest_get_counts(monitor->ingest).last_time));
    if (monitor->audit)
        audit_session_flush(monitor->audit);
}

/* Returns whether there will be another. */
static bool take_round(active_monitor *monitor)
{
    g_mutex_lock(&monitor->lock);
    while (!monitor->has_news)
        g_cond_wait(&monitor->changed, &monitor->lock);

    GQueue messages = monitor->messages;
    sicp_time now = monitor->now;
    bool is_last = monitor->is_ending;
    g_queue_init(&monitor->messages);
    monitor->has_news = false;
    g_mutex_unlock(&monitor->lock);

    for (char *message; (message = g_queue_pop_head(&messages)); g_free(message))
        sicp_cli_message("%s", message);
    if (monitor->ingest && now)
        judge(monitor, now);
    return !is_last;
}

static void *run(void *user)
{
    active_monitor *monitor = user;

    while (take_round(monitor))
        monitor->progress++;
    if (monitor->ingest)
        judge(monitor, 0);
    if (monitor->watcher)
        sicp_ingest_finish(monitor->ingest);
    /* Only now, because until the end a viewer of the recording may have been using the screen. */
    if (monitor->has_seen_secret)
        sicp_cli_warn_of_secret(monitor->reporting.capture);
    if (monitor->audit) {
        audit_session_finish(monitor->audit);
        audit_session_flush(monitor->audit);
        if (monitor->reports)
            audit_session_report(monitor->audit);
    }
    g_mutex_lock(&monitor->lock);
    monitor->has_ended = true;
    g_cond_broadcast(&monitor->changed);
    g_mutex_unlock(&monitor->lock);
    return NULL;
}

active_monitor *active_monitor_start(const audit_options *reporting, FILE *out)
{
    active_monitor *monitor = g_new0(active_monitor, 1);

    g_mutex_init(&monitor->lock);
    g_cond_init(&monitor->changed);
    monitor->reporting = *reporting;
    monitor->queue = sicp_queue_new(QUEUE_LIMIT);
    if (out) {
        /* The report has its own buffer, and exit() must find nothing to flush. */
        setvbuf(out, NULL, _IONBF, 0);
        monitor->source = audit_live_source_new("the traffic");
        monitor->audit = audit_session_new(&monitor->reporting, out, monitor->source);
        monitor->audit->report.is_live = true;
        monitor->ingest = monitor->audit->ingest;
    } else if (reporting->capture) {
        monitor->watcher = sicp_analyzer_new(reporting->judging, &(sicp_handlers){watch_for_secret}, monitor);
        monitor->ingest = sicp_ingest_new(monitor->watcher);
    }
    monitor->thread = sicp_worker_start("monitor", run, monitor);
    return monitor;
}

void active_monitor_add(active_monitor *monitor, const sicp_record *record)
{
    if (monitor->ingest)
        sicp_queue_push(monitor->queue, record);
}

static void wake(active_monitor *monitor)
{
    monitor->has_news = true;
    g_cond_broadcast(&monitor->changed);
}

void active_monitor_tick(active_monitor *monitor, sicp_time now)
{
    g_mutex_lock(&monitor->lock);
    monitor->now = now;
    wake(monitor);
    g_mutex_unlock(&monitor->lock);
}

void active_monitor_say(active_monitor *monitor, char *message)
{
    g_mutex_lock(&monitor->lock);
    if (monitor->messages.length == MAX_MESSAGES)
        g_free(g_queue_pop_head(&monitor->messages));
    g_queue_push_tail(&monitor->messages, message);
    wake(monitor);
    g_mutex_unlock(&monitor->lock);
}

static bool await_end(active_monitor *monitor, bool reports)
{
    uint64_t progress = 0;

    g_mutex_lock(&monitor->lock);
    monitor->is_ending = true;
    monitor->reports = reports;
    wake(monitor);
    do {
        int64_t deadline = g_get_monotonic_time() + PATIENCE_SECONDS * G_TIME_SPAN_SECOND;

        progress = monitor->progress;
        while (!monitor->has_ended && g_cond_wait_until(&monitor->changed, &monitor->lock, deadline))
            continue;
    } while (!monitor->has_ended && monitor->progress != progress);

    bool has_ended = monitor->has_ended;
    g_mutex_unlock(&monitor->lock);
    return has_ended;
}

bool active_monitor_stop(active_monitor *monitor, bool reports)
{
    if (!await_end(monitor, reports))
        return false;
    g_thread_join(monitor->thread);
    if (monitor->watcher)
        sicp_ingest_free(monitor->ingest);
    sicp_analyzer_free(monitor->watcher);
    audit_session_free(monitor->audit);
    sicp_source_free(monitor->source);
    sicp_queue_free(monitor->queue);
    g_cond_clear(&monitor->changed);
    g_mutex_clear(&monitor->lock);
    g_free(monitor);
    return true;
}
