/* Compiles a form, which is a frame's diagram, into layouts.
 *
 *     A8 ( length id reserved=00 type=73 code data:0..36 0D )
 *     code:letters2 " " id:hex2,3,1 " " data:hexwords 0D
 *
 *     AA  "OK"     these bytes, or this text         ( )    what the length counts
 *     NAME         a field of one byte               [ ]    what the checksum covers
 *     NAME:SIZE    its spelling and its width        NAME+30    what is added to its value
 *     NAME=VALUE   its only right value              NAME~VALUE what is sent, though any is taken
 */
#ifndef SICP_DIALECT_FORM_NOTATION_H
#define SICP_DIALECT_FORM_NOTATION_H

#include "common/dialect/draft.h"

/* Appends a sicp_layout for each width that the form allows. `start` gives each its framing, direction, kind
 * and family. */
bool sicp_form_read(sicp_draft *draft, const char *text, const sicp_layout *start, GArray *layouts);

/* Reads hex bytes or quoted text at `*text`, and moves past them. Returns false, with no fault, if neither is
 * there. */
bool sicp_take_literal(const char **text, GByteArray *bytes);

/* The largest number that a slot holds. */
unsigned sicp_slot_capacity(const sicp_slot *slot);

#endif
