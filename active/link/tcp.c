#include "active/link/tcp.h"

#include "active/link/error.h"

#include <gio/gnetworking.h>

enum {
    POLL_MS = 20,
    CONNECT_TIMEOUT_S = 5,
    /* A peer that has lost its power or its cable is given up after about a minute and a half. */
    KEEPALIVE_IDLE_S = 60,
    KEEPALIVE_INTERVAL_S = 10,
    KEEPALIVE_TRIES = 3,
};

typedef struct {
    active_channel base;
    GSocket *socket;
    GSource *watch;
    GIOCondition watched;
    GByteArray *backlog;
    bool has_closed; /* the far end */
    bool is_polled;
    bool has_finished;
    bool has_send_failed;
    bool is_broken;
} tcp_channel;

static void stop_watching(GSource **watch)
{
    if (*watch) {
        g_source_destroy(*watch);
        g_clear_pointer(watch, g_source_unref);
    }
}

static GSource *watch_socket(GSocket *socket, GIOCondition condition, GSocketSourceFunc ready, void *user)
{
    GSource *watch = g_socket_create_source(socket, condition, NULL);

    g_source_set_callback(watch, G_SOURCE_FUNC(ready), user, NULL);
    g_source_attach(watch, NULL);
    return watch;
}

/* Returns how many bytes need no further try. */
static size_t send_some(tcp_channel *channel, const uint8_t *bytes, size_t length)
{
    g_autoptr(GError) error = NULL;
    gssize sent = g_socket_send(channel->socket, (const char *)bytes, length, NULL, &error);

    if (sent >= 0)
        return (size_t)sent;
    if (g_error_matches(error, G_IO_ERROR, G_IO_ERROR_WOULD_BLOCK))
        return 0;
    channel->has_send_failed = true;
    return length;
}

static bool is_reading(const tcp_channel *channel)
{
    return channel->base.handlers && !channel->base.is_paused && !channel->has_closed;
}

static gboolean on_ready(GSocket *socket, GIOCondition condition, void *user);

/* On Windows, GLib reports G_IO_HUP from the moment of an orderly close, as it does for a reset, and never
 * reports G_IO_OUT again. So G_IO_HUP is not taken for a failure, and a socket whose far end has closed is
 * looked at on a timer. */
static gboolean on_poll(void *user)
{
    const tcp_channel *channel = user;

    return on_ready(channel->socket, g_socket_condition_check(channel->socket, G_IO_ERR), user);
}

static GSource *start_polling(tcp_channel *channel)
{
    GSource *timer = g_timeout_source_new(POLL_MS);

    g_source_set_callback(timer, on_poll, channel, NULL);
    g_source_attach(timer, NULL);
    return timer;
}

static void update(active_channel *base)
{
    tcp_channel *channel = (tcp_channel *)base;
    GIOCondition wanted = (is_reading(channel) ? G_IO_IN : 0) |
                          (channel->backlog->len || channel->has_send_failed ? G_IO_OUT : 0);

    if (base->is_finishing && !channel->has_finished && !channel->backlog->len) {
        g_socket_shutdown(channel->socket, FALSE, TRUE, NULL);
        channel->has_finished = true;
    }
    if (channel->is_polled)
        wanted = G_IO_ERR;
    if (channel->is_broken || !base->handlers)
        wanted = 0;
    if (wanted == channel->watched)
        return;
    stop_watching(&channel->watch);
    channel->watched = wanted;
    if (wanted)
        channel->watch = channel->is_polled ? start_polling(channel)
                                            : watch_socket(channel->socket, wanted, on_ready, channel);
}

static void end(tcp_channel *channel, active_ending ending)
{
    channel->has_closed = channel->is_polled = true;
    channel->is_broken = ending == ACTIVE_BROKEN;
    update(&channel->base);
    channel->base.handlers->ended(ending, channel->base.user);
}

static void receive(tcp_channel *channel)
{
    g_autoptr(GError) error = NULL;
    uint8_t bytes[ACTIVE_READ_SIZE];
    gssize length = g_socket_receive(channel->socket, (char *)bytes, sizeof bytes, NULL, &error);

    if (length > 0)
        channel->base.handlers->received(bytes, (size_t)length, channel->base.user);
    else if (channel->has_send_failed || !g_error_matches(error, G_IO_ERROR, G_IO_ERROR_WOULD_BLOCK))
        end(channel, length || channel->has_send_failed ? ACTIVE_BROKEN : ACTIVE_CLOSED);
}

