/* Reads a [framing] group. */
#ifndef SICP_DIALECT_FRAMING_NOTATION_H
#define SICP_DIALECT_FRAMING_NOTATION_H

#include "common/dialect/draft.h"

/* The file's [framing] group, or NULL. A command may have that name too. */
const sicp_key_section *sicp_framing_group(const sicp_key_file *file);

/* Returns the framing, in the draft's arena, or NULL after a fault. The caller gives it its index. */
sicp_framing *sicp_framing_read(sicp_draft *draft, const sicp_key_section *group, const char *name);

#endif
