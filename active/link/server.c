#include "active/link/server.h"

#include "active/link/error.h"

/* Windows has no privileged ports. */
#ifdef G_OS_WIN32
#define FORBIDDEN_PORT_ADVICE                                                                              \
    "another program holds it or Windows has reserved it, so choose another (\"netsh interface ipv4 show " \
    "excludedportrange protocol=tcp\" lists the reserved ports)"
#else
#define FORBIDDEN_PORT_ADVICE "choose one from 1024 up"
#endif

struct active_server {
    GSocket *socket;
    GSource *watch;
    GInetAddress *address;
    active_end end;
    GPtrArray *allowed; /* GInetAddressMasks; empty for anyone */
    unsigned connections;
    const active_server_handlers *handlers;
    void *user;
};

static bool fail_to_listen(GSocketAddress *address, const GError *cause, GError **error)
{
    g_auto(active_end) end = active_end_of_socket(address);

    if (g_error_matches(cause, G_IO_ERROR, G_IO_ERROR_ADDRESS_IN_USE))
        return active_fail(error,
                           "port %u of %s is in use; stop the program that holds it, or choose another",
                           end.port, end.name);
    if (g_error_matches(cause, G_IO_ERROR, G_IO_ERROR_PERMISSION_DENIED))
        return active_fail(error, "not allowed to listen on port %u; " FORBIDDEN_PORT_ADVICE, end.port);
    return active_fail(error, "cannot listen on %s; give one of this computer's own addresses (%s)", end.name,
                       cause->message);
}

static GSocket *bind_socket(GSocketAddress *address, GError **error)
{
    g_autoptr(GSocket) socket = g_socket_new(g_socket_address_get_family(address), G_SOCKET_TYPE_STREAM,
                                             G_SOCKET_PROTOCOL_TCP, error);

    return socket && g_socket_bind(socket, address, TRUE, error) ? g_steal_pointer(&socket) : NULL;
}

static bool listen_at(active_server *server, GSocketAddress *address, GError **error)
{
    g_autoptr(GError) cause = NULL;
    g_autoptr(GSocketAddress) bound = NULL;

    server->socket = bind_socket(address, &cause);
    if (server->socket) {
        g_socket_set_blocking(server->socket, FALSE);
        g_socket_set_listen_backlog(server->socket, 2 * ACTIVE_MAX_CONNECTIONS);
        if (g_socket_listen(server->socket, &cause))
            bound = g_socket_get_local_address(server->socket, &cause);
    }
    if (!bound)
        return fail_to_listen(address, cause, error);
    server->end = active_end_of_socket(bound);
    server->address = g_inet_address_new_from_string(server->end.name);
    return true;
}

active_server *active_server_open(const char *listen, char *const *allow, GError **error)
{
    g_autoptr(active_server) server = g_new0(active_server, 1);

    server->allowed = g_ptr_array_new_with_free_func(g_object_unref);
    for (; allow && *allow; allow++) {
        GInetAddressMask *network = active_parse_network(*allow, error);

        if (!network)
            return NULL;
        g_ptr_array_add(server->allowed, network);
    }

    g_autoptr(GSocketAddress) address = active_parse_listen(listen, error);
    return address && listen_at(server, address, error) ? g_steal_pointer(&server) : NULL;
}

static bool is_allowed(const active_server *server, const active_end *peer)
{
    g_autoptr(GInetAddress) address = g_inet_address_new_from_string(peer->name);

    for (unsigned i = 0; i < server->allowed->len; i++) {
        if (g_inet_address_mask_matches(server->allowed->pdata[i], address))
            return true;
    }
    return !server->allowed->len;
}

static void turn_away(const active_server *server, GSocket *socket, const active_end *peer, const char *why)
{
    g_autofree char *message = g_strdup_printf("turned away %s: %s", peer->name, why);

    active_channel_reset(active_tcp_channel(socket));
    server->handlers->turned_away(message, server->user);
}

static bool find_room(const active_server *server)
{
    if (server->connections == ACTIVE_MAX_CONNECTIONS && server->handlers->full)
        server->handlers->full(server->user);
    return server->connections < ACTIVE_MAX_CONNECTIONS;
}

static gboolean on_ready(GSocket *listener, G_GNUC_UNUSED GIOCondition condition, void *user)
{
    active_server *server = user;
    g_autoptr(GSocket) socket = g_socket_accept(listener, NULL, NULL);
    g_autoptr(GSocketAddress) remote = socket ? g_socket_get_remote_address(socket, NULL) : NULL;
    g_autoptr(GSocketAddress) own = remote ? g_socket_get_local_address(socket, NULL) : NULL;

    if (!own)
        return G_SOURCE_CONTINUE;

    g_auto(active_end) peer = active_end_of_socket(remote);
    g_auto(active_end) local = active_end_of_socket(own);
    if (!is_allowed(server, &peer)) {
        turn_away(server, socket, &peer, "no --allow covers it");
    } else if (!find_room(server)) {
        turn_away(server, socket, &peer,
                  G_STRINGIFY(ACTIVE_MAX_CONNECTIONS) " connections are open, which is the limit");
    } else {
        server->connections++;
        server->handlers->accepted(active_tcp_channel(socket), &peer, &local, server->user);
    }
    return G_SOURCE_CONTINUE;
}

void active_server_start(active_server *server, const active_server_handlers *handlers, void *user)
{
    server->handlers = handlers;
    server->user = user;
    server->watch = g_socket_create_source(server->socket, G_IO_IN, NULL);
    g_source_set_callback(server->watch, G_SOURCE_FUNC(on_ready), server, NULL);
    g_source_attach(server->watch, NULL);
}

void active_server_release(active_server *server)
{
    server->connections--;
}

void active_server_free(active_server *server)
{
    if (!server)
        return;
    if (server->watch) {
        g_source_destroy(server->watch);
        g_source_unref(server->watch);
    }
    g_clear_object(&server->socket);
    g_clear_object(&server->address);
    g_ptr_array_unref(server->allowed);
    active_end_clear(&server->end);
    g_free(server);
}

const active_end *active_server_end(const active_server *server)
{
    return &server->end;
}

char *active_server_exposure(const active_server *server, const char *what)
{
    if (g_inet_address_get_is_loopback(server->address))
        return NULL;
    if (!server->allowed->len)
        return g_strdup_printf(
            "anyone who can reach port %u of this computer can control %s, with no password; "
            "--allow NETWORK limits who",
            server->end.port, what);

    GString *text = g_string_new("only ");
    for (unsigned i = 0; i < server->allowed->len; i++) {
        g_autofree char *network = g_inet_address_mask_to_string(server->allowed->pdata[i]);

        g_string_append_printf(text, "%s%s", i ? ", " : "", network);
    }
    g_string_append_printf(text, " can control %s through port %u of this computer", what, server->end.port);
    return g_string_free(text, FALSE);
}

bool active_server_is_at(const active_server *server, GSocketAddress *address)
{
    g_auto(active_end) end = active_end_of_socket(address);
    g_autoptr(GInetAddress) host = g_inet_address_new_from_string(end.name);

    if (end.port != server->end.port)
        return false;
    if (!g_inet_address_get_is_any(server->address))
        return g_inet_address_equal(host, server->address) ||
               (g_inet_address_get_is_any(host) && g_inet_address_get_is_loopback(server->address));

    /* Only this computer's own addresses can be bound. */
    g_autoptr(GSocketAddress) any_port = g_inet_socket_address_new(host, 0);
    g_autoptr(GSocket) socket = bind_socket(any_port, NULL);
    return socket;
}
