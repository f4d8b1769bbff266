#include "common/judge/interruption.h"

#include "common/judge/gate.h"
#include "common/judge/pacing.h"
#include "common/judge/pairing.h"
#include "common/judge/tries.h"

/* For the display's clock. */
#define IDLE_SLACK (10 * SICP_SECOND)
/* After the last sign of trouble, TCP needs a round trip and a delayed acknowledgement to empty its queue. */
#define DRAIN_TIME (250 * SICP_MILLISECOND)

static void report(sicp_conversation *conversation, const sicp_event *event, sicp_finding finding,
                   sicp_evidence evidence)
{
    evidence.count = event->count;
    evidence.detail = event->detail;
    evidence.direction = conversation->stream.roles[event->frame.wire];
    if (!finding.display)
        finding.display = &conversation->endpoint->line;
    finding.link = conversation->link;
    finding.time = event->frame.time;
    finding.record = event->frame.record;
    finding.evidence = &evidence;
    sicp_report_with(conversation->stream.setup, conversation, NULL, finding);
}

/* The last time before a loss in that direction that is surely clean. A loss is noticed late, as when the
 * kernel reports an unplugged adapter, so it counts from the last frame. */
static sicp_time clean_until(const sicp_conversation *conversation, sicp_direction direction)
{
    return sicp_is_timed(conversation) ? conversation->heard_at[direction] : SICP_LONG_AGO;
}

/* One serial adapter can lag behind the other, so a request that is read just after a reply may precede it.
 */
static sicp_time with_lag(const sicp_conversation *conversation, sicp_time time)
{
    if (!sicp_is_timed(conversation))
        return SICP_LONG_AGO;
    return conversation->stream.medium == SICP_MEDIUM_SERIAL ? time + conversation->stream.tolerance
                                                             : time - 1;
}

static void lose_replies(sicp_conversation *conversation, sicp_time time)
{
    sicp_disturb(conversation, SICP_DISTURBANCE_LOST_REPLY, clean_until(conversation, SICP_DIRECTION_REPLY),
                 with_lag(conversation, time));
}

static bool may_be_offline(const sicp_conversation *conversation, sicp_time time)
{
    return time != SICP_NO_TIME && time < conversation->endpoint->line.offline_until;
}

static void lose_requests(sicp_conversation *conversation, sicp_time time)
{
    if (!sicp_is_timed(conversation))
        return;
    conversation->requests->previous = NULL;
    sicp_disturb(conversation, SICP_DISTURBANCE_LOST_REQUEST,
                 MIN(clean_until(conversation, SICP_DIRECTION_REQUEST), time - 1),
                 time + sicp_open_time(&conversation->stream));
}

static void lose_bytes(sicp_conversation *conversation, const sicp_event *event)
{
    sicp_direction role = conversation->stream.roles[event->frame.wire];

    if (role != SICP_DIRECTION_REQUEST)
        lose_replies(conversation, event->frame.time);
    if (role != SICP_DIRECTION_REPLY)
        lose_requests(conversation, event->frame.time);
    if (sicp_is_timed(conversation))
        sicp_disturb(conversation, SICP_DISTURBANCE_LOST_BYTES, clean_until(conversation, role),
                     event->frame.time - 1);
}

/* Either adapter may lag, so the request concerned can be stamped on either side of `time`. */
void sicp_interruption_lose_track(sicp_conversation *conversation, sicp_time time)
{
    if (conversation->stream.medium == SICP_MEDIUM_SERIAL)
        sicp_disturb(conversation, SICP_DISTURBANCE_LOST_REPLY, time - conversation->stream.tolerance - 1,
                     with_lag(conversation, time));
}

/* The doubt passes from each exchange to the next, but only for a while after the loss, or under rapid
 * polling it would never end. */
static void pass_on_doubt(sicp_conversation *conversation, sicp_time time)
{
    const sicp_stream *stream = &conversation->stream;

    if (stream->medium == SICP_MEDIUM_SERIAL &&
        sicp_disturbances_between(&stream->disturbances, time - sicp_open_time(stream) / 2, time) &
            SICP_DOUBT_LOSS)
        sicp_disturb(conversation, SICP_DISTURBANCE_MISPAIRED, time - stream->tolerance,
                     with_lag(conversation, time));
}

