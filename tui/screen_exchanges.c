/* The list: a row for each request with its reply, and under it what is wrong with the selected one. */
#include "tui/screen.h"

#include <string.h>

enum {
    MARK_WIDTH = 2,
    CLOCK_WIDTH = 12,
    SECONDS_WIDTH = 7,
    LATENCY_WIDTH = 7,
    WIDEST_COMMAND = 52,
    WIDEST_RESULT = 32,
    SHORTEST_NAME = 14,
    USUAL_FINDINGS = 12,
    LONGEST_FINDING = 19,
    /* Screens narrower than these go without a column. */
    LEAST_FOR_TIME = 68,
    LEAST_FOR_LATENCY = 56,
    LEAST_FOR_FULL_NAMES = 100,
    LEAST_FOR_FULL_DATES = 130,
};

typedef struct {
    int time;
    int sender;
    int unit;
    int command;
    int latency;
    int result; /* the result and the findings each use any room that the other leaves */
    bool has_short_names;
    bool has_full_dates;
    size_t sender_prefix; /* that is left out */
} columns;

static int time_width(const sicp_view *view, bool has_full_dates)
{
    const sicp_row *last = sicp_model_row(view->model, view->model->rows.end - 1);
    int width = last ? sicp_text_width(sicp_words_time(view, last->time).text) : 0;

    if (view->model->first_time == SICP_NO_TIME)
        return 0;
    if (sicp_words_has_dates(view))
        return sicp_text_width(sicp_words_list_time(view, view->model->first_time, has_full_dates).text);
    return sicp_words_has_clock(view) ? CLOCK_WIDTH : MAX(width, SECONDS_WIDTH);
}

static columns fit_columns(const sicp_view *view, int width)
{
    bool is_timed = view->model->first_time != SICP_NO_TIME;
    columns fitted = {.time = width >= LEAST_FOR_TIME ? time_width(view, width >= LEAST_FOR_FULL_DATES) : 0,
                      .has_full_dates = width >= LEAST_FOR_FULL_DATES,
                      .latency = width >= LEAST_FOR_LATENCY && is_timed ? LATENCY_WIDTH : 0};

    fitted.unit = sicp_unit_column(&view->model->display_list, width >= LEAST_FOR_FULL_NAMES ? width / 5 : 0,
                                   &fitted.has_short_names);
    fitted.unit = MIN(fitted.unit, width / 5);
    if (view->model->has_several_senders && width >= LEAST_FOR_TIME) {
        /* Addresses that share the rest differ by a number of up to three digits. */
        size_t longest =
            MAX(strlen(view->model->first_sender) + 2, view->model->sender_prefix + strlen(".255"));

        fitted.sender_prefix = width >= LEAST_FOR_FULL_NAMES ? 0 : view->model->sender_prefix;
        fitted.sender = CLAMP((int)(longest - fitted.sender_prefix), sicp_text_width("From"), width / 6);
    }

    int left = width - (1 + MARK_WIDTH + 1) - (fitted.time + !!fitted.time) -
               (fitted.sender + !!fitted.sender) - (fitted.unit + 1) - (fitted.latency + !!fitted.latency) -
               1;
    fitted.command = CLAMP(left * 13 / 25, 1, WIDEST_COMMAND);
    left -= fitted.command;
    fitted.result = CLAMP(MIN(left - USUAL_FINDINGS - 1, left / 2), 1, WIDEST_RESULT);
    return fitted;
}

static void draw_heading(sicp_pen pen, const columns *fitted)
{
    sicp_pen_cell(&pen, MARK_WIDTH, SICP_BOLD, "");
    sicp_pen_cell(&pen, fitted->time >= CLOCK_WIDTH ? fitted->time : -fitted->time, SICP_BOLD, "Time");
    sicp_pen_cell(&pen, fitted->sender, SICP_BOLD, "From");
    sicp_pen_cell(&pen, fitted->unit, SICP_BOLD, "Display");
    sicp_pen_cell(&pen, fitted->command, SICP_BOLD, "Command");
    sicp_pen_cell(&pen, -fitted->latency, SICP_BOLD, "Latency");
    if (fitted->result < sicp_text_width("Result")) {
        sicp_pen_put(&pen, SICP_BOLD, "Result");
        return;
    }
    sicp_pen_cell(&pen, fitted->result, SICP_BOLD, "Result");
    if (sicp_pen_room(&pen) < LONGEST_FINDING)
        sicp_pen_put_last(&pen, SICP_BOLD, "Findings");
    else
        sicp_pen_put(&pen, SICP_BOLD, "Findings");
}

