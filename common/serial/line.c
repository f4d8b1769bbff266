#include "common/serial/line.h"

#include "common/judge/stall.h"

#include <string.h>

#define WIRE_BIT(wire) (1U << (wire))
#define EACH_WIRE (WIRE_BIT(SICP_WIRE_CONTROLLER) | WIRE_BIT(SICP_WIRE_DISPLAY))
#define ASLEEP WIRE_BIT(SICP_WIRE_BOTH) /* absent as well, whichever are plugged in */

const char *sicp_line_error_name(sicp_line_error error)
{
    static const char *const names[] = {
        [SICP_LINE_FRAMING] = "framing", [SICP_LINE_BREAK] = "break", [SICP_LINE_OVERRUN] = "overrun"};

    return error < G_N_ELEMENTS(names) ? names[error] : NULL;
}

static uint32_t count_in(const sicp_serial_record *event)
{
    return sicp_serial_event_number(event, "count", UINT32_MAX);
}

static unsigned bits_of(sicp_wire wire)
{
    return wire == SICP_WIRE_BOTH ? EACH_WIRE : WIRE_BIT(wire);
}

static void set_absent(sicp_serial_line *line, const sicp_stamp *stamp, unsigned absent)
{
    if (!absent != !line->absent) {
        sicp_stream_set_one_sided(line->stream, stamp, absent);
        sicp_connections_set_one_sided(&line->connections, stamp, absent);
    }
    line->absent = absent;
}

static sicp_stream *stream_of(const sicp_serial_line *line, const sicp_serial_record *record)
{
    sicp_stream *connection = line->connections.streams[record->connection];

    return connection ? connection : line->stream;
}

static void take_gap(const sicp_serial_line *line, const sicp_serial_record *event, const sicp_stamp *stamp,
                     sicp_gap gap)
{
    if (event->connection ||
        !sicp_connections_gap(&line->connections, event->wire, stamp, gap, count_in(event)))
        sicp_stream_gap(stream_of(line, event), event->wire, stamp, gap, count_in(event));
}

static void set_wires(sicp_serial_line *line, const sicp_serial_record *event, const sicp_stamp *stamp)
{
    g_autofree char *wires = sicp_serial_event_value(event, "wires");
    unsigned absent = EACH_WIRE;

    if (!wires)
        return;
    for (sicp_wire wire = 0; sicp_wire_name(wire); wire++) {
        if (strstr(wires, sicp_wire_name(wire)))
            absent &= ~bits_of(wire);
    }
    set_absent(line, stamp, absent);
}

static void take_line_error(const sicp_serial_line *line, const sicp_serial_record *event,
                            const sicp_stamp *stamp)
{
    g_autofree char *kind = sicp_serial_event_value(event, "kind");
    sicp_line_error error = SICP_LINE_FRAMING;

    for (sicp_line_error each = 0; sicp_line_error_name(each); each++) {
        if (g_strcmp0(kind, sicp_line_error_name(each)) == 0)
            error = each;
    }
    sicp_stream_line_error(stream_of(line, event), event->wire, stamp, error, count_in(event));
}

static bool open_stream(sicp_serial_line *line)
{
    if (!line->stream)
        line->stream = sicp_stream_open(line->analyzer, line->medium, NULL, line->name, 0);
    return line->stream;
}

static void take_event(sicp_serial_line *line, const sicp_serial_record *event, const sicp_stamp *stamp)
{
    g_autofree char *name = sicp_serial_event_value(event, "event");

    if (!name)
        return;
    if (line->stream && sicp_serial_recording_lacks_file(&line->recording, name, event, stamp)) {
        sicp_stall_note_hole(line->stream, line->recording.last_time, stamp);
        take_gap(line, event, stamp, SICP_GAP_MISSING_FILE);
    }
    if (strcmp(name, "start") == 0 || strcmp(name, "stop") == 0) {
        line->recording = (sicp_serial_recording){0};
        g_clear_pointer(&line->stream, sicp_stream_close);
        sicp_connections_close(&line->connections);
        line->absent = 0;
    }
    if (sicp_connections_take_event(&line->connections, line->analyzer, name, event, stamp) ||
        !open_stream(line))
        return;

    if (strcmp(name, "start") == 0 || strcmp(name, "resume") == 0) {
        g_autofree char *maker = sicp_serial_event_value(event, "made-by");

        g_strlcpy(line->made_by, maker ? maker : "", sizeof line->made_by);
        set_wires(line, event, stamp);
    } else if (strcmp(name, "line-error") == 0) {
        take_line_error(line, event, stamp);
    } else if (strcmp(name, "dropped") == 0) {
        take_gap(line, event, stamp, SICP_GAP_DROPPED);
    } else if (strcmp(name, "unreadable") == 0) {
        take_gap(line, event, stamp, SICP_GAP_UNREADABLE);
    } else if (strcmp(name, "unplugged") == 0) {
        take_gap(line, event, stamp, SICP_GAP_UNPLUGGED);
        set_absent(line, stamp, line->absent | bits_of(event->wire));
    } else if (strcmp(name, "replugged") == 0) {
        set_absent(line, stamp, line->absent & ~bits_of(event->wire));
    } else if (strcmp(name, "asleep") == 0) {
        take_gap(line, event, stamp, SICP_GAP_ASLEEP);
        set_absent(line, stamp, line->absent | ASLEEP);
    } else if (strcmp(name, "stalled") == 0 && !line->recording.baud) {
        take_gap(line, event, stamp, SICP_GAP_NOT_RUNNING);
        set_absent(line, stamp, line->absent | ASLEEP);
    } else if (strcmp(name, "awake") == 0 || (strcmp(name, "running") == 0 && !line->recording.baud)) {
        set_absent(line, stamp, line->absent & ~ASLEEP);
    }
    sicp_serial_recording_take_event(&line->recording, line->stream, name, event, stamp);
}

void sicp_serial_line_feed(sicp_serial_line *line, const sicp_serial_record *record, const sicp_stamp *stamp,
                           uint32_t missing)
{
    if (record->type == SICP_SERIAL_EVENT) {
        take_event(line, record, stamp);
    } else if (open_stream(line)) {
        sicp_serial_recording_take_read(&line->recording, line->stream, record->wire, stamp,
                                        record->length + missing);
        sicp_stream_feed(stream_of(line, record), record->wire, stamp, record->data, record->length);
        if (missing)
            sicp_stream_gap(stream_of(line, record), record->wire, stamp, SICP_GAP_SNAP_LENGTH, missing);
    }
}
