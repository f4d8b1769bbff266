/* Matches bytes to a layout. With build.h and message.h, this is the only code that knows where the parts of
 * a frame lie. */
#ifndef SICP_FRAMING_LAYOUT_H
#define SICP_FRAMING_LAYOUT_H

#include "common/framing/framing.h"
#include "common/framing/spelling.h"

/* Whether the first `length` bytes of a frame are enough for sicp_layout_declared_size(). They never are
 * where only the delimiter shows the end. */
static inline bool sicp_layout_knows_size(const sicp_layout *layout, size_t length)
{
    return layout->length.size ? length >= (size_t)layout->length.at + layout->length.size
                               : layout->min_size == layout->max_size;
}

/* The size that the length counts out, whether or not a frame can have it. The layout has a length. */
static inline size_t sicp_layout_counted_size(const sicp_layout *layout, const uint8_t *bytes)
{
    int length = sicp_slot_read(&layout->length, bytes);

    return length < 0 ? 0 : (size_t)length + layout->uncounted;
}

/* The size that the frame says it has, or 0 if no frame can have that. */
static inline size_t sicp_layout_declared_size(const sicp_layout *layout, const uint8_t *bytes)
{
    size_t size = layout->length.size ? sicp_layout_counted_size(layout, bytes) : layout->min_size;

    return size >= layout->min_size && size <= layout->max_size ? size : 0;
}

/* The first check of the head that fails among `length` bytes, or NULL. */
static inline const sicp_byte_check *sicp_layout_failed_check(const sicp_layout *layout, const uint8_t *bytes,
                                                              size_t length)
{
    const sicp_byte_check *end = layout->checks + layout->check_count;

    for (const sicp_byte_check *check = layout->checks; check < end && check->at < length; check++) {
        if (!sicp_byte_passes(check, bytes[check->at]))
            return check;
    }
    return NULL;
}

/* The element that the byte at `offset` of the head is part of. */
const sicp_slot *sicp_layout_slot_at(const sicp_layout *layout, size_t offset);

/* The rest of these take a frame of `size` bytes, which is at least its head and its tail. */

/* What its checksum should be. The layout has one. */
unsigned sicp_layout_checksum(const sicp_layout *layout, const uint8_t *bytes, size_t size);
/* Writes the tail that it should have. `tail` may be the frame's own. */
void sicp_layout_right_tail(const sicp_layout *layout, const uint8_t *bytes, size_t size, uint8_t *tail);
/* The first element of its tail that is wrong, or NULL. A wrong delimiter comes before a wrong checksum. */
const sicp_slot *sicp_layout_wrong_tail(const sicp_layout *layout, const uint8_t *bytes, size_t size);

static inline bool sicp_layout_tail_fits(const sicp_layout *layout, const uint8_t *bytes, size_t size)
{
    return !sicp_layout_wrong_tail(layout, bytes, size);
}

/* Whether the window starts with a frame that is right at its declared length, and if so its size. With
 * `is_lenient`, its fixed fields may be wrong, though not its literal bytes. */
sicp_answer sicp_layout_match(const sicp_layout *layout, const sicp_window *window, bool is_lenient,
                              size_t *size);

/* False of a reply that has no code, or only the end of its request's. */
static inline bool sicp_layout_names_command(const sicp_layout *layout)
{
    return layout->code.size && layout->code_size >= layout->framing->code_sizes[layout->family];
}

/* From best to worst: how the tables know a code, going one way with one size of data. */
typedef enum {
    SICP_LISTED,
    SICP_LISTED_WITH_OTHER_SIZE,
    SICP_NOT_LISTED,
} sicp_listing;

/* `length` of the frame's bytes have come, which is at least its head. */
sicp_listing sicp_layout_listing(const sicp_catalog *catalog, const sicp_layout *layout, const uint8_t *bytes,
                                 size_t length, size_t size);

/* The code in a head that has come that far, as the start of a key. */
sicp_command_key sicp_layout_code(const sicp_layout *layout, const uint8_t *bytes);

/* Whether two layouts of one framing address a display in the same way. A display answers in the style that
 * it was asked in. */
static inline bool sicp_layouts_share_style(const sicp_layout *one, const sicp_layout *other)
{
    return !one->group.size == !other->group.size && !one->id.size == !other->id.size;
}

/* The first layout of the other direction that shares its style, or failing that, any. */
const sicp_layout *sicp_layout_opposite(const sicp_layout *layout);
/* The first request of each style in turn: give NULL for the first, and get NULL after the last. */
const sicp_layout *sicp_framing_next_style(const sicp_framing *framing, const sicp_layout *previous);

#endif
