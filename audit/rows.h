/* Rows of named cells, written as JSON Lines or as CSV, so that the two cannot drift apart. */
#ifndef AUDIT_ROWS_H
#define AUDIT_ROWS_H

#include "audit/output.h"
#include "common/settings/table.h"

/* Give a row's cells in the order of the columns. One that is left out is absent in JSON, and empty in CSV.
 */
typedef struct {
    audit_output *out;
    const char *const *columns; /* of the CSV, ending in NULL; NULL for JSON Lines */
    unsigned next;              /* column */
} audit_rows;

/* Writes the heading of a CSV. */
audit_rows audit_rows_start(audit_output *out, const char *const *columns);
/* `type` is the first key in JSON. CSV has no column for it. */
void audit_row_begin(audit_rows *rows, const char *type);
void audit_row_end(audit_rows *rows);

/* Each of these leaves out what does not apply: NULL, false, or SICP_NO_TIME. */
void audit_row_text(audit_rows *rows, const char *key, const char *text);
void audit_row_flag(audit_rows *rows, const char *key, bool is_set);
/* "time" in seconds; CSV has "utc" after it, which a spreadsheet takes as a date. */
void audit_row_time(audit_rows *rows, sicp_time time);
/* As in a frame's fields: a number where it is one, else its words. */
void audit_row_value(audit_rows *rows, const char *key, const sicp_fact *value, sicp_dialect_set candidates);

void audit_row_number(audit_rows *rows, const char *key, int64_t number);
void audit_row_milliseconds(audit_rows *rows, const char *key, sicp_time duration);
/* "host" and "port", or on a serial line "device"; then "id" and "name". */
#define AUDIT_DISPLAY_COLUMNS "host", "port", "device", "id", "name"
void audit_row_display(audit_rows *rows, const char *host, uint16_t port, int id, const char *name);
/* "setting" and "item". */
void audit_row_setting(audit_rows *rows, const sicp_fact *setting);

#endif
