/* --changes as a page: each display's power and input along time, with its findings on the same axis, and
 * then the changes as a table. Everything that has a colour also has a word or a shape, for printing in grey.
 */
#include "audit/changes_report.h"
#include "audit/html.h"
#include "audit/times.h"
#include "common/explain/label.h"
#include "common/judge/display.h"

#include <inttypes.h>

enum {
    WIDTH = 880,
    LEFT = 190,
    RIGHT = WIDTH - 14,
    AXIS_HEIGHT = 22,
    LANE_HEIGHT = 14,
    MARKS_HEIGHT = 12,
    ROW_HEIGHT = MARKS_HEIGHT + 2 * LANE_HEIGHT + 5,
    ROWS_IN_FIGURE = 12, /* so that each printed page has an axis */
    LETTER_WIDTH = 6,
    LONGEST_LABEL = 22,
    MOST_TICKS = 8,
};

typedef struct {
    audit_report *report;
    const audit_change_log *log;
    sicp_time first;
    sicp_time last;
    GPtrArray *inputs; /* their names, in the order of their colours */
} chart;

static const char *const input_colours[] = {"#bcd7f5", "#f9d5a7", "#d9c7ee", "#f5c2d0",
                                            "#b7e4e0", "#e9e3a1", "#d8c3b0", "#c5cbf2"};

static double x_of(const chart *self, sicp_time time)
{
    return LEFT + (RIGHT - LEFT) * (double)(CLAMP(time, self->first, self->last) - self->first) /
                      (double)MAX(self->last - self->first, 1);
}

/* In seconds. */
static int64_t tick_step(sicp_time span)
{
    static const int steps[] = {1,   2,    5,    10,   30,    60,    120,   300,
                                600, 1800, 3600, 7200, 10800, 21600, 43200, 86400};
    int64_t step = 1;

    for (size_t i = 0; span / SICP_SECOND / step >= MOST_TICKS; i++)
        step = i < G_N_ELEMENTS(steps) ? steps[i] : 2 * step;
    return step;
}

static void put_tick(const chart *self, int64_t seconds, const char *label, int height)
{
    double x = x_of(self, seconds * SICP_SECOND);

    if (seconds * SICP_SECOND >= self->first && seconds * SICP_SECOND <= self->last)
        audit_html(&self->report->out,
                   "<path class=\"axis\" d=\"M%.1f %dV%d\"/><text x=\"%.1f\" y=\"12\" "
                   "text-anchor=\"%s\">%s</text>\n",
                   x, AXIS_HEIGHT - 6, height, x, x > RIGHT - 30 ? "end" : "middle", label);
}

/* The ticks fall on round times of the local day, which is not always 24 hours long. */
static void put_calendar_axis(const chart *self, int64_t step, int height)
{
    bool has_dates = sicp_time_is_date(self->first);
    g_autoptr(GDateTime) first = (has_dates ? g_date_time_new_from_unix_local
                                            : g_date_time_new_from_unix_utc)(self->first / SICP_SECOND);
    int64_t of_day = g_date_time_get_hour(first) * 3600 + g_date_time_get_minute(first) * 60 +
                     g_date_time_get_second(first);
    g_autoptr(GDateTime) start = g_date_time_add_seconds(first, (double)-(of_day % step));

    for (int i = 0; i <= MOST_TICKS + 1; i++) {
        g_autoptr(GDateTime) tick = step < 86400 ? g_date_time_add_seconds(start, (double)(i * step))
                                                 : g_date_time_add_days(start, (int)(i * step / 86400));
        bool is_midnight =
            has_dates && !g_date_time_get_hour(tick) && !g_date_time_get_minute(tick) && step >= 60;
        g_autofree char *label = g_date_time_format(tick, is_midnight ? "%a %-d %b"
                                                          : step < 60 ? "%T"
                                                                      : "%R");

        put_tick(self, g_date_time_to_unix(tick), label, height);
    }
}

static void put_axis(const chart *self, int height)
{
    int64_t step = tick_step(self->last - self->first);

    if (sicp_time_is_date(self->first) ||
        (self->first >= 0 && audit_report_input(self->report, 0)->has_times_of_day)) {
        put_calendar_axis(self, step, height);
        return;
    }
    for (int64_t tick = self->first / SICP_SECOND / step * step; tick <= self->last / SICP_SECOND;
         tick += step) {
        g_autofree char *label = g_strdup_printf("%" PRId64 " s", tick);

        put_tick(self, tick, label, height);
    }
}

static const char *colour_of(chart *self, audit_lane lane, const sicp_fact *value, const char *name)
{
    unsigned index;

    if (lane == AUDIT_LANE_POWER)
        return value->may_be_off ? "#c4c9d0" : "#a6dcb2";
    if (!g_ptr_array_find_with_equal_func(self->inputs, name, g_str_equal, &index)) {
        index = self->inputs->len;
        g_ptr_array_add(self->inputs, g_strdup(name));
    }
    return input_colours[index % G_N_ELEMENTS(input_colours)];
}

