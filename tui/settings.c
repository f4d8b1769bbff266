#include "tui/settings.h"

enum {
    MOST_COMPARED = 256 /* displays; beyond that, only its neighbours in the list */
};

GArray *sicp_unit_settings(const sicp_model *model, const sicp_unit *unit)
{
    return sicp_unit_cells(unit, sicp_analyzer_settings(model->analyzer));
}

GArray *sicp_unit_compared_settings(const sicp_model *model, const sicp_unit *unit)
{
    const GPtrArray *units = model->display_list.units;
    g_autoptr(GPtrArray) displays = g_ptr_array_new();
    GArray *cells = sicp_unit_settings(model, unit);
    unsigned place = 0;

    if (!unit->display)
        return cells;
    g_ptr_array_add(displays, (void *)unit->display);
    g_ptr_array_find((GPtrArray *)units, unit, &place);
    for (unsigned i = place / MOST_COMPARED * MOST_COMPARED;
         i < units->len && i / MOST_COMPARED == place / MOST_COMPARED; i++) {
        const sicp_unit *other = units->pdata[i];

        if (other != unit && other->display)
            g_ptr_array_add(displays, (void *)other->display);
    }

    g_autoptr(sicp_sheet) sheet = sicp_sheet_new(sicp_analyzer_settings(model->analyzer),
                                                 (const sicp_display *const *)displays->pdata, displays->len);
    for (unsigned i = 0; i < cells->len; i++) {
        sicp_cell *cell = &g_array_index(cells, sicp_cell, i);
        const sicp_cell *compared = sicp_sheet_find(sheet->displays, cell->value);

        *cell = compared ? *compared : *cell;
    }
    return cells;
}

const char *sicp_unit_describe(const sicp_unit *unit, const sicp_cell *cell, sicp_fact_words *words)
{
    sicp_fact_describe(cell->value, unit->dialects, words);
    g_strlcat(words->text, cell->is_unconfirmed ? "?" : "", sizeof words->text);
    return words->text;
}

const char *sicp_unit_setting(const sicp_model *model, const sicp_unit *unit, unsigned field,
                              sicp_fact_words *words)
{
    g_autoptr(GArray) cells = sicp_unit_settings(model, unit);

    for (unsigned i = 0; i < cells->len; i++) {
        const sicp_cell *cell = &g_array_index(cells, sicp_cell, i);

        if (cell->value->field == field && !cell->value->item)
            return sicp_unit_describe(unit, cell, words);
    }
    return NULL;
}
