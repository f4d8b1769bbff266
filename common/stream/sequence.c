#include "common/stream/sequence.h"

enum {
    MAX_HELD_BY_LINK = 64,
    MAX_HELD = 8192,
};

typedef struct {
    sicp_event event;
    uint8_t bytes[SICP_SCAN_WINDOW];
} held_event;

/* The frames of one wire keep their order, so those before `event` go first. */
static sicp_event *first_on_wire_of(const sicp_sequence *sequence, const sicp_event *event)
{
    sicp_event *first = TAILQ_FIRST(&sequence->held);

    while (first->stream != event->stream || first->frame.wire != event->frame.wire)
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
        if (each->stream == event->stream && each->wire == !event->frame.wire && each->time <= time)
            return true;
    }
    return false;
}

/* The event to judge next, or NULL if the first must wait. */
static sicp_event *choose_next(sicp_sequence *sequence, bool may_wait)
{
    sicp_event *first = TAILQ_FIRST(&sequence->held);
    const sicp_sequence_judge *judge = &sequence->sequencer->judge;
    sicp_clock *clock = first->stream->setup->clock;

    if (may_wait && is_undecided_before(sequence, first->position))
        return NULL;

    sicp_time patience = judge->patience_of(first);
    if (!patience)
        return first;

    sicp_time last = first->frame.time + patience;
    for (sicp_event *later = TAILQ_NEXT(first, entry); later && later->frame.time <= last;
         later = TAILQ_NEXT(later, entry)) {
        if (judge->lets_pass(first, later))
            return first_on_wire_of(sequence, later);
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
        sequence->sequencer->judge.take(event);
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

void sicp_sequencer_init(sicp_sequencer *sequencer, const sicp_sequence_judge *judge, sicp_clock *clock,
                         sicp_arena *arena)
{
    *sequencer = (sicp_sequencer){*judge, {arena}, sicp_clock_add_queue(clock, on_patience)};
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
        (!sicp_stream_is_serial(event->stream) || !sequence->sequencer->judge.patience_of(event))) {
        sequence->sequencer->judge.take(event);
        return;
    }
    sicp_sequence_hold(sequence, event);
    release(sequence, true);
}
