/* The report for a person at a terminal: the verdict, the findings by display, then the displays. */
#include "audit/phrases.h"
#include "audit/terminal.h"

#include <inttypes.h>

enum {
    INDENT = 6,
    MAX_UNSHOWN = 200,
    FEW_FRAMES = 10,
};

/* A finding as it is listed while reading. */
typedef struct {
    sicp_severity severity;
    char *heading;
    char *message;
} entry;

typedef struct {
    audit_terminal terminal;
    GPtrArray *unshown; /* entries, in case the input turns out to be live */
    GString *typed; /* the first few frames without times, which were probably typed to learn their meaning */
    bool has_listed;
} text_state;

static void free_entry(gpointer data)
{
    entry *listed = data;

    g_free(listed->heading);
    g_free(listed->message);
    g_free(listed);
}

static void *new_state(const audit_report *report)
{
    text_state *state = g_new(text_state, 1);

    *state = (text_state){audit_terminal_of(report->out.file), g_ptr_array_new_with_free_func(free_entry),
                          g_string_new(NULL), false};
    return state;
}

static void free_state(void *data)
{
    text_state *state = data;

    g_ptr_array_unref(state->unshown);
    g_string_free(state->typed, TRUE);
    g_free(state);
}

static void put_entry(audit_report *report, const entry *listed)
{
    const text_state *state = report->state;
    audit_output *out = &report->out;
    const char *severity = sicp_severity_name(listed->severity);

    audit_put(out, "  ");
    audit_put_styled(out, &state->terminal, (audit_style)listed->severity, severity);
    audit_put_char(out, ' ');
    audit_put_wrapped(out, &state->terminal, strlen(severity) + 3, INDENT, listed->heading);
    audit_printf(out, "%*s", INDENT, "");
    audit_put_wrapped(out, &state->terminal, INDENT, INDENT, listed->message);
}

static void describe_frame(GString *line, const sicp_frame *frame)
{
    g_autofree char *time = audit_phrase_time(frame->time);
    char text[SICP_TEXT_SIZE];

    g_string_append_printf(line, "#%-4" PRIu64 " %*s%s%s %c ", frame->number, *time ? 12 : 0, time,
                           *time ? "  " : "", sicp_display_name(frame->display, text, sizeof text),
                           "><?"[frame->direction]);
    g_string_append(line, sicp_frame_summary(frame, text, sizeof text));
    if (frame->latency != SICP_NO_TIME) {
        g_autofree char *latency = audit_phrase_duration(frame->latency);

        g_string_append_printf(line, "  (%s after #%" PRIu64 ")", latency, frame->request);
    } else if (frame->request) {
        g_string_append_printf(line, "  (answers #%" PRIu64 ")", frame->request);
    }
    g_string_append_c(line, '\n');
}

static void list_frame(audit_report *report, const sicp_frame *frame)
{
    text_state *state = report->state;

    if (report->settings->lists_frames) {
        g_autoptr(GString) line = g_string_new(NULL);

        describe_frame(line, frame);
        audit_put(&report->out, line->str);
        state->has_listed = true;
    } else if (frame->number <= FEW_FRAMES && frame->time == SICP_NO_TIME) {
        describe_frame(state->typed, frame);
    }
}

static void show_unshown(audit_report *report)
{
    text_state *state = report->state;

    if (!report->is_live && !report->settings->lists_frames)
        return;
    for (unsigned i = 0; i < state->unshown->len; i++) {
        put_entry(report, state->unshown->pdata[i]);
        state->has_listed = true;
    }
    g_ptr_array_set_size(state->unshown, 0);
}

static void list_finding(audit_report *report, const sicp_finding *finding)
{
    text_state *state = report->state;
    char text[SICP_TEXT_SIZE];

    show_unshown(report);
    if (state->unshown->len == MAX_UNSHOWN)
        return;

    g_autofree char *where = report->settings->lists_frames && finding->frame
                                 ? g_strdup_printf("#%" PRIu64, finding->frame->number)
                                 : audit_phrase_place(report, finding->record, finding->time);
    entry *listed = g_new(entry, 1);
    listed->severity = sicp_severity_of(finding->kind);
    listed->heading = g_strdup_printf("%s (blame: %s) at %s, %s", sicp_finding_info_at(finding->kind)->name,
                                      sicp_blame_name(finding->blame), where,
                                      sicp_display_name(finding->display, text, sizeof text));
    listed->message = g_strdup(sicp_finding_message(finding, text, sizeof text));
    g_ptr_array_add(state->unshown, listed);
    show_unshown(report);
}

