/* A row for each display, and under the rows, all that is known of the selected one. */
#include "tui/screen.h"
#include "tui/settings.h"

#include <string.h>

typedef enum {
    NAME,
    PRODUCT,
    MODEL,
    POWER,
    INPUT,
    VOLUME,
    HEARD,
    EXCHANGES,
    ERRORS,
    WARNINGS,
    LATENCY,
    COLUMN_COUNT
} column;

static const struct {
    const char *title;
    int least; /* it is cut no narrower than this; 0 if it is a number, and is never cut */
} columns[COLUMN_COUNT] = {
    [NAME] = {"Display", 12}, [PRODUCT] = {"Product", 9}, [MODEL] = {"Model", 8},     [POWER] = {"Power", 5},
    [INPUT] = {"Input", 6},   [VOLUME] = {"Vol", 3},      [HEARD] = {"Heard"},        [EXCHANGES] = {"Exch"},
    [ERRORS] = {"Err"},       [WARNINGS] = {"Warn"},      [LATENCY] = {"Latency", 7},
};

/* The order in which a narrow screen goes without them. */
static const column expendable[] = {MODEL, VOLUME, LATENCY, INPUT, HEARD, POWER, PRODUCT, EXCHANGES};

enum {
    LEAST_FOR_FULL_NAMES = 110,
    WIDEST_TEXT = 24,
};

typedef struct {
    const sicp_view *view;
    bool has_short_names;
    bool has_makers_only; /* in place of the products */
    int widths[COLUMN_COUNT];
} table;

static sicp_words describe_heard(const sicp_view *view, const sicp_unit *unit)
{
    if (!unit->has_answered)
        return sicp_words_format("%s", unit->is_single ? "never" : "");
    if (unit->last_heard == SICP_NO_TIME)
        return sicp_words_format("yes");
    if (view->status.now != SICP_NO_TIME)
        return sicp_words_age(view->status.now - unit->last_heard);

    sicp_words time = sicp_words_list_time(view, unit->last_heard, false);
    *strrchr(time.text, sicp_words_has_dates(view) ? ':' : '.') = '\0';
    return sicp_words_has_clock(view) ? time : sicp_words_format("at %s s", time.text);
}

static sicp_words known(const sicp_unit *unit, const char *text)
{
    return sicp_words_format("%s", text ? text : (unit->is_single ? "-" : ""));
}

static sicp_words cell_text(const table *fitted, const sicp_unit *unit, column which)
{
    static const sicp_field_id fields[] = {[MODEL] = SICP_FIELD_MODEL,
                                           [POWER] = SICP_FIELD_POWER,
                                           [INPUT] = SICP_FIELD_SOURCE,
                                           [VOLUME] = SICP_FIELD_VOLUME};
    sicp_fact_words words;

    switch (which) {
    case NAME:
        return sicp_words_unit(&fitted->view->model->display_list, unit, fitted->has_short_names);
    case PRODUCT:
        return sicp_words_product(unit, fitted->has_makers_only);
    case MODEL:
    case POWER:
    case INPUT:
    case VOLUME:
        return known(unit, sicp_unit_setting(fitted->view->model, unit, fields[which], &words));
    case HEARD:
        return describe_heard(fitted->view, unit);
    case EXCHANGES:
        return sicp_words_number(unit->tally.exchanges);
    case ERRORS:
    case WARNINGS:
        return sicp_words_number(
            unit->tally.findings[which == ERRORS ? SICP_SEVERITY_ERROR : SICP_SEVERITY_WARNING]);
    default:
        return (sicp_words){0};
    }
}

static unsigned cell_style(const sicp_unit *unit, column which)
{
    int severity = which == ERRORS ? SICP_SEVERITY_ERROR : SICP_SEVERITY_WARNING;

    if (which == ERRORS || which == WARNINGS)
        return unit->tally.findings[severity] ? sicp_style_of_severity(severity) : SICP_GREY;
    return which == HEARD && !unit->has_answered ? SICP_AMBER : SICP_PLAIN;
}

static const char *title_of(const table *fitted, column which)
{
    return which == PRODUCT && fitted->has_makers_only ? "Maker" : columns[which].title;
}

