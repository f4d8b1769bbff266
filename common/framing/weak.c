#include "common/framing/weak.h"

#include "common/framing/philips.h"
#include "common/framing/sure.h"

/* The worst that the tables may say of a frame that is taken. -1 if none is. */
static int worst_listing(const sicp_layout *layout, const sicp_scan_context *context)
{
    sicp_framings framing = sicp_framing_bit(layout->framing);
    bool is_in_step = !context->after_stray && !context->after_gap;

    /* What is left of a damaged request can pass for a shorter form, such as one with no ID, and the display
     * would be blamed for ignoring it. What is left of a reply does at least answer the right request. */
    if (!is_in_step && layout->direction == SICP_DIRECTION_REQUEST && context->last_reply &&
        context->last_reply->framing == layout->framing &&
        !sicp_layouts_share_style(context->last_reply, layout))
        return -1;
    if (sicp_link_own_framings(context) & framing)
        return is_in_step || layout->evidence >= SICP_SURE_EVIDENCE ? SICP_NOT_LISTED : SICP_LISTED;
    if (context->spoken || context->seen)
        return is_in_step && layout->kind != SICP_FORM_FOREIGN ? SICP_LISTED : -1;
    if (!is_in_step)
        return layout->algorithm || layout->evidence >= SICP_SURE_EVIDENCE ? SICP_LISTED : -1;
    if (layout->has_header || (context->of_port == framing && layout->evidence >= SICP_SURE_EVIDENCE))
        return SICP_NOT_LISTED;
    return layout->data_spelling == SICP_SPELT_HEX_WORDS ? SICP_LISTED : SICP_LISTED_WITH_OTHER_SIZE;
}

static sicp_answer match(const sicp_layout *layout, const sicp_window *window,
                         const sicp_scan_context *context, sicp_token *token)
{
    int worst = worst_listing(layout, context);
    size_t size = 0;
    sicp_answer answer = worst < 0 ? SICP_NO : sicp_layout_match(layout, window, false, &size);

    /* The tables are asked as soon as they can be, so that a stray header holds nothing up. */
    if (answer == SICP_NO || !size || window->length < layout->head_size)
        return answer;
    if ((answer == SICP_YES || layout->data_spelling != SICP_SPELT_HEX_WORDS) &&
        (int)sicp_layout_listing(context->catalog, layout, window->bytes, MIN(window->length, size), size) >
            worst)
        return SICP_NO;
    if (answer == SICP_YES && sicp_borrows_delimiter(context->catalog, layout, window->bytes, size))
        return SICP_NO;

    sicp_answer swallows = context->spoken & sicp_framing_bit(layout->framing)
                               ? SICP_NO
                               : sicp_sure_inside(window, 0, size, context);
    *token = (sicp_token){SICP_SHAPE_GOOD, size, layout, .is_faultless = true};
    return swallows == SICP_YES ? SICP_NO : swallows == SICP_NOT_YET ? SICP_NOT_YET : answer;
}

static sicp_answer find_in(const sicp_framing *framing, const sicp_window *window,
                           const sicp_scan_context *context, sicp_token *token)
{
    sicp_answer answer = SICP_NO;

    if (framing->has_philips_finder)
        return sicp_philips_find_good(framing, window, context, token);
    for (const sicp_layout *const *each = framing->ranked; answer == SICP_NO && *each; each++) {
        if ((*each)->is_weak && sicp_layout_may_start(*each, window->bytes[0]) &&
            sicp_link_allows(context, *each))
            answer = match(*each, window, context, token);
    }
    return answer;
}

sicp_answer sicp_weak_find(const sicp_window *window, const sicp_scan_context *context,
                           sicp_framings framings, sicp_token *token)
{
    const sicp_catalog *catalog = context->catalog;
    sicp_answer answer = SICP_NO;

    framings &= catalog->weak_framings & catalog->framings_by_start[window->bytes[0]];
    while (answer == SICP_NO && framings)
        answer = find_in(sicp_framings_take_likeliest(catalog, &framings, sicp_link_own_framings(context)),
                         window, context, token);
    return answer;
}

/* The first layout that goes that way, and that the frame fits as well as it fits its own. */
static const sicp_layout *twin_of(const sicp_frame *frame, sicp_direction direction)
{
    const sicp_window window = {frame->bytes, frame->length, true};
    size_t size = 0;

    for (const sicp_layout *const *each = sicp_frame_framing(frame)->ranked; *each; each++) {
        if ((*each)->direction == direction && (*each)->kind != SICP_FORM_NOTICE &&
            (frame->shape == SICP_SHAPE_GOOD
                 ? sicp_layout_match(*each, &window, false, &size) == SICP_YES && size == frame->length
                 : (*each)->head_size == frame->layout->head_size &&
                       (*each)->tail_size == frame->layout->tail_size &&
                       !sicp_layout_failed_check(*each, frame->bytes, frame->length)))
            return *each;
    }
    return frame->layout;
}

const sicp_layout *sicp_weak_place(const sicp_frame *frame, const sicp_place_context *context)
{
    if (sicp_frame_framing(frame)->has_philips_finder)
        return sicp_philips_place(frame, context);
    if (context->direction != SICP_DIRECTION_UNKNOWN)
        return frame->layout;

    /* With both directions on one wire, it is a reply if it can answer the request that is waiting. */
    const sicp_frame *request = context->unanswered ? context->unanswered[0] : NULL;
    const sicp_layout *reply = twin_of(frame, SICP_DIRECTION_REPLY);
    bool repeats_get = request && request->kind == SICP_KIND_GET && request->length == frame->length &&
                       memcmp(request->bytes, frame->bytes, frame->length) == 0;
    if (request && !repeats_get && sicp_frame_has_head(frame) &&
        (!reply->code.size || sicp_layout_code(reply, frame->bytes) == sicp_frame_code(request)))
        return reply;
    return twin_of(frame, SICP_DIRECTION_REQUEST);
}
