/* What the plugin and sicp.lua put in the Protocol column. */
#ifndef DISSECTOR_COLUMN_H
#define DISSECTOR_COLUMN_H

#include "common/dialect/catalog.h"

#include <string.h>

/* The protocol's name if it is one word, such as "MDC", and otherwise the framing's title. */
static inline const char *sicp_column_protocol(const sicp_framing *framing)
{
    return framing->protocol && !strchr(framing->protocol, ' ') ? framing->protocol : framing->title;
}

#endif
