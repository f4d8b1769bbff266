/* Dumps with an offset on each row: xxd, hexdump -C, od -tx1, and Wireshark's "Follow Stream".
 *
 *     00000000: a601 0000 0003 0119 bc                   .........
 *     00000000  a6 01 00 00 00 03 01 19  bc               |.........|
 *     *                                                   the row above, until the next offset
 */
#include "sniffer/logs/format.h"

#include <string.h>

#define ADVICE "dump single bytes in hex, with hexdump -C or plain xxd"

enum {
    SHORTEST_OFFSET = 4,
    LONGEST_OFFSET = 12,
    OCTAL_OFFSET = 7, /* digits, as od writes it unless told otherwise */
    SWAPPED_WORD = 8, /* digits */
    WIDEST_ROW = 256,
    MOST_REPEATED = 1024 * 1024,
};

typedef struct {
    uint64_t expected[2]; /* the next offset; Wireshark indents one direction, and counts it apart */
    bool is_lost;         /* the last row could not be read, so the next offset is not known */
    bool is_repeating;
    unsigned length;
    uint8_t row[WIDEST_ROW];
} dump_state;

typedef struct {
    uint64_t offset;
    bool has_colon;
    const char *rest;
} row_start;

static bool read_offset(const char *line, row_start *start)
{
    const char *digits = sicp_skip_blanks(line);

    if (g_str_has_prefix(digits, "0x"))
        digits += 2;

    size_t count = sicp_hex_count_digits(digits);
    const char *end = digits + count + (digits[count] == ':');
    if (count < SHORTEST_OFFSET || count > LONGEST_OFFSET || (*end && !sicp_is_blank(*end)))
        return false;
    start->has_colon = digits[count] == ':';
    start->rest = sicp_skip_blanks(end);
    start->offset = g_ascii_strtoull(digits, NULL, count == OCTAL_OFFSET && !start->has_colon ? 8 : 16);
    return true;
}

static bool is_dump_row(const char *line, bool has_colon)
{
    row_start start;

    if (!read_offset(line, &start) || start.has_colon != has_colon)
        return false;

    /* Hex typed in groups has the same shape, unless the offset is plainly one. */
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    bool is_plain = sicp_skip_blanks(line)[0] == '0' && start.offset % 8 == 0;
    if (!has_colon)
        is_plain = is_plain &&
                   sicp_hex_count_digits(start.rest) < sicp_hex_count_digits(sicp_skip_blanks(line)) &&
                   sicp_hex_count_digits(start.rest) <= 4;
    return (is_plain && sicp_hex_starts_pair(start.rest)) || sicp_hex_read_proven_row(start.rest, bytes);
}

static bool recognises_xxd(const char *line)
{
    return is_dump_row(line, true);
}

static bool recognises_hexdump(const char *line)
{
    return is_dump_row(line, false);
}

/* Puts the rows that a star stood for before the bytes. Returns false if they do not fit the gap. */
static bool repeat_row(const dump_state *state, uint64_t gap, GByteArray *bytes)
{
    if (!state->is_repeating || !state->length || gap % state->length || gap > MOST_REPEATED)
        return false;

    unsigned length = bytes->len;
    g_byte_array_set_size(bytes, length + (unsigned)gap);
    memmove(bytes->data + gap, bytes->data, length);
    for (size_t at = 0; at < gap; at += state->length)
        memcpy(bytes->data + at, state->row, state->length);
    return true;
}

static void take_row(dump_state *state, sicp_sink *sink, uint64_t offset, uint64_t *expected)
{
    unsigned length = sink->bytes->len;
    /* An offset of zero starts another dump. */
    bool follows = offset == *expected || !offset || !sink->has_bytes || state->is_lost;

    if (!follows && !repeat_row(state, offset - *expected, sink->bytes))
        sicp_sink_lose(sink, SICP_WIRE_BOTH,
                       state->is_repeating ? "follows a * that cannot be expanded; dump with -v"
                                           : "does not start where the row before it ended");
    *expected = offset + length;
    state->is_lost = state->is_repeating = false;
    state->length = length <= WIDEST_ROW ? length : 0;
    if (state->length)
        memcpy(state->row, sink->bytes->data + sink->bytes->len - length, length);
    sicp_sink_put_bytes(sink, SICP_WIRE_BOTH);
}

/* Plain hexdump and od -x write 16-bit words, whose bytes are swapped on most machines. */
static bool read_row(const row_start *start, GByteArray *bytes)
{
    if (!start->has_colon && sicp_hex_count_digits(start->rest) > 2)
        return sicp_hex_read_proven_row(start->rest, bytes);
    return sicp_hex_read_row(start->rest, bytes);
}

static void read_line(void *user, sicp_sink *sink, const char *line)
{
    dump_state *state = user;
    uint64_t *expected = &state->expected[sicp_is_blank(*line)];
    row_start start;

    if (strcmp(sicp_skip_blanks(line), "*") == 0) {
        state->is_repeating = true;
    } else if (!read_offset(line, &start)) {
        sicp_sink_pass_over(sink, line);
    } else if (!*start.rest) {
        if (sink->has_bytes)
            take_row(state, sink, start.offset, expected);
    } else if (is_dump_row(line, start.has_colon) || sink->has_bytes || sicp_hex_resembles_data(line)) {
        if (read_row(&start, sink->bytes)) {
            take_row(state, sink, start.offset, expected);
        } else if (sicp_hex_count_digits(start.rest) == SWAPPED_WORD) {
            /* Rows with nothing printable in them would pass unnoticed, so none can be trusted. */
            sicp_sink_fail(sink, SICP_IO_ERROR_FORMAT,
                           "seems to have its bytes swapped, as by xxd -e; " ADVICE);
        } else {
            state->is_lost = true;
            sicp_sink_reject(sink, SICP_WIRE_BOTH, line);
        }
    }
}

const sicp_text_format sicp_xxd_format = {"xxd", ADVICE, sizeof(dump_state), recognises_xxd, read_line};
const sicp_text_format sicp_hexdump_format = {"hexdump", ADVICE, sizeof(dump_state), recognises_hexdump,
                                              read_line};
