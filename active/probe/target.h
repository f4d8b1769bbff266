/* One address that the user gave: a serial port, or a host with or without a TCP port. */
#ifndef ACTIVE_PROBE_TARGET_H
#define ACTIVE_PROBE_TARGET_H

#include "active/link/address.h"
#include "active/link/ids.h"
#include "common/sicp.h"

typedef struct {
    active_end end; /* its port is only a guess unless `has_port` */
    bool has_port;
    unsigned baud; /* of a serial port: the rate to use, or to try first */
    bool finds_baud;
} probe_target;

bool probe_target_parse(probe_target *target, const char *text, GError **error);
/* For a serial port. `text` is a rate, "auto", or NULL for the named dialect's. */
bool probe_target_set_baud(probe_target *target, const char *text, const sicp_options *options,
                           GError **error);
void probe_target_clear(probe_target *target);

/* The TCP ports to try, as uint16_t, the likeliest first: the one that was given, or else that of each
 * framing that the options leave possible. Free the array. */
GArray *probe_target_ports(const probe_target *target, const sicp_options *options);
/* The first of the IDs that no display there can have, such as a broadcast address; or -1. `ids` may be NULL.
 */
int probe_target_impossible_id(const probe_target *target, const sicp_options *options, const GArray *ids);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(probe_target, probe_target_clear)

#endif
