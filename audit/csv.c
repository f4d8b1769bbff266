#include "audit/csv.h"

void audit_csv_put_cell(audit_output *out, const char *text)
{
    char first = text[strspn(text, " ")];
    bool is_formula = first && strchr("=+-@\t\r", first);
    /* Some locales split at semicolons, which would let a formula start a cell of its own. */
    bool is_quoted = is_formula || strpbrk(text, ",;\"\t\r\n");

    if (is_quoted)
        audit_put_char(out, '"');
    if (is_formula)
        audit_put_char(out, '\'');
    for (; *text; text++) {
        if (*text == '"')
            audit_put_char(out, '"');
        audit_put_char(out, *text);
    }
    if (is_quoted)
        audit_put_char(out, '"');
}

void audit_csv_put_row(audit_output *out, const char *const *cells)
{
    for (const char *const *cell = cells; *cell; cell++) {
        if (cell != cells)
            audit_put_char(out, ',');
        audit_csv_put_cell(out, *cell);
    }
    audit_put(out, "\r\n");
}
