/* Every known setting of one display, with how and when it was learned. */
#include "tui/screen.h"
#include "tui/settings.h"

enum {
    WIDEST_TITLE = 32,
    WIDEST_VALUE = 40,
};

static const sicp_cell *cell_at(const GArray *cells, int line)
{
    return &g_array_index(cells, sicp_cell, line);
}

static char *marked_value(const sicp_unit *unit, const sicp_cell *cell)
{
    sicp_fact_words words;

    return g_strconcat(sicp_unit_describe(unit, cell, &words), cell->is_odd ? " *" : "", NULL);
}

static sicp_words describe_source(const sicp_view *view, const sicp_cell *cell)
{
    static const char *const sources[] = {
        [SICP_HOW_REPORT] = "reported", [SICP_HOW_SET] = "set", [SICP_HOW_BROADCAST] = "broadcast"};

    return sicp_words_format("%s %s", sources[cell->how],
                             cell->time == SICP_NO_TIME ? ""
                                                        : sicp_words_list_time(view, cell->time, false).text);
}

static char *explain(const sicp_unit *unit, const sicp_cell *cell)
{
    g_autofree char *title = sicp_fact_title(cell->value);
    GString *text = g_string_new(NULL);
    sicp_fact_words words;

    g_string_printf(text, "%s: %s.", title, sicp_fact_describe(cell->value, unit->dialects, &words));
    if (cell->sender)
        g_string_append_printf(text, " Set by %s.", cell->sender);
    if (cell->is_unconfirmed)
        g_string_append(text,
                        " Unconfirmed: no report has come since a broadcast, a step or an unanswered Set.");
    if (cell->is_odd)
        g_string_append_printf(text, " The odd one out: %u other displays have %s.", cell->usual_count,
                               sicp_fact_describe(cell->usual, unit->dialects, &words));
    return g_string_free(text, FALSE);
}

static void measure(const sicp_unit *unit, const GArray *cells, int width, int *title_width, int *value_width)
{
    *title_width = sicp_text_width("Setting");
    *value_width = sicp_text_width("Value");
    for (int line = 0; line < (int)cells->len; line++) {
        g_autofree char *title = sicp_fact_title(cell_at(cells, line)->value);
        g_autofree char *value = marked_value(unit, cell_at(cells, line));

        *title_width = MAX(*title_width, sicp_text_width(title));
        *value_width = MAX(*value_width, sicp_text_width(value));
    }
    *title_width = MIN(*title_width, MIN(WIDEST_TITLE, MAX(width / 3, 1))) + 1;
    *value_width = MIN(*value_width, MIN(WIDEST_VALUE, MAX(width / 3, 1))) + 1;
}

void sicp_draw_settings(sicp_view *view, sicp_area area)
{
    const sicp_unit *unit = view->unit;
    g_autoptr(GArray) cells = sicp_unit_compared_settings(view->model, unit);
    int count = (int)cells->len;
    int at = MIN((int)view->setting, count - 1);
    sicp_area pane = sicp_draw_pane(&area, unit->name, sicp_words_count(count, "setting").text);
    int title_width;
    int value_width;

    if (!count) {
        area = sicp_area_indent(&area, 1);
        sicp_area_wrap(
            &area, area.height > 1, SICP_PLAIN,
            "No setting is known yet. One becomes known when the display reports it, or acknowledges a Set.");
        return;
    }
    measure(unit, cells, area.width, &title_width, &value_width);

    sicp_pen heading = sicp_draw_heading(&area);
    sicp_pen_cell(&heading, title_width, SICP_BOLD, "Setting");
    sicp_pen_cell(&heading, value_width, SICP_BOLD, "Value");
    sicp_pen_put(&heading, SICP_BOLD, "Last known");
    view->page = (unsigned)MAX(area.height, 1);
    sicp_area_follow(&area, &view->top_line[SICP_SCREEN_SETTINGS], at, at, count);
    for (int line = area.scroll; line < area.scroll + area.height && line < count; line++) {
        const sicp_cell *cell = cell_at(cells, line);
        g_autofree char *title = sicp_fact_title(cell->value);
        g_autofree char *value = marked_value(unit, cell);
        sicp_pen pen = sicp_pen_for_row(&area, line, line == at);

        sicp_pen_cell(&pen, title_width, SICP_PLAIN, title);
        sicp_pen_cell(&pen, value_width, cell->is_odd ? SICP_AMBER | SICP_BOLD : SICP_BOLD, value);
        sicp_pen_put(&pen, SICP_GREY, describe_source(view, cell).text);
    }
    sicp_draw_more(&area, count);

    g_autofree char *explanation = explain(unit, cell_at(cells, at));
    sicp_area_wrap(&pane, 0, SICP_PLAIN, explanation);
}
