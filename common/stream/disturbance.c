#include "common/stream/disturbance.h"

#include "common/base/clock.h"

enum {
    MOST_ENTRIES = 32,
};

#define DOUBT(name) SICP_DOUBT_##name
#define BLIND (DOUBT(TIMES) | DOUBT(ORDER) | DOUBT(REPLY))
#define DELAYED (DOUBT(SPACING) | DOUBT(DELIVERY))
#define REFUSED (DOUBT(SPACING) | DOUBT(TURNED_AWAY))

static const struct {
    sicp_doubts within;     /* its span */
    sicp_doubts of_waiting; /* requests that it found unanswered */
} kinds[] = {
    [SICP_DISTURBANCE_START] = {DOUBT(REQUEST), 0},
    [SICP_DISTURBANCE_LOST_REPLY] = {DOUBT(REPLY) | DOUBT(LOSS), DOUBT(REPLY)},
    [SICP_DISTURBANCE_LOST_REQUEST] = {DOUBT(REQUEST), DOUBT(LATER_REQUEST)},
    [SICP_DISTURBANCE_LOST_BYTES] = {DOUBT(BYTES), 0},
    [SICP_DISTURBANCE_MISPAIRED] = {DOUBT(REPLY), 0},
    [SICP_DISTURBANCE_CLOSE_CALL] = {DOUBT(RIVAL), 0},
    [SICP_DISTURBANCE_DROPPED] = {DOUBT(REPLY), DOUBT(REPLY) | DOUBT(LATER_REQUEST)},
    [SICP_DISTURBANCE_ONE_SIDED] = {DOUBT(REPLY) | DOUBT(REQUEST), DOUBT(REPLY)},
    [SICP_DISTURBANCE_MISSING_FILE] = {BLIND, DOUBT(REPLY)},
    [SICP_DISTURBANCE_NOT_RUNNING] = {BLIND, DOUBT(REPLY)},
    [SICP_DISTURBANCE_STALLED_PORT] = {BLIND, DOUBT(REPLY)},
    [SICP_DISTURBANCE_TRYING] = {DOUBT(TRIED), 0},
    [SICP_DISTURBANCE_HELD] = {DELAYED, 0},
    [SICP_DISTURBANCE_TCP_TROUBLE] = {DELAYED | DOUBT(QUEUED), DELAYED | DOUBT(QUEUED)},
    [SICP_DISTURBANCE_TCP_BACKLOG] = {DELAYED, DELAYED},
    [SICP_DISTURBANCE_TURNED_AWAY] = {REFUSED, REFUSED},
    [SICP_DISTURBANCE_TELNET_IGNORED] = {DOUBT(TELNET), 0},
};

bool sicp_disturbance_is_stall(const sicp_disturbance *disturbance)
{
    return disturbance->kind == SICP_DISTURBANCE_NOT_RUNNING ||
           disturbance->kind == SICP_DISTURBANCE_STALLED_PORT;
}

/* One that lasts is measured up to `now`. */
static bool is_short_stall(const sicp_disturbance *disturbance, sicp_time now)
{
    return sicp_disturbance_is_stall(disturbance) &&
           (disturbance->until == SICP_NEVER ? now : disturbance->until) <
               disturbance->from + SICP_LONG_STALL;
}

sicp_doubts sicp_disturbance_doubts(const sicp_disturbance *disturbance, sicp_time from, sicp_time until)
{
    if (from == SICP_NO_TIME)
        from = until = SICP_NEVER;
    if (until <= disturbance->from || from > disturbance->until)
        return 0;
    return is_short_stall(disturbance, until) ? SICP_DOUBT_ORDER : kinds[disturbance->kind].within;
}

sicp_doubts sicp_disturbance_doubts_of_waiting(const sicp_disturbance *disturbance)
{
    return is_short_stall(disturbance, disturbance->from) ? 0 : kinds[disturbance->kind].of_waiting;
}

G_GNUC_NO_INLINE sicp_doubts sicp_disturbances_search(const sicp_disturbances *list, sicp_time from,
                                                      sicp_time until)
{
    sicp_doubts doubts = 0;

    for (unsigned i = 0; i < list->count; i++)
        doubts |= sicp_disturbance_doubts(&list->entries[i], from, until);
    return doubts;
}

sicp_disturbance *sicp_disturbances_latest(const sicp_disturbances *list, sicp_disturbance_kind kind)
{
    sicp_disturbance *latest = NULL;

    for (unsigned i = 0; i < list->count; i++) {
        if (list->entries[i].kind == kind && (!latest || list->entries[i].until >= latest->until))
            latest = &list->entries[i];
    }
    return latest;
}

static sicp_disturbance *make_room(sicp_disturbances *list)
{
    if (list->count < MOST_ENTRIES) {
        list->entries = g_renew(sicp_disturbance, list->entries, list->count + 1);
        return &list->entries[list->count++];
    }

    sicp_disturbance *stalest = list->entries;
    for (unsigned i = 1; i < list->count; i++) {
        if (list->entries[i].until < stalest->until)
            stalest = &list->entries[i];
    }
    return stalest;
}

sicp_disturbance *sicp_disturbances_add(sicp_disturbances *list, const sicp_disturbance *added)
{
    sicp_disturbance *entry = sicp_disturbances_latest(list, added->kind);

    /* Each stall is measured and reported by itself. */
    if (entry && added->from <= entry->until && entry->from <= added->until &&
        !sicp_disturbance_is_stall(added)) {
        entry->from = MIN(entry->from, added->from);
        entry->until = MAX(entry->until, added->until);
    } else {
        entry = make_room(list);
        *entry = *added;
    }
    list->until = MAX(list->until, entry->until);
    return entry;
}

static void find_last_end(sicp_disturbances *list)
{
    list->until = SICP_LONG_AGO;
    for (unsigned i = 0; i < list->count; i++)
        list->until = MAX(list->until, list->entries[i].until);
}

sicp_disturbance *sicp_disturbances_end(sicp_disturbances *list, sicp_disturbance_kind kind, sicp_time until)
{
    sicp_disturbance *entry = sicp_disturbances_latest(list, kind);

    if (!entry || entry->until != SICP_NEVER)
        return NULL;
    entry->until = until;
    find_last_end(list);
    return entry;
}

void sicp_disturbances_forget(sicp_disturbances *list)
{
    unsigned kept = 0;

    for (unsigned i = 0; i < list->count; i++) {
        if (list->entries[i].until == SICP_NEVER) {
            list->entries[kept] = list->entries[i];
            list->entries[kept++].from = SICP_LONG_AGO;
        }
    }
    list->count = kept;
    find_last_end(list);
}

void sicp_disturbances_clear(sicp_disturbances *list)
{
    g_clear_pointer(&list->entries, g_free);
    list->count = 0;
}
