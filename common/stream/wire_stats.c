#include "common/stream/wire_stats.h"

#include "common/framing/scan.h"

#define PATIENCE_FOR_ANYTHING (5 * SICP_SECOND)
#define PATIENCE_FOR_PARTNER (2 * SICP_SECOND)

enum {
    MAX_ENDED = 16,
    ENOUGH_GARBLES = 3,
    /* One frame alone could be the first half of an exchange. */
    ENOUGH_FRAMES = 2,
};

void sicp_wire_stats_list_init(sicp_wire_stats_list *list)
{
    TAILQ_INIT(&list->all);
    list->ended_count = 0;
}

static void free_stats(sicp_wire_stats *stats)
{
    for (sicp_wire wire = 0; wire <= SICP_WIRE_BOTH; wire++)
        g_free(stats->wires[wire].device);
    g_free(stats->link);
    g_free(stats);
}

void sicp_wire_stats_list_clear(sicp_wire_stats_list *list)
{
    for (sicp_wire_stats *next = TAILQ_FIRST(&list->all), *each; (each = next);) {
        next = TAILQ_NEXT(each, entry);
        free_stats(each);
    }
}

sicp_wire_stats *sicp_wire_stats_begin(sicp_wire_stats_list *list, const char *link)
{
    sicp_wire_stats *stats = g_new(sicp_wire_stats, 1);

    *stats = (sicp_wire_stats){g_strdup(link), .start = SICP_NEVER, .end = SICP_NEVER,
                               .partner_due_since = {SICP_NEVER, SICP_NEVER}};
    TAILQ_INSERT_TAIL(&list->all, stats, entry);
    return stats;
}

static bool suggests_anything(const sicp_wire_stats *stats)
{
    for (sicp_hint_kind kind = 0; kind < SICP_HINT_ONLY_BROADCASTS; kind++) {
        for (sicp_wire wire = 0; wire <= SICP_WIRE_BOTH; wire++) {
            if (sicp_wire_stats_suggests(stats, kind, wire, stats->end))
                return true;
        }
    }
    return false;
}

void sicp_wire_stats_end(sicp_wire_stats_list *list, sicp_wire_stats *stats, sicp_time now)
{
    stats->end = now;
    if (list->ended_count < MAX_ENDED && suggests_anything(stats)) {
        list->ended_count++;
    } else {
        TAILQ_REMOVE(&list->all, stats, entry);
        free_stats(stats);
    }
}

static void take_sound_frame(sicp_wire_stats *stats, const sicp_frame *frame)
{
    sicp_time *since = &stats->partner_due_since[frame->direction];

    stats->wires[frame->wire].sound[frame->direction]++;
    stats->wires[frame->wire].has_ack |= frame->acknowledges;
    if (*since == SICP_NEVER && frame->time != SICP_NO_TIME &&
        (frame->direction == SICP_DIRECTION_REQUEST ? frame->awaits_reply : frame->kind != SICP_KIND_ALERT))
        *since = frame->time;
}

void sicp_wire_stats_take_frame(sicp_wire_stats *stats, const sicp_frame *frame)
{
    sicp_wire_counts *wire = &stats->wires[frame->wire];

    wire->has_carried = true;
    if (frame->shape == SICP_SHAPE_STRAY) {
        wire->has_stray_status |= frame->wire == SICP_WIRE_CONTROLLER &&
                                  sicp_scan_is_status(frame->catalog, frame->bytes, frame->length);
        wire->stray_bytes += frame->length;
        wire->garbles++;
    } else if (frame->shape == SICP_SHAPE_ECHO) {
        wire->copies += frame->layout != NULL;
    } else if (frame->shape == SICP_SHAPE_GOOD) {
        wire->is_legible = true;
        take_sound_frame(stats, frame);
    } else {
        /* A damaged frame is what noise may look like; text and a named change are not. */
        wire->is_legible |= frame->kind == SICP_KIND_JUNK;
    }
}

void sicp_wire_stats_take_line_errors(sicp_wire_stats *stats, sicp_wire wire, uint32_t count)
{
    stats->wires[wire].has_carried = true;
    stats->wires[wire].garbles += MAX(count, 1);
}

