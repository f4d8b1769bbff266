#include "tests/accuracy/changes.h"

#include <string.h>

enum {
    XON = 0x11,
    XOFF = 0x13,
    TOP_BIT = 0x80,
};

#define EACH_BYTE(frame, byte) \
    for (const uint8_t *byte = (frame)->bytes; byte < (frame)->bytes + (frame)->length; byte++)

static void add(GString *changed, unsigned byte)
{
    g_string_append_c(changed, (char)byte);
}

static void spell(const sicp_sim_frame *frame, sicp_sim_random *random, GString *changed)
{
    static const struct {
        const char *between;
        const char *prefix; /* NULL for decimal */
    } styles[] = {{"", ""}, {" ", ""}, {"", "\\x"}, {" ", "0x"}, {",", "0x"}, {"", "x"}, {",", NULL}};
    unsigned style = sicp_sim_below(random, G_N_ELEMENTS(styles));

    EACH_BYTE (frame, byte) {
        g_string_append(changed, byte == frame->bytes ? "" : styles[style].between);
        if (styles[style].prefix)
            g_string_append_printf(changed, "%s%02X", styles[style].prefix, *byte);
        else
            g_string_append_printf(changed, "%u", *byte);
    }
}

static void echo_with_options(const sicp_sim_frame *frame, sicp_sim_random *random, GString *changed)
{
    g_string_append(changed, sicp_sim_below(random, 2) ? "-e " : "-ne ");
    EACH_BYTE (frame, byte)
        g_string_append_printf(changed, "\\x%02x", *byte);
    add(changed, '\n');
}

static void encode_utf8(const sicp_sim_frame *frame, G_GNUC_UNUSED sicp_sim_random *random, GString *changed)
{
    EACH_BYTE (frame, byte)
        g_string_append_unichar(changed, *byte);
}

static void replace_high(const sicp_sim_frame *frame, const char *replacement, GString *changed)
{
    EACH_BYTE (frame, byte) {
        if (*byte & TOP_BIT)
            g_string_append(changed, replacement);
        else
            add(changed, *byte);
    }
}

static void encode_ascii(const sicp_sim_frame *frame, G_GNUC_UNUSED sicp_sim_random *random, GString *changed)
{
    replace_high(frame, "?", changed);
}

static void decode_badly(const sicp_sim_frame *frame, sicp_sim_random *random, GString *changed)
{
    replace_high(frame, sicp_sim_below(random, 2) ? "\xEF\xBF\xBD" : "\xFD", changed);
}

static void drop_nul(const sicp_sim_frame *frame, G_GNUC_UNUSED sicp_sim_random *random, GString *changed)
{
    EACH_BYTE (frame, byte) {
        if (*byte)
            add(changed, *byte);
    }
}

static void add_cr(const sicp_sim_frame *frame, G_GNUC_UNUSED sicp_sim_random *random, GString *changed)
{
    EACH_BYTE (frame, byte) {
        if (*byte == '\n')
            add(changed, '\r');
        add(changed, *byte);
    }
}

static void map_cr(const sicp_sim_frame *frame, G_GNUC_UNUSED sicp_sim_random *random, GString *changed)
{
    EACH_BYTE (frame, byte)
        add(changed, *byte == '\r' ? '\n' : *byte);
}

static void obey_xon(const sicp_sim_frame *frame, G_GNUC_UNUSED sicp_sim_random *random, GString *changed)
{
    EACH_BYTE (frame, byte) {
        if (*byte != XON && *byte != XOFF)
            add(changed, *byte);
    }
}

/* Stripped, or with even or odd parity. */
static void use_seven_bits(const sicp_sim_frame *frame, sicp_sim_random *random, GString *changed)
{
    unsigned mode = sicp_sim_below(random, 3);

    EACH_BYTE (frame, byte) {
        unsigned low = *byte % TOP_BIT;

        add(changed, mode && (unsigned)__builtin_parity(low) == mode % 2 ? low | TOP_BIT : low);
    }
}

static void double_ff(const sicp_sim_frame *frame, G_GNUC_UNUSED sicp_sim_random *random, GString *changed)
{
    EACH_BYTE (frame, byte) {
        if (*byte == UINT8_MAX)
            add(changed, *byte);
        add(changed, *byte);
    }
}

/* The inverted level during that bit of the frame, with start and stop bits. The line rests low. */
static unsigned inverted_level(const sicp_sim_frame *frame, size_t bit)
{
    return bit / 10 < frame->length && !(((unsigned)frame->bytes[bit / 10] << 1 | 0x200) >> bit % 10 & 1);
}

static void invert(const sicp_sim_frame *frame, G_GNUC_UNUSED sicp_sim_random *random, GString *changed)
{
    for (size_t bit = 1; bit < 10 * frame->length; bit++) {
        unsigned byte = 0;

        if (!inverted_level(frame, bit - 1) || inverted_level(frame, bit))
            continue;
        for (unsigned i = 0; i < 8; i++)
            byte |= inverted_level(frame, bit + 1 + i) << i;
        add(changed, byte);
        bit += 9;
    }
}

/* As it is, or as a terminal shows it. */
static void send_back(const sicp_sim_frame *frame, sicp_sim_random *random, GString *changed)
{
    bool is_terminal = frame->layout->direction == SICP_DIRECTION_REPLY && sicp_sim_below(random, 2);

    EACH_BYTE (frame, byte) {
        if (!is_terminal || !g_ascii_iscntrl(*byte) || *byte == '\t' || *byte == '\n')
            add(changed, *byte);
        else if (*byte != 0x04)
            g_string_append_printf(changed, "^%c", *byte ^ 0x40);
    }
}

/* A changed delimiter is only a wrong delimiter. Without a checksum, changed data is only another value. */
static bool shows_mapped_cr(const sicp_sim_frame *frame)
{
    if (frame->layout->algorithm)
        return memchr(frame->bytes, '\r', frame->length - frame->layout->has_delimiter);
    return frame->bytes[frame->layout->length.at] == '\r';
}

static bool has_header(const sicp_sim_frame *frame)
{
    return frame->layout->has_header;
}

/* One lost byte shows in the XOR; and it takes a header to tell that from a cut. */
static bool shows_lost_xon(const sicp_sim_frame *frame)
{
    unsigned lost = 0;

    EACH_BYTE (frame, byte)
        lost += *byte == XON || *byte == XOFF;
    return lost == 1 && frame->layout->algorithm && has_header(frame);
}

static bool has_inner_ff(const sicp_sim_frame *frame)
{
    return memchr(frame->bytes, UINT8_MAX, frame->length - 1);
}

const change_model *change_model_at(unsigned index)
{
    static const change_model models[] = {
        {"text", "characters that spell it", spell},
        {"shell echo", "whose echo lacks", echo_with_options},
        {"UTF-8", "as UTF-8", encode_utf8},
        {"ASCII", "as ASCII", encode_ascii},
        {"U+FFFD", "U+FFFD", decode_badly},
        {"NUL dropped", "NUL", drop_nul},
        {"LF as CR LF", "-onlcr", add_cr, .touches_replies = true},
        {"CR as LF", "-icrnl", map_cr, shows_mapped_cr, true},
        {"XON/XOFF", "XON/XOFF", obey_xon, shows_lost_xon, true},
        {"7 data bits", "7 data bits", use_seven_bits, .touches_replies = true},
        {"FF doubled", "Telnet", double_ff, has_inner_ff, true},
        {"inverted", "inverted levels", invert, has_header, true},
        {"echo", "echo", send_back, .touches_replies = true, .is_echo = true},
    };

    return index < G_N_ELEMENTS(models) ? &models[index] : NULL;
}
