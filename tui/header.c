/* The top of every screen: the source, the tabs, the totals, and a line for each thing that must not be
 * missed. */
#include "common/explain/hint.h"
#include "tui/outcome.h"
#include "tui/screen.h"

enum {
    LEAST_FOR_TITLE = 4,
    LEAST_FOR_TOTALS = 6,
    LEAST_FOR_NOTICE = 4,
    MOST_FOR_NOTICE = 3,
    BAR_WIDTH = 12,
    ROOMY = 60,
};

static void draw_progress(sicp_pen *pen, const char *doing, double progress)
{
    const char *full = pen->theme.has_unicode ? "\u2588" : "#";
    const char *empty = pen->theme.has_unicode ? "\u2591" : ".";
    g_autoptr(GString) text = g_string_new(doing);

    if (progress >= 0 && sicp_pen_room(pen) >= ROOMY) {
        g_string_append(text, " [");
        for (int cell = 0; cell < BAR_WIDTH; cell++)
            g_string_append(text, cell < progress * BAR_WIDTH ? full : empty);
        g_string_append_c(text, ']');
    }
    if (progress >= 0)
        g_string_append_printf(text, " %2d%%", (int)(progress * 100));
    sicp_pen_put_last(pen, SICP_PLAIN, text->str);
}

static void draw_state(const sicp_view *view, sicp_pen *pen)
{
    const sicp_model *model = view->model;
    const sicp_ring *records = &model->history.records;

    if (model->replay.is_running)
        draw_progress(pen, "Reading again",
                      (double)(model->replay.next_record - records->first) /
                          (double)MAX(sicp_ring_count(records), 1));
    else if (view->pause_end != SICP_NO_ROW)
        sicp_pen_put_last(pen, SICP_AMBER | SICP_BOLD | SICP_REVERSE,
                          sicp_words_format(" PAUSED, %s ",
                                            sicp_words_count((int64_t)(model->rows.end -
                                                                       MIN(view->pause_end, model->rows.end)),
                                                             "new row")
                                                .text)
                              .text);
    else if (!view->status.advice && !model->has_ended)
        draw_progress(pen, "Loading", view->status.progress);
    else if (view->status.advice)
        sicp_pen_put_last(pen, model->has_ended ? SICP_BOLD : SICP_GREEN | SICP_BOLD,
                          model->has_ended ? "Ended" : "Live");
}

static void draw_verdict(const sicp_view *view, sicp_pen *pen, bool is_roomy)
{
    static const unsigned colours[] = {[SICP_VERDICT_PASS] = SICP_GREEN,
                                       [SICP_VERDICT_INCOMPLETE] = SICP_AMBER,
                                       [SICP_VERDICT_FAIL] = SICP_RED};

    if (!sicp_view_has_verdict(view) || view->model->replay.is_running)
        return;

    sicp_verdict verdict = sicp_view_verdict(view);
    g_autofree char *word = g_ascii_strup(sicp_verdict_name(verdict), -1);
    bool is_provisional = verdict == SICP_VERDICT_PASS && !view->model->has_ended && is_roomy;
    sicp_pen_put_last(pen, SICP_PLAIN, " ");
    sicp_pen_put_last(pen, colours[verdict] | SICP_BOLD | SICP_REVERSE,
                      sicp_words_format(is_provisional ? " %s so far " : " %s ", word).text);
    sicp_pen_put_last(pen, SICP_PLAIN, " ");
}

static const char all_tabs[] = " 1 Exchanges  2 Displays  3 Findings  4 Changes ";

