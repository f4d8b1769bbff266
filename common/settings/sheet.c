#include "common/settings/sheet.h"

#include <stdlib.h>

enum {
    FEWEST_TO_COMPARE = 3
};

static int compare_facts(const sicp_fact *one, const sicp_fact *other)
{
    int order = (other->roles & SICP_ROLE_CHECKED) - (one->roles & SICP_ROLE_CHECKED);

    return order ? order : (one->key > other->key) - (one->key < other->key);
}

int sicp_cells_compare(const void *a, const void *b)
{
    return compare_facts(((const sicp_cell *)a)->value, ((const sicp_cell *)b)->value);
}

const sicp_cell *sicp_sheet_find(const sicp_sheet_display *display, const sicp_fact *like)
{
    return display->count ? bsearch(&(sicp_cell){like}, display->cells, display->count, sizeof(sicp_cell),
                                    sicp_cells_compare)
                          : NULL;
}

const sicp_fact *sicp_sheet_group_find(const sicp_sheet_group *group, unsigned field)
{
    for (unsigned i = 0; i < group->settings->len; i++) {
        const sicp_fact *setting = group->settings->pdata[i];

        if (setting->field == field && !setting->item)
            return setting;
    }
    return NULL;
}

/* A broadcast most likely worked, so its value is the one shown. An unanswered Set most likely did not. */
sicp_cell sicp_cell_of(const sicp_entry *entry)
{
    const sicp_order *order = sicp_entry_unconfirmed(entry);

    if (order && order->how == SICP_HOW_BROADCAST && !order->value->is_step)
        return (sicp_cell){order->value, order->how, order->time, order->sender, true};
    return (sicp_cell){entry->value, entry->how, entry->learned_at, entry->sender, order != NULL};
}

static sicp_sheet_display take_display(const sicp_setting_table *table, const sicp_display *display)
{
    unsigned count;
    const sicp_entry *entries = sicp_setting_table_entries(table, display, &count);
    sicp_sheet_display taken = {display,
                                sicp_setting_table_name(table, sicp_display_host(display),
                                                        sicp_display_port(display), sicp_display_id(display)),
                                g_new(sicp_cell, count + 1)};

    for (unsigned i = 0; i < count && sicp_display_has_answered(display); i++) {
        taken.cells[taken.count] = sicp_cell_of(&entries[i]);
        taken.count += taken.cells[taken.count].value != NULL;
    }
    qsort(taken.cells, taken.count, sizeof *taken.cells, sicp_cells_compare);
    return taken;
}

static void free_group(gpointer data)
{
    sicp_sheet_group *group = data;

    g_ptr_array_unref(group->displays);
    g_ptr_array_unref(group->settings);
    g_free(group);
}

static sicp_dialect_set dialects_of(const sicp_sheet_display *display)
{
    return sicp_display_has_answered(display->display) ? sicp_display_candidates(display->display) : 0;
}

static unsigned most_common(sicp_dialect_set dialects, const unsigned *counts)
{
    unsigned best = sicp_dialects_take(&dialects);

    while (dialects) {
        unsigned dialect = sicp_dialects_take(&dialects);

        best = counts[dialect] > counts[best] ? dialect : best;
    }
    return best;
}

static gint compare_groups(gconstpointer a, gconstpointer b)
{
    return (int)(*(const sicp_sheet_group *const *)b)->displays->len -
           (int)(*(const sicp_sheet_group *const *)a)->displays->len;
}

static void form_groups(sicp_sheet *sheet)
{
    sicp_sheet_group *groups[SICP_MAX_DIALECTS] = {0};
    unsigned counts[SICP_MAX_DIALECTS] = {0};

    for (unsigned i = 0; i < sheet->count; i++) {
        for (sicp_dialect_set rest = dialects_of(&sheet->displays[i]); rest;)
            counts[sicp_dialects_take(&rest)]++;
    }
    for (sicp_sheet_display *display = sheet->displays; display < sheet->displays + sheet->count; display++) {
        if (!dialects_of(display))
            continue;

        unsigned dialect = most_common(dialects_of(display), counts);
        if (!groups[dialect]) {
            groups[dialect] = g_new(sicp_sheet_group, 1);
            *groups[dialect] = (sicp_sheet_group){dialect, g_ptr_array_new(), g_ptr_array_new()};
            g_ptr_array_add(sheet->groups, groups[dialect]);
        }
        g_ptr_array_add(groups[dialect]->displays, display);
    }
    g_ptr_array_sort(sheet->groups, compare_groups);
}

