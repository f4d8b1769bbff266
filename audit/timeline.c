#include "audit/timeline.h"

static void add_replies(audit_slot *slot, uint64_t replies, sicp_time fastest, sicp_time slowest)
{
    if (!replies)
        return;
    slot->fastest = slot->replies ? MIN(slot->fastest, fastest) : fastest;
    slot->slowest = MAX(slot->slowest, slowest);
    slot->replies += replies;
}

static void double_slot_width(audit_timeline *timeline)
{
    for (unsigned i = 1; i < timeline->used; i++) {
        const audit_slot *from = &timeline->slots[i];
        audit_slot *to = &timeline->slots[i / 2];

        add_replies(to, from->replies, from->fastest, from->slowest);
        for (unsigned kind = 0; kind < SICP_FINDING_COUNT; kind++)
            to->findings[kind] += from->findings[kind];
        timeline->slots[i] = (audit_slot){0};
    }
    timeline->used = (timeline->used + 1) / 2;
    timeline->slot_width *= 2;
}

static audit_slot *slot_at(audit_timeline *timeline, sicp_time time)
{
    if (!timeline->slot_width) {
        timeline->start = time;
        timeline->slot_width = SICP_MILLISECOND;
    }

    sicp_time offset = MAX(time - timeline->start, 0);
    while (offset / timeline->slot_width >= AUDIT_TIMELINE_SLOTS)
        double_slot_width(timeline);

    unsigned index = (unsigned)(offset / timeline->slot_width);
    timeline->used = MAX(timeline->used, index + 1);
    return &timeline->slots[index];
}

void audit_timeline_add_frame(audit_timeline *timeline, const sicp_frame *frame)
{
    if (frame->time != SICP_NO_TIME)
        add_replies(slot_at(timeline, frame->time), frame->latency != SICP_NO_TIME, frame->latency,
                    frame->latency);
}

void audit_timeline_add_finding(audit_timeline *timeline, const sicp_finding *finding)
{
    if (finding->time != SICP_NO_TIME)
        slot_at(timeline, finding->time)->findings[finding->kind]++;
}
