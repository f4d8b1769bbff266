/* Where the relay takes the connections that it accepts. */
#ifndef ACTIVE_RELAY_ROUTE_H
#define ACTIVE_RELAY_ROUTE_H

#include "active/link/server.h"
#include "active/link/session.h"

/* With this much waiting for one end, the other is no longer read. */
#define RELAY_BACKLOG_LIMIT ACTIVE_READ_SIZE

typedef struct relay_route relay_route;

/* A kind of route embeds this as its first member. */
struct relay_route {
    void (*take)(relay_route *route, active_channel *controller, const active_end *peer);
    /* Drops the oldest connection that one end has closed, if there is one. */
    void (*make_room)(relay_route *route);
    /* Closes its connections too. */
    void (*free)(relay_route *route);
    /* Set these before the first `take`. */
    active_server *server;
    active_session *session;
};

/* Each controller gets a connection of its own to the first of these addresses that accepts. */
relay_route *relay_tcp_route(GPtrArray *addresses, const sicp_options *options);
/* The controllers take turns on one port, which is opened now. `port` and `options` must outlive the route.
 */
relay_route *relay_serial_route(const active_end *port, unsigned baud, const sicp_options *options,
                                GError **error);

#endif
