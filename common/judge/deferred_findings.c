#include "common/judge/deferred_findings.h"

/* For a wire that has been heard before, while the other goes on. */
#define LONGEST_WAIT (30 * SICP_SECOND)
/* TCP resends a lost segment within this time. */
#define RESEND_WAIT (3 * SICP_SECOND)

enum {
    MAX_WITHHELD = 4096,
    MOST_IN_BURST = 64,
};

typedef struct {
    sicp_finding finding;
    sicp_evidence evidence;
    sicp_frame *frame;
    sicp_frame *other;
    sicp_time until;
    sicp_time own_until;
    bool is_unanswered;
} withheld;

/* No stall that is yet to show on the wire can have begun before this. */
static sicp_time trusted_until(const sicp_deferred_findings *deferred, sicp_wire wire)
{
    const sicp_watched_wire *watched = &deferred->wires[wire];

    return sicp_deferred_is_in_burst(deferred, wire) ? watched->before_burst : watched->read_at;
}

static bool has_waited(const sicp_deferred_findings *deferred, const withheld *kept)
{
    for (sicp_wire wire = 0; wire <= SICP_WIRE_BOTH; wire++) {
        if (trusted_until(deferred, wire) <
            (wire == kept->finding.frame->wire ? kept->own_until : kept->until))
            return false;
    }
    return true;
}

static bool stands(const sicp_deferred_findings *deferred, withheld *kept)
{
    return deferred->stands(deferred->conversation, &kept->finding, &kept->evidence);
}

static void release(sicp_deferred_findings *deferred, GList *place)
{
    const sicp_setup *setup = deferred->conversation->stream.setup;
    withheld *kept = place->data;

    g_queue_delete_link(&deferred->withheld, place);
    if (stands(deferred, kept) && setup->handlers.finding)
        setup->handlers.finding(&kept->finding, setup->user);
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
    sicp_time open_time = sicp_open_time(&deferred->conversation->stream);
    sicp_time wait = MAX(LONGEST_WAIT, open_time);

    if (!deferred->is_of_tap)
        return oldest->finding.time + RESEND_WAIT;
    if (deferred->waits_for_ever)
        return SICP_NEVER;
    for (sicp_wire wire = 0; wire <= SICP_WIRE_BOTH; wire++) {
        if (deferred->wires[wire].read_at != SICP_NEVER && !deferred->wires[wire].was_read)
            wait = open_time;
    }
    return MIN(oldest->finding.time + wait, deferred->last_read_at + open_time);
}

static void set_timer(sicp_deferred_findings *deferred)
{
    const sicp_setup *setup = deferred->conversation->stream.setup;
    sicp_time due = deferred->withheld.head ? give_up_at(deferred) : SICP_NEVER;

    for (sicp_wire wire = 0; wire <= SICP_WIRE_BOTH && deferred->withheld.head; wire++) {
        if (sicp_deferred_is_in_burst(deferred, wire))
            due = MIN(due, deferred->wires[wire].burst_until);
    }
    if (due == SICP_NEVER)
        sicp_timer_cancel(&deferred->timer);
    else
        sicp_clock_set(setup->clock, setup->deferral_timers, &deferred->timer, due);
}

void sicp_deferred_review(sicp_deferred_findings *deferred)
{
    sicp_time trusted = SICP_NEVER;

    for (sicp_wire wire = 0; wire <= SICP_WIRE_BOTH; wire++)
        trusted = MIN(trusted, trusted_until(deferred, wire));

    /* While one wire stays silent the queue grows, and only the findings of the last burst can be freed. */
    unsigned length = deferred->withheld.length;
    unsigned first = trusted == deferred->reviewed_until ? length - MIN(length, MOST_IN_BURST) : 0;
    for (GList *each = g_queue_peek_nth_link(&deferred->withheld, first), *next; each; each = next) {
        next = each->next;
        if (has_waited(deferred, each->data))
            release(deferred, each);
    }
    deferred->reviewed_until = trusted;
    while (deferred->withheld.head && (deferred->withheld.length > MAX_WITHHELD ||
                                       give_up_at(deferred) <= sicp_now(deferred->conversation)))
        release(deferred, deferred->withheld.head);
    set_timer(deferred);
}

void sicp_deferred_on_timer(sicp_timer *timer)
{
    sicp_deferred_review(SICP_OWNER(timer, sicp_deferred_findings, timer));
}

/* Thousands may be waiting, and most ended before the disturbance began. */
static bool may_touch(const sicp_disturbance *disturbance, const withheld *kept)
{
    return kept->until == SICP_LONG_AGO || sicp_disturbance_doubts(disturbance, SICP_LONG_AGO, kept->until);
}

void sicp_deferred_sift(sicp_deferred_findings *deferred, const sicp_disturbance *disturbance)
{
    for (GList *each = deferred->withheld.head, *next; each; each = next) {
        next = each->next;
        if (may_touch(disturbance, each->data) && !stands(deferred, each->data))
            release(deferred, each);
    }
}

static sicp_frame *copy_frame(const sicp_frame *frame)
{
    sicp_frame *copy = frame ? sicp_frame_copy(frame) : NULL;

    if (copy)
        copy->link = frame->link;
    return copy;
}

bool sicp_deferred_take(sicp_deferred_findings *deferred, const sicp_finding *finding, sicp_time until,
                        sicp_time own_until)
{
    const withheld taken = {*finding, *finding->evidence, .until = until, .own_until = own_until};

    if (has_waited(deferred, &taken))
        return false;

    withheld *kept = g_memdup2(&taken, sizeof taken);
    kept->finding.frame = kept->frame = copy_frame(finding->frame);
    kept->evidence.other = kept->other = copy_frame(finding->evidence->other);
    kept->finding.evidence = &kept->evidence;
    g_queue_push_tail(&deferred->withheld, kept);
    sicp_deferred_review(deferred);
    return true;
}

bool sicp_deferred_takes_announcement(sicp_deferred_findings *deferred, const sicp_frame *request)
{
    withheld *last = g_queue_peek_tail(&deferred->withheld);

    if (!last || last->frame->number != request->number)
        return false;
    return last->is_unanswered = true;
}

bool sicp_deferred_holds_damage(const sicp_deferred_findings *deferred, sicp_wire wire)
{
    for (const GList *each = deferred->withheld.tail; each; each = each->prev) {
        const withheld *kept = each->data;

        if (kept->frame->wire == wire && kept->frame->shape != SICP_SHAPE_GOOD)
            return true;
    }
    return false;
}

sicp_deferred_findings *sicp_deferred_new(const sicp_conversation *conversation, sicp_finding_check *check)
{
    sicp_deferred_findings *deferred = g_new(sicp_deferred_findings, 1);

    *deferred = (sicp_deferred_findings){conversation, check, .last_read_at = sicp_now(conversation)};
    for (sicp_wire wire = 0; wire <= SICP_WIRE_BOTH; wire++)
        deferred->wires[wire] = (sicp_watched_wire){SICP_NEVER, SICP_NEVER, SICP_LONG_AGO};
    return deferred;
}

void sicp_deferred_release_all(sicp_deferred_findings *deferred)
{
    while (deferred->withheld.head)
        release(deferred, deferred->withheld.head);
    sicp_timer_cancel(&deferred->timer);
    for (sicp_wire wire = 0; wire <= SICP_WIRE_BOTH; wire++)
        deferred->wires[wire].burst_until = SICP_LONG_AGO;
}

void sicp_deferred_free(sicp_deferred_findings *deferred)
{
    sicp_deferred_release_all(deferred);
    g_free(deferred);
}
