#include "common/framing/scan.h"

#include "common/framing/change.h"
#include "common/framing/damage.h"
#include "common/framing/philips.h"
#include "common/framing/weak.h"

/* A header can also be the first byte of a frame that has none, and then the link's own framing wins. */
static sicp_answer find_own_headerless(const sicp_window *window, const sicp_scan_context *context,
                                       sicp_token *token)
{
    return sicp_framings_are_headerless(context->catalog, context->spoken)
               ? sicp_weak_find(window, context, context->spoken, token)
               : SICP_NO;
}

static sicp_answer find_weak(const sicp_window *window, const sicp_scan_context *context, sicp_token *token)
{
    return sicp_weak_find(window, context, ~(sicp_framings)0, token);
}

/* Among the remains of a gap, wrong fixed bytes and a right checksum are more likely chance, unless the link
 * is known to have such frames. */
static sicp_answer find_unusual(const sicp_window *window, const sicp_scan_context *context,
                                sicp_token *token)
{
    sicp_answer answer = sicp_sure_find_unusual(window, context, token);

    if (answer == SICP_YES && context->after_gap &&
        !(context->spoken & sicp_framing_bit(token->layout->framing)))
        return SICP_NO;
    return answer;
}

static sicp_answer find_flawed_by_finder(const sicp_window *window, const sicp_scan_context *context,
                                         sicp_token *token)
{
    const sicp_catalog *catalog = context->catalog;
    sicp_framings framings = catalog->framings_with_finder & sicp_link_own_framings(context);
    sicp_answer head = framings ? sicp_sure_head_at(window, 0, context) : SICP_YES;

    if (head != SICP_NO)
        return head == SICP_YES ? SICP_NO : SICP_NOT_YET;
    /* Where the other framings may be in use too, a header is more likely theirs. */
    if (sicp_link_is_header(context, window->bytes[0]) &&
        !sicp_framings_are_headerless(catalog, context->spoken))
        return SICP_NO;
    return sicp_philips_find_flawed(catalog->framings[sicp_framings_take(&framings)], window, context, token);
}

G_GNUC_NO_INLINE sicp_token sicp_scan(const sicp_window *window, const sicp_scan_context *context)
{
    static sicp_finder *const in_order[] = {
        find_own_headerless, sicp_sure_find_faultless, find_weak,        sicp_change_find,
        find_unusual,        find_flawed_by_finder,    sicp_damage_find,
    };
    const sicp_window bounded = {window->bytes, MIN(window->length, SICP_SCAN_WINDOW),
                                 window->closed || window->length >= SICP_SCAN_WINDOW};

    for (size_t i = 0; i < G_N_ELEMENTS(in_order); i++) {
        sicp_token token;
        sicp_answer answer = in_order[i](&bounded, context, &token);

        if (answer != SICP_NO)
            return answer == SICP_YES ? token : SICP_NEED_MORE;
    }
    return SICP_STRAY_BYTE;
}

bool sicp_scan_may_start(uint8_t byte, const sicp_scan_context *context)
{
    return sicp_link_is_header(context, byte) ||
           (context->catalog->framings_by_start[byte] & context->spoken && byte != '\r' && byte != '\n');
}

bool sicp_scan_may_be_cut(const uint8_t *bytes, size_t length, const sicp_scan_context *context)
{
    sicp_scan_context link = *context;

    link.spoken = sicp_link_own_framings(context) & context->catalog->weak_framings;
    return sicp_weak_find(&(sicp_window){bytes, length, false}, &link, link.spoken, &(sicp_token){0}) ==
           SICP_NOT_YET;
}

G_GNUC_NO_INLINE bool sicp_scan_is_status(const sicp_catalog *catalog, const uint8_t *bytes, size_t length)
{
    const sicp_scan_context context = sicp_scan_context_of(catalog, SICP_DIRECTION_REPLY);
    sicp_token token;

    if (length > SICP_SHORT_FRAME ||
        find_weak(&(sicp_window){bytes, length, true}, &context, &token) != SICP_YES ||
        token.length != length)
        return false;

    const sicp_frame frame = sicp_frame_of(catalog, token.layout, bytes, length);
    return sicp_frame_has_status_code(&frame) && !sicp_frame_shows_direction(&frame);
}

bool sicp_scan_is_line_end(const uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        if (bytes[i] != '\r' && bytes[i] != '\n')
            return false;
    }
    return true;
}

bool sicp_scan_is_complete(const uint8_t *bytes, size_t length, const sicp_scan_context *context)
{
    if (sicp_scan_is_line_end(bytes, length))
        return true;

    sicp_token token = sicp_scan(&(sicp_window){bytes, length, true}, context);
    if (token.shape != SICP_SHAPE_BAD_TRAILER ||
        !sicp_scan_is_line_end(bytes + token.length, length - token.length))
        return false;
    for (size_t at = 1; at < token.length; at++) {
        if (sicp_sure_head_at(&(sicp_window){bytes, length, false}, at, context) != SICP_NO)
            return false;
    }
    return true;
}
