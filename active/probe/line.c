#include "active/probe/line.h"

#include "active/link/error.h"
#include "active/link/form.h"
#include "active/link/serial.h"
#include "active/probe/pauses.h"

enum {
    MOST_SOCKETS = 900, /* under the usual limit of 1,024 open files */
    MOST_ASKED = 64,    /* requests that are remembered, for a late answer */
};

/* Added to each wait, so that no observer's clock finds it short. */
#define MARGIN (30 * SICP_MILLISECOND)
#define LATE_REPLY_WAIT (2 * SICP_SECOND)
/* The analyzer may hold a frame back until the line has been silent, and then needs a tick of the clock. */
#define HELD_FRAME_WAIT (100 * SICP_MILLISECOND)
/* The user is not told of a shorter pause. */
#define NOTICEABLE_PAUSE (500 * SICP_MILLISECOND)
/* How often a line that is waiting for its turn looks again. */
#define TURN_INTERVAL (50 * SICP_MILLISECOND)

typedef struct {
    const sicp_framing *framing;
    int id;
    uint64_t place;       /* among the line's requests */
    sicp_time stay_until; /* hanging up sooner would break the framing's rule; 0 once it is answered */
    /* These two are known once the analyzer has handed its frame back, which may take until the line is
     * silent. */
    uint64_t number;
    const sicp_display *display;
} asked_request;

static void advance(probe_line *line);

sicp_time probe_line_now(const probe_line *line)
{
    return active_recorder_stamp(line->board->recorder);
}

static gboolean on_timer(void *user)
{
    probe_line *line = user;

    line->timer = 0;
    advance(line);
    return G_SOURCE_REMOVE;
}

static void wake_after(probe_line *line, sicp_time delay)
{
    g_clear_handle_id(&line->timer, g_source_remove);
    line->timer = g_timeout_add(delay > 0 ? (unsigned)(delay / SICP_MILLISECOND) + 1 : 0, on_timer, line);
}

/* What comes back */

const probe_voice *probe_line_voice(const probe_line *line, int id)
{
    for (unsigned i = 0; i < line->voices->len; i++) {
        if (g_array_index(line->voices, probe_voice, i).id == id)
            return &g_array_index(line->voices, probe_voice, i);
    }
    return NULL;
}

bool probe_line_has_heard(const probe_line *line, const sicp_framing *framing)
{
    for (unsigned i = 0; i < line->voices->len; i++) {
        if (g_array_index(line->voices, probe_voice, i).form->framing == framing)
            return true;
    }
    return false;
}

static void remember_request(probe_line *line)
{
    const probe_request *sent = &line->request;

    if (!sent->form || !active_framing_has_id(sent->form->framing, sent->id))
        return;
    if (line->asked->len == MOST_ASKED)
        g_array_remove_index(line->asked, 0);

    const sicp_framing *framing = sent->form->framing;
    sicp_time stay = active_framing_timing(framing, line->board->judging).before_hang_up;
    g_array_append_vals(line->asked,
                        &(asked_request){framing, sent->id, line->requests, line->sent_at + stay}, 1);
}

static void take_request(probe_line *line, const sicp_frame *frame)
{
    for (unsigned i = line->asked->len; frame->shape == SICP_SHAPE_GOOD && i--;) {
        asked_request *each = &g_array_index(line->asked, asked_request, i);

        if (each->number || each->id != frame->id || each->framing != sicp_frame_framing(frame))
            continue;
        each->number = frame->number;
        each->display = frame->display;
        if (each->place != line->requests)
            return;
        break;
    }
    g_free(line->last.request);
    line->last.request = sicp_frame_copy(frame);
}

/* Noise can look like a frame from any ID, so only the answer to a request of ours counts. */
static asked_request *find_answered(const probe_line *line, const sicp_frame *reply)
{
    for (unsigned i = 0; i < line->asked->len; i++) {
        asked_request *each = &g_array_index(line->asked, asked_request, i);

        if (reply->request && each->number == reply->request &&
            each->framing == probe_form_of(reply)->framing)
            return each;
    }
    return NULL;
}

static void take_voice(probe_line *line, asked_request *asked, const sicp_frame *reply)
{
    asked->stay_until = 0;
    line->slowest = MAX(line->slowest, reply->latency);
    if (!probe_line_voice(line, asked->id))
        g_array_append_vals(line->voices, &(probe_voice){asked->id, asked->display, probe_form_of(reply)}, 1);
    if (line->action == PROBE_LISTEN) {
        line->clear_to_send = 0;
        wake_after(line, 0);
    }
}

