#include "common/judge/deferred_findings.h"

#include "common/judge/evidence.h"

/* For a wire that has been heard before, while the other goes on. */
#define LONGEST_WAIT (30 * SICP_SECOND)

enum {
    MAX_WITHHELD = 4096
};

/* What a finding rests on. */
enum {
    ON_STAMPS = 1 << 0,  /* the times of its own frames */
    ON_SILENCE = 1 << 1, /* a wire that said nothing */
    ON_SEQUEL = 1 << 2,  /* where its frame was cut, or what followed it up to the deadline */
};

typedef struct {
    sicp_finding finding;
    sicp_evidence evidence;
    sicp_frame *frame;
    sicp_frame *other;
    bool is_unanswered;
    bool precedes_gap;
} withheld;

/* 0 for a finding that rests on its frame's bytes alone. */
static unsigned grounds_of_kind(const sicp_finding *finding)
{
    static const uint8_t grounds[SICP_FINDING_COUNT] = {
        [SICP_FINDING_BAD_LENGTH] = ON_SEQUEL,
        [SICP_FINDING_MANGLED_BYTES] = ON_SEQUEL,
        [SICP_FINDING_TRUNCATED] = ON_SEQUEL | ON_SILENCE,
        [SICP_FINDING_NO_REPLY] = ON_STAMPS | ON_SEQUEL | ON_SILENCE,
        [SICP_FINDING_STANDBY] = ON_STAMPS | ON_SEQUEL | ON_SILENCE,
        [SICP_FINDING_UNEXPECTED_REPLY] = ON_STAMPS | ON_SILENCE,
        [SICP_FINDING_OVERLAP] = ON_STAMPS | ON_SILENCE,
        [SICP_FINDING_EARLY_RETRY] = ON_STAMPS | ON_SILENCE,
        [SICP_FINDING_RETRY] = ON_STAMPS | ON_SILENCE,
        [SICP_FINDING_LATE_REPLY] = ON_STAMPS,
        [SICP_FINDING_BROADCAST_REPLY] = ON_STAMPS,
        [SICP_FINDING_SHORT_INTERVAL] = ON_STAMPS,
    };
    const sicp_frame *request = finding->evidence->other;

    /* Without the whole of its request, nobody can tell whose fault a refusal is. */
    if (finding->kind == SICP_FINDING_REFUSED && (!request || request->shape == SICP_SHAPE_TRUNCATED))
        return ON_SILENCE | (request ? ON_SEQUEL : ON_STAMPS);
    return grounds[finding->kind];
}

/* Whether it is about bytes that may be only a part of a frame. */
static bool may_be_part(const sicp_finding *finding)
{
    const sicp_frame *frame = finding->frame;

    return finding->kind == SICP_FINDING_STRAY_BYTES ||
           (frame && frame->layout && frame->layout->header == SICP_NO_BYTE && !grounds_of_kind(finding));
}

static unsigned grounds_of(const sicp_finding *finding)
{
    unsigned grounds = may_be_part(finding) ? ON_SEQUEL : grounds_of_kind(finding);

    /* A frame that stops short may have had more to come. */
    return grounds && finding->frame->shape != SICP_SHAPE_GOOD ? grounds | ON_SEQUEL : grounds;
}

static sicp_time start_of(const sicp_finding *finding)
{
    return finding->evidence->other ? MIN(finding->evidence->other->time, finding->time) : finding->time;
}

/* The last time at which something read from `wire` could change the finding. */
static sicp_time end_of(const sicp_deferred_findings *deferred, const sicp_finding *finding, sicp_wire wire)
{
    unsigned grounds = grounds_of(finding);

    if (grounds & ON_SEQUEL)
        return finding->time + sicp_deadline(&deferred->conversation->stream);
    /* The adapter on the silent wire may lag; and where the tap's own stalls are not marked, the pile that
     * proves one may be on either wire. */
    bool may_lag = grounds & ON_SILENCE && (wire != finding->frame->wire || deferred->waits_for_ever);
    return finding->time + (may_lag ? deferred->conversation->stream.tolerance : 0);
}

