/* Joins the controllers' connections to one serial port. turns.c decides whose bytes go where, and when. */
#include "active/link/serial.h"
#include "active/relay/route.h"
#include "active/relay/turns.h"

typedef struct serial_route serial_route;

typedef struct {
    serial_route *route;
    active_channel *channel; /* NULL after a reset */
    relay_seat *seat;
    uint8_t number; /* in the recording */
    bool has_closed;
    bool is_close_recorded; /* which waits until its last bytes have gone */
} controller;

struct serial_route {
    relay_route base;
    const active_end *end;
    const sicp_options *options;
    unsigned baud;
    active_channel *port; /* NULL while unplugged, and so is `turns` */
    relay_turns *turns;
    uint8_t own_number; /* in the recording, for bytes that are no controller's; 0 until there are some */
    GQueue controllers; /* the oldest first */
    unsigned timer;
};

static active_recorder *recorder_of(const serial_route *route)
{
    return active_session_recorder(route->base.session);
}

static sicp_time now_of(const serial_route *route)
{
    return active_recorder_stamp(recorder_of(route));
}

static uint8_t own_number(serial_route *route)
{
    if (!route->own_number)
        route->own_number = active_recorder_open(recorder_of(route), NULL, route->end);
    return route->own_number;
}

/* Trouble on the port itself is recorded with the controller whose exchange it may have spoiled. */
static uint8_t owners_number(serial_route *route)
{
    const controller *owner = relay_turns_owner(route->turns);

    return owner ? owner->number : own_number(route);
}

static void to_line(void *sender, const uint8_t *bytes, size_t length, bool has_waited, void *user)
{
    const serial_route *route = user;
    const controller *self = sender;

    active_channel_send(route->port, bytes, length);
    if (has_waited)
        active_recorder_hold(recorder_of(route), self->number);
    active_recorder_bytes(recorder_of(route), self->number, SICP_WIRE_CONTROLLER, now_of(route), bytes,
                          length);
}

static void from_line(void *receiver, const uint8_t *bytes, size_t length, void *user)
{
    serial_route *route = user;
    const controller *self = receiver;
    uint8_t number = self ? self->number : own_number(route);

    if (self && self->channel)
        active_channel_send(self->channel, bytes, length);
    active_recorder_bytes(recorder_of(route), number, SICP_WIRE_DISPLAY, now_of(route), bytes, length);
}

static void drop(controller *self, void (*end_channel)(active_channel *channel))
{
    serial_route *route = self->route;

    end_channel(self->channel);
    relay_turns_leave(route->turns, self->seat);
    active_recorder_end(recorder_of(route), self->number);
    active_server_release(route->base.server);
    g_queue_remove(&route->controllers, self);
    g_free(self);
}

static size_t backlog_of(const controller *self)
{
    return self->channel ? active_channel_backlog(self->channel) : 0;
}

static void regulate_reading(controller *self, bool is_port_full)
{
    bool is_full = is_port_full || relay_turns_waiting(self->seat) >= RELAY_BACKLOG_LIMIT;

    if (!self->channel || self->channel->is_paused == is_full)
        return;
    if (!is_full)
        active_recorder_hold(recorder_of(self->route), self->number);
    active_channel_pause(self->channel, is_full);
}

/* It may drop the controller. */
static void tend(controller *self, bool is_port_full)
{
    serial_route *route = self->route;

    if (self->has_closed && !self->is_close_recorded && !relay_turns_waiting(self->seat)) {
        active_recorder_shutdown(recorder_of(route), self->number, SICP_WIRE_CONTROLLER, !self->channel);
        self->is_close_recorded = true;
    }
    if (self->has_closed && !backlog_of(self) && relay_turns_is_idle(route->turns, self->seat)) {
        drop(self, active_channel_free);
    } else if (backlog_of(self) >= RELAY_BACKLOG_LIMIT && route->controllers.length > 1) {
        active_session_remark(route->base.session,
                              "disconnected a controller that was not reading its replies, "
                              "so that the others can go on");
        drop(self, active_channel_reset);
    } else {
        regulate_reading(self, is_port_full);
    }
}

static gboolean on_timer(void *user);

/* Follows every event. It may drop any controller. */
static void update(serial_route *route)
{
    sicp_time now = now_of(route);
    sicp_time due = relay_turns_advance(route->turns, now);
    bool is_port_full = active_channel_backlog(route->port) >= RELAY_BACKLOG_LIMIT;
    unsigned count = route->controllers.length;

    for (GList *each = route->controllers.head, *next; each; each = next) {
        next = each->next;
        tend(each->data, is_port_full);
    }
    if (route->controllers.length != count)
        due = now;

    const controller *first = g_queue_peek_head(&route->controllers);
    bool is_stalled = first && backlog_of(first) >= RELAY_BACKLOG_LIMIT;
    if (route->port->is_paused != is_stalled)
        active_channel_pause(route->port, is_stalled);
    g_clear_handle_id(&route->timer, g_source_remove);
    if (due != INT64_MAX)
        route->timer =
            g_timeout_add((unsigned)((due - now + SICP_MILLISECOND - 1) / SICP_MILLISECOND), on_timer, route);
}

