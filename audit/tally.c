#include "audit/tally.h"

#include "common/judge/display.h"

#include <string.h>

enum {
    MAX_CONTROLLERS = 8 /* that are told apart, for one kind of finding on one display */
};

static void free_group(gpointer data)
{
    audit_group *group = data;

    g_free(group->controller);
    g_free(group->message);
    g_free(group);
}

static void clear_display(gpointer data)
{
    audit_display *display = data;

    if (!display)
        return;
    audit_latency_clear(&display->latency);
    g_slist_free_full(display->groups, free_group);
}

void audit_tally_init(audit_tally *tally)
{
    *tally = (audit_tally){.by_index = g_ptr_array_new_with_free_func(clear_display),
                           .addresses = g_ptr_array_new(),
                           .displays = g_ptr_array_new()};
}

void audit_tally_clear(audit_tally *tally)
{
    g_ptr_array_unref(tally->displays);
    g_ptr_array_unref(tally->addresses);
    g_ptr_array_unref(tally->by_index);
    g_free(tally->first_gap);
    sicp_arena_clear(&tally->arena);
}

static audit_display *find_display(audit_tally *tally, const sicp_display *display)
{
    unsigned index = sicp_display_index(display);

    if (index >= tally->by_index->len)
        g_ptr_array_set_size(tally->by_index, (int)index + 1);

    audit_display *entry = tally->by_index->pdata[index];
    if (!entry) {
        entry = tally->by_index->pdata[index] = sicp_arena_take(&tally->arena, sizeof *entry);
        *entry = (audit_display){.display = display};
    }
    return entry;
}

void audit_tally_add_display(audit_tally *tally, const sicp_display *display)
{
    find_display(tally, display);
}

void audit_tally_frame(audit_tally *tally, const sicp_frame *frame)
{
    /* What is missing from a frame may have broken any rule. */
    if (frame->shape != SICP_SHAPE_TRUNCATED)
        sicp_rule_coverage_add_frame(&tally->coverage, frame);
    tally->frames++;
    tally->untimed_frames += frame->time == SICP_NO_TIME;
    if (frame->kind == SICP_KIND_JUNK) {
        tally->stray_runs += frame->shape == SICP_SHAPE_STRAY;
        return;
    }

    audit_display *totals = find_display(tally, frame->display);
    if (frame->direction == SICP_DIRECTION_REQUEST) {
        tally->requests++;
        totals->requests++;
        return;
    }
    tally->replies++;
    totals->replies++;
    if (frame->latency != SICP_NO_TIME)
        audit_latency_add(&totals->latency, frame->latency);
}

static gint compare_groups(gconstpointer a, gconstpointer b)
{
    const audit_group *one = a;
    const audit_group *other = b;
    int order = (int)sicp_severity_of(other->kind) - (int)sicp_severity_of(one->kind);

    if (!order)
        order = (int)one->kind - (int)other->kind;
    if (!order)
        order = (int)one->blame - (int)other->blame;
    return order ? order : g_strcmp0(one->controller, other->controller);
}

static size_t controller_length(const char *link)
{
    const char *end = link ? strstr(link, " > ") : NULL;

    return end ? (size_t)(end - link) : 0;
}

char *audit_controller_of(const char *link)
{
    return controller_length(link) ? g_strndup(link, controller_length(link)) : NULL;
}

/* Adds an empty group if there is none. `controller` is `length` characters, and need not end there. */
static audit_group *find_group(audit_display *display, sicp_finding_kind kind, sicp_blame blame,
                               const char *controller, size_t length)
{
    audit_group *unnamed = NULL;
    unsigned named = 0;

    for (GSList *each = display->groups; each; each = each->next) {
        audit_group *group = each->data;

        if (group->kind != kind || group->blame != blame)
            continue;
        if (!group->controller)
            unnamed = group;
        else if (length && strncmp(group->controller, controller, length) == 0 && !group->controller[length])
            return group;
        else
            named++;
    }

    bool is_named = length && named < MAX_CONTROLLERS;
    if (unnamed && !is_named)
        return unnamed;

    audit_group *group = g_new(audit_group, 1);
    *group = (audit_group){kind, blame, .controller = is_named ? g_strndup(controller, length) : NULL};
    display->groups = g_slist_insert_sorted(display->groups, group, compare_groups);
    return group;
}

static char *message_of(const sicp_finding *finding)
{
    char message[SICP_TEXT_SIZE];

    return g_strdup(sicp_finding_message(finding, message, sizeof message));
}

