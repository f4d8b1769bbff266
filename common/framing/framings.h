/* Which framings a link may be using. */
#ifndef SICP_FRAMING_FRAMINGS_H
#define SICP_FRAMING_FRAMINGS_H

#include "common/framing/message.h"

/* Those that the link is known to use: by its displays' replies, or failing those by any good frame. */
static inline sicp_framings sicp_link_own_framings(const sicp_scan_context *link)
{
    return link->spoken ? link->spoken : link->seen;
}

/* Those that would be no surprise there. Only their headers count as a sign that a frame starts. */
static inline sicp_framings sicp_link_likely_framings(const sicp_scan_context *link)
{
    return link->catalog->usual_framings | link->spoken | link->seen | link->of_port;
}

/* Whether the byte is the header of one of those. */
static inline bool sicp_link_is_header(const sicp_scan_context *link, uint8_t byte)
{
    return link->catalog->framings_by_header[byte] & sicp_link_likely_framings(link);
}

/* Whether the link's displays are known, and none of them speaks a framing of this one's maker. */
static inline bool sicp_link_speaks_otherwise(const sicp_scan_context *link, const sicp_framing *framing)
{
    return link->spoken && !(link->spoken & link->catalog->kin[framing->index]);
}

/* Whether a frame of the layout can be on this wire. One that has a twin takes its direction from the wire.
 */
static inline bool sicp_link_allows(const sicp_scan_context *link, const sicp_layout *layout)
{
    if (!layout->has_twin)
        return true;
    if (layout->kind == SICP_FORM_NOTICE)
        return link->direction == SICP_DIRECTION_REPLY && link->is_direction_proven;
    return link->direction != !layout->direction;
}

/* Whether there are some, and none has a form with a header. */
static inline bool sicp_framings_are_headerless(const sicp_catalog *catalog, sicp_framings framings)
{
    return framings && !(framings & ~catalog->headerless_framings);
}

/* Among the layouts of `framings` that may start with the first byte, and have a header if that is asked, the
 * one that the bytes follow furthest. NULL if there is none. */
const sicp_layout *sicp_closest_layout(const sicp_scan_context *link, sicp_framings framings,
                                       bool needs_header, const uint8_t *bytes, size_t length);

#endif
