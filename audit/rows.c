#include "audit/rows.h"

#include "audit/csv.h"
#include "audit/json.h"

audit_rows audit_rows_start(audit_output *out, const char *const *columns)
{
    if (columns)
        audit_csv_put_row(out, columns);
    return (audit_rows){out, columns};
}

void audit_row_begin(audit_rows *rows, const char *type)
{
    rows->next = 0;
    if (!rows->columns) {
        audit_put(rows->out, "{\"type\":");
        audit_json_string(rows->out, type);
    }
}

/* Starts the cell of that key, or with NULL passes all that are left. */
static void start_cell(audit_rows *rows, const char *key)
{
    if (!rows->columns) {
        audit_json_key(rows->out, key);
        return;
    }
    while (rows->columns[rows->next]) {
        audit_put(rows->out, rows->next ? "," : "");
        if (g_strcmp0(rows->columns[rows->next++], key) == 0)
            return;
    }
}

void audit_row_end(audit_rows *rows)
{
    if (rows->columns)
        start_cell(rows, NULL);
    audit_put(rows->out, rows->columns ? "\r\n" : "}\n");
}

void audit_row_text(audit_rows *rows, const char *key, const char *text)
{
    if (!text)
        return;

    g_autofree char *valid = g_utf8_make_valid(text, -1);
    start_cell(rows, key);
    (rows->columns ? audit_csv_put_cell : audit_json_string)(rows->out, valid);
}

void audit_row_flag(audit_rows *rows, const char *key, bool is_set)
{
    if (is_set) {
        start_cell(rows, key);
        audit_put(rows->out, rows->columns ? "yes" : "true");
    }
}

void audit_row_number(audit_rows *rows, const char *key, int64_t number)
{
    start_cell(rows, key);
    audit_put(rows->out, number < 0 ? "-" : "");
    audit_put_number(rows->out, (uint64_t)ABS(number));
}

void audit_row_time(audit_rows *rows, sicp_time time)
{
    if (time == SICP_NO_TIME)
        return;
    start_cell(rows, "time");
    audit_put_seconds(rows->out, time);
    if (rows->columns) {
        start_cell(rows, "utc");
        audit_csv_put_date(rows->out, time);
    }
}

void audit_row_milliseconds(audit_rows *rows, const char *key, sicp_time duration)
{
    start_cell(rows, key);
    audit_put_milliseconds(rows->out, duration);
}

void audit_row_value(audit_rows *rows, const char *key, const sicp_fact *value, sicp_dialect_set candidates)
{
    sicp_fact_words words;

    if (!value)
        return;
    sicp_fact_describe(value, candidates, &words);
    if (words.is_number)
        audit_row_number(rows, key, words.number);
    else
        audit_row_text(rows, key, words.text);
}

void audit_row_display(audit_rows *rows, const char *host, uint16_t port, int id, const char *name)
{
    audit_row_text(rows, port ? "host" : "device", host);
    if (port)
        audit_row_number(rows, "port", port);
    if (id >= 0)
        audit_row_number(rows, "id", id);
    audit_row_text(rows, "name", name);
}

void audit_row_setting(audit_rows *rows, const sicp_fact *setting)
{
    audit_row_text(rows, "setting", sicp_fact_field(setting)->name);
    audit_row_text(rows, "item", setting->item);
}
