#include "sniffer/system/file.h"

#include "sniffer/system/port.h"
#include "sniffer/system/signals.h"
#include "sniffer/system/wait.h"
#include "sniffer/system/windows/handle.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>

enum {
    PATIENCE_MS = 3000,
    LONGEST_NAP_MS = 10,
    PIPE_PIECE = 512,
    RELAY_SIZE = 65536,
    SHARED = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE,
};

static int errno_of(DWORD code)
{
    switch (code) {
    case ERROR_FILE_NOT_FOUND:
    case ERROR_PATH_NOT_FOUND:
    case ERROR_INVALID_NAME:
        return ENOENT;
    case ERROR_FILE_EXISTS:
        return EEXIST;
    case ERROR_ACCESS_DENIED:
        return EACCES;
    case ERROR_WRITE_PROTECT:
        return EROFS;
    case ERROR_SHARING_VIOLATION:
    case ERROR_PIPE_BUSY:
        return EBUSY;
    case ERROR_DISK_FULL:
        return ENOSPC;
    case ERROR_BROKEN_PIPE:
    case ERROR_NO_DATA:
    case ERROR_PIPE_NOT_CONNECTED:
        return EPIPE;
    default:
        return EIO;
    }
}

/* Unlike open(), it lets others read, rename or delete the file meanwhile. */
static int open_shared(const char *path, DWORD access, DWORD creation, DWORD flags)
{
    g_autofree wchar_t *name = g_utf8_to_utf16(path, -1, NULL, NULL, NULL);
    HANDLE file = CreateFileW(name ? name : L"", access, SHARED, NULL, creation, flags, NULL);

    if (file != INVALID_HANDLE_VALUE)
        return _open_osfhandle((intptr_t)file, _O_BINARY | _O_NOINHERIT);

    int code = errno_of(GetLastError());
    errno = code == EACCES && g_file_test(path, G_FILE_TEST_IS_DIR) ? EISDIR : code;
    return -1;
}

static void *relay(void *user)
{
    g_autofree int *ends = user;
    g_autofree char *bytes = g_malloc(RELAY_SIZE);

    for (int count;
         (count = read(ends[0], bytes, RELAY_SIZE)) > 0 && write(ends[1], bytes, (unsigned)count) == count;)
        continue;
    close(ends[1]);
    close(ends[0]);
    /* The program may be ending now, and Wine can hang if a thread ends at the same moment. */
    Sleep(INFINITE);
    return NULL;
}

/* Only a pipe of Windows' own can be asked whether it has bytes, so anything else that blocks goes through
 * one. */
static int make_waitable(int fd)
{
    HANDLE input = sicp_handle_of_fd(fd);
    int ends[2];

    if (GetFileType(input) == FILE_TYPE_DISK || PeekNamedPipe(input, NULL, 0, NULL, NULL, NULL) ||
        GetLastError() == ERROR_BROKEN_PIPE || _pipe(ends, RELAY_SIZE, _O_BINARY | _O_NOINHERIT) != 0)
        return fd;
    g_thread_unref(sicp_worker_start("pipe", relay, g_memdup2((int[]){fd, ends[1]}, sizeof ends)));
    return ends[0];
}

int sicp_file_open_input(const char *path)
{
    int fd = strcmp(path, "-") == 0
                 ? dup(0)
                 : open_shared(path, GENERIC_READ, OPEN_EXISTING, FILE_FLAG_SEQUENTIAL_SCAN);

    return fd < 0 ? fd : make_waitable(fd);
}

bool sicp_file_wait(int fd, int milliseconds)
{
    int64_t end =
        milliseconds < 0 ? INT64_MAX : g_get_monotonic_time() + milliseconds * G_TIME_SPAN_MILLISECOND;
    bool was_interrupted = sicp_signals_were_interrupted();

    for (DWORD nap = 0;; nap = MIN(nap + 1, LONGEST_NAP_MS)) {
        DWORD waiting = 0;

        if (!PeekNamedPipe(sicp_handle_of_fd(fd), NULL, 0, NULL, &waiting, NULL) || waiting)
            return true;
        if (g_get_monotonic_time() >= end || sicp_signals_were_interrupted() != was_interrupted)
            return false;
        Sleep(nap);
    }
}

