/* Feeds the view from a source, whose reads block, through a thread and a queue. */
#include "sniffer/cli/coverage_text.h"
#include "sniffer/output/queue.h"
#include "sniffer/source/pace.h"
#include "sniffer/system/file.h"
#include "sniffer/system/wait.h"
#include "tui/feed.h"

#include <stdatomic.h>
#include <string.h>

enum {
    /* How long a silent source goes without looking at the clock, or seeing that it should stop. */
    LONGEST_NAP_MS = 100,
    DISK_NAP_US = 2000,
    FILE_QUEUE_LIMIT = 1 << 20,
    PIPE_QUEUE_LIMIT = 4 << 20,
    RECORDS_BETWEEN_REPORTS = 1024,
    MOST_WARNINGS = 20,
};

/* The kernel stamps a packet a moment before it can be read. */
#define KERNEL_MARGIN (10 * SICP_MILLISECOND)

typedef struct {
    sicp_feed feed;
    char **paths; /* NULL for a network interface */
    char *name;
    char *advice;
    char **unread;
    sicp_source_options options;
    sicp_queue *queue;
    GThread *thread;

    /* The thread's own, while it runs. */
    sicp_source *source;
    sicp_recorder *recorder;
    sicp_input_pace pace;
    GError *error;
    uint64_t unread_shared;

    /* Shared. */
    _Atomic bool should_stop;
    _Atomic bool is_done;
    _Atomic sicp_time due;
    _Atomic sicp_time settled;
    _Atomic double progress;
    _Atomic uint64_t kernel_drops;
    _Atomic(const char *) unit;
    _Atomic(char **) new_unread;   /* whoever takes it out owns it */
    _Atomic(const char *) warning; /* the last of feed.warnings */
} source_feed;

static void on_warning(const char *message, void *user)
{
    source_feed *self = user;

    /* Stopping in the middle of a record is not the input's fault. */
    if (self->should_stop || self->feed.warnings->len == MOST_WARNINGS)
        return;

    char *copy = g_strdup(message);
    g_ptr_array_add(self->feed.warnings, copy);
    self->warning = copy;
    sicp_flag_raise(self->feed.has_news);
}

static void share_unread(source_feed *self)
{
    g_auto(sicp_coverage) coverage = {0};

    /* Stopping in the middle of a record is not the input's fault. */
    if (!self->source || self->should_stop)
        return;
    sicp_coverage_add_inputs(&coverage, self->source);
    if (coverage.unread == self->unread_shared)
        return;
    self->unread_shared = coverage.unread;

    char **sentences = g_new0(char *, coverage.kind_count + 1);
    for (unsigned i = 0; i < coverage.kind_count; i++)
        sentences[i] = sicp_unread_text(&coverage.kinds[i], self->source);
    g_strfreev(atomic_exchange(&self->new_unread, sentences));
    sicp_flag_raise(self->feed.has_news);
}

static void share_progress(source_feed *self)
{
    uint64_t drops = self->paths ? 0 : sicp_live_dropped(self->source);

    self->unit = self->source->info(self->source, 0)->unit;
    self->progress = self->source->progress(self->source);
    share_unread(self);
    if (drops != self->kernel_drops) {
        self->kernel_drops = drops;
        sicp_flag_raise(self->feed.has_news);
    }
}

/* `settled` is set here, because only the reading thread knows that no older record is waiting. */
static int on_idle(void *user)
{
    source_feed *self = user;
    sicp_time settled = sicp_input_pace_settled(&self->pace, sicp_wall_clock());
    sicp_time due = self->due;

    if (self->should_stop)
        return SICP_IDLE_STOP;
    if (!self->paths)
        share_progress(self);
    else
        share_unread(self);
    self->settled = settled;
    if (settled == SICP_NO_TIME)
        return LONGEST_NAP_MS;
    if (due > settled)
        return (int)MIN((due - settled) / SICP_MILLISECOND + 1, LONGEST_NAP_MS);
    sicp_flag_raise(self->feed.has_news);
    return LONGEST_NAP_MS;
}

