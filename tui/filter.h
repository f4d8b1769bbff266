/* Which rows the list shows. A filter of zeros shows them all. */
#ifndef SICP_TUI_FILTER_H
#define SICP_TUI_FILTER_H

#include "tui/row.h"

#define SICP_ANY (-1)

/* One line of the findings screen. */
typedef struct {
    int kind; /* a sicp_finding_kind, or SICP_ANY */
    sicp_blame blame;
} sicp_finding_group;

typedef struct {
    const sicp_unit *unit;
    char *command; /* interned */
    bool has_group;
    sicp_finding_group group;
    bool only_problems;
    bool hides_routine;
    char *search;
    GByteArray *search_bytes; /* if the search reads as hex */
    uint32_t search_number;   /* tells rows that what they noted of the last search is stale */
} sicp_filter;

/* Shows every row again, and frees what the filter holds. */
void sicp_filter_reset(sicp_filter *filter);
bool sicp_filter_is_set(const sicp_filter *filter);
/* NULL ends the filter by command; NULL or "" ends the search. */
void sicp_filter_set_command(sicp_filter *filter, const char *command);
void sicp_filter_set_search(sicp_filter *filter, const char *text);

/* Notes the outcome of a search in the row. */
bool sicp_filter_passes(const sicp_filter *filter, sicp_row *row);
/* "Display 1, problems only". Free it. */
char *sicp_filter_describe(const sicp_filter *filter);

#endif
