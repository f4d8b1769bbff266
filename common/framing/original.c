#include "common/framing/original.h"

enum {
    MOST_OFFERS = 1024,
    RANKS_BY_LISTING = 16,
};

const sicp_framing *sicp_search_headerless(const sicp_search *search)
{
    const sicp_scan_context *context = search->context;
    unsigned possible = sicp_framings_headerless() & (context->spoken ? context->spoken : UINT8_MAX);

    /* Out of step, such a frame is too easily made from noise. */
    if (!possible || context->after_stray || context->after_gap)
        return NULL;
    return sicp_framing_at((unsigned)__builtin_ctz(possible));
}

static const sicp_layout *layout_by_header(const sicp_search *search, uint8_t first)
{
    bool is_size = first <= SICP_MAX_FRAME && sicp_framings_are_headerless(search->context->spoken);

    return is_size ? NULL : sicp_layout_of(first);
}

/* As on a link that is known to speak the framing. */
static sicp_answer find_headerless(const sicp_search *search, const sicp_window *window, sicp_token *token)
{
    const sicp_framing *framing = sicp_search_headerless(search);
    sicp_scan_context context = *search->context;

    if (!framing)
        return SICP_NO;
    context.spoken = sicp_framing_bit(framing);
    context.may_be_mid_frame = false;
    return framing->find_good(window, &context, token);
}

sicp_answer sicp_search_size(const sicp_search *search, const uint8_t *bytes, size_t length, size_t *size)
{
    const sicp_layout *layout = layout_by_header(search, bytes[0]);
    sicp_token token;

    if (!layout) {
        *size = bytes[0];
        return find_headerless(search, &(sicp_window){bytes, 1, false}, &token) == SICP_NO ? SICP_NO
                                                                                           : SICP_YES;
    }
    if (sicp_layout_wrong_fixed(layout, bytes, length))
        return SICP_NO;
    if (length <= layout->length_at)
        return SICP_NOT_YET;
    *size = sicp_layout_declared_size(layout, bytes);
    return *size ? SICP_YES : SICP_NO;
}

/* NULL unless the bytes are exactly one faultless frame. */
static const sicp_layout *layout_of_frame(const sicp_search *search, const uint8_t *bytes, size_t length)
{
    const sicp_layout *layout = layout_by_header(search, bytes[0]);
    sicp_token token;

    if (layout)
        return sicp_headed_faultless(bytes, length) == length ? layout : NULL;
    if (bytes[0] != length ||
        find_headerless(search, &(sicp_window){bytes, length, true}, &token) != SICP_YES)
        return NULL;
    return token.layout;
}

static void keep(sicp_search *search, const sicp_frame *frame, unsigned rank, size_t taken)
{
    sicp_original *best = &search->best;

    if (best->taken && rank == search->rank &&
        (best->length != frame->length || memcmp(best->bytes, frame->bytes, frame->length) != 0)) {
        best->may_have_other_data = true;
        best->may_have_other_code |= best->bytes[best->layout->code_at] != frame->code;
    }
    if (best->taken && rank >= search->rank)
        return;
    *best = (sicp_original){frame->layout, taken, frame->length};
    memcpy(best->bytes, frame->bytes, frame->length);
    search->rank = rank;
}

bool sicp_search_offer(sicp_search *search, const uint8_t *bytes, size_t length, size_t taken)
{
    const sicp_catalog *catalog = search->context->catalog;
    const sicp_layout *layout = layout_of_frame(search, bytes, length);
    bool is_unchanged = taken == length && memcmp(bytes, search->window->bytes, length) == 0;

    if (layout && !is_unchanged) {
        sicp_listing listing = sicp_layout_listing(catalog, layout, bytes, length, length);
        const sicp_frame frame = sicp_frame_of(catalog, layout, bytes, length);
        unsigned rating = search->rate && listing == SICP_LISTED ? search->rate(&frame) : 0;
        /* Few requests are broadcasts, and a wrong one would reach every display. */
        bool is_unusual = search->rate && frame.id == SICP_BROADCAST_ID;

        /* Without a header byte, only the tables can vouch for it. */
        if (listing == SICP_LISTED || sicp_framing_has_header(layout->framing))
            keep(search, &frame, listing * RANKS_BY_LISTING + 2 * rating + is_unusual, taken);
    }
    search->best.may_have_other_data |= ++search->offers >= MOST_OFFERS;
    return search->offers < MOST_OFFERS && (search->rate || !search->best.taken || search->rank);
}

sicp_answer sicp_search_unchange(const sicp_search *search, sicp_unchanger *unchange, void *state,
                                 sicp_original *original)
{
    const sicp_window *window = search->window;
    size_t size = SICP_MAX_FRAME;

    for (original->taken = original->length = 0; original->length < size;) {
        int byte =
            original->taken < window->length ? unchange(window, &original->taken, state) : SICP_RAN_OUT;

        if (byte < 0)
            return byte == SICP_RAN_OUT ? sicp_too_few_bytes(window) : SICP_NO;
        original->bytes[original->length++] = (uint8_t)byte;
        if (original->length <= SICP_MAX_HEADER &&
            sicp_search_size(search, original->bytes, original->length, &size) == SICP_NO)
            return SICP_NO;
    }
    return SICP_YES;
}
