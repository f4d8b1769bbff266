/* Accepts controllers' connections, from those that are allowed. */
#ifndef ACTIVE_LINK_SERVER_H
#define ACTIVE_LINK_SERVER_H

#include "active/link/tcp.h"

/* Beyond this many at once, a connection is reset. */
#define ACTIVE_MAX_CONNECTIONS 64

typedef struct {
    /* The channel becomes the callee's, who calls active_server_release() when done with it. */
    void (*accepted)(active_channel *channel, const active_end *peer, const active_end *local, void *user);
    void (*turned_away)(const char *message, void *user);
    /* A connection is about to be turned away, unless this releases another. May be NULL. */
    void (*full)(void *user);
} active_server_handlers;

typedef struct active_server active_server;

/* Takes --listen and each --allow, which may be NULL, as typed. */
active_server *active_server_open(const char *listen, char *const *allow, GError **error);
void active_server_start(active_server *server, const active_server_handlers *handlers, void *user);
void active_server_release(active_server *server);
void active_server_free(active_server *server);

/* With the port that was chosen, if it was given as 0. */
const active_end *active_server_end(const active_server *server);
/* Who can reach `what` through it, as a sentence. NULL if only this computer can. Free it. */
char *active_server_exposure(const active_server *server, const char *what);
/* Whether connecting to the address would reach this server. */
bool active_server_is_at(const active_server *server, GSocketAddress *address);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(active_server, active_server_free)

#endif