static void pass_on(source_feed *self, const sicp_record *record)
{
    /* A file or a pipe can wait for the disk and for the view, and a network cannot. */
    while (self->recorder && self->paths && sicp_recorder_is_behind(self->recorder) && !self->should_stop)
        g_usleep(DISK_NAP_US);
    if (self->recorder)
        sicp_recorder_add(self->recorder, record);
    if (self->paths && !self->feed.is_file) {
        sicp_input_pace_note(&self->pace, record, sicp_wall_clock());
        if (!self->pace.is_live)
            self->settled = SICP_NO_TIME;
    }
    if (self->paths)
        sicp_queue_push_waiting(self->queue, record);
    else
        sicp_queue_push(self->queue, record);
}

static void *run(void *user)
{
    source_feed *self = user;
    sicp_record record;

    if (!self->source)
        self->source = sicp_source_open((const char *const *)self->paths, &self->options, &self->error);
    for (uint64_t count = 0; self->source && !self->should_stop; count++) {
        if (self->source->next(self->source, &record, &self->error) != SICP_SOURCE_RECORD)
            break;
        if (count % RECORDS_BETWEEN_REPORTS == 0)
            share_progress(self);
        pass_on(self, &record);
    }
    share_unread(self);
    /* Here, so that keys do not wait for the disk. The loop asks how it went. */
    if (self->recorder)
        sicp_recorder_finish(self->recorder, NULL);
    self->is_done = true;
    sicp_flag_raise(self->feed.has_news);
    return NULL;
}

static bool start(sicp_feed *feed, sicp_recorder *recorder, GError **error)
{
    source_feed *self = (source_feed *)feed;

    if (recorder && !self->paths && !sicp_recorder_open(recorder, sicp_live_link_type(self->source), error))
        return false;
    self->recorder = recorder;
    self->thread = sicp_worker_start("reader", run, self);
    return true;
}

static sicp_record *take(sicp_feed *feed, sicp_time *settled)
{
    source_feed *self = (source_feed *)feed;
    sicp_record *record = sicp_queue_pop(self->queue);

    if (record)
        return record;

    /* Read the thread's state, and then the queue again. Otherwise a record that was added in between would
     * be missed. */
    sicp_flag_lower(self->feed.has_news);
    bool was_done = self->is_done;
    *settled = self->settled;
    record = sicp_queue_pop(self->queue);
    if (was_done && !record && !feed->has_ended) {
        feed->has_ended = true;
        feed->error = g_steal_pointer(&self->error);
    }
    return record;
}

static int wake_at(sicp_feed *feed, sicp_time due)
{
    ((source_feed *)feed)->due = due;
    return -1;
}

static void report(sicp_feed *feed, sicp_feed_status *status)
{
    source_feed *self = (source_feed *)feed;
    bool is_live = !self->paths || self->settled != SICP_NO_TIME;
    char **unread = atomic_exchange(&self->new_unread, NULL);

    if (unread) {
        g_strfreev(self->unread);
        self->unread = unread;
    }
    status->unread = self->unread;
    status->has_failed = feed->error;
    status->name = self->name;
    status->unit = self->unit;
    status->advice = self->advice;
    status->warning = feed->error ? feed->error->message : self->warning;
    status->progress = self->progress;
    status->kernel_drops = self->kernel_drops;
    status->view_drops = sicp_queue_dropped(self->queue);
    status->now = is_live && !feed->has_ended ? sicp_wall_clock() : SICP_NO_TIME;
}

static void stop(sicp_feed *feed)
{
    source_feed *self = (source_feed *)feed;

    self->should_stop = true;
    if (!self->thread)
        return;
    /* The thread may be waiting for room. */
    for (sicp_record *record; (record = sicp_queue_pop(self->queue));)
        g_free(record);
    g_thread_join(g_steal_pointer(&self->thread));
}

