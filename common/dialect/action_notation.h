/* Reads the keys that say how a display behaves, beyond storing what a Set gives it.
 *
 *     action.louder = if ir_key A3 then volume up
 *     action.power = if ir_key A0 then power next 01 02
 *     action = reset
 *     example_report = 00 64 32
 *     group = new_group
 */
#ifndef SICP_DIALECT_ACTION_NOTATION_H
#define SICP_DIALECT_ACTION_NOTATION_H

#include "common/dialect/draft.h"

/* Call it once the command's parameters have been read. */
bool sicp_actions_read(sicp_draft *draft, const sicp_key_section *group, sicp_command *command);

#endif