/* Returns whether the backlog has gone. */
static bool drain(tcp_channel *channel)
{
    GByteArray *backlog = channel->backlog;

    g_byte_array_remove_range(backlog, 0, (unsigned)send_some(channel, backlog->data, backlog->len));
    update(&channel->base);
    return !backlog->len && !channel->has_send_failed;
}

/* Calls one handler at most, and last. What came before a reset is delivered before it, unless paused. */
static gboolean on_ready(G_GNUC_UNUSED GSocket *socket, GIOCondition condition, void *user)
{
    tcp_channel *channel = user;
    bool has_failed = channel->has_send_failed || condition & G_IO_ERR;

    if (channel->backlog->len && drain(channel)) {
        if (channel->base.handlers->drained)
            channel->base.handlers->drained(channel->base.user);
    } else if (is_reading(channel)) {
        receive(channel);
    } else if (has_failed) {
        end(channel, ACTIVE_BROKEN);
    } else if (condition & G_IO_HUP) {
        channel->is_polled = true;
        update(&channel->base);
    }
    return G_SOURCE_CONTINUE;
}

static void send_bytes(active_channel *base, const uint8_t *bytes, size_t length)
{
    tcp_channel *channel = (tcp_channel *)base;
    size_t sent = channel->backlog->len ? 0 : send_some(channel, bytes, length);

    g_byte_array_append(channel->backlog, bytes + sent, (unsigned)(length - sent));
    update(base);
}

static size_t backlog_size(active_channel *base)
{
    return ((tcp_channel *)base)->backlog->len;
}

static void free_channel(active_channel *base, bool resets)
{
    tcp_channel *channel = (tcp_channel *)base;
    const struct linger at_once = {1, 0};

    stop_watching(&channel->watch);
    if (resets)
        setsockopt(g_socket_get_fd(channel->socket), SOL_SOCKET, SO_LINGER, (const char *)&at_once,
                   sizeof at_once);
    g_socket_close(channel->socket, NULL);
    g_object_unref(channel->socket);
    g_byte_array_unref(channel->backlog);
    g_free(channel);
}

/* By default the system would wait two hours before it asked whether the peer is still there. */
static void keep_alive(GSocket *socket)
{
    g_socket_set_keepalive(socket, TRUE);
#if defined(TCP_KEEPIDLE) && defined(TCP_KEEPINTVL) && defined(TCP_KEEPCNT)
    g_socket_set_option(socket, IPPROTO_TCP, TCP_KEEPIDLE, KEEPALIVE_IDLE_S, NULL);
    g_socket_set_option(socket, IPPROTO_TCP, TCP_KEEPINTVL, KEEPALIVE_INTERVAL_S, NULL);
    g_socket_set_option(socket, IPPROTO_TCP, TCP_KEEPCNT, KEEPALIVE_TRIES, NULL);
#endif
}

active_channel *active_tcp_channel(GSocket *socket)
{
    static const active_channel_kind kind = {send_bytes, backlog_size, update, free_channel};
    tcp_channel *channel = g_new(tcp_channel, 1);

    *channel = (tcp_channel){{&kind}, g_object_ref(socket), .backlog = g_byte_array_new()};
    g_socket_set_blocking(socket, FALSE);
    g_socket_set_timeout(socket, 0);
    keep_alive(socket);
    g_socket_set_option(socket, IPPROTO_TCP, TCP_NODELAY, 1, NULL);
    return &channel->base;
}

struct active_attempt {
    GPtrArray *addresses;
    unsigned index;
    GSocket *socket;
    GSource *watch;
    GError *error; /* of the latest address */
    active_connected done;
    void *user;
};

void active_attempt_cancel(active_attempt *attempt)
{
    if (!attempt)
        return;
    stop_watching(&attempt->watch);
    g_clear_object(&attempt->socket);
    g_clear_error(&attempt->error);
    g_ptr_array_unref(attempt->addresses);
    g_free(attempt);
}