static size_t stalls_kept(const sicp_deferred_findings *deferred)
{
    return MIN(deferred->list.stall_count, G_N_ELEMENTS(deferred->list.stalls));
}

static bool is_long(const sicp_deferred_findings *deferred, const sicp_stall *stall)
{
    return MIN(stall->until, sicp_now(deferred->conversation)) - stall->from >= SICP_LONG_STALL;
}

static bool is_within(const sicp_stall *stall, sicp_time time)
{
    return time > stall->from && time <= stall->until;
}

bool sicp_deferred_covers(const sicp_deferred_findings *deferred, sicp_time time, bool counts_short)
{
    for (size_t i = 0; i < stalls_kept(deferred); i++) {
        if (is_within(&deferred->list.stalls[i], time) &&
            (counts_short || is_long(deferred, &deferred->list.stalls[i])))
            return true;
    }
    return false;
}

static bool explains(const sicp_deferred_findings *deferred, const sicp_stall *stall,
                     const sicp_finding *finding)
{
    if (is_long(deferred, stall))
        return end_of(deferred, finding, stall->wire) > stall->from && start_of(finding) <= stall->until;
    if (grounds_of(finding) == (ON_STAMPS | ON_SILENCE) &&
        is_within(stall, end_of(deferred, finding, stall->wire)))
        return true;
    return grounds_of(finding) & ON_STAMPS &&
           (is_within(stall, finding->time) || is_within(stall, start_of(finding)));
}

static void give(const sicp_setup *setup, const sicp_finding *finding)
{
    if (setup->handlers.finding)
        setup->handlers.finding(finding, setup->user);
}

/* Once it is over, when its length is known. */
static void report_stall(const sicp_deferred_findings *deferred, sicp_stall *stall)
{
    const sicp_conversation *conversation = deferred->conversation;

    if (stall->is_reported || stall->until == SICP_NEVER ||
        !(stall->has_mattered || is_long(deferred, stall)))
        return;
    stall->is_reported = true;

    const sicp_evidence evidence = {.interval = MIN(stall->until, sicp_now(conversation)) - stall->from,
                                    .detail = stall->gap,
                                    .direction = conversation->stream.roles[stall->wire]};
    give(conversation->stream.setup, &(sicp_finding){.kind = SICP_FINDING_CAPTURE_GAP,
                                                     .blame = SICP_BLAME_CAPTURE,
                                                     .display = &conversation->endpoint->line,
                                                     .link = conversation->link,
                                                     .time = stall->stamp.time,
                                                     .record = stall->stamp.record,
                                                     .evidence = &evidence});
}

static void note_stall_mattered(const sicp_deferred_findings *deferred, sicp_stall *stall)
{
    stall->has_mattered = true;
    report_stall(deferred, stall);
}

static bool is_explained(sicp_deferred_findings *deferred, const sicp_finding *finding)
{
    for (size_t i = 0; i < stalls_kept(deferred); i++) {
        if (explains(deferred, &deferred->list.stalls[i], finding)) {
            note_stall_mattered(deferred, &deferred->list.stalls[i]);
            return true;
        }
    }
    return false;
}

bool sicp_deferred_hides_reply(sicp_deferred_findings *deferred, sicp_time time, sicp_time deadline)
{
    for (size_t i = 0; i < stalls_kept(deferred); i++) {
        if (is_within(&deferred->list.stalls[i], time) && deadline > deferred->list.stalls[i].from) {
            note_stall_mattered(deferred, &deferred->list.stalls[i]);
            return true;
        }
    }
    return false;
}

/* No stall that is yet to show can have begun before this. */
static sicp_time trusted_until(const sicp_deferred_findings *deferred)
{
    sicp_time until = SICP_NEVER;

    for (size_t wire = 0; wire < G_N_ELEMENTS(deferred->read_at); wire++)
        until = MIN(until, deferred->read_at[wire]);
    return until;
}

