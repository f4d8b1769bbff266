#include "common/judge/sequence.h"

#include "common/judge/echo.h"
#include "common/judge/judge.h"
#include "common/judge/pacing.h"
#include "common/judge/pairing.h"

enum {
    MAX_HELD_BY_LINK = 64,
    MAX_HELD = 8192,
};

typedef struct {
    sicp_event event;
    uint8_t bytes[SICP_SCAN_WINDOW];
} held_event;

static bool is_frame(const sicp_event *event, sicp_direction direction)
{
    return event->type == SICP_EVENT_FRAME && event->frame.direction == direction && event->frame.id >= 0;
}

/* Junk of a frame's size, or a gap, may stand in place of a frame from the device on its wire. */
static bool stands_in(const sicp_event *event, sicp_direction direction)
{
    bool is_sized = sicp_frame_is_junk(&event->frame) &&
                    (event->is_excused || sicp_is_frame_sized(event->talk, &event->frame));

    return (is_sized || event->type == SICP_EVENT_GAP) &&
           event->talk->wires[event->frame.wire].role == direction;
}

static bool is_reply_due(const sicp_conversation *talk, const sicp_frame *now)
{
    const sicp_request *previous = talk->requests->previous;

    return previous && previous->frame.awaits_reply && !previous->is_answered &&
           now->time <= previous->deadline;
}

/* It may be the echo of a frame that the other adapter has yet to deliver. */
static bool is_misplaced(const sicp_event *event)
{
    return is_frame(event, !event->talk->wires[event->frame.wire].role);
}

static bool has_its_request(const sicp_conversation *talk, const sicp_frame *reply)
{
    sicp_match match = sicp_pairing_find(talk, reply);

    return match.is_expected || (match.is_in_time && match.request->is_excused) ||
           sicp_pairing_is_alert(reply);
}

/* How long an event from the other wire may lag behind this one and still count as earlier. */
G_GNUC_NO_INLINE static sicp_time patience_of(const sicp_event *event)
{
    const sicp_conversation *talk = event->talk;
    const sicp_frame *frame = &event->frame;

    if (!sicp_is_serial(talk) || frame->wire == SICP_WIRE_BOTH)
        return 0;
    if (event->type == SICP_EVENT_FRAME && sicp_echo_is_possible(talk, frame) &&
        sicp_echo_find(talk, frame, &(sicp_echo){0}))
        return 0;
    if (is_misplaced(event))
        return talk->tolerance;
    if (is_frame(event, SICP_DIRECTION_REPLY))
        return has_its_request(talk, frame) ? 0 : talk->tolerance;
    if (!is_frame(event, SICP_DIRECTION_REQUEST))
        return stands_in(event, SICP_DIRECTION_REPLY) && !is_reply_due(talk, frame) ? talk->tolerance : 0;

    bool is_hasty = is_reply_due(talk, frame) || sicp_pacing_find_overlapped(talk, frame) ||
                    (talk->is_junk_unanswered && sicp_pairing_follows_junk(talk, frame));
    /* An adapter lags by up to 16 ms, and sending the request takes up a millisecond of that for each byte.
     */
    return is_hasty ? MAX(talk->tolerance / 3, talk->tolerance * 4 / 5 - frame->length * SICP_MILLISECOND)
                    : 0;
}

/* An ACK for a Get that has had its time is less likely than one for the request that followed it. */
static bool is_ack_for_get(const sicp_frame *reply, const sicp_match *match)
{
    return match->request && match->request->frame.kind == SICP_KIND_GET &&
           sicp_frame_has_status_code(reply) && !sicp_pairing_is_refusal(reply);
}

/* Whether the controller had waited out the request that the reply is matched with. */
static bool was_given_up(const sicp_event *request, const sicp_match *match)
{
    return request->frame.time - match->request->frame.time >=
           sicp_required_wait(request->talk) - request->talk->tolerance;
}

