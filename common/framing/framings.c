#include "common/framing/framings.h"

/* How far the bytes follow the layout. One whose length fits too is a little ahead. */
static size_t agreement(const sicp_layout *layout, const uint8_t *bytes, size_t length)
{
    const sicp_byte_check *wrong = sicp_layout_failed_check(layout, bytes, length);

    if (wrong)
        return wrong->at;
    bool has_possible_size =
        !sicp_layout_knows_size(layout, length) || sicp_layout_declared_size(layout, bytes);
    return (size_t)SICP_MAX_HEAD + has_possible_size;
}

/* Without a header, a few characters pass for the start of a frame. So amid junk, and on a wire whose
 * direction is proven, they are not taken for one that goes the other way. */
static bool goes_against_wire(const sicp_scan_context *link, const sicp_layout *layout)
{
    return !layout->has_header && (link->is_direction_proven || link->after_stray) &&
           link->direction == !layout->direction;
}

const sicp_layout *sicp_closest_layout(const sicp_scan_context *link, sicp_framings framings,
                                       bool needs_header, const uint8_t *bytes, size_t length)
{
    const sicp_catalog *catalog = link->catalog;
    const sicp_layout *best = NULL;
    size_t furthest = 0;

    framings &= needs_header ? catalog->framings_by_header[bytes[0]] : catalog->framings_by_start[bytes[0]];
    for (sicp_framings rest = framings; rest;) {
        const sicp_framing *framing = sicp_framings_take_likeliest(catalog, &rest, link->spoken);

        for (const sicp_layout *const *each = framing->ranked; *each; each++) {
            if ((needs_header && !(*each)->has_header) || !sicp_layout_may_start(*each, bytes[0]) ||
                !sicp_link_allows(link, *each) || goes_against_wire(link, *each))
                continue;

            size_t reach = agreement(*each, bytes, length);
            if (!best || reach > furthest) {
                best = *each;
                furthest = reach;
            }
        }
    }
    return best;
}
