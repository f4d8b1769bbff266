/* The far ends that a command line can name: a TCP host, or a serial port. */
#ifndef ACTIVE_LINK_ADDRESS_H
#define ACTIVE_LINK_ADDRESS_H

#include <gio/gio.h>
#include <stdbool.h>
#include <stdint.h>

/* One end of a link, as recordings name it. */
typedef struct {
    char *name;    /* a host or a serial port */
    uint16_t port; /* 0 for a serial port */
} active_end;

/* Takes HOST[:PORT], [IPv6]:PORT, a path or COMn. It looks nothing up. */
bool active_end_parse(active_end *end, const char *text, GError **error);
/* An IPv4 address that an IPv6 socket reports is given as IPv4. */
active_end active_end_of_socket(GSocketAddress *address);
/* "192.0.2.2:5000", "[::1]:5000" or "/dev/ttyUSB0". Free it. */
char *active_end_text(const active_end *end);
void active_end_clear(active_end *end);

/* The GInetSocketAddresses of a TCP end, of which there is at least one, or NULL. It may wait for DNS. */
GPtrArray *active_end_resolve(const active_end *end, GError **error);

/* Takes [ADDRESS:]PORT. A bare port means loopback, and port 0 any free one. An IPv6 address may have a
 * scope. */
GSocketAddress *active_parse_listen(const char *text, GError **error);
/* Takes an address, or a network such as 192.0.2.0/24. */
GInetAddressMask *active_parse_network(const char *text, GError **error);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(active_end, active_end_clear)

#endif
