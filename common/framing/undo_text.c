/* A frame that went down the wire as text: A601.., A6 01, \xA6, 0xA6, xA6, $A6, %A6 or 166,1. */
#include "common/framing/undo.h"

enum {
    MAX_EDGE = 4,      /* quotes, brackets and line ends on either side */
    MAX_SEPARATOR = 3, /* "h, " */
    MAX_OPTIONS = 3,
};

typedef struct {
    sicp_window window;
    size_t at;
    bool ran_out;
} cursor;

/* Returns -1 if no byte is spelled here. `likely` is the byte that should come, or -1. */
typedef int byte_reader(cursor *text, int likely);

/* NUL past the end. */
static char peek(cursor *text, size_t ahead)
{
    if (text->at + ahead < text->window.length)
        return (char)text->window.bytes[text->at + ahead];
    text->ran_out = true;
    return '\0';
}

static size_t skip(cursor *text, const char *characters, size_t most)
{
    size_t start = text->at;

    for (; most && peek(text, 0) && strchr(characters, peek(text, 0)); most--)
        text->at++;
    return text->at - start;
}

static int take_hex(cursor *text, G_GNUC_UNUSED int likely)
{
    char first = peek(text, 0);

    if (first == '$' || first == '%' || first == 'x')
        text->at++;
    else if ((first == '\\' || first == '0') && g_ascii_tolower(peek(text, 1)) == 'x')
        text->at += 2;
    if (!g_ascii_isxdigit(peek(text, 0)) || !g_ascii_isxdigit(peek(text, 1)))
        return -1;

    int value = g_ascii_xdigit_value(peek(text, 0)) * 16 + g_ascii_xdigit_value(peek(text, 1));
    text->at += 2;
    return value;
}

/* Nothing need stand between one frame's last number and the next one's first. */
static int take_decimal(cursor *text, int likely)
{
    bool is_negative = skip(text, "-", 1);
    int value = 0;
    size_t digits = 0;

    for (; digits < 3 && !(digits && value == likely) && g_ascii_isdigit(peek(text, 0)); digits++, text->at++)
        value = value * 10 + g_ascii_digit_value(peek(text, 0));
    if (!digits || value > UINT8_MAX)
        return -1;
    return is_negative ? -value & UINT8_MAX : value;
}

/* What it should be, given all the others; or -1. */
static int last_byte_of(const sicp_search *search, const sicp_original *frame, size_t size)
{
    const sicp_layout *layout = sicp_undo_layout(search, frame->bytes, size - 1);
    uint8_t tail[SICP_MAX_TAIL];

    if (!layout)
        layout = sicp_search_layout(search, frame->bytes, size - 1);
    if (!layout || size < layout->tail_size + 2U)
        return -1;
    sicp_layout_right_tail(layout, frame->bytes, size, tail);
    return tail[layout->tail_size - 1];
}

/* Leaves the cursor after the last byte. Returns false unless they start like a frame. */
static bool take_frame(const sicp_search *search, cursor *text, byte_reader *take, sicp_original *frame)
{
    size_t size = SICP_SHORT_FRAME;

    for (frame->length = 0; frame->length < SICP_SHORT_FRAME;) {
        const sicp_layout *layout =
            frame->length ? sicp_search_layout(search, frame->bytes, frame->length) : NULL;
        size_t before = text->at;
        int likely = frame->length + 1 == size ? last_byte_of(search, frame, size) : -1;

        bool is_apart = frame->length && skip(text, take == take_hex ? " ,:-h" : " ,;", MAX_SEPARATOR);
        int byte = is_apart || !frame->length || take == take_hex ? take(text, likely) : -1;
        /* A length byte may be too low, so only another header ends the frame there. */
        if (byte < 0 ||
            (frame->length >= size && (!layout || sicp_link_is_header(search->context, (uint8_t)byte)))) {
            text->at = before;
            break;
        }
        frame->bytes[frame->length++] = (uint8_t)byte;
        layout = sicp_search_layout(search, frame->bytes, frame->length);
        if (layout && sicp_layout_failed_check(layout, frame->bytes, frame->length))
            return false;
        if (sicp_search_size(search, frame->bytes, frame->length, &size) != SICP_YES) {
            size = SICP_SHORT_FRAME;
            if (!layout)
                return false;
        }
    }
    return frame->length;
}

/* Text with a sound header is a frame even if the rest is faulty. */
static bool take_as(sicp_search *search, cursor *text, byte_reader *take)
{
    sicp_original frame = {0};

    if (!take_frame(search, text, take, &frame))
        return false;
    skip(text, "h\"'}]),; \r\n", MAX_EDGE);
    sicp_search_offer(search, frame.bytes, frame.length, text->at);
    frame.layout = sicp_search_layout(search, frame.bytes, frame.length);
    frame.taken = text->at;
    if (!search->best.taken && frame.layout && !frame.layout->is_weak &&
        frame.length >= frame.layout->proof_size)
        search->best = frame;
    return search->best.taken;
}

/* Text that would outgrow the framer's window is cut there. */
static cursor start(const sicp_window *window)
{
    return (cursor){{window->bytes, MIN(window->length, SICP_SCAN_WINDOW),
                     window->closed || window->length >= SICP_SCAN_WINDOW}};
}

static sicp_answer undo_from(sicp_search *search, cursor text)
{
    skip(&text, "\"'{[(", MAX_EDGE);

    cursor as_decimal = text;
    bool is_hex = take_as(search, &text, take_hex);
    if (!is_hex && !(text.ran_out && !text.window.closed))
        take_as(search, &as_decimal, take_decimal);
    return (text.ran_out || as_decimal.ran_out) && !text.window.closed ? SICP_NOT_YET
                                                                       : sicp_search_result(search);
}

sicp_answer sicp_undo_text(sicp_search *search)
{
    return g_ascii_isgraph(search->window->bytes[0]) ? undo_from(search, start(search->window)) : SICP_NO;
}

/* A shell whose echo lacks -e or -n prints them. */
sicp_answer sicp_undo_text_after_options(sicp_search *search)
{
    cursor text = start(search->window);
    unsigned count = 0;

    for (; count < MAX_OPTIONS && peek(&text, 0) == '-' && peek(&text, 1) && strchr("en", peek(&text, 1));
         count++) {
        text.at++;
        skip(&text, "en", 2);
        skip(&text, " ", 1);
    }
    if (text.ran_out && !text.window.closed)
        return SICP_NOT_YET;
    return count ? undo_from(search, text) : SICP_NO;
}
