/* What some bytes could do to a display that speaks another dialect than their sender thinks.
 *
 * Makers reuse codes: 56 switches the blue screen on one display, and is a factory reset on another. A frame
 * of one framing can also lie inside a frame of another. So the bytes are read from every offset, in every
 * framing, under every dialect. Wrong sizes and values do not make a Set harmless, as a display may be
 * lenient.
 */
#ifndef SICP_DECODE_HAZARD_H
#define SICP_DECODE_HAZARD_H

#include "common/framing/layout.h"

typedef struct {
    sicp_dialect_set changes;    /* the dialects that find a Set in the bytes */
    sicp_dialect_set endangers;  /* those of them in which it is dangerous */
    const sicp_command *command; /* what the first of those reads; NULL if there is none */
} sicp_hazard;

/* Asks only the dialects `among`; sicp_catalog_all() gives every one. */
sicp_hazard sicp_hazard_of(const sicp_catalog *catalog, sicp_dialect_set among, const uint8_t *bytes,
                           size_t length);

/* What the command's Set does that cannot be undone from afar, such as "erases the display's settings"; or
 * NULL. */
const char *sicp_command_danger(const sicp_command *command);

#endif
