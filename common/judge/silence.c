#include "common/judge/silence.h"

#include "common/judge/content.h"
#include "common/judge/foreign.h"
#include "common/judge/gate.h"

static bool has_code_for_id(const sicp_frame *frame)
{
    const sicp_catalog *catalog = frame->catalog;

    return frame->id <= UINT8_MAX && frame->layout->id.spelling == SICP_SPELT_BINARY &&
           (catalog->with_get[frame->id] | catalog->with_set[frame->id]) & catalog->candidates &
               catalog->of_framing[sicp_frame_framing(frame)->index];
}

static sicp_cause find_cause(const sicp_request *request)
{
    const sicp_frame *frame = &request->frame;
    const sicp_display *display = frame->display;

    if (request->is_undelivered)
        return SICP_CAUSE_RETRANSMISSION;
    if (request->cause)
        return request->cause;

    if (display->heard & sicp_framing_bit(sicp_frame_framing(frame))) {
        if (request->is_faulty)
            return SICP_CAUSE_FAULTY_REQUEST;
        if (display->last_reply && display->last_reply->framing == frame->layout->framing &&
            display->last_reply->is_old != frame->layout->is_old)
            return SICP_CAUSE_OTHER_FORM;
        return request->finds_it_off ? SICP_CAUSE_SWITCHED_OFF : SICP_CAUSE_UNKNOWN;
    }
    if (display->heard || sicp_is_named_otherwise(display, sicp_frame_framing(frame)))
        return SICP_CAUSE_OTHER_FRAMING;
    if (request->is_faulty && has_code_for_id(frame))
        return SICP_CAUSE_ID_IS_CODE;
    return display->endpoint->answering_count ? SICP_CAUSE_OTHERS_ANSWER : SICP_CAUSE_NOTHING_ANSWERS;
}

sicp_blame sicp_silence_blame(const sicp_request *request)
{
    if (request->frame.shape != SICP_SHAPE_GOOD || request->silences || request->closed_at != SICP_NEVER)
        return SICP_BLAME_CONTROLLER;
    switch (find_cause(request)) {
    case SICP_CAUSE_RETRANSMISSION:
    case SICP_CAUSE_JUNK_CAME_BACK:
        return SICP_BLAME_LINE;
    case SICP_CAUSE_FAULTY_REQUEST:
    case SICP_CAUSE_SYSTEM_DOWN:
    case SICP_CAUSE_STANDBY:
    case SICP_CAUSE_ALREADY_CLOSED:
    case SICP_CAUSE_OTHER_FRAMING:
    case SICP_CAUSE_OTHER_FORM:
    case SICP_CAUSE_ID_IS_CODE:
        return SICP_BLAME_CONTROLLER;
    default:
        return SICP_BLAME_DISPLAY;
    }
}

static void report(const sicp_request *request, sicp_finding_kind kind, sicp_blame blame,
                   sicp_evidence evidence)
{
    const sicp_setup *setup = request->requests->store->setup;

    evidence.limit = request->reply_time;
    evidence.doubts = request->doubts;
    evidence.is_serial = request->is_serial;
    sicp_report_with(setup, request->conversation, &request->frame,
                     (sicp_finding){kind, blame, .evidence = &evidence});
}

/* Whether a reply should have come by now. */
static bool is_silent(const sicp_request *request)
{
    return !request->is_answered && request->frame.shape == SICP_SHAPE_GOOD &&
           (request->requests->store->setup->clock->now > request->deadline || request->is_dead);
}

/* Whether the display received the request as it was sent, and any reply would be in the record. */
static bool is_silence_telling(const sicp_request *request)
{
    return !request->is_undelivered && !sicp_gate_spares(SICP_FINDING_NO_REPLY, request->doubts);
}

static bool is_foreign(const sicp_request *request)
{
    const sicp_frame *frame = &request->frame;

    /* Beside a hole in the record, a weak frame may be no request at all. */
    if (request->is_answered || frame->shape != SICP_SHAPE_GOOD ||
        (sicp_frame_is_weak(frame) && request->doubts & SICP_DOUBT_REPLY))
        return false;
    return sicp_is_foreign(frame->display, sicp_frame_framing(frame)) ||
           (frame->awaits_reply && sicp_is_named_otherwise(frame->display, sicp_frame_framing(frame)) &&
            is_silence_telling(request) && (is_silent(request) || frame->time == SICP_NO_TIME));
}

static void report_silence(const sicp_request *request)
{
    sicp_cause cause = find_cause(request);
    sicp_finding_kind kind = request->is_undelivered       ? SICP_FINDING_UNREACHABLE
                             : cause == SICP_CAUSE_STANDBY ? SICP_FINDING_STANDBY
                                                           : SICP_FINDING_NO_REPLY;

    if (request->closed_at != SICP_NEVER)
        report(request, SICP_FINDING_CLOSED_EARLY, SICP_BLAME_CONTROLLER,
               (sicp_evidence){.interval = request->closed_at - request->frame.time});
    else
        report(request, kind, sicp_silence_blame(request), (sicp_evidence){.cause = (uint8_t)cause});
}

void sicp_silence_judge(const sicp_request *request)
{
    const sicp_frame *frame = &request->frame;

    if (is_foreign(request)) {
        report(request, SICP_FINDING_FOREIGN_PROTOCOL, SICP_BLAME_CONTROLLER,
               (sicp_evidence){.framings = sicp_needed_framings(frame->display)});
        return;
    }
    if (request->awaits_reply_to_decide)
        sicp_content_conclude(request, false);
    if (!is_silent(request) || request->silences)
        return;
    if (frame->awaits_reply)
        report_silence(request);
    else if ((request->expectation == SICP_ANSWER_OF_GROUP || request->expectation == SICP_ANSWER_OF_ANY) &&
             frame->kind == SICP_KIND_GET && request->closed_at == SICP_NEVER &&
             is_silence_telling(request) && !request->is_garbled)
        report(request, SICP_FINDING_BROADCAST_GET, SICP_BLAME_CONTROLLER, (sicp_evidence){0});
}
