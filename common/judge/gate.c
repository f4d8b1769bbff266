#include "common/judge/gate.h"

#include "common/judge/deferred_findings.h"

#define DOUBT(name) SICP_DOUBT_##name
#define STAMPS (DOUBT(TIMES) | DOUBT(ORDER))
#define CUT (DOUBT(TIMES) | DOUBT(BYTES))
#define PACING (STAMPS | DOUBT(REPLY) | DOUBT(SPACING))
#define LINE (DOUBT(DELIVERY) | DOUBT(TURNED_AWAY) | DOUBT(TELNET))

/* What a finding rests on, besides its frames. */
enum {
    ON_SILENCE = 1 << 0, /* a wire that said nothing */
    ON_SEQUEL = 1 << 1,  /* what followed its frame, up to the deadline for a reply */
};

typedef struct {
    sicp_doubts dropped_by;
    sicp_doubts excused_by; /* it stands, but is the line's fault */
    uint8_t rests_on;
} grounds;

/* A finding with no row rests on its frame's bytes alone. */
static const grounds grounds_by_kind[SICP_FINDING_COUNT] = {
    [SICP_FINDING_BAD_LENGTH] = {CUT, 0, ON_SEQUEL},
    [SICP_FINDING_MANGLED_BYTES] = {CUT, 0, ON_SEQUEL},
    [SICP_FINDING_STRAY_BYTES] = {CUT, 0, ON_SEQUEL},
    [SICP_FINDING_TRUNCATED] = {CUT, DOUBT(DELIVERY), ON_SEQUEL | ON_SILENCE},
    [SICP_FINDING_NO_REPLY] = {STAMPS | DOUBT(REPLY), LINE, ON_SEQUEL | ON_SILENCE},
    [SICP_FINDING_STANDBY] = {STAMPS | DOUBT(REPLY), 0, ON_SEQUEL | ON_SILENCE},
    [SICP_FINDING_UNREACHABLE] = {DOUBT(REPLY), 0, 0},
    [SICP_FINDING_CLOSED_EARLY] = {DOUBT(REPLY) | DOUBT(SPACING), 0, 0},
    [SICP_FINDING_LATE_REPLY] = {STAMPS | DOUBT(REPLY) | DOUBT(LATER_REQUEST), LINE, 0},
    [SICP_FINDING_UNEXPECTED_REPLY] = {STAMPS | DOUBT(REQUEST) | DOUBT(SPACING), DOUBT(TELNET), ON_SILENCE},
    [SICP_FINDING_BROADCAST_REPLY] = {PACING | DOUBT(REQUEST), DOUBT(TELNET), 0},
    [SICP_FINDING_REFUSED] = {0, DOUBT(TELNET), 0},
    [SICP_FINDING_OVERLAP] = {PACING, 0, ON_SILENCE},
    [SICP_FINDING_EARLY_RETRY] = {PACING, 0, ON_SILENCE},
    [SICP_FINDING_RETRY] = {PACING, DOUBT(TELNET), ON_SILENCE},
    [SICP_FINDING_SHORT_INTERVAL] = {STAMPS | DOUBT(SPACING), 0, 0},
};

bool sicp_gate_spares(sicp_finding_kind kind, sicp_doubts doubts)
{
    return (grounds_by_kind[kind].dropped_by | grounds_by_kind[kind].excused_by) & doubts;
}

/* Whether it is about bytes that may be only a part of a frame. */
static bool may_be_part(const sicp_finding *finding)
{
    const sicp_layout *layout = finding->frame->layout;
    const sicp_frame *other = finding->evidence->other;

    /* A request and its reply may begin alike. */
    if (finding->kind == SICP_FINDING_ECHO && other && other->shape == SICP_SHAPE_TRUNCATED)
        return true;
    return finding->kind == SICP_FINDING_STRAY_BYTES ||
           (layout && layout->is_weak && !grounds_by_kind[finding->kind].dropped_by);
}

static grounds grounds_of(const sicp_finding *finding)
{
    grounds found = grounds_by_kind[finding->kind];
    const sicp_frame *request = finding->evidence->other;

    /* Without the whole of its request, nobody can tell whose fault a refusal is. */
    if (finding->kind == SICP_FINDING_REFUSED && (!request || request->shape == SICP_SHAPE_TRUNCATED))
        found = (grounds){STAMPS, found.excused_by, ON_SILENCE | (request ? ON_SEQUEL : 0)};
    else if (may_be_part(finding))
        found = (grounds){CUT, found.excused_by, ON_SEQUEL};
    /* A frame that stops short may have had more to come. */
    if (found.dropped_by && finding->frame->shape != SICP_SHAPE_GOOD)
        found.rests_on |= ON_SEQUEL;
    return found;
}