/* Whether a request other than `answered` waits for its reply, with all of these doubts. */
static bool has_other_waiting(const sicp_conversation *conversation, const sicp_request *answered,
                              sicp_doubts doubts, sicp_time due_after)
{
    const sicp_request *request;

    SICP_FOREACH_REQUEST (request, conversation) {
        if (request != answered && sicp_request_is_waiting(request) && (request->doubts & doubts) == doubts &&
            request->deadline > due_after)
            return true;
    }
    return false;
}

/* A reply that was read in a stall may have come in time for any request that was waiting then. */
static void take_stalled_reply(sicp_conversation *conversation, const sicp_frame *reply,
                               const sicp_request *request)
{
    const sicp_disturbances *list = &conversation->stream.disturbances;
    sicp_time from = reply->time - 1;

    for (unsigned i = 0; i < list->count; i++) {
        sicp_disturbance *stall = &list->entries[i];

        if (sicp_disturbance_is_stall(stall) && sicp_disturbance_doubts(stall, reply->time, reply->time) &&
            has_other_waiting(conversation, request, 0, stall->from)) {
            sicp_gate_note_mattered(conversation, stall);
            from = MIN(from, stall->from);
        }
    }
    sicp_disturb(conversation, SICP_DISTURBANCE_LOST_REPLY, from, with_lag(conversation, reply->time));
    sicp_disturb(conversation, SICP_DISTURBANCE_START, reply->time - 1,
                 reply->time + sicp_deadline(&conversation->stream));
}

G_GNUC_NO_INLINE void sicp_interruption_reply(sicp_conversation *conversation, const sicp_frame *reply,
                                              const sicp_request *request, bool is_accepted)
{
    sicp_stream *stream = &conversation->stream;
    sicp_doubts doubts = request ? request->doubts : 0;

    if (!sicp_is_timed(conversation))
        return;
    if (doubts & SICP_DOUBT_TELNET && is_accepted)
        sicp_disturbances_end(&stream->disturbances, SICP_DISTURBANCE_TELNET_IGNORED, reply->time - 1);
    if (doubts & SICP_DOUBT_QUEUED &&
        has_other_waiting(conversation, request, SICP_DOUBT_QUEUED, reply->time - sicp_open_time(stream)))
        sicp_disturb(conversation, SICP_DISTURBANCE_TCP_BACKLOG, reply->time - 1,
                     reply->time + sicp_deadline(stream));
    if (sicp_doubts_at(conversation, reply->time) & SICP_DOUBT_ORDER)
        take_stalled_reply(conversation, reply, request);
    else if (doubts & SICP_DOUBT_REPLY)
        pass_on_doubt(conversation, reply->time);
    else if (!request && stream->has_frames && sicp_pairing_is_blind(conversation, reply))
        sicp_interruption_lose_track(conversation, reply->time);
}

void sicp_interruption_turn_away(sicp_conversation *conversation)
{
    const sicp_request *request;

    SICP_FOREACH_REQUEST (request, conversation) {
        if (request->frame.number == conversation->pace->last.number)
            sicp_pace_forget(conversation->pace);
    }
    sicp_disturb(conversation, SICP_DISTURBANCE_TURNED_AWAY, SICP_LONG_AGO, SICP_NEVER);
}

static void explain_silence(const sicp_conversation *conversation, sicp_time time, sicp_cause cause)
{
    sicp_request *request;

    SICP_FOREACH_REQUEST (request, conversation) {
        if (!request->cause && time <= request->deadline)
            request->cause = (uint8_t)cause;
    }
}

/* The controller may have heard the reply that the capture holds only as junk. A request whose reply may have
 * been lost already does not account for it. */
