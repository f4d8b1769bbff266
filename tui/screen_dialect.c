/* The menu that overrides one display's dialect. */
#include "common/dialect/catalog.h"
#include "tui/screen.h"

enum {
    NAME_WIDTH = 12,
    LEAST_FOR_ADVICE = 10,
};

static void draw_choice(sicp_pen pen, unsigned line, const sicp_dialect_table *table)
{
    sicp_pen_put(&pen, SICP_PLAIN, " ");
    sicp_pen_cell(&pen, NAME_WIDTH, SICP_BOLD, line ? table->name : "auto");
    sicp_pen_put(&pen, SICP_PLAIN, line ? table->displays : "Work it out from the display's replies");
}

void sicp_draw_dialect(sicp_view *view, sicp_area area)
{
    g_autofree char *advice = g_strdup_printf(
        "%s: which dialect does it speak? The rows that are held will be decoded and judged again.",
        view->unit->name);
    int count = (int)sicp_view_count_choices(view);

    if (area.height >= LEAST_FOR_ADVICE) {
        sicp_area indented = sicp_area_indent(&area, 1);

        sicp_area_take_top(&area, sicp_area_wrap(&indented, 1, SICP_PLAIN, advice) + 1);
    }
    sicp_area_follow(&area, &view->top_line[SICP_SCREEN_DIALECT], (int)view->choice, (int)view->choice,
                     count);
    for (unsigned line = 0; line < (unsigned)count; line++)
        draw_choice(sicp_pen_for_row(&area, (int)line, line == view->choice), line,
                    sicp_catalog_first(view->unit->catalog, sicp_view_choice(view, line)));
}