/* As many names as fit, then how many more there are. A broadcast can have one finding many times. */
static sicp_words name_findings(const sicp_row *row, int room)
{
    sicp_words names = {0};
    sicp_finding_set unnamed = row->kinds;

    for (const sicp_row_finding *finding = row->findings; finding; finding = finding->next) {
        sicp_finding_set bit = sicp_finding_bit(finding->kind);
        sicp_words longer = sicp_words_format("%s%s%s", names.text, *names.text ? ", " : "",
                                              sicp_finding_info_at(finding->kind)->name);

        if (!(unnamed & bit))
            continue;
        if (*names.text &&
            sicp_text_width(longer.text) + (unnamed == bit ? 0 : 3) > MIN(room, (int)sizeof names.text - 4))
            return sicp_words_format("%s%s+%d", names.text, sicp_text_width(names.text) + 3 > room ? "" : " ",
                                     __builtin_popcountll(unnamed));
        names = longer;
        unnamed &= ~bit;
    }
    return names;
}

static unsigned result_style(const sicp_row *row)
{
    if (row->state == SICP_ROW_OVERDUE)
        return SICP_AMBER;
    if (row->state != SICP_ROW_ANSWERED)
        return sicp_row_is_unanswered(row) ? SICP_RED : SICP_GREY;
    return row->last_reply->frame->acknowledges && !sicp_row_is_problem(row) ? SICP_GREEN : SICP_PLAIN;
}

static sicp_words describe_result(const sicp_row *row)
{
    const sicp_row_reply *last = row->last_reply;
    int64_t count = 0;

    if (!row->unit->is_broadcast || !last)
        return sicp_words_format("%s", sicp_row_result(row));
    for (const sicp_row_reply *reply = last; reply; reply = reply->earlier)
        count++;
    return count == 1 ? sicp_words_format("%s from %d", row->result, last->unit->id)
                      : sicp_words_format("%s replies", sicp_words_number(count).text);
}

static void draw_outcome(sicp_pen pen, const sicp_row *row, int result_width)
{
    sicp_words result = describe_result(row);
    int wanted = sicp_text_width(result.text);

    if (row->findings) {
        sicp_words names = name_findings(row, sicp_pen_room(&pen) - MIN(wanted, result_width) - 1);
        sicp_pen last = pen;

        /* In a column that the names can outgrow, they line up on the right. */
        last.x = pen.end - sicp_text_width(names.text);
        if (sicp_pen_room(&pen) - result_width > LONGEST_FINDING)
            last.x = MIN(last.x, pen.x + MAX(wanted, result_width) + 1);
        last.x = MAX(last.x, pen.x);
        pen.end = last.x - 1;
        sicp_pen_put(&last, sicp_style_of_severity(row->severity), names.text);
    }
    sicp_pen_put(&pen, result_style(row), result.text);
}

/* The value says more than the end of the command's name, so the name is cut first. */
static void draw_command(sicp_pen pen, const char *summary)
{
    const char *value = strstr(summary, ": ");
    g_autofree char *name = value ? g_strndup(summary, (size_t)(value - summary)) : NULL;
    sicp_pen start = pen;

    if (!value) {
        sicp_pen_put(&pen, SICP_PLAIN, summary);
        return;
    }
    if (sicp_text_width(value) <= sicp_pen_room(&pen) - SHORTEST_NAME)
        start.end -= sicp_text_width(value);
    sicp_pen_put(&start, SICP_PLAIN, name);
    pen.x = start.x;
    sicp_pen_put(&pen, SICP_PLAIN, value);
}

static void draw_row(const sicp_view *view, sicp_pen pen, const sicp_row *row, const columns *fitted)
{
    sicp_words latency = sicp_words_latency(fitted->latency ? row->latency : SICP_NO_TIME);

    sicp_pen_cell(&pen, MARK_WIDTH, sicp_style_of_severity(row->severity), sicp_words_mark(row->severity));
    sicp_pen_cell(&pen, -fitted->time, SICP_GREY,
                  sicp_words_list_time(view, row->time, fitted->has_full_dates).text);
    sicp_pen_cell(&pen, fitted->sender, SICP_PLAIN, row->sender ? row->sender + fitted->sender_prefix : "");
    sicp_pen_cell(&pen, fitted->unit, SICP_PLAIN,
                  sicp_words_unit(&view->model->display_list, row->unit, fitted->has_short_names).text);

    /* The command has whatever the latency leaves of its column. */
    sicp_pen middle = pen;
    middle.end = MIN(pen.x + fitted->command + fitted->latency + !!fitted->latency, pen.end);
    pen.x = middle.end + 1;
    sicp_pen_put_last(&middle, SICP_PLAIN, latency.text);
    middle.end -= !!*latency.text;
    draw_command(middle, row->summary);
    draw_outcome(pen, row, fitted->result);
}

