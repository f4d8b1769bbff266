#include "sniffer/output/recorder.h"

#include "common/net/packet.h"
#include "sniffer/logs/transcript.h"
#include "sniffer/output/serial_packets.h"
#include "sniffer/system/file.h"
#include "sniffer/system/wait.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    MOST_PARTS = 16,
    MOST_UNWRITTEN = 4096, /* records */
    TRANSCRIPT = -1,       /* in place of a link type */
};

typedef struct {
    int link_type;
    char *path;
    sicp_writer *writer; /* or else: */
    FILE *transcript;
} part;

struct sicp_recorder {
    sicp_writer_options options;
    GMutex lock; /* held to add and to finish */
    part parts[MOST_PARTS];
    _Atomic unsigned part_count;
    _Atomic bool is_closed;
    GError *error;
    uint64_t packet_count; /* given to the writers */
    uint64_t line_count;   /* of the transcript */
    uint64_t drop_count;   /* of packets that the input lacks */
    sicp_time shift;       /* added to a log's times; SICP_NO_TIME until the first */
};

static bool fail(const char *path, int code, GError **error)
{
    if (code == EEXIST)
        g_set_error(error, SICP_WRITER_ERROR, SICP_WRITER_ERROR_EXISTS,
                    "%s exists; choose another name, or add --overwrite", path);
    else
        g_set_error(error, SICP_IO_ERROR, SICP_IO_ERROR_SYSTEM, "cannot write %s: %s; write somewhere else",
                    path, g_strerror(code));
    return false;
}

static bool check_path(const char *path, bool overwrite, GError **error)
{
    g_autofree char *folder = g_path_get_dirname(path);
    struct stat status;

    if (strcmp(path, "-") == 0) {
        g_set_error(error, SICP_IO_ERROR, SICP_IO_ERROR_SYSTEM, "standard output is the screen; name a file");
        return false;
    }
    if (sicp_file_is_pipe(path))
        return true;
    if (stat(path, &status) != 0)
        return access(folder, W_OK) == 0 || fail(path, errno, error);
    if (S_ISDIR(status.st_mode))
        return fail(path, EISDIR, error);
    return overwrite || !S_ISREG(status.st_mode) || fail(path, EEXIST, error);
}

sicp_recorder *sicp_recorder_new(const sicp_writer_options *options, GError **error)
{
    if (!check_path(options->path, options->overwrite, error))
        return NULL;

    sicp_recorder *recorder = g_new0(sicp_recorder, 1);
    recorder->options = *options;
    recorder->options.path = g_strdup(options->path);
    recorder->shift = SICP_NO_TIME;
    g_mutex_init(&recorder->lock);
    return recorder;
}

void sicp_recorder_free(sicp_recorder *recorder)
{
    if (!recorder)
        return;
    sicp_recorder_finish(recorder, NULL);
    for (unsigned i = 0; i < recorder->part_count; i++) {
        sicp_writer_free(recorder->parts[i].writer);
        g_free(recorder->parts[i].path);
    }
    g_clear_error(&recorder->error);
    g_mutex_clear(&recorder->lock);
    g_free((char *)recorder->options.path);
    g_free(recorder);
}

static char *part_path(const char *path, unsigned index)
{
    const char *dot = strrchr(path, '.');
    const char *suffix = dot && !strchr(dot, '/') ? dot : strchr(path, '\0');

    return index ? g_strdup_printf("%.*s-%u%s", (int)(suffix - path), path, index + 1, suffix)
                 : g_strdup(path);
}

static FILE *open_transcript(const char *path, bool overwrite)
{
    bool is_new;
    int fd = sicp_file_open_output(path, overwrite, &is_new);

    /* A serial port named by mistake must not be sent anything. */
    if (fd >= 0 && sicp_file_is_line(fd)) {
        close(fd);
        errno = EPERM;
        return NULL;
    }
    return fd < 0 ? NULL : fdopen(fd, "wb");
}

static part *open_part(sicp_recorder *recorder, int link_type, GError **error)
{
    unsigned index = recorder->part_count;
    g_autofree char *path = part_path(recorder->options.path, index);
    sicp_writer_options options = recorder->options;
    part opened = {link_type};

    options.path = path;
    options.link_type = link_type;
    /* Only the name that the user gave is theirs to overwrite. */
    options.overwrite = options.overwrite && index == 0;
    if (index == MOST_PARTS)
        g_set_error(error, SICP_IO_ERROR, SICP_IO_ERROR_LIMIT,
                    "the input has over %d link types; write its files one at a time", MOST_PARTS);
    else if (link_type != TRANSCRIPT)
        opened.writer = sicp_writer_open(&options, error);
    else if (!(opened.transcript = open_transcript(path, options.overwrite)))
        fail(path, errno, error);
    if (!opened.writer && !opened.transcript)
        return NULL;
    opened.path = g_steal_pointer(&path);
    recorder->parts[index] = opened;
    recorder->part_count++;
    return &recorder->parts[index];
}

static part *find_part(sicp_recorder *recorder, int link_type, GError **error)
{
    for (unsigned i = 0; i < recorder->part_count; i++) {
        if (recorder->parts[i].link_type == link_type)
            return &recorder->parts[i];
    }
    return open_part(recorder, link_type, error);
}

sicp_writer *sicp_recorder_open(sicp_recorder *recorder, int link_type, GError **error)
{
    const part *opened = find_part(recorder, link_type, error);

    return opened ? opened->writer : NULL;
}

