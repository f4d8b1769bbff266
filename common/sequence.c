#include "common/sequence.h"

#include "common/judge.h"
#include "common/lane.h"
#include "common/pacing.h"
#include "common/pairing.h"
#include "common/scan.h"

#include <string.h>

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

/* How long a frame from the other wire may lag behind this event and still count as earlier. */
static sicp_time patience_of(const sicp_event *event)
{
    const sicp_stream *stream = event->stream;

    if (!sicp_stream_is_serial(stream) || event->frame.wire == SICP_WIRE_BOTH)
        return 0;
    if (is_frame(event, SICP_DIRECTION_REPLY) && !sicp_pairing_is_alert(&event->frame))
        return sicp_pairing_find(stream, &event->frame).is_in_time ? 0 : stream->tolerance;
    /* Sending the request itself takes up most of the lag. */
    if (is_frame(event, SICP_DIRECTION_REQUEST) && sicp_pacing_find_overlapped(stream, &event->frame))
        return stream->tolerance / 3;
    return 0;
}

static bool clears(const sicp_event *waiting, const sicp_event *later)
{
    const sicp_stream *stream = waiting->stream;

    if (later->stream != stream || later->frame.wire == waiting->frame.wire)
        return false;
    if (waiting->frame.direction == SICP_DIRECTION_REQUEST)
        return is_frame(later, SICP_DIRECTION_REPLY) && sicp_pairing_find(stream, &later->frame).is_in_time;
    if (!is_frame(later, SICP_DIRECTION_REQUEST) || !sicp_pairing_matches(&later->frame, &waiting->frame))
        return false;

    /* A late reply is often followed at once by the next request, which it cannot answer unless that request
     * had begun. */
    bool had_begun = later->frame.first_record < waiting->frame.record;
    return had_begun || !sicp_pairing_find(stream, &waiting->frame).request;
}

/* The frames of one wire keep their order, so those before `event` go first. */
static sicp_event *first_on_wire_of(const sicp_link *link, const sicp_event *event)
{
    sicp_event *first = TAILQ_FIRST(&link->held);

    while (first->stream != event->stream || first->frame.wire != event->frame.wire)
        first = TAILQ_NEXT(first, entry);
    return first;
}

/* The event to judge next, or NULL if the first must wait. */
static sicp_event *choose_next(sicp_link *link, bool may_wait)
{
    sicp_event *first = TAILQ_FIRST(&link->held);
    sicp_analyzer *analyzer = first->stream->analyzer;

    if (may_wait && !TAILQ_EMPTY(&link->backlogs) && sicp_lane_first_undecided(link) < first->position)
        return NULL;

    sicp_time patience = patience_of(first);
    if (!patience)
        return first;

    sicp_time last = first->frame.time + patience;
    for (sicp_event *later = TAILQ_NEXT(first, entry); later && later->frame.time <= last;
         later = TAILQ_NEXT(later, entry)) {
        if (clears(first, later)) {
            sicp_judge_note_start(first->stream, &first->frame);
            return first_on_wire_of(link, later);
        }
    }
    if (!may_wait || analyzer->now > last)
        return first;
    sicp_analyzer_set_timer(analyzer, &link->patience, SICP_TIMER_PATIENCE, last + 1);
    return NULL;
}

static void release(sicp_link *link, bool may_wait)
{
    sicp_timer_cancel(&link->patience);
    while (!TAILQ_EMPTY(&link->held)) {
        sicp_pool *pool = &TAILQ_FIRST(&link->held)->stream->analyzer->events;
        bool has_room = link->held_count <= MAX_HELD_BY_LINK && pool->in_use <= MAX_HELD;
        sicp_event *event = choose_next(link, may_wait && has_room);

        if (!event)
            return;
        TAILQ_REMOVE(&link->held, event, entry);
        link->held_count--;
        sicp_judge(event);
        sicp_pool_give(pool, event);
    }
}

void sicp_sequence_release(sicp_link *link)
{
    release(link, true);
}

void sicp_sequence_release_all(sicp_link *link)
{
    release(link, false);
}

void sicp_sequence_on_patience(G_GNUC_UNUSED sicp_analyzer *analyzer, sicp_timer *timer)
{
    release(SICP_OWNER(timer, sicp_link, patience), true);
}

void sicp_sequence_hold(const sicp_event *event)
{
    sicp_link *link = event->stream->link;
    held_event *copy = sicp_pool_take(&event->stream->analyzer->events, sizeof *copy);
    sicp_event *before = TAILQ_LAST(&link->held, sicp_event_list);

    copy->event = *event;
    if (event->frame.length)
        copy->event.frame.bytes = memcpy(copy->bytes, event->frame.bytes, event->frame.length);
    while (before && before->position > event->position)
        before = TAILQ_PREV(before, sicp_event_list, entry);
    if (before)
        TAILQ_INSERT_AFTER(&link->held, before, &copy->event, entry);
    else
        TAILQ_INSERT_HEAD(&link->held, &copy->event, entry);
    link->held_count++;
}

void sicp_sequence_pass(sicp_event *event)
{
    sicp_link *link = event->stream->link;

    if (TAILQ_EMPTY(&link->held) && TAILQ_EMPTY(&link->backlogs) && !patience_of(event)) {
        sicp_judge(event);
        return;
    }
    sicp_sequence_hold(event);
    release(link, true);
}
