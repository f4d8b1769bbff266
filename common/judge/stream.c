#include "common/judge/stream.h"

#include "common/judge/doubt.h"
#include "common/judge/pipeline.h"

sicp_stream *sicp_stream_open(sicp_analyzer *analyzer, sicp_medium medium, const char *controller,
                              const char *host, uint16_t port)
{
    static const uint8_t roles[] = {[SICP_WIRE_CONTROLLER] = SICP_DIRECTION_REQUEST,
                                    [SICP_WIRE_DISPLAY] = SICP_DIRECTION_REPLY,
                                    [SICP_WIRE_BOTH] = SICP_DIRECTION_UNKNOWN};
    sicp_endpoint *endpoint = sicp_registry_endpoint(&analyzer->registry, host, port);

    if (!endpoint)
        return NULL;

    sicp_stream *stream = sicp_pool_take_zeroed(&analyzer->stream_pool, sizeof *stream);
    sicp_link *link = sicp_link_acquire(&analyzer->links, controller, endpoint);
    sicp_conversation *talk = &stream->talk;

    stream->analyzer = analyzer;
    stream->link = link;
    *talk = (sicp_conversation){&analyzer->setup,
                                link->name,
                                endpoint,
                                &link->requests,
                                &link->pace,
                                .recent_display = &endpoint->line,
                                .tolerance = sicp_options_tolerance(analyzer->options, medium),
                                .medium = (uint8_t)medium};
    for (unsigned wire = 0; wire < G_N_ELEMENTS(stream->readers); wire++) {
        stream->readers[wire] =
            (sicp_wire_reader){&analyzer->backlogs, talk, &link->sequence, .wire = (uint8_t)wire};
        talk->wires[wire].role = roles[wire];
    }
    if (sicp_is_serial(talk) && !port)
        talk->hearing = sicp_hearing_begin(&analyzer->hearings, link->name);
    sicp_stream_forget_past(stream);
    TAILQ_INSERT_TAIL(&analyzer->streams, stream, entry);
    LIST_INSERT_HEAD(&endpoint->conversations, talk, endpoint_entry);
    return stream;
}

static void set_unproven(sicp_stream *stream, uint8_t frames)
{
    for (unsigned wire = 0; wire < G_N_ELEMENTS(stream->readers); wire++)
        stream->readers[wire].unproven = frames;
}

void sicp_stream_forget_past(sicp_stream *stream)
{
    sicp_conversation *talk = &stream->talk;

    talk->is_seen_whole = talk->has_frames = talk->has_requests = talk->is_cut_off = false;
    talk->last_activity = talk->blind_until = talk->unpaced_until = talk->unsure_until = SICP_LONG_AGO;
    talk->junk_at = talk->lost_at = talk->rivalled_until = talk->paired_at = SICP_LONG_AGO;
    talk->last_said[SICP_WIRE_CONTROLLER].length = talk->last_said[SICP_WIRE_DISPLAY].length = 0;
    for (unsigned wire = 0; wire < G_N_ELEMENTS(talk->wires); wire++)
        talk->wires[wire].line_error_at = SICP_LONG_AGO;
    set_unproven(stream, sicp_is_timed(talk) ? SICP_FRAMES_TO_PROVE_STEP : 0);
}

void sicp_stream_flush(sicp_stream *stream)
{
    sicp_wire_end end = sicp_is_timed(&stream->talk) ? SICP_WIRE_CAPTURE_ENDS : SICP_WIRE_FALLS_SILENT;

    for (unsigned wire = 0; wire < G_N_ELEMENTS(stream->readers); wire++)
        sicp_wire_flush(&stream->readers[wire], end);
    sicp_sequence_release_all(&stream->link->sequence);
}

void sicp_stream_close(sicp_stream *stream)
{
    sicp_analyzer *analyzer = stream->analyzer;

    sicp_stream_flush(stream);
    if (sicp_is_timed(&stream->talk))
        sicp_request_lose_sight(&stream->talk);
    else
        sicp_requests_close_all(&stream->link->requests);
    sicp_doubt_free(&stream->talk);
    if (stream->talk.hearing)
        sicp_hearing_end(&analyzer->hearings, stream->talk.hearing, analyzer->clock.now);
    sicp_link_release(&analyzer->links, stream->link);
    TAILQ_REMOVE(&analyzer->streams, stream, entry);
    LIST_REMOVE(&stream->talk, endpoint_entry);
    sicp_pool_give(&analyzer->stream_pool, stream);
}

/* Moves the clock to the stamp, and returns the time to use. */
static sicp_time arrive(sicp_stream *stream, const sicp_stamp *stamp)
{
    return sicp_is_timed(&stream->talk) ? sicp_clock_move_to(&stream->analyzer->clock, stamp->time)
                                        : SICP_NO_TIME;
}

