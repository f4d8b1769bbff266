#include "tui/screen.h"

#include <curses.h>

enum {
    LEAST_FOR_PANE = 12,
    LEAST_FOR_HEADING = 3,
    UNITS_MEASURED = 512,
};

void sicp_screen_draw(sicp_view *view, sicp_theme theme)
{
    static sicp_screen_drawer *const drawers[] = {
        [SICP_SCREEN_EXCHANGES] = sicp_draw_exchanges, [SICP_SCREEN_DISPLAYS] = sicp_draw_displays,
        [SICP_SCREEN_FINDINGS] = sicp_draw_findings,   [SICP_SCREEN_DETAIL] = sicp_draw_detail,
        [SICP_SCREEN_DIALECT] = sicp_draw_dialect,     [SICP_SCREEN_HELP] = sicp_draw_help,
        [SICP_SCREEN_CHANGES] = sicp_draw_changes,     [SICP_SCREEN_SETTINGS] = sicp_draw_settings,
    };
    sicp_area area = {theme, .height = LINES, .width = COLS};
    bool is_waiting = view->screen < SICP_TABS && !view->model->display_list.units->len;

    erase();
    sicp_draw_footer(view, &area);
    sicp_draw_header(view, &area);
    view->page = (unsigned)MAX(area.height - 1, 1);
    (is_waiting ? sicp_draw_waiting : drawers[view->screen])(view, area);
}

sicp_area sicp_draw_pane(sicp_area *area, const char *title, const char *position)
{
    return sicp_draw_tall_pane(area, SICP_PANE_LINES, title, position);
}

sicp_area sicp_draw_tall_pane(sicp_area *area, int lines, const char *title, const char *position)
{
    sicp_area pane = sicp_area_take_bottom(area, area->height >= LEAST_FOR_PANE ? 1 + lines : 0);
    sicp_area rule = sicp_area_take_top(&pane, 1);
    sicp_pen pen = sicp_pen_at(&rule, 0);

    sicp_pen_rule(&pen);
    pen.x = rule.left + 1;
    pen.end--;
    if (*position)
        sicp_pen_put_last(&pen, SICP_PLAIN, sicp_words_format(" %s ", position).text);
    if (*title)
        sicp_pen_format(&pen, SICP_BOLD, " %s ", title);
    pane.is_final = true;
    return sicp_area_indent(&pane, 1);
}

sicp_pen sicp_draw_heading(sicp_area *area)
{
    sicp_area heading = sicp_area_take_top(area, area->height >= LEAST_FOR_HEADING);

    return sicp_pen_for_row(&heading, 0, false);
}

void sicp_draw_more(const sicp_area *area, int count)
{
    sicp_pen pen = sicp_pen_at(area, area->scroll + area->height - 1);

    if (area->scroll + area->height < count)
        sicp_pen_put_last(&pen, SICP_BLUE | SICP_BOLD, area->theme.has_unicode ? "\u2193" : "v");
}

void sicp_draw_finding_title(sicp_pen *pen, sicp_finding_kind kind, sicp_blame blame)
{
    const sicp_finding_info *info = sicp_finding_info_at(kind);

    sicp_pen_format(pen, sicp_style_of_severity((int)info->severity) | SICP_BOLD, "%s %s",
                    sicp_words_mark((int)info->severity), info->name);
    sicp_pen_format(pen, SICP_GREY, " (%s; at fault: %s)", sicp_severity_name(info->severity),
                    sicp_blame_name(blame));
}

static int widest_name(const sicp_display_list *display_list, bool is_short)
{
    const GPtrArray *units = display_list->units;
    int widest = sicp_text_width("Display");

    /* The longest addresses sort last. */
    for (unsigned i = units->len - MIN(units->len, UNITS_MEASURED); i < units->len; i++) {
        int width = sicp_text_width(sicp_words_unit(display_list, units->pdata[i], is_short).text);

        widest = MAX(widest, width);
    }
    return widest;
}

int sicp_unit_column(const sicp_display_list *display_list, int most, bool *is_short)
{
    int width = widest_name(display_list, false);

    *is_short = width > most;
    return *is_short ? widest_name(display_list, true) : width;
}

static void draw_advice(const sicp_view *view, const sicp_area *area)
{
    g_auto(GStrv) points = g_strsplit(view->status.advice, "\n", -1);
    sicp_area indented = sicp_area_indent(area, 3);
    uint64_t records = sicp_ingest_get_counts(view->model->ingest).records;
    int gap = area->height >= LEAST_FOR_PANE;
    int line = sicp_area_wrap(area, gap, SICP_BOLD, points[0]) + gap;

    line = sicp_area_wrap(area, line, SICP_PLAIN, "No display traffic yet. Check that:");
    for (char **point = points + 1; *point; point++) {
        sicp_area_wrap(area, line, SICP_PLAIN, " -");
        line = sicp_area_wrap(&indented, line, SICP_PLAIN, *point);
    }
    if (records > sicp_ingest_get_counts(view->model->ingest).serial) {
        g_autofree char *absence = sicp_ingest_explain_absence(view->model->ingest);
        g_autofree char *text = g_strdup_printf("So far, %s.", absence);

        sicp_area_wrap(area, line + gap, SICP_AMBER, text);
    }
}

void sicp_draw_waiting(sicp_view *view, sicp_area area)
{
    area = sicp_area_indent(&area, 1);
    if (view->model->has_ended) {
        g_autofree char *absence = sicp_ingest_explain_absence(view->model->ingest);
        g_autofree char *text =
            g_strdup_printf(view->model->unread.unread ? "No display traffic could be judged in %s: %s."
                                                       : "There is no display traffic in %s: %s.",
                            view->status.name, absence);

        sicp_area_wrap(&area, area.height > 1, SICP_PLAIN, text);
    } else if (view->status.advice) {
        draw_advice(view, &area);
    } else {
        sicp_area_wrap(&area, area.height > 1, SICP_PLAIN, "No display traffic so far.");
    }
}
