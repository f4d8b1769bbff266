/* Who changed what and when: a row for each change of a setting, and under the rows, how the selected one
 * came about. */
#include "tui/screen.h"

enum {
    LEAST_FOR_TIME = 56,
    LEAST_FOR_FULL_NAMES = 100,
    AUTHOR_WIDTH = 18,
};

typedef struct {
    int time;
    int unit;
    int change;
    bool has_short_names;
} columns;

static const sicp_change_row *row_at(const sicp_view *view, int line)
{
    return sicp_ring_at(&view->model->changes, view->model->changes.first + (uint64_t)line);
}

static columns fit_columns(const sicp_view *view, int width, int count)
{
    sicp_words last = sicp_words_list_time(view, row_at(view, count - 1)->change.time, false);
    columns fitted = {width >= LEAST_FOR_TIME ? MAX(sicp_text_width(last.text), sicp_text_width("When")) : 0};

    fitted.unit = sicp_unit_column(&view->model->display_list, width >= LEAST_FOR_FULL_NAMES ? width / 5 : 0,
                                   &fitted.has_short_names);
    fitted.unit = MIN(fitted.unit, width / 5);
    fitted.change = CLAMP(width - fitted.time - fitted.unit - MIN(AUTHOR_WIDTH, width / 4) - 4, 1, 60);
    return fitted;
}

static void draw_row(const sicp_view *view, sicp_pen pen, const columns *fitted, const sicp_change_row *row)
{
    g_autofree char *text = sicp_setting_change_text(&row->change, row->unit->dialects);
    g_autofree char *author = sicp_setting_change_author(&row->change);

    sicp_pen_cell(&pen, -fitted->time, SICP_GREY, sicp_words_list_time(view, row->change.time, false).text);
    sicp_pen_cell(&pen, fitted->unit, SICP_PLAIN,
                  sicp_words_unit(&view->model->display_list, row->unit, fitted->has_short_names).text);
    sicp_pen_cell(&pen, fitted->change, SICP_PLAIN, text);
    sicp_pen_put(&pen, row->change.how == SICP_HOW_REPORT ? SICP_AMBER : SICP_PLAIN, author);
}

static char *explain(const sicp_view *view, const sicp_change_row *row)
{
    const sicp_setting_change *change = &row->change;
    const char *sender = change->sender ? change->sender : "the controller";
    g_autofree char *text = sicp_setting_change_text(change, row->unit->dialects);
    g_autofree char *remark = sicp_setting_change_remark(change, row->unit->dialects,
                                                         sicp_words_moment(view, change->last_known).text);

    if (remark)
        return g_strdup_printf("%s. %s", text, remark);
    return g_strdup_printf(change->how == SICP_HOW_SET
                               ? "%s, by a command from %s."
                               : "%s, by a broadcast from %s, which a later report confirmed.",
                           text, sender);
}

void sicp_draw_changes(sicp_view *view, sicp_area area)
{
    int count = (int)sicp_ring_count(&view->model->changes);
    int at = (int)sicp_view_line(view);

    if (!count) {
        area = sicp_area_indent(&area, 1);
        sicp_area_wrap(&area, area.height > 1, SICP_PLAIN,
                       view->model->has_ended ? "No display was seen to change a setting."
                                              : "No display has been seen to change a setting so far.");
        return;
    }

    const columns fitted = fit_columns(view, area.width, count);
    g_autofree char *explanation = explain(view, row_at(view, at));
    sicp_area pane = sicp_draw_pane(&area, row_at(view, at)->unit->name,
                                    sicp_words_format("change %s of %s%s", sicp_words_number(at + 1).text,
                                                      view->model->changes.first ? "the last " : "",
                                                      sicp_words_number(count).text)
                                        .text);
    sicp_pen heading = sicp_draw_heading(&area);

    sicp_pen_cell(&heading, fitted.time, SICP_BOLD, "When");
    sicp_pen_cell(&heading, fitted.unit, SICP_BOLD, "Display");
    sicp_pen_cell(&heading, fitted.change, SICP_BOLD, "Change");
    sicp_pen_put(&heading, SICP_BOLD, "By");
    view->page = (unsigned)MAX(area.height, 1);
    sicp_area_follow(&area, &view->top_line[SICP_SCREEN_CHANGES], at, at, count);
    for (int line = area.scroll; line < area.scroll + area.height && line < count; line++)
        draw_row(view, sicp_pen_for_row(&area, line, line == at), &fitted, row_at(view, line));
    sicp_area_wrap(&pane, 0, SICP_PLAIN, explanation);
}
