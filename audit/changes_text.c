/* --changes for a terminal, and as rows for scripts and spreadsheets, whose keys and columns are an
 * interface. */
#include "audit/changes_report.h"
#include "audit/terminal.h"

enum {
    GAP = 2,
    REMARK_INDENT = 6,
    NARROWEST_CHANGE = 24,
};

static void fit_columns(audit_report *report, const audit_change_log *log, unsigned width,
                        audit_change_columns *columns)
{
    size_t author_width = 0;

    *columns = (audit_change_columns){strlen("When"), strlen("Display"), strlen("Change")};
    for (const GList *each = log->waiting.head; each; each = each->next) {
        g_auto(audit_change_cells) row = audit_change_cells_of(log, report, each->data);

        author_width = MAX(author_width, strlen(row.author));
        columns->time = MAX(columns->time, audit_width_of(row.when));

        columns->display = MAX(columns->display, audit_width_of(row.display));
        columns->change = MAX(columns->change, audit_width_of(row.change));
    }

    size_t others = columns->time + columns->display + author_width + (size_t)3 * GAP;
    columns->change = MIN(columns->change, MAX(width - MIN(others, width), NARROWEST_CHANGE));
}

/* Adds the text at that column, or after a gap if the line has already passed it. */
static void add_cell(GString *line, size_t column, const char *text)
{
    size_t width = audit_width_of(line->str);

    g_string_append_printf(line, "%*s%s", (int)(MAX(column, width + GAP) - width), "", text);
}

static char *lay_out(const audit_change_columns *columns, const char *when, const char *display,
                     const char *change, const char *author)
{
    GString *line = g_string_new(when);
    size_t column = columns->time + GAP;

    add_cell(line, column, display);
    add_cell(line, column += columns->display + GAP, change);
    add_cell(line, column + columns->change + GAP, author);
    return g_string_free(line, FALSE);
}

void audit_change_as_text(audit_report *report, const audit_change_log *log, audit_change_columns *columns,
                          const audit_change *change)
{
    const audit_terminal page = audit_page_of(report->out.file);
    const audit_terminal terminal = audit_terminal_of(report->out.file);
    audit_output *out = &report->out;

    if (!columns->time) {
        fit_columns(report, log, page.width, columns);

        g_autofree char *heading = lay_out(columns, "When", "Display", "Change", "By");
        audit_put_styled(out, &page, AUDIT_STYLE_HEADING, heading);
        audit_put_char(out, '\n');
    }

    g_auto(audit_change_cells) row = audit_change_cells_of(log, report, change);
    g_autofree char *line = lay_out(columns, row.when, row.display, row.change, row.author);
    /* In a file or a pipe a change stays on one line, so that grep finds the whole of it. */
    audit_put_wrapped(out, &terminal, 0, columns->time + columns->display + (size_t)2 * GAP, line);
    if (row.remark) {
        audit_printf(out, "%*s", REMARK_INDENT, "");
        audit_put_wrapped(out, &page, REMARK_INDENT, REMARK_INDENT, row.remark);
    }
}

const char *const audit_change_csv_columns[] = {
    "time", "utc", AUDIT_DISPLAY_COLUMNS, "setting", "item", "from", "to", "how", "by", "message", NULL};

void audit_change_as_row(audit_report *report, audit_rows *rows, const sicp_setting_change *change)
{
    static const char *const hows[] = {
        [SICP_HOW_REPORT] = "unknown", [SICP_HOW_SET] = "set", [SICP_HOW_BROADCAST] = "broadcast"};
    const sicp_display *display = change->display;

    if (change->is_broadcast)
        return;

    g_autofree char *remark = audit_change_remark(report, change);
    audit_row_begin(rows, "change");
    audit_row_time(rows, change->time);
    audit_row_display(rows, sicp_display_host(display), sicp_display_port(display), sicp_display_id(display),
                      audit_name_of(report, display));
    audit_row_setting(rows, change->to);
    audit_row_value(rows, "from", change->from, sicp_display_candidates(display));
    audit_row_value(rows, "to", change->to, sicp_display_candidates(display));
    audit_row_text(rows, "how", hows[change->how]);
    audit_row_text(rows, "by", change->sender);
    audit_row_text(rows, "message", remark);
    audit_row_end(rows);
}