static void take_reply(probe_line *line, const sicp_frame *reply)
{
    const sicp_frame *request = line->last.request;
    bool is_whole = probe_is_whole_reply(reply);
    asked_request *asked = is_whole ? find_answered(line, reply) : NULL;

    if (asked)
        take_voice(line, asked, reply);
    else if (is_whole && request && probe_refuses_for_another(reply, request))
        line->refusing_id = reply->id;
    else
        line->garbled_bytes += reply->length;
    if (!line->awaits_reply || !request || reply->request != request->number)
        return;
    g_free(line->last.reply);
    line->last.reply = sicp_frame_copy(reply);
    /* Some displays acknowledge a Get before they report. */
    line->awaits_reply =
        request->kind == SICP_KIND_GET && reply->acknowledges && reply->kind == SICP_KIND_STATUS;
    wake_after(line, 0);
}

static bool is_copy_of_request(const probe_line *line, const sicp_frame *frame)
{
    /* The analyzer recognises an echo only if it is prompt, so the bytes are compared too. But a NACK can
     * have the very bytes of the request that it refuses. */
    return frame->shape == SICP_SHAPE_ECHO ||
           (frame->length == line->request.length &&
            memcmp(frame->bytes, line->request.bytes, frame->length) == 0 && frame->kind != SICP_KIND_STATUS);
}

static void on_frame(const sicp_frame *frame, void *user)
{
    probe_line *line = user;

    line->last_frame = frame->number;
    if (frame->wire == SICP_WIRE_CONTROLLER)
        take_request(line, frame);
    else if (is_copy_of_request(line, frame))
        line->echoes++;
    else if (frame->direction == SICP_DIRECTION_REPLY && (!sicp_frame_is_junk(frame) || frame->request))
        take_reply(line, frame);
    else
        line->garbled_bytes += frame->length;
}

static void on_received(const uint8_t *bytes, size_t length, void *user)
{
    const probe_line *line = user;

    active_recorder_bytes(line->board->recorder, line->number, SICP_WIRE_DISPLAY, probe_line_now(line), bytes,
                          length);
}

static void on_line_error(sicp_line_error error, uint32_t count, void *user)
{
    probe_line *line = user;

    line->garbled_bytes += count;
    active_recorder_line_error(line->board->recorder, line->number, SICP_WIRE_DISPLAY, error, count);
}

/* Connecting */

static void disconnect(probe_line *line)
{
    g_clear_pointer(&line->attempt, active_attempt_cancel);
    g_clear_pointer(&line->channel, active_channel_free);
    if (line->number)
        active_recorder_end(line->board->recorder, line->number);
    line->number = 0;
    line->board->sockets -= line->holds_socket;
    line->holds_socket = false;
}

static void on_ended(active_ending ending, void *user)
{
    probe_line *line = user;

    if (line->baud) {
        active_recorder_unplugged(line->board->recorder, line->number);
        active_fail(&line->error, "%s has gone; check the adapter", line->end.name);
    } else {
        active_recorder_shutdown(line->board->recorder, line->number, SICP_WIRE_DISPLAY,
                                 ending == ACTIVE_BROKEN);
        line->hang_ups += line->awaits_reply && !line->last.reply;
    }
    disconnect(line);
    wake_after(line, 0);
}

static void copy_end(active_end *copy, const active_end *end)
{
    active_end_clear(copy);
    *copy = (active_end){g_strdup(end->name), end->port};
}

static void on_connected(active_channel *channel, const active_end *local, const active_end *remote,
                         const GError *error, void *user)
{
    probe_line *line = user;

    line->attempt = NULL;
    line->channel = channel;
    if (channel) {
        copy_end(&line->local, local);
        copy_end(&line->remote, remote);
    } else {
        if (line->records_failure || line->requests)
            active_recorder_failed(line->board->recorder, NULL, remote, error);
        line->error = g_error_copy(error);
    }
    advance(line);
}

bool probe_line_open_port(probe_line *line, GError **error)
{
    line->channel = active_serial_channel(line->end.name, line->baud, error);
    return line->channel;
}

/* Takes the next step towards an open channel. Returns true once there is one. Otherwise advance() will be
 * called again. */
