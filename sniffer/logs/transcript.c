/* Transcripts, and plain hex, which is a transcript with no times or directions.
 *
 *     [TIME] [>|<] BYTES [# comment]
 */
#include "sniffer/logs/format.h"

#include "sniffer/logs/typed.h"

#include <string.h>

#define FIELD_GAPS " \t,;"

typedef struct {
    bool is_in_run; /* the last bytes were not spaced, so a short run may be their end */
    bool has_told_of_stray_time;
} transcript_state;

typedef struct {
    sicp_written_time time;
    bool has_time;
    sicp_wire wire;
    const char *rest;
} line_start;

/* Returns what follows the mark, or NULL. */
static const char *read_direction(const char *text, sicp_wire *wire)
{
    static const struct {
        const char *mark;
        sicp_wire wire;
    } marks[] = {
        {"-->", SICP_WIRE_CONTROLLER}, {"->", SICP_WIRE_CONTROLLER}, {"=>", SICP_WIRE_CONTROLLER},
        {">>", SICP_WIRE_CONTROLLER},  {">", SICP_WIRE_CONTROLLER},  {"[tx]", SICP_WIRE_CONTROLLER},
        {"tx", SICP_WIRE_CONTROLLER},  {"<--", SICP_WIRE_DISPLAY},   {"<-", SICP_WIRE_DISPLAY},
        {"<=", SICP_WIRE_DISPLAY},     {"<<", SICP_WIRE_DISPLAY},    {"<", SICP_WIRE_DISPLAY},
        {"[rx]", SICP_WIRE_DISPLAY},   {"rx", SICP_WIRE_DISPLAY},
    };

    if (*text == '<' && sicp_hex_starts_pair(text + 1) && text[3] == '>') /* <A6><01> */
        return NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(marks); i++) {
        size_t length = strlen(marks[i].mark);

        if (g_ascii_strncasecmp(text, marks[i].mark, length) == 0 &&
            !(g_ascii_isalpha(*text) && g_ascii_isalnum(text[length]))) {
            *wire = marks[i].wire;
            return text + length + strspn(text + length, FIELD_GAPS ":<>");
        }
    }
    return NULL;
}

/* Seconds need a decimal point, unless what follows shows that they are not the first bytes. */
static bool is_surely_seconds(const char *text, const char *end, const char *next)
{
    const char *comma = memchr(text, ',', (size_t)(end - text));
    sicp_wire wire;

    if (memchr(text, '.', (size_t)(end - text)))
        return true;
    if (read_direction(next, &wire))
        return comma || *next == '[' || strspn(text, "-0123456789") == (size_t)(end - text);
    return comma && *end != ',' && !strchr(next, ',') && (comma - text != 2 || end - comma != 3);
}

/* Returns what follows the time, or NULL. */
static const char *read_time(const char *text, sicp_written_time *time)
{
    const char *start = text + (*text == '[' || *text == '(');
    const char *end = start = sicp_skip_blanks(start);
    bool is_time_of_day = sicp_read_time_of_day(&end, time);

    if (!is_time_of_day && !sicp_read_seconds(&end, time))
        return NULL;

    const char *next = end + strspn(end, FIELD_GAPS "]):");
    if (!*next || (next == end && *next != '>' && *next != '<'))
        return NULL;
    return is_time_of_day || is_surely_seconds(start, end, next) ? next : NULL;
}

static line_start read_start(const char *line)
{
    line_start start = {.wire = SICP_WIRE_BOTH, .rest = sicp_skip_blanks(line)};
    const char *next = read_time(start.rest, &start.time);

    start.has_time = next;
    if (next)
        start.rest = next;
    if ((next = read_direction(start.rest, &start.wire)))
        start.rest = next;
    if (next && !start.has_time && (next = read_time(start.rest, &start.time))) {
        start.has_time = true;
        start.rest = next;
    }
    return start;
}

static sicp_typed read_bytes(const line_start *start, const char *line, bool is_strict, GByteArray *bytes)
{
    bool is_directed = start->wire != SICP_WIRE_BOTH;
    /* "TX" may also begin a title. */
    bool is_expected =
        is_strict || (is_directed && (start->has_time || !g_ascii_isalpha(*sicp_skip_blanks(line))));
    sicp_typed kind = sicp_typed_read(start->rest, is_expected, bytes);

    return kind == SICP_TYPED_PAIRS && (start->has_time || is_directed) ? SICP_TYPED_BYTES : kind;
}

static bool holds_data(const line_start *start, const char *line)
{
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    sicp_typed kind = read_bytes(start, line, false, bytes);

    /* A bare ">" also quotes mail. */
    return kind == SICP_TYPED_BYTES ||
           (kind == SICP_TYPED_DAMAGED && (start->has_time || sicp_hex_resembles_data(line)));
}

static bool recognises_transcript(const char *line)
{
    line_start start = read_start(line);

    return (start.has_time || start.wire != SICP_WIRE_BOTH) && holds_data(&start, line);
}

static bool recognises_hex(const char *line)
{
    line_start start = read_start(line);

    return holds_data(&start, line);
}

/* Decides on a line that is hex but might be words. */
static sicp_typed settle(const transcript_state *state, sicp_sink *sink, sicp_typed kind)
{
    if (!sink->has_bytes) {
        sicp_sink_warn(sink, "is taken as a title; if it is bytes, start it with > or <");
        return SICP_TYPED_PROSE;
    }
    return kind == SICP_TYPED_PAIRS || state->is_in_run ? SICP_TYPED_BYTES : SICP_TYPED_DAMAGED;
}

/* Whether there is a time of day in what was passed over as a label. */
static bool has_stray_time(const char *line)
{
    const char *comment = line + strcspn(line, "#");
    sicp_written_time time;

    for (const char *at = line + 1; at < comment; at++) {
        const char *end = at;

        if (strchr(" \t\"[(", at[-1]) && sicp_read_time_of_day(&end, &time))
            return sicp_hex_resembles_data(end);
    }
    return false;
}

static void read_line(void *user, sicp_sink *sink, const char *line)
{
    transcript_state *state = user;
    line_start start = read_start(line);
    sicp_typed kind = read_bytes(&start, line, sink->is_strict, sink->bytes);

    if (kind == SICP_TYPED_PAIRS || kind == SICP_TYPED_RUN)
        kind = settle(state, sink, kind);
    if (kind == SICP_TYPED_PROSE)
        return;
    sicp_sink_set_time(sink, start.has_time ? &start.time : NULL);
    if (kind == SICP_TYPED_DAMAGED) {
        sicp_sink_reject(sink, start.wire, line);
        return;
    }
    if (!start.has_time && !state->has_told_of_stray_time && has_stray_time(line)) {
        sicp_sink_warn(sink, "has a time that is not used; to have timing judged, put it first on the line");
        state->has_told_of_stray_time = true;
    }
    state->is_in_run = strcspn(start.rest, FIELD_GAPS) > 2;
    sicp_sink_put_bytes(sink, start.wire);
}

#define ADVICE "write each byte as two hex digits, as in A6 01 00"

const sicp_text_format sicp_transcript_format = {"transcript", ADVICE, sizeof(transcript_state),
                                                 recognises_transcript, read_line};
const sicp_text_format sicp_hex_format = {"hex", ADVICE, sizeof(transcript_state), recognises_hex, read_line};
