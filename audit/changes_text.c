/* --changes for a terminal, and as rows for scripts and spreadsheets, whose keys and columns are an
 * interface. */
#include "audit/changes_report.h"
#include "audit/terminal.h"
#include "audit/times.h"

enum {
    GAP = 2,
    REMARK_INDENT = 6,
    NARROWEST_CHANGE = 24,
};

typedef struct {
    char *time;
    char *display;
    char *change;
} cells;

static cells cells_of(const audit_report *report, const audit_change_log *log,
                      const sicp_setting_change *change)
{
    return (cells){change->time == SICP_NO_TIME ? audit_phrase_place(report, change->record, change->time)
                                                : audit_phrase_moment(report, change->time),
                   audit_change_log_label(log, report, change->display, change->is_broadcast),
                   sicp_setting_change_text(change, sicp_display_candidates(change->display))};
}

static void clear_cells(cells *row)
{
    g_free(row->time);
    g_free(row->display);
    g_free(row->change);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(cells, clear_cells)

static void fit_columns(audit_report *report, const audit_change_log *log, unsigned width,
                        audit_change_columns *columns)
{
    size_t author_width = 0;

    *columns = (audit_change_columns){strlen("When"), strlen("Display"), strlen("Change")};
    for (const GList *each = log->waiting.head; each; each = each->next) {
        g_auto(cells) row = cells_of(report, log, each->data);
        g_autofree char *author = sicp_setting_change_author(each->data);

        author_width = MAX(author_width, strlen(author));
        columns->time = MAX(columns->time, audit_width_of(row.time));
        columns->display = MAX(columns->display, audit_width_of(row.display));
        columns->change = MAX(columns->change, audit_width_of(row.change));
    }

    size_t others = columns->time + columns->display + author_width + (size_t)3 * GAP;
    columns->change = MIN(columns->change, MAX(width - MIN(others, width), NARROWEST_CHANGE));
}

static void add_cell(GString *line, const char *text, size_t width)
{
    g_string_append_printf(line, "%s%*s", text, (int)(width - MIN(audit_width_of(text), width)) + GAP, "");
}

static char *lay_out(const audit_change_columns *columns, const cells *row, const char *author)
{
    GString *line = g_string_new(NULL);

    add_cell(line, row->time, columns->time);
    add_cell(line, row->display, columns->display);
    add_cell(line, row->change, columns->change);
    return g_string_free(g_string_append(line, author), FALSE);
}

void audit_change_as_text(audit_report *report, const audit_change_log *log, audit_change_columns *columns,
                          const sicp_setting_change *change)
{
    const audit_terminal page = audit_page_of(report->out.file);
    const audit_terminal terminal = audit_terminal_of(report->out.file);
    audit_output *out = &report->out;

    if (!columns->time) {
        fit_columns(report, log, page.width, columns);

        g_autofree char *heading =
            lay_out(columns, &(cells){(char *)"When", (char *)"Display", (char *)"Change"}, "By");
        audit_put_styled(out, &page, AUDIT_STYLE_HEADING, heading);
        audit_put_char(out, '\n');
    }

    g_auto(cells) row = cells_of(report, log, change);
    g_autofree char *author = sicp_setting_change_author(change);
    g_autofree char *line = lay_out(columns, &row, author);
    g_autofree char *remark = audit_change_remark(report, change);
    /* In a file or a pipe a change stays on one line, so that grep finds the whole of it. */
    audit_put_wrapped(out, &terminal, 0, columns->time + columns->display + (size_t)2 * GAP, line);
    if (remark) {
        audit_printf(out, "%*s", REMARK_INDENT, "");
        audit_put_wrapped(out, &page, REMARK_INDENT, REMARK_INDENT, remark);
    }
}

const char *const audit_change_csv_columns[] = {
    "time", "utc", AUDIT_DISPLAY_COLUMNS, "setting", "item", "from", "to", "how", "by", "message", NULL};

void audit_change_as_row(audit_report *report, audit_rows *rows, const sicp_setting_change *change)
{
    static const char *const hows[] = {
        [SICP_HOW_REPORT] = "unknown", [SICP_HOW_SET] = "set", [SICP_HOW_BROADCAST] = "broadcast"};
    const sicp_display *display = change->display;
    const char *host = sicp_display_host(display);
    uint16_t port = sicp_display_port(display);

    if (change->is_broadcast)
        return;

    g_autofree char *remark = audit_change_remark(report, change);
    audit_row_begin(rows, "change");
    audit_row_time(rows, change->time);
    audit_row_display(rows, host, port, sicp_display_id(display),
                      sicp_setting_table_name(report->table, host, port, sicp_display_id(display)));
    audit_row_setting(rows, change->to);
    audit_row_value(rows, "from", change->from, sicp_display_candidates(display));
    audit_row_value(rows, "to", change->to, sicp_display_candidates(display));
    audit_row_text(rows, "how", hows[change->how]);
    audit_row_text(rows, "by", change->sender);
    audit_row_text(rows, "message", remark);
    audit_row_end(rows);
}
