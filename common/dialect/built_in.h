/* The files of dialects/, which the build turns into an array. The first five are in the order of
 * sicp_dialect. */
#ifndef SICP_DIALECT_BUILT_IN_H
#define SICP_DIALECT_BUILT_IN_H

#include "common/sicp.h"

extern const sicp_dialect_file sicp_built_in_files[];
extern const size_t sicp_built_in_count;

/* Likewise for dialects/framings/. */
extern const sicp_dialect_file sicp_built_in_framing_files[];
extern const size_t sicp_built_in_framing_count;

#endif
