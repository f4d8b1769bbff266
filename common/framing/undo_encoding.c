/* Changes that come from treating a frame as a string of characters. */
#include "common/framing/undo.h"

enum {
    TOP_BIT = 0x80
};

static int from_utf8(const sicp_window *window, size_t *at, G_GNUC_UNUSED void *state)
{
    const uint8_t *bytes = window->bytes + *at;

    if (bytes[0] < TOP_BIT)
        return window->bytes[(*at)++];
    if (bytes[0] != 0xC2 && bytes[0] != 0xC3)
        return SICP_NOT_SO;
    if (*at + 1 == window->length)
        return SICP_RAN_OUT;
    *at += 2;
    return (bytes[1] & 0xC0) == TOP_BIT ? (bytes[0] & 0x03) << 6 | (bytes[1] & 0x3F) : SICP_NOT_SO;
}

sicp_answer sicp_undo_utf8(sicp_search *search)
{
    return sicp_undo_each_byte(search, from_utf8, NULL);
}

/* Every byte over 7F was replaced by one mark. */

typedef struct {
    const char *mark;
    uint8_t header; /* what a mark at the start stands for */
    size_t length;  /* read so far */
    size_t count;
    uint8_t places[SICP_SHORT_FRAME]; /* of the other marks */
} replacement;

static int from_mark(const sicp_window *window, size_t *at, void *state)
{
    replacement *lost = state;
    size_t size = strlen(lost->mark);
    size_t there = MIN(size, window->length - *at);
    size_t place = lost->length++;

    if (memcmp(window->bytes + *at, lost->mark, there) != 0)
        return window->bytes[*at] < TOP_BIT ? window->bytes[(*at)++] : SICP_NOT_SO;
    if (there < size)
        return SICP_RAN_OUT;
    *at += size;
    if (!place)
        return lost->header;
    lost->places[lost->count++] = (uint8_t)place;
    return TOP_BIT;
}

/* Changes the byte at `at` so that the checksum is right, as far as a sum or an XOR of the rest allows. */
static void solve(const sicp_layout *layout, sicp_original *frame, size_t at)
{
    uint8_t *tail = frame->bytes + frame->length - layout->tail_size;
    unsigned seen = tail[layout->checksum.at];
    unsigned right = sicp_layout_checksum(layout, frame->bytes, frame->length);
    unsigned was = frame->bytes[at];
    const unsigned guesses[] = {was ^ seen ^ right, was + seen - right, was - seen + right};

    for (size_t i = 0; i < G_N_ELEMENTS(guesses); i++) {
        frame->bytes[at] = (uint8_t)guesses[i];
        if (sicp_layout_tail_fits(layout, frame->bytes, frame->length))
            return;
    }
}

/* A checksum gives back the last lost byte, once the others are chosen. `layout` is NULL if there is none. */
static bool offer_solved(sicp_search *search, const replacement *lost, sicp_original *frame,
                         const sicp_layout *layout)
{
    if (layout && lost->count) {
        size_t last = lost->places[lost->count - 1];

        solve(layout, frame, last);
        if (frame->bytes[last] < TOP_BIT && frame->bytes[last] != (uint8_t)lost->mark[0])
            return true;
    }
    return sicp_search_offer(search, frame->bytes, frame->length, frame->taken);
}

/* The first lost byte is most likely the code, so each value is tried for it. A mark under 80 may be itself.
 */
static void offer_guesses(sicp_search *search, const replacement *lost, sicp_original *frame)
{
    const sicp_layout *layout = sicp_undo_layout(search, frame->bytes, frame->length);
    bool has_checksum = layout && layout->checksum.size == 1;
    bool has_free_byte = lost->count > (size_t)has_checksum;
    bool wants_more = offer_solved(search, lost, frame, has_checksum ? layout : NULL);

    for (unsigned value = 0; has_free_byte && wants_more && value <= UINT8_MAX; value++) {
        frame->bytes[lost->places[0]] = (uint8_t)value;
        if (value >= TOP_BIT || value == (uint8_t)lost->mark[0])
            wants_more = offer_solved(search, lost, frame, has_checksum ? layout : NULL);
    }
    search->best.may_have_other_data |= lost->count > 1U + has_checksum;
}

