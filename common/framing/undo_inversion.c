/* What a UART makes of a line whose levels are inverted, as when TTL is wired to RS-232.
 *
 * It takes each fall of the line for a start bit, so it reads out of step, and loses bits. A frame is found
 * by sending each possible one through a model of it, and keeping those that give the bytes that were seen.
 * So much is lost that only a header is proof: too much noise would pass for a frame that has none.
 */
#include "common/framing/undo.h"

enum {
    STOP_BIT = 9,
    LEAST_PROOF = 3,   /* bytes seen */
    MOST_STARTS = 200, /* of frames, that are followed further */
};

typedef struct {
    size_t count;   /* of bytes read */
    unsigned phase; /* the bit that it expects; 0 while it waits for a fall */
    bool level;
} uart;

/* Returns false as soon as the UART would have read something other than the run. */
static bool hear(uart *port, const sicp_window *run, bool level)
{
    if (port->phase == STOP_BIT) {
        port->count++;
        port->phase = 0;
    } else if (port->phase || (port->level && !level)) {
        if (port->count == run->length ||
            (port->phase && (run->bytes[port->count] >> (port->phase - 1) & 1) != level))
            return false;
        port->phase++;
    }
    port->level = level;
    return true;
}

static bool hear_byte(uart *port, const sicp_window *run, unsigned byte)
{
    unsigned bits = byte << 1 | 1U << STOP_BIT;

    for (unsigned bit = 0; bit <= STOP_BIT; bit++) {
        if (!hear(port, run, !(bits >> bit & 1)))
            return false;
    }
    return true;
}

/* The bytes that may have been sent at one place, lowest first. */
typedef struct {
    unsigned count;
    unsigned tried;
    uint8_t bytes[UINT8_MAX + 1];
} byte_choices;

/* Sends one data bit at a time, both ways, since most bytes fail within their first few bits. */
static void find_choices(uart port, const sicp_window *run, byte_choices *choices)
{
    struct guess {
        uart port;
        uint8_t byte;
    } guesses[UINT8_MAX + 1], with_one[(UINT8_MAX + 1) / 2];
    unsigned count = hear(&port, run, true);

    guesses[0] = (struct guess){port};
    for (unsigned bit = 0; bit < CHAR_BIT; bit++) {
        unsigned zeros = 0;
        unsigned ones = 0;

        for (unsigned i = 0; i < count; i++) {
            with_one[ones] = guesses[zeros] = guesses[i];
            with_one[ones].byte |= (uint8_t)(1U << bit);
            ones += hear(&with_one[ones].port, run, false);
            zeros += hear(&guesses[zeros].port, run, true);
        }
        memcpy(guesses + zeros, with_one, ones * sizeof *with_one);
        count = zeros + ones;
    }
    choices->count = count;
    choices->tried = 0;
    for (unsigned i = 0; i < count; i++)
        choices->bytes[i] = guesses[i].byte;
}

/* The line rests low after the frame, which ends the byte being read. */
static bool hear_rest(uart *port, const sicp_window *run)
{
    while (port->phase) {
        if (!hear(port, run, false))
            return false;
    }
    return true;
}

/* Whether a frame can start with these `length` bytes. Sets its size, once that is known. */
static bool may_start(const sicp_search *search, const uint8_t *bytes, size_t length, size_t *size)
{
    const sicp_layout *layout = sicp_search_layout(search, bytes, length);

    if (!layout || layout->is_weak ||
        !(sicp_link_likely_framings(search->context) & sicp_framing_bit(layout->framing)) ||
        sicp_search_size(search, bytes, length, size) == SICP_NO)
        return false;
    return length < *size || (length >= layout->min_size && sicp_layout_tail_fits(layout, bytes, length));
}

/* Returns whether to go on. */
static bool note_progress(sicp_search *search, const uint8_t *bytes, size_t length, size_t size, uart port,
                          const sicp_layout **started)
{
    const sicp_window *run = search->window;
    const sicp_layout *layout = sicp_search_layout(search, bytes, length);

    if (length + 2 >= layout->head_size && length >= layout->convincing && port.count >= LEAST_PROOF)
        *started = layout;
    if (length < size || !hear_rest(&port, run))
        return true;
    return sicp_search_offer(search, bytes, length, run->length);
}

sicp_answer sicp_undo_inversion(sicp_search *search)
{
    const sicp_layout *started = NULL;
    uint8_t bytes[SICP_SHORT_FRAME];
    uart ports[SICP_SHORT_FRAME + 1] = {{0}}; /* before each byte */
    byte_choices choices[SICP_SHORT_FRAME + 1];
    size_t sizes[SICP_SHORT_FRAME + 1] = {SICP_SHORT_FRAME};
    size_t at = 0;
    unsigned starts = 0;

    if (search->window->length < LEAST_PROOF ||
        sicp_framings_are_headerless(search->context->catalog, search->context->spoken))
        return SICP_NO;
    find_choices(ports[0], search->window, &choices[0]);
    while (starts < MOST_STARTS && (at || choices[0].tried < choices[0].count)) {
        if (choices[at].tried == choices[at].count) {
            at--;
            continue;
        }
        bytes[at] = choices[at].bytes[choices[at].tried++];
        ports[at + 1] = ports[at];
        sizes[at + 1] = sizes[at];
        if (!hear_byte(&ports[at + 1], search->window, bytes[at]) ||
            !may_start(search, bytes, at + 1, &sizes[at + 1]))
            continue;
        if (!note_progress(search, bytes, at + 1, sizes[at + 1], ports[at + 1], &started))
            break;
        if (at + 1 < sizes[at + 1]) {
            at++;
            starts++;
            find_choices(ports[at], search->window, &choices[at]);
        }
    }
    search->best.may_have_other_data |= starts == MOST_STARTS;
    if (started && !search->best.taken)
        search->best = (sicp_original){started, search->window->length};
    return sicp_search_result(search);
}