/* A sound frame passes through some thirty small functions, which become one here. The larger ones that it
 * seldom needs are marked G_GNUC_NO_INLINE. */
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
    event.talk = &stream->talk;
    event.frame = (sicp_frame){.time = arrive(stream, stamp), .record = stamp->record, .wire = (uint8_t)wire};
    event.position = ++stream->link->sequence.position;
    sicp_sequence_hold(&stream->link->sequence, &event);
    sicp_sequence_release(&stream->link->sequence);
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
    bool is_of_both = gap == SICP_GAP_TCP_HOLE && !stream->talk.has_frames && !stream->readers[!wire].backlog;

    interrupt(stream, is_of_both ? SICP_WIRE_BOTH : wire, stamp, SICP_WIRE_HAS_GAP);
    submit(stream, wire, stamp, (sicp_event){.type = SICP_EVENT_GAP, .detail = (uint8_t)gap, .count = count});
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
    stream->talk.is_seen_whole = true;
    set_unproven(stream, 0);
    stream->talk.last_activity = arrive(stream, stamp);
}

void sicp_stream_delayed(sicp_stream *stream, const sicp_stamp *stamp)
{
    stream->talk.unpaced_until = arrive(stream, stamp);
}

void sicp_stream_set_stalled(sicp_stream *stream, bool stalled)
{
    stream->talk.is_stalled = stalled;
}

void sicp_stream_set_to_the_second(sicp_stream *stream)
{
    stream->talk.tolerance += stream->talk.is_to_the_second ? 0 : SICP_SECOND;
    stream->talk.is_to_the_second = true;
}

void sicp_stream_set_numbered(sicp_stream *stream)
{
    stream->talk.is_numbered = true;
}

void sicp_stream_set_tap(sicp_stream *stream, const sicp_stamp *stamp, unsigned wires, uint32_t baud)
{
    sicp_hearing *hearing = stream->talk.hearing;

    if (hearing) {
        hearing->start = MIN(hearing->start, arrive(stream, stamp));
        hearing->tapped = wires;
        hearing->baud = baud;
    }
}

void sicp_stream_name_adapter(sicp_stream *stream, sicp_wire wire, const char *device)
{
    sicp_hearing *hearing = stream->talk.hearing;

    if (hearing && !hearing->wires[wire].device)
        hearing->wires[wire].device = g_strdup(device);
}

bool sicp_stream_is_mid_frame(const sicp_stream *stream, sicp_wire wire)
{
    return stream->readers[wire].backlog;
}

static void doubt_silence(sicp_stream *stream, sicp_time time)
{
    sicp_request *request;

    if (!stream->talk.is_numbered) {
        /* A request that still waits its turn may have been waiting for a reply that was dropped. */
        stream->talk.unpaced_until = stream->analyzer->clock.now;
        sicp_lose_track(&stream->talk, time);
        for (unsigned wire = 0; wire < G_N_ELEMENTS(stream->readers); wire++)
            sicp_wire_flush(&stream->readers[wire], SICP_WIRE_HAS_GAP);
        sicp_sequence_release_all(&stream->link->sequence);
    }
    SICP_FOREACH_REQUEST (request, &stream->talk) {
        if (!stream->talk.is_numbered ||
            (!request->is_dead && stream->talk.last_activity <= request->deadline))
            request->is_excused = request->precedes_gap = true;
    }
}

void sicp_stream_catch_up(sicp_stream *stream, const sicp_stamp *stamp)
{
    const sicp_stamp *drop = &stream->analyzer->drop;

    if (stamp->record < drop->record && stamp->time <= drop->time)
        doubt_silence(stream, drop->time);
}

void sicp_analyzer_drop(sicp_analyzer *analyzer, const sicp_stamp *stamp, sicp_time since, uint32_t count)
{
    bool is_timed = stamp->time != SICP_NO_TIME;
    sicp_time time = CLAMP(stamp->time, -SICP_TIME_MAX, SICP_TIME_MAX);
    sicp_stream *stream;

    if (is_timed)
        analyzer->requests.forgetful_until = time + analyzer->setup.expiry;
    analyzer->drop = (sicp_stamp){time, stamp->record};
    TAILQ_FOREACH (stream, &analyzer->streams, entry)
        doubt_silence(stream, time);
    stream = sicp_stream_open(analyzer, is_timed ? SICP_MEDIUM_LOG : SICP_MEDIUM_UNTIMED, NULL, "capture", 0);
    if (!stream)
        return;
    submit(stream, SICP_WIRE_BOTH, stamp,
           (sicp_event){.type = SICP_EVENT_GAP, .detail = SICP_GAP_PACKETS, .since = since, .count = count});
    sicp_stream_close(stream);
}

bool sicp_analyzer_knows(const sicp_analyzer *analyzer, const char *host, uint16_t port)
{
    const sicp_endpoint *endpoint = sicp_registry_find(&analyzer->registry, host, port);

    return endpoint && endpoint->answering_count;
}