static sicp_time start_of(const sicp_finding *finding)
{
    return finding->evidence->other ? MIN(finding->evidence->other->time, finding->time) : finding->time;
}

/* The last time at which something that is read could change the finding. The adapter on a silent wire may
 * lag by the tolerance. */
static sicp_time end_of(const sicp_stream *stream, const sicp_finding *finding, grounds found)
{
    if (found.rests_on & ON_SEQUEL)
        return finding->time + sicp_deadline(stream);
    return finding->time +
           (found.rests_on & ON_SILENCE && sicp_stream_is_serial(stream) ? stream->tolerance : 0);
}

static sicp_doubts doubts_from(const sicp_disturbance *disturbance, const sicp_stream *stream,
                               const sicp_finding *finding, grounds found)
{
    sicp_time start = start_of(finding);
    sicp_time end = end_of(stream, finding, found);
    sicp_doubts doubts = sicp_disturbance_doubts(disturbance, start, end);

    if (doubts != SICP_DOUBT_ORDER)
        return doubts;
    /* A short stall matters only where it delayed one of the frames, or one that was about to clear them. */
    return sicp_disturbance_doubts(disturbance, start, start) |
           sicp_disturbance_doubts(disturbance, finding->time, finding->time) |
           (found.rests_on == ON_SILENCE ? sicp_disturbance_doubts(disturbance, end, end) : 0);
}

static sicp_cause cause_of(sicp_doubts doubts)
{
    if (doubts & SICP_DOUBT_TURNED_AWAY)
        return SICP_CAUSE_TURNED_AWAY;
    return doubts & SICP_DOUBT_TELNET ? SICP_CAUSE_TELNET_IGNORED : SICP_CAUSE_RETRANSMISSION;
}

/* Returns false if the finding is dropped. `evidence` is the finding's own. */
static bool passes(const sicp_conversation *conversation, sicp_finding *finding, sicp_evidence *evidence)
{
    grounds found = grounds_of(finding);
    sicp_doubts doubts = evidence->doubts;
    unsigned count =
        conversation && sicp_is_timed(conversation) ? conversation->stream.disturbances.count : 0;

    /* What a probe only tried shows nothing. */
    if (conversation)
        doubts |= sicp_doubts_at(conversation, finding->time) & SICP_DOUBT_TRIED;
    if (doubts & SICP_DOUBT_TRIED)
        return false;
    for (unsigned i = 0; i < count && !(doubts & found.dropped_by); i++) {
        sicp_disturbance *each = &conversation->stream.disturbances.entries[i];
        sicp_disturbance so_far = *each;

        if (sicp_disturbance_is_stall(each) && each->until == SICP_NEVER)
            so_far.until = sicp_now(conversation);
        doubts |= doubts_from(&so_far, &conversation->stream, finding, found);
        if (doubts & found.dropped_by && sicp_disturbance_is_stall(each))
            sicp_gate_note_mattered(conversation, each);
    }
    if (doubts & found.excused_by) {
        finding->blame = SICP_BLAME_LINE;
        evidence->cause = (uint8_t)cause_of(doubts & found.excused_by);
    }
    return !(doubts & found.dropped_by);
}

/* Whether a disturbance that has yet to show could explain the finding. */
static bool should_wait(const sicp_conversation *conversation, const sicp_finding *finding, grounds found)
{
    const sicp_deferred_findings *deferred = conversation->deferred;
    const sicp_frame *frame = finding->frame;

    if (!deferred->is_of_tap)
        return found.dropped_by & SICP_DOUBT_SPACING;

    if (!may_be_part(finding))
        return found.rests_on & ON_SILENCE || (found.dropped_by && deferred->waits_for_ever);

    /* A hole in the recording explains part of a frame only if that is its head, or follows its head. */
    sicp_scan_context context = sicp_wire_context(&conversation->stream, frame->wire);
    if (!context.seen)
        context.seen = context.catalog->weak_framings;
    return deferred->waits_for_ever && (sicp_scan_may_start(frame->bytes[0], &context) ||
                                        sicp_scan_may_be_cut(frame->bytes, frame->length, &context) ||
                                        sicp_deferred_holds_damage(deferred, frame->wire));
}

static void give(const sicp_setup *setup, const sicp_finding *finding)
{
    if (setup->handlers.finding)
        setup->handlers.finding(finding, setup->user);
}

/* Returns whether the finding was deferred. */
static bool defer(const sicp_conversation *conversation, const sicp_finding *finding)
{
    grounds found = grounds_of(finding);
    sicp_time end = end_of(&conversation->stream, finding, found);
    /* A frame cannot lag behind its own wire. But a capture without stall events shows a stall only as a
     * burst, and that may come on either wire. */
    bool needs_own_wire = found.rests_on & ON_SEQUEL || conversation->deferred->waits_for_ever;

    if (should_wait(conversation, finding, found))
        return sicp_deferred_take(conversation->deferred, finding, end, needs_own_wire ? end : finding->time);
    /* The rest wait only for the end of their own burst. */
    return found.dropped_by && sicp_deferred_is_in_burst(conversation->deferred, finding->frame->wire) &&
           sicp_deferred_take(conversation->deferred, finding, SICP_LONG_AGO, finding->time);
}

