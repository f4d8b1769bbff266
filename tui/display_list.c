#include "tui/display_list.h"

#include "common/explain/label.h"
#include "common/judge/display.h"
#include "common/judge/prior_knowledge.h"

#include <string.h>

static void free_unit(gpointer data)
{
    sicp_unit *unit = data;

    g_clear_pointer(&unit->earlier_settings, g_array_unref);
    g_hash_table_unref(unit->polls);
    g_free(unit->host);
    g_free(unit->name);
    g_free(unit);
}

void sicp_display_list_init(sicp_display_list *display_list)
{
    *display_list = (sicp_display_list){g_ptr_array_new_with_free_func(free_unit),
                                        g_ptr_array_new_with_free_func(free_unit), g_ptr_array_new()};
}

void sicp_display_list_clear(sicp_display_list *display_list)
{
    g_ptr_array_unref(display_list->by_index);
    g_ptr_array_unref(display_list->doubtful);
    g_ptr_array_unref(display_list->units);
}

static bool shares_endpoint(const sicp_unit *unit, const sicp_display *display)
{
    return unit->port == sicp_display_port(display) && strcmp(unit->host, sicp_display_host(display)) == 0;
}

static int compare(const sicp_unit *unit, const sicp_display *display)
{
    return -sicp_display_compare_to(display, unit->host, unit->port, unit->id, unit->is_broadcast);
}

static sicp_unit *new_unit(const sicp_display *display)
{
    char name[SICP_TEXT_SIZE];
    sicp_unit *unit = g_new(sicp_unit, 1);
    GDestroyNotify release = (GDestroyNotify)g_ref_string_release;

    *unit = (sicp_unit){.host = g_strdup(sicp_display_host(display)),
                        .port = sicp_display_port(display),
                        .id = sicp_display_id(display),
                        .is_broadcast = sicp_display_is_broadcast(display),
                        .is_single = sicp_display_is_single(display),
                        .name = g_strdup(sicp_display_label(display, name, sizeof name)),
                        .catalog = sicp_display_catalog(display),
                        .last_heard = SICP_NO_TIME,
                        .polls = g_hash_table_new_full(NULL, NULL, release, release)};
    return unit;
}

/* Where the display is, or would go. */
static unsigned place_in(const GPtrArray *units, const sicp_display *display)
{
    unsigned at = 0;

    for (unsigned end = units->len; at < end;) {
        unsigned middle = at + (end - at) / 2;

        if (compare(units->pdata[middle], display) < 0)
            at = middle + 1;
        else
            end = middle;
    }
    return at;
}

static sicp_unit *find_in(const GPtrArray *units, const sicp_display *display)
{
    unsigned at = place_in(units, display);

    return at < units->len && compare(units->pdata[at], display) == 0 ? units->pdata[at] : NULL;
}

static sicp_unit *find_by_address(sicp_display_list *display_list, const sicp_display *display)
{
    GPtrArray *units = display_list->units;
    sicp_unit *unit = find_in(units, display);

    if (unit || (unit = find_in(display_list->doubtful, display)))
        return unit;

    unsigned at = place_in(units, display);
    display_list->endpoint_count += (at == units->len || !shares_endpoint(units->pdata[at], display)) &&
                                    (at == 0 || !shares_endpoint(units->pdata[at - 1], display));
    display_list->display_count += sicp_display_is_single(display);
    g_ptr_array_insert(units, (int)at, new_unit(display));
    return units->pdata[at];
}

sicp_unit *sicp_display_list_find(sicp_display_list *display_list, const sicp_display *display)
{
    unsigned index = sicp_display_index(display);

    if (index >= display_list->by_index->len)
        g_ptr_array_set_size(display_list->by_index, (int)index + 1);
    if (!display_list->by_index->pdata[index]) {
        sicp_unit *unit = display_list->by_index->pdata[index] = find_by_address(display_list, display);

        unit->display = display;
    }
    return display_list->by_index->pdata[index];
}

static void set_doubtful(sicp_display_list *display_list, sicp_unit *unit, bool is_doubtful)
{
    GPtrArray *from = is_doubtful ? display_list->units : display_list->doubtful;
    GPtrArray *to = is_doubtful ? display_list->doubtful : display_list->units;
    char name[SICP_TEXT_SIZE];

    g_ptr_array_steal_index(from, place_in(from, unit->display));
    g_ptr_array_insert(to, (int)place_in(to, unit->display), unit);
    display_list->display_count += is_doubtful ? -1U : 1;
    unit->is_doubtful = is_doubtful;
    g_free(unit->name);
    unit->name = g_strdup(sicp_display_label(unit->display, name, sizeof name));
}

static void doubt(sicp_display_list *display_list, sicp_unit *unit)
{
    if (!unit->has_good_frame && !unit->is_doubtful && unit->display &&
        sicp_display_is_doubtful(unit->display))
        set_doubtful(display_list, unit, true);
}

