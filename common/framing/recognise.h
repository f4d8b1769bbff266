/* Tells display traffic from another service's. A function that returns a direction gives that of what it
 * found, or SICP_DIRECTION_UNKNOWN. For a frame that does not show its direction, that is only a guess from
 * its content. */
#ifndef SICP_FRAMING_RECOGNISE_H
#define SICP_FRAMING_RECOGNISE_H

#include "common/dialect/catalog.h"

/* The direction of the sure frames that start with this byte, in the framings to expect on any link. */
sicp_direction sicp_recognise_header(const sicp_catalog *catalog, uint8_t byte);

/* Strict enough to claim any port: the bytes are one or more sure and faultless frames, all of one direction,
 * and nothing else. */
sicp_direction sicp_recognise_frames(const sicp_catalog *catalog, const uint8_t *bytes, size_t length);

/* The same, or exactly one weak frame that fits its command. About one in half a million short random
 * payloads passes, so this may raise a doubt but must not claim a port. */
sicp_direction sicp_recognise_payload(const sicp_catalog *catalog, const uint8_t *bytes, size_t length);

/* For the first bytes on a display's port, where a faulty controller must be recognised too. `port` is 0 on a
 * serial line. */
sicp_direction sicp_recognise_opening(const sicp_catalog *catalog, uint16_t port, const uint8_t *bytes,
                                      size_t length);

/* The size of the frame at the front of the bytes, or 0. It is faultless, and if it is weak, it fits its
 * command. `*direction` is unknown if the frame does not show it. */
size_t sicp_recognise_frame(const sicp_catalog *catalog, const uint8_t *bytes, size_t length,
                            sicp_direction *direction);

/* Whether the bytes are such frames and nothing else. Frames that are too weak to be recognised alone count
 * too, if there are enough of them in a row. */
bool sicp_recognise_run(const sicp_catalog *catalog, const uint8_t *bytes, size_t length);

#endif
