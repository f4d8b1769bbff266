#include "common/judge/stall.h"

#include "common/judge/deferred_findings.h"
#include "common/judge/gate.h"
#include "common/stream/wire.h"

/* A recorder notices that it is late only after a while. */
#define NOTICE (50 * SICP_MILLISECOND)
/* An adapter holds bytes for up to 16 ms. So the rest of a burst, on either wire, comes within this time. */
#define CATCHING_UP (20 * SICP_MILLISECOND)

enum {
    USB_PACKET_SIZE = 64,
    BITS_BY_BYTE = 10,
};

static sicp_time arrive(const sicp_stream *stream, const sicp_stamp *stamp)
{
    return sicp_clock_move_to(stream->setup->clock, stamp->time);
}

void sicp_stall_watch(sicp_stream *stream, const sicp_stamp *stamp, unsigned wires, bool waits_for_ever)
{
    if (!sicp_stream_is_timed(stream))
        return;

    sicp_time time = arrive(stream, stamp);
    sicp_deferred_findings *deferred = sicp_gate_defer(sicp_conversation_of(stream));
    for (unsigned wire = 0; wire <= SICP_WIRE_BOTH; wire++) {
        sicp_time *read_at = &deferred->wires[wire].read_at;

        /* The gap of an unplugged wire must be judged before the findings that waited for that wire. */
        if (*read_at != SICP_NEVER && !(wires & 1U << wire))
            sicp_sequence_release_all(stream->sequence);

        *read_at = wires & 1U << wire ? MIN(*read_at, time) : SICP_NEVER;
    }
    deferred->is_of_tap = true;
    deferred->waits_for_ever = waits_for_ever;
    sicp_deferred_review(deferred);
}

/* A reply that comes just after a long stall may answer a request whose own time is up. */
static void finish_stall(sicp_conversation *conversation, sicp_disturbance *stall)
{
    sicp_time from = stall->from;
    sicp_time until = stall->until;

    sicp_gate_apply(conversation, stall);
    if (until - from >= SICP_LONG_STALL)
        sicp_disturb(conversation, SICP_DISTURBANCE_START, from,
                     until + sicp_deadline(&conversation->stream));
}

static bool goes_on(const sicp_disturbance *stall, sicp_time time)
{
    return stall && time <= stall->until;
}

static void take_buffered_burst(sicp_stream *stream, sicp_wire wire, const sicp_stamp *stamp, sicp_time since)
{
    sicp_disturbances *list = &stream->disturbances;
    sicp_disturbance *stall = sicp_disturbances_latest(list, SICP_DISTURBANCE_STALLED_PORT);
    bool is_known = goes_on(stall, stamp->time);

    /* A recorder that says when it stalled knows better than this rule. */
    if (goes_on(sicp_disturbances_latest(list, SICP_DISTURBANCE_NOT_RUNNING), stamp->time))
        return;
    stall =
        sicp_disturbances_add(list, &(sicp_disturbance){MIN(since, stamp->time), stamp->time + CATCHING_UP,
                                                        SICP_DISTURBANCE_STALLED_PORT, (uint8_t)wire, *stamp,
                                                        .has_mattered = true, .is_reported = is_known});
    finish_stall(sicp_conversation_of(stream), stall);
    if (stream->readers[wire].backlog)
        sicp_wire_time_silence(&stream->readers[wire], SICP_NEVER);
    else
        sicp_wire_flush(&stream->readers[wire], SICP_WIRE_HAS_GAP);
}

void sicp_stall_note_read(sicp_stream *stream, sicp_wire wire, const sicp_stamp *stamp, size_t length,
                          uint32_t baud)
{
    sicp_deferred_findings *deferred = sicp_conversation_of(stream)->deferred;

    if (!deferred)
        return;

    sicp_time time = arrive(stream, stamp);
    sicp_time byte_time = BITS_BY_BYTE * SICP_SECOND / baud;
    sicp_time most = MAX(USB_PACKET_SIZE * byte_time, CATCHING_UP);
    sicp_watched_wire *watched = &deferred->wires[wire];

    if (time >= watched->burst_until || time - CATCHING_UP > watched->read_at) {
        watched->before_burst = watched->read_at;
        watched->burst_until = time;
    }
    watched->burst_until += (sicp_time)MIN(length, UINT16_MAX) * byte_time;
    if (watched->burst_until > time + most) {
        /* Each further read that outruns the line prolongs the stall. */
        watched->burst_until = time + most;
        take_buffered_burst(stream, wire, &(sicp_stamp){time, stamp->record}, watched->before_burst);
    }
    if (watched->read_at != SICP_NEVER)
        watched->read_at = time;
    watched->was_read = true;
    deferred->last_read_at = time;
    sicp_deferred_review(deferred);
}

static void time_silences(sicp_stream *stream, sicp_time from)
{
    for (unsigned wire = 0; wire < G_N_ELEMENTS(stream->readers); wire++)
        sicp_wire_time_silence(&stream->readers[wire], from);
}

void sicp_stall_begin(sicp_stream *stream, const sicp_stamp *stamp)
{
    if (!sicp_conversation_of(stream)->deferred ||
        goes_on(sicp_disturbances_latest(&stream->disturbances, SICP_DISTURBANCE_NOT_RUNNING), SICP_NEVER))
        return;

    sicp_time time = arrive(stream, stamp);
    sicp_disturbances_add(&stream->disturbances,
                          &(sicp_disturbance){time - NOTICE, SICP_NEVER, SICP_DISTURBANCE_NOT_RUNNING,
                                              SICP_WIRE_BOTH, .stamp = {time, stamp->record}});
    time_silences(stream, SICP_NEVER);
}

void sicp_stall_end(sicp_stream *stream, const sicp_stamp *stamp)
{
    if (!sicp_conversation_of(stream)->deferred)
        return;

    sicp_time time = arrive(stream, stamp);
    sicp_disturbance *stall =
        sicp_disturbances_end(&stream->disturbances, SICP_DISTURBANCE_NOT_RUNNING, time + CATCHING_UP);
    if (stall) {
        finish_stall(sicp_conversation_of(stream), stall);
        time_silences(stream, time);
    }
}

void sicp_stall_note_hole(sicp_stream *stream, sicp_time since, const sicp_stamp *stamp)
{
    sicp_conversation *conversation = sicp_conversation_of(stream);

    if (!conversation->deferred)
        return;

    /* Its end may be among what is missing. */
    sicp_stall_end(stream, stamp);

    sicp_time time = arrive(stream, stamp);
    sicp_disturb(conversation, SICP_DISTURBANCE_MISSING_FILE, CLAMP(since, -SICP_TIME_MAX, time), time);
    for (unsigned wire = 0; wire <= SICP_WIRE_BOTH; wire++)
        conversation->deferred->wires[wire].read_at = SICP_NEVER;
}
