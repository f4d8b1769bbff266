#include "sniffer/output/writer.h"

#include "sniffer/output/file_set.h"
#include "sniffer/output/queue.h"
#include "sniffer/output/rotation_point.h"
#include "sniffer/output/serial_packets.h"
#include "sniffer/system/wait.h"

#include <stdatomic.h>
#include <string.h>

/* A file should end between exchanges, so rotation looks for a pause: in the last quarter of a file's size,
 * but no earlier than this many bytes before its end, or for this long after its time is up. */
#define SEARCH_SIZE 32768U
#define SEARCH_TIME (10 * SICP_SECOND)

#define ROTATE_EVENT_SIZE (SICP_PCAP_RECORD_HEADER_SIZE + SICP_SERIAL_TAGS_SIZE + sizeof "event=rotate" - 1)

struct sicp_writer {
    sicp_writer_options options;
    sicp_queue *queue;
    GThread *thread;
    int is_ending; /* flags */
    int failure;
    _Atomic bool has_failed;
    _Atomic uint64_t written;
    _Atomic unsigned files;

    /* The thread's own, while it runs. */
    sicp_capture_file *file;
    sicp_file_set *set;           /* NULL unless it rotates */
    sicp_time file_start;         /* when the current file's period began */
    sicp_rotation_finder *finder; /* NULL unless it rotates */
    sicp_recording recording;
    GError *error;
};

static bool rotates(const sicp_writer_options *options)
{
    return options->rotate_size || options->rotate_time;
}

static bool open_file(sicp_writer *writer, sicp_time time, GError **error)
{
    const sicp_writer_options *options = &writer->options;
    g_autofree char *name =
        writer->set ? sicp_file_set_path(writer->set, writer->files + 1, time) : g_strdup(options->path);

    writer->file =
        sicp_capture_file_open(name, options->link_type, options->overwrite, writer->is_ending, error);
    if (!writer->file)
        return false;
    writer->files++;
    if (writer->set)
        sicp_file_set_add(writer->set, name);
    return true;
}

/* In the first half of the search only a gap between exchanges will do. In the second half, so will a request
 * whose reply is overdue. When the search ends, the file is cut wherever it is. */
static bool is_time_to_rotate(const sicp_writer *writer, const sicp_record *record)
{
    static const unsigned halves_left[] = {[SICP_ROTATION_POINT_NONE] = 0,
                                           [SICP_ROTATION_POINT_OVERDUE] = 1,
                                           [SICP_ROTATION_POINT_COMPLETE] = 2};
    const sicp_writer_options *options = &writer->options;
    unsigned halves = halves_left[sicp_rotation_finder_point_at(writer->finder, record->time)];
    uint64_t size = sicp_capture_file_size(writer->file) + SICP_PCAP_RECORD_HEADER_SIZE + record->length +
                    (writer->recording.settings ? ROTATE_EVENT_SIZE : 0);
    uint64_t early = MIN(options->rotate_size / 4, SEARCH_SIZE) * halves / 2;
    sicp_time late = CLAMP(options->rotate_time, SICP_SECOND, SEARCH_TIME) * (2 - halves) / 2;
    sicp_serial_record serial;

    if (options->rotate_size && size > options->rotate_size)
        return true;
    /* A file with nothing but the stop event could push out one that matters. */
    if (sicp_packet_read_serial(record, &serial) &&
        sicp_line_event_parse(&serial).type == SICP_LINE_EVENT_STOP)
        return false;
    return (options->rotate_size && size + early > options->rotate_size) ||
           (options->rotate_time && record->time - writer->file_start >= options->rotate_time + late);
}

static bool rotate(sicp_writer *writer, sicp_time time, GError **error)
{
    sicp_time period = writer->options.rotate_time;
    g_autofree sicp_record *last =
        sicp_packet_of_event(time, SICP_WIRE_BOTH, &(sicp_line_event){SICP_LINE_EVENT_ROTATE});

    if ((writer->recording.settings && !sicp_capture_file_write(writer->file, last, error)) ||
        !sicp_capture_file_close(g_steal_pointer(&writer->file), false, error) ||
        !open_file(writer, time, error))
        return false;
    if (period)
        writer->file_start += (time - writer->file_start) / period * period;

    g_autofree sicp_record *resume = sicp_recording_resume(&writer->recording, time, writer->files);
    if (!sicp_capture_file_write(writer->file, resume, error))
        return false;

    /* Only now, so that evidence is not deleted for the sake of a file that cannot be written. */
    sicp_file_set_prune(writer->set);
    return true;
}

