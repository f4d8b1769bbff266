#include "sniffer/system/port.h"

#include "sniffer/system/wait.h"
#include "sniffer/system/windows/handle.h"

#include <string.h>

/* Without it, only COM1 to COM9 can be opened. */
#define DEVICE_PREFIX "\\\\.\\"

enum {
    DRIVER_BUFFER_SIZE = 65536,
    LONGEST_READ_MS = 100, /* of bytes that the driver has said are there */
};

struct sicp_port {
    HANDLE handle;
    char *path;
    int has_read; /* flags */
    int has_written;
    /* A read of one byte stays pending from call to call, and stands in for the drivers' differing timeouts.
     */
    OVERLAPPED first_read;
    uint8_t first_byte;
    bool is_reading;
    bool changed_settings;
    DCB settings_before;
};

#define fail(error, ...) (g_set_error(error, SICP_IO_ERROR, SICP_IO_ERROR_SYSTEM, __VA_ARGS__), false)

static const char *bare_name(const char *path)
{
    return g_str_has_prefix(path, DEVICE_PREFIX) ? path + strlen(DEVICE_PREFIX) : path;
}

bool sicp_port_is_name(const char *text)
{
    const char *name = bare_name(text);

    return g_ascii_strncasecmp(name, "COM", 3) == 0 && name[3] && !name[3 + strspn(name + 3, "0123456789")];
}

bool sicp_port_is_same(const char *one, const char *other)
{
    return g_ascii_strcasecmp(bare_name(one), bare_name(other)) == 0;
}

/* Windows lets only one program have a port, so there is nothing to lock. */
static bool open_device(sicp_port *port, sicp_port_mode mode, GError **error)
{
    g_autofree char *device = g_strconcat(DEVICE_PREFIX, bare_name(port->path), NULL);

    port->handle = CreateFileA(device, GENERIC_READ | (mode == SICP_PORT_TRANSMITS ? GENERIC_WRITE : 0), 0,
                               NULL, OPEN_EXISTING, FILE_FLAG_OVERLAPPED, NULL);
    if (port->handle != INVALID_HANDLE_VALUE)
        return GetCommState(port->handle, &port->settings_before) ||
               fail(error, "%s is not a serial port; sicp-tap --list shows the ports", port->path);

    DWORD code = GetLastError();
    if (code == ERROR_ACCESS_DENIED || code == ERROR_SHARING_VIOLATION)
        return fail(error,
                    "%s is in use by another program; close that first, or watch its adapter with USBPcap",
                    port->path);

    g_autofree char *cause = g_win32_error_message((int)code);
    return fail(error, "cannot open %s: %s; sicp-tap --list shows the ports", port->path,
                g_strchomp(g_strdelimit(cause, ".", ' ')));
}

bool sicp_port_set_baud(sicp_port *port, unsigned baud, GError **error)
{
    /* Every flag is replaced: software flow control would make the driver transmit. */
    DCB settings = {.DCBlength = sizeof settings,
                    .BaudRate = baud,
                    .fBinary = TRUE,
                    .fParity = TRUE,
                    .fDtrControl = DTR_CONTROL_ENABLE,
                    .fRtsControl = RTS_CONTROL_ENABLE,
                    .ByteSize = 8,
                    .Parity = NOPARITY,
                    .StopBits = ONESTOPBIT,
                    .XonChar = 0x11,
                    .XoffChar = 0x13};

    port->changed_settings = true;
    if (!SetCommState(port->handle, &settings))
        return fail(error, "%s does not take %u baud; try another rate or adapter", port->path, baud);
    PurgeComm(port->handle, PURGE_RXCLEAR);
    ClearCommError(port->handle, &(DWORD){0}, NULL);
    return true;
}

sicp_port *sicp_port_open(const char *path, unsigned baud, sicp_port_mode mode, GError **error)
{
    g_autoptr(sicp_port) port = g_new(sicp_port, 1);

    *port = (sicp_port){INVALID_HANDLE_VALUE, g_strdup(path), sicp_flag_new(), sicp_flag_new(),
                        .settings_before.DCBlength = sizeof(DCB)};
    if (!open_device(port, mode, error) || !sicp_port_set_baud(port, baud, error))
        return NULL;
    SetupComm(port->handle, DRIVER_BUFFER_SIZE, DRIVER_BUFFER_SIZE);
    SetCommTimeouts(port->handle, &(COMMTIMEOUTS){0});
    return g_steal_pointer(&port);
}

