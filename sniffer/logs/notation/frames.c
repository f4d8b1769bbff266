#include "sniffer/logs/notation/frames.h"

#include "common/framing/recognise.h"
#include "common/framing/scan.h"
#include "common/framing/weak.h"

#include <string.h>

/* The first three functions are the only ones that ask the framer. */

/* Amid other bytes, a weak frame needs more evidence than at the start of a line or after another frame. */
static sicp_good_frame find_frame(const sicp_catalog *catalog, const uint8_t *bytes, size_t length,
                                  bool is_amid_junk, bool ignores_weak)
{
    const sicp_good_frame none = {0, SICP_DIRECTION_UNKNOWN};

    if (!catalog || !length || !catalog->framings_by_start[bytes[0]])
        return none;

    sicp_token token = sicp_sure_frame(catalog, bytes, length);
    if (token.length)
        return (sicp_good_frame){(uint32_t)token.length, token.layout->direction};
    if (ignores_weak)
        return none;

    sicp_scan_context context = sicp_scan_context_of(catalog, SICP_DIRECTION_UNKNOWN);
    context.after_stray = is_amid_junk;
    if (sicp_weak_find(&(sicp_window){bytes, MIN(length, SICP_SCAN_WINDOW), true}, &context,
                       ~(sicp_framings)0, &token) != SICP_YES ||
        sicp_layout_listing(catalog, token.layout, bytes, token.length, token.length) != SICP_LISTED)
        return none;
    return (sicp_good_frame){(uint32_t)token.length, token.layout->direction, true};
}

bool sicp_frames_open(const sicp_catalog *catalog, const uint8_t *bytes, size_t length,
                      sicp_direction *direction)
{
    sicp_good_frame frame = sicp_frame_at(catalog, bytes, length);

    /* Only a header byte shows that damaged bytes were meant as a frame. */
    if (catalog && !frame.length && length > 1 && catalog->framings_by_header[bytes[0]])
        frame.direction = sicp_recognise_opening(catalog, 0, bytes, MIN(length, SICP_FRAMES_WINDOW));
    if (direction)
        *direction = frame.direction;
    return frame.length || frame.direction != SICP_DIRECTION_UNKNOWN;
}

bool sicp_frames_are_changed(const sicp_catalog *catalog, const uint8_t *bytes, size_t length,
                             sicp_direction *direction)
{
    const sicp_window window = {bytes, MIN(length, SICP_FRAMES_WINDOW), true};
    const sicp_scan_context context = sicp_scan_context_of(catalog, SICP_DIRECTION_UNKNOWN);
    const sicp_token token = sicp_scan(&window, &context);

    /* Hex in a string is more likely the log's own, and a weak frame may be chance. */
    if (token.shape == SICP_SHAPE_HEX_TEXT || (token.layout && token.layout->is_weak))
        return false;
    *direction = sicp_recognise_opening(catalog, 0, window.bytes, window.length);
    return *direction != SICP_DIRECTION_UNKNOWN;
}

sicp_good_frame sicp_frame_at(const sicp_catalog *catalog, const uint8_t *bytes, size_t length)
{
    return find_frame(catalog, bytes, length, false, false);
}

static sicp_frames find_frames(const sicp_catalog *catalog, const uint8_t *bytes, size_t length,
                               bool ignores_weak)
{
    sicp_frames frames = {0};

    for (size_t at = 0; at < length;) {
        sicp_good_frame frame = find_frame(catalog, bytes + at, length - at, at > frames.end, ignores_weak);

        if (!frame.length) {
            at++;
            continue;
        }
        if (!frames.framed) {
            frames.first = (uint32_t)at;
            frames.first_direction = (uint8_t)frame.direction;
        }
        at += frame.length;
        frames.framed += frame.length;
        frames.end = (uint32_t)at;
        frames.counts[frame.direction]++;
        frames.is_sure |= !frame.is_weak;
    }
    return frames;
}

sicp_frames sicp_frames_find(const sicp_catalog *catalog, const uint8_t *bytes, size_t length)
{
    return find_frames(catalog, bytes, length, false);
}

bool sicp_frames_are_whole(const sicp_catalog *catalog, const uint8_t *bytes, size_t length)
{
    size_t at = 0;

    for (size_t size = 1; size && at < length; at += size)
        size = sicp_frame_at(catalog, bytes + at, length - at).length;
    return length && at == length;
}

sicp_frames sicp_frame_trail_add(const sicp_catalog *catalog, sicp_frame_trail *trail, const uint8_t *bytes,
                                 size_t length)
{
    uint8_t joined[8 * SICP_FRAMES_WINDOW];
    size_t size = trail->length + length;

    if (trail->length && size <= sizeof joined) {
        memcpy(joined, trail->tail, trail->length);
        memcpy(joined + trail->length, bytes, length);
        bytes = joined;
        length = size;
    }

    sicp_frames frames = find_frames(catalog, bytes, length, trail->ignores_weak);
    trail->length = (uint8_t)MIN(length - frames.end, SICP_FRAMES_WINDOW);
    if (trail->length)
        memcpy(trail->tail, bytes + length - trail->length, trail->length);
    return frames;
}
