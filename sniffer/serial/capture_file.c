#include "sniffer/serial/capture_file.h"

#include "common/net/packet.h"
#include "sniffer/serial/writer.h"

#include <errno.h>
#include <fcntl.h>
#include <pcap/pcap.h>
#include <poll.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    SNAP_LENGTH = 262144,
    PATIENCE_MS = 3000,
};

/* libpcap formats into `pending`. Writing that out here lets a failure be undone and a wait be given up. */
struct sicp_capture_file {
    char *name;
    int fd;
    int is_ending;
    bool is_regular;
    bool is_new;
    uint64_t size;
    GByteArray *pending;
    pcap_dumper_t *dumper;
};

static ssize_t collect(void *pending, const char *bytes, size_t length)
{
    g_byte_array_append(pending, (const uint8_t *)bytes, (unsigned)length);
    return (ssize_t)length;
}

static bool start_dumper(sicp_capture_file *file, int link_type, GError **error)
{
    /* libpcap numbers this one link type differently from capture files. */
    pcap_t *pcap = pcap_open_dead_with_tstamp_precision(link_type == SICP_LINK_RAW ? DLT_RAW : link_type,
                                                        SNAP_LENGTH, PCAP_TSTAMP_PRECISION_NANO);
    FILE *stream = fopencookie(file->pending, "w", (cookie_io_functions_t){.write = collect});

    if (!pcap || !stream)
        g_error("out of memory");
    file->dumper = pcap_dump_fopen(pcap, stream);
    pcap_close(pcap);
    if (!file->dumper) {
        fclose(stream);
        g_set_error(error, SICP_IO_ERROR, SICP_IO_ERROR_FORMAT,
                    "link type %d cannot be written as pcap; capture on another interface", link_type);
    }
    return file->dumper;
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

/* Pipes and devices exist already, and hold nothing that could be lost. */
static int open_path(sicp_capture_file *file, const char *path, bool overwrite)
{
    const int flags = O_WRONLY | O_CLOEXEC | O_NOCTTY;
    int fd = open(path, flags | O_CREAT | O_EXCL, 0666);
    struct stat status;

    file->is_new = fd >= 0;
    if (fd >= 0 || errno != EEXIST)
        return fd;
    if (overwrite || (stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISBLK(status.st_mode)))
        return open(path, flags | O_CREAT | O_TRUNC, 0666);
    errno = EEXIST;
    return -1;
}

static bool open_output(sicp_capture_file *file, const char *path, bool overwrite, GError **error)
{
    struct stat status;

    file->fd =
        strcmp(path, "-") == 0 ? fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0) : open_path(file, path, overwrite);
    if (file->fd < 0 || fstat(file->fd, &status) < 0)
        return fail(file, errno, error);
    file->is_regular = S_ISREG(status.st_mode);

    /* That includes a serial port named by mistake, to which nothing may ever be sent. */
    if (isatty(file->fd)) {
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
    if (start_dumper(file, link_type, error) && open_output(file, path, overwrite, error))
        return file;
    sicp_capture_file_close(file, false, NULL);
    return NULL;
}

bool sicp_capture_file_close(sicp_capture_file *file, bool syncs, GError **error)
{
    int code = syncs && file->is_regular && fdatasync(file->fd) < 0 && errno != EINVAL ? errno : 0;

    if (file->fd >= 0 && close(file->fd) < 0)
        code = errno;
    if (code)
        fail(file, code, error);
    if (file->is_new && !file->size)
        unlink(file->name);
    if (file->dumper)
        pcap_dump_close(file->dumper);
    g_byte_array_unref(file->pending);
    g_free(file->name);
    g_free(file);
    return !code;
}

static bool wait_for_reader(const sicp_capture_file *file)
{
    struct pollfd waits[] = {{file->fd, POLLOUT, 0}, {file->is_ending, POLLIN, 0}};

    return (poll(waits, 2, -1) > 0 && waits[0].revents) || poll(waits, 1, PATIENCE_MS) != 0;
}

/* Returns 0 or an errno. `done` counts what was written either way. */
static int send_pending(const sicp_capture_file *file, size_t *done)
{
    while (*done < file->pending->len) {
        size_t left = file->pending->len - *done;

        if (!file->is_regular && !wait_for_reader(file))
            return ETIMEDOUT;

        /* A pipe that is ready takes PIPE_BUF bytes without blocking. */
        ssize_t count =
            write(file->fd, file->pending->data + *done, file->is_regular ? left : MIN(left, PIPE_BUF));
        if (count < 0 && errno != EINTR && errno != EAGAIN)
            return errno;
        *done += (size_t)MAX(count, 0);
    }
    return 0;
}

bool sicp_capture_file_write(sicp_capture_file *file, const sicp_record *record, GError **error)
{
    size_t done = 0;

    if (record) {
        sicp_time time = MAX(record->time, 0);
        const struct pcap_pkthdr header = {.ts = {time / SICP_SECOND, time % SICP_SECOND},
                                           .caplen = MIN(record->length, SNAP_LENGTH),
                                           .len = MAX(record->original_length, record->length)};

        pcap_dump((u_char *)file->dumper, &header, record->data);
    }
    pcap_dump_flush(file->dumper);

    int code = send_pending(file, &done);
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
    struct pollfd waits[] = {{file->fd, 0, 0}, {fd, POLLIN, 0}, {file->is_ending, POLLIN, 0}};

    poll(waits, G_N_ELEMENTS(waits), -1);
    return !waits[0].revents || fail(file, EPIPE, error);
}

uint64_t sicp_capture_file_size(const sicp_capture_file *file)
{
    return file->size;
}