void sicp_port_close(sicp_port *port)
{
    if (!port)
        return;
    if (port->is_reading) {
        CancelIoEx(port->handle, &port->first_read);
        GetOverlappedResult(port->handle, &port->first_read, &(DWORD){0}, TRUE);
    }
    if (port->changed_settings)
        SetCommState(port->handle, &port->settings_before);
    if (port->handle != INVALID_HANDLE_VALUE)
        CloseHandle(port->handle);
    sicp_flag_free(port->has_read);
    sicp_flag_free(port->has_written);
    g_free(port->path);
    g_free(port);
}

/* Waits for a read or write that has just been started. Returns false if it failed of itself. */
static bool finish(const sicp_port *port, BOOL is_done, OVERLAPPED *transfer, int cancel, int milliseconds,
                   DWORD *count)
{
    bool is_cancelled = false;

    if (!is_done && GetLastError() != ERROR_IO_PENDING)
        return false;
    if (!is_done && !(sicp_wait((int[]){HandleToLong(transfer->hEvent), cancel}, 2, milliseconds) & 1)) {
        CancelIoEx(port->handle, transfer);
        is_cancelled = true;
    }
    return GetOverlappedResult(port->handle, transfer, count, TRUE) || is_cancelled;
}

/* The driver says which kinds of error there have been, but neither how many nor in which bytes. Some report
 * an unplug only by failing this question. */
static bool take_errors(const sicp_port *port, sicp_port_reading *reading, COMSTAT *status)
{
    DWORD errors = 0;

    if (!ClearCommError(port->handle, &errors, status))
        return false;
    reading->errors[SICP_LINE_FRAMING] = (errors & (CE_FRAME | CE_RXPARITY)) != 0;
    reading->errors[SICP_LINE_BREAK] = (errors & CE_BREAK) != 0;
    reading->errors[SICP_LINE_OVERRUN] = (errors & (CE_OVERRUN | CE_RXOVER)) != 0;
    return true;
}

static bool read_first_byte(sicp_port *port, int cancel, int milliseconds, DWORD *count)
{
    if (!port->is_reading) {
        port->first_read = (OVERLAPPED){.hEvent = sicp_handle_of_wait(port->has_read)};
        if (!ReadFile(port->handle, &port->first_byte, 1, NULL, &port->first_read) &&
            GetLastError() != ERROR_IO_PENDING)
            return false;
    }
    port->is_reading = !(sicp_wait((int[]){port->has_read, cancel}, 2, milliseconds) & 1);
    /* With no timeout set, only a port that has gone ends a read with nothing. */
    return port->is_reading || (GetOverlappedResult(port->handle, &port->first_read, count, TRUE) && *count);
}

bool sicp_port_read(sicp_port *port, int cancel, int milliseconds, sicp_port_reading *reading)
{
    OVERLAPPED transfer = {.hEvent = sicp_handle_of_wait(port->has_read)};
    COMSTAT status = {0};
    DWORD count = 0;

    memset(reading, 0, offsetof(sicp_port_reading, bytes));
    if (!read_first_byte(port, cancel, milliseconds, &count))
        return false;

    bool is_there = take_errors(port, reading, &status);
    if (!count)
        return is_there;
    reading->bytes[reading->length++] = port->first_byte;

    /* If that fails, the next call will find out why. */
    DWORD rest = MIN(status.cbInQue, SICP_PORT_READ_SIZE);
    if (rest && finish(port, ReadFile(port->handle, reading->bytes + 1, rest, NULL, &transfer), &transfer,
                       cancel, LONGEST_READ_MS, &count))
        reading->length += count;
    reading->has_more = rest < status.cbInQue;
    return true;
}

bool sicp_port_write(sicp_port *port, const uint8_t *bytes, size_t length, int cancel)
{
    OVERLAPPED transfer = {.hEvent = sicp_handle_of_wait(port->has_written)};
    DWORD count = 0;

    return finish(port, WriteFile(port->handle, bytes, (DWORD)length, NULL, &transfer), &transfer, cancel, -1,
                  &count) &&
           count == length;
}

/* Low latency is set in the Device Manager, and a program cannot read it through the port. */
bool sicp_port_has_low_latency(G_GNUC_UNUSED const sicp_port *port)
{
    return false;
}

int64_t sicp_port_token(G_GNUC_UNUSED const sicp_port *port)
{
    return 0;
}

bool sicp_port_is_back(const char *path, G_GNUC_UNUSED int64_t token)
{
    char target[MAX_PATH];

    return QueryDosDeviceA(bare_name(path), target, sizeof target);
}
