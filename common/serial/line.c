#include "common/serial/line.h"

#include "common/judge/conversations.h"
#include "common/judge/stall.h"
#include "common/serial/survey_events.h"

#define WIRE_BIT(wire) (1U << (wire))
#define EACH_WIRE (WIRE_BIT(SICP_WIRE_CONTROLLER) | WIRE_BIT(SICP_WIRE_DISPLAY))
#define ASLEEP WIRE_BIT(SICP_WIRE_BOTH) /* absent as well, whichever are plugged in */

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

static void take_gap(const sicp_serial_line *line, const sicp_serial_record *record, const sicp_stamp *stamp,
                     sicp_gap gap, uint64_t count)
{
    if (record->connection ||
        !sicp_connections_gap(&line->connections, record->wire, stamp, gap, (uint32_t)count))
        sicp_stream_gap(stream_of(line, record), record->wire, stamp, gap, (uint32_t)count);
}

static void take_beginning(sicp_serial_line *line, const sicp_line_event *event,
                           const sicp_serial_record *record, const sicp_stamp *stamp)
{
    g_autofree char *maker = sicp_serial_event_value(record, "made-by");

    g_strlcpy(line->made_by, maker ? maker : "", sizeof line->made_by);
    line->connections.has_unmarked_tries =
        g_str_has_prefix(line->made_by, "sicp-probe") && !event->marks_tries;
    if (event->names_wires)
        set_absent(line, stamp, event->wires & WIRE_BIT(SICP_WIRE_BOTH) ? 0 : EACH_WIRE & ~event->wires);
}

static bool open_stream(sicp_serial_line *line)
{
    if (!line->stream)
        line->stream = sicp_stream_open(line->analyzer, line->medium, NULL, line->name, 0);
    return line->stream;
}

static void take_line_event(sicp_serial_line *line, const sicp_line_event *event,
                            const sicp_serial_record *record, const sicp_stamp *stamp)
{
    /* A tap's bytes wait in the driver while it is stalled, and recording.c sees to their times. */
    bool is_tap = line->recording.baud;

    switch (event->type) {
    case SICP_LINE_EVENT_START:
    case SICP_LINE_EVENT_RESUME:
        take_beginning(line, event, record, stamp);
        break;
    case SICP_LINE_EVENT_DISPLAY:
        sicp_survey_take_event(line->analyzer, record);
        break;
    case SICP_LINE_EVENT_LINE_ERROR:
        sicp_stream_line_error(stream_of(line, record), record->wire, stamp, event->error,
                               (uint32_t)event->count);
        break;
    case SICP_LINE_EVENT_DROPPED:
        take_gap(line, record, stamp, SICP_GAP_DROPPED, event->count);
        break;
    case SICP_LINE_EVENT_UNREADABLE:
        take_gap(line, record, stamp, SICP_GAP_UNREADABLE, event->count);
        break;
    case SICP_LINE_EVENT_UNPLUGGED:
        take_gap(line, record, stamp, SICP_GAP_UNPLUGGED, 0);
        set_absent(line, stamp, line->absent | bits_of(record->wire));
        break;
    case SICP_LINE_EVENT_REPLUGGED:
        set_absent(line, stamp, line->absent & ~bits_of(record->wire));
        break;
    case SICP_LINE_EVENT_ASLEEP:
        take_gap(line, record, stamp, SICP_GAP_ASLEEP, 0);
        set_absent(line, stamp, line->absent | ASLEEP);
        break;
    case SICP_LINE_EVENT_STALLED:
        if (!is_tap) {
            take_gap(line, record, stamp, SICP_GAP_NOT_RUNNING, 0);
            set_absent(line, stamp, line->absent | ASLEEP);
        }
        break;
    case SICP_LINE_EVENT_AWAKE:
    case SICP_LINE_EVENT_RUNNING:
        if (event->type == SICP_LINE_EVENT_AWAKE || !is_tap)
            set_absent(line, stamp, line->absent & ~ASLEEP);
        break;
    default:
        break;
    }
}

void sicp_serial_line_finish(sicp_serial_line *line)
{
    if (line->recording.needs_stop && !line->recording.has_file_ended)
        sicp_analyzer_note_unclosed(line->analyzer);
}

static void take_event(sicp_serial_line *line, const sicp_serial_record *record, const sicp_stamp *stamp)
{
    const sicp_line_event event = sicp_line_event_parse(record);

    if (line->stream && sicp_serial_recording_lacks_file(&line->recording, &event, stamp)) {
        sicp_stall_note_hole(line->stream, line->recording.last_time, stamp);
        take_gap(line, record, stamp, SICP_GAP_MISSING_FILE, 0);
    }
    if (event.type == SICP_LINE_EVENT_START)
        sicp_serial_line_finish(line);
    if (event.type == SICP_LINE_EVENT_START || event.type == SICP_LINE_EVENT_STOP) {
        line->recording = (sicp_serial_recording){0};
        g_clear_pointer(&line->stream, sicp_stream_close);
        sicp_connections_close(&line->connections);
        line->absent = 0;
    }
    if (sicp_connections_take_event(&line->connections, line->analyzer, event.type, record, stamp) ||
        !open_stream(line))
        return;
    take_line_event(line, &event, record, stamp);
    sicp_serial_recording_take_event(&line->recording, line->stream, &event, record, stamp);
}

void sicp_serial_line_feed(sicp_serial_line *line, const sicp_serial_record *record, const sicp_stamp *stamp,
                           uint32_t missing)
{
    if (record->type == SICP_SERIAL_EVENT) {
        take_event(line, record, stamp);
    } else if (open_stream(line)) {
        sicp_serial_recording_take_read(&line->recording, line->stream, record->wire, stamp,
                                        record->length + missing);
        sicp_connections_take_read(&line->connections, record, stamp);
        sicp_stream_feed(stream_of(line, record), record->wire, stamp, record->data, record->length);
        if (missing)
            sicp_stream_gap(stream_of(line, record), record->wire, stamp, SICP_GAP_SNAP_LENGTH, missing);
    }
}
