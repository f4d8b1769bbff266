/* Text laid out for a terminal: colour, wrapping and tables. Output to anything else is plain and unwrapped.
 */
#ifndef AUDIT_TERMINAL_H
#define AUDIT_TERMINAL_H

#include "audit/output.h"

typedef struct {
    bool has_colour;
    unsigned width; /* 0 unless it is a terminal */
} audit_terminal;

typedef enum {
    AUDIT_STYLE_NOTE = SICP_SEVERITY_NOTE,
    AUDIT_STYLE_WARNING = SICP_SEVERITY_WARNING,
    AUDIT_STYLE_ERROR = SICP_SEVERITY_ERROR,
    AUDIT_STYLE_GOOD,
    AUDIT_STYLE_HEADING,
} audit_style;

audit_terminal audit_terminal_of(FILE *file);
/* The same, but with a width of 80 where it is no terminal: for a layout that needs one. */
audit_terminal audit_page_of(FILE *file);
/* After an empty line. */
void audit_put_heading(audit_output *out, const audit_terminal *terminal, const char *text);
void audit_put_styled(audit_output *out, const audit_terminal *terminal, audit_style style, const char *text);
/* Finishes a line that has reached `column`. Later lines start at `indent`. */
void audit_put_wrapped(audit_output *out, const audit_terminal *terminal, size_t column, size_t indent,
                       const char *text);
/* In columns, whatever the locale, so that a report is the same everywhere. */
size_t audit_width_of(const char *text);
/* Each row is a GStrv as long as `headings`. Columns from `first_number` on are aligned right. */
void audit_put_table(audit_output *out, const audit_terminal *terminal, const char *const *headings,
                     const GPtrArray *rows, unsigned first_number);

#endif
