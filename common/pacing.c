#include "common/pacing.h"

#include <string.h>

static bool is_owed_a_wait(const sicp_request *request)
{
    return request->frame.awaits_reply && !request->is_answered && !request->is_excused &&
           request->frame.time != SICP_NO_TIME && request->frame.shape != SICP_SHAPE_TRUNCATED;
}

static bool has_waited(const sicp_stream *stream, const sicp_request *earlier, const sicp_frame *request)
{
    return earlier->frame.time <= request->time - (sicp_stream_required_wait(stream) - stream->tolerance);
}

const sicp_request *sicp_pacing_find_overlapped(const sicp_stream *stream, const sicp_frame *request)
{
    sicp_request *earlier;

    TAILQ_FOREACH_REVERSE (earlier, &stream->link->requests, sicp_request_list, entry) {
        if (has_waited(stream, earlier, request))
            break;
        if (is_owed_a_wait(earlier) && !earlier->is_garbled &&
            sicp_frame_framing(&earlier->frame) == SICP_FRAMING_A6 &&
            sicp_frame_framing(request) == SICP_FRAMING_A6)
            return earlier;
    }
    return NULL;
}

static bool repeats(const sicp_request *previous, const sicp_frame *request)
{
    return previous && is_owed_a_wait(previous) && previous->frame.length == request->length &&
           memcmp(previous->bytes, request->bytes, request->length) == 0;
}

static void report(sicp_stream *stream, const sicp_frame *request, sicp_finding_kind kind,
                   const sicp_request *earlier)
{
    bool is_interval = kind == SICP_FINDING_SHORT_INTERVAL;
    const sicp_evidence evidence = {
        .other = earlier ? &earlier->frame : NULL,
        .interval = request->time - (earlier ? earlier->frame.time : stream->link->previous_a8),
        .limit = is_interval ? SICP_PROTOCOL_WAIT : sicp_stream_required_wait(stream),
    };
    /* A retry is the controller's right; the silence that caused it is the display's. */
    bool display_was_silent = kind == SICP_FINDING_RETRY && request->shape == SICP_SHAPE_GOOD;

    sicp_analyzer_report(stream->analyzer, request,
                         (sicp_finding){kind, display_was_silent ? SICP_BLAME_DISPLAY : SICP_BLAME_CONTROLLER,
                                        .evidence = &evidence});
}

static void judge_a6(sicp_stream *stream, const sicp_frame *request)
{
    const sicp_request *previous = stream->link->previous;
    const sicp_request *overlapped = sicp_pacing_find_overlapped(stream, request);

    if (overlapped)
        report(stream, request, repeats(previous, request) ? SICP_FINDING_EARLY_RETRY : SICP_FINDING_OVERLAP,
               overlapped);
    else if (repeats(previous, request) && has_waited(stream, previous, request))
        report(stream, request, SICP_FINDING_RETRY, previous);
}

static void judge_a8(sicp_stream *stream, const sicp_frame *request)
{
    const sicp_link *link = stream->link;

    if (request->time - link->previous_a8 < SICP_PROTOCOL_WAIT - stream->tolerance)
        report(stream, request, SICP_FINDING_SHORT_INTERVAL, NULL);
    else if (repeats(link->previous, request))
        report(stream, request, SICP_FINDING_RETRY, link->previous);
}

void sicp_pacing_judge(sicp_stream *stream, const sicp_frame *request)
{
    bool is_a8 = sicp_frame_framing(request) == SICP_FRAMING_A8;

    /* A few bytes that never reach a code are no command. */
    if (!sicp_stream_is_timed(stream) || request->code < 0)
        return;
    if (request->time <= stream->unpaced_until) {
        stream->link->previous_a8 = SICP_LONG_AGO;
        return;
    }
    if (is_a8)
        judge_a8(stream, request);
    else
        judge_a6(stream, request);
    if (is_a8 && request->shape != SICP_SHAPE_TRUNCATED)
        stream->link->previous_a8 = request->time;
}
