/* TCP connections as channels. */
#ifndef ACTIVE_LINK_TCP_H
#define ACTIVE_LINK_TCP_H

#include "active/link/address.h"
#include "active/link/channel.h"

/* Takes a reference to a connected socket. */
active_channel *active_tcp_channel(GSocket *socket);

/* `channel` is NULL if it failed; `error` is then ACTIVE_ERROR_REFUSED or another. Only the channel becomes
 * the callee's. `local` and `remote` are the connection's ends; after a failure `local` has no name. */
typedef void (*active_connected)(active_channel *channel, const active_end *local, const active_end *remote,
                                 const GError *error, void *user);

typedef struct active_attempt active_attempt;

/* Tries each of active_end_resolve()'s addresses in turn. The attempt is gone when `done` is called. */
active_attempt *active_tcp_connect(GPtrArray *addresses, active_connected done, void *user);
void active_attempt_cancel(active_attempt *attempt);

#endif
