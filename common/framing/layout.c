#include "common/framing/layout.h"

const sicp_slot *sicp_layout_slot_at(const sicp_layout *layout, size_t offset)
{
    const sicp_slot *slot = layout->slots;

    while (slot + 1 < layout->slots + layout->head_slot_count && slot[1].at <= offset)
        slot++;
    return slot;
}

unsigned sicp_layout_checksum(const sicp_layout *layout, const uint8_t *bytes, size_t size)
{
    size_t from = sicp_place_in(layout->checksum_from, size);

    return layout->algorithm->compute(bytes + from, sicp_place_in(layout->checksum_to, size) - from);
}

void sicp_layout_right_tail(const sicp_layout *layout, const uint8_t *bytes, size_t size, uint8_t *tail)
{
    uint8_t mended[SICP_SCAN_WINDOW];

    /* The checksum may cover a delimiter. */
    memmove(mended, bytes, size - layout->tail_size);
    memcpy(mended + size - layout->tail_size, layout->tail, layout->tail_size);
    memcpy(tail, layout->tail, layout->tail_size);
    if (layout->algorithm)
        sicp_slot_write(layout->framing, &layout->checksum, sicp_layout_checksum(layout, mended, size), tail);
}

const sicp_slot *sicp_layout_wrong_tail(const sicp_layout *layout, const uint8_t *bytes, size_t size)
{
    const uint8_t *tail = bytes + size - layout->tail_size;

    for (unsigned i = layout->head_slot_count; layout->has_delimiter && i < layout->slot_count; i++) {
        const sicp_slot *slot = &layout->slots[i];

        if (slot->field == SICP_FIELD_DELIMITER &&
            memcmp(tail + slot->at, layout->tail + slot->at, slot->size) != 0)
            return slot;
    }
    if (layout->algorithm &&
        sicp_slot_read(&layout->checksum, tail) != (int)sicp_layout_checksum(layout, bytes, size))
        return &layout->checksum;
    return NULL;
}

/* Displays pad text with NUL. */
static bool may_be_in_data(const sicp_layout *layout, uint8_t byte)
{
    return layout->data_spelling == SICP_SPELT_BINARY || g_ascii_isprint(byte) || !byte;
}

static const sicp_slot *first_delimiter(const sicp_layout *layout)
{
    const sicp_slot *slot = &layout->slots[layout->head_slot_count];

    return slot->field == SICP_FIELD_DELIMITER ? slot : slot + 1;
}

/* The frame ends with the first delimiter, unless a checksum just before that may itself be those bytes. */
static sicp_answer find_delimiter(const sicp_layout *layout, const sicp_window *window, size_t *size)
{
    const sicp_slot *delimiter = first_delimiter(layout);
    size_t last = layout->max_size;

    for (size_t end = (size_t)layout->head_size + layout->tail_size; end <= last; end++) {
        const uint8_t *tail = window->bytes + end - layout->tail_size;

        if (end > window->length)
            return sicp_too_few_bytes(window);
        if (end >= layout->min_size && sicp_layout_tail_fits(layout, window->bytes, end)) {
            *size = end;
            return SICP_YES;
        }
        if (memcmp(tail + delimiter->at, layout->tail + delimiter->at, delimiter->size) == 0)
            last = MIN(last, end + delimiter->at);
        if (!may_be_in_data(layout, tail[0]))
            return SICP_NO;
    }
    return SICP_NO;
}

static bool passes_head(const sicp_layout *layout, const sicp_window *window, bool is_lenient)
{
    const sicp_byte_check *end = layout->checks + layout->check_count;

    for (const sicp_byte_check *check = layout->checks; check < end && check->at < window->length; check++) {
        if (!sicp_byte_passes(check, window->bytes[check->at]) &&
            !(is_lenient && check->demand == SICP_DEMAND_FIXED))
            return false;
    }
    return true;
}

sicp_answer sicp_layout_match(const sicp_layout *layout, const sicp_window *window, bool is_lenient,
                              size_t *size)
{
    if (!passes_head(layout, window, is_lenient))
        return SICP_NO;
    if (!layout->length.size && layout->min_size != layout->max_size)
        return find_delimiter(layout, window, size);
    if (!sicp_layout_knows_size(layout, window->length))
        return sicp_too_few_bytes(window);
    if (!(*size = sicp_layout_declared_size(layout, window->bytes)))
        return SICP_NO;
    /* Without a checksum, text that holds its own line ending is two things. */
    if (!layout->algorithm && layout->data_spelling != SICP_SPELT_BINARY) {
        for (size_t at = layout->head_size; at < MIN(window->length, *size - layout->tail_size); at++) {
            if (!may_be_in_data(layout, window->bytes[at]))
                return SICP_NO;
        }
    }
    if (window->length < *size)
        return sicp_too_few_bytes(window);
    return sicp_layout_tail_fits(layout, window->bytes, *size) ? SICP_YES : SICP_NO;
}