static bool add_line(sicp_recorder *recorder, const sicp_record *record, GError **error)
{
    g_autofree char *line = sicp_transcript_line(record);
    const part *file = line ? find_part(recorder, TRANSCRIPT, error) : NULL;

    if (!file)
        return !line;
    fputs(line, file->transcript);
    recorder->line_count++;
    return fflush(file->transcript) == 0 || fail(file->path, errno, error);
}

static bool add_packet(sicp_recorder *recorder, const sicp_record *packet, GError **error)
{
    sicp_writer *writer = sicp_recorder_open(recorder, packet->link_type, error);

    if (writer)
        sicp_writer_add(writer, packet);
    recorder->packet_count++;
    return writer;
}

static bool add_from_log(sicp_recorder *recorder, const sicp_record *record, GError **error)
{
    /* A logic analyzer counts from its trigger, and a pcap cannot hold the times before that. */
    if (recorder->shift == SICP_NO_TIME)
        recorder->shift = record->time < 0 ? (1 - record->time / SICP_SECOND) * SICP_SECOND : 0;

    sicp_time time = record->time + recorder->shift;
    sicp_serial_type type = record->type == SICP_RECORD_BYTES ? SICP_SERIAL_BYTES : SICP_SERIAL_EVENT;
    g_autofree sicp_record *packet =
        sicp_packet_new(time, &(sicp_serial_record){type, record->wire, record->data, record->length});
    return add_packet(recorder, packet, error);
}

static bool add_record(sicp_recorder *recorder, const sicp_record *record, GError **error)
{
    /* A pcap has no place for a drop count or a port, and stamps that are all 0 stand for none. */
    if (record->type == SICP_RECORD_DROP)
        recorder->drop_count += record->original_length;
    if (record->type == SICP_RECORD_DROP || record->type == SICP_RECORD_PORT)
        return true;
    if (record->type == SICP_RECORD_PACKET) {
        sicp_record packet = *record;

        packet.time = record->time == SICP_NO_TIME ? 0 : record->time;
        return add_packet(recorder, &packet, error);
    }
    return sicp_record_needs_transcript(record) ? add_line(recorder, record, error)
                                                : add_from_log(recorder, record, error);
}

void sicp_recorder_add(sicp_recorder *recorder, const sicp_record *record)
{
    g_mutex_lock(&recorder->lock);
    if (!recorder->is_closed && !add_record(recorder, record, &recorder->error))
        recorder->is_closed = true;
    g_mutex_unlock(&recorder->lock);
}

static uint64_t count_written(const sicp_recorder *recorder)
{
    uint64_t count = 0;

    for (unsigned i = 0; i < recorder->part_count; i++)
        count += recorder->parts[i].writer ? sicp_writer_get_counts(recorder->parts[i].writer).written : 0;
    return count;
}

bool sicp_recorder_is_behind(const sicp_recorder *recorder)
{
    return recorder->packet_count - count_written(recorder) > MOST_UNWRITTEN && !recorder->is_closed &&
           !sicp_recorder_has_failed(recorder);
}

int sicp_recorder_failure_fd(const sicp_recorder *recorder)
{
    return recorder->part_count && recorder->parts[0].writer
               ? sicp_writer_failure_fd(recorder->parts[0].writer)
               : -1;
}

bool sicp_recorder_has_failed(const sicp_recorder *recorder)
{
    for (unsigned i = 0; i < recorder->part_count; i++) {
        if (recorder->parts[i].writer && sicp_flag_wait(sicp_writer_failure_fd(recorder->parts[i].writer), 0))
            return true;
    }
    return recorder->is_closed && recorder->error;
}

static const char *plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

static bool finish_part(part *file, GError **error)
{
    if (!file->writer)
        return !file->transcript || fclose(g_steal_pointer(&file->transcript)) == 0 ||
               fail(file->path, errno, error);
    if (!sicp_writer_finish(file->writer, error))
        return false;

    uint64_t dropped = sicp_writer_get_counts(file->writer).dropped;
    if (dropped)
        g_set_error(error, SICP_IO_ERROR, SICP_IO_ERROR_SYSTEM,
                    "%s lacks %" PRIu64
                    " record%s that came while the disk was stalled; write somewhere faster",
                    file->path, dropped, plural(dropped));
    return !dropped;
}

bool sicp_recorder_finish(sicp_recorder *recorder, GError **error)
{
    g_mutex_lock(&recorder->lock);
    for (unsigned i = 0; i < recorder->part_count; i++)
        finish_part(&recorder->parts[i], recorder->error ? NULL : &recorder->error);
    recorder->is_closed = true;
    g_mutex_unlock(&recorder->lock);
    if (recorder->error)
        g_propagate_error(error, g_error_copy(recorder->error));
    return !recorder->error;
}

char *sicp_recorder_describe(const sicp_recorder *recorder)
{
    uint64_t count = recorder->line_count + count_written(recorder);

    if (!recorder->part_count)
        return g_strdup_printf("nothing to %s", recorder->options.path);

    GString *text = g_string_new(NULL);
    g_string_printf(text, "%" PRIu64 " record%s", count, plural(count));
    for (unsigned i = 0; i < recorder->part_count; i++)
        g_string_append_printf(text, " %s %s", i ? "and" : "to", recorder->parts[i].path);
    if (recorder->drop_count)
        g_string_append_printf(text, "; a pcap cannot tell of the %" PRIu64 " packet%s dropped",
                               recorder->drop_count, plural(recorder->drop_count));
    return g_string_free(text, FALSE);
}