static int total_width(const table *fitted)
{
    int total = 0;

    for (column which = 0; which < COLUMN_COUNT; which++)
        total += fitted->widths[which] + (fitted->widths[which] > 0);
    return total;
}

/* Narrows by one character the column that has most to spare. Returns false if none has any. */
static bool squeeze(table *fitted)
{
    int most_spare = 0;
    column widest = NAME;

    for (column which = 0; which < COLUMN_COUNT; which++) {
        int spare = columns[which].least ? fitted->widths[which] - columns[which].least : 0;

        /* The sparkline only loses its oldest points. */
        if (spare > most_spare || (which == LATENCY && spare > 0)) {
            most_spare = spare;
            widest = which;
        }
    }
    fitted->widths[widest] -= most_spare > 0;
    return most_spare;
}

/* Gives each column the width that the rows in sight need. */
static table measure(const sicp_view *view, const sicp_area *area, bool has_makers_only)
{
    const GPtrArray *units = view->model->display_list.units;
    table fitted = {view, area->width < LEAST_FOR_FULL_NAMES, has_makers_only};

    for (column which = 0; which < COLUMN_COUNT; which++) {
        int widest = which == LATENCY ? SICP_LATENCIES_KEPT : sicp_text_width(title_of(&fitted, which));
        for (int line = area->scroll; line < area->scroll + area->height && line < (int)units->len; line++) {
            int width = sicp_text_width(cell_text(&fitted, units->pdata[line], which).text);
            widest = MAX(widest, which == NAME ? width : MIN(width, WIDEST_TEXT));
        }
        /* An age changes every second, and the columns after it should stay put. */
        fitted.widths[which] =
            which == HEARD && view->status.now != SICP_NO_TIME ? sicp_text_width("99 s ago") : widest;
    }
    return fitted;
}

static table fit_columns(const sicp_view *view, const sicp_area *area)
{
    table fitted = measure(view, area, false);

    /* The maker and the model say more than a product's name that is cut. */
    if (total_width(&fitted) - (SICP_LATENCIES_KEPT - columns[LATENCY].least) > area->width)
        fitted = measure(view, area, true);
    for (unsigned dropped = 0; total_width(&fitted) > area->width && dropped < G_N_ELEMENTS(expendable);) {
        if (!squeeze(&fitted))
            fitted.widths[expendable[dropped++]] = 0;
    }
    return fitted;
}

/* Each step is twice the one before, and is the same for every display. */
static void draw_sparkline(sicp_pen *pen, const sicp_unit *unit, int width)
{
    static const char *const blocks[] = {"\u2581", "\u2582", "\u2583", "\u2584",
                                         "\u2585", "\u2586", "\u2587", "\u2588"};
    static const char *const ascii[] = {"_", ".", ",", "-", "=", "+", "*", "#"};
    const sicp_time lowest = 500 * SICP_MILLISECOND >> (G_N_ELEMENTS(blocks) - 2);
    sicp_time latencies[SICP_LATENCIES_KEPT];
    unsigned count = sicp_unit_latencies(unit, latencies, (unsigned)width);

    for (unsigned i = 0; i < count; i++) {
        unsigned step = 0;

        while (step + 1 < G_N_ELEMENTS(blocks) && latencies[i] > lowest << step)
            step++;
        if (latencies[i] == SICP_NO_TIME)
            sicp_pen_put(pen, SICP_RED | SICP_BOLD, "x");
        else
            sicp_pen_put(pen, SICP_BLUE, (pen->theme.has_unicode ? blocks : ascii)[step]);
    }
}

/* With no unit, the titles. */
static void draw_row(const table *fitted, sicp_pen pen, const sicp_unit *unit)
{
    for (column which = 0; which < COLUMN_COUNT; which++) {
        int width = fitted->widths[which];

        if (which >= VOLUME && which != LATENCY)
            width = -width;
        if (!unit) {
            sicp_pen_cell(&pen, width, SICP_BOLD, title_of(fitted, which));
        } else if (which != LATENCY) {
            sicp_pen_cell(&pen, width, cell_style(unit, which), cell_text(fitted, unit, which).text);
        } else {
            /* In reverse, the bars would hang from the top. */
            sicp_pen blank = pen;

            blank.is_selected = pen.is_selected = false;
            sicp_pen_repeat(&blank, INT_MAX, SICP_PLAIN, " ");
            draw_sparkline(&pen, unit, width);
        }
    }
}

