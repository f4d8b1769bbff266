#include "common/framing/sure.h"

/* A short form can lie in the head of a longer one by design, so a weak frame counts only in the data. */
static const sicp_layout *frame_at_end(const sicp_layout *layout, const uint8_t *bytes, size_t size,
                                       size_t *start)
{
    for (const sicp_layout *inner = layout->framing->layouts; !layout->algorithm && inner->framing; inner++) {
        for (size_t at = inner->is_weak ? layout->head_size : 1; at + inner->min_size <= size; at++) {
            size_t inner_size;

            if (sicp_layout_may_start(inner, bytes[at]) &&
                sicp_layout_match(inner, &(sicp_window){bytes + at, size - at, true}, false, &inner_size) ==
                    SICP_YES &&
                inner_size == size - at) {
                *start = at;
                return inner;
            }
        }
    }
    return NULL;
}

/* Whether a frame at the end of another's text is more than chance would make. It goes the same way, and
 * names a listed command or the same display; or it is all but sure, and the tables cannot speak for the
 * other. */
static bool stands_out(const sicp_catalog *catalog, const sicp_layout *outer, const uint8_t *outer_bytes,
                       const sicp_layout *inner, const uint8_t *bytes, size_t size)
{
    if (!sicp_layout_names_command(outer) && inner->evidence >= SICP_SURE_EVIDENCE)
        return true;
    if (inner->direction != outer->direction || !inner->id.size || !outer->id.size)
        return false;
    return sicp_layout_names_command(inner)
               ? sicp_layout_listing(catalog, inner, bytes, size, size) == SICP_LISTED
               : sicp_slot_read(&inner->id, bytes) == sicp_slot_read(&outer->id, outer_bytes);
}

/* Data can pass for the head of a weak form, and text for that of any, so there it takes more. */
bool sicp_borrows_delimiter(const sicp_catalog *catalog, const sicp_layout *layout, const uint8_t *bytes,
                            size_t size)
{
    size_t at = 0;
    const sicp_layout *inner = frame_at_end(layout, bytes, size, &at);

    if (!inner)
        return false;
    if (layout->data_spelling == SICP_SPELT_BINARY
            ? !inner->is_weak
            : stands_out(catalog, layout, bytes, inner, bytes + at, size - at))
        return true;
    return sicp_layout_listing(catalog, layout, bytes, size, size) != SICP_LISTED;
}

static sicp_answer match_faultless(const sicp_catalog *catalog, const sicp_layout *layout,
                                   const sicp_window *window, sicp_token *token)
{
    size_t size = 0;
    sicp_answer answer = sicp_layout_match(layout, window, false, &size);

    if (answer != SICP_YES)
        return answer;
    if (!layout->algorithm && sicp_borrows_delimiter(catalog, layout, window->bytes, size))
        return SICP_NO;
    *token = (sicp_token){SICP_SHAPE_GOOD, size, layout, .is_faultless = true};
    return SICP_YES;
}

sicp_token sicp_sure_frame(const sicp_catalog *catalog, const uint8_t *bytes, size_t length)
{
    const sicp_window window = {bytes, length, true};
    sicp_token token = SICP_NEED_MORE;

    for (const sicp_layout *const *each = length ? catalog->sure_layouts[bytes[0]] : NULL; each && *each;
         each++) {
        if (match_faultless(catalog, *each, &window, &token) == SICP_YES)
            break;
    }
    return token;
}

sicp_answer sicp_sure_find_faultless(const sicp_window *window, const sicp_scan_context *context,
                                     sicp_token *token)
{
    const sicp_layout *const *each = context->catalog->sure_layouts[window->bytes[0]];
    sicp_answer answer = SICP_NO;

    for (; answer == SICP_NO && each && *each; each++) {
        if (sicp_link_allows(context, *each))
            answer = match_faultless(context->catalog, *each, window, token);
    }
    return answer;
}