static void put_values(chart *self, const audit_display_lanes *own, audit_lane lane, int y)
{
    audit_output *out = &self->report->out;
    const GArray *marks = own->lanes[lane];

    if (marks->len)
        audit_printf(out, "<text class=\"small\" x=\"%d\" y=\"%d\" text-anchor=\"end\">%s</text>\n", LEFT - 5,
                     y + 10, lane == AUDIT_LANE_POWER ? "power" : "input");
    for (unsigned i = 0; i < marks->len; i++) {
        const audit_mark *mark = &g_array_index(marks, audit_mark, i);
        double x = x_of(self, mark->time);
        double width = MAX(x_of(self, i + 1 < marks->len ? mark[1].time : self->last) - x, 1.5);
        g_autofree char *when = audit_phrase_moment(self->report, mark->time);
        sicp_fact_words words;
        const char *name = sicp_fact_describe(mark->value, sicp_display_candidates(own->display), &words);

        audit_html(out,
                   "<g><title>%s from %s%s</title><rect x=\"%.1f\" y=\"%d\" width=\"%.1f\" height=\"%d\" "
                   "fill=\"%s\"/>",
                   name, when, mark->count > 1 ? ", after several changes" : "", x, y, width, LANE_HEIGHT - 1,
                   colour_of(self, lane, mark->value, name));
        if (mark->count)
            audit_printf(out, "<path class=\"edge\" d=\"M%.1f %dv%d\"/>", x, y, LANE_HEIGHT - 1);
        if (width > (double)(strlen(name) * LETTER_WIDTH + 10))
            audit_html(out, "<text class=\"small\" x=\"%.1f\" y=\"%d\">%s</text>", x + 7, y + 10, name);
        audit_put(out, "</g>\n");
    }
    for (unsigned i = 0; i < marks->len; i++) {
        const audit_mark *mark = &g_array_index(marks, audit_mark, i);
        g_autofree char *when = mark->is_unexplained ? audit_phrase_moment(self->report, mark->time) : NULL;

        if (when)
            audit_html(out,
                       "<circle class=\"unexplained\" cx=\"%.1f\" cy=\"%.1f\" r=\"4\"><title>No command "
                       "explains the "
                       "change seen at %s</title></circle>\n",
                       x_of(self, mark->time), y + (LANE_HEIGHT - 1) / 2.0, when);
    }
}

static void put_findings(const chart *self, const GArray *marks, int y)
{
    for (unsigned i = 0; i < marks->len; i++) {
        const audit_mark *mark = &g_array_index(marks, audit_mark, i);
        const sicp_finding_info *info = sicp_finding_info_at(mark->finding);
        g_autofree char *when = audit_phrase_moment(self->report, mark->time);

        audit_html(&self->report->out,
                   "<path class=\"%s\" fill=\"currentColor\" d=\"M%.1f %dl-4 -8h8z\"><title>%s%s at "
                   "%s</title></path>\n",
                   sicp_severity_name(info->severity), x_of(self, mark->time), y, info->name,
                   mark->count > 1 ? " and others" : "", when);
    }
}

static char *label_of(const chart *self, const sicp_display *display)
{
    const audit_change row = {
        {.display = display, .is_broadcast = sicp_display_is_broadcast_address(display)}};
    char buffer[SICP_TEXT_SIZE];

    return sicp_display_id(display) < 0 || sicp_display_is_doubtful(display)
               ? sicp_cli_printable(sicp_display_label(display, buffer, sizeof buffer))
               : audit_change_log_label(self->log, self->report, &row);
}

static void put_row(chart *self, const audit_display_lanes *own, int y)
{
    g_autofree char *label = label_of(self, own->display);
    g_autofree char *shown = g_utf8_substring(label, 0, MIN(g_utf8_strlen(label, -1), LONGEST_LABEL));

    audit_html(&self->report->out, "<text x=\"0\" y=\"%d\"><title>%s</title>%s%s</text>\n",
               y + MARKS_HEIGHT + LANE_HEIGHT + 4, label, shown, g_str_equal(shown, label) ? "" : "...");
    put_findings(self, own->lanes[AUDIT_LANE_FINDINGS], y + MARKS_HEIGHT);
    put_values(self, own, AUDIT_LANE_POWER, y + MARKS_HEIGHT);
    put_values(self, own, AUDIT_LANE_INPUT, y + MARKS_HEIGHT + LANE_HEIGHT);
}

