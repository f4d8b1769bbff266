#include "common/framing/scan.h"

#include "common/framing/change.h"

/* Each of these says whether the window starts with its kind of thing, and if so fills in the token. */
typedef sicp_answer finder(const sicp_window *window, const sicp_scan_context *context, sicp_token *token);

static sicp_answer find_headerless(const sicp_window *window, const sicp_scan_context *context,
                                   sicp_token *token, bool is_flawed)
{
    const sicp_framing *framing;
    sicp_answer answer = SICP_NO;

    for (unsigned i = 0; answer == SICP_NO && (framing = sicp_framing_at(i)); i++) {
        if (framing->find_good)
            answer = (is_flawed ? framing->find_flawed : framing->find_good)(window, context, token);
    }
    return answer;
}

static sicp_answer find_good_headerless(const sicp_window *window, const sicp_scan_context *context,
                                        sicp_token *token)
{
    return find_headerless(window, context, token, false);
}

/* A header byte can also be a size, and then the link's own framing wins. */
static sicp_answer find_own_headerless(const sicp_window *window, const sicp_scan_context *context,
                                       sicp_token *token)
{
    return sicp_framings_are_headerless(context->spoken) ? find_good_headerless(window, context, token)
                                                         : SICP_NO;
}

static sicp_answer find_good_headed(const sicp_window *window, G_GNUC_UNUSED const sicp_scan_context *context,
                                    sicp_token *token)
{
    const sicp_layout *layout = sicp_layout_of(window->bytes[0]);
    sicp_answer good = sicp_headed_good_at(window, 0);

    if (good == SICP_YES)
        *token = (sicp_token){SICP_SHAPE_GOOD, sicp_layout_declared_size(layout, window->bytes), layout};
    return good;
}

static sicp_answer find_faultless_headed(const sicp_window *window, const sicp_scan_context *context,
                                         sicp_token *token)
{
    sicp_answer header = sicp_headed_header_at(window, 0);

    return header == SICP_YES ? find_good_headed(window, context, token) : header;
}

/* Wrong fixed bytes and a right checksum are more likely chance, among remains on a link not known to use it.
 */
static sicp_answer find_unusual_headed(const sicp_window *window, const sicp_scan_context *context,
                                       sicp_token *token)
{
    return context->after_gap && !(context->spoken & ~sicp_framings_headerless())
               ? SICP_NO
               : find_good_headed(window, context, token);
}

static sicp_answer find_flawed_headerless(const sicp_window *window, const sicp_scan_context *context,
                                          sicp_token *token)
{
    sicp_answer header = sicp_headed_header_at(window, 0);

    if (header != SICP_NO)
        return header == SICP_YES ? SICP_NO : SICP_NOT_YET;
    /* Where the other framings may be in use too, a header byte is more likely theirs. */
    if (sicp_layout_of(window->bytes[0]) && !sicp_framings_are_headerless(context->spoken))
        return SICP_NO;
    return find_headerless(window, context, token, true);
}

static sicp_answer find_damaged_headed(const sicp_window *window, const sicp_scan_context *context,
                                       sicp_token *token)
{
    if (!sicp_layout_of(window->bytes[0]))
        return SICP_NO;
    *token =
        sicp_headed_damaged(window, context->after_stray || sicp_framings_are_headerless(context->spoken));
    return token->length ? SICP_YES : SICP_NOT_YET;
}

G_GNUC_NO_INLINE sicp_token sicp_scan(const sicp_window *window, const sicp_scan_context *context)
{
    static finder *const in_order[] = {
        find_own_headerless, find_faultless_headed,  find_good_headerless, sicp_change_find,
        find_unusual_headed, find_flawed_headerless, find_damaged_headed,
    };

    for (size_t i = 0; i < G_N_ELEMENTS(in_order); i++) {
        sicp_token token;
        sicp_answer answer = in_order[i](window, context, &token);

        if (answer != SICP_NO)
            return answer == SICP_YES ? token : SICP_NEED_MORE;
    }
    return SICP_STRAY_BYTE;
}

bool sicp_scan_may_start(uint8_t byte, const sicp_scan_context *context)
{
    sicp_token token;

    return sicp_layout_of(byte) ||
           (context->spoken & sicp_framings_headerless() && byte != '\r' && byte != '\n' &&
            find_good_headerless(&(sicp_window){&byte, 1, false}, context, &token) != SICP_NO);
}

bool sicp_scan_may_be_cut(const uint8_t *bytes, size_t length, const sicp_scan_context *context)
{
    sicp_scan_context link = *context;
    sicp_token token;

    link.spoken = (context->spoken ? context->spoken : context->seen) & sicp_framings_headerless();
    return link.spoken &&
           find_good_headerless(&(sicp_window){bytes, length, false}, &link, &token) == SICP_NOT_YET;
}

G_GNUC_NO_INLINE bool sicp_scan_is_status(const sicp_catalog *catalog, const uint8_t *bytes, size_t length)
{
    const sicp_scan_context context = sicp_scan_context_of(catalog, SICP_DIRECTION_REPLY);
    sicp_token token;

    if (length > SICP_MAX_FRAME ||
        find_good_headerless(&(sicp_window){bytes, length, true}, &context, &token) != SICP_YES ||
        token.length != length)
        return false;

    const sicp_frame frame = sicp_frame_of(catalog, token.layout, bytes, length);
    return sicp_frame_has_status_code(&frame);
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
        if (sicp_headed_header_at(&(sicp_window){bytes, length, false}, at) != SICP_NO)
            return false;
    }
    return true;
}