static void free_feed(sicp_feed *feed)
{
    source_feed *self = (source_feed *)feed;

    stop(feed);
    sicp_source_free(self->source);
    sicp_flag_free(feed->has_news);
    sicp_queue_free(self->queue);
    g_clear_error(&self->error);
    g_clear_error(&feed->error);
    g_ptr_array_unref(feed->warnings);
    g_strfreev(self->new_unread);
    g_strfreev(self->unread);
    g_strfreev(self->paths);
    g_free(self->name);
    g_free(self->advice);
    g_free(self);
}

static source_feed *new_feed(bool is_file, size_t queue_limit)
{
    source_feed *self = g_new0(source_feed, 1);

    self->queue = sicp_queue_new(queue_limit);
    self->options = (sicp_source_options){.warn = on_warning, .idle = on_idle, .user = self};
    self->due = INT64_MAX;
    self->settled = SICP_NO_TIME;
    self->progress = -1;
    self->feed = (sicp_feed){start,
                             take,
                             wake_at,
                             report,
                             stop,
                             free_feed,
                             .has_records = sicp_queue_fd(self->queue),
                             .has_news = sicp_flag_new(),
                             .is_file = is_file,
                             .warnings = g_ptr_array_new_with_free_func(g_free)};
    return self;
}

static bool has_pipe(const char *const *paths)
{
    for (; *paths; paths++) {
        if (sicp_file_is_stream(*paths))
            return true;
    }
    return false;
}

static char *name_of_paths(char **paths)
{
    g_autofree char *first =
        strcmp(paths[0], "-") == 0 ? g_strdup("standard input") : g_path_get_basename(paths[0]);

    return paths[1] ? g_strdup_printf("%s and %u more", first, g_strv_length(paths) - 1)
                    : g_steal_pointer(&first);
}

sicp_feed *sicp_feed_open_files(const char *const *paths, const sicp_source_options *options, GError **error)
{
    bool is_file = !has_pipe(paths);
    source_feed *self = new_feed(is_file, is_file ? FILE_QUEUE_LIMIT : PIPE_QUEUE_LIMIT);
    g_autoptr(sicp_feed) feed = &self->feed;

    feed->is_pipe = !is_file;
    self->paths = g_strdupv((char **)paths);
    self->options.format = options->format;
    self->options.catalog = options->catalog;
    self->options.log_formats = options->log_formats;
    self->name = name_of_paths(self->paths);
    if (!feed->is_file)
        self->advice = g_strdup_printf(
            "Waiting for a capture or a log on %s.\n"
            "the controller is sending. Most send only when a button is pressed.\n"
            "the program before the pipe passes on each packet at once: tcpdump needs "
            "-U -w -, and sicp-tap needs -w -.\n"
            "for sicp-relay, the controller is pointed at it, and --allow admits the controller.",
            self->name);
    else if (!(self->source = sicp_source_open(paths, &self->options, error)))
        return NULL;
    return g_steal_pointer(&feed);
}

sicp_feed *sicp_feed_open_network(const sicp_live_settings *settings, GError **error)
{
    source_feed *self = new_feed(false, SICP_QUEUE_DEFAULT_LIMIT);
    g_autoptr(sicp_feed) feed = &self->feed;
    g_autofree char *filter = sicp_live_filter(settings);

    self->source = sicp_live_open(settings, &self->options, error);
    if (!self->source)
        return NULL;
    self->pace = (sicp_input_pace){.is_live = true, .delay = KERNEL_MARGIN};
    self->name = g_strdup(settings->interface);
    self->advice =
        g_strdup_printf("Listening on %s for %s.\n"
                        "the controller is sending. Most send only when a button is pressed.\n"
                        "this machine is the controller, or is on a mirror port. A switch does not "
                        "pass it the traffic of others.\n"
                        "the displays use that port. For a gateway on another, add --port N.",
                        settings->interface, filter);
    return g_steal_pointer(&feed);
}
