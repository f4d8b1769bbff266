#include "audit/lanes.h"

#include "common/judge/verdict.h"

enum {
    MOST_MARKS = 512
};

static void clear_mark(gpointer data)
{
    sicp_fact_hold(&((audit_mark *)data)->value, NULL);
}

static void free_display(gpointer data)
{
    audit_display_lanes *own = data;

    for (audit_lane lane = 0; lane < AUDIT_LANE_COUNT; lane++)
        g_array_unref(own->lanes[lane]);
    g_free(own);
}

void audit_lanes_init(audit_lanes *lanes)
{
    *lanes = (audit_lanes){g_hash_table_new_full(NULL, NULL, NULL, free_display)};
}

void audit_lanes_clear(audit_lanes *lanes)
{
    g_hash_table_unref(lanes->displays);
}

/* NULL if there is no room for another display. */
static GArray *find_lane(audit_lanes *lanes, const sicp_display *display, audit_lane wanted)
{
    audit_display_lanes *own = g_hash_table_lookup(lanes->displays, display);

    if (!own && g_hash_table_size(lanes->displays) == AUDIT_MOST_DRAWN) {
        lanes->is_full = true;
        return NULL;
    }
    if (!own) {
        own = g_new(audit_display_lanes, 1);
        own->display = display;
        for (audit_lane lane = 0; lane < AUDIT_LANE_COUNT; lane++) {
            own->lanes[lane] = g_array_new(FALSE, FALSE, sizeof(audit_mark));
            g_array_set_clear_func(own->lanes[lane], clear_mark);
        }
        g_hash_table_insert(lanes->displays, (void *)display, own);
    }
    return own->lanes[wanted];
}

static void merge(audit_mark *mark, audit_mark *later)
{
    sicp_fact_hold(&mark->value, later->value);
    mark->count += MIN(later->count, UINT32_MAX - mark->count);
    mark->is_unexplained |= later->is_unexplained;
    if (sicp_severity_of(later->finding) > sicp_severity_of(mark->finding))
        mark->finding = later->finding;
}

/* Leaves about half as many. */
static void thin_out(GArray *lane)
{
    audit_mark *marks = (audit_mark *)(void *)lane->data;
    sicp_time nearest = (marks[lane->len - 1].time - marks[0].time) / (MOST_MARKS / 2) + 1;
    unsigned kept = 0;

    for (unsigned i = 1; i < lane->len; i++) {
        audit_mark mark = marks[i];

        marks[i].value = NULL;
        if (mark.time - marks[kept].time < nearest) {
            merge(&marks[kept], &mark);
            clear_mark(&mark);
        } else {
            marks[++kept] = mark;
        }
    }
    g_array_set_size(lane, kept + 1);
}

static void add_mark(GArray *lane, audit_mark mark, const sicp_fact *value)
{
    if (lane->len >= MOST_MARKS)
        thin_out(lane);

    unsigned at = lane->len;
    while (at && g_array_index(lane, audit_mark, at - 1).time > mark.time)
        at--;
    /* A value that is learned later is the later one, even if the broadcast that set it came earlier. */
    if (value && at < lane->len) {
        at = lane->len;
        mark.time = g_array_index(lane, audit_mark, at - 1).time;
    }
    sicp_fact_hold(&mark.value, value);
    g_array_insert_val(lane, at, mark);
}

void audit_lanes_add_change(audit_lanes *lanes, const sicp_setting_change *change, sicp_time since)
{
    const sicp_fact *value = change->to;
    bool is_news = !sicp_setting_change_is_first_report(change) && change->time >= since;

    if (change->is_broadcast || change->time == SICP_NO_TIME || value->item ||
        (value->field != SICP_FIELD_POWER && value->field != SICP_FIELD_SOURCE))
        return;

    GArray *lane = find_lane(lanes, change->display,
                             value->field == SICP_FIELD_POWER ? AUDIT_LANE_POWER : AUDIT_LANE_INPUT);
    if (!lane)
        return;
    if (change->time < since)
        g_array_set_size(lane, 0);
    add_mark(lane,
             (audit_mark){MAX(change->time, since), .count = is_news,
                          .is_unexplained = is_news && change->how == SICP_HOW_REPORT},
             value);
}

void audit_lanes_add_finding(audit_lanes *lanes, const sicp_finding *finding)
{
    GArray *lane =
        finding->time == SICP_NO_TIME ? NULL : find_lane(lanes, finding->display, AUDIT_LANE_FINDINGS);

    if (lane)
        add_mark(lane, (audit_mark){finding->time, .count = 1, .finding = (uint8_t)finding->kind}, NULL);
}
