/* --settings for scripts and spreadsheets: a row for each setting of each display, and one for each display
 * that did not answer. The keys and columns are an interface. */
#include "audit/rows.h"
#include "audit/settings_report.h"

static void put_setting(audit_rows *rows, const sicp_sheet_display *shown, const sicp_cell *cell)
{
    static const char *const sources[] = {
        [SICP_HOW_REPORT] = "report", [SICP_HOW_SET] = "set", [SICP_HOW_BROADCAST] = "broadcast"};
    const sicp_display *display = shown->display;

    audit_row_begin(rows, "setting");
    audit_row_display(rows, sicp_display_host(display), sicp_display_port(display), sicp_display_id(display),
                      shown->name);
    audit_row_setting(rows, cell->value);
    audit_row_value(rows, "value", cell->value, sicp_display_candidates(display));
    audit_row_flag(rows, "odd", cell->is_odd);
    audit_row_flag(rows, "unconfirmed", cell->is_unconfirmed);
    audit_row_text(rows, "known_from", sources[cell->how]);
    audit_row_time(rows, cell->time);
    audit_row_text(rows, "by", cell->sender);
    audit_row_end(rows);
}

/* `type` is the key of the text too. */
static void put_remarks(audit_rows *rows, const audit_roster *roster, const char *type, const GArray *remarks)
{
    for (unsigned i = 0; i < remarks->len; i++) {
        const sicp_display_remark *each = &g_array_index(remarks, sicp_display_remark, i);

        audit_row_begin(rows, type);
        audit_row_display(rows, each->host, each->port, each->id,
                          sicp_setting_table_name(roster->table, each->host, each->port, each->id));
        audit_row_text(rows, type, each->text);
        audit_row_end(rows);
    }
}

static void put_rows(audit_rows rows, const audit_roster *roster)
{
    const sicp_sheet *sheet = roster->sheet;

    for (const sicp_sheet_display *display = sheet->displays; display < sheet->displays + sheet->count;
         display++) {
        for (unsigned i = 0; i < display->count; i++)
            put_setting(&rows, display, &display->cells[i]);
    }
    put_remarks(&rows, roster, "unanswered", roster->absentees);
    put_remarks(&rows, roster, "note", roster->remarks);
}

void audit_settings_as_jsonl(audit_report *report, const audit_roster *roster)
{
    put_rows(audit_rows_start(&report->out, NULL), roster);
}

void audit_settings_as_csv(audit_report *report, const audit_roster *roster)
{
    static const char *const columns[] = {AUDIT_DISPLAY_COLUMNS, "setting",    "item", "value", "odd",
                                          "unconfirmed",         "known_from", "time", "utc",   "by",
                                          "unanswered",          "note",       NULL};

    put_rows(audit_rows_start(&report->out, columns), roster);
}