static void add_latencies(GString *text, const sicp_unit *unit)
{
    sicp_time latencies[SICP_LATENCIES_KEPT];
    sicp_time least = INT64_MAX;
    sicp_time most = SICP_NO_TIME;

    for (unsigned i = sicp_unit_latencies(unit, latencies, SICP_LATENCIES_KEPT); i--;) {
        least = latencies[i] == SICP_NO_TIME ? least : MIN(least, latencies[i]);
        most = MAX(most, latencies[i]);
    }
    if (most == SICP_NO_TIME)
        return;
    g_string_append_printf(text, " Recent replies took %s", sicp_words_latency(least).text);
    if (!g_str_equal(sicp_words_latency(least).text, sicp_words_latency(most).text))
        g_string_append_printf(text, " to %s", sicp_words_latency(most).text);
    g_string_append_c(text, '.');
}

static void add_settings(GString *text, const sicp_model *model, const sicp_unit *unit)
{
    g_autoptr(GArray) cells = sicp_unit_settings(model, unit);

    for (unsigned i = 0; i < cells->len; i++) {
        const sicp_cell *cell = &g_array_index(cells, sicp_cell, i);
        g_autofree char *title = sicp_fact_title(cell->value);
        sicp_fact_words words;

        g_string_append_printf(text, " %s: %s%s.", title,
                               sicp_fact_describe(cell->value, unit->dialects, &words),
                               cell->is_unconfirmed ? " (unconfirmed)" : "");
    }
}

/* "AG Neovo NSD (dialect nsd)." */
static void add_product(GString *text, const sicp_unit *unit)
{
    char products[SICP_TEXT_SIZE];
    char dialects[SICP_TEXT_SIZE];
    sicp_text names = sicp_text_start(products, sizeof products);

    sicp_catalog_add_products(&names, unit->catalog, sicp_unit_proven_dialects(unit), " or ");
    sicp_catalog_dialects_text(unit->catalog, unit->dialects, dialects, sizeof dialects);
    if (*products)
        g_string_append_printf(text, " %s (dialect %s%s).", products, dialects,
                               unit->is_overridden ? ", which you chose" : "");
    else if (unit->has_answered)
        g_string_append_printf(text, " The traffic does not show its maker. Dialects that fit: %s.",
                               dialects);
}

static char *describe_unit(const sicp_model *model, const sicp_unit *unit)
{
    if (!unit->is_single)
        return g_strdup(unit->is_broadcast ? "Broadcasts: requests that every display on the link obeys."
                                           : "Bytes and events that belong to no one display.");

    GString *text = g_string_new(unit->has_answered ? "" : "It has never answered.");
    add_product(text, unit);
    add_latencies(text, unit);
    add_settings(text, model, unit);
    return g_strchug(g_string_free(text, FALSE));
}

void sicp_draw_displays(sicp_view *view, sicp_area area)
{
    const sicp_display_list *display_list = &view->model->display_list;
    const sicp_unit *selected = view->unit ? view->unit : display_list->units->pdata[0];
    g_autofree char *description = describe_unit(view->model, selected);
    /* The pane takes what its rule, the titles and the rows leave. A list under 3 lines would get no titles.
     */
    int spare = area.height - 2 - (int)MAX(display_list->units->len, 2);
    sicp_area pane = sicp_draw_tall_pane(&area, MAX(spare, SICP_PANE_LINES), selected->name,
                                         sicp_words_count(display_list->display_count, "display").text);
    sicp_pen heading = sicp_draw_heading(&area);
    int at = (int)sicp_view_line(view);

    view->page = (unsigned)MAX(area.height, 1);
    sicp_area_follow(&area, &view->top_line[SICP_SCREEN_DISPLAYS], at, at, (int)display_list->units->len);

    const table fitted = fit_columns(view, &area);
    draw_row(&fitted, heading, NULL);
    for (int line = area.scroll; line < area.scroll + area.height && line < (int)display_list->units->len;
         line++)
        draw_row(&fitted, sicp_pen_for_row(&area, line, line == at), display_list->units->pdata[line]);
    sicp_area_wrap(&pane, 0, SICP_PLAIN, description);
}
