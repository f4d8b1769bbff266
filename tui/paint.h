/* Puts text on the screen. Everything is clipped, and no control character gets through. */
#ifndef SICP_TUI_PAINT_H
#define SICP_TUI_PAINT_H

#include <glib.h>
#include <stdbool.h>

/* A style is one colour, and any of the flags. */
enum {
    SICP_PLAIN,
    SICP_RED,
    SICP_AMBER,
    SICP_GREEN,
    SICP_BLUE,
    SICP_GREY,
    SICP_COLOURS,

    SICP_BOLD = 1 << 4,
    SICP_REVERSE = 1 << 5,
    SICP_UNDERLINE = 1 << 6,
};

typedef struct {
    bool has_colour;
    bool has_unicode;
} sicp_theme;

/* Some lines and columns of the screen. */
typedef struct {
    sicp_theme theme;
    int top;
    int left;
    int height;
    int width;
    int scroll;    /* how many of its lines are out of sight above */
    bool is_final; /* it cannot be scrolled, so what does not fit is cut off */
} sicp_area;

/* Writes one line of an area from left to right. A pen for a line out of sight only moves. */
typedef struct {
    sicp_theme theme;
    int y; /* on the screen; negative if out of sight */
    int x;
    int end;
    bool is_selected; /* everything is in reverse, and has no colour */
} sicp_pen;

/* Call it once curses has started. Follows NO_COLOR and the locale. */
sicp_theme sicp_theme_start(void);
unsigned sicp_style_of_severity(int severity);

/* Each takes up to `lines` away from the area, and returns them. */
sicp_area sicp_area_take_top(sicp_area *area, int lines);
sicp_area sicp_area_take_bottom(sicp_area *area, int lines);
/* The area without `left` columns on one side and one on the other. */
sicp_area sicp_area_indent(const sicp_area *area, int left);
/* Changes `*top` by the least that brings lines `first` to `last` of `count` into sight, and scrolls to it.
 */
void sicp_area_follow(sicp_area *area, unsigned *top, int first, int last, int count);
/* Breaks the text between words, starting at `line`. Returns the line after its last. */
int sicp_area_wrap(const sicp_area *area, int line, unsigned style, const char *text);

sicp_pen sicp_pen_at(const sicp_area *area, int line);
/* A pen that has blanked its line, and starts with ">" if it is selected. */
sicp_pen sicp_pen_for_row(const sicp_area *area, int line, bool is_selected);
/* Text that does not fit ends in an ellipsis. */
void sicp_pen_put(sicp_pen *pen, unsigned style, const char *text);
void sicp_pen_format(sicp_pen *pen, unsigned style, const char *format, ...) G_GNUC_PRINTF(3, 4);
/* Writes at the right-hand end, and leaves the pen what is before that. */
void sicp_pen_put_last(sicp_pen *pen, unsigned style, const char *text);
/* Writes within `width` columns, then leaves a gap. A negative width aligns to the right, and 0 writes
 * nothing. */
void sicp_pen_cell(sicp_pen *pen, int width, unsigned style, const char *text);
/* Repeats a character over `count` columns, or as many as are left. */
void sicp_pen_repeat(sicp_pen *pen, int count, unsigned style, const char *character);
/* Fills the rest of the line with a rule. */
void sicp_pen_rule(sicp_pen *pen);

static inline int sicp_pen_room(const sicp_pen *pen)
{
    return MAX(pen->end - pen->x, 0);
}

/* In columns. */
int sicp_text_width(const char *text);

#endif
