/* Changes that a serial port or a Telnet library makes to the bytes that mean something to it. */
#include "common/framing/undo.h"

enum {
    XON = 0x11,
    XOFF = 0x13,
    TOP_BIT = 0x80,
    MOST_LINE_FEEDS = 4, /* that are tried as a CR in every combination */
    MOST_TOP_BITS = 8,   /* likewise */
};

sicp_answer sicp_undo_may_end(const sicp_search *search, size_t length)
{
    const sicp_window *window = search->window;

    if (length == window->length)
        return window->closed ? SICP_YES : SICP_NOT_YET;

    uint8_t next = window->bytes[length];
    if (sicp_link_is_header(search->context, next) || next == '\r' || next == '\n')
        return SICP_YES;
    /* Without a header byte, the next frame shows by the same monitor ID. */
    if (sicp_search_is_header(search, window->bytes[0]) || next > SICP_SHORT_FRAME)
        return SICP_NO;
    if (length + 1 == window->length)
        return sicp_too_few_bytes(window);
    return window->bytes[length + 1] == window->bytes[1] ? SICP_YES : SICP_NO;
}

/* The state is two bytes: the first was put in before every second. */
static int without_escape(const sicp_window *window, size_t *at, void *state)
{
    const uint8_t *pair = state;
    uint8_t byte = window->bytes[(*at)++];

    if (byte == pair[0] && *at == window->length && !window->closed)
        return SICP_RAN_OUT;
    if (byte == pair[0] && *at < window->length && window->bytes[*at] == pair[1])
        return window->bytes[(*at)++];
    return byte == pair[1] ? SICP_NOT_SO : byte;
}

sicp_answer sicp_undo_added_cr(sicp_search *search)
{
    return sicp_undo_each_byte(search, without_escape, (uint8_t[]){'\r', '\n'});
}

sicp_answer sicp_undo_doubled_ff(sicp_search *search)
{
    return sicp_undo_each_byte(search, without_escape, (uint8_t[]){0xFF, 0xFF});
}

/* The state has a bit for each LF to come, which is set if it was a CR. The last bit stands for all the rest.
 */
static int from_line_feed(const sicp_window *window, size_t *at, void *state)
{
    unsigned *were_returns = state;
    uint8_t byte = window->bytes[(*at)++];
    bool was_return = *were_returns & 1;

    if (byte != '\n')
        return byte == '\r' ? SICP_NOT_SO : byte;
    *were_returns = *were_returns >> 1 | (*were_returns & 1U << (MOST_LINE_FEEDS - 1));
    return was_return ? '\r' : '\n';
}

/* A delimiter that became 0A is only a wrong delimiter, so it takes a checksum or a length to show more. */
static bool shows_lost_cr(const sicp_search *search, const sicp_original *frame)
{
    const sicp_layout *layout = sicp_search_layout(search, frame->bytes, frame->length);
    const uint8_t *seen = search->window->bytes;

    if (!layout || !layout->has_delimiter)
        return true;
    if (layout->algorithm)
        return memcmp(frame->bytes, seen, frame->length - 1) != 0;
    return memcmp(frame->bytes + layout->length.at, seen + layout->length.at, layout->length.size) != 0;
}

sicp_answer sicp_undo_cr_as_lf(sicp_search *search)
{
    for (unsigned which = (1U << MOST_LINE_FEEDS) - 1; which && (search->rate || !search->best.taken);
         which--) {
        unsigned were_returns = which;
        sicp_original frame;
        sicp_answer answer = sicp_search_unchange(search, from_line_feed, &were_returns, &frame);

        if (answer == SICP_NOT_YET)
            return answer;
        if (!memchr(search->window->bytes, '\n', frame.taken))
            break;
        if (answer == SICP_YES && shows_lost_cr(search, &frame))
            sicp_search_offer(search, frame.bytes, frame.length, frame.taken);
    }
    return sicp_search_result(search);
}

typedef struct {
    size_t place;
    uint8_t byte;
    size_t length; /* given so far */
} insertion;

static int with_insertion(const sicp_window *window, size_t *at, void *state)
{
    insertion *lost = state;

    return lost->length++ == lost->place ? lost->byte : window->bytes[(*at)++];
}

/* The byte was lost from the header at `place`, or if that is its last byte, from anywhere after it. */
static sicp_answer undo_lost_byte(sicp_search *search, const sicp_layout *layout, size_t place, uint8_t byte)
{
    sicp_original frame;
    sicp_answer answer = sicp_search_unchange(search, with_insertion, &(insertion){place, byte}, &frame);

    if (answer != SICP_YES || frame.length < layout->min_size ||
        !sicp_layout_tail_fits(layout, frame.bytes, frame.length))
        return answer == SICP_NOT_YET ? answer : SICP_NO;
    if ((answer = sicp_undo_may_end(search, frame.taken)) != SICP_YES)
        return answer;
    while (sicp_search_offer(search, frame.bytes, frame.length, frame.taken) &&
           place + 1 >= layout->head_size && place + 1 < frame.length) {
        frame.bytes[place] = frame.bytes[place + 1];
        frame.bytes[++place] = byte;
    }
    return sicp_search_result(search);
}

