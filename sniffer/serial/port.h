/* One serial port, opened only to listen: locked, raw, 8N1, with line errors marked as marks.h describes. */
#ifndef SICP_SERIAL_PORT_H
#define SICP_SERIAL_PORT_H

#include "sniffer/error.h"

#include <stdbool.h>
#include <stdint.h>

typedef struct sicp_port sicp_port;

/* The baud rates that can be set, from the slowest; 0 past the last. */
unsigned sicp_port_baud_at(unsigned index);

/* Bytes that were already waiting are discarded, since nobody knows when they came. */
sicp_port *sicp_port_open(const char *path, unsigned baud, GError **error);
/* Restores the port's settings first. */
void sicp_port_close(sicp_port *port);

/* Read-only and non-blocking. */
int sicp_port_fd(const sicp_port *port);
/* Whether the driver accepted the request to hand bytes over at once. */
bool sicp_port_has_low_latency(const sicp_port *port);
bool sicp_port_is_pty(const sicp_port *port);
/* Overruns since the last call; always 0 if the driver does not count them. */
uint32_t sicp_port_take_overruns(sicp_port *port);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(sicp_port, sicp_port_close)

#endif