static void garble_oldest(const sicp_conversation *conversation, sicp_time time)
{
    sicp_request *request;

    SICP_FOREACH_REQUEST (request, conversation) {
        if ((request->frame.awaits_reply || request->expectation != SICP_ANSWER_FORBIDDEN) &&
            !request->is_answered && !request->is_garbled && time <= request->deadline) {
            request->is_garbled = true;
            if (!(request->doubts & SICP_DOUBT_REPLY))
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
        conversation->junk.time = junk->time;
        conversation->junk.is_frame_sized =
            is_cut || sicp_is_frame_sized(&conversation->stream, junk) || junk->code >= 0;
        conversation->junk.is_unanswered = true;
    }
}

static void judge_idleness(sicp_conversation *conversation, const sicp_event *event)
{
    const sicp_display *display = conversation->recent_display;
    const sicp_frame *paced = &conversation->pace->last;
    sicp_time limit = paced->time == SICP_LONG_AGO ? 0 : sicp_frame_framing(paced)->idle_limit;
    sicp_time idle = event->frame.time - conversation->stream.last_activity;

    if (conversation->stream.last_activity != SICP_LONG_AGO && limit && idle >= limit - IDLE_SLACK)
        report(conversation, event,
               (sicp_finding){SICP_FINDING_IDLE_DISCONNECT, SICP_BLAME_DISPLAY, .display = display},
               (sicp_evidence){.interval = idle});
}

static void shut_down(sicp_conversation *conversation, const sicp_event *event)
{
    sicp_time time = event->frame.time;
    bool by_controller = event->frame.wire == SICP_WIRE_CONTROLLER;
    bool is_first =
        !conversation->has_shutdown[SICP_WIRE_CONTROLLER] && !conversation->has_shutdown[SICP_WIRE_DISPLAY];
    sicp_time required_wait = sicp_required_wait(&conversation->stream) - conversation->stream.tolerance;
    sicp_request *request;

    conversation->has_shutdown[event->frame.wire] = true;
    conversation->is_dead = conversation->is_dead || event->detail || !by_controller;
    SICP_FOREACH_REQUEST (request, conversation) {
        request->is_dead = conversation->is_dead;
        if (is_first && by_controller && time - request->frame.time < required_wait)
            request->closed_at = time;
    }
    if (is_first && !by_controller && may_be_offline(conversation, time)) {
        lose_replies(conversation, time);
    } else if (is_first && !by_controller) {
        explain_silence(conversation, time, SICP_CAUSE_DISPLAY_CLOSED);
        judge_idleness(conversation, event);
    }
}

static void set_one_sided(sicp_conversation *conversation, const sicp_event *event)
{
    sicp_time time = event->frame.time;

    if (event->detail) {
        lose_replies(conversation, time);
        sicp_disturb(conversation, SICP_DISTURBANCE_ONE_SIDED,
                     sicp_is_timed(conversation) ? time - 1 : SICP_LONG_AGO, SICP_NEVER);
    } else if (sicp_disturbances_end(&conversation->stream.disturbances, SICP_DISTURBANCE_ONE_SIDED,
                                     sicp_is_timed(conversation) ? time - 1 : SICP_LONG_AGO)) {
        lose_requests(conversation, time);
    }
}

static void judge_line_error(sicp_conversation *conversation, const sicp_event *event)
{
    bool is_overrun = event->detail == SICP_LINE_OVERRUN;

    if (is_overrun)
        lose_bytes(conversation, event);
    else if (sicp_doubts_at(conversation, event->frame.time) & SICP_DOUBT_TRIED)
        return;
    if (event->stream->wire_stats && !is_overrun)
        sicp_wire_stats_take_line_errors(event->stream->wire_stats, event->frame.wire, event->count);
    if (sicp_is_timed(conversation))
        conversation->wires[event->frame.wire].line_error_at = event->frame.time;
    report(conversation, event,
           (sicp_finding){.kind = SICP_FINDING_LINE_ERROR,
                          .blame = is_overrun ? SICP_BLAME_CAPTURE : SICP_BLAME_LINE},
           (sicp_evidence){0});
}

/* What TCP is resending, or holding back, was sent after `since`. */
static void note_tcp_trouble(sicp_conversation *conversation, sicp_time since, sicp_time time)
{
    sicp_disturb(conversation, SICP_DISTURBANCE_TCP_TROUBLE, MIN(since, time - 1), time + DRAIN_TIME);
}

static void set_hindered(sicp_conversation *conversation, const sicp_event *event)
{
    if (event->detail)
        sicp_disturb(conversation, SICP_DISTURBANCE_TCP_TROUBLE, event->frame.time - 1, SICP_NEVER);
    else
        sicp_disturbances_end(&conversation->stream.disturbances, SICP_DISTURBANCE_TCP_TROUBLE,
                              event->frame.time + DRAIN_TIME);
}

static void cut_off(sicp_conversation *conversation, const sicp_event *event)
{
    sicp_request *request;

    conversation->is_cut_off = true;
    SICP_FOREACH_REQUEST (request, conversation)
        request->is_undelivered |= request->frame.time >= event->since;
    note_tcp_trouble(conversation, event->since - 1, event->frame.time);
}

static void recover(sicp_conversation *conversation, const sicp_event *event)
{
    sicp_time time = event->frame.time;
    sicp_request *request;

    /* What was given up as unreachable has arrived after all. */
    if (time - event->since >= SICP_LONGEST_STALL)
        lose_requests(conversation, time);
    conversation->is_cut_off = false;
    SICP_FOREACH_REQUEST (request, conversation) {
        if (request->is_undelivered)
            request->deadline =
                MAX(request->deadline, time + request->reply_time + conversation->stream.tolerance);
        request->is_undelivered = false;
    }
}

static void judge_attempt(sicp_conversation *conversation, const sicp_event *event)
{
    bool by_display = event->frame.wire == SICP_WIRE_DISPLAY;
    sicp_finding finding = {.kind = SICP_FINDING_UNREACHABLE, .blame = SICP_BLAME_LINE};

    if (may_be_offline(conversation, event->frame.time))
        return;
    if (event->detail)
        finding = (sicp_finding){.kind = SICP_FINDING_CONNECTION_REFUSED,
                                 .blame = by_display ? SICP_BLAME_DISPLAY : SICP_BLAME_CONTROLLER};
    report(conversation, event, finding, (sicp_evidence){0});
}

/* 0 if it is not known. */
static sicp_time span_of_drop(const sicp_event *event)
{
    if (event->detail != SICP_GAP_PACKETS || event->since == SICP_NO_TIME ||
        event->frame.time == SICP_NO_TIME)
        return 0;
    return event->frame.time - CLAMP(event->since, -SICP_TIME_MAX, event->frame.time);
}

static void judge_gap(sicp_conversation *conversation, const sicp_event *event)
{
    lose_bytes(conversation, event);
    /* Such a gap may reach up to the next frame, which is then like the first of a capture. */
    if (event->detail == SICP_GAP_UNREADABLE)
        conversation->stream.has_frames = false;
    report(conversation, event, (sicp_finding){.kind = SICP_FINDING_CAPTURE_GAP, .blame = SICP_BLAME_CAPTURE},
           (sicp_evidence){.interval = span_of_drop(event)});
}

static void take_retransmission(sicp_conversation *conversation, const sicp_event *event)
{
    note_tcp_trouble(conversation, clean_until(conversation, SICP_DIRECTION_REPLY), event->frame.time);
}

static void set_trying(sicp_conversation *conversation, const sicp_event *event)
{
    sicp_tries_set(conversation, event->frame.time, event->detail);
}

static void take_held(sicp_conversation *conversation, const sicp_event *event)
{
    sicp_disturb(conversation, SICP_DISTURBANCE_HELD, event->frame.time - 1, event->frame.time);
}

static void take_ignored_telnet(sicp_conversation *conversation, const sicp_event *event)
{
    sicp_disturb(conversation, SICP_DISTURBANCE_TELNET_IGNORED, event->frame.time - 1, SICP_NEVER);
}

G_GNUC_NO_INLINE void sicp_interruption_judge(const sicp_event *event)
{
    static const struct {
        void (*take)(sicp_conversation *conversation, const sicp_event *event);
        bool needs_times;
    } handlers[] = {
        [SICP_EVENT_GAP] = {judge_gap, false},
        [SICP_EVENT_LINE_ERROR] = {judge_line_error, false},
        [SICP_EVENT_ONE_SIDED] = {set_one_sided, false},
        [SICP_EVENT_FAILED_ATTEMPT] = {judge_attempt, false},
        [SICP_EVENT_SHUTDOWN] = {shut_down, true},
        [SICP_EVENT_RETRANSMISSION] = {take_retransmission, true},
        [SICP_EVENT_HINDERED] = {set_hindered, true},
        [SICP_EVENT_OUTAGE] = {cut_off, true},
        [SICP_EVENT_RECOVERY] = {recover, true},
        [SICP_EVENT_TRYING] = {set_trying, true},
        [SICP_EVENT_HELD] = {take_held, true},
        [SICP_EVENT_TELNET_IGNORED] = {take_ignored_telnet, true},
    };

    g_assert(handlers[event->type].take);
    if (sicp_stream_is_timed(event->stream) || !handlers[event->type].needs_times)
        handlers[event->type].take(sicp_conversation_of(event->stream), event);
}
