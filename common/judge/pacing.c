#include "common/judge/pacing.h"

#include "common/judge/report.h"
#include "common/judge/silence.h"

static bool is_owed_a_wait(const sicp_request *request)
{
    return sicp_request_is_waiting(request) && !request->is_excused && !request->is_delayed &&
           request->frame.time != SICP_NO_TIME && request->frame.shape != SICP_SHAPE_TRUNCATED;
}

static bool has_waited(const sicp_conversation *talk, const sicp_request *earlier, const sicp_frame *request)
{
    return earlier->frame.time <= request->time - (sicp_required_wait(talk) - talk->tolerance);
}

const sicp_request *sicp_pacing_find_overlapped(const sicp_conversation *talk, const sicp_frame *request)
{
    const sicp_framing *framing = sicp_frame_framing(request);
    sicp_request *earlier;

    TAILQ_FOREACH_REVERSE (earlier, &talk->requests->open, sicp_request_list, entry) {
        if (framing->least_interval || has_waited(talk, earlier, request))
            break;
        if (is_owed_a_wait(earlier) && !earlier->is_garbled && !earlier->is_rivalled &&
            sicp_frame_framing(&earlier->frame) == framing)
            return earlier;
    }
    return NULL;
}

static bool repeats(const sicp_request *previous, const sicp_frame *request)
{
    return previous && is_owed_a_wait(previous) && previous->frame.length == request->length &&
           memcmp(previous->bytes, request->bytes, request->length) == 0;
}

static void report(const sicp_conversation *talk, const sicp_frame *request, sicp_finding_kind kind,
                   sicp_blame blame, const sicp_frame *earlier)
{
    sicp_time limit = kind == SICP_FINDING_SHORT_INTERVAL ? sicp_frame_framing(request)->least_interval
                                                          : sicp_required_wait(talk);

    sicp_report(talk, request, kind, blame, (sicp_evidence){earlier, request->time - earlier->time, limit});
}

/* A retry is the controller's right, so it goes to whoever caused the silence. */
static void report_retry(const sicp_conversation *talk, const sicp_frame *request,
                         const sicp_request *previous)
{
    report(talk, request, SICP_FINDING_RETRY, sicp_silence_blame(previous), &previous->frame);
}

static void judge_waiting(const sicp_conversation *talk, const sicp_frame *request)
{
    const sicp_request *previous = talk->requests->previous;
    const sicp_request *overlapped = sicp_pacing_find_overlapped(talk, request);

    if (overlapped)
        report(talk, request, repeats(previous, request) ? SICP_FINDING_EARLY_RETRY : SICP_FINDING_OVERLAP,
               SICP_BLAME_CONTROLLER, &overlapped->frame);
    else if (repeats(previous, request) && has_waited(talk, previous, request))
        report_retry(talk, request, previous);
}

static void judge_interval(const sicp_conversation *talk, const sicp_frame *request)
{
    sicp_pace *pace = talk->pace;

    if (request->time - pace->last.time < sicp_frame_framing(request)->least_interval - talk->tolerance)
        report(talk, request, SICP_FINDING_SHORT_INTERVAL, SICP_BLAME_CONTROLLER, &pace->last);
    else if (repeats(talk->requests->previous, request))
        report_retry(talk, request, talk->requests->previous);
    if (request->shape != SICP_SHAPE_TRUNCATED) {
        pace->last = *request;
        pace->last.length = MIN(request->length, SICP_MAX_FRAME);
        pace->last.bytes = memcpy(pace->bytes, request->bytes, pace->last.length);
    }
}

void sicp_pacing_judge(const sicp_conversation *talk, const sicp_frame *request)
{
    /* A few bytes that never reach a code are no command. */
    if (!sicp_is_timed(talk) || request->code < 0)
        return;
    if (request->time <= talk->unpaced_until)
        sicp_pace_forget(talk->pace);
    else if (sicp_frame_framing(request)->least_interval)
        judge_interval(talk, request);
    else
        judge_waiting(talk, request);
}