/* Keeps the top row where it is, unless the cursor would be out of sight or the screen could be fuller. */
static void scroll(sicp_view *view, int height)
{
    uint64_t top = sicp_view_seek(view, MIN(view->top_row, view->cursor), 1);
    uint64_t bottom = top;
    uint64_t next;

    for (int line = 1; line < height && (next = sicp_view_seek(view, bottom + 1, 1)) != SICP_NO_ROW; line++)
        bottom = next;
    top = MAX(bottom, view->cursor);
    for (int line = 1; line < height && (next = sicp_view_seek(view, top - 1, -1)) != SICP_NO_ROW; line++)
        top = next;
    view->top_row = top;
}

static void explain_row(const sicp_row *row, const sicp_area *pane)
{
    int line = 0;

    for (const sicp_row_finding *finding = row->findings; finding && line < pane->height;
         finding = finding->next) {
        g_autofree char *text =
            g_strdup_printf("%s: %s", sicp_finding_info_at(finding->kind)->name, finding->message);
        sicp_pen pen = sicp_pen_at(pane, line);

        line = sicp_area_wrap(pane, line, SICP_PLAIN, text);
        sicp_pen_put(&pen, sicp_style_of_severity((int)sicp_severity_of(finding->kind)) | SICP_BOLD,
                     sicp_finding_info_at(finding->kind)->name);
    }
    if (row->findings)
        return;

    char summary[SICP_TEXT_SIZE];
    line = sicp_area_wrap(pane, 0, SICP_PLAIN, row->summary);
    if (row->last_reply)
        sicp_area_wrap(pane, line, SICP_PLAIN,
                       sicp_frame_summary(row->last_reply->frame, summary, sizeof summary));
    else if (row->state == SICP_ROW_UNANSWERED)
        sicp_area_wrap(
            pane, line, SICP_GREY,
            "No reply is in the capture. Nobody is blamed: none was owed, or the capture could have "
            "missed it.");
    else if (row->state == SICP_ROW_OVERDUE)
        sicp_area_wrap(pane, line, SICP_AMBER, "The time for a reply has passed. One may still come.");
}

static sicp_words describe_position(const sicp_view *view)
{
    bool can_grow = !view->model->has_ended && view->status.advice && view->pause_end == SICP_NO_ROW;
    const char *following = view->is_following ? ", following" : "; End follows";

    return sicp_words_format(
        "row %s of %s%s", sicp_words_number((int64_t)sicp_view_count(view, view->cursor + 1)).text,
        sicp_words_number((int64_t)sicp_view_count(view, SICP_NO_ROW)).text, can_grow ? following : "");
}

static const char *explain_emptiness(const sicp_view *view)
{
    if (view->model->replay.is_running)
        return "";
    if (view->pause_end != SICP_NO_ROW)
        return "No rows from before the pause. Space shows the new ones.";
    if (view->filter.has_group && view->model->rows.first)
        return "No row that is still held passes the filter. Esc clears it.";
    return sicp_filter_is_set(&view->filter) ? "No row passes the filter. Esc clears it."
                                             : "No rows are held.";
}

void sicp_draw_exchanges(sicp_view *view, sicp_area area)
{
    const sicp_row *selected = view->model->replay.is_running ? NULL : sicp_view_row(view);
    const columns fitted = fit_columns(view, area.width);
    sicp_area pane = sicp_draw_pane(&area, selected ? selected->unit->name : "",
                                    selected ? describe_position(view).text : "");

    draw_heading(sicp_draw_heading(&area), &fitted);
    view->page = (unsigned)MAX(area.height, 1);
    if (!selected) {
        area = sicp_area_indent(&area, 1);
        sicp_area_wrap(&area, area.height > 2, SICP_PLAIN, explain_emptiness(view));
        return;
    }
    scroll(view, area.height);

    uint64_t index = view->top_row;
    for (int line = 0; line < area.height && index != SICP_NO_ROW; line++) {
        draw_row(view, sicp_pen_for_row(&area, line, index == view->cursor),
                 sicp_model_row(view->model, index), &fitted);
        index = sicp_view_seek(view, index + 1, 1);
    }
    explain_row(selected, &pane);
}
