/* The log formats that a program knows: the user's own, then the built-in ones. */
#ifndef SICP_LOGS_FORMAT_SET_H
#define SICP_LOGS_FORMAT_SET_H

#include "sniffer/logs/declared/format.h"

typedef struct sicp_log_formats {
    GPtrArray *own;          /* of sicp_log_format */
    sicp_log_format *chosen; /* for every log, by a pattern or a path on the command line; or NULL */
} sicp_log_formats;

/* The files of log-formats/, ending with one that has no name. */
extern const sicp_dialect_file sicp_built_in_log_formats[];

/* Where the user's own formats are. Free it. */
char *sicp_log_format_folder(void);
/* Loads that folder. `pattern` is that of --log-pattern, and `path` a format file to use; either may be NULL.
 */
sicp_log_formats *sicp_log_formats_load(const char *pattern, const char *path, GError **error);
void sicp_log_formats_free(sicp_log_formats *formats);

/* For these two, `formats` may be NULL, for the built-in ones alone. One of the user's hides a built-in one
 * of the same name. Each returns NULL if there is none. */
const sicp_log_format *sicp_log_formats_at(const sicp_log_formats *formats, unsigned index);
const sicp_log_format *sicp_log_formats_find(const sicp_log_formats *formats, const char *name);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(sicp_log_formats, sicp_log_formats_free)

#endif
