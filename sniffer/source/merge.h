/* Reads several inputs as one, in time order. A file is open only while the timeline is passing through it.
 */
#ifndef SICP_SOURCE_MERGE_H
#define SICP_SOURCE_MERGE_H

#include "sniffer/record.h"

/* As many as a record's number can tell apart. */
#define SICP_MOST_INPUTS 65535
/* That cover the same moment. */
#define SICP_MOST_OPEN_INPUTS 64

sicp_source *sicp_merge_open(const char *const *paths, const sicp_source_options *options, GError **error);

#endif
