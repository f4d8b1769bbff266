/* Changes that a serial port or a Telnet library makes to the bytes that mean something to it. */
#include "common/framing/undo.h"

enum {
    XON = 0x11,
    XOFF = 0x13,
    TOP_BIT = 0x80,
    MOST_LINE_FEEDS = 4, /* that are tried as a CR in every combination */
    MOST_TOP_BITS = 8,   /* likewise */
};

sicp_answer sicp_undo_may_end(const sicp_window *window, size_t length)
{
    if (length == window->length)
        return window->closed ? SICP_YES : SICP_NOT_YET;

    uint8_t next = window->bytes[length];
    if (sicp_layout_of(next) || next == '\r' || next == '\n')
        return SICP_YES;
    /* Without a header byte, the next frame shows by the same monitor ID. */
    if (sicp_layout_of(window->bytes[0]) || next > SICP_MAX_FRAME)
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

sicp_answer sicp_undo_cr_as_lf(sicp_search *search)
{
    for (unsigned which = (1U << MOST_LINE_FEEDS) - 1; which && (search->rate || !search->best.taken);
         which--) {
        unsigned were_returns = which;
        sicp_original frame;
        sicp_answer answer = sicp_search_unchange(search, from_line_feed, &were_returns, &frame);
        const sicp_layout *layout = sicp_layout_of(search->window->bytes[0]);

        if (answer == SICP_NOT_YET)
            return answer;
        if (!memchr(search->window->bytes, '\n', frame.taken))
            break;
        /* Without a checksum, only a changed length byte shows more than a wrong delimiter. */
        if (answer == SICP_YES &&
            (!layout || sicp_framing_has_checksum(layout->framing) ||
             frame.bytes[layout->length_at] != search->window->bytes[layout->length_at]))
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

/* The byte was lost from the header at `place`, or with the code's place from anywhere after it. */
static sicp_answer undo_lost_byte(sicp_search *search, const sicp_layout *layout, size_t place, uint8_t byte)
{
    const sicp_window *window = search->window;
    sicp_original frame;
    sicp_answer answer = sicp_search_unchange(search, with_insertion, &(insertion){place, byte}, &frame);

    if (answer != SICP_YES || sicp_xor(frame.bytes, frame.length))
        return answer == SICP_NOT_YET ? answer : SICP_NO;
    if ((answer = sicp_undo_may_end(window, frame.taken)) != SICP_YES)
        return answer;
    while (sicp_search_offer(search, frame.bytes, frame.length, frame.taken) && place >= layout->code_at &&
           place + 1 < frame.length) {
        frame.bytes[place] = frame.bytes[place + 1];
        frame.bytes[++place] = byte;
    }
    return sicp_search_result(search);
}

/* It takes a header byte and a checksum to tell this from a frame that was cut short. */
sicp_answer sicp_undo_lost_xon(sicp_search *search)
{
    const sicp_layout *layout = sicp_layout_of(search->window->bytes[0]);
    sicp_answer answer = SICP_NO;

    if (!layout || !sicp_framing_has_checksum(layout->framing))
        return SICP_NO;

    const uint8_t places[] = {layout->code_at, layout->id_at, layout->length_at};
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

/* The state is the set of those that every byte so far has fitted. */
static int from_seven_bits(const sicp_window *window, size_t *at, void *state)
{
    unsigned *possible = state;
    uint8_t byte = window->bytes[(*at)++];
    bool is_header =
        *at == 1 && sicp_layout_of(byte | TOP_BIT) && sicp_layout_of(byte | TOP_BIT)->header >= TOP_BIT;

    *possible &=
        (__builtin_parity(byte) ? ODD_PARITY : EVEN_PARITY) | (byte & TOP_BIT ? ALWAYS_SET : ALWAYS_CLEAR);
    if (!*possible)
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
    unsigned possible = EVEN_PARITY | ODD_PARITY | ALWAYS_CLEAR | ALWAYS_SET;
    sicp_original frame;
    sicp_answer answer = sicp_search_unchange(search, from_seven_bits, &possible, &frame);

    if (answer != SICP_YES)
        return answer;

    const sicp_layout *layout = sicp_layout_of(frame.bytes[0]);
    bool has_checksum = !layout || sicp_framing_has_checksum(layout->framing);
    if ((has_checksum && sicp_xor(frame.bytes, frame.length) & ~TOP_BIT) ||
        (!layout && !search->rate && !shows_top_bit(search)))
        return SICP_NO;

    size_t first = layout ? layout->code_at : 2;
    size_t count = MIN(frame.length - 1 - first, MOST_TOP_BITS);
    bool wants_more = true;
    for (unsigned top_bits = 0; wants_more && !(top_bits >> count); top_bits++) {
        for (size_t i = 0; i < count; i++)
            frame.bytes[first + i] =
                (uint8_t)((seen[first + i] & ~TOP_BIT) | (top_bits >> i & 1 ? TOP_BIT : 0));
        if (has_checksum)
            frame.bytes[frame.length - 1] = sicp_xor(frame.bytes, frame.length - 1);
        wants_more = sicp_search_offer(search, frame.bytes, frame.length, frame.taken);
    }
    search->best.may_have_other_id = true;
    return sicp_search_result(search);
}
