/* The tables that Saleae's Async Serial analyzer exports, with one byte to a row.
 *
 *     Time [s],Value,Parity Error,Framing Error        name,type,start_time,duration,"data"
 *     0.04290976,0xA6,,                                "Async Serial","data",2.49785639,0.00098958,0xA6
 *
 * An analyzer hears one wire, and nothing says which, so the survey tells from the frames on it.
 */
#include "sniffer/logs/declared/saleae.h"

#include "sniffer/logs/notation/finder.h"
#include "sniffer/logs/notation/frames.h"
#include "sniffer/logs/text/csv.h"

#include <string.h>

typedef enum {
    COLUMN_TIME,
    COLUMN_VALUE,
    COLUMN_NAME,
    COLUMN_TYPE,
    COLUMN_ERROR,
    COLUMN_PARITY,
    COLUMN_FRAMING,
    COLUMN_COUNT,
} column;

typedef struct {
    char separator;                /* 0 until there has been a header */
    unsigned places[COLUMN_COUNT]; /* from 1; 0 if the table has no such column */
} table;

typedef struct {
    char *name;
    sicp_frame_trail trail;
    bool is_used;
    uint64_t requests;
    uint64_t replies;
} channel;

typedef struct {
    sicp_line_reader reader;
    table table;
    channel channels[2];
    sicp_wire wires[2]; /* of the channels; fixed after the survey, so that no frame changes wire halfway */
    bool is_one_sided;
} saleae_state;

static bool find_columns(const char *line, char separator, table *found)
{
    static const struct {
        const char *title; /* in lower case, with only its letters */
        column column;
    } titles[] = {
        {"times", COLUMN_TIME},
        {"starttime", COLUMN_TIME},
        {"value", COLUMN_VALUE},
        {"data", COLUMN_VALUE},
        {"decodedprotocolresult", COLUMN_VALUE},
        {"name", COLUMN_NAME},
        {"analyzername", COLUMN_NAME},
        {"type", COLUMN_TYPE},
        {"error", COLUMN_ERROR},
        {"parityerror", COLUMN_PARITY},
        {"framingerror", COLUMN_FRAMING},
    };
    g_autoptr(GPtrArray) fields = sicp_csv_split(line, separator);

    *found = (table){separator};
    for (unsigned place = 0; place < fields->len; place++) {
        char *title = fields->pdata[place];
        char *end = title;

        for (const char *at = title; *at; at++) {
            if (g_ascii_isalpha(*at))
                *end++ = g_ascii_tolower(*at);
        }
        *end = '\0';
        for (size_t i = 0; i < G_N_ELEMENTS(titles); i++) {
            if (strcmp(title, titles[i].title) == 0)
                found->places[titles[i].column] = place + 1;
        }
    }
    return found->places[COLUMN_TIME] && found->places[COLUMN_VALUE];
}

static bool read_header(const char *line, table *header)
{
    table found;

    if (!strcasestr(line, "time"))
        return false;
    for (const char *separator = ",;\t|"; *separator; separator++) {
        if (find_columns(line, *separator, &found)) {
            *header = found;
            return true;
        }
    }
    return false;
}

bool sicp_saleae_is_header(const char *line)
{
    table unused;

    return read_header(line, &unused);
}

static const char *field(const table *header, const GPtrArray *fields, column which)
{
    unsigned place = header->places[which];

    return place && place <= fields->len ? fields->pdata[place - 1] : "";
}

/* A spreadsheet may group thousands: 1,234.5 or 1.234,5 or 1 234,5. The last mark is the decimal one. */
static bool read_time(const char *text, sicp_written_time *time)
{
    const char *end = text;

    if (sicp_read_time_of_day(&end, time))
        return !*end;

    const char *point = strrchr(text, '.');
    const char *comma = strrchr(text, ',');
    int grouping = !point || !comma ? ' ' : point < comma ? '.' : ',';
    g_autoptr(GString) digits = g_string_new(NULL);
    for (; *text; text++) {
        if (*text != grouping && *text != ' ' && *text != '\'')
            g_string_append_c(digits, *text);
    }
    end = digits->str;
    if (!sicp_read_seconds(&end, time) || end[*end == 's'])
        return false;
    /* A whole number here is exact, and has only lost its zeros. */
    time->fraction_digits++;
    return true;
}