static sicp_answer undo_mark_as(sicp_search *search, const char *mark, uint8_t header)
{
    replacement lost = {mark, header};
    sicp_original frame;
    sicp_answer answer = sicp_search_unchange(search, from_mark, &lost, &frame);

    if (answer == SICP_YES)
        offer_guesses(search, &lost, &frame);
    return answer == SICP_YES ? sicp_search_result(search) : answer;
}

static sicp_answer undo_mark(sicp_search *search, const char *mark)
{
    sicp_answer answer = SICP_NO;

    if (search->window->bytes[0] != (uint8_t)mark[0])
        return undo_mark_as(search, mark, 0);
    for (unsigned header = TOP_BIT; answer == SICP_NO && header <= UINT8_MAX; header++) {
        if (sicp_search_is_header(search, (uint8_t)header))
            answer = undo_mark_as(search, mark, (uint8_t)header);
    }
    return answer;
}

sicp_answer sicp_undo_utf8_replacement(sicp_search *search)
{
    return undo_mark(search, "\xEF\xBF\xBD");
}

sicp_answer sicp_undo_byte_replacement(sicp_search *search)
{
    return undo_mark(search, "\xFD");
}

sicp_answer sicp_undo_question_marks(sicp_search *search)
{
    return undo_mark(search, "?");
}

/* Every 00 is missing. */

/* Tries each way to spread the window's bytes from `at` up to `end` over the frame's from `start`, zeros
 * last. */
static void offer_spreads(sicp_search *search, sicp_original *frame, size_t start, size_t at, size_t end)
{
    size_t slots = frame->length - start;
    uint64_t filled = (UINT64_C(1) << (end - at)) - 1;

    while (!(filled >> slots)) {
        for (size_t slot = 0, from = at; slot < slots; slot++)
            frame->bytes[start + slot] = filled >> slot & 1 ? search->window->bytes[from++] : 0;
        if (!sicp_search_offer(search, frame->bytes, frame->length, end) || !filled)
            return;

        /* The next higher number with as many bits set. */
        uint64_t lowest = filled & -filled;
        filled = (filled + lowest) | ((filled ^ (filled + lowest)) / lowest) >> 2;
    }
}

/* The frame's first `start` bytes came from the window's first `at`. */
static sicp_answer find_rest(sicp_search *search, const sicp_layout *layout, sicp_original *frame,
                             size_t start, size_t at)
{
    const sicp_window *window = search->window;

    for (size_t end = at; end - at <= frame->length - start && end < frame->length; end++) {
        if (end > window->length)
            return sicp_too_few_bytes(window);
        if (!window->bytes[end - 1])
            break;
        if (end < 2 || !sicp_layout_tail_fits(layout, window->bytes, end))
            continue;

        sicp_answer ends = sicp_undo_may_end(search, end);
        if (ends == SICP_YES)
            offer_spreads(search, frame, start, at, end);
        if (ends == SICP_NOT_YET || (search->best.taken && !search->rate))
            return ends;
    }
    return SICP_NO;
}

/* `zeros` has a bit for each byte of the header that was 00, the code included. */
static sicp_answer undo_lost_nul_as(sicp_search *search, const sicp_layout *layout, unsigned zeros)
{
    const sicp_window *window = search->window;
    sicp_original frame;
    size_t at = 1;

    frame.bytes[0] = window->bytes[0];
    for (size_t place = 1; place < layout->head_size; place++) {
        bool is_zero = zeros >> place & 1;

        if (!is_zero && at == window->length)
            return sicp_search_size(search, frame.bytes, place, &frame.length) == SICP_NO
                       ? SICP_NO
                       : sicp_too_few_bytes(window);
        frame.bytes[place] = is_zero ? 0 : window->bytes[at++];
        if (!is_zero && !frame.bytes[place])
            return SICP_NO;
    }
    if (sicp_search_size(search, frame.bytes, layout->head_size, &frame.length) == SICP_NO ||
        frame.length < layout->min_size)
        return SICP_NO;
    return find_rest(search, layout, &frame, layout->head_size, at);
}

