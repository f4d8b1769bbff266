#include "active/relay/turns.h"

#include "active/link/serial.h"
#include "active/relay/requests.h"
#include "common/judge/options.h"
#include "common/stream/stream.h"

/* A pause of this length ends a message, however unfinished it looks. */
#define MESSAGE_SILENCE SICP_PROTOCOL_WAIT
/* After the timeout, a reply still goes to the controller that asked for it, for this long. */
#define LATE_REPLY_WAIT (4500 * SICP_MILLISECOND)
/* A reply that is arriving at the timeout may finish first. The limit keeps noise from holding the line. */
#define REPLY_GRACE (250 * SICP_MILLISECOND)
/* The same for a request that was partly sent when a second controller came. */
#define REQUEST_GRACE (2 * SICP_SECOND)

enum {
    MOST_OPEN_REQUESTS = 256,
    MOST_BYTES_IN_PORT = 3 * ACTIVE_READ_SIZE, /* in the relay's backlog and the driver's buffer */
};

struct relay_seat {
    void *controller;
    uint64_t number;   /* never used twice, so it can outlive the seat */
    GByteArray *bytes; /* from the start of a message */
    size_t sent;       /* of those: the part of an unfinished message that is on the line already */
    sicp_time last_heard;
    bool has_closed;
    bool is_behind; /* several messages piled up while it waited, and each needs a turn of its own */
};

typedef struct {
    uint64_t frame;
    uint64_t seat;
    int id;
    bool awaits_reply;
    sicp_time deadline;
} open_request;

struct relay_turns {
    const relay_turns_handlers *handlers;
    void *user;
    const sicp_catalog *catalog;
    unsigned baud;
    sicp_time timeout; /* with the tolerance */
    sicp_time now;

    GQueue seats; /* the one that has gone longest without a turn comes first */
    uint64_t seat_count;
    uint64_t owner; /* a seat's number, or 0 */

    /* The analyzer hears the line as a tap would. Where a stamp usually has a record number, it is given the
     * owner's seat number, so each frame says in `first_record` who owned the line when it began. */
    sicp_analyzer *analyzer;
    sicp_stream *stream;
    GArray *open;

    sicp_time sent_until; /* when the last byte will have left the port */
    sicp_time turn_until;
    sicp_time grace_until; /* for the owner's unfinished message */
    sicp_time quiet_until; /* in a framing that needs a pause between requests */
    bool is_answered;
    /* The analyzer may hand a request back some time after it was sent. Until it does, a reply to an earlier
     * request must not end the turn. */
    size_t unreported; /* bytes sent, and not yet handed back */
    size_t trailing;   /* the last bytes sent, if they are only line endings */

    GByteArray *heard; /* from the line, and in no frame yet */
    size_t passed;     /* of those: already given to `passed_to` */
    uint64_t passed_to;
};

static relay_seat *find_seat(const relay_turns *turns, uint64_t number)
{
    for (const GList *each = turns->seats.head; each; each = each->next) {
        if (((relay_seat *)each->data)->number == number)
            return each->data;
    }
    return NULL;
}

static open_request *open_at(const relay_turns *turns, unsigned index)
{
    return &g_array_index(turns->open, open_request, index);
}

/* From the line */

static void deliver(const relay_turns *turns, uint64_t seat_number, const uint8_t *bytes, size_t length)
{
    const relay_seat *seat = find_seat(turns, seat_number);

    if (length)
        turns->handlers->from_line(seat ? seat->controller : NULL, bytes, length, turns->user);
}

static void note_request(relay_turns *turns, const sicp_frame *frame)
{
    const open_request request = {frame->number, frame->first_record, frame->id, frame->awaits_reply,
                                  turns->turn_until};

    if (turns->open->len == MOST_OPEN_REQUESTS)
        g_array_remove_index(turns->open, 0);
    g_array_append_val(turns->open, request);
    if (sicp_frame_framing(frame)->least_interval)
        turns->quiet_until = turns->sent_until + sicp_frame_framing(frame)->least_interval;
}

/* More may follow: a report after an ACK, the real reply after noise that looked like one, or the next
 * display's answer to a broadcast. */
