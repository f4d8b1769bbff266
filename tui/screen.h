/* Draws the view. Each screen has a file, and draws only the area between the header and the footer. */
#ifndef SICP_TUI_SCREEN_H
#define SICP_TUI_SCREEN_H

#include "tui/paint.h"
#include "tui/words.h"

#define SICP_PANE_LINES 3

/* Draws everything into curses' picture of the screen, and sends nothing to the terminal. Of the view, it
 * changes only the page size and the scrolling. */
void sicp_screen_draw(sicp_view *view, sicp_theme theme);

typedef void sicp_screen_drawer(sicp_view *view, sicp_area area);
sicp_screen_drawer sicp_draw_exchanges, sicp_draw_displays, sicp_draw_findings, sicp_draw_detail;
sicp_screen_drawer sicp_draw_changes, sicp_draw_settings, sicp_draw_dialect, sicp_draw_help;
/* What stands in for any of the tabs until there is traffic. */
sicp_screen_drawer sicp_draw_waiting;

/* Each takes its lines from the area, if it can spare them. */
void sicp_draw_header(const sicp_view *view, sicp_area *area);
void sicp_draw_footer(const sicp_view *view, sicp_area *area);
/* Draws a rule with a title and a position, and returns the lines under it, for words about the selection. */
sicp_area sicp_draw_pane(sicp_area *area, const char *title, const char *position);
sicp_area sicp_draw_tall_pane(sicp_area *area, int lines, const char *title, const char *position);
/* A pen for the titles of columns. */
sicp_pen sicp_draw_heading(sicp_area *area);
/* Marks the last line of an area whose `count` lines go on below it. */
void sicp_draw_more(const sicp_area *area, int count);

/* "!! no-reply (error; at fault: display)" */
void sicp_draw_finding_title(sicp_pen *pen, sicp_finding_kind kind, sicp_blame blame);
/* The width of the widest name, and whether to shorten the names so that it is no more than `most`. */
int sicp_unit_column(const sicp_display_list *display_list, int most, bool *is_short);

#endif
