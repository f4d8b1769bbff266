/* A log format: the patterns of one tool's lines, from a format file or from --log-pattern. docs/logs.md
 * describes the file's keys. */
#ifndef SICP_LOGS_FORMAT_H
#define SICP_LOGS_FORMAT_H

#include "sniffer/logs/declared/pattern.h"
#include "sniffer/logs/notation/run.h"

/* What a line that matches a pattern is. The first four are tried on each line, in this order. */
typedef enum {
    SICP_ROLE_IGNORE,
    SICP_ROLE_HEADING,
    SICP_ROLE_CLOSE,
    SICP_ROLE_LINE,
    SICP_ROLE_RECOGNISE, /* it shows that the log is in this format */
    SICP_ROLE_UNLESS,    /* it shows that it is not */
    SICP_ROLES,
} sicp_line_role;

typedef struct {
    char *name;
    char *file;                      /* where a user's format came from; otherwise NULL */
    GPtrArray *patterns[SICP_ROLES]; /* of sicp_pattern */
    sicp_notation notation;          /* SICP_NOTATION_COUNT if it is to be worked out */
    char **marks[2];                 /* the values of the group dir for each sicp_wire, or NULL */
    char **json;                     /* the members that make up a line, or NULL */
    bool has_other_devices;
    char *advice;  /* the cure for a line that cannot be read, or NULL */
    char *refusal; /* why such a log is not read at all, or NULL */
} sicp_log_format;

sicp_log_format *sicp_log_format_read(const sicp_dialect_file *source, GError **error);
sicp_log_format *sicp_log_format_of_pattern(const char *pattern, GError **error);
void sicp_log_format_free(sicp_log_format *format);

/* Tries each pattern that has the role. */
sicp_line_match sicp_log_format_match(const sicp_log_format *format, sicp_line_role role, const char *line,
                                      sicp_line_fields *fields);
bool sicp_log_format_has_group(const sicp_log_format *format, sicp_line_role role, sicp_group group);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(sicp_log_format, sicp_log_format_free)

#endif