static bool clears_request(const sicp_event *request, const sicp_event *later)
{
    if (!is_frame(later, SICP_DIRECTION_REPLY))
        return stands_in(later, SICP_DIRECTION_REPLY);

    sicp_match match = sicp_pairing_find(later->talk, &later->frame);
    if (is_ack_for_get(&later->frame, &match) && request->frame.id == later->frame.id &&
        was_given_up(request, &match))
        return false;
    return match.is_expected || (match.is_in_time && later->frame.shape != SICP_SHAPE_GOOD);
}

static bool clears_reply(const sicp_event *reply, const sicp_event *later)
{
    sicp_match match = sicp_pairing_find(reply->talk, &reply->frame);
    bool is_late = match.request && !match.is_in_time && !match.request->is_excused &&
                   !is_ack_for_get(&reply->frame, &match);

    if (!is_frame(later, SICP_DIRECTION_REQUEST))
        return stands_in(later, SICP_DIRECTION_REQUEST) && !is_late;
    if (match.is_in_time && sicp_pacing_find_overlapped(later->talk, &later->frame))
        return false;
    /* A late reply is often followed at once by the next request, which it cannot answer unless that request
     * had begun. */
    return sicp_pairing_matches(&later->frame, &reply->frame) &&
           (!is_late || later->frame.first_record < reply->frame.record);
}

static bool clears(const sicp_event *waiting, const sicp_event *later)
{
    if (later->talk != waiting->talk || later->frame.wire == waiting->frame.wire)
        return false;
    if (is_misplaced(waiting) && !is_misplaced(later) && later->frame.length == waiting->frame.length &&
        memcmp(later->frame.bytes, waiting->frame.bytes, waiting->frame.length) == 0)
        return true;
    if (is_frame(waiting, SICP_DIRECTION_REQUEST))
        return clears_request(waiting, later);
    if (is_frame(waiting, SICP_DIRECTION_REPLY))
        return clears_reply(waiting, later);
    return is_frame(later, SICP_DIRECTION_REQUEST);
}

/* The frames of one wire keep their order, so those before `event` go first. */
static sicp_event *first_on_wire_of(const sicp_sequence *sequence, const sicp_event *event)
{
    sicp_event *first = TAILQ_FIRST(&sequence->held);

    while (first->talk != event->talk || first->frame.wire != event->frame.wire)
        first = TAILQ_NEXT(first, entry);
    return first;
}

static bool is_undecided_before(const sicp_sequence *sequence, uint64_t position)
{
    const sicp_undecided *each;

    LIST_FOREACH (each, &sequence->undecided, entry) {
        if (each->position < position)
            return true;
    }
    return false;
}

/* Whether something that had begun on the event's opposite wire by `time` is still undecided. */
static bool is_opposite_undecided(const sicp_sequence *sequence, const sicp_event *event, sicp_time time)
{
    const sicp_undecided *each;

    LIST_FOREACH (each, &sequence->undecided, entry) {
        if (each->talk == event->talk && each->wire == !event->frame.wire && each->time <= time)
            return true;
    }
    return false;
}

/* Letting `later` past `first` is a guess, which must not cost a device a finding if it is wrong. */
static void note_overtaking(const sicp_event *first, const sicp_event *later)
{
    sicp_conversation *talk = first->talk;

    /* The reply may as well belong to a request that was lost. */
    if (is_frame(first, SICP_DIRECTION_REPLY) && sicp_pairing_is_blind(talk, &first->frame))
        sicp_lose_track(talk, first->frame.time);
    /* Or to this request, if the one before it was never answered. */
    if (is_frame(first, SICP_DIRECTION_REQUEST) && is_frame(later, SICP_DIRECTION_REPLY) &&
        sicp_pairing_matches(&first->frame, &later->frame)) {
        sicp_match match = sicp_pairing_find(talk, &later->frame);

        if (match.request && was_given_up(first, &match))
            talk->rivalled_until = first->frame.time;
    }
    sicp_judge_note_start(talk, &first->frame);
}