static bool get_connected(probe_line *line)
{
    static const active_channel_handlers handlers = {on_received, on_ended, NULL, on_line_error};
    probe_switchboard *board = line->board;

    if (line->number || line->attempt)
        return line->number && line->channel;
    if (!line->channel && line->baud) {
        probe_line_open_port(line, &line->error);
    } else if (!line->channel && board->sockets < MOST_SOCKETS) {
        board->sockets++;
        line->holds_socket = true;
        line->attempt = active_tcp_connect(line->addresses, on_connected, line);
        return false;
    }
    if (line->channel && line->baud)
        copy_end(&line->remote, &line->end);
    if (!line->channel || !probe_switchboard_claim(board, &line->remote, &line->claim)) {
        wake_after(line, line->error ? 0 : TURN_INTERVAL);
        return false;
    }
    line->number = active_recorder_open(board->recorder, line->local.name, &line->remote);
    active_channel_start(line->channel, &handlers, line);
    return true;
}

/* Sending */

static active_timing timing_of(const probe_line *line)
{
    const sicp_framing *framing = line->request.form ? line->request.form->framing : NULL;
    active_timing timing = active_framing_timing(framing, line->board->judging);

    if (line->action == PROBE_KNOCK && probe_line_has_heard(line, framing))
        timing.wait = timing.brisk_wait;
    return timing;
}

static void forget_exchange(probe_line *line)
{
    g_clear_pointer(&line->last.request, g_free);
    g_clear_pointer(&line->last.reply, g_free);
}

static void transmit(probe_line *line)
{
    const probe_request *request = &line->request;

    if (line->is_guess)
        active_recorder_trying(line->board->recorder, line->number);

    sicp_time now = probe_line_now(line);
    forget_exchange(line);
    line->sent_at = now + active_transmit_ms(request->length, line->baud) * SICP_MILLISECOND + MARGIN;
    line->is_unsent = false;
    line->is_in_exchange = line->awaits_reply = true;
    line->requests++;
    remember_request(line);
    active_channel_send(line->channel, request->bytes, request->length);
    active_recorder_bytes(line->board->recorder, line->number, SICP_WIRE_CONTROLLER, now, request->bytes,
                          request->length);
}

static sicp_time reply_deadline(const probe_line *line)
{
    const probe_request *request = &line->request;
    const active_timing timing = timing_of(line);
    bool is_broadcast = request->form && active_framing_is_broadcast(request->form->framing, request->id);
    sicp_time start = line->sent_at + (line->last.request ? 0 : HELD_FRAME_WAIT);

    if (line->action == PROBE_KNOCK || is_broadcast || line->last.reply)
        return start + timing.wait;

    sicp_time limit = MAX(timing.reply_limit, probe_slow_reply_time(line->last.request));
    return start + (line->action == PROBE_ASK_BRIEFLY ? limit : MAX(limit, LATE_REPLY_WAIT));
}

static void end_exchange(probe_line *line)
{
    const active_timing timing = timing_of(line);

    line->is_in_exchange = line->awaits_reply = false;
    if (!line->last.reply)
        line->clear_to_send = line->sent_at + MAX(timing.wait, timing.least_interval);
    else if (timing.least_interval)
        line->clear_to_send = line->sent_at + timing.least_interval;
    probe_pauses_note(line->pauses, &line->request, &line->last, !line->baud,
                      line->last.reply ? probe_line_now(line) + MARGIN : line->sent_at);
    /* A display that closes after each reply may have been closing as this request left. */
    line->is_unsent = line->may_repeat && !line->channel && !line->last.reply;
    line->may_repeat = false;
}

/* When the dialect allows the unsent request to go. If that is far off, the user is told why, once. */
static sicp_time end_of_pause(const probe_line *line, sicp_time now)
{
    probe_pause *pause = probe_pauses_find(line->pauses, &line->request, line->channel);

    if (pause && !pause->is_told && pause->until - now > NOTICEABLE_PAUSE) {
        active_session_say(line->board->session, "waiting, because %s", pause->reason);
        pause->is_told = true;
    }
    return pause ? pause->until : 0;
}

static void take_step(probe_line *line, const probe_step *step)
{
    line->action = step->action;
    if (step->action == PROBE_LISTEN)
        line->clear_to_send = step->until;
    if (step->baud && step->baud != line->baud &&
        active_serial_set_baud(line->channel, step->baud, &line->error)) {
        line->baud = step->baud;
        active_recorder_baud(line->board->recorder, line->number, line->baud);
    }
    if (step->request) {
        line->request = *step->request;
        line->is_unsent = true;
        line->is_guess = step->is_guess;
        line->may_repeat = line->channel && line->requests && step->action != PROBE_SEND_ONCE;
    }
}

/* The probe may move on from an unanswered request sooner than it may hang up on one. So the last step on a
 * connection is to listen until each has had its time. */
