/* Inline SVG plots of latency and of findings, on one time axis. */
#include "audit/html.h"
#include "audit/rules.h"
#include "audit/times.h"
#include "common/judge/options.h"

#include <inttypes.h>
#include <math.h>

enum {
    WIDTH = 880,
    LEFT = 160,
    RIGHT = WIDTH - 24,
    TOP = 12,
    AXIS_HEIGHT = 40,
    LATENCY_HEIGHT = 220,
    ROW_HEIGHT = 20,
    TICKS = 7,
};

/* The smallest of 1, 2, 5, 10, ... that cuts the span into no more than TICKS parts. */
static double round_step(double span)
{
    double power = pow(10, floor(log10(span / TICKS)));
    double ratio = span / TICKS / power;

    return power * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
}

static double x_of(const audit_timeline *timeline, double slot)
{
    return LEFT + slot * (RIGHT - LEFT) / timeline->used;
}

static void begin_plot(audit_report *report, const audit_timeline *timeline, int bottom, const char *label)
{
    audit_output *out = &report->out;
    double seconds = (double)timeline->used * (double)timeline->slot_width / SICP_SECOND;
    double unit = seconds > 4 * 3600 ? 3600 : seconds > 300 ? 60 : 1;
    double step = round_step(seconds / unit);
    g_autofree char *start = audit_phrase_moment(report, timeline->start);

    audit_html(out, "<figure><svg viewBox=\"0 0 %d %d\" role=\"img\" aria-label=\"%s\">\n", WIDTH,
               bottom + AXIS_HEIGHT, label);
    for (int tick = 0; tick * step * unit <= seconds; tick++) {
        double x = x_of(timeline, tick * step * unit / seconds * timeline->used);

        audit_printf(out,
                     "<path class=\"grid\" d=\"M%.1f %dV%d\"/><text x=\"%.1f\" y=\"%d\" "
                     "text-anchor=\"middle\">%g</text>\n",
                     x, TOP, bottom + 4, x, bottom + 17, tick * step);
    }
    audit_html(out, "<text x=\"%d\" y=\"%d\" text-anchor=\"middle\">%s after %s</text>\n", (LEFT + RIGHT) / 2,
               bottom + 34,
               unit > 60  ? "hours"
               : unit > 1 ? "minutes"
                          : "seconds",
               start);
}

static void put_row_label(audit_output *out, double y, const char *label)
{
    audit_html(
        out,
        "<path class=\"grid\" d=\"M%d %.1fH%d\"/><text x=\"%d\" y=\"%.1f\" text-anchor=\"end\">%s</text>\n",
        LEFT, y, RIGHT, LEFT - 8, y + 4, label);
}

static double y_of(sicp_time latency, sicp_time highest)
{
    return TOP + LATENCY_HEIGHT * (1 - (double)latency / (double)highest);
}

static void put_latency_scale(audit_output *out, sicp_time highest, sicp_time limit, bool is_one_of_several)
{
    sicp_time step = (sicp_time)round_step((double)highest);
    double y = y_of(limit, highest);

    for (sicp_time latency = 0; latency <= highest; latency += step) {
        g_autofree char *label = g_strdup_printf("%g ms", (double)latency / SICP_MILLISECOND);

        put_row_label(out, y_of(latency, highest), label);
    }
    audit_printf(out,
                 "<path class=\"error\" stroke=\"currentColor\" stroke-dasharray=\"6 4\" d=\"M%d %.1fH%d\"/>"
                 "<text x=\"%d\" y=\"%.1f\">%slimit: %g ms</text>\n",
                 LEFT, y, RIGHT, LEFT + 6, y - 5, is_one_of_several ? "shortest " : "",
                 (double)limit / SICP_MILLISECOND);
}

static void plot_latency(audit_report *report, const audit_timeline *timeline)
{
    audit_output *out = &report->out;
    g_autoptr(GArray) limits = audit_reply_limits(report);
    sicp_time limit = g_array_index(limits, sicp_time, 0);
    sicp_time slowest = -1;

    for (unsigned i = 0; i < timeline->used; i++)
        slowest = MAX(slowest, timeline->slots[i].replies ? timeline->slots[i].slowest : -1);
    if (slowest < 0)
        return;

    sicp_time highest = MAX(slowest, limit) / 5 * 6;
    audit_put(out, "<h2>Latency</h2>\n");
    begin_plot(report, timeline, TOP + LATENCY_HEIGHT, "Latency of the replies over time");
    put_latency_scale(out, highest, limit, limits->len > 1);
    for (unsigned i = 0; i < timeline->used; i++) {
        const audit_slot *slot = &timeline->slots[i];
        double x = x_of(timeline, i + 0.5);
        double y = y_of(slot->slowest, highest);

        if (slot->replies)
            audit_printf(
                out,
                "<g class=\"%s\" fill=\"currentColor\"><path stroke=\"currentColor\" opacity=\".35\" "
                "stroke-width=\"2\" d=\"M%.1f %.1fV%.1f\"/><circle cx=\"%.1f\" cy=\"%.1f\" r=\"2.5\"/></g>\n",
                slot->findings[SICP_FINDING_LATE_REPLY] ? "error" : "note", x, y_of(slot->fastest, highest),
                y, x, y);
    }
    audit_put(out,
              "</svg><figcaption>Each dot is a reply, red if it is reported as late. Where replies are too "
              "close to show "
              "apart, the dot is the slowest and a line runs down to the fastest.</figcaption></figure>\n");
}

static void plot_kind(audit_output *out, const audit_timeline *timeline, sicp_finding_kind kind, double y)
{
    const sicp_finding_info *info = sicp_finding_info_at(kind);
    uint64_t most = 1;

    for (unsigned i = 0; i < timeline->used; i++)
        most = MAX(most, timeline->slots[i].findings[kind]);
    put_row_label(out, y, info->name);
    audit_printf(out, "<path class=\"%s\" stroke=\"currentColor\" stroke-width=\"3\" d=\"",
                 sicp_severity_name(info->severity));
    for (unsigned i = 0; i < timeline->used; i++) {
        uint64_t count = timeline->slots[i].findings[kind];
        double height = 4 + (ROW_HEIGHT - 8) * (double)count / (double)most;

        if (count)
            audit_printf(out, "M%.1f %.1fv%.1f", x_of(timeline, i + 0.5), y - height / 2, height);
    }
    audit_put(out, "\"/>\n");
}

static void plot_findings(audit_report *report, const audit_timeline *timeline)
{
    audit_output *out = &report->out;
    const audit_tally *tally = &report->tally;
    int rows = 0;

    for (sicp_finding_kind kind = 0; kind < SICP_FINDING_COUNT; kind++)
        rows += sicp_score_of_kind(&tally->score, kind) > 0;
    if (!rows)
        return;
    audit_put(out, "<h2>Findings over time</h2>\n");
    begin_plot(report, timeline, TOP + rows * ROW_HEIGHT, "Findings over time");
    rows = 0;
    for (sicp_finding_kind kind = 0; kind < SICP_FINDING_COUNT; kind++) {
        if (sicp_score_of_kind(&tally->score, kind))
            plot_kind(out, timeline, kind, TOP + (rows++ + 0.5) * ROW_HEIGHT);
    }
    audit_put(out,
              "</svg><figcaption>Errors are red, warnings amber and notes blue. Within a row, a taller mark "
              "stands for more findings.</figcaption></figure>\n");
}

void audit_html_plots(audit_report *report, const audit_timeline *timeline)
{
    if (!timeline->used)
        return;
    plot_latency(report, timeline);
    plot_findings(report, timeline);
}