static gboolean on_timer(void *user)
{
    serial_route *route = user;

    route->timer = 0;
    update(route);
    return G_SOURCE_REMOVE;
}

static void on_request(const uint8_t *bytes, size_t length, void *user)
{
    const controller *self = user;

    relay_turns_request(self->route->turns, self->seat, now_of(self->route), bytes, length);
    update(self->route);
}

static void on_controller_ended(active_ending ending, void *user)
{
    controller *self = user;

    self->has_closed = true;
    self->is_close_recorded = false;
    if (ending == ACTIVE_BROKEN)
        g_clear_pointer(&self->channel, active_channel_free);
    relay_turns_close(self->route->turns, self->seat, now_of(self->route));
    update(self->route);
}

static void on_controller_drained(void *user)
{
    update(((controller *)user)->route);
}

static void on_reply(const uint8_t *bytes, size_t length, void *user)
{
    serial_route *route = user;

    relay_turns_reply(route->turns, now_of(route), bytes, length);
    update(route);
}

static void on_line_error(sicp_line_error error, uint32_t count, void *user)
{
    active_recorder_line_error(recorder_of(user), owners_number(user), SICP_WIRE_DISPLAY, error, count);
}

static void on_port_drained(void *user)
{
    update(user);
}

static void close_port(serial_route *route, void (*end_channel)(active_channel *channel))
{
    g_clear_pointer(&route->port, active_channel_free);
    g_clear_handle_id(&route->timer, g_source_remove);
    for (controller *each; (each = g_queue_peek_head(&route->controllers));)
        drop(each, end_channel);
    g_clear_pointer(&route->turns, relay_turns_free);
    if (route->own_number)
        active_recorder_end(recorder_of(route), route->own_number);
    route->own_number = 0;
}

static void on_unplugged(G_GNUC_UNUSED active_ending ending, void *user)
{
    serial_route *route = user;

    active_session_remark(route->base.session, "%s has gone; it will be opened again for the next connection",
                          route->end->name);
    active_recorder_unplugged(recorder_of(route), owners_number(route));
    close_port(route, active_channel_reset);
}

static bool open_port(serial_route *route, GError **error)
{
    static const active_channel_handlers handlers = {on_reply, on_unplugged, on_port_drained, on_line_error};
    static const relay_turns_handlers turn_handlers = {to_line, from_line};

    route->port = active_serial_channel(route->end->name, route->baud, error);
    if (!route->port)
        return false;
    route->turns = relay_turns_new(route->options, route->end->name, route->baud, &turn_handlers, route);
    active_channel_start(route->port, &handlers, route);
    return true;
}

static void take(relay_route *base, active_channel *channel, const active_end *peer)
{
    static const active_channel_handlers handlers = {on_request, on_controller_ended, on_controller_drained};
    serial_route *route = (serial_route *)base;
    g_autoptr(GError) error = NULL;

    if (!route->port && !open_port(route, &error)) {
        active_session_remark(base->session, "turned away %s: %s", peer->name, error->message);
        active_channel_reset(channel);
        active_server_release(base->server);
        return;
    }

    controller *self = g_new(controller, 1);
    *self = (controller){route, channel, relay_turns_join(route->turns, self),
                         active_recorder_open(recorder_of(route), peer->name, route->end)};
    g_queue_push_tail(&route->controllers, self);
    active_channel_start(channel, &handlers, self);
    update(route);
}

/* One whose last request has not been sent yet must stay. */
static void make_room(relay_route *base)
{
    const serial_route *route = (serial_route *)base;

    for (const GList *each = route->controllers.head; each; each = each->next) {
        controller *self = each->data;

        if (self->has_closed && !relay_turns_waiting(self->seat)) {
            drop(self, active_channel_free);
            return;
        }
    }
}

static void free_route(relay_route *base)
{
    close_port((serial_route *)base, active_channel_free);
    g_free(base);
}

relay_route *relay_serial_route(const active_end *port, unsigned baud, const sicp_options *options,
                                GError **error)
{
    serial_route *route = g_new(serial_route, 1);

    *route = (serial_route){{take, make_room, free_route}, port, options, baud};
    if (open_port(route, error))
        return &route->base;
    g_free(route);
    return NULL;
}
