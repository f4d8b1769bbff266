/* Totals by who is at fault, and under each party, by kind. */
#include "tui/screen.h"

enum {
    COUNT_WIDTH = 9,
    NAME_WIDTH = 27,
    SEVERITY_WIDTH = 8,
};

static const struct {
    const char *title;
    const char *meaning;
} parties[SICP_BLAME_COUNT] = {
    [SICP_BLAME_CONTROLLER] = {"Controller",
                               "The control system sent something wrong, or did not wait. Look at its "
                               "driver or its program."},
    [SICP_BLAME_DISPLAY] = {"Display",
                            "A display was silent, late or wrong, refused a valid request, or raised an "
                            "alert. Look at its monitor ID, its power mode and its firmware."},
    [SICP_BLAME_LINE] = {"Line",
                         "Bytes were spoiled or delayed on the way. Look at the cable, the baud rate or the "
                         "network."},
    [SICP_BLAME_CAPTURE] = {"Capture",
                            "The capture itself missed something, so no device is blamed. Look at the tap "
                            "or the mirror port."},
};

static int count_width(const sicp_area *area)
{
    return MIN(COUNT_WIDTH, MAX(area->width / 6, 1));
}

static void draw_party(const sicp_view *view, sicp_pen pen, sicp_blame blame)
{
    int64_t counts[SICP_SEVERITY_COUNT] = {0};
    const char *before = "";

    sicp_pen_cell(&pen, NAME_WIDTH, SICP_BOLD, parties[blame].title);
    for (sicp_finding_kind kind = 0; sicp_finding_info_at(kind); kind++)
        counts[sicp_severity_of(kind)] += (int64_t)view->model->score.counted[kind][blame];
    for (int severity = SICP_SEVERITY_ERROR; severity >= 0; severity--) {
        if (!counts[severity])
            continue;
        sicp_pen_format(&pen, SICP_BOLD, "%s%s", before,
                        sicp_words_count(counts[severity], sicp_severity_name((sicp_severity)severity)).text);
        before = ", ";
    }
}

static void draw_kind(sicp_pen pen, sicp_finding_kind kind)
{
    const sicp_finding_info *info = sicp_finding_info_at(kind);
    unsigned style = sicp_style_of_severity((int)info->severity);

    sicp_pen_cell(&pen, NAME_WIDTH, style,
                  sicp_words_format("  %-2s %s", sicp_words_mark((int)info->severity), info->name).text);
    sicp_pen_cell(&pen, SEVERITY_WIDTH, SICP_PLAIN, sicp_severity_name(info->severity));
    sicp_pen_put(&pen, SICP_PLAIN, info->title);
}

static void draw_heading(sicp_area *area)
{
    sicp_pen pen = sicp_draw_heading(area);

    sicp_pen_cell(&pen, -count_width(area), SICP_BOLD, "Count");
    pen.x++;
    sicp_pen_put(&pen, SICP_BOLD, "At fault, and finding");
}

static void explain_group(sicp_area *area, sicp_finding_group group, int64_t total)
{
    const sicp_finding_info *info =
        group.kind == SICP_ANY ? NULL : sicp_finding_info_at((sicp_finding_kind)group.kind);
    sicp_area pane =
        sicp_draw_pane(area, info ? info->title : parties[group.blame].title,
                       sicp_words_format("%s in all", sicp_words_count(total, "finding").text).text);
    g_autofree char *rule = info ? g_strconcat("Rule: ", info->rule, NULL) : NULL;

    sicp_area_wrap(&pane, 0, SICP_PLAIN, rule ? rule : parties[group.blame].meaning);
}

void sicp_draw_findings(sicp_view *view, sicp_area area)
{
    g_autoptr(GArray) groups = sicp_view_groups(view);
    int at = (int)sicp_view_line(view);

    if (!groups->len) {
        area = sicp_area_indent(&area, 1);
        sicp_area_wrap(&area, area.height > 1, SICP_GREEN,
                       view->model->has_ended ? "No findings." : "No findings so far.");
        return;
    }
    explain_group(&area, g_array_index(groups, sicp_finding_group, at),
                  sicp_totals_findings(&view->model->tally));
    draw_heading(&area);
    view->page = (unsigned)MAX(area.height, 1);
    sicp_area_follow(&area, &view->top_line[SICP_SCREEN_FINDINGS], at, at, (int)groups->len);
    for (int line = 0; line < (int)groups->len; line++) {
        sicp_finding_group group = g_array_index(groups, sicp_finding_group, line);
        sicp_pen pen = sicp_pen_for_row(&area, line, line == at);

        sicp_pen_cell(&pen, -count_width(&area), group.kind == SICP_ANY ? SICP_BOLD : SICP_PLAIN,
                      sicp_words_number(sicp_view_group_total(view, group)).text);
        pen.x++;
        if (group.kind == SICP_ANY)
            draw_party(view, pen, group.blame);
        else
            draw_kind(pen, (sicp_finding_kind)group.kind);
    }
}
