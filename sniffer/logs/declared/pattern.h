/* A regular expression whose named groups pick the fields out of a log's line. No line can make it hang. */
#ifndef SICP_LOGS_PATTERN_H
#define SICP_LOGS_PATTERN_H

#include <glib.h>
#include <stdbool.h>

typedef enum {
    SICP_GROUP_DATA,
    SICP_GROUP_TIME,
    SICP_GROUP_DATE,
    SICP_GROUP_AMPM,
    SICP_GROUP_MS,
    SICP_GROUP_US,
    SICP_GROUP_DIR,
    SICP_GROUP_LINK,
    SICP_GROUP_COUNT,
    SICP_GROUPS,
} sicp_group;

/* A part of a line. */
typedef struct {
    const char *text; /* NULL if the line has no such field */
    size_t length;
} sicp_group_text;

typedef struct {
    sicp_group_text groups[SICP_GROUPS];
} sicp_line_fields;

typedef enum {
    SICP_LINE_MATCH_NO,
    SICP_LINE_MATCH_YES,
    SICP_LINE_MATCH_GAVE_UP, /* it took too many steps */
} sicp_line_match;

typedef struct sicp_pattern sicp_pattern;

/* The error's message is a clause that says what is wrong, and how to mend it. */
sicp_pattern *sicp_pattern_new(const char *text, GError **error);
void sicp_pattern_free(sicp_pattern *pattern);

bool sicp_pattern_has(const sicp_pattern *pattern, sicp_group group);
/* The name of a group that means nothing to the reader and may be a slip, or NULL. */
const char *sicp_pattern_unknown_group(const sicp_pattern *pattern);
/* "data, time, ...". Free it. */
char *sicp_group_names(void);
/* Searches the line. `fields` may be NULL, and is filled in only on a match. */
sicp_line_match sicp_pattern_match(const sicp_pattern *pattern, const char *line, sicp_line_fields *fields);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(sicp_pattern, sicp_pattern_free)

#endif