static bool is_last_reply(const open_request *request, const sicp_frame *reply)
{
    return reply->shape == SICP_SHAPE_GOOD &&
           !(reply->acknowledges && reply->request_kind == SICP_KIND_GET) &&
           (request->awaits_reply || reply->id == request->id);
}

static bool awaits_reply_in_time(const relay_turns *turns)
{
    return turns->unreported > turns->trailing ||
           (turns->open->len && open_at(turns, turns->open->len - 1)->deadline > turns->now);
}

/* Returns the number of the seat that the frame or junk is for. */
static uint64_t settle_reply(relay_turns *turns, const sicp_frame *reply)
{
    for (unsigned i = 0; i < turns->open->len; i++) {
        const open_request request = *open_at(turns, i);

        if (request.frame != reply->request)
            continue;
        if (!is_last_reply(&request, reply))
            return request.seat;
        g_array_remove_index(turns->open, i);
        if ((request.deadline == turns->turn_until || request.deadline > turns->now) &&
            !awaits_reply_in_time(turns)) {
            turns->is_answered = true;
            turns->sent_until = MIN(turns->sent_until, turns->now);
        }
        return request.seat;
    }
    return reply->first_record;
}

static void on_frame(const sicp_frame *frame, void *user)
{
    relay_turns *turns = user;

    if (frame->wire == SICP_WIRE_CONTROLLER) {
        turns->unreported -= MIN(frame->length, turns->unreported);
        if (frame->direction == SICP_DIRECTION_REQUEST && frame->shape < SICP_SHAPE_HEX_TEXT)
            note_request(turns, frame);
        return;
    }

    size_t length = MIN(frame->length, turns->heard->len);
    size_t passed = MIN(turns->passed, length);
    uint64_t seat = settle_reply(turns, frame);
    deliver(turns, passed ? turns->passed_to : seat, turns->heard->data + passed, length - passed);
    g_byte_array_remove_range(turns->heard, 0, (unsigned)length);
    turns->passed -= passed;
}

/* While no other controller is owed a reply, what comes can only be the owner's, and need not wait for the
 * end of its frame. */
static void pass_on_early(relay_turns *turns)
{
    if (turns->passed && turns->passed_to != turns->owner)
        return;
    for (unsigned i = 0; i < turns->open->len; i++) {
        if (open_at(turns, i)->seat != turns->owner)
            return;
    }
    deliver(turns, turns->owner, turns->heard->data + turns->passed, turns->heard->len - turns->passed);
    turns->passed = turns->heard->len;
    turns->passed_to = turns->owner;
}

/* To the line */

static sicp_time transmit_time(const relay_turns *turns, size_t length)
{
    return active_transmit_ms(length, turns->baud) * SICP_MILLISECOND;
}

/* Sends the seat's bytes up to `end`, and makes it the owner. */
static void send_up_to(relay_turns *turns, relay_seat *seat, size_t end)
{
    const uint8_t *bytes = seat->bytes->data + seat->sent;
    size_t length = end - seat->sent;

    if (!length)
        return;
    turns->owner = seat->number;
    g_queue_remove(&turns->seats, seat);
    g_queue_push_tail(&turns->seats, seat);
    turns->sent_until = MIN(MAX(turns->sent_until, turns->now) + transmit_time(turns, length),
                            turns->now + transmit_time(turns, MOST_BYTES_IN_PORT));
    turns->unreported += length;
    turns->trailing += length;
    if (relay_may_be_answered(seat->bytes->data, end)) {
        turns->trailing = 0;
        turns->turn_until = turns->sent_until + turns->timeout;
        turns->is_answered = false;
    }
    seat->sent = end;
    turns->handlers->to_line(seat->controller, bytes, length, turns->now > seat->last_heard, turns->user);
    sicp_stream_feed(turns->stream, SICP_WIRE_CONTROLLER, &(sicp_stamp){turns->now, seat->number}, bytes,
                     length);
}

