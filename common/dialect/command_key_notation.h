/* Reads commands' keys, and lists of them. A key is written as its framing spells the code.
 *
 *     18         a code                    C7.82        with a sub-command
 *     sv 02      where codes are letters   command B1   in the forms named "command"
 */
#ifndef SICP_DIALECT_COMMAND_KEY_NOTATION_H
#define SICP_DIALECT_COMMAND_KEY_NOTATION_H

#include "common/base/text.h"
#include "common/dialect/setting.h"

/* A sicp_command_key. The draft has its framing. */
sicp_setting_reader sicp_setting_command_key;

/* Each gives a const sicp_key_note *, which is NULL if the list is empty. */
sicp_setting_reader sicp_setting_command_keys; /* 18 19, or ka 01; sv 02 */
sicp_setting_reader sicp_setting_timed_keys;   /* 11: 2 s; 14: 500 ms */

/* "18", "C7.82", "sv 02": as a file would have it. */
void sicp_command_key_add_text(sicp_text *text, const sicp_framing *framing, sicp_command_key key);

#endif