/* `has_count`: the number of exchanges goes here, since the line below has no room for it. */
static void draw_title(const sicp_view *view, sicp_pen pen, bool has_count)
{
    const sicp_feed_status *status = &view->status;
    bool is_roomy = sicp_pen_room(&pen) >= ROOMY;

    draw_state(view, &pen);
    sicp_pen_put_last(&pen, SICP_PLAIN, "  ");
    if (status->recording) {
        g_autofree char *name = g_path_get_basename(status->recording);
        bool has_room = sicp_text_width(name) < sicp_pen_room(&pen) / 3;

        sicp_pen_put_last(&pen, SICP_RED | SICP_BOLD,
                          sicp_words_format(has_room ? " Recording %s" : " Recording", name).text);
    } else if (status->advice && !view->model->has_ended && is_roomy) {
        sicp_pen_put_last(&pen, SICP_GREY, " Not recording");
    }
    draw_verdict(view, &pen, is_roomy);
    if (has_count)
        sicp_pen_put_last(
            &pen, SICP_PLAIN,
            sicp_words_format("  %s", sicp_words_count(view->model->tally.exchanges, "exchange").text).text);
    if (is_roomy && sicp_pen_room(&pen) >= sicp_text_width(status->name) + sicp_text_width("sicp-view  "))
        sicp_pen_put(&pen, SICP_GREY, "sicp-view  ");
    sicp_pen_put(&pen, SICP_BOLD, status->name);
}

static void draw_total(sicp_pen *pen, const sicp_totals *tally, sicp_severity severity, bool has_words)
{
    int64_t count = tally->findings[severity];
    sicp_words words =
        has_words ? sicp_words_count(count, sicp_severity_name(severity)) : sicp_words_number(count);

    sicp_pen_put_last(pen, count ? sicp_style_of_severity((int)severity) : SICP_GREY,
                      sicp_words_format("  %s %s", sicp_words_mark((int)severity), words.text).text);
}

static sicp_screen present_tab(const sicp_view *view)
{
    sicp_screen screen = view->screen == SICP_SCREEN_HELP ? view->under_help : view->screen;

    if (screen < SICP_TABS)
        return screen;
    return screen == SICP_SCREEN_DIALECT || screen == SICP_SCREEN_SETTINGS ? SICP_SCREEN_DISPLAYS
                                                                           : SICP_SCREEN_EXCHANGES;
}

/* Returns false if it left out the number of exchanges, to name every tab. */
static bool draw_tabs_and_totals(const sicp_view *view, sicp_pen pen)
{
    static const char *const tabs[SICP_TABS] = {"Exchanges", "Displays", "Findings", "Changes"};
    const sicp_totals *tally = &view->model->tally;
    bool has_words = sicp_pen_room(&pen) >= ROOMY;

    draw_total(&pen, tally, SICP_SEVERITY_WARNING, has_words);
    draw_total(&pen, tally, SICP_SEVERITY_ERROR, has_words);

    sicp_words count =
        has_words ? sicp_words_count(tally->exchanges, "exchange") : sicp_words_number(tally->exchanges);
    int spare = sicp_pen_room(&pen) - sicp_text_width(all_tabs);
    bool has_count = spare < 0 || spare > sicp_text_width(count.text);
    bool is_full = spare >= 0;
    if (has_count) {
        sicp_pen_put_last(&pen, SICP_PLAIN, count.text);
        pen.end--;
    }
    for (unsigned tab = 0; tab < SICP_TABS; tab++) {
        bool is_present = tab == present_tab(view);
        const char *gap = is_full || is_present ? " " : "";

        if (is_present)
            sicp_pen_format(&pen, SICP_BLUE | SICP_BOLD | SICP_REVERSE, " %u %s ", tab + 1, tabs[tab]);
        else if (sicp_pen_room(&pen) > 2)
            sicp_pen_format(&pen, SICP_PLAIN, " %u%s%s%s", tab + 1, gap, is_full ? tabs[tab] : "",
                            tab + 1 < SICP_TABS ? " " : "");
    }
    return has_count;
}

G_GNUC_PRINTF(3, 4) static void draw_notice(sicp_area *area, unsigned style, const char *format, ...)
{
    sicp_area lines = sicp_area_indent(area, 1);
    va_list arguments;

    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    lines.height = CLAMP(area->height - LEAST_FOR_NOTICE + 1, 0, MOST_FOR_NOTICE);
    lines.is_final = true;
    int count = sicp_area_wrap(&lines, 0, style, text);
    sicp_area_take_top(area, MIN(count, lines.height));
}

