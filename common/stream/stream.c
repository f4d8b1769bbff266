#include "common/stream/stream.h"

#include "common/stream/wire.h"

static void set_unproven(sicp_stream *stream, uint8_t frames)
{
    for (unsigned wire = 0; wire < G_N_ELEMENTS(stream->readers); wire++)
        stream->readers[wire].unproven = frames;
}

void sicp_stream_restart(sicp_stream *stream)
{
    stream->is_seen_whole = stream->has_frames = false;
    stream->last_activity = stream->resend_possible_at = SICP_LONG_AGO;
    sicp_disturbances_forget(&stream->disturbances);
    set_unproven(stream, sicp_stream_is_timed(stream) ? SICP_FRAMES_TO_PROVE_STEP : 0);
}

void sicp_stream_flush(sicp_stream *stream)
{
    sicp_wire_end end = sicp_stream_is_timed(stream) ? SICP_WIRE_CAPTURE_ENDS : SICP_WIRE_FALLS_SILENT;

    for (unsigned wire = 0; wire < G_N_ELEMENTS(stream->readers); wire++)
        sicp_wire_flush(&stream->readers[wire], end);
    sicp_sequence_release_all(stream->sequence);
}

/* Moves the clock to the stamp, and returns the time to use. */
static sicp_time arrive(sicp_stream *stream, const sicp_stamp *stamp)
{
    return sicp_stream_is_timed(stream) ? sicp_clock_move_to(stream->setup->clock, stamp->time)
                                        : SICP_NO_TIME;
}

/* The small functions that an undamaged frame passes through become one here. */
__attribute__((flatten)) void sicp_stream_feed(sicp_stream *stream, sicp_wire wire, const sicp_stamp *stamp,
                                               const uint8_t *bytes, size_t length)
{
    const sicp_stamp arrived = {arrive(stream, stamp), stamp->record, stamp->offset};

    if (wire != SICP_WIRE_BOTH && stream->readers[!wire].backlog && length)
        sicp_wire_end_turn(&stream->readers[!wire], arrived.time);
    sicp_wire_feed(&stream->readers[wire], &arrived, bytes, length);
}

static void submit(sicp_stream *stream, sicp_wire wire, const sicp_stamp *stamp, sicp_event event)
{
    event.stream = stream;
    event.frame = (sicp_frame){.time = arrive(stream, stamp), .record = stamp->record, .wire = (uint8_t)wire};
    event.position = ++stream->sequence->position;
    sicp_sequence_hold(stream->sequence, &event);
    sicp_sequence_release(stream->sequence);
}

/* Ends the bytes before an interruption on `wire`, which may be both. */
static void interrupt(sicp_stream *stream, sicp_wire wire, const sicp_stamp *stamp, sicp_wire_end end)
{
    arrive(stream, stamp);
    for (unsigned each = 0; each < G_N_ELEMENTS(stream->readers); each++) {
        if (wire == each || wire == SICP_WIRE_BOTH)
            sicp_wire_flush(&stream->readers[each], end);
    }
}

void sicp_stream_gap(sicp_stream *stream, sicp_wire wire, const sicp_stamp *stamp, sicp_gap gap,
                     uint32_t count)
{
    /* A hole at the very start may have taken the number from which the other wire's bytes count. */
    bool is_of_both = gap == SICP_GAP_TCP_HOLE && !stream->has_frames && !stream->readers[!wire].backlog;

    interrupt(stream, is_of_both ? SICP_WIRE_BOTH : wire, stamp, SICP_WIRE_HAS_GAP);
    submit(stream, wire, stamp, (sicp_event){.type = SICP_EVENT_GAP, .detail = (uint8_t)gap, .count = count});
}

void sicp_stream_dropped_packets(sicp_stream *stream, const sicp_stamp *stamp, sicp_time since,
                                 uint32_t count)
{
    submit(stream, SICP_WIRE_BOTH, stamp,
           (sicp_event){.type = SICP_EVENT_GAP, .detail = SICP_GAP_PACKETS, .since = since, .count = count});
}

void sicp_stream_line_error(sicp_stream *stream, sicp_wire wire, const sicp_stamp *stamp,
                            sicp_line_error error, uint32_t count)
{
    if (error == SICP_LINE_OVERRUN)
        interrupt(stream, wire, stamp, SICP_WIRE_HAS_GAP);
    submit(stream, wire, stamp,
           (sicp_event){.type = SICP_EVENT_LINE_ERROR, .detail = (uint8_t)error, .count = count});
}

