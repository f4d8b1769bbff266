/* Tells what an input is from its first bytes, and opens the reader for it. */
#ifndef SICP_SOURCE_DETECT_H
#define SICP_SOURCE_DETECT_H

#include "sniffer/input/input.h"

/* Takes the input, even if it fails. `format` is NULL or one of sicp_source_formats(). `is_alone` says that
 * no other input is merged with this one. */
sicp_source *sicp_detect_open(sicp_input *input, const char *format, bool is_alone, GError **error);

#endif