static bool is_likely(const sicp_layout *layout, const sicp_scan_context *context)
{
    return sicp_link_likely_framings(context) & sicp_framing_bit(layout->framing);
}

sicp_answer sicp_sure_head_at(const sicp_window *window, size_t at, const sicp_scan_context *context)
{
    const sicp_window rest = sicp_window_from(window, at);
    sicp_answer answer = SICP_NO;

    for (const sicp_layout *const *each = context->catalog->sure_layouts[rest.bytes[0]]; each && *each;
         each++) {
        if (!is_likely(*each, context) || sicp_layout_failed_check(*each, rest.bytes, rest.length))
            continue;
        if (rest.length >= (*each)->proof_size)
            return SICP_YES;
        answer = sicp_too_few_bytes(window);
    }
    return answer;
}

sicp_answer sicp_sure_inside(const sicp_window *window, size_t at, size_t size,
                             const sicp_scan_context *context)
{
    sicp_answer result = SICP_NO;

    for (size_t inner = at + 1; inner < MIN(at + size, window->length); inner++) {
        const sicp_window rest = sicp_window_from(window, inner);

        for (const sicp_layout *const *each = context->catalog->sure_layouts[rest.bytes[0]]; each && *each;
             each++) {
            sicp_answer faultless =
                is_likely(*each, context) ? sicp_layout_match(*each, &rest, false, &(size_t){0}) : SICP_NO;

            if (faultless == SICP_YES)
                return SICP_YES;
            if (faultless == SICP_NOT_YET)
                result = SICP_NOT_YET;
        }
    }
    return result;
}

/* Wrong fixed bytes may be chance, so such a frame gives way to a faultless one that it would swallow. */
static sicp_answer match_unusual(const sicp_layout *layout, const sicp_window *window,
                                 const sicp_scan_context *context, sicp_token *token)
{
    size_t size = 0;
    sicp_answer answer = sicp_layout_match(layout, window, true, &size);

    if (answer == SICP_NO || !size)
        return answer;
    if (!sicp_layout_failed_check(layout, window->bytes, window->length))
        return answer == SICP_YES ? SICP_NO : answer;

    sicp_answer swallows = sicp_sure_inside(window, 0, size, context);
    *token = (sicp_token){SICP_SHAPE_GOOD, size, layout};
    return swallows == SICP_YES ? SICP_NO : swallows == SICP_NOT_YET ? SICP_NOT_YET : answer;
}

/* Of sibling forms, only the one that the bytes follow furthest is tried: the rest differ in their type. */
sicp_answer sicp_sure_find_unusual(const sicp_window *window, const sicp_scan_context *context,
                                   sicp_token *token)
{
    const sicp_layout *best = NULL;
    unsigned fewest = UINT_MAX;

    for (const sicp_layout *const *each = context->catalog->sure_layouts[window->bytes[0]]; each && *each;
         each++) {
        unsigned wrong = 0;

        /* Another maker's long frames hold such ones by chance. */
        if (!is_likely(*each, context) || !sicp_link_allows(context, *each) ||
            sicp_link_speaks_otherwise(context, (*each)->framing))
            continue;
        for (const sicp_byte_check *check = (*each)->checks; check < (*each)->checks + (*each)->check_count;
             check++) {
            if (check->at < window->length && !sicp_byte_passes(check, window->bytes[check->at]))
                wrong += check->demand == SICP_DEMAND_FIXED ? 1 : SICP_MAX_HEAD;
        }
        if (wrong < fewest) {
            best = *each;
            fewest = wrong;
        }
    }
    return best ? match_unusual(best, window, context, token) : SICP_NO;
}

sicp_answer sicp_sure_starts_at(const sicp_window *window, size_t at, const sicp_scan_context *context)
{
    const sicp_window rest = sicp_window_from(window, at);
    sicp_answer head = sicp_sure_head_at(window, at, context);

    return head == SICP_NO ? sicp_sure_find_unusual(&rest, context, &(sicp_token){0}) : head;
}