/* It takes a sure frame with a checksum to tell this from a frame that was cut short. */
sicp_answer sicp_undo_lost_xon(sicp_search *search)
{
    const sicp_layout *layout = sicp_search_layout(search, search->window->bytes, 1);
    sicp_answer answer = SICP_NO;

    if (!layout || layout->is_weak || !layout->algorithm || layout->tail_size != 1)
        return SICP_NO;

    const uint8_t places[] = {(uint8_t)(layout->head_size - 1), layout->id.at, layout->length.at};
    for (size_t i = 0; answer == SICP_NO && i < 2 * sizeof places; i++)
        answer = undo_lost_byte(search, layout, places[i / 2], i % 2 ? XOFF : XON);
    return answer;
}

/* What a port with 7 data bits leaves in the top bit. */
enum {
    EVEN_PARITY = 1 << 0,
    ODD_PARITY = 1 << 1,
    ALWAYS_CLEAR = 1 << 2,
    ALWAYS_SET = 1 << 3,
};

typedef struct {
    const sicp_search *search;
    unsigned possible; /* those that every byte so far has fitted */
} parity;

static int from_seven_bits(const sicp_window *window, size_t *at, void *state)
{
    parity *kinds = state;
    uint8_t byte = window->bytes[(*at)++];
    bool is_header = *at == 1 && sicp_search_is_header(kinds->search, byte | TOP_BIT);

    kinds->possible &=
        (__builtin_parity(byte) ? ODD_PARITY : EVEN_PARITY) | (byte & TOP_BIT ? ALWAYS_SET : ALWAYS_CLEAR);
    if (!kinds->possible)
        return SICP_NOT_SO;
    return is_header ? byte | TOP_BIT : byte & ~TOP_BIT;
}

/* Without a header byte, only a top bit on the size or the ID tells this from an unknown command. Where
 * displays answer, that ID must be none of theirs with the bit, and one of theirs without it. */
static bool shows_top_bit(const sicp_search *search)
{
    const uint8_t *seen = search->window->bytes;
    const sicp_byte_set *answering = search->context->last_reply ? search->context->answering : NULL;

    return seen[0] & TOP_BIT ||
           (seen[1] & TOP_BIT && (!answering || (!sicp_byte_set_has(answering, seen[1]) &&
                                                 sicp_byte_set_has(answering, seen[1] ^ (unsigned)TOP_BIT))));
}

sicp_answer sicp_undo_seven_bits(sicp_search *search)
{
    const uint8_t *seen = search->window->bytes;
    parity kinds = {search, EVEN_PARITY | ODD_PARITY | ALWAYS_CLEAR | ALWAYS_SET};
    sicp_original frame;
    sicp_answer answer = sicp_search_unchange(search, from_seven_bits, &kinds, &frame);

    if (answer != SICP_YES)
        return answer;

    const sicp_layout *layout = sicp_undo_layout(search, frame.bytes, frame.length);
    if (!layout || layout->checksum.size > 1 ||
        (!layout->has_header && !search->rate && !shows_top_bit(search)))
        return SICP_NO;

    /* Whatever the top bits were, the low seven of a sum or an XOR still fit. */
    size_t tail_at = frame.length - layout->tail_size;
    uint8_t *checksum = &frame.bytes[tail_at + layout->checksum.at];
    if (layout->algorithm && (sicp_layout_checksum(layout, frame.bytes, frame.length) ^ *checksum) & 0x7F)
        return SICP_NO;

    size_t first = layout->has_header && layout->code.size ? layout->code.at : 2;
    bool is_text = layout->data_spelling != SICP_SPELT_BINARY;
    size_t count = is_text ? 0 : MIN(tail_at - MIN(first, tail_at), MOST_TOP_BITS);
    bool wants_more = true;
    for (unsigned top_bits = 0; wants_more && !(top_bits >> count); top_bits++) {
        for (size_t i = 0; i < count; i++)
            frame.bytes[first + i] =
                (uint8_t)((seen[first + i] & ~TOP_BIT) | (top_bits >> i & 1 ? TOP_BIT : 0));
        if (layout->algorithm)
            *checksum = (uint8_t)sicp_layout_checksum(layout, frame.bytes, frame.length);
        wants_more = sicp_search_offer(search, frame.bytes, frame.length, frame.taken);
    }
    search->best.may_have_other_id = true;
    return sicp_search_result(search);
}