static gint compare_settings(gconstpointer a, gconstpointer b)
{
    return compare_facts(*(const sicp_fact *const *)a, *(const sicp_fact *const *)b);
}

static void list_settings(sicp_sheet_group *group)
{
    g_autoptr(GHashTable) seen = g_hash_table_new(g_int64_hash, g_int64_equal);

    for (unsigned i = 0; i < group->displays->len; i++) {
        const sicp_sheet_display *display = group->displays->pdata[i];

        for (const sicp_cell *cell = display->cells; cell < display->cells + display->count; cell++) {
            if (g_hash_table_add(seen, (void *)&cell->value->key))
                g_ptr_array_add(group->settings, (void *)cell->value);
        }
    }
    g_ptr_array_sort(group->settings, compare_settings);
}

/* Boyer and Moore's vote: if more than half share a value, it is the one left. */
static const sicp_fact *find_majority(const GPtrArray *cells, unsigned *count)
{
    const sicp_fact *leader = NULL;
    unsigned votes = 0;

    for (unsigned i = 0; i < cells->len; i++) {
        const sicp_cell *cell = cells->pdata[i];

        leader = votes ? leader : cell->value;
        votes = sicp_facts_agree(leader, cell->value) ? votes + 1 : votes - 1;
    }
    votes = 0;
    for (unsigned i = 0; i < cells->len; i++)
        votes += sicp_facts_agree(leader, ((const sicp_cell *)cells->pdata[i])->value);
    *count = votes;
    return 2 * votes > cells->len ? leader : NULL;
}

static void mark_odd(sicp_sheet *sheet, sicp_sheet_group *group, const sicp_fact *setting)
{
    g_autoptr(GPtrArray) cells = g_ptr_array_new();

    for (unsigned i = 0; i < group->displays->len && !(setting->roles & SICP_ROLE_OWN); i++) {
        const sicp_cell *cell = sicp_sheet_find(group->displays->pdata[i], setting);

        if (cell)
            g_ptr_array_add(cells, (void *)cell);
    }

    if (cells->len < FEWEST_TO_COMPARE)
        return;

    unsigned count;
    const sicp_fact *usual = find_majority(cells, &count);
    group->is_compared = true;
    for (unsigned i = 0; usual && i < cells->len; i++) {
        sicp_cell *cell = cells->pdata[i];

        cell->is_odd = !sicp_facts_agree(usual, cell->value);
        cell->usual = usual;
        cell->usual_count = count;
        sheet->odd_count += cell->is_odd;
    }
}

sicp_sheet *sicp_sheet_new(const sicp_setting_table *table, const sicp_display *const *displays,
                           unsigned count)
{
    sicp_sheet *sheet = g_new(sicp_sheet, 1);

    *sheet =
        (sicp_sheet){g_new(sicp_sheet_display, count + 1), count, g_ptr_array_new_with_free_func(free_group)};
    for (unsigned i = 0; i < count; i++)
        sheet->displays[i] = take_display(table, displays[i]);
    form_groups(sheet);
    for (unsigned i = 0; i < sheet->groups->len; i++) {
        sicp_sheet_group *group = sheet->groups->pdata[i];

        list_settings(group);
        for (unsigned j = 0; j < group->settings->len; j++)
            mark_odd(sheet, group, group->settings->pdata[j]);
    }
    return sheet;
}

void sicp_sheet_free(sicp_sheet *sheet)
{
    if (!sheet)
        return;
    for (unsigned i = 0; i < sheet->count; i++)
        g_free(sheet->displays[i].cells);
    g_free(sheet->displays);
    g_ptr_array_unref(sheet->groups);
    g_free(sheet);
}
