/* CSV as in RFC 4180, safe to open in a spreadsheet. */
#ifndef AUDIT_CSV_H
#define AUDIT_CSV_H

#include "audit/output.h"

/* Text that a spreadsheet would run as a formula gets a leading apostrophe. */
void audit_csv_put_cell(audit_output *out, const char *text);
/* "2026-12-21 13:03:07.120" in UTC, or nothing if the time is not a date. */
void audit_csv_put_date(audit_output *out, sicp_time time);
/* `cells` ends with NULL. */
void audit_csv_put_row(audit_output *out, const char *const *cells);

#endif