/* The event to judge next, or NULL if the first must wait. */
static sicp_event *choose_next(sicp_sequence *sequence, bool may_wait)
{
    sicp_event *first = TAILQ_FIRST(&sequence->held);
    sicp_clock *clock = first->talk->setup->clock;

    if (may_wait && is_undecided_before(sequence, first->position))
        return NULL;

    sicp_time patience = patience_of(first);
    if (!patience)
        return first;

    sicp_time last = first->frame.time + patience;
    for (sicp_event *later = TAILQ_NEXT(first, entry); later && later->frame.time <= last;
         later = TAILQ_NEXT(later, entry)) {
        if (clears(first, later)) {
            note_overtaking(first, later);
            return first_on_wire_of(sequence, later);
        }
    }
    if (may_wait && is_opposite_undecided(sequence, first, last))
        return NULL;
    if (!may_wait || clock->now > last)
        return first;
    sicp_clock_set(clock, sequence->sequencer->patience, &sequence->patience, last + 1);
    return NULL;
}

G_GNUC_NO_INLINE static void release(sicp_sequence *sequence, bool may_wait)
{
    sicp_timer_cancel(&sequence->patience);
    while (!TAILQ_EMPTY(&sequence->held)) {
        sicp_pool *pool = &sequence->sequencer->pool;
        bool has_room = sequence->held_count <= MAX_HELD_BY_LINK && pool->in_use <= MAX_HELD;
        sicp_event *event = choose_next(sequence, may_wait && has_room);

        if (!event)
            return;
        TAILQ_REMOVE(&sequence->held, event, entry);
        sequence->held_count--;
        sicp_judge(sequence->sequencer->intake, event);
        sicp_pool_give(pool, event);
    }
}

void sicp_sequence_release(sicp_sequence *sequence)
{
    release(sequence, true);
}

void sicp_sequence_release_all(sicp_sequence *sequence)
{
    release(sequence, false);
}

bool sicp_sequence_catch_up(sicp_sequence *sequence)
{
    const sicp_event *first = TAILQ_FIRST(&sequence->held);

    if (!first || is_opposite_undecided(sequence, first, first->frame.time))
        return false;
    release(sequence, false);
    return true;
}

static void on_patience(sicp_timer *timer)
{
    release(SICP_OWNER(timer, sicp_sequence, patience), true);
}

void sicp_sequencer_init(sicp_sequencer *sequencer, sicp_intake *intake, sicp_clock *clock, sicp_arena *arena)
{
    *sequencer = (sicp_sequencer){intake, {arena}, sicp_clock_add_queue(clock, on_patience)};
}

void sicp_sequence_init(sicp_sequence *sequence, sicp_sequencer *sequencer)
{
    *sequence = (sicp_sequence){sequencer};
    TAILQ_INIT(&sequence->held);
}

G_GNUC_NO_INLINE void sicp_sequence_hold(sicp_sequence *sequence, const sicp_event *event)
{
    held_event *copy = sicp_pool_take(&sequence->sequencer->pool, sizeof *copy);
    sicp_event *before = TAILQ_LAST(&sequence->held, sicp_event_list);

    copy->event = *event;
    if (event->frame.length)
        copy->event.frame.bytes = memcpy(copy->bytes, event->frame.bytes, event->frame.length);
    while (before && before->position > event->position)
        before = TAILQ_PREV(before, sicp_event_list, entry);
    if (before)
        TAILQ_INSERT_AFTER(&sequence->held, before, &copy->event, entry);
    else
        TAILQ_INSERT_HEAD(&sequence->held, &copy->event, entry);
    sequence->held_count++;
}

void sicp_sequence_pass(sicp_sequence *sequence, sicp_event *event)
{
    if (TAILQ_EMPTY(&sequence->held) && LIST_EMPTY(&sequence->undecided) &&
        (!sicp_is_serial(event->talk) || !patience_of(event))) {
        sicp_judge(sequence->sequencer->intake, event);
        return;
    }
    sicp_sequence_hold(sequence, event);
    release(sequence, true);
}
