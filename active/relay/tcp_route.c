/* Joins each controller's connection to one of the relay's own, so that both ends see the other's bytes,
 * close or reset. */
#include "active/relay/route.h"

#include "common/judge/options.h"

/* A display that takes longer to accept has let requests pile up. */
#define SLOW_CONNECT (5 * SICP_MILLISECOND)
/* Once one end has closed, the other may stay silent for the reply timeout and this much more. Then both are
 * closed, because many displays and gateways never close their own side. */
#define HALF_CLOSED_WAIT (5 * SICP_SECOND)

typedef struct {
    relay_route base;
    GPtrArray *addresses;
    unsigned half_closed_ms;
    GQueue pairs; /* the oldest first */
} tcp_route;

typedef struct pair pair;

typedef struct {
    pair *pair;
    sicp_wire wire; /* on which it sends */
    active_channel *channel;
    bool has_closed;
} side;

struct pair {
    tcp_route *route;
    active_recorder *recorder;
    char *controller;
    sicp_time accepted_at;
    active_attempt *attempt;
    uint8_t number; /* 0 until the display has accepted */
    side sides[2];
    unsigned timer; /* runs while it is half closed */
};

static side *opposite(const side *each)
{
    return &each->pair->sides[each->wire == SICP_WIRE_CONTROLLER ? SICP_WIRE_DISPLAY : SICP_WIRE_CONTROLLER];
}

static void end_pair(pair *self, void (*end_channel)(active_channel *channel))
{
    for (size_t i = 0; i < G_N_ELEMENTS(self->sides); i++)
        end_channel(self->sides[i].channel);
    if (self->number)
        active_recorder_end(self->recorder, self->number);
    active_attempt_cancel(self->attempt);
    g_clear_handle_id(&self->timer, g_source_remove);
    active_server_release(self->route->base.server);
    g_queue_remove(&self->route->pairs, self);
    g_free(self->controller);
    g_free(self);
}

static void end_if_done(pair *self)
{
    for (size_t i = 0; i < G_N_ELEMENTS(self->sides); i++) {
        if (!self->sides[i].has_closed || active_channel_backlog(self->sides[i].channel))
            return;
    }
    end_pair(self, active_channel_free);
}

static gboolean on_half_closed_too_long(void *user)
{
    pair *self = user;

    for (size_t i = 0; i < G_N_ELEMENTS(self->sides); i++) {
        if (active_channel_backlog(self->sides[i].channel))
            return G_SOURCE_CONTINUE;
    }
    self->timer = 0;
    end_pair(self, active_channel_free);
    return G_SOURCE_REMOVE;
}

static void restart_timer(pair *self)
{
    g_clear_handle_id(&self->timer, g_source_remove);
    self->timer = g_timeout_add(self->route->half_closed_ms, on_half_closed_too_long, self);
}

static void on_received(const uint8_t *bytes, size_t length, void *user)
{
    side *sender = user;
    active_channel *receiver = opposite(sender)->channel;
    sicp_time time = active_recorder_stamp(sender->pair->recorder);

    active_channel_send(receiver, bytes, length);
    if (active_channel_backlog(receiver) >= RELAY_BACKLOG_LIMIT)
        active_channel_pause(sender->channel, true);
    active_recorder_bytes(sender->pair->recorder, sender->pair->number, sender->wire, time, bytes, length);
    if (sender->pair->timer)
        restart_timer(sender->pair);
}

static void on_drained(void *user)
{
    side *sender = opposite(user);

    if (sender->channel->is_paused) {
        active_recorder_hold(sender->pair->recorder, sender->pair->number);
        active_channel_pause(sender->channel, false);
    }
    end_if_done(sender->pair);
}

static void on_ended(active_ending ending, void *user)
{
    side *sender = user;

    active_recorder_shutdown(sender->pair->recorder, sender->pair->number, sender->wire,
                             ending == ACTIVE_BROKEN);
    if (ending == ACTIVE_BROKEN) {
        end_pair(sender->pair, active_channel_reset);
        return;
    }
    sender->has_closed = true;
    restart_timer(sender->pair);
    active_channel_finish(opposite(sender)->channel);
    end_if_done(sender->pair);
}

static void on_connected(active_channel *display, G_GNUC_UNUSED const active_end *local,
                         const active_end *remote, const GError *error, void *user)
{
    static const active_channel_handlers handlers = {on_received, on_ended, on_drained};
    pair *self = user;

    self->attempt = NULL;
    if (!display) {
        active_recorder_failed(self->recorder, self->controller, remote, error);
        active_session_remark(self->route->base.session, "%s", error->message);
        end_pair(self, active_channel_reset);
        return;
    }
    self->sides[SICP_WIRE_DISPLAY].channel = display;
    self->number = active_recorder_open(self->recorder, self->controller, remote);
    if (active_recorder_stamp(self->recorder) - self->accepted_at > SLOW_CONNECT)
        active_recorder_hold(self->recorder, self->number);
    for (size_t i = 0; i < G_N_ELEMENTS(self->sides); i++)
        active_channel_start(self->sides[i].channel, &handlers, &self->sides[i]);
}

static void take(relay_route *base, active_channel *controller, const active_end *peer)
{
    tcp_route *route = (tcp_route *)base;
    active_recorder *recorder = active_session_recorder(base->session);
    pair *self = g_new(pair, 1);

    *self = (pair){route, recorder, g_strdup(peer->name), active_recorder_stamp(recorder),
                   .sides = {{self, SICP_WIRE_CONTROLLER, controller}, {self, SICP_WIRE_DISPLAY}}};
    self->attempt = active_tcp_connect(route->addresses, on_connected, self);
    g_queue_push_tail(&route->pairs, self);
}

static void make_room(relay_route *base)
{
    for (const GList *each = ((tcp_route *)base)->pairs.head; each; each = each->next) {
        if (((pair *)each->data)->timer) {
            end_pair(each->data, active_channel_free);
            return;
        }
    }
}

static void free_route(relay_route *base)
{
    tcp_route *route = (tcp_route *)base;

    for (pair *each; (each = g_queue_peek_head(&route->pairs));)
        end_pair(each, active_channel_free);
    g_ptr_array_unref(route->addresses);
    g_free(route);
}

relay_route *relay_tcp_route(GPtrArray *addresses, const sicp_options *options)
{
    tcp_route *route = g_new(tcp_route, 1);

    *route = (tcp_route){{take, make_room, free_route},
                         g_ptr_array_ref(addresses),
                         (unsigned)((options->timeout + HALF_CLOSED_WAIT) / SICP_MILLISECOND),
                         G_QUEUE_INIT};
    return &route->base;
}
