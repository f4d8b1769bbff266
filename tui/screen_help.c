/* The keys, straight from their table, and what the marks mean. */
#include "tui/keys.h"
#include "tui/screen.h"

enum {
    LABEL_WIDTH = 11
};

static int draw_entry(const sicp_area *area, int line, unsigned style, const char *label, const char *text)
{
    sicp_area indented = sicp_area_indent(area, 2 + LABEL_WIDTH + 1);
    sicp_pen pen = sicp_pen_at(area, line);

    sicp_pen_format(&pen, style, "  %s", label);
    if (indented.width >= LABEL_WIDTH)
        return sicp_area_wrap(&indented, line, SICP_PLAIN, text);
    return sicp_area_wrap(area, line + 1, SICP_PLAIN, text);
}

static int draw_legend(const sicp_view *view, const sicp_area *area, int line)
{
    line = sicp_area_wrap(area, line, SICP_BOLD, " Marks");
    for (int severity = SICP_SEVERITY_ERROR; severity >= 0; severity--)
        line = draw_entry(area, line, sicp_style_of_severity(severity), sicp_words_mark(severity),
                          sicp_severity_name((sicp_severity)severity));
    line = draw_entry(area, line, SICP_RED | SICP_BOLD, "^^", "a wrong byte");
    line = draw_entry(area, line, SICP_RED | SICP_BOLD, "x",
                      "under Latency: no reply came. A full bar is over 500 ms");
    line = draw_entry(area, line, SICP_PLAIN, "?",
                      "after a value: no report has confirmed it since a broadcast");
    line = draw_entry(area, line, SICP_PLAIN, "*",
                      "after a value: the odd one out; after a product: you chose it");
    line = sicp_area_wrap(area, line, SICP_BOLD, " History");
    return draw_entry(area, line, SICP_PLAIN, sicp_words_number((int64_t)view->model->row_limit).text,
                      "rows are held; --history N changes that");
}

static int draw_help(const sicp_view *view, const sicp_area *area)
{
    int line = 0;

    for (const sicp_key_group *group = sicp_key_groups; group->title; group++) {
        sicp_area indented = sicp_area_indent(area, 1);

        line = sicp_area_wrap(&indented, line, SICP_BOLD, group->title);
        for (const sicp_binding *binding = group->bindings; binding->keys[0]; binding++) {
            if (binding->help)
                line = draw_entry(area, line, SICP_BLUE | SICP_BOLD, binding->label, binding->help);
        }
    }
    return draw_legend(view, area, line);
}

void sicp_draw_help(sicp_view *view, sicp_area area)
{
    sicp_area hidden = area;

    hidden.height = 0;

    int count = draw_help(view, &hidden);
    sicp_area_follow(&area, &view->top_line[SICP_SCREEN_HELP], INT_MAX, -1, count);
    draw_help(view, &area);
    sicp_draw_more(&area, count);
}