void sicp_display_list_weigh(sicp_display_list *display_list, sicp_unit *unit, const sicp_frame *frame)
{
    const GPtrArray *units = display_list->units;

    if (unit->has_good_frame)
        return;
    if (frame->shape != SICP_SHAPE_GOOD || frame->display->is_only_tried) {
        doubt(display_list, unit);
        return;
    }
    unit->has_good_frame = true;
    if (unit->is_doubtful)
        set_doubtful(display_list, unit, false);
    /* The line sorts after its displays. */
    for (unsigned at = place_in(units, &frame->display->endpoint->line);
         at && shares_endpoint(units->pdata[at - 1], frame->display); at--)
        doubt(display_list, units->pdata[at - 1]);
}

void sicp_display_list_brief(sicp_display_list *display_list, sicp_analyzer *analyzer)
{
    g_ptr_array_set_size(display_list->by_index, 0);
    for (unsigned i = 0; i < display_list->doubtful->len; i++)
        ((sicp_unit *)display_list->doubtful->pdata[i])->display = NULL;
    for (unsigned i = 0; i < display_list->units->len; i++) {
        sicp_unit *unit = display_list->units->pdata[i];

        unit->display = NULL;
        if (unit->chosen)
            sicp_analyzer_choose_dialects(analyzer, unit->host, unit->port, unit->id, unit->chosen);
        if (unit->remembered)
            sicp_analyzer_assume_answer(analyzer, unit->host, unit->port, unit->id, unit->remembered);
        g_hash_table_remove_all(unit->polls);
    }
}

static bool has_setting(const GArray *cells, const sicp_fact *like)
{
    for (unsigned i = 0; i < cells->len; i++) {
        if (g_array_index(cells, sicp_cell, i).value->key == like->key)
            return true;
    }
    return false;
}

GArray *sicp_unit_cells(const sicp_unit *unit, const sicp_setting_table *table)
{
    GArray *cells = g_array_new(FALSE, FALSE, sizeof(sicp_cell));
    unsigned count = 0;
    const sicp_entry *entries =
        unit->display ? sicp_setting_table_entries(table, unit->display, &count) : NULL;

    for (unsigned i = 0; i < count && unit->has_answered; i++) {
        const sicp_cell cell = sicp_cell_of(&entries[i]);

        g_array_append_vals(cells, &cell, cell.value != NULL);
    }
    for (unsigned i = 0; unit->earlier_settings && i < unit->earlier_settings->len; i++) {
        const sicp_cell *cell = &g_array_index(unit->earlier_settings, sicp_cell, i);
        sicp_fact_words words;

        if (has_setting(cells, cell->value))
            continue;
        sicp_fact_describe(cell->value, unit->dialects, &words);
        g_array_append_vals(cells, cell, !words.is_outdated);
    }
    g_array_sort(cells, sicp_cells_compare);
    return cells;
}

static void let_go_of_cell(gpointer data)
{
    sicp_fact_hold(&((sicp_cell *)data)->value, NULL);
}

void sicp_display_list_keep_settings(sicp_display_list *display_list, const sicp_setting_table *table)
{
    for (unsigned i = 0; i < display_list->units->len; i++) {
        sicp_unit *unit = display_list->units->pdata[i];
        GArray *cells = sicp_unit_cells(unit, table);

        for (unsigned j = 0; j < cells->len; j++) {
            sicp_cell *cell = &g_array_index(cells, sicp_cell, j);
            const sicp_fact *value = g_steal_pointer(&cell->value);

            sicp_fact_hold(&cell->value, value);
            cell->sender = NULL;
        }
        g_array_set_clear_func(cells, let_go_of_cell);
        g_clear_pointer(&unit->earlier_settings, g_array_unref);
        unit->earlier_settings = cells;
    }
}

void sicp_unit_learn(sicp_unit *unit, const sicp_frame *frame)
{
    unit->dialects = sicp_display_candidates(frame->display);
    if (frame->direction != SICP_DIRECTION_REPLY || frame->shape != SICP_SHAPE_GOOD)
        return;
    unit->has_answered = true;
    unit->last_heard = frame->time;
}

void sicp_unit_add_latency(sicp_unit *unit, sicp_time latency)
{
    unit->latencies[unit->latency_count++ % SICP_LATENCIES_KEPT] = latency;
}

unsigned sicp_unit_latencies(const sicp_unit *unit, sicp_time *latencies, unsigned most)
{
    unsigned count = (unsigned)MIN(unit->latency_count, MIN(most, SICP_LATENCIES_KEPT));

    for (unsigned i = 0; i < count; i++)
        latencies[i] = unit->latencies[(unit->latency_count - count + i) % SICP_LATENCIES_KEPT];
    return count;
}

sicp_dialect_set sicp_unit_proven_dialects(const sicp_unit *unit)
{
    if (unit->is_overridden)
        return unit->chosen;
    return unit->is_single && unit->display ? sicp_display_proven_dialects(unit->display) : 0;
}

sicp_dialect_set sicp_unit_choices(const sicp_unit *unit)
{
    return unit->id < 0 ? 0 : sicp_catalog_framed_like(unit->catalog, unit->dialects);
}
