#include "common/judge/interruption.h"

#include "common/judge/deferred_findings.h"
#include "common/judge/pacing.h"
#include "common/judge/report.h"

/* For the display's clock. */
#define IDLE_SLACK (10 * SICP_SECOND)

static void report(const sicp_event *event, sicp_finding finding, sicp_evidence evidence)
{
    const sicp_conversation *conversation = sicp_conversation_of(event->stream);

    evidence.count = event->count;
    evidence.detail = event->detail;
    evidence.direction = conversation->stream.roles[event->frame.wire];
    if (!finding.display)
        finding.display = &conversation->endpoint->line;
    finding.link = conversation->link;
    finding.time = event->frame.time;
    finding.record = event->frame.record;
    finding.evidence = &evidence;
    sicp_report_with(conversation->stream.setup, conversation->deferred, NULL, finding);
}

/* The capture may lack the reply to any request that is open. */
static void lose_replies(sicp_conversation *conversation, sicp_time time)
{
    sicp_request *request;

    sicp_lose_track(conversation, time);
    SICP_FOREACH_REQUEST (request, conversation)
        request->reply_may_be_missing = true;
}

/* A reply may now answer a request that the capture lacks. */
static void lose_requests(sicp_conversation *conversation, sicp_time time)
{
    sicp_request *request;

    if (!sicp_is_timed(conversation))
        return;
    conversation->blind_until = time + sicp_open_time(&conversation->stream);
    conversation->requests->previous = NULL;
    SICP_FOREACH_REQUEST (request, conversation)
        request->precedes_gap = true;
}

static void lose_bytes(const sicp_event *event)
{
    sicp_conversation *conversation = sicp_conversation_of(event->stream);
    sicp_direction role = conversation->stream.roles[event->frame.wire];

    if (role != SICP_DIRECTION_REQUEST)
        lose_replies(conversation, event->frame.time);
    if (role != SICP_DIRECTION_REPLY)
        lose_requests(conversation, event->frame.time);
}

static void explain_silence(const sicp_conversation *conversation, sicp_time time, sicp_cause cause)
{
    sicp_request *request;

    SICP_FOREACH_REQUEST (request, conversation) {
        if (!request->cause && time <= request->deadline)
            request->cause = (uint8_t)cause;
    }
}

/* The controller may have heard the reply that the capture holds only as junk. */
static void garble_oldest(const sicp_conversation *conversation, sicp_time time)
{
    sicp_request *request;

    SICP_FOREACH_REQUEST (request, conversation) {
        if ((request->frame.awaits_reply || request->expectation != SICP_ANSWER_FORBIDDEN) &&
            !request->is_answered && !request->is_garbled && time <= request->deadline) {
            request->is_garbled = true;
            return;
        }
    }
}

G_GNUC_NO_INLINE void sicp_interruption_junk(sicp_conversation *conversation, const sicp_frame *junk,
                                             bool is_cut)
{
    if (junk->direction != SICP_DIRECTION_REQUEST && is_cut) {
        lose_replies(conversation, junk->time);
    } else if (junk->direction != SICP_DIRECTION_REQUEST) {
        explain_silence(conversation, junk->time, SICP_CAUSE_JUNK_CAME_BACK);
        if (sicp_is_frame_sized(&conversation->stream, junk))
            garble_oldest(conversation, junk->time);
    }
    if (junk->direction != SICP_DIRECTION_REPLY) {
        conversation->junk_at = junk->time;
        conversation->is_junk_frame_sized =
            is_cut || sicp_is_frame_sized(&conversation->stream, junk) || junk->code >= 0;
        conversation->is_junk_unanswered = true;
    }
}

static void judge_idleness(const sicp_event *event)
{
    const sicp_conversation *conversation = sicp_conversation_of(event->stream);
    const sicp_display *display = conversation->recent_display;
    const sicp_frame *paced = &conversation->pace->last;
    sicp_time limit = paced->time == SICP_LONG_AGO ? 0 : sicp_frame_framing(paced)->idle_limit;
    sicp_time idle = event->frame.time - conversation->stream.last_activity;

    if (conversation->stream.last_activity != SICP_LONG_AGO && limit && idle >= limit - IDLE_SLACK)
        report(event, (sicp_finding){SICP_FINDING_IDLE_DISCONNECT, SICP_BLAME_DISPLAY, .display = display},
               (sicp_evidence){.interval = idle});
}

static void shut_down(const sicp_event *event)
{
    sicp_conversation *conversation = sicp_conversation_of(event->stream);
    sicp_time time = event->frame.time;
    bool by_controller = event->frame.wire == SICP_WIRE_CONTROLLER;
    bool is_first =
        !conversation->has_shutdown[SICP_WIRE_CONTROLLER] && !conversation->has_shutdown[SICP_WIRE_DISPLAY];
    sicp_time required_wait = sicp_required_wait(&conversation->stream) - conversation->stream.tolerance;
    sicp_request *request;

    if (!sicp_is_timed(conversation))
        return;
    conversation->has_shutdown[event->frame.wire] = true;
    conversation->is_dead = conversation->is_dead || event->detail || !by_controller;
    SICP_FOREACH_REQUEST (request, conversation) {
        request->is_dead = conversation->is_dead;
        if (is_first && by_controller && time - request->frame.time < required_wait)
            request->closed_at = time;
    }
    if (is_first && !by_controller) {
        explain_silence(conversation, time, SICP_CAUSE_DISPLAY_CLOSED);
        judge_idleness(event);
    }
}

