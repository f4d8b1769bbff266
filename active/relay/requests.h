/* What one controller has sent, cut into messages that can go to a shared port whole. A message is a frame,
 * damaged or not, with any stray bytes before it; or stray bytes alone, once no frame can follow them. */
#ifndef ACTIVE_RELAY_REQUESTS_H
#define ACTIVE_RELAY_REQUESTS_H

#include "common/sicp.h"

/* The length of the message at the start of `bytes`, or 0 if it is not all there yet. With `has_stopped`,
 * the controller has paused or closed, so what is there is all that there will be. */
size_t relay_message_length(const sicp_catalog *catalog, const uint8_t *bytes, size_t length,
                            bool has_stopped);
/* Whether a display might answer these bytes. None answers the line ending that some drivers add. */
bool relay_may_be_answered(const uint8_t *bytes, size_t length);

#endif
