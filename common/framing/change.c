#include "common/framing/change.h"

#include "common/framing/undo.h"

#define SEND_BYTES "Write bytes, not a string: a Buffer, bytes or a byte array, with no text encoding."

enum {
    TOP_BIT = 0x80
};

/* clang-format off */
static const sicp_change changes[] = {
    {"shell text", sicp_undo_text_after_options, "-", .is_text = true,
     .cause = "was sent as text, after the options of a shell whose echo lacks them",
     .cure = "Use printf with octal escapes, or run the script with bash."},
    {"text", sicp_undo_text, .is_text = true,
     .cause = "was sent as the characters that spell it",
     .cure = "Send the bytes themselves: choose hex or binary mode, or convert the text first."},
    {"UTF-8", sicp_undo_utf8, "\xC2\xC3",
     .cause = "was encoded as UTF-8 text, so each byte over 7F became two",
     .cure = SEND_BYTES},
    {"U+FFFD in UTF-8", sicp_undo_utf8_replacement, "\xEF",
     .cause = "went through a text decoder, which put U+FFFD (EF BF BD) for each byte over 7F",
     .cure = SEND_BYTES},
    {"U+FFFD", sicp_undo_byte_replacement, "\xFD",
     .cause = "went through a text decoder, which put U+FFFD (sent as FD) for each byte over 7F",
     .cure = SEND_BYTES},
    {"ASCII", sicp_undo_question_marks, "?",
     .cause = "was encoded as ASCII text, so each byte over 7F became 3F, a question mark",
     .cure = SEND_BYTES},
    {"CR added", sicp_undo_added_cr, "\r",
     .cause = "gained a 0D before each 0A: the port is not in raw mode",
     .cure = "Set it with stty raw, or at least -onlcr; in a program, use cfmakeraw() or binary mode."},
    {"Telnet", sicp_undo_doubled_ff, "\xFF",
     .cause = "has each FF doubled, as a Telnet client or library does",
     .cure = "Use a plain TCP socket, or set the client and the gateway to raw."},
    {"CR as LF", sicp_undo_cr_as_lf, "\n",
     .cause = "has 0A in place of 0D: the port is not in raw mode",
     .cure = "Set it with stty raw, or at least -icrnl -ocrnl; in a program, use cfmakeraw()."},
    {"7 data bits", sicp_undo_seven_bits,
     .cause = "lost the top bit of each byte: a port is set to 7 data bits",
     .cure = "Set 8N1 at both ends and on any gateway: stty cs8 -parenb -istrip."},
    {"NUL dropped", sicp_undo_lost_nul,
     .cause = "lost every 00: it went through a string or shell variable that cannot hold NUL",
     .cure = "Keep it in a byte array, or pipe printf straight to the port."},
    {"XON/XOFF", sicp_undo_lost_xon,
     .cause = "lost a byte 11 or 13 to XON/XOFF flow control",
     .cure = "Turn flow control off on the port or the gateway: stty -ixon -ixoff."},
    {"inverted", sicp_undo_inversion, .takes_a_run = true, .is_of_line = true,
     .cause = "came with inverted levels, as when TTL is wired to RS-232",
     .cure = "Put a level converter such as a MAX3232 between them, and check that the tap's adapter is RS-232 too."},
};
/* clang-format on */

const sicp_change *sicp_change_at(unsigned index)
{
    return index < G_N_ELEMENTS(changes) ? &changes[index] : NULL;
}

uint8_t sicp_change_of_seven_bits(void)
{
    uint8_t index = 0;

    while (changes[index].undo != sicp_undo_seven_bits)
        index++;
    return index;
}

/* Whether the first byte is a header byte or a size, but perhaps for its top bit. */
static bool starts_like_frame(const sicp_search *search)
{
    uint8_t first = search->window->bytes[0];

    return sicp_search_is_header(search, first) || sicp_search_is_header(search, first ^ TOP_BIT) ||
           ((first & ~TOP_BIT) <= SICP_SHORT_FRAME && sicp_search_headerless(search));
}

/* Every byte of noise comes here, so a glance rules out what it can before the search. */
static bool is_worth_trying(const sicp_change *change, const sicp_window *window, bool is_like_frame)
{
    if (!change->signs)
        return is_like_frame || change->is_text || change->takes_a_run;

    bool may_come_later = is_like_frame && !change->is_text;
    for (const char *sign = change->signs; *sign; sign++) {
        if (window->bytes[0] == (uint8_t)*sign ||
            (may_come_later && memchr(window->bytes, *sign, MIN(window->length, SICP_SHORT_FRAME))))
            return true;
    }
    return may_come_later && window->length < SICP_SHORT_FRAME && !window->closed;
}

static sicp_answer find(const sicp_window *window, const sicp_scan_context *context, bool is_run,
                        sicp_token *token)
{
    sicp_search search = {window, context};
    bool is_like_frame = starts_like_frame(&search);

    for (size_t i = 0; i < G_N_ELEMENTS(changes); i++) {
        if (changes[i].takes_a_run != is_run || !is_worth_trying(&changes[i], window, is_like_frame))
            continue;

        sicp_answer answer = changes[i].undo(&search);
        /* Damage never costs the next good frame. In UTF-8, though, a frame may start at its own second byte.
         */
        sicp_answer swallows =
            answer == SICP_YES ? sicp_sure_inside(window, 1, search.best.taken - 1, context) : SICP_NO;

        if (answer == SICP_NOT_YET || swallows == SICP_NOT_YET)
            return SICP_NOT_YET;
        if (answer == SICP_YES && swallows == SICP_NO) {
            *token = (sicp_token){changes[i].is_text ? SICP_SHAPE_HEX_TEXT : SICP_SHAPE_CHANGED,
                                  search.best.taken, search.best.layout, (uint8_t)i};
            return SICP_YES;
        }
        search.best.taken = search.offers = 0;
    }
    return SICP_NO;
}

sicp_answer sicp_change_find(const sicp_window *window, const sicp_scan_context *context, sicp_token *token)
{
    return find(window, context, false, token);
}

bool sicp_change_explains(const sicp_window *run, const sicp_scan_context *context, sicp_token *token)
{
    return find(run, context, true, token) == SICP_YES;
}

sicp_original sicp_change_undo(const sicp_frame *changed, sicp_rater *rate)
{
    const sicp_layout *layout = changed->layout;
    const sicp_window window = {changed->bytes, changed->length, true};
    const sicp_scan_context context = {changed->catalog, .last_reply = layout, .direction = layout->direction,
                                       .spoken = sicp_framing_bit(layout->framing)};
    sicp_search search = {&window, &context, rate};

    if (changes[changed->change].undo(&search) != SICP_YES)
        return (sicp_original){layout, changed->length};
    return search.best;
}
