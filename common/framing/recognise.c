#include "common/framing/recognise.h"

#include "common/framing/change.h"
#include "common/framing/scan.h"
#include "common/framing/weak.h"

sicp_direction sicp_recognise_header(const sicp_catalog *catalog, uint8_t byte)
{
    const sicp_layout *const *layouts = catalog->sure_layouts[byte];

    return layouts && catalog->usual_framings & sicp_framing_bit(layouts[0]->framing)
               ? layouts[0]->direction
               : SICP_DIRECTION_UNKNOWN;
}

sicp_direction sicp_recognise_frames(const sicp_catalog *catalog, const uint8_t *bytes, size_t length)
{
    sicp_direction direction = SICP_DIRECTION_UNKNOWN;

    for (size_t at = 0; at < length;) {
        sicp_token token = sicp_sure_frame(catalog, bytes + at, length - at);

        if (!token.length || (at && token.layout->direction != direction))
            return SICP_DIRECTION_UNKNOWN;
        direction = token.layout->direction;
        at += token.length;
    }
    return direction;
}

/* A weak frame at the front that fits its command. Otherwise its length is 0. */
static sicp_token find_fitting(const sicp_catalog *catalog, const uint8_t *bytes, size_t length,
                               bool is_amid_junk)
{
    sicp_scan_context context = sicp_scan_context_of(catalog, SICP_DIRECTION_UNKNOWN);
    sicp_token token;

    context.after_stray = is_amid_junk;
    if (!length ||
        sicp_weak_find(&(sicp_window){bytes, MIN(length, SICP_SCAN_WINDOW), true}, &context,
                       ~(sicp_framings)0, &token) != SICP_YES ||
        sicp_layout_listing(catalog, token.layout, bytes, token.length, token.length) != SICP_LISTED)
        return SICP_NEED_MORE;
    return token;
}

sicp_direction sicp_recognise_payload(const sicp_catalog *catalog, const uint8_t *bytes, size_t length)
{
    sicp_direction direction = sicp_recognise_frames(catalog, bytes, length);

    if (direction != SICP_DIRECTION_UNKNOWN || length > SICP_MAX_FRAME)
        return direction;

    sicp_token token = find_fitting(catalog, bytes, length, true);
    bool is_whole = token.length && (token.length == length ||
                                     (token.layout->framing->allows_line_ends &&
                                      sicp_scan_is_line_end(bytes + token.length, length - token.length)));
    return is_whole ? token.layout->direction : SICP_DIRECTION_UNKNOWN;
}

size_t sicp_recognise_frame(const sicp_catalog *catalog, const uint8_t *bytes, size_t length,
                            sicp_direction *direction)
{
    sicp_token token = sicp_sure_frame(catalog, bytes, length);

    if (!token.length)
        token = find_fitting(catalog, bytes, length, true);
    *direction = token.length && !token.layout->has_twin ? token.layout->direction : SICP_DIRECTION_UNKNOWN;
    return token.length;
}

bool sicp_recognise_run(const sicp_catalog *catalog, const uint8_t *bytes, size_t length)
{
    unsigned evidence = 0;

    for (size_t at = 0, size; at < length; at += size) {
        sicp_direction direction;

        size = sicp_recognise_frame(catalog, bytes + at, length - at, &direction);
        if (size) {
            evidence += SICP_SURE_EVIDENCE;
            continue;
        }

        sicp_token token = find_fitting(catalog, bytes + at, length - at, false);
        if (!token.length)
            return false;
        size = token.length;
        evidence += token.layout->evidence;
    }
    return evidence >= SICP_SURE_EVIDENCE;
}

/* A printable header needs all its fixed bytes. Any other does not, and two bytes are all that a controller
 * sends if it stops at the first 00. */
static const sicp_layout *find_start(const sicp_scan_context *context, const uint8_t *bytes, size_t length)
{
    const sicp_layout *layout =
        sicp_closest_layout(context, sicp_link_likely_framings(context), true, bytes, length);

    if (!layout || layout->is_weak || sicp_layout_failed_check(layout, bytes, length))
        return NULL;
    return length >= (g_ascii_isprint(bytes[0]) ? layout->proof_size : 2U) ? layout : NULL;
}

sicp_direction sicp_recognise_opening(const sicp_catalog *catalog, uint16_t port, const uint8_t *bytes,
                                      size_t length)
{
    sicp_scan_context context = sicp_scan_context_of(catalog, SICP_DIRECTION_UNKNOWN);
    const sicp_window window = {bytes, length, true};

    if (!length)
        return SICP_DIRECTION_UNKNOWN;
    context.of_port = sicp_catalog_framings_on(catalog, port);

    sicp_token first = sicp_scan(&window, &context);
    bool is_whole = first.shape == SICP_SHAPE_BAD_TRAILER || first.shape == SICP_SHAPE_BAD_LENGTH;
    if (first.shape == SICP_SHAPE_GOOD || first.shape == SICP_SHAPE_HEX_TEXT ||
        first.shape == SICP_SHAPE_CHANGED || (is_whole && first.layout->is_weak && first.length == length))
        return first.layout->direction;

    const sicp_layout *started = find_start(&context, bytes, length);
    if (started)
        return started->direction;
    for (size_t at = 1; at < length; at++) {
        sicp_token token = sicp_sure_frame(catalog, bytes + at, length - at);

        if (token.length)
            return token.layout->direction;
    }
    if (length <= SICP_SHORT_FRAME && sicp_change_explains(&window, &context, &first) &&
        !first.layout->is_weak)
        return first.layout->direction;
    return SICP_DIRECTION_UNKNOWN;
}
