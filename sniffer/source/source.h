/* Opens any input: captures, logs and typed bytes, from files or a pipe. */
#ifndef SICP_SOURCE_SOURCE_H
#define SICP_SOURCE_SOURCE_H

#include "sniffer/record.h"

/* Reads the files as one, in time order. `paths` ends with NULL; "-" is standard input. Copies `options`. */
sicp_source *sicp_source_open(const char *const *paths, const sicp_source_options *options, GError **error);
/* Reads bytes typed on the command line. */
sicp_source *sicp_source_open_hex(const char *text, const sicp_source_options *options, GError **error);
/* The names that `format` may take besides those of the log formats, ending with NULL. */
const char *const *sicp_source_formats(void);

#endif
