/* Finds the frames that noise or ordinary text can imitate: those with only a header and a checksum, and
 * those with no header at all. How much such a frame must prove depends on what the link is known to speak:
 *
 *     this framing      a frame is taken as it stands
 *     nothing yet       its code must be in the tables, and amid junk its size too
 *     another maker's   both must be, and it must follow a frame or silence
 */
#ifndef SICP_FRAMING_WEAK_H
#define SICP_FRAMING_WEAK_H

#include "common/framing/framings.h"

/* A good frame of one of `framings`. Any that has a finder of its own is found by that. */
sicp_answer sicp_weak_find(const sicp_window *window, const sicp_scan_context *context,
                           sicp_framings framings, sicp_token *token);

/* The layout of a frame that does not show its direction, now that what came before it is known. */
const sicp_layout *sicp_weak_place(const sicp_frame *frame, const sicp_place_context *context);

#endif