static bool is_beyond_doubt(const sicp_deferred_findings *deferred, const sicp_finding *finding)
{
    for (sicp_wire wire = 0; wire < G_N_ELEMENTS(deferred->read_at); wire++) {
        if (deferred->read_at[wire] < end_of(deferred, finding, wire))
            return false;
    }
    return true;
}

static sicp_frame *copy_frame(const sicp_frame *frame)
{
    sicp_frame *copy = frame ? sicp_frame_copy(frame) : NULL;

    if (copy)
        copy->link = frame->link;
    return copy;
}

static void withhold(sicp_deferred_findings *deferred, const sicp_finding *finding)
{
    withheld *kept = g_new(withheld, 1);

    *kept = (withheld){*finding, *finding->evidence, copy_frame(finding->frame),
                       copy_frame(finding->evidence->other)};
    kept->finding.frame = kept->frame;
    kept->finding.evidence = &kept->evidence;
    kept->evidence.other = kept->other;
    g_queue_push_tail(&deferred->withheld, kept);
}

static void release(sicp_deferred_findings *deferred, GList *place)
{
    const sicp_setup *setup = deferred->conversation->stream.setup;
    withheld *kept = place->data;

    g_queue_delete_link(&deferred->withheld, place);
    if (!kept->precedes_gap && !is_explained(deferred, &kept->finding))
        give(setup, &kept->finding);
    if (kept->is_unanswered && setup->handlers.request)
        setup->handlers.request(kept->frame, SICP_REQUEST_UNANSWERED, setup->user);
    g_free(kept->frame);
    g_free(kept->other);
    g_free(kept);
}

/* A wire that has never been heard is more likely dead than stalled, and on a quiet line nothing piles up. */
static sicp_time give_up_at(const sicp_deferred_findings *deferred)
{
    const withheld *oldest = deferred->withheld.head->data;
    sicp_time expiry = sicp_open_time(&deferred->conversation->stream);
    sicp_time wait = MAX(LONGEST_WAIT, expiry);

    for (size_t wire = 0; wire < G_N_ELEMENTS(deferred->read_at); wire++) {
        if (deferred->read_at[wire] != SICP_NEVER && !deferred->was_read[wire])
            wait = expiry;
    }
    return MIN(oldest->finding.time + wait, deferred->last_read_at + expiry);
}

static void keep_within_limits(sicp_deferred_findings *deferred)
{
    sicp_clock *clock = deferred->conversation->stream.setup->clock;

    while (deferred->withheld.head && (deferred->withheld.length > MAX_WITHHELD ||
                                       (!deferred->waits_for_ever && give_up_at(deferred) <= clock->now)))
        release(deferred, deferred->withheld.head);
    if (deferred->withheld.head && !deferred->waits_for_ever)
        sicp_clock_set(clock, deferred->queue, &deferred->patience, give_up_at(deferred));
    else
        sicp_timer_cancel(&deferred->patience);
}

void sicp_deferred_on_patience(sicp_timer *timer)
{
    keep_within_limits(SICP_OWNER(timer, sicp_deferred_findings, patience));
}

void sicp_deferred_review(sicp_deferred_findings *deferred)
{
    sicp_time trusted = trusted_until(deferred);
    sicp_stall *last = sicp_deferred_last_stall(deferred);

    if (last)
        report_stall(deferred, last);
    for (GList *each = deferred->withheld.head, *next; each && trusted != deferred->reviewed_until;
         each = next) {
        next = each->next;
        if (is_beyond_doubt(deferred, &((withheld *)each->data)->finding))
            release(deferred, each);
    }
    deferred->reviewed_until = trusted;
    keep_within_limits(deferred);
}

/* Part of a frame can be a stall's doing only if its head was cut short, or if it is the head of one that has
 * no header byte. */
