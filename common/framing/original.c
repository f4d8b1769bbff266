#include "common/framing/original.h"

#include "common/framing/philips.h"

enum {
    MOST_OFFERS = 1024,
    RANKS_BY_LISTING = 16,
};

const sicp_framing *sicp_search_headerless(const sicp_search *search)
{
    const sicp_scan_context *context = search->context;
    sicp_framings possible =
        context->catalog->framings_with_finder & (context->spoken ? context->spoken : ~(sicp_framings)0);

    /* Out of step, such a frame is too easily made from noise. */
    if (!possible || context->after_stray || context->after_gap)
        return NULL;
    return context->catalog->framings[sicp_framings_take(&possible)];
}

/* Any framing may be the first on a link of which nothing is known. */
sicp_framings sicp_search_framings(const sicp_search *search)
{
    const sicp_scan_context *context = search->context;
    bool is_known = sicp_link_own_framings(context) || context->after_stray || context->after_gap;

    return is_known ? sicp_link_likely_framings(context) : ~(sicp_framings)0;
}

const sicp_layout *sicp_search_layout(const sicp_search *search, const uint8_t *bytes, size_t length)
{
    const sicp_layout *layout =
        sicp_closest_layout(search->context, sicp_search_framings(search), true, bytes, length);

    return layout && layout->kind != SICP_FORM_FOREIGN && layout->kind != SICP_FORM_ENCRYPTION ? layout
                                                                                               : NULL;
}

/* Where the link's own frames have no header, a byte that can start one of those is no header. */
static const sicp_layout *layout_by_header(const sicp_search *search, const uint8_t *bytes, size_t length)
{
    const sicp_scan_context *context = search->context;
    bool is_own = sicp_framings_are_headerless(context->catalog, context->spoken) &&
                  context->catalog->framings_by_start[bytes[0]] & context->spoken;

    return is_own ? NULL : sicp_search_layout(search, bytes, length);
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
    return sicp_philips_find_good(framing, window, &context, token);
}

sicp_answer sicp_search_size(const sicp_search *search, const uint8_t *bytes, size_t length, size_t *size)
{
    const sicp_layout *layout = layout_by_header(search, bytes, length);
    sicp_token token;

    if (!layout) {
        *size = bytes[0];
        return find_headerless(search, &(sicp_window){bytes, 1, false}, &token) == SICP_NO ? SICP_NO
                                                                                           : SICP_YES;
    }
    if (sicp_layout_failed_check(layout, bytes, length))
        return SICP_NO;
    if (!layout->length.size && layout->min_size != layout->max_size) {
        sicp_answer ends = sicp_layout_match(layout, &(sicp_window){bytes, length, false}, false, size);

        return ends == SICP_NOT_YET && length >= SICP_SHORT_FRAME ? SICP_NO : ends;
    }
    if (!sicp_layout_knows_size(layout, length))
        return SICP_NOT_YET;
    *size = sicp_layout_declared_size(layout, bytes);
    return *size && *size <= SICP_SHORT_FRAME ? SICP_YES : SICP_NO;
}

/* NULL unless the bytes are exactly one faultless frame. */
static const sicp_layout *layout_of_frame(const sicp_search *search, const uint8_t *bytes, size_t length)
{
    const sicp_layout *layout = layout_by_header(search, bytes, length);
    sicp_token token;

    if (layout) {
        size_t size = 0;

        sicp_answer answer = sicp_layout_match(layout, &(sicp_window){bytes, length, true}, false, &size);
        return answer == SICP_YES && size == length &&
                       !sicp_borrows_delimiter(search->context->catalog, layout, bytes, size)
                   ? layout
                   : NULL;
    }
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
        /* Where a Get and a Set share a code, the size of the data tells them apart. */
        best->may_have_other_code |=
            sicp_layout_code(best->layout, best->bytes) != sicp_layout_code(frame->layout, frame->bytes) ||
            (frame->layout->framing->tells_set_from_get && best->length != frame->length);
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
        bool is_unusual = search->rate && sicp_frame_is_to_many(&frame);

        /* Only the tables can vouch for a weak frame. */
        if (listing == SICP_LISTED || !layout->is_weak)
            keep(search, &frame, listing * RANKS_BY_LISTING + 2 * rating + is_unusual, taken);
    }
    search->best.may_have_other_data |= ++search->offers >= MOST_OFFERS;
    return search->offers < MOST_OFFERS && (search->rate || !search->best.taken || search->rank);
}

sicp_answer sicp_search_unchange(const sicp_search *search, sicp_unchanger *unchange, void *state,
                                 sicp_original *original)
{
    const sicp_window *window = search->window;
    size_t size = SICP_SHORT_FRAME;

    for (original->taken = original->length = 0; original->length < size;) {
        int byte =
            original->taken < window->length ? unchange(window, &original->taken, state) : SICP_RAN_OUT;

        if (byte < 0)
            return byte == SICP_RAN_OUT ? sicp_too_few_bytes(window) : SICP_NO;
        original->bytes[original->length++] = (uint8_t)byte;
        if (sicp_search_size(search, original->bytes, original->length, &size) == SICP_NO)
            return SICP_NO;
    }
    return SICP_YES;
}
