#include "common/judge/stall.h"

#include "common/judge/deferred_findings.h"
#include "common/judge/pipeline.h"

/* A recorder notices that it is late only after a while. */
#define NOTICE (50 * SICP_MILLISECOND)
/* The other wire's pile, or the rest of this one, comes within this time. */
#define CATCHING_UP (20 * SICP_MILLISECOND)

static sicp_time arrive(sicp_stream *stream, const sicp_stamp *stamp)
{
    return sicp_clock_move_to(stream->setup->clock, stamp->time);
}

void sicp_stall_watch(sicp_stream *stream, const sicp_stamp *stamp, unsigned wires, bool waits_for_ever)
{
    if (!sicp_is_timed(sicp_conversation_of(stream)))
        return;

    sicp_time time = arrive(stream, stamp);
    sicp_deferred_findings *deferred =
        sicp_conversation_of(stream)->deferred
            ? sicp_conversation_of(stream)->deferred
            : sicp_deferred_new(sicp_conversation_of(stream),
                                sicp_conversation_of(stream)->analyzer->deferral_timers);
    for (unsigned wire = 0; wire < G_N_ELEMENTS(deferred->read_at); wire++)
        deferred->read_at[wire] = wires & 1U << wire ? MIN(deferred->read_at[wire], time) : SICP_NEVER;
    deferred->waits_for_ever = waits_for_ever;
    sicp_deferred_review(deferred);
}

/* Such a request must not take the reply to a later one; and its own, still to come, may find it taken. */
static void excuse_requests(sicp_stream *stream, const sicp_stall *stall)
{
    sicp_request *request;

    if (!sicp_doubts(sicp_conversation_of(stream), stall->until))
        return;
    sicp_conversation_of(stream)->blind_until =
        MAX(sicp_conversation_of(stream)->blind_until, stall->until + sicp_deadline(stream));
    SICP_FOREACH_REQUEST (request, sicp_conversation_of(stream)) {
        if (request->deadline > stall->from)
            request->reply_may_be_missing = true;
    }
}

static void take_buffered_burst(sicp_stream *stream, sicp_wire wire, const sicp_stamp *stamp)
{
    sicp_deferred_findings *deferred = sicp_conversation_of(stream)->deferred;
    const sicp_stall *last = sicp_deferred_last_stall(deferred);
    bool goes_on = last && stamp->time <= last->until;
    const sicp_stall stall = {.from = MIN(deferred->read_at[wire], stamp->time),
                              .until = stamp->time + CATCHING_UP,
                              .stamp = *stamp,
                              .gap = SICP_GAP_STALLED_PORT,
                              .wire = (uint8_t)wire,
                              .has_mattered = !goes_on,
                              .is_reported = goes_on};

    /* A recorder that says when it stalled knows better than this rule. */
    if (goes_on && last->gap == SICP_GAP_NOT_RUNNING)
        return;
    sicp_deferred_add_stall(deferred, &stall);
    excuse_requests(stream, &stall);
    if (stream->readers[wire].backlog)
        sicp_wire_time_silence(&stream->readers[wire], SICP_NEVER);
    else
        sicp_wire_flush(&stream->readers[wire], SICP_WIRE_HAS_GAP);
}

void sicp_stall_note_read(sicp_stream *stream, sicp_wire wire, const sicp_stamp *stamp,
                          bool is_buffered_burst)
{
    sicp_deferred_findings *deferred = sicp_conversation_of(stream)->deferred;

    if (!deferred)
        return;

    const sicp_stamp arrived = {arrive(stream, stamp), stamp->record};
    if (is_buffered_burst)
        take_buffered_burst(stream, wire, &arrived);
    if (deferred->read_at[wire] != SICP_NEVER)
        deferred->read_at[wire] = arrived.time;
    deferred->was_read[wire] = true;
    deferred->last_read_at = arrived.time;
    sicp_deferred_review(deferred);
}

static void time_silences(sicp_stream *stream, sicp_time from)
{
    for (unsigned wire = 0; wire < G_N_ELEMENTS(stream->readers); wire++)
        sicp_wire_time_silence(&stream->readers[wire], from);
}

static sicp_stall *find_open_stall(sicp_stream *stream)
{
    sicp_stall *last = sicp_conversation_of(stream)->deferred
                           ? sicp_deferred_last_stall(sicp_conversation_of(stream)->deferred)
                           : NULL;

    return last && last->until == SICP_NEVER ? last : NULL;
}

void sicp_stall_begin(sicp_stream *stream, const sicp_stamp *stamp)
{
    if (!sicp_conversation_of(stream)->deferred || find_open_stall(stream))
        return;

    const sicp_stamp arrived = {arrive(stream, stamp), stamp->record};
    sicp_deferred_add_stall(
        sicp_conversation_of(stream)->deferred,
        &(sicp_stall){arrived.time - NOTICE, SICP_NEVER, arrived, SICP_GAP_NOT_RUNNING, SICP_WIRE_BOTH});
    time_silences(stream, SICP_NEVER);
}

void sicp_stall_end(sicp_stream *stream, const sicp_stamp *stamp)
{
    sicp_stall *stall = find_open_stall(stream);

    if (!stall)
        return;

    sicp_time time = arrive(stream, stamp);
    stall->until = time + CATCHING_UP;
    excuse_requests(stream, stall);
    time_silences(stream, time);
    sicp_deferred_review(sicp_conversation_of(stream)->deferred);
}

void sicp_stall_note_hole(sicp_stream *stream, sicp_time since, const sicp_stamp *stamp)
{
    if (!sicp_conversation_of(stream)->deferred)
        return;

    /* Its end may be among what is missing. */
    sicp_stall_end(stream, stamp);

    sicp_time time = arrive(stream, stamp);
    sicp_deferred_add_stall(sicp_conversation_of(stream)->deferred,
                            &(sicp_stall){CLAMP(since, -SICP_TIME_MAX, time), time, .is_reported = true});
    for (unsigned wire = 0; wire < G_N_ELEMENTS(sicp_conversation_of(stream)->deferred->read_at); wire++)
        sicp_conversation_of(stream)->deferred->read_at[wire] = SICP_NEVER;
}