/* The length of the seat's next message, or 0 if it is not all there yet. */
static size_t message_length(const relay_turns *turns, const relay_seat *seat)
{
    bool has_stopped = seat->has_closed || turns->now - seat->last_heard >= MESSAGE_SILENCE;

    return seat->bytes->len
               ? relay_message_length(turns->catalog, seat->bytes->data, seat->bytes->len, has_stopped)
               : 0;
}

static void send_message(relay_turns *turns, relay_seat *seat, size_t length)
{
    send_up_to(turns, seat, MAX(length, seat->sent));
    g_byte_array_remove_range(seat->bytes, 0, (unsigned)length);
    seat->sent -= length;
}

static bool is_alone(const relay_turns *turns, const relay_seat *seat)
{
    for (const GList *each = turns->seats.head; each; each = each->next) {
        const relay_seat *other = each->data;

        if (other != seat && (!other->has_closed || other->bytes->len))
            return false;
    }
    return true;
}

static relay_seat *next_in_line(const relay_turns *turns)
{
    for (const GList *each = turns->seats.head; each; each = each->next) {
        relay_seat *seat = each->data;

        if ((seat->number != turns->owner || seat->is_behind) &&
            (message_length(turns, seat) || (seat->bytes->len && is_alone(turns, seat))))
            return seat;
    }
    return NULL;
}

/* When another controller may have the line. */
static sicp_time free_at(const relay_turns *turns)
{
    const relay_seat *owner = find_seat(turns, turns->owner);
    sicp_time end = turns->is_answered ? 0 : turns->turn_until + (turns->heard->len ? REPLY_GRACE : 0);

    return MAX(MAX(end, turns->quiet_until), owner && owner->sent ? turns->grace_until : 0);
}

/* A lone controller's bytes are sent as they come, without waiting for a whole message. If another controller
 * then connects, the first may finish the message that it began. */
static void serve_owner(relay_turns *turns, relay_seat *owner)
{
    bool is_contested = next_in_line(turns);

    for (size_t length; (owner->sent || !is_contested) && (length = message_length(turns, owner));)
        send_message(turns, owner, length);
    if (is_alone(turns, owner))
        turns->grace_until = turns->now + REQUEST_GRACE;
    if ((owner->sent || is_alone(turns, owner)) && turns->now < turns->grace_until)
        send_up_to(turns, owner, owner->bytes->len);
}

static void take_turns(relay_turns *turns)
{
    for (;;) {
        relay_seat *owner = find_seat(turns, turns->owner);

        if (owner && !owner->is_behind)
            serve_owner(turns, owner);

        relay_seat *next = turns->now >= free_at(turns) ? next_in_line(turns) : NULL;
        if (!next)
            return;
        if (owner) {
            g_byte_array_remove_range(owner->bytes, 0, (unsigned)owner->sent);
            owner->sent = 0;
        }
        turns->owner = next->number;

        size_t length = message_length(turns, next);
        if (length)
            send_message(turns, next, length);
        next->is_behind = message_length(turns, next);
    }
}

static void set_time(relay_turns *turns, sicp_time now)
{
    turns->now = MAX(turns->now, now);
    sicp_analyzer_advance(turns->analyzer, turns->now);
    while (turns->open->len && turns->now >= open_at(turns, 0)->deadline + LATE_REPLY_WAIT)
        g_array_remove_index(turns->open, 0);
}

static sicp_time earlier(const relay_turns *turns, sicp_time due, sicp_time other)
{
    return other > turns->now ? MIN(due, other) : due;
}

sicp_time relay_turns_advance(relay_turns *turns, sicp_time now)
{
    set_time(turns, now);
    take_turns(turns);

    sicp_time due =
        earlier(turns, MAX(sicp_analyzer_next_due(turns->analyzer), turns->now + 1), free_at(turns));
    if (turns->open->len)
        due = earlier(turns, due, open_at(turns, 0)->deadline + LATE_REPLY_WAIT);
    for (const GList *each = turns->seats.head; each; each = each->next) {
        const relay_seat *seat = each->data;

        if (seat->bytes->len)
            due = earlier(turns, due, seat->last_heard + MESSAGE_SILENCE);
    }
    return due;
}