static bool may_wait(const sicp_deferred_findings *deferred, const sicp_finding *finding)
{
    if (!may_be_part(finding))
        return deferred->waits_for_ever || grounds_of(finding) & ON_SILENCE;

    const sicp_scan_context context =
        sicp_wire_context(&deferred->conversation->stream, finding->frame->wire);
    if (sicp_scan_may_be_cut(finding->frame->bytes, finding->frame->length, &context))
        return deferred->waits_for_ever;
    for (const GList *each = deferred->withheld.tail; each && deferred->waits_for_ever; each = each->prev) {
        const withheld *kept = each->data;

        if (kept->frame->wire == finding->frame->wire && kept->frame->shape != SICP_SHAPE_GOOD)
            return true;
    }
    return false;
}

bool sicp_deferred_takes_finding(sicp_deferred_findings *deferred, const sicp_finding *finding)
{
    if (!grounds_of(finding))
        return false;
    if (is_explained(deferred, finding))
        return true;
    if (is_beyond_doubt(deferred, finding) || !may_wait(deferred, finding))
        return false;
    withhold(deferred, finding);
    keep_within_limits(deferred);
    return true;
}

bool sicp_deferred_takes_announcement(sicp_deferred_findings *deferred, const sicp_frame *request)
{
    withheld *last = g_queue_peek_tail(&deferred->withheld);

    if (!last || last->frame->number != request->number)
        return false;
    return last->is_unanswered = true;
}

sicp_stall *sicp_deferred_last_stall(sicp_deferred_findings *deferred)
{
    return deferred->list.stall_count
               ? &deferred->list
                      .stalls[(deferred->list.stall_count - 1) % G_N_ELEMENTS(deferred->list.stalls)]
               : NULL;
}

void sicp_deferred_add_stall(sicp_deferred_findings *deferred, const sicp_stall *stall)
{
    deferred->list.stall_count++;
    *sicp_deferred_last_stall(deferred) = *stall;
    /* Now, before later stalls can push this one out of the ring. */
    for (GList *each = deferred->withheld.head, *next; each && is_long(deferred, stall); each = next) {
        next = each->next;
        if (explains(deferred, stall, &((withheld *)each->data)->finding))
            release(deferred, each);
    }
}

void sicp_deferred_add_gap(sicp_deferred_findings *deferred)
{
    sicp_time since = deferred->conversation->stream.last_activity - deferred->conversation->stream.tolerance;

    for (GList *each = deferred->withheld.head; each; each = each->next) {
        withheld *kept = each->data;

        kept->precedes_gap |= grounds_of(&kept->finding) & ON_SILENCE && kept->finding.time >= since;
    }
}

sicp_deferred_findings *sicp_deferred_new(sicp_conversation *conversation, sicp_timer_queue *queue)
{
    sicp_deferred_findings *deferred = g_new(sicp_deferred_findings, 1);

    *deferred = (sicp_deferred_findings){conversation, .read_at = {SICP_NEVER, SICP_NEVER, SICP_NEVER},
                                         .last_read_at = sicp_now(conversation), .queue = queue};
    conversation->stream.disturbances = &deferred->list;
    return conversation->deferred = deferred;
}

void sicp_deferred_settle(sicp_deferred_findings *deferred)
{
    sicp_stall *last = sicp_deferred_last_stall(deferred);

    if (last) {
        last->until = MIN(last->until, sicp_now(deferred->conversation));
        report_stall(deferred, last);
    }
    while (deferred->withheld.head)
        release(deferred, deferred->withheld.head);
    sicp_timer_cancel(&deferred->patience);
    deferred->list.stall_count = 0;
}

void sicp_deferred_free(sicp_conversation *conversation)
{
    if (!conversation->deferred)
        return;
    sicp_deferred_settle(conversation->deferred);
    g_free(g_steal_pointer(&conversation->deferred));
}