static void set_one_sided(const sicp_event *event)
{
    sicp_conversation *conversation = sicp_conversation_of(event->stream);

    if (event->detail)
        lose_replies(conversation, event->frame.time);
    else if (conversation->is_one_sided)
        lose_requests(conversation, event->frame.time);
    conversation->is_one_sided = event->detail;
}

static void judge_line_error(const sicp_event *event)
{
    bool is_overrun = event->detail == SICP_LINE_OVERRUN;

    if (is_overrun)
        lose_bytes(event);
    if (event->stream->wire_stats && !is_overrun)
        sicp_wire_stats_take_line_errors(event->stream->wire_stats, event->frame.wire, event->count);
    if (sicp_is_timed(sicp_conversation_of(event->stream)))
        sicp_conversation_of(event->stream)->wires[event->frame.wire].line_error_at = event->frame.time;
    report(event,
           (sicp_finding){.kind = SICP_FINDING_LINE_ERROR,
                          .blame = is_overrun ? SICP_BLAME_CAPTURE : SICP_BLAME_LINE},
           (sicp_evidence){0});
}

/* The network is losing packets, so it may have lost or delayed any reply that is due. */
static void note_resending(const sicp_event *event)
{
    sicp_conversation *conversation = sicp_conversation_of(event->stream);
    bool is_outage = event->type == SICP_EVENT_OUTAGE;
    sicp_request *request;

    conversation->is_cut_off |= is_outage;
    SICP_FOREACH_REQUEST (request, conversation) {
        if (is_outage && request->frame.time >= event->since)
            request->is_undelivered = true;
        else if (!request->cause && (!is_outage || event->since <= request->deadline))
            request->cause = SICP_CAUSE_RETRANSMISSION;
    }
}

static void recover(const sicp_event *event)
{
    sicp_conversation *conversation = sicp_conversation_of(event->stream);
    sicp_time time = event->frame.time;
    unsigned delivered = 0;
    sicp_request *request;

    /* What was given up as unreachable has arrived after all. */
    if (time - event->since >= SICP_LONGEST_STALL)
        conversation->blind_until = time + sicp_open_time(&conversation->stream);
    conversation->is_cut_off = false;
    SICP_FOREACH_REQUEST (request, conversation) {
        if (!request->is_undelivered)
            continue;
        request->is_undelivered = false;
        request->deadline = MAX(request->deadline, time + sicp_deadline(&conversation->stream));
        /* A display may miss a request that comes on the heels of another. */
        if (delivered++ && !request->cause)
            request->cause = SICP_CAUSE_RETRANSMISSION;
    }
}

static void judge_attempt(const sicp_event *event)
{
    bool by_display = event->frame.wire == SICP_WIRE_DISPLAY;
    sicp_finding finding = {.kind = SICP_FINDING_UNREACHABLE, .blame = SICP_BLAME_LINE};

    if (event->detail)
        finding = (sicp_finding){.kind = SICP_FINDING_CONNECTION_REFUSED,
                                 .blame = by_display ? SICP_BLAME_DISPLAY : SICP_BLAME_CONTROLLER};
    report(event, finding, (sicp_evidence){0});
}

/* 0 if it is not known. */
static sicp_time span_of_drop(const sicp_event *event)
{
    if (event->detail != SICP_GAP_PACKETS || event->since == SICP_NO_TIME ||
        event->frame.time == SICP_NO_TIME)
        return 0;
    return event->frame.time - CLAMP(event->since, -SICP_TIME_MAX, event->frame.time);
}

G_GNUC_NO_INLINE void sicp_interruption_judge(const sicp_event *event)
{
    switch (event->type) {
    case SICP_EVENT_GAP:
        lose_bytes(event);
        if (sicp_conversation_of(event->stream)->deferred)
            sicp_deferred_add_gap(sicp_conversation_of(event->stream)->deferred);
        /* Such a gap may reach up to the next frame, which is then like the first of a capture. */
        if (event->detail == SICP_GAP_UNREADABLE)
            event->stream->has_frames = false;
        report(event, (sicp_finding){.kind = SICP_FINDING_CAPTURE_GAP, .blame = SICP_BLAME_CAPTURE},
               (sicp_evidence){.interval = span_of_drop(event)});
        break;
    case SICP_EVENT_LINE_ERROR:
        judge_line_error(event);
        break;
    case SICP_EVENT_ONE_SIDED:
        set_one_sided(event);
        break;
    case SICP_EVENT_SHUTDOWN:
        shut_down(event);
        break;
    case SICP_EVENT_FAILED_ATTEMPT:
        judge_attempt(event);
        break;
    case SICP_EVENT_RECOVERY:
        if (sicp_is_timed(sicp_conversation_of(event->stream)))
            recover(event);
        break;
    default:
        if (sicp_is_timed(sicp_conversation_of(event->stream)))
            note_resending(event);
        break;
    }
}