static bool write_record(sicp_writer *writer, const sicp_record *record, GError **error)
{
    if (rotates(&writer->options)) {
        if (!writer->written)
            writer->file_start = record->time;
        else if (is_time_to_rotate(writer, record) && !rotate(writer, record->time, error))
            return false;
        sicp_rotation_finder_follow(writer->finder, record);
        sicp_recording_follow(&writer->recording, record);
    }
    if (!sicp_capture_file_write(writer->file, record, error))
        return false;
    writer->written++;
    return true;
}

static bool write_until_ended(sicp_writer *writer, GError **error)
{
    if (!sicp_capture_file_write(writer->file, NULL, error))
        return false;
    if (writer->set)
        sicp_file_set_prune(writer->set);
    for (bool is_last_round = false; !is_last_round;) {
        if (!sicp_capture_file_idle(writer->file, sicp_queue_fd(writer->queue), error))
            return false;
        is_last_round = sicp_flag_wait(writer->is_ending, 0);
        for (sicp_record *record; (record = sicp_queue_pop(writer->queue));) {
            bool is_written = write_record(writer, record, error);

            g_free(record);
            if (!is_written)
                return false;
        }
    }
    return true;
}

static void *run(void *user)
{
    sicp_writer *writer = user;

    if (!write_until_ended(writer, &writer->error)) {
        writer->has_failed = true;
        sicp_flag_raise(writer->failure);
    }
    return NULL;
}

sicp_writer *sicp_writer_open(const sicp_writer_options *options, GError **error)
{
    g_autoptr(sicp_writer) writer = g_new0(sicp_writer, 1);

    writer->options = *options;
    writer->options.path = g_strdup(options->path);
    writer->queue = sicp_queue_new(options->queue_limit ? options->queue_limit : SICP_QUEUE_DEFAULT_LIMIT);
    writer->finder = rotates(options) ? sicp_rotation_finder_new() : NULL;
    writer->is_ending = sicp_flag_new();
    writer->failure = sicp_flag_new();
    if (rotates(options) && strcmp(options->path, "-") == 0) {
        g_set_error(error, SICP_IO_ERROR, SICP_IO_ERROR_SYSTEM,
                    "standard output cannot be rotated; name a file");
        return NULL;
    }
    if (rotates(options)) {
        writer->set = sicp_file_set_new(options->path, options->keep, options->keep_total);
        /* Earlier runs may have filled the disk. What is over the limit already must go in any case. */
        sicp_file_set_prune(writer->set);
    }
    if (!open_file(writer, g_get_real_time() * 1000, error))
        return NULL;
    writer->thread = sicp_worker_start("writer", run, writer);
    return g_steal_pointer(&writer);
}

void sicp_writer_add(sicp_writer *writer, const sicp_record *record)
{
    if (!writer->has_failed)
        sicp_queue_push(writer->queue, record);
}

int sicp_writer_failure_fd(const sicp_writer *writer)
{
    return writer->failure;
}

sicp_writer_counts sicp_writer_get_counts(sicp_writer *writer)
{
    return (sicp_writer_counts){writer->written, sicp_queue_dropped(writer->queue), writer->files};
}

bool sicp_writer_finish(sicp_writer *writer, GError **error)
{
    sicp_flag_raise(writer->is_ending);
    if (writer->thread)
        g_thread_join(g_steal_pointer(&writer->thread));
    if (writer->file)
        sicp_capture_file_close(g_steal_pointer(&writer->file), true, writer->error ? NULL : &writer->error);
    if (writer->error)
        g_propagate_error(error, g_error_copy(writer->error));
    return !writer->error;
}

void sicp_writer_free(sicp_writer *writer)
{
    if (!writer)
        return;
    sicp_writer_finish(writer, NULL);
    g_clear_error(&writer->error);
    sicp_recording_clear(&writer->recording);
    sicp_file_set_free(writer->set);
    sicp_rotation_finder_free(writer->finder);
    sicp_flag_free(writer->failure);
    sicp_flag_free(writer->is_ending);
    sicp_queue_free(writer->queue);
    g_free((char *)writer->options.path);
    g_free(writer);
}
