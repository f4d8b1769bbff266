/* --changes in each notation. */
#ifndef AUDIT_CHANGES_REPORT_H
#define AUDIT_CHANGES_REPORT_H

#include "audit/change_log.h"
#include "audit/lanes.h"
#include "audit/rows.h"

/* The widths of the text's columns. Starts as zeros. */
typedef struct {
    size_t time;
    size_t display;
    size_t change;
} audit_change_columns;

/* The first call writes the headings, and fits the columns to the changes that are waiting in `log`. */
void audit_change_as_text(audit_report *report, const audit_change_log *log, audit_change_columns *columns,
                          const audit_change *change);

extern const char *const audit_change_csv_columns[];
void audit_change_as_row(audit_report *report, audit_rows *rows, const sicp_setting_change *change);

/* The time lines, and a table of the changes that are waiting in `log`. `has_left_out` says that there were
 * earlier ones. */
void audit_changes_as_html(audit_report *report, const audit_change_log *log, const audit_lanes *lanes,
                           bool has_left_out);

#endif
