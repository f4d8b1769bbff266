#include "common/framing/headed.h"

static bool trailer_fits(const sicp_layout *layout, const uint8_t *bytes, size_t size)
{
    return bytes[size - 1] == sicp_layout_trailer(layout, bytes, size);
}

sicp_answer sicp_headed_header_at(const sicp_window *window, size_t at)
{
    const sicp_layout *layout = sicp_layout_of(window->bytes[at]);
    size_t length = window->length - at;

    if (!layout || sicp_layout_wrong_fixed(layout, window->bytes + at, length))
        return SICP_NO;
    return length >= layout->code_at ? SICP_YES : sicp_too_few_bytes(window);
}

/* A checksum or delimiter that is right at the declared length. */
static sicp_answer intact_at(const sicp_window *window, size_t at)
{
    const uint8_t *bytes = window->bytes + at;
    const sicp_layout *layout = sicp_layout_of(bytes[0]);
    size_t length = window->length - at;

    if (!layout)
        return SICP_NO;
    if (length <= layout->length_at)
        return sicp_too_few_bytes(window);

    size_t size = sicp_layout_declared_size(layout, bytes);
    if (!size)
        return SICP_NO;
    if (length < size)
        return sicp_too_few_bytes(window);
    return trailer_fits(layout, bytes, size) ? SICP_YES : SICP_NO;
}

/* A cut frame that has no checksum can borrow the delimiter of the frame that follows it. */
static bool borrows_delimiter(const sicp_layout *layout, const uint8_t *bytes, size_t size)
{
    for (size_t at = 1; at + sicp_layout_min_size(layout) <= size; at++) {
        const sicp_layout *inner = sicp_layout_of(bytes[at]);

        if (inner && inner->framing == layout->framing &&
            sicp_layout_declared_size(inner, bytes + at) == size - at &&
            !sicp_layout_wrong_fixed(inner, bytes + at, size - at))
            return true;
    }
    return false;
}

size_t sicp_headed_faultless(const uint8_t *bytes, size_t length)
{
    const sicp_layout *layout = length ? sicp_layout_of(bytes[0]) : NULL;

    if (!layout || length < sicp_layout_min_size(layout))
        return 0;

    size_t size = sicp_layout_declared_size(layout, bytes);
    if (!size || size > length || !sicp_layout_has_right_fixed(layout, bytes) ||
        !trailer_fits(layout, bytes, size))
        return 0;
    return !sicp_framing_has_checksum(layout->framing) && borrows_delimiter(layout, bytes, size) ? 0 : size;
}

sicp_answer sicp_headed_inside(const sicp_window *window, size_t at, size_t size)
{
    sicp_answer result = SICP_NO;

    for (size_t inner = at + 1; inner < MIN(at + size, window->length); inner++) {
        sicp_answer sound = sicp_headed_header_at(window, inner);
        sicp_answer faultless = sound == SICP_YES ? intact_at(window, inner) : sound;

        if (faultless == SICP_YES)
            return SICP_YES;
        if (faultless == SICP_NOT_YET)
            result = SICP_NOT_YET;
    }
    return result;
}

/* One with wrong fixed bytes may be chance, and so gives way to a faultless frame that it would swallow. */
sicp_answer sicp_headed_good_at(const sicp_window *window, size_t at)
{
    const uint8_t *bytes = window->bytes + at;
    size_t length = window->length - at;
    sicp_answer intact = intact_at(window, at);

    if (intact == SICP_NO)
        return SICP_NO;

    const sicp_layout *layout = sicp_layout_of(bytes[0]);
    if (length <= layout->length_at)
        return SICP_NOT_YET;
    if (!sicp_layout_wrong_fixed(layout, bytes, length))
        return intact == SICP_YES && !sicp_headed_faultless(bytes, length) ? SICP_NO : intact;

    sicp_answer swallows = sicp_headed_inside(window, at, sicp_layout_declared_size(layout, bytes));
    return swallows == SICP_YES ? SICP_NO : swallows == SICP_NOT_YET ? SICP_NOT_YET : intact;
}

