/* The lists of commands and findings, printed from the library's tables. */
#ifndef AUDIT_REFERENCE_H
#define AUDIT_REFERENCE_H

#include "audit/output.h"
#include "common/dialect/catalog.h"

typedef enum {
    AUDIT_LIST_TEXT,
    AUDIT_LIST_CSV,
    AUDIT_LIST_MARKDOWN,
} audit_list_style;

void audit_list_commands(audit_output *out, audit_list_style style, const sicp_catalog *catalog,
                         sicp_dialect_set dialects);
void audit_list_findings(audit_output *out, audit_list_style style);
/* Its file, in UTF-8. */
void audit_print_dialect(audit_output *out, const sicp_dialect_table *dialect);

#endif