G_GNUC_NO_INLINE void sicp_report_with(const sicp_setup *setup, const sicp_conversation *conversation,
                                       const sicp_frame *frame, sicp_finding finding)
{
    sicp_evidence evidence = finding.evidence ? *finding.evidence : (sicp_evidence){0};

    finding.evidence = &evidence;
    if (frame) {
        finding.frame = frame;
        finding.display = frame->display;
        finding.link = frame->link;
        finding.time = frame->time;
        finding.record = frame->record;
        if (!passes(conversation, &finding, &evidence) ||
            (conversation && conversation->deferred && defer(conversation, &finding)))
            return;
    }
    give(setup, &finding);
}

/* Once it is over, when its length is known. */
static void report_stall(const sicp_conversation *conversation, sicp_disturbance *stall)
{
    if (stall->is_reported || stall->until == SICP_NEVER ||
        (!stall->has_mattered && stall->until - stall->from < SICP_LONG_STALL))
        return;
    stall->is_reported = true;

    const sicp_evidence evidence = {
        .interval = MIN(stall->until, sicp_now(conversation)) - stall->from,
        .detail = stall->kind == SICP_DISTURBANCE_NOT_RUNNING ? SICP_GAP_NOT_RUNNING : SICP_GAP_STALLED_PORT,
        .direction = conversation->stream.roles[stall->wire]};
    give(conversation->stream.setup,
         &(sicp_finding){SICP_FINDING_CAPTURE_GAP, SICP_BLAME_CAPTURE,
                         .display = &conversation->endpoint->line, .link = conversation->link,
                         .time = stall->stamp.time, .record = stall->stamp.record, .evidence = &evidence});
}

void sicp_gate_note_mattered(const sicp_conversation *conversation, sicp_disturbance *stall)
{
    stall->has_mattered = true;
    report_stall(conversation, stall);
}

static void mark_waiting(const sicp_conversation *conversation, const sicp_disturbance *disturbance)
{
    sicp_doubts doubts = sicp_disturbance_doubts_of_waiting(disturbance);
    sicp_request *request;

    SICP_FOREACH_REQUEST (request, conversation) {
        /* One whose time was up is at fault anyway, but a reply that seems late for it may be a later one's.
         */
        request->doubts |= request->deadline > disturbance->from ? doubts : doubts & SICP_DOUBT_LATER_REQUEST;
    }
}

void sicp_gate_apply(sicp_conversation *conversation, sicp_disturbance *disturbance)
{
    mark_waiting(conversation, disturbance);
    if (sicp_disturbance_is_stall(disturbance))
        report_stall(conversation, disturbance);
    /* Now, before later disturbances can push this one out of the list. */
    if (conversation->deferred)
        sicp_deferred_sift(conversation->deferred, disturbance);
}

G_GNUC_NO_INLINE void sicp_disturb(sicp_conversation *conversation, sicp_disturbance_kind kind,
                                   sicp_time from, sicp_time until)
{
    sicp_disturbance disturbance = {from, until, (uint8_t)kind};

    if (sicp_is_timed(conversation) || until == SICP_NEVER)
        sicp_disturbances_add(&conversation->stream.disturbances, &disturbance);
    sicp_gate_apply(conversation, &disturbance);
}

sicp_deferred_findings *sicp_gate_defer(sicp_conversation *conversation)
{
    if (!conversation->deferred)
        conversation->deferred = sicp_deferred_new(conversation, passes);
    return conversation->deferred;
}

void sicp_gate_await_reply(sicp_conversation *conversation)
{
    sicp_gate_defer(conversation)->wires[SICP_WIRE_DISPLAY].read_at = SICP_LONG_AGO;
}

void sicp_gate_stop_awaiting(sicp_conversation *conversation)
{
    if (G_UNLIKELY(conversation->deferred) && !conversation->deferred->is_of_tap)
        sicp_deferred_free(g_steal_pointer(&conversation->deferred));
}

void sicp_gate_settle(sicp_conversation *conversation)
{
    sicp_disturbance *stall = sicp_disturbances_end(&conversation->stream.disturbances,
                                                    SICP_DISTURBANCE_NOT_RUNNING, sicp_now(conversation));

    if (stall)
        sicp_gate_apply(conversation, stall);
    if (conversation->deferred)
        sicp_deferred_release_all(conversation->deferred);
}