/* Where 0 is an ordinary ID and only other displays answer, a wrong length is the likelier fault. */
static bool may_have_display_zero(const sicp_framing *framing, const sicp_byte_set *answering)
{
    return !framing->first_id &&
           (!answering || sicp_byte_set_is_empty(answering) || sicp_byte_set_has(answering, 0));
}

/* Whether a sound frame on the link can have 00 in that part of its head. */
static bool may_be_zero(const sicp_scan_context *link, const sicp_layout *layout, sicp_field_id field)
{
    bool is_request = layout->direction == SICP_DIRECTION_REQUEST;

    switch (field) {
    case SICP_FIELD_ID:
        return (is_request && layout->framing->first_id) ||
               may_have_display_zero(layout->framing, link->answering);
    case SICP_FIELD_CODE:
        /* A weak frame is taken only if the tables have its code. */
        return layout->is_weak || (!is_request && !layout->framing->status_code);
    case SICP_FIELD_LENGTH:
        return layout->uncounted >= layout->min_size;
    default:
        return field == SICP_FIELD_FUNCTION || field == SICP_FIELD_GROUP;
    }
}

/* Without a zero in the header, it could not be told from a length byte that is too high. */
static sicp_answer undo_lost_nul_in(sicp_search *search, const sicp_layout *layout)
{
    unsigned always = 0;
    unsigned maybe = 0;
    sicp_answer answer = SICP_NO;

    /* The search takes the frame to end in one byte that its zeros do not change. */
    if (layout->tail_size != 1 || layout->length.size != 1 || layout->checksum_from > 1 ||
        layout->checksum_from < 0)
        return SICP_NO;
    for (const sicp_byte_check *check = layout->checks; check < layout->checks + layout->check_count; check++)
        always |= check->demand <= SICP_DEMAND_FIXED && !check->value ? 1U << check->at : 0;
    for (unsigned place = 1; place < layout->head_size; place++)
        maybe |=
            may_be_zero(search->context, layout, sicp_layout_slot_at(layout, place)->field) ? 1U << place : 0;
    for (unsigned some = 0; answer == SICP_NO || search->rate; some = (some - maybe) & maybe) {
        if (always | some)
            answer = undo_lost_nul_as(search, layout, always | some);
        if (some == maybe)
            break;
    }
    return search->rate ? sicp_search_result(search) : answer;
}

sicp_answer sicp_undo_lost_nul(sicp_search *search)
{
    const uint8_t *first = search->window->bytes;
    const sicp_layout *headed = sicp_search_layout(search, first, 1);
    const sicp_framing *framing = headed ? headed->framing : sicp_search_headerless(search);
    const sicp_layout *last = search->context->last_reply;
    sicp_answer answer = SICP_NO;

    if (!framing)
        return SICP_NO;
    for (const sicp_layout *layout = framing->layouts; answer == SICP_NO && layout->framing; layout++) {
        bool is_other_form = last && last->framing == framing && !sicp_layouts_share_style(last, layout);

        if (headed ? layout->has_header && layout->head[0] == *first && layout->kind != SICP_FORM_FOREIGN
                   : !is_other_form && search->context->direction != !layout->direction)
            answer = undo_lost_nul_in(search, layout);
    }
    /* With no header byte, a broadcast with a group is easily made from a frame without one. */
    if (!headed && search->best.taken)
        search->best.may_have_other_id =
            sicp_slot_read(&search->best.layout->id, search->best.bytes) == framing->broadcast_id;
    return answer;
}
