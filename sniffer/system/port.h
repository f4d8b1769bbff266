/* One serial port: locked, raw and 8N1. One thread may read it while another writes. */
#ifndef SICP_SYSTEM_PORT_H
#define SICP_SYSTEM_PORT_H

#include "common/sicp.h"
#include "sniffer/error.h"

#define SICP_PORT_READ_SIZE 4096

typedef struct sicp_port sicp_port;

typedef enum {
    SICP_PORT_LISTENS, /* the system itself would refuse a write */
    SICP_PORT_TRANSMITS,
} sicp_port_mode;

typedef struct {
    size_t length;
    bool has_more;                          /* there was not room for all that was waiting */
    uint32_t errors[SICP_LINE_OVERRUN + 1]; /* by sicp_line_error */
    uint8_t bytes[SICP_PORT_READ_SIZE + 1];
} sicp_port_reading;

/* The baud rates that can be set, from the slowest; 0 past the last. */
unsigned sicp_port_baud_at(unsigned index);
/* Whether the text is meant as a port's name, and not as a host's: a path on Linux, and COM7 on Windows. */
bool sicp_port_is_name(const char *text);
bool sicp_port_is_same(const char *one, const char *other);

/* Bytes that were already waiting are discarded, since nobody knows when they came. */
sicp_port *sicp_port_open(const char *path, unsigned baud, sicp_port_mode mode, GError **error);
/* Restores the port's settings first. */
void sicp_port_close(sicp_port *port);
/* It discards the bytes that are waiting. */
bool sicp_port_set_baud(sicp_port *port, unsigned baud, GError **error);

/* Waits until something comes, the flag `cancel` is raised or the time is up; see wait.h. So the reading may
 * be empty. Returns false if the adapter has gone. */
bool sicp_port_read(sicp_port *port, int cancel, int milliseconds, sicp_port_reading *reading);
/* Hands every byte to the driver. Returns false if it was cancelled first, or the adapter has gone. */
bool sicp_port_write(sicp_port *port, const uint8_t *bytes, size_t length, int cancel);

/* Whether the driver hands bytes over at once. */
bool sicp_port_has_low_latency(const sicp_port *port);
/* Take a token while the port is open. After an unplug, sicp_port_is_back() uses it to tell whether the path
 * leads to that port again, and so may be opened. */
int64_t sicp_port_token(const sicp_port *port);
bool sicp_port_is_back(const char *path, int64_t token);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(sicp_port, sicp_port_close)

#endif
