#include "audit/csv.h"

#include "sniffer/source/source.h"

#include <time.h>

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

void audit_csv_put_date(audit_output *out, sicp_time time)
{
    time_t seconds = (time_t)(time / SICP_SECOND);
    struct tm utc;
    char date[32];

    if (sicp_time_is_date(time) && gmtime_r(&seconds, &utc) &&
        strftime(date, sizeof date, "%Y-%m-%d %H:%M:%S", &utc))
        audit_printf(out, "%s.%03d", date, (int)(time / SICP_MILLISECOND % 1000));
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