sicp_command_key sicp_layout_code(const sicp_layout *layout, const uint8_t *bytes)
{
    sicp_command_key key = sicp_key_start(layout->family);

    if (G_LIKELY(layout->code.spelling != SICP_SPELT_HEX))
        return sicp_key_extend(key, bytes + layout->code.at, layout->code.size);
    for (uint8_t at = 0; at < layout->code.size; at += 2) {
        uint8_t byte = (uint8_t)sicp_slot_read(&(sicp_slot){at, 2, SICP_SPELT_HEX}, bytes + layout->code.at);

        key = sicp_key_extend(key, &byte, 1);
    }
    return key;
}

/* In bytes. SIZE_MAX if it should be hex digits, and is not. */
static size_t data_size_of(const sicp_layout *layout, const uint8_t *bytes, size_t length, size_t size)
{
    size_t on_wire = size - layout->head_size - layout->tail_size;
    sicp_unspelt data;

    if (layout->data_spelling != SICP_SPELT_HEX_WORDS || length < size)
        return layout->data_spelling == SICP_SPELT_HEX ? (on_wire + 1) / 2 : on_wire;
    sicp_unspell(layout->data_spelling, bytes + layout->head_size, on_wire, SIZE_MAX, &data);
    return data.is_misspelt ? SIZE_MAX : data.size;
}

static sicp_listing listing_among(const sicp_byte_set *sizes, size_t data_size)
{
    if (data_size <= SICP_MAX_DATA && sicp_byte_set_has(sizes, (unsigned)data_size))
        return SICP_LISTED;
    return sicp_byte_set_is_empty(sizes) ? SICP_NOT_LISTED : SICP_LISTED_WITH_OTHER_SIZE;
}

sicp_listing sicp_layout_listing(const sicp_catalog *catalog, const sicp_layout *layout, const uint8_t *bytes,
                                 size_t length, size_t size)
{
    static const sicp_code_sizes unknown = {0};
    const sicp_framing *framing = layout->framing;

    /* Only its request can say what such a reply should hold. */
    if (!sicp_layout_names_command(layout))
        return SICP_LISTED;

    const sicp_command_key code = sicp_layout_code(layout, bytes);
    const sicp_code_sizes *found = sicp_catalog_sizes(catalog, framing, code);
    const sicp_code_sizes *sizes = found ? found : &unknown;
    size_t data_size = data_size_of(layout, bytes, length, size);
    if (layout->direction == SICP_DIRECTION_REQUEST)
        return listing_among(&sizes->request, data_size);

    bool may_be_status = sicp_key_byte(code, 0) == framing->status_code || sizes->acks_with_own_code;
    if (may_be_status && data_size == 1 &&
        (length <= layout->head_size ||
         sicp_choice_find(framing->status->choices, bytes[layout->head_size], SICP_IN_REPLIES)))
        return SICP_LISTED;

    sicp_listing listing = listing_among(&sizes->reply, data_size);
    return may_be_status ? MIN(listing, SICP_LISTED_WITH_OTHER_SIZE) : listing;
}

static bool is_exchanged(const sicp_layout *layout)
{
    return layout->kind != SICP_FORM_FOREIGN && layout->kind < SICP_FORM_ALERT;
}

const sicp_layout *sicp_layout_opposite(const sicp_layout *layout)
{
    const sicp_layout *any = NULL;

    for (const sicp_layout *each = layout->framing->layouts; each->framing; each++) {
        if (each->direction == layout->direction)
            continue;
        if (sicp_layouts_share_style(each, layout) && is_exchanged(each))
            return each;
        any = any ? any : each;
    }
    return any;
}

static bool starts_style(const sicp_layout *layout)
{
    if (layout->direction != SICP_DIRECTION_REQUEST || !is_exchanged(layout))
        return false;
    for (const sicp_layout *each = layout->framing->layouts; each < layout; each++) {
        if (each->direction == SICP_DIRECTION_REQUEST && is_exchanged(each) &&
            sicp_layouts_share_style(each, layout))
            return false;
    }
    return true;
}

const sicp_layout *sicp_framing_next_style(const sicp_framing *framing, const sicp_layout *previous)
{
    const sicp_layout *layout = previous ? previous + 1 : framing->layouts;

    while (layout->framing && !starts_style(layout))
        layout++;
    return layout->framing ? layout : NULL;
}