static void put_line(audit_report *report, const char *text)
{
    const text_state *state = report->state;

    audit_put_wrapped(&report->out, &state->terminal, 0, 2, text);
}

static void put_verdict(audit_report *report)
{
    const text_state *state = report->state;
    audit_verdict verdict = audit_verdict_of(report);
    g_autofree char *totals = audit_phrase_totals(report);
    g_autoptr(GPtrArray) caveats = audit_phrase_caveats(report);

    audit_put_styled(&report->out, &state->terminal,
                     verdict.severity == SICP_SEVERITY_NOTE ? AUDIT_STYLE_GOOD
                                                            : (audit_style)verdict.severity,
                     verdict.word);
    audit_put(&report->out, ": ");
    audit_put_wrapped(&report->out, &state->terminal, strlen(verdict.word) + 2, 2, totals);
    for (sicp_blame blame = 0; blame < SICP_BLAME_COUNT; blame++) {
        g_autofree char *counts = audit_phrase_blamed(&report->tally, blame);

        if (*counts)
            audit_printf(&report->out, "  Blamed on the %s: %s\n", sicp_blame_name(blame), counts);
    }
    for (unsigned i = 0; i < caveats->len; i++)
        put_line(report, caveats->pdata[i]);
}

static void put_groups(audit_report *report, const audit_display *display)
{
    const text_state *state = report->state;
    char name[SICP_TEXT_SIZE];

    audit_put_char(&report->out, '\n');
    audit_put_styled(&report->out, &state->terminal, AUDIT_STYLE_HEADING,
                     sicp_display_name(display->display, name, sizeof name));
    audit_put_char(&report->out, '\n');
    for (GSList *each = display->groups; each; each = each->next) {
        const audit_group *group = each->data;
        g_autofree char *where = audit_phrase_place(report, group->record, group->time);
        g_autofree char *heading = g_strdup_printf(
            "%s x%" PRIu64 " (blame: %s), %s %s", sicp_finding_info_at(group->kind)->name, group->count,
            sicp_blame_name(group->blame), group->count > 1 ? "first at" : "at", where);

        put_entry(report, &(entry){sicp_severity_of(group->kind), heading, group->message});
    }
}

static void put_displays(audit_report *report)
{
    const text_state *state = report->state;
    const GPtrArray *displays = report->tally.displays;
    g_autoptr(GPtrArray) rows = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev);

    for (unsigned i = 0; i < displays->len; i++)
        g_ptr_array_add(rows, audit_phrase_display_row(displays->pdata[i]));
    if (rows->len) {
        audit_put_char(&report->out, '\n');
        audit_put_table(&report->out, &state->terminal, audit_display_headings, rows, AUDIT_COLUMN_REQUESTS);
    }
}

static void put_inputs(audit_report *report)
{
    const sicp_input_info *first = audit_report_input(report, 0);
    g_autofree char *name = sicp_cli_printable(first->name);
    g_autofree char *span = audit_phrase_span(&report->counts);
    g_autoptr(GString) line = g_string_new(NULL);
    unsigned others = 0;

    while (audit_report_input(report, others + 1))
        others++;
    g_string_printf(line, "Read %s (%s)", name, first->format);
    if (others)
        g_string_append_printf(line, " and %u more", others);
    g_string_append_printf(line, "%s%s.", *span ? ": " : "", span);
    audit_put_char(&report->out, '\n');
    put_line(report, line->str);
}

static void end(audit_report *report)
{
    const text_state *state = report->state;
    const GPtrArray *displays = report->tally.addresses;

    if (state->has_listed)
        audit_put_char(&report->out, '\n');
    put_verdict(report);
    if (state->typed->len && report->tally.frames <= FEW_FRAMES)
        audit_printf(&report->out, "\n%s", state->typed->str);
    for (unsigned i = 0; i < displays->len; i++) {
        const audit_display *display = displays->pdata[i];

        if (display->groups)
            put_groups(report, display);
    }
    put_displays(report);
    put_inputs(report);
}

const audit_format audit_text_format = {
    .new_state = new_state,
    .frame = list_frame,
    .finding = list_finding,
    .idle = show_unshown,
    .end = end,
    .free_state = free_state,
};
