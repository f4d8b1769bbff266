/* What jpnevulator --read writes. A heading starts each burst; the count and the characters are optional.
 *
 *     2026-12-21 03:26:52.077154: CTRL
 *     00000000    A6 01 00 00 00 03 01 19 BC    .........
 *
 * Without --timing-print, a heading is only the port's name.
 */
#include "sniffer/logs/format.h"

#include <string.h>

enum {
    COUNT_DIGITS = 8
};

typedef struct {
    sicp_wire wire;
    bool has_heading;
    bool is_timed;
    unsigned delivered; /* of the bytes on a line that was unfinished */
} jpnevulator_state;

/* Returns the port's name, which may be empty, or NULL. */
static const char *read_heading(const char *line, sicp_written_time *time)
{
    line = sicp_skip_blanks(line);
    if (!sicp_read_time_of_day(&line, time) || !time->fraction_digits || *line != ':')
        return NULL;
    return sicp_hex_resembles_data(line + 1) ? NULL : sicp_skip_blanks(line + 1);
}

static const char *skip_count(const char *line)
{
    line = sicp_skip_blanks(line);

    const char *rest = line + MIN(sicp_hex_count_digits(line), COUNT_DIGITS);
    bool is_count = rest == line + COUNT_DIGITS && sicp_is_blank(*rest) &&
                    sicp_hex_count_digits(sicp_skip_blanks(rest)) != COUNT_DIGITS;
    return is_count ? sicp_skip_blanks(rest) : line;
}

static bool recognises(const char *line)
{
    sicp_written_time time;

    return read_heading(line, &time) || (g_str_has_prefix(line, "/dev/") && !strpbrk(line, " \t"));
}

static void start_burst(jpnevulator_state *state, sicp_sink *sink, const char *port)
{
    state->wire = *port ? (sicp_wire)sicp_sink_side(sink, port) : SICP_WIRE_BOTH;
    state->has_heading = true;
}

static void deliver(jpnevulator_state *state, sicp_sink *sink)
{
    unsigned count = sink->bytes->len;

    if (count > state->delivered) {
        g_byte_array_remove_range(sink->bytes, 0, state->delivered);
        sicp_sink_put_bytes(sink, state->has_heading ? state->wire : SICP_WIRE_BOTH);
        state->delivered = count;
    }
}

/* Such as "2026-12-21 03:26:5": the bytes below it have no known time or port. */
static bool is_damaged_heading(const jpnevulator_state *state, const char *line)
{
    sicp_written_date date;

    line = sicp_skip_blanks(line);
    return state->is_timed && sicp_read_date(&line, &date);
}

static void read_line(void *user, sicp_sink *sink, const char *line)
{
    jpnevulator_state *state = user;
    sicp_written_time time;
    const char *port = read_heading(line, &time);
    const char *row = skip_count(line);
    bool starts_row = sicp_hex_starts_pair(row) && (!row[2] || sicp_is_blank(row[2]));

    if (port) {
        sicp_sink_set_time(sink, &time);
        start_burst(state, sink, port);
        state->is_timed = true;
    } else if (starts_row && state->has_heading && sicp_hex_read_row(row, sink->bytes)) {
        deliver(state, sink);
    } else if (state->has_heading &&
               (starts_row || strspn(row, "01") == 8 || is_damaged_heading(state, line))) {
        sicp_sink_reject(sink, SICP_WIRE_BOTH, line);
    } else if (!state->is_timed && recognises(line)) {
        start_burst(state, sink, line);
    } else {
        sicp_sink_pass_over(sink, line);
    }
    state->delivered = 0;
}

/* jpnevulator ends a line only when the next burst begins, which may be long after. */
static void read_unfinished(void *user, sicp_sink *sink, const char *start)
{
    jpnevulator_state *state = user;
    const char *row = skip_count(start);

    /* Two digits alone may yet turn out to be the start of a heading or a count. */
    if (state->has_heading && !strchr(row, '\t') && !*sicp_hex_read_pairs(row, sink->bytes) &&
        sink->bytes->len > 1)
        deliver(state, sink);
}

const sicp_text_format sicp_jpnevulator_format = {
    .name = "jpnevulator",
    .advice = "run jpnevulator with --timing-print and without --base",
    .state_size = sizeof(jpnevulator_state),
    .recognises = recognises,
    .read = read_line,
    .read_unfinished = read_unfinished,
};
