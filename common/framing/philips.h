/* The finder of classic Philips frames, which a framing asks for with "finder = philips". They have no header
 * and do not show their direction, and whether one has a group byte must be guessed. */
#ifndef SICP_FRAMING_PHILIPS_H
#define SICP_FRAMING_PHILIPS_H

#include "common/framing/framing.h"

/* Each is a sicp_finder for that framing. */
sicp_answer sicp_philips_find_good(const sicp_framing *framing, const sicp_window *window,
                                   const sicp_scan_context *link, sicp_token *token);
sicp_answer sicp_philips_find_flawed(const sicp_framing *framing, const sicp_window *window,
                                     const sicp_scan_context *link, sicp_token *token);

/* See sicp_weak_place(). */
const sicp_layout *sicp_philips_place(const sicp_frame *frame, const sicp_place_context *context);

#endif