/* 0xA6, 0b10100110, 166, or "! (0x21)". Characters alone are no use: Saleae leaves some bytes out. */
static bool read_value(const char *text, uint8_t *byte)
{
    const char *hex = strcasestr(text, "0x");
    bool is_binary = g_str_has_prefix(text, "0b");
    const char *digits = hex ? hex + 2 : is_binary ? text + 2 : text;
    char *end = NULL;
    guint64 value = g_ascii_strtoull(digits, &end, hex ? 16 : is_binary ? 2 : 10);

    *byte = (uint8_t)value;
    return g_ascii_isxdigit(*digits) && end > digits && value <= UINT8_MAX &&
           (!*end || *end == ')' || (hex && *end == ' '));
}

static bool is_set(const char *flag)
{
    return *flag && strcmp(flag, "0") != 0 && g_ascii_strcasecmp(flag, "false") != 0 &&
           strcmp(flag, "-") != 0;
}

static bool has_line_error(const table *header, const GPtrArray *fields)
{
    return is_set(field(header, fields, COLUMN_ERROR)) || is_set(field(header, fields, COLUMN_PARITY)) ||
           is_set(field(header, fields, COLUMN_FRAMING)) ||
           strcasestr(field(header, fields, COLUMN_TYPE), "error") ||
           strcasestr(field(header, fields, COLUMN_VALUE), "error");
}

static void hear(const sicp_catalog *catalog, channel *heard, uint8_t byte)
{
    sicp_frames frames = sicp_frame_trail_add(catalog, &heard->trail, &byte, 1);

    heard->is_used = true;
    heard->requests += frames.counts[SICP_DIRECTION_REQUEST];
    heard->replies += frames.counts[SICP_DIRECTION_REPLY];
}

static sicp_wire wire_by_frames(const channel *heard)
{
    return sicp_wire_by_frames(heard->requests, heard->replies);
}

/* Two channels must be on two wires, or their bytes would be shuffled together. */
static void choose_wires(saleae_state *state)
{
    sicp_wire first = wire_by_frames(&state->channels[0]);

    if (first == SICP_WIRE_BOTH && state->channels[1].is_used)
        first = wire_by_frames(&state->channels[1]) == SICP_WIRE_CONTROLLER ? SICP_WIRE_DISPLAY
                                                                            : SICP_WIRE_CONTROLLER;
    state->wires[0] = first;
    state->wires[1] = first == SICP_WIRE_DISPLAY ? SICP_WIRE_CONTROLLER : SICP_WIRE_DISPLAY;
}

/* One wire alone says nothing of what the other carried. */
static void note_wires(saleae_state *state, sicp_sink *sink)
{
    sicp_wire wire = wire_by_frames(&state->channels[0]);
    bool is_one_sided =
        sink->is_alone && !state->channels[1].is_used && wire != SICP_WIRE_BOTH && wire == state->wires[0];

    if (is_one_sided && !state->is_one_sided) {
        sicp_sink_warn(sink,
                       wire == SICP_WIRE_CONTROLLER
                           ? "starts a table of only the controller's wire, so nobody is blamed for silence; "
                             "give the display's export too, even if it has no rows"
                           : "starts a table of only the display's wire; give the controller's export too");
        sicp_sink_put_event(sink, SICP_WIRE_BOTH,
                            (sicp_line_event){SICP_LINE_EVENT_RESUME, true, 1U << wire});
    } else if (!is_one_sided && state->is_one_sided) {
        sicp_sink_put_event(sink, SICP_WIRE_BOTH,
                            (sicp_line_event){SICP_LINE_EVENT_RESUME, true, 1U << SICP_WIRE_BOTH});
    }
    state->is_one_sided = is_one_sided;
}

