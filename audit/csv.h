/* CSV as in RFC 4180, safe to open in a spreadsheet. */
#ifndef AUDIT_CSV_H
#define AUDIT_CSV_H

#include "audit/output.h"

/* Text that a spreadsheet would run as a formula gets a leading apostrophe. */
void audit_csv_put_cell(audit_output *out, const char *text);
/* `cells` ends with NULL. */
void audit_csv_put_row(audit_output *out, const char *const *cells);

#endif