/* The findings screen has every kind, and the others only the first. */
static void draw_unjudged(const sicp_view *view, sicp_area *area)
{
    g_autoptr(GPtrArray) unread = sicp_view_unread(view);
    unsigned shown = view->screen == SICP_SCREEN_FINDINGS ? unread->len : MIN(unread->len, 1);
    uint64_t gaps = view->model->score.gaps;

    for (unsigned i = 0; i < shown; i++)
        draw_notice(area, SICP_AMBER, "Not judged%s: %s", shown < unread->len ? " (more on screen 3)" : "",
                    (const char *)unread->pdata[i]);
    if (gaps && sicp_view_verdict(view) == SICP_VERDICT_INCOMPLETE)
        draw_notice(area, SICP_AMBER, "Not judged: %s in the capture; see capture-gap among the findings",
                    sicp_words_count((int64_t)gaps, "gap").text);
}

static void draw_hints(const sicp_view *view, sicp_area *area)
{
    g_autoptr(GPtrArray) hints = sicp_analyzer_hints(view->model->analyzer);
    unsigned shown = view->screen == SICP_SCREEN_FINDINGS ? hints->len : MIN(hints->len, 1);

    for (unsigned i = 0; i < shown && !view->model->replay.is_running; i++)
        draw_notice(area, SICP_AMBER | SICP_BOLD, "Hint%s: %s",
                    shown < hints->len ? " (more on screen 3)" : "",
                    ((const sicp_hint *)hints->pdata[i])->message);
}

static void draw_notices(const sicp_view *view, sicp_area *area)
{
    const sicp_feed_status *status = &view->status;
    const sicp_model *model = view->model;
    g_autoptr(GError) limit = NULL;

    if (status->recording_fault)
        draw_notice(area, SICP_RED | SICP_BOLD, "Recording stopped: %s", status->recording_fault);
    if (status->warning)
        draw_notice(area, SICP_AMBER, "%s", status->warning);
    draw_hints(view, area);
    draw_unjudged(view, area);
    if (!sicp_ingest_check_limits(model->ingest, &limit))
        draw_notice(area, SICP_AMBER, "Some traffic is left out: %s", limit->message);
    if (status->kernel_drops)
        draw_notice(area, SICP_AMBER, "The kernel dropped %s; narrow the capture with -f",
                    sicp_words_count((int64_t)status->kernel_drops, "packet").text);
    if (status->view_drops)
        draw_notice(area, SICP_AMBER, "The view fell behind and skipped %s; a recording has them",
                    sicp_words_count((int64_t)status->view_drops, "packet").text);
    if (model->rows.first)
        draw_notice(area, SICP_GREY, "%s dropped (--history %" G_GUINT64_FORMAT "); the totals include them",
                    sicp_words_count((int64_t)model->rows.first, "old row").text, model->row_limit);
    if (view->screen == SICP_SCREEN_EXCHANGES && sicp_filter_is_set(&view->filter)) {
        g_autofree char *filter = sicp_filter_describe(&view->filter);

        draw_notice(area, SICP_BLUE, "Filter: %s (Esc clears it)", filter);
    }
}

void sicp_draw_header(const sicp_view *view, sicp_area *area)
{
    int height = area->height + 1;
    sicp_area title = sicp_area_take_top(area, height >= LEAST_FOR_TITLE);
    sicp_area totals = sicp_area_take_top(area, height >= LEAST_FOR_TOTALS);

    title = sicp_area_indent(&title, 1);
    totals = sicp_area_indent(&totals, 0);
    draw_title(view, sicp_pen_at(&title, 0), !draw_tabs_and_totals(view, sicp_pen_at(&totals, 0)));
    draw_notices(view, area);
}