void sicp_stream_set_one_sided(sicp_stream *stream, const sicp_stamp *stamp, bool one_sided)
{
    submit(stream, SICP_WIRE_BOTH, stamp, (sicp_event){.type = SICP_EVENT_ONE_SIDED, .detail = one_sided});
}

void sicp_stream_shutdown(sicp_stream *stream, sicp_wire wire, const sicp_stamp *stamp, bool reset)
{
    g_return_if_fail(wire != SICP_WIRE_BOTH);
    arrive(stream, stamp);
    stream->is_closing |= wire == SICP_WIRE_DISPLAY;
    interrupt(stream, wire, stamp, SICP_WIRE_FALLS_SILENT);
    submit(stream, wire, stamp, (sicp_event){.type = SICP_EVENT_SHUTDOWN, .detail = reset});
}

void sicp_stream_retransmission(sicp_stream *stream, const sicp_stamp *stamp)
{
    submit(stream, SICP_WIRE_BOTH, stamp, (sicp_event){.type = SICP_EVENT_RETRANSMISSION});
}

void sicp_stream_outage(sicp_stream *stream, const sicp_stamp *stamp, sicp_time since)
{
    submit(stream, SICP_WIRE_BOTH, stamp, (sicp_event){.type = SICP_EVENT_OUTAGE, .since = since});
}

void sicp_stream_recovery(sicp_stream *stream, const sicp_stamp *stamp, sicp_time since)
{
    submit(stream, SICP_WIRE_BOTH, stamp, (sicp_event){.type = SICP_EVENT_RECOVERY, .since = since});
}

void sicp_stream_failed_attempt(sicp_stream *stream, sicp_wire listener, const sicp_stamp *stamp,
                                bool was_refused, uint32_t tries)
{
    submit(stream, listener, stamp,
           (sicp_event){.type = SICP_EVENT_FAILED_ATTEMPT, .detail = was_refused, .count = tries});
}

void sicp_stream_begin(sicp_stream *stream, const sicp_stamp *stamp)
{
    stream->is_seen_whole = true;
    set_unproven(stream, 0);
    stream->last_activity = arrive(stream, stamp);
}

void sicp_stream_delayed(sicp_stream *stream, const sicp_stamp *stamp)
{
    submit(stream, SICP_WIRE_BOTH, stamp, (sicp_event){.type = SICP_EVENT_HELD});
}

void sicp_stream_expect_resending(sicp_stream *stream, const sicp_stamp *stamp)
{
    stream->resend_possible_at = arrive(stream, stamp);
}

void sicp_stream_set_hindered(sicp_stream *stream, const sicp_stamp *stamp, bool hindered)
{
    submit(stream, SICP_WIRE_BOTH, stamp, (sicp_event){.type = SICP_EVENT_HINDERED, .detail = hindered});
}

void sicp_stream_telnet_ignored(sicp_stream *stream, const sicp_stamp *stamp)
{
    submit(stream, SICP_WIRE_BOTH, stamp, (sicp_event){.type = SICP_EVENT_TELNET_IGNORED});
}

void sicp_stream_set_trying(sicp_stream *stream, const sicp_stamp *stamp, bool trying)
{
    submit(stream, SICP_WIRE_BOTH, stamp, (sicp_event){.type = SICP_EVENT_TRYING, .detail = trying});
}

void sicp_stream_infer_tries(sicp_stream *stream)
{
    stream->infers_tries = true;
}

void sicp_stream_set_stalled(sicp_stream *stream, bool stalled)
{
    stream->is_stalled = stalled;
}

void sicp_stream_set_to_the_second(sicp_stream *stream)
{
    stream->tolerance += stream->is_to_the_second ? 0 : SICP_SECOND;
    stream->is_to_the_second = true;
}

void sicp_stream_set_numbered(sicp_stream *stream)
{
    stream->is_numbered = true;
}

void sicp_stream_set_tap(sicp_stream *stream, const sicp_stamp *stamp, unsigned wires, uint32_t baud)
{
    sicp_wire_stats *stats = stream->wire_stats;

    if (stats) {
        stats->start = MIN(stats->start, arrive(stream, stamp));
        stats->tapped = wires;
        stats->baud = baud;
    }
}

void sicp_stream_name_adapter(sicp_stream *stream, sicp_wire wire, const char *device)
{
    sicp_wire_stats *stats = stream->wire_stats;

    if (stats && !stats->wires[wire].device)
        stats->wires[wire].device = g_strdup(device);
}

bool sicp_stream_is_mid_frame(const sicp_stream *stream, sicp_wire wire)
{
    return stream->readers[wire].backlog;
}