void relay_turns_request(relay_turns *turns, relay_seat *seat, sicp_time now, const uint8_t *bytes,
                         size_t length)
{
    relay_turns_advance(turns, now);
    g_byte_array_append(seat->bytes, bytes, (unsigned)length);
    seat->last_heard = turns->now;
    take_turns(turns);
}

void relay_turns_close(relay_turns *turns, relay_seat *seat, sicp_time now)
{
    seat->has_closed = true;
    relay_turns_advance(turns, now);
}

void relay_turns_reply(relay_turns *turns, sicp_time now, const uint8_t *bytes, size_t length)
{
    set_time(turns, now);
    g_byte_array_append(turns->heard, bytes, (unsigned)length);
    sicp_stream_feed(turns->stream, SICP_WIRE_DISPLAY, &(sicp_stamp){turns->now, turns->owner}, bytes,
                     length);
    pass_on_early(turns);
    take_turns(turns);
}

void *relay_turns_owner(const relay_turns *turns)
{
    const relay_seat *owner = find_seat(turns, turns->owner);

    return owner ? owner->controller : NULL;
}

size_t relay_turns_waiting(const relay_seat *seat)
{
    return seat->bytes->len - seat->sent;
}

bool relay_turns_is_idle(const relay_turns *turns, const relay_seat *seat)
{
    for (unsigned i = 0; i < turns->open->len; i++) {
        if (open_at(turns, i)->seat == seat->number && open_at(turns, i)->awaits_reply)
            return false;
    }
    return !relay_turns_waiting(seat) && (seat->number != turns->owner || turns->now >= free_at(turns));
}

relay_seat *relay_turns_join(relay_turns *turns, void *controller)
{
    relay_seat *seat = g_new(relay_seat, 1);

    *seat = (relay_seat){controller, ++turns->seat_count, g_byte_array_new()};
    g_queue_push_tail(&turns->seats, seat);
    /* So that one that only listens hears the line. */
    if (!find_seat(turns, turns->owner) && turns->now >= free_at(turns))
        turns->owner = seat->number;
    return seat;
}

static void free_seat(void *pointer)
{
    relay_seat *seat = pointer;

    g_byte_array_unref(seat->bytes);
    g_free(seat);
}

void relay_turns_leave(relay_turns *turns, relay_seat *seat)
{
    g_queue_remove(&turns->seats, seat);
    if (seat->number == turns->owner && turns->seats.length && turns->now >= free_at(turns))
        turns->owner = ((relay_seat *)g_queue_peek_tail(&turns->seats))->number;
    free_seat(seat);
}

relay_turns *relay_turns_new(const sicp_options *options, const char *line, unsigned baud,
                             const relay_turns_handlers *handlers, void *user)
{
    relay_turns *turns = g_new(relay_turns, 1);
    g_autoptr(sicp_options) exact = sicp_options_copy(options);

    *turns = (relay_turns){handlers,
                           user,
                           sicp_options_get_catalog(options),
                           baud,
                           options->timeout + sicp_options_tolerance(options, SICP_MEDIUM_SERIAL),
                           .open = g_array_new(FALSE, FALSE, sizeof(open_request)),
                           .is_answered = true,
                           .heard = g_byte_array_new()};
    /* The analyzer holds each frame back for the tolerance, in case two adapters disagree on the order. */
    sicp_options_set_timeout(exact, turns->timeout);
    sicp_options_set_tolerance(exact, 0);
    turns->analyzer = sicp_analyzer_new(exact, &(sicp_handlers){.frame = on_frame}, turns);
    turns->stream = sicp_stream_open(turns->analyzer, SICP_MEDIUM_SERIAL, NULL, line, 0);
    /* Or it would doubt the first frames, as it does those of a capture that starts mid-frame. */
    sicp_stream_begin(turns->stream, &(sicp_stamp){0});
    return turns;
}

void relay_turns_free(relay_turns *turns)
{
    if (!turns)
        return;
    sicp_analyzer_free(turns->analyzer);
    g_queue_clear_full(&turns->seats, free_seat);
    g_array_unref(turns->open);
    g_byte_array_unref(turns->heard);
    g_free(turns);
}
