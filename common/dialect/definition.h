/* Turns the groups of a dialect's file into its table. */
#ifndef SICP_DIALECT_DEFINITION_H
#define SICP_DIALECT_DEFINITION_H

#include "common/dialect/draft.h"

/* Fills the draft's table. `base` is the dialect that it extends, or NULL. On success the caller owns the
 * table's `models`. If the file defines a framing, that is given in `*own_framing`, still without its index.
 */
bool sicp_definition_read(sicp_draft *draft, const sicp_dialect_table *base,
                          const sicp_framing *const *framings, unsigned framing_count,
                          sicp_framing **own_framing);

#endif