/* 0 or 1, in order of appearance. A third name is an error. */
static unsigned find_channel(saleae_state *state, sicp_sink *sink, const char *name)
{
    for (unsigned side = 0; side < G_N_ELEMENTS(state->channels); side++) {
        if (!state->channels[side].name)
            state->channels[side].name = g_strdup(name);
        if (strcmp(state->channels[side].name, name) == 0)
            return side;
    }
    sicp_sink_fail(sink, SICP_IO_ERROR_LIMIT,
                   "names a third port or channel; keep only the two wires of one serial line in a log");
    return 0;
}

static void take_row(saleae_state *state, sicp_sink *sink, const GPtrArray *fields, const char *line)
{
    const char *value = field(&state->table, fields, COLUMN_VALUE);
    const char *type = field(&state->table, fields, COLUMN_TYPE);
    bool is_spoiled = has_line_error(&state->table, fields);
    uint8_t byte = 0;
    bool has_byte = read_value(value, &byte);

    if (!*value && !is_spoiled && *type && g_ascii_strcasecmp(type, "data") != 0)
        return; /* another kind of analyzer */
    if (!has_byte && !is_spoiled) {
        sicp_sink_reject(sink, SICP_WIRE_BOTH, line);
        return;
    }

    unsigned side = find_channel(state, sink, field(&state->table, fields, COLUMN_NAME));
    if (has_byte) {
        hear(sink->catalog, &state->channels[side], byte);
        g_byte_array_append(sink->bytes, &byte, 1);
    }
    note_wires(state, sink);
    if (is_spoiled)
        sicp_sink_put_event(
            sink, state->wires[side],
            (sicp_line_event){SICP_LINE_EVENT_LINE_ERROR, .error = SICP_LINE_FRAMING, .count = 1});
    sicp_sink_put_bytes(sink, state->wires[side]);
}

static void read_line(sicp_line_reader *reader, sicp_sink *sink, const char *line)
{
    saleae_state *state = (saleae_state *)reader;
    sicp_written_time time;

    if (read_header(line, &state->table))
        return;
    if (!state->table.separator) {
        if (sicp_resembles_data(line))
            sicp_sink_reject(sink, SICP_WIRE_BOTH, line);
        return;
    }

    g_autoptr(GPtrArray) fields = sicp_csv_split(line, state->table.separator);
    if (read_time(field(&state->table, fields, COLUMN_TIME), &time)) {
        sicp_sink_set_time(sink, &time);
        take_row(state, sink, fields, line);
    } else if (strcasestr(line, "0x") || g_ascii_isdigit(*field(&state->table, fields, COLUMN_VALUE)) ||
               sicp_resembles_data(line)) {
        sicp_sink_reject(sink, SICP_WIRE_BOTH, line);
    }
}

static void rewind_log(sicp_line_reader *reader)
{
    saleae_state *state = (saleae_state *)reader;

    state->table = (table){0};
    state->is_one_sided = false;
    choose_wires(state);
}

static char *describe(G_GNUC_UNUSED const sicp_line_reader *reader, G_GNUC_UNUSED const sicp_sink *sink)
{
    return g_strdup("a Saleae table, a byte to a row; times from each row; directions from each channel's "
                    "frames; one link");
}

static void free_reader(sicp_line_reader *reader)
{
    saleae_state *state = (saleae_state *)reader;

    g_free(state->channels[0].name);
    g_free(state->channels[1].name);
    g_free(state);
}

sicp_line_reader *sicp_saleae_reader_new(sicp_sink *sink)
{
    saleae_state *state = g_new0(saleae_state, 1);

    state->reader = (sicp_line_reader){"saleae", read_line, rewind_log, NULL, describe, free_reader};
    sink->advice = "in Logic, set the analyzer's radix to hexadecimal and export again";
    return &state->reader;
}