static probe_step next_step(probe_line *line)
{
    probe_step step = line->is_leaving ? (probe_step){PROBE_FINISH} : line->driver->next(line, line->user);

    if (step.action != PROBE_FINISH || line->baud || !line->channel)
        return step;
    step.until = 0;
    for (unsigned i = 0; i < line->asked->len; i++)
        step.until = MAX(step.until, g_array_index(line->asked, asked_request, i).stay_until);
    if (step.until > probe_line_now(line))
        step.action = PROBE_LISTEN;
    return step;
}

/* Does all that can be done now. Returns false once there is nothing more to do at all. */
static bool work(probe_line *line)
{
    while (!line->error) {
        sicp_time now = probe_line_now(line);
        sicp_time until = line->clear_to_send;

        if (line->is_in_exchange && line->awaits_reply && line->channel)
            until = reply_deadline(line);
        else if (line->is_unsent && now >= until)
            until = end_of_pause(line, now);
        if (now < until) {
            wake_after(line, until - now);
            return true;
        }
        if (line->is_in_exchange) {
            end_exchange(line);
        } else if ((line->is_unsent || !line->remote.name || (line->channel && !line->number)) &&
                   !get_connected(line)) {
            return true;
        } else if (line->is_unsent) {
            transmit(line);
        } else {
            const probe_step step = next_step(line);

            if (step.action == PROBE_FINISH)
                return false;
            take_step(line, &step);
        }
    }
    return false;
}

static void advance(probe_line *line)
{
    if (work(line))
        return;
    probe_line_stop(line);
    if (line->driver->ended)
        line->driver->ended(line, line->user);
}

static GPtrArray *with_port(const GPtrArray *addresses, uint16_t port)
{
    GPtrArray *copies = g_ptr_array_new_with_free_func(g_object_unref);

    for (unsigned i = 0; addresses && i < addresses->len; i++) {
        GInetSocketAddress *each = addresses->pdata[i];
        GInetAddress *host = g_inet_socket_address_get_address(each);
        unsigned scope = g_inet_address_get_family(host) == G_SOCKET_FAMILY_IPV6
                             ? g_inet_socket_address_get_scope_id(each)
                             : 0;

        g_ptr_array_add(copies, g_object_new(G_TYPE_INET_SOCKET_ADDRESS, "address", host, "port",
                                             (unsigned)port, "scope-id", scope, NULL));
    }
    return copies;
}

probe_line *probe_line_new(const active_end *end, const GPtrArray *addresses, unsigned baud)
{
    probe_line *line = g_new(probe_line, 1);

    *line = (probe_line){.baud = baud,
                         .voices = g_array_new(FALSE, FALSE, sizeof(probe_voice)),
                         .refusing_id = -1,
                         .records_failure = true,
                         .claim = {on_frame, line},
                         .addresses = with_port(addresses, end->port),
                         .asked = g_array_new(FALSE, FALSE, sizeof(asked_request)),
                         .pauses = g_array_new(FALSE, FALSE, sizeof(probe_pause))};
    copy_end(&line->end, end);
    return line;
}

void probe_line_start(probe_line *line, probe_switchboard *board, const probe_driver *driver, void *user)
{
    line->board = board;
    line->driver = driver;
    line->user = user;
    probe_switchboard_begin_job(board);
    wake_after(line, 0);
}

void probe_line_stop(probe_line *line)
{
    if (line->has_ended || !line->board)
        return;
    line->has_ended = true;
    /* After Ctrl-C in mid-exchange the close is not recorded, or the audit would blame it on the controller.
     */
    if (line->number && !line->baud && !line->is_in_exchange)
        active_recorder_shutdown(line->board->recorder, line->number, SICP_WIRE_CONTROLLER, false);
    disconnect(line);
    g_clear_handle_id(&line->timer, g_source_remove);
    probe_switchboard_release(line->board, &line->claim);
    probe_switchboard_end_job(line->board);
}

void probe_line_leave(probe_line *line)
{
    line->is_leaving = true;
    line->is_unsent = line->may_repeat = false;
    if (!line->number)
        probe_line_stop(line);
}

void probe_line_free(probe_line *line)
{
    if (!line)
        return;
    forget_exchange(line);
    active_channel_free(line->channel);
    active_end_clear(&line->end);
    active_end_clear(&line->remote);
    active_end_clear(&line->local);
    g_ptr_array_unref(line->addresses);
    g_array_unref(line->voices);
    g_array_unref(line->asked);
    g_array_unref(line->pauses);
    g_clear_error(&line->error);
    g_free(line);
}