static sicp_answer frame_starts_at(const sicp_window *window, size_t at)
{
    sicp_answer sound = sicp_headed_header_at(window, at);

    return sound == SICP_NO ? sicp_headed_good_at(window, at) : sound;
}

/* Finds where the thing at the front must stop: at the next frame or at silence, no later than `last`. */
static sicp_answer find_stop(const sicp_window *window, size_t first, size_t last, size_t *stop)
{
    for (*stop = first; *stop <= last; ++*stop) {
        if (*stop >= window->length)
            return window->closed ? SICP_YES : SICP_NOT_YET;

        sicp_answer starts = frame_starts_at(window, *stop);
        if (starts != SICP_NO)
            return starts;
    }
    *stop = last;
    return SICP_NO;
}

static size_t find_other_end(const sicp_window *window, const sicp_layout *layout, size_t stop)
{
    for (size_t end = sicp_layout_min_size(layout); end <= stop; end++) {
        if ((end == window->length || sicp_layout_of(window->bytes[end])) &&
            trailer_fits(layout, window->bytes, end))
            return end;
    }
    return 0;
}

/* A frame whose length byte counts rightly, but is over the limit. */
static sicp_answer find_too_long(const sicp_window *window, const sicp_layout *layout, size_t *size)
{
    size_t stop;

    *size = (size_t)window->bytes[layout->length_at] + layout->uncounted;
    if (*size <= sicp_layout_min_size(layout) + SICP_MAX_DATA || *size > UINT8_MAX)
        return SICP_NO;

    sicp_answer stops = find_stop(window, 2, *size - 1, &stop);
    if (stops != SICP_NO)
        return stops == SICP_YES ? SICP_NO : SICP_NOT_YET;
    return trailer_fits(layout, window->bytes, *size) ? SICP_YES : SICP_NO;
}

sicp_token sicp_headed_damaged(const sicp_window *window, bool after_stray)
{
    const sicp_layout *layout = sicp_layout_of(window->bytes[0]);
    size_t wrong = sicp_layout_wrong_fixed(layout, window->bytes, window->length);
    sicp_answer sound = sicp_headed_header_at(window, 0);
    size_t stop;

    /* Noise is full of header bytes, so amid noise it takes two fixed bytes to make a frame. */
    if (wrong && wrong < layout->convincing && after_stray)
        return SICP_STRAY_BYTE;

    sicp_answer too_long = sound == SICP_YES ? find_too_long(window, layout, &stop) : sound;
    if (too_long != SICP_NO)
        return too_long == SICP_YES ? (sicp_token){SICP_SHAPE_BAD_LENGTH, stop, layout} : SICP_NEED_MORE;

    /* A request to monitor 33 holds what looks like a reply from its second byte on. */
    sicp_answer stops = find_stop(window, sound == SICP_YES ? 2 : 1, wrong ? wrong : SICP_MAX_FRAME, &stop);
    if (stops == SICP_NOT_YET)
        return SICP_NEED_MORE;
    if ((wrong && stops == SICP_NO) || (after_stray && stop < layout->convincing))
        return SICP_STRAY_BYTE;
    if (stop <= layout->length_at)
        return (sicp_token){SICP_SHAPE_TRUNCATED, stop, layout};

    size_t end = find_other_end(window, layout, stop);
    size_t declared = sicp_layout_declared_size(layout, window->bytes);
    if (end)
        return (sicp_token){SICP_SHAPE_BAD_LENGTH, end, layout};
    if (!declared)
        return stop < layout->convincing ? SICP_STRAY_BYTE
                                         : (sicp_token){SICP_SHAPE_BAD_LENGTH, stop, layout};
    if (stop < declared)
        return (sicp_token){SICP_SHAPE_TRUNCATED, stop, layout};
    return (sicp_token){SICP_SHAPE_BAD_TRAILER, declared, layout};
}