static GError *explain(const GError *error, const active_end *remote)
{
    g_autofree char *name = active_end_text(remote);

    if (g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CONNECTION_REFUSED))
        return g_error_new(
            ACTIVE_ERROR, ACTIVE_ERROR_REFUSED,
            "%s refused the connection; check the port, that LAN control is on in the display's "
            "menu, and that no other controller holds its one connection",
            name);
    if (g_error_matches(error, G_IO_ERROR, G_IO_ERROR_TIMED_OUT) ||
        g_error_matches(error, G_IO_ERROR, G_IO_ERROR_HOST_UNREACHABLE))
        return g_error_new(ACTIVE_ERROR, ACTIVE_ERROR_UNREACHABLE,
                           "%s does not answer; check the address, the cable, and that the display is not in "
                           "deep standby",
                           name);
    if (g_error_matches(error, G_IO_ERROR, G_IO_ERROR_NETWORK_UNREACHABLE))
        return g_error_new(
            ACTIVE_ERROR, ACTIVE_ERROR_UNREACHABLE,
            "this computer has no route to %s; check the address, and its own network settings", name);
    return g_error_new(ACTIVE_ERROR, ACTIVE_ERROR_FAILED, "cannot connect to %s: %s", name, error->message);
}

static void try_address(active_attempt *attempt);

static gboolean on_attempt_over(void *user)
{
    active_attempt *attempt = user;

    if (attempt->error && attempt->index + 1 < attempt->addresses->len) {
        attempt->index++;
        try_address(attempt);
        return G_SOURCE_REMOVE;
    }

    g_autoptr(GSocketAddress) own = attempt->error ? NULL : g_socket_get_local_address(attempt->socket, NULL);
    g_auto(active_end) local = own ? active_end_of_socket(own) : (active_end){NULL, 0};
    g_auto(active_end) remote = active_end_of_socket(attempt->addresses->pdata[attempt->index]);
    g_autoptr(GError) error = attempt->error ? explain(attempt->error, &remote) : NULL;
    active_channel *channel = error ? NULL : active_tcp_channel(attempt->socket);
    active_connected done = attempt->done;

    user = attempt->user;
    active_attempt_cancel(attempt);
    done(channel, &local, &remote, error, user);
    return G_SOURCE_REMOVE;
}

static gboolean on_connect_ready(GSocket *socket, G_GNUC_UNUSED GIOCondition condition, void *user)
{
    active_attempt *attempt = user;

    g_socket_check_connect_result(socket, &attempt->error);
    return on_attempt_over(attempt);
}

/* A plain socket, since GSocketClient would go by the desktop's proxy settings. */
static void try_address(active_attempt *attempt)
{
    GSocketAddress *address = attempt->addresses->pdata[attempt->index];

    stop_watching(&attempt->watch);
    g_clear_object(&attempt->socket);
    g_clear_error(&attempt->error);
    attempt->socket = g_socket_new(g_socket_address_get_family(address), G_SOCKET_TYPE_STREAM,
                                   G_SOCKET_PROTOCOL_TCP, &attempt->error);
    if (attempt->socket) {
        g_socket_set_blocking(attempt->socket, FALSE);
        g_socket_set_timeout(attempt->socket, CONNECT_TIMEOUT_S);
        g_socket_connect(attempt->socket, address, NULL, &attempt->error);
    }
    if (g_error_matches(attempt->error, G_IO_ERROR, G_IO_ERROR_PENDING)) {
        g_clear_error(&attempt->error);
        attempt->watch = watch_socket(attempt->socket, G_IO_OUT, on_connect_ready, attempt);
    } else {
        attempt->watch = g_timeout_source_new(0);
        g_source_set_callback(attempt->watch, on_attempt_over, attempt, NULL);
        g_source_attach(attempt->watch, NULL);
    }
}

active_attempt *active_tcp_connect(GPtrArray *addresses, active_connected done, void *user)
{
    active_attempt *attempt = g_new(active_attempt, 1);

    *attempt = (active_attempt){g_ptr_array_ref(addresses), .done = done, .user = user};
    try_address(attempt);
    return attempt;
}
