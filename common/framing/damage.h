/* Finds where a damaged frame ends, and what is wrong with it. In order:
 *
 *     bad length   its tail fits at another end, which a header or silence follows
 *     truncated    another frame, or silence, comes before its declared end
 *     bad trailer  its checksum or delimiter is wrong at that end
 */
#ifndef SICP_FRAMING_DAMAGE_H
#define SICP_FRAMING_DAMAGE_H

#include "common/framing/framings.h"

/* The window starts with no good frame. */
sicp_finder sicp_damage_find;

#endif