static uint64_t count_sound(const sicp_wire_stats *stats, sicp_direction direction)
{
    uint64_t count = 0;

    for (sicp_wire wire = 0; wire <= SICP_WIRE_BOTH; wire++)
        count += stats->wires[wire].sound[direction];
    return count;
}

/* A single wire has the number of the direction that belongs on it. */
G_STATIC_ASSERT((int)SICP_WIRE_CONTROLLER == (int)SICP_DIRECTION_REQUEST &&
                (int)SICP_WIRE_DISPLAY == (int)SICP_DIRECTION_REPLY);

static bool is_on_same_wire(const sicp_wire_stats *stats, sicp_wire wire)
{
    const sicp_wire_counts *wires = stats->wires;

    return wire != SICP_WIRE_BOTH && wires[wire].copies + wires[!wire].copies >= ENOUGH_FRAMES &&
           !count_sound(stats, (sicp_direction)wire);
}

static bool is_swapped(const sicp_wire_stats *stats, sicp_wire wire)
{
    const sicp_wire_counts *wires = stats->wires;

    if (wire == SICP_WIRE_BOTH || wires[wire].sound[wire] || wires[!wire].sound[!wire] ||
        is_on_same_wire(stats, wire) || is_on_same_wire(stats, !wire))
        return false;
    return wires[wire].sound[!wire] && (wire == SICP_WIRE_CONTROLLER || !wires[!wire].sound[wire]) &&
           wires[wire].sound[!wire] + wires[!wire].sound[wire] >= ENOUGH_FRAMES;
}

/* With its opposite at work too, a wire with both has had its leads moved, or has lost a frame's echo. */
static bool has_both_directions(const sicp_wire_stats *stats, sicp_wire wire)
{
    const sicp_wire_counts *wires = stats->wires;

    return wire != SICP_WIRE_BOTH && stats->tapped && wires[wire].sound[wire] && wires[wire].sound[!wire] &&
           !wires[!wire].sound[wire] && !wires[!wire].sound[!wire];
}

/* A capture that begins in the middle of a frame has one short run of stray bytes. */
static bool is_garbled(const sicp_wire_counts *wire)
{
    return !wire->is_legible && !wire->copies &&
           (wire->stray_bytes >= SICP_SHORT_FRAME || wire->garbles >= ENOUGH_GARBLES);
}

/* Whether frames of the other direction have long called for partners on this wire, and none has come. */
static bool lacks(const sicp_wire_stats *stats, sicp_wire wire, sicp_direction direction, sicp_time now)
{
    return stats->tapped & 1U << wire && (wire == SICP_WIRE_BOTH || !stats->wires[wire].has_carried) &&
           !count_sound(stats, direction) &&
           stats->partner_due_since[!direction] <= now - PATIENCE_FOR_PARTNER;
}

static bool has_heard_nothing(const sicp_wire_stats *stats, sicp_time now)
{
    for (sicp_wire wire = 0; wire <= SICP_WIRE_BOTH; wire++) {
        if (stats->wires[wire].has_carried)
            return false;
    }
    return stats->tapped && stats->start <= now - PATIENCE_FOR_ANYTHING;
}

bool sicp_wire_stats_suggests(const sicp_wire_stats *stats, sicp_hint_kind kind, sicp_wire wire,
                              sicp_time now)
{
    now = MIN(now, stats->end);
    switch (kind) {
    case SICP_HINT_SWAPPED:
        return is_swapped(stats, wire);
    case SICP_HINT_SWAPPED_AND_MISREAD:
        return stats->wires[wire].has_stray_status && !stats->wires[!wire].has_ack;
    case SICP_HINT_SAME_WIRE:
        return is_on_same_wire(stats, wire);
    case SICP_HINT_BOTH_DIRECTIONS:
        return has_both_directions(stats, wire);
    case SICP_HINT_BAUD_RATE:
        return is_garbled(&stats->wires[wire]) && !stats->wires[SICP_WIRE_CONTROLLER].has_stray_status;
    case SICP_HINT_SILENT_DISPLAY:
        return lacks(stats, wire, SICP_DIRECTION_REPLY, now);
    case SICP_HINT_SILENT_CONTROLLER:
        return lacks(stats, wire, SICP_DIRECTION_REQUEST, now);
    case SICP_HINT_NOTHING_HEARD:
        return wire == SICP_WIRE_BOTH && has_heard_nothing(stats, now);
    default:
        return false;
    }
}
