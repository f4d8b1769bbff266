#include "active/sim/service.h"

#include "active/sim/receiver.h"
#include "common/decode/decoder.h"

enum {
    PIECES = 3,
    LISTEN_MS = 10,     /* between looks at an unfinished request */
    MOST_PENDING = 256, /* replies, beyond which the controller is not read */
};

/* Bytes to send or, with none, the moment to close the connection. */
typedef struct {
    sicp_time due;
    sim_reply reply;
} outgoing;

typedef struct {
    sim_service *service;
    active_recorder *recorder;
    active_channel *channel;
    uint8_t number;
    sim_receiver receiver;
    sicp_time last_heard;
    GQueue outbox; /* in order, as a display answers */
    unsigned timer;
    bool has_closed; /* the controller */
} connection;

static void drop(connection *self)
{
    sim_service *service = self->service;

    g_clear_handle_id(&self->timer, g_source_remove);
    active_channel_free(self->channel);
    active_recorder_end(self->recorder, self->number);
    if (service->server)
        active_server_release(service->server);
    g_queue_remove(&service->connections, self);
    g_queue_clear_full(&self->outbox, g_free);
    sim_receiver_clear(&self->receiver);
    g_free(self);
}

static void post(connection *self, sicp_time after, unsigned milliseconds, const uint8_t *bytes,
                 size_t length)
{
    outgoing *item = g_new(outgoing, 1);

    *item = (outgoing){after + milliseconds * SICP_MILLISECOND, {length}};
    memcpy(item->reply.bytes, bytes, length);
    g_queue_push_tail(&self->outbox, item);
}

static void post_reply(connection *self, const sim_reply *reply, sim_treatment treatment)
{
    unsigned duration = self->service->exam ? sim_exam_duration_ms(self->service->exam, treatment) : 0;
    unsigned delay = duration ? duration : self->service->latency_ms;
    unsigned pieces = treatment == SIM_IN_PIECES ? PIECES : 1;

    for (unsigned i = 0; i < pieces; i++) {
        size_t start = reply->length * i / pieces;

        post(self, self->last_heard, delay * (i + 1) / pieces, reply->bytes + start,
             reply->length * (i + 1) / pieces - start);
    }
    if (treatment == SIM_CLOSED)
        post(self, self->last_heard, delay, reply->bytes, 0);
}

static sim_treatment choose_treatment(const connection *self, sicp_frame *request)
{
    const sim_service *service = self->service;
    bool would_accept = false;
    sicp_decoding decoding;

    if (!service->exam)
        return SIM_AS_USUAL;
    for (unsigned i = 0; i < service->displays->len && !would_accept; i++)
        would_accept =
            sim_display_would_accept(service->displays->pdata[i], request->bytes, request->length, request);
    sicp_decode(request, &decoding);
    sicp_decoding_apply(&decoding, request);
    return sim_exam_request(service->exam, self->number, request, self->last_heard, would_accept);
}

static void answer(connection *self, sicp_frame *request)
{
    const GPtrArray *displays = self->service->displays;

    for (unsigned i = 0; i < displays->len; i++)
        sim_display_advance(displays->pdata[i], self->last_heard);

    sim_treatment treatment = choose_treatment(self, request);
    for (unsigned i = 0; i < displays->len; i++) {
        sim_reply reply = treatment == SIM_REFUSED
                              ? sim_display_refuse(displays->pdata[i], request->bytes, request->length)
                              : sim_display_answer(displays->pdata[i], request->bytes, request->length);

        if (reply.length && treatment != SIM_LOST)
            post_reply(self, &reply, treatment);
    }
}

static void hang_up(connection *self)
{
    active_recorder_shutdown(self->recorder, self->number, SICP_WIRE_DISPLAY, false);
    drop(self);
}

static gboolean on_timer(void *user);

/* Does what is due, and sets the timer for what is not. It may drop the connection. */
static void work(connection *self)
{
    sicp_time now = active_recorder_stamp(self->recorder);
    const outgoing *next;
    sicp_frame request;

    while (sim_receiver_next(&self->receiver, self->has_closed ? SICP_PROTOCOL_WAIT : now - self->last_heard,
                             &request))
        answer(self, &request);
    while ((next = g_queue_peek_head(&self->outbox)) && next->due <= now && next->reply.length) {
        active_channel_send(self->channel, next->reply.bytes, next->reply.length);
        active_recorder_bytes(self->recorder, self->number, SICP_WIRE_DISPLAY, now, next->reply.bytes,
                              next->reply.length);
        g_free(g_queue_pop_head(&self->outbox));
    }

    size_t backlog = active_channel_backlog(self->channel);
    if (!backlog && (next ? next->due <= now : self->has_closed)) {
        hang_up(self);
        return;
    }

    bool is_full = self->outbox.length > MOST_PENDING || backlog >= ACTIVE_READ_SIZE;
    if (self->channel->is_paused && !is_full)
        active_recorder_hold(self->recorder, self->number);
    active_channel_pause(self->channel, is_full);
    g_clear_handle_id(&self->timer, g_source_remove);
    if (sim_receiver_is_waiting(&self->receiver) || next) {
        sicp_time wait = next && next->due > now ? (next->due - now - 1) / SICP_MILLISECOND + 1 : LISTEN_MS;

        self->timer = g_timeout_add((unsigned)MIN(wait, LISTEN_MS), on_timer, self);
    }
}

static gboolean on_timer(void *user)
{
    connection *self = user;

    self->timer = 0;
    work(self);
    return G_SOURCE_REMOVE;
}

static void on_received(const uint8_t *bytes, size_t length, void *user)
{
    connection *self = user;

    self->last_heard = active_recorder_stamp(self->recorder);
    active_recorder_bytes(self->recorder, self->number, SICP_WIRE_CONTROLLER, self->last_heard, bytes,
                          length);
    sim_receiver_add(&self->receiver, bytes, length);
    work(self);
}

static void on_ended(active_ending ending, void *user)
{
    connection *self = user;
    sim_service *service = self->service;

    if (!service->server) {
        active_recorder_unplugged(self->recorder, self->number);
        service->has_lost_port = true;
        active_session_quit(service->session);
    } else {
        active_recorder_shutdown(self->recorder, self->number, SICP_WIRE_CONTROLLER, ending == ACTIVE_BROKEN);
        if (service->exam)
            sim_exam_hung_up(service->exam, self->number, active_recorder_stamp(self->recorder));
    }
    self->has_closed = true;
    if (ending == ACTIVE_BROKEN)
        drop(self);
    else
        work(self);
}

static void on_drained(void *user)
{
    work(user);
}

static void on_line_error(sicp_line_error error, uint32_t count, void *user)
{
    const connection *self = user;

    active_recorder_line_error(self->recorder, self->number, SICP_WIRE_CONTROLLER, error, count);
}

void sim_service_take(sim_service *service, active_channel *channel, const char *controller,
                      const active_end *display)
{
    static const active_channel_handlers handlers = {on_received, on_ended, on_drained, on_line_error};
    active_recorder *recorder = active_session_recorder(service->session);
    connection *self = g_new(connection, 1);

    *self = (connection){service, recorder, channel, active_recorder_open(recorder, controller, display)};
    sim_receiver_init(&self->receiver, service->catalog, service->framings);
    g_queue_push_tail(&service->connections, self);
    if (service->exam)
        sim_exam_connected(service->exam, active_recorder_stamp(recorder));
    active_channel_start(channel, &handlers, self);
}

void sim_service_stop(sim_service *service)
{
    for (connection *each; (each = g_queue_peek_head(&service->connections));)
        drop(each);
}
