/* Docklight's hex log. The date follows the Windows locale, and a monitor names ports in place of TX and RX.
 *
 *     18.09.2019 20:28:01.867 [TX] - A6 01 00 00 00 03 01 19 BC  a comment
 *     a comment, which may repeat the bytes
 */
#include "sniffer/logs/format.h"

#include "sniffer/logs/typed.h"

#include <string.h>

enum {
    REMEMBERED = 256
};

typedef struct {
    sicp_wire wire;
    bool has_entry;
    size_t length;
    uint8_t bytes[REMEMBERED]; /* the end of the last entry */
} docklight_state;

typedef struct {
    sicp_written_time time;
    bool has_time;
    const char *channel;
    size_t channel_length;
    const char *rest;
} entry;

static bool read_entry(const char *line, entry *read)
{
    const char *at = sicp_skip_blanks(line);

    read->has_time = sicp_read_time_of_day(&at, &read->time);
    at = sicp_skip_blanks(at);

    const char *close = *at == '[' ? strchr(at, ']') : NULL;
    if (!close || *sicp_skip_blanks(close + 1) != '-')
        return false;
    read->channel = at + 1;
    read->channel_length = (size_t)(close - read->channel);
    read->rest = sicp_skip_blanks(close + 1) + 1;
    return true;
}

static bool recognises(const char *line)
{
    entry read;

    return read_entry(line, &read) && read.has_time;
}

static sicp_wire wire_of(sicp_sink *sink, const entry *read)
{
    g_autofree char *channel = g_ascii_strup(read->channel, (gssize)read->channel_length);

    if (strcmp(channel, "TX") == 0)
        return SICP_WIRE_CONTROLLER;
    return strcmp(channel, "RX") == 0 ? SICP_WIRE_DISPLAY : (sicp_wire)sicp_sink_side(sink, channel);
}

/* The longest run of bytes in a comment, unless it is too short to be a quotation. */
static bool find_quoted_bytes(const char *comment, GByteArray *quoted)
{
    enum {
        SHORTEST = 3
    };
    g_autofree char *words = g_strcanon(g_strdup(comment), G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS, ' ');
    g_autoptr(GByteArray) run = g_byte_array_new();

    for (const char *at = words; *at; at += strcspn(at, " ")) {
        g_byte_array_set_size(run, 0);
        at = sicp_hex_read_pairs(at, run);
        if (run->len > quoted->len)
            g_byte_array_append(g_byte_array_set_size(quoted, 0), run->data, run->len);
    }
    return quoted->len >= SHORTEST;
}

static bool repeats(const char *comment, const uint8_t *bytes, size_t length)
{
    g_autoptr(GByteArray) quoted = g_byte_array_new();

    return find_quoted_bytes(comment, quoted) && length && memmem(bytes, length, quoted->data, quoted->len);
}

/* Returns the comment. */
static const char *read_bytes(const char *text, GByteArray *bytes)
{
    const char *rest = sicp_hex_read_pairs(text, bytes);
    unsigned count = bytes->len;

    /* A word such as the first of "AC power" belongs to it, if the frames were complete without it. */
    if (*rest && count > 1 && bytes->data[count - 1] >= 0xAA &&
        sicp_typed_is_faultless(bytes->data, count - 1))
        g_byte_array_set_size(bytes, count - 1);
    return rest;
}

/* Tells a comment from the rest of a row that has a slip in it. */
static bool is_comment(const char *rest, const GByteArray *bytes)
{
    size_t word = strcspn(rest, " \t");

    if (!*rest || repeats(rest, bytes->data, bytes->len))
        return true;
    if (sicp_hex_resembles_data(rest))
        return false;
    if (sicp_typed_is_faultless(bytes->data, bytes->len))
        return word > 2 || !g_ascii_isdigit(*rest);
    if (word > 2)
        return strspn(rest, "0123456789ABCDEF") < word;
    return !g_ascii_isalnum(*rest) || (rest[word] && g_ascii_islower(rest[1]));
}

static void deliver(docklight_state *state, sicp_sink *sink)
{
    state->length = MIN(sink->bytes->len, REMEMBERED);
    memcpy(state->bytes, sink->bytes->data + sink->bytes->len - state->length, state->length);
    sicp_sink_put_bytes(sink, state->wire);
}

static void take_entry(docklight_state *state, sicp_sink *sink, const entry *read, const char *line)
{
    const char *rest = read_bytes(read->rest, sink->bytes);

    *state = (docklight_state){wire_of(sink, read), .has_entry = true};
    sicp_sink_set_time(sink, read->has_time ? &read->time : NULL);
    if (sink->bytes->len && is_comment(rest, sink->bytes))
        deliver(state, sink);
    else if (*rest)
        sicp_sink_reject(sink, state->wire, line);
}

/* A line of its own is a comment, or more bytes of an entry that was wrapped. */
static void take_other_line(docklight_state *state, sicp_sink *sink, const char *line)
{
    if (repeats(line, state->bytes, state->length))
        return;
    if (state->has_entry && !*sicp_hex_read_pairs(line, sink->bytes) && sink->bytes->len &&
        !sicp_typed_is_faultless(state->bytes, state->length))
        deliver(state, sink);
    else
        sicp_sink_pass_over(sink, line);
}

static void read_line(void *user, sicp_sink *sink, const char *line)
{
    entry read;

    if (read_entry(line, &read) && (read.has_time || sicp_hex_resembles_data(read.rest)))
        take_entry(user, sink, &read, line);
    else
        take_other_line(user, sink, line);
}

const sicp_text_format sicp_docklight_format = {
    "docklight", "in Docklight, log in the HEX representation", sizeof(docklight_state), recognises,
    read_line,
};