int sicp_file_open_output(const char *path, bool overwrite, bool *is_new)
{
    *is_new = false;
    if (strcmp(path, "-") == 0)
        return dup(1);
    /* Opening a port for no more than to find that out would already raise its control lines. */
    if (sicp_port_is_name(path)) {
        errno = EACCES;
        return -1;
    }
    if (sicp_file_is_pipe(path))
        return open_shared(path, GENERIC_WRITE, OPEN_EXISTING, 0);

    int fd = open_shared(path, GENERIC_WRITE, CREATE_NEW, FILE_ATTRIBUTE_NORMAL);
    *is_new = fd >= 0 && GetFileType(sicp_handle_of_fd(fd)) == FILE_TYPE_DISK;
    if (fd < 0 && errno == EEXIST && overwrite)
        return open_shared(path, GENERIC_WRITE, CREATE_ALWAYS, FILE_ATTRIBUTE_NORMAL);
    return fd;
}

/* A pipe that does not wait takes a write whole or not at all, so it is given small ones. */
size_t sicp_file_write_pipe(int fd, const void *bytes, size_t length, int is_ending)
{
    HANDLE pipe = sicp_handle_of_fd(fd);
    size_t done = 0;
    int code = 0;

    SetNamedPipeHandleState(pipe, &(DWORD){PIPE_NOWAIT}, NULL, NULL);
    for (int waited = 0; done < length && !code;) {
        DWORD count = 0;

        if (!WriteFile(pipe, (const char *)bytes + done, (DWORD)MIN(length - done, PIPE_PIECE), &count,
                       NULL)) {
            code = errno_of(GetLastError());
        } else if (count) {
            done += count;
            waited = 0;
        } else {
            Sleep(LONGEST_NAP_MS);
            waited += sicp_flag_wait(is_ending, 0) ? LONGEST_NAP_MS : 0;
            code = waited > PATIENCE_MS ? ETIMEDOUT : 0;
        }
    }
    SetNamedPipeHandleState(pipe, &(DWORD){PIPE_WAIT}, NULL, NULL);
    errno = code;
    return done;
}

/* On Windows, only the next write shows that a reader has gone. */
bool sicp_file_idle(G_GNUC_UNUSED int fd, int flag, int other_flag)
{
    sicp_wait((int[]){flag, other_flag}, 2, -1);
    return true;
}

bool sicp_file_sync(int fd)
{
    return _commit(fd) == 0;
}

bool sicp_file_is_line(int fd)
{
    HANDLE file = sicp_handle_of_fd(fd);

    return GetFileType(file) == FILE_TYPE_CHAR &&
           (GetConsoleMode(file, &(DWORD){0}) || GetCommState(file, &(DCB){.DCBlength = sizeof(DCB)}));
}

bool sicp_file_is_pipe(const char *path)
{
    static const char prefix[] = "\\\\.\\pipe\\";

    return g_ascii_strncasecmp(path, prefix, sizeof prefix - 1) == 0;
}

bool sicp_file_is_stream(const char *path)
{
    return strcmp(path, "-") == 0 ? GetFileType(sicp_handle_of_fd(0)) != FILE_TYPE_DISK
                                  : sicp_file_is_pipe(path);
}

char *sicp_file_identity(const char *path)
{
    BY_HANDLE_FILE_INFORMATION file;

    /* Opening a named pipe would use it up. */
    if (sicp_file_is_pipe(path) || sicp_port_is_name(path))
        return g_ascii_strdown(path, -1);

    bool is_standard = strcmp(path, "-") == 0;
    int fd = is_standard ? dup(0) : open_shared(path, 0, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS);
    if (fd < 0)
        return NULL;

    bool is_stored = GetFileType(sicp_handle_of_fd(fd)) == FILE_TYPE_DISK &&
                     GetFileInformationByHandle(sicp_handle_of_fd(fd), &file);
    close(fd);
    return is_stored ? g_strdup_printf("%lu %lu %lu", file.dwVolumeSerialNumber, file.nFileIndexHigh,
                                       file.nFileIndexLow)
                     : g_strdup(path);
}

int sicp_file_open_temporary(char **path)
{
    g_autofree char *unique = g_uuid_string_random();
    g_autofree char *name = g_strconcat(g_get_tmp_dir(), "\\sicpscope-", unique, NULL);
    int fd = open_shared(name, GENERIC_READ | GENERIC_WRITE, CREATE_NEW,
                         FILE_ATTRIBUTE_TEMPORARY | FILE_FLAG_DELETE_ON_CLOSE);

    if (fd >= 0)
        *path = g_steal_pointer(&name);
    return fd;
}

int64_t sicp_file_read_at(int fd, void *buffer, size_t size, int64_t offset)
{
    int64_t position = _telli64(fd);
    int count = _lseeki64(fd, offset, SEEK_SET) < 0 ? -1 : read(fd, buffer, (unsigned)MIN(size, INT_MAX));

    return _lseeki64(fd, position, SEEK_SET) < 0 ? -1 : count;
}
