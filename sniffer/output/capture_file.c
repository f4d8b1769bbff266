#include "sniffer/output/capture_file.h"

#include "sniffer/system/file.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define NANOSECOND_MAGIC 0xA1B23C4D

enum {
    SNAP_LENGTH = 262144
};

/* A record is put together in `pending` and written in one piece, so that a failure can be undone. */
struct sicp_capture_file {
    char *name;
    int fd;
    int is_ending;
    bool is_regular;
    bool is_new;
    uint64_t size;
    GByteArray *pending;
};

static void add_header(GByteArray *pending, int link_type)
{
    const struct {
        uint32_t magic;
        uint16_t version[2];
        uint32_t reserved[2];
        uint32_t snap_length;
        uint32_t link_type;
    } header = {NANOSECOND_MAGIC, {2, 4}, {0}, SNAP_LENGTH, (uint32_t)link_type};

    g_byte_array_append(pending, (const uint8_t *)&header, sizeof header);
}

static void add_record(GByteArray *pending, const sicp_record *record)
{
    sicp_time time = MAX(record->time, 0);
    uint32_t length = MIN(record->length, SNAP_LENGTH);
    const uint32_t header[] = {(uint32_t)(time / SICP_SECOND), (uint32_t)(time % SICP_SECOND), length,
                               MAX(record->original_length, record->length)};

    g_byte_array_append(pending, (const uint8_t *)header, sizeof header);
    g_byte_array_append(pending, record->data, length);
}

static const char *cure_for(int code)
{
    switch (code) {
    case ENOSPC:
    case EDQUOT:
    case EFBIG:
        return "; make room, or write somewhere else";
    case ENOENT:
        return "; make its folder first";
    case EISDIR:
        return "; name a file in it";
    case EACCES:
    case EROFS:
        return "; choose a folder that you can write to";
    default:
        return "";
    }
}

static bool fail(const sicp_capture_file *file, int code, GError **error)
{
    if (code == EEXIST)
        g_set_error(error, SICP_WRITER_ERROR, SICP_WRITER_ERROR_EXISTS,
                    "%s exists; choose another name, or add --overwrite", file->name);
    else if (code == EPIPE)
        g_set_error(error, SICP_WRITER_ERROR, SICP_WRITER_ERROR_CLOSED,
                    "the program reading %s has closed the pipe; write to a file to keep recording",
                    file->name);
    else if (code == ETIMEDOUT && !file->is_regular)
        g_set_error(
            error, SICP_IO_ERROR, SICP_IO_ERROR_SYSTEM,
            "the program reading %s has stalled, so it lacks the last records; write to a file instead",
            file->name);
    else
        g_set_error(error, SICP_IO_ERROR, SICP_IO_ERROR_SYSTEM, "cannot write %s: %s%s%s", file->name,
                    g_strerror(code), file->is_regular && file->size ? " (it is readable up to here)" : "",
                    cure_for(code));
    return false;
}

static bool open_output(sicp_capture_file *file, const char *path, bool overwrite, GError **error)
{
    struct stat status;

    file->fd = sicp_file_open_output(path, overwrite, &file->is_new);
    if (file->fd < 0 || fstat(file->fd, &status) < 0)
        return fail(file, errno, error);
    file->is_regular = S_ISREG(status.st_mode);

    /* That includes a serial port named by mistake, to which nothing may ever be sent. */
    if (sicp_file_is_line(file->fd)) {
        g_set_error(error, SICP_IO_ERROR, SICP_IO_ERROR_SYSTEM,
                    "%s is a terminal or serial port; write the capture to a file or a pipe", file->name);
        return false;
    }
    return true;
}

sicp_capture_file *sicp_capture_file_open(const char *path, int link_type, bool overwrite, int is_ending,
                                          GError **error)
{
    sicp_capture_file *file = g_new(sicp_capture_file, 1);

    *file = (sicp_capture_file){.name = g_strdup(strcmp(path, "-") == 0 ? "standard output" : path),
                                .fd = -1,
                                .is_ending = is_ending,
                                .pending = g_byte_array_new()};
    add_header(file->pending, link_type);
    if (open_output(file, path, overwrite, error))
        return file;
    sicp_capture_file_close(file, false, NULL);
    return NULL;
}

bool sicp_capture_file_close(sicp_capture_file *file, bool syncs, GError **error)
{
    int code = syncs && file->is_regular && !sicp_file_sync(file->fd) ? errno : 0;

    if (file->fd >= 0 && close(file->fd) < 0)
        code = errno;
    if (code)
        fail(file, code, error);
    if (file->is_new && !file->size)
        g_unlink(file->name);
    g_byte_array_unref(file->pending);
    g_free(file->name);
    g_free(file);
    return !code;
}

static size_t write_stored(int fd, const uint8_t *bytes, unsigned length)
{
    unsigned done = 0;

    while (done < length) {
        ssize_t count = write(fd, bytes + done, length - done);

        if (count < 0 && errno != EINTR)
            break;
        done += (unsigned)MAX(count, 0);
    }
    return done;
}

bool sicp_capture_file_write(sicp_capture_file *file, const sicp_record *record, GError **error)
{
    const GByteArray *pending = file->pending;

    if (record)
        add_record(file->pending, record);

    size_t done = file->is_regular
                      ? write_stored(file->fd, pending->data, pending->len)
                      : sicp_file_write_pipe(file->fd, pending->data, pending->len, file->is_ending);
    int code = done < pending->len ? errno : 0;
    g_byte_array_set_size(file->pending, 0);
    if (!code) {
        file->size += done;
        return true;
    }
    if (file->is_regular && done && ftruncate(file->fd, lseek(file->fd, 0, SEEK_CUR) - (off_t)done) < 0)
        code = errno;
    return fail(file, code, error);
}

bool sicp_capture_file_idle(sicp_capture_file *file, int fd, GError **error)
{
    return sicp_file_idle(file->fd, fd, file->is_ending) || fail(file, EPIPE, error);
}

uint64_t sicp_capture_file_size(const sicp_capture_file *file)
{
    return file->size;
}