static gint compare_displays(gconstpointer a, gconstpointer b)
{
    const sicp_display *other = ((const audit_display_lanes *)b)->display;

    return sicp_display_compare(((const audit_display_lanes *)a)->display, other);
}

static void put_key(const chart *self, const audit_lanes *lanes)
{
    audit_output *out = &self->report->out;

    audit_put(
        out,
        "<p class=\"quiet key\">Power is green when on, and grey when off. A ring marks a change that no "
        "command explains, at the report that showed it. A triangle is a finding: "
        "<span class=\"error\">error</span>, <span class=\"warning\">warning</span> or "
        "<span class=\"note\">note</span>.");
    for (unsigned i = 0; i < self->inputs->len; i++)
        audit_html(out, "%s <span class=\"whole\" style=\"background:%s\">&nbsp;%s&nbsp;</span>",
                   i ? "" : " Inputs:", input_colours[i % G_N_ELEMENTS(input_colours)],
                   (const char *)self->inputs->pdata[i]);
    if (lanes->is_full)
        audit_printf(out, " Only the first %d displays to be seen are drawn.", AUDIT_MOST_DRAWN);
    audit_put(out, "</p>\n");
}

static void put_time_lines(audit_report *report, const audit_change_log *log, const audit_lanes *lanes)
{
    g_autoptr(GList) displays = g_list_sort(g_hash_table_get_values(lanes->displays), compare_displays);
    g_autoptr(GPtrArray) inputs = g_ptr_array_new_with_free_func(g_free);
    chart self = {report, log, MAX(report->counts.first_time, report->period.since),
                  MIN(report->counts.last_time, report->period.until), inputs};
    unsigned left = g_list_length(displays);
    unsigned figures = (left + ROWS_IN_FIGURE - 1) / ROWS_IN_FIGURE;

    if (!displays || self.first >= self.last)
        return;
    audit_put(&report->out, "<h2>Power and input</h2>\n");
    for (const GList *each = displays; each; figures--) {
        unsigned rows = (left + figures - 1) / figures;
        int height = AXIS_HEIGHT + (int)rows * ROW_HEIGHT;

        audit_printf(
            &report->out,
            "<figure><svg viewBox=\"0 0 %d %d\" role=\"img\" aria-label=\"Power and input along time\">\n",
            WIDTH, height);
        put_axis(&self, height);
        for (unsigned row = 0; row < rows && each; row++, left--, each = each->next)
            put_row(&self, each->data, AXIS_HEIGHT + (int)row * ROW_HEIGHT);
        audit_put(&report->out, "</svg></figure>\n");
    }
    put_key(&self, lanes);
}

static void put_change(audit_report *report, const audit_change_log *log, const audit_change *row)
{
    g_auto(audit_change_cells) cells = audit_change_cells_of(log, report, row);

    audit_html(&report->out, "<tr><td class=\"whole\">%s</td><td class=\"whole\">%s</td><td>%s", cells.when,
               cells.display, cells.change);
    if (cells.remark)
        audit_html(&report->out, "<br><small>%s</small>", cells.remark);
    audit_html(&report->out, "</td><td class=\"whole%s\">%s</td></tr>\n",
               row->change.how == SICP_HOW_REPORT ? " odd" : "", cells.author);
}

/* Those that no command explains, or all. */
static void put_table(audit_report *report, const audit_change_log *log, const char *title, bool lists_all)
{
    bool has_rows = false;

    for (const GList *each = log->waiting.head; each; each = each->next) {
        const audit_change *row = each->data;
        if (!lists_all && row->change.how != SICP_HOW_REPORT)
            continue;
        if (!has_rows)
            audit_html(&report->out,
                       "<h2>%s</h2>\n<table class=\"changes\">\n<thead><tr><th>When</th><th>Display</th>"
                       "<th>Change</th><th>By</th></tr></thead>\n",
                       title);
        has_rows = true;
        put_change(report, log, row);
    }
    audit_put(&report->out, has_rows ? "</table>\n" : "");
}

void audit_changes_as_html(audit_report *report, const audit_change_log *log, const audit_lanes *lanes,
                           bool has_left_out)
{
    enum {
        FEW_CHANGES = 20
    };
    g_autofree char *totals = audit_change_log_totals(log);

    audit_html(&report->out, "<div class=\"verdict %s\"><p><b>%s</b></p>\n",
               log->unexplained ? "warning" : "good", totals);
    if (has_left_out)
        audit_printf(
            &report->out,
            "<p>Only the last %u are listed. For earlier ones, use --until, or the text or CSV.</p>\n",
            log->waiting.length);
    audit_put(&report->out, "</div>\n");
    put_time_lines(report, log, lanes);
    if (log->waiting.length > FEW_CHANGES)
        put_table(report, log, "Changes that no command explains", false);
    put_table(report, log, "All changes", true);
}