bool audit_tally_finding(audit_tally *tally, const sicp_scope *scope, const sicp_finding *finding)
{
    bool counts = sicp_score_add(&tally->score, scope, finding);

    sicp_rule_coverage_add_finding(&tally->coverage, finding);
    tally->failed_connections += sicp_finding_is_failed_connection(finding);
    if (tally->score.gaps > tally->gaps.count) {
        sicp_places_add(&tally->gaps, finding->record, 1);
        tally->unread_gaps += finding->evidence->detail == SICP_GAP_UNREADABLE;
        if (!tally->first_gap)
            tally->first_gap = message_of(finding);
    }
    if (!counts)
        return false;

    audit_group *group = find_group(find_display(tally, finding->display), finding->kind, finding->blame,
                                    finding->link, controller_length(finding->link));
    if (!group->count++) {
        group->time = finding->time;
        group->record = finding->record;
        group->command = finding->frame ? sicp_frame_code(finding->frame) : 0;
        group->cause = finding->evidence->cause;
        group->message = message_of(finding);
    }
    group->dialects |= finding->frame ? finding->frame->candidates : 0;
    return true;
}

bool audit_tally_has_traffic(const audit_tally *tally)
{
    return tally->frames > tally->stray_runs || tally->failed_connections;
}

uint64_t audit_display_of_severity(const audit_display *display, sicp_severity severity)
{
    uint64_t count = 0;

    for (GSList *each = display->groups; each; each = each->next) {
        const audit_group *group = each->data;

        count += sicp_severity_of(group->kind) == severity ? group->count : 0;
    }
    return count;
}

static gint compare_displays(gconstpointer a, gconstpointer b)
{
    const sicp_display *one = (*(audit_display *const *)a)->display;
    const sicp_display *other = (*(audit_display *const *)b)->display;

    return sicp_display_compare(one, other);
}

static void move_groups(audit_display *from, audit_display *to)
{
    for (GSList *each = from->groups; each; each = each->next) {
        audit_group *moved = each->data;
        audit_group *group = find_group(to, moved->kind, moved->blame, moved->controller,
                                        moved->controller ? strlen(moved->controller) : 0);

        if (!group->count || moved->record < group->record) {
            g_free(group->message);
            group->message = g_steal_pointer(&moved->message);
            group->time = moved->time;
            group->record = moved->record;
            group->command = moved->command;
            group->cause = moved->cause;
        }
        group->count += moved->count;
        group->dialects |= moved->dialects;
    }
    g_slist_free_full(g_steal_pointer(&from->groups), free_group);
}

/* By the end, more may be known of a display's dialect than when a finding was made. */
static void narrow_groups(const audit_display *entry, sicp_dialect_set of_all)
{
    bool is_own = sicp_display_has_answered(entry->display);
    sicp_dialect_set known = is_own ? sicp_display_candidates(entry->display) : of_all;

    for (GSList *each = entry->groups; each; each = each->next) {
        audit_group *group = each->data;
        /* A frame that names no display is taken to be for one of those that answer in its framing. */
        sicp_dialect_set framed_alike =
            known & sicp_catalog_framed_like(sicp_display_catalog(entry->display), group->dialects);

        /* The rule that a foreign request breaks is that of the display's own protocol. */
        if (!group->dialects || (is_own && group->kind == SICP_FINDING_FOREIGN_PROTOCOL))
            group->dialects = known;
        else if (is_own && group->dialects & known)
            group->dialects &= known;
        else if (sicp_display_id(entry->display) < 0 && framed_alike)
            group->dialects = framed_alike;
    }
}

void audit_tally_finish(audit_tally *tally)
{
    /* Backwards, because a line has a lower index than its displays. So if one of them adds the line to the
     * array, this loop still reaches it. */
    for (unsigned i = tally->by_index->len; i--;) {
        audit_display *entry = tally->by_index->pdata[i];

        if (entry && sicp_display_is_doubtful(entry->display))
            move_groups(entry, find_display(tally, &entry->display->endpoint->line));
        else if (entry)
            g_ptr_array_add(tally->addresses, entry);
    }
    g_ptr_array_sort(tally->addresses, compare_displays);

    sicp_dialect_set asked = 0;
    for (unsigned i = 0; i < tally->addresses->len; i++) {
        audit_display *entry = tally->addresses->pdata[i];

        if (sicp_display_is_single(entry->display))
            g_ptr_array_add(tally->displays, entry);
        if (sicp_display_has_answered(entry->display))
            tally->dialects |= sicp_display_candidates(entry->display);
        asked |= sicp_display_candidates(entry->display);
        tally->catalog = sicp_display_catalog(entry->display);
    }
    if (!tally->dialects)
        tally->dialects = asked;
    for (unsigned i = 0; i < tally->addresses->len; i++)
        narrow_groups(tally->addresses->pdata[i], tally->dialects);
}
