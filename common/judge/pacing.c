#include "common/judge/pacing.h"

#include "common/judge/gate.h"
#include "common/judge/silence.h"

static bool is_owed_a_wait(const sicp_request *request)
{
    return sicp_request_is_waiting(request) && !sicp_gate_spares(SICP_FINDING_OVERLAP, request->doubts) &&
           request->frame.time != SICP_NO_TIME && request->frame.shape != SICP_SHAPE_TRUNCATED;
}

static bool has_waited(const sicp_conversation *conversation, const sicp_request *earlier,
                       const sicp_frame *request)
{
    return earlier->frame.time <=
           request->time - (sicp_required_wait(&conversation->stream) - conversation->stream.tolerance);
}

const sicp_request *sicp_pacing_find_overlapped(const sicp_conversation *conversation,
                                                const sicp_frame *request)
{
    const sicp_framing *framing = sicp_frame_framing(request);
    sicp_request *earlier;

    TAILQ_FOREACH_REVERSE (earlier, &conversation->requests->open, sicp_request_list, entry) {
        if (!framing->wait_time || has_waited(conversation, earlier, request))
            break;
        if (is_owed_a_wait(earlier) && !earlier->is_garbled && !(earlier->doubts & SICP_DOUBT_RIVAL) &&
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

/* Whether the next segments may yet show that the earlier request was lost, or that a gateway turns this
 * connection away. */
static bool may_yet_be_explained(const sicp_conversation *conversation, const sicp_frame *request)
{
    return conversation->stream.medium == SICP_MEDIUM_NETWORK &&
           (request->time <= conversation->stream.resend_possible_at || !conversation->has_requests);
}

static void report(sicp_conversation *conversation, const sicp_frame *request, sicp_finding_kind kind,
                   sicp_blame blame, const sicp_frame *earlier, sicp_time limit)
{

    if (may_yet_be_explained(conversation, request))
        sicp_gate_await_reply(conversation);
    sicp_report(conversation, request, kind, blame,
                (sicp_evidence){earlier, request->time - earlier->time, limit});
}

/* A retry is the controller's right, so it goes to whoever caused the silence. */
static void report_retry(sicp_conversation *conversation, const sicp_frame *request,
                         const sicp_request *previous)
{
    report(conversation, request, SICP_FINDING_RETRY, sicp_silence_blame(previous), &previous->frame,
           sicp_required_wait(&conversation->stream));
}

/* Where the controller need not wait for a reply, a dialect may still say how soon a Set can be repeated. */
static void judge_repeat(sicp_conversation *conversation, const sicp_frame *request,
                         const sicp_request *previous)
{
    const sicp_key_note *rule = request->kind == SICP_KIND_SET ? SICP_NOTE_ON(request, retry_after) : NULL;

    if (rule && request->time - previous->frame.time < rule->time - conversation->stream.tolerance)
        report(conversation, request, SICP_FINDING_EARLY_RETRY, SICP_BLAME_CONTROLLER, &previous->frame,
               rule->time);
    else if (sicp_frame_framing(request)->least_interval || has_waited(conversation, previous, request))
        report_retry(conversation, request, previous);
}

static void judge_waiting(sicp_conversation *conversation, const sicp_frame *request)
{
    const sicp_request *previous = conversation->requests->previous;
    const sicp_request *overlapped = sicp_pacing_find_overlapped(conversation, request);

    if (overlapped)
        report(conversation, request,
               repeats(previous, request) ? SICP_FINDING_EARLY_RETRY : SICP_FINDING_OVERLAP,
               SICP_BLAME_CONTROLLER, &overlapped->frame, sicp_required_wait(&conversation->stream));
    else if (repeats(previous, request))
        judge_repeat(conversation, request, previous);
}

static void judge_interval(sicp_conversation *conversation, const sicp_frame *request)
{
    sicp_time least = sicp_frame_framing(request)->least_interval;
    sicp_pace *pace = conversation->pace;

    if (request->time - pace->last.time < least - conversation->stream.tolerance)
        report(conversation, request, SICP_FINDING_SHORT_INTERVAL, SICP_BLAME_CONTROLLER, &pace->last, least);
    else
        judge_waiting(conversation, request);
    if (request->shape != SICP_SHAPE_TRUNCATED) {
        pace->last = *request;
        sicp_frame_keep(&pace->last, pace->bytes, sizeof pace->bytes);
    }
}

void sicp_pacing_judge(sicp_conversation *conversation, const sicp_frame *request)
{
    /* A few bytes that never reach a code are no command. */
    if (!sicp_is_timed(conversation) || request->code < 0)
        return;
    if (sicp_doubts_at(conversation, request->time) & SICP_DOUBT_SPACING)
        sicp_pace_forget(conversation->pace);
    else if (sicp_frame_framing(request)->least_interval)
        judge_interval(conversation, request);
    else
        judge_waiting(conversation, request);
}
