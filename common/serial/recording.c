#include "common/serial/recording.h"

#include "common/judge/stall.h"
#include "common/stream/stream.h"

bool sicp_serial_recording_lacks_file(const sicp_serial_recording *recording, const sicp_line_event *event,
                                      const sicp_stamp *stamp)
{
    if (event->type != SICP_LINE_EVENT_RESUME)
        return recording->has_file_ended && event->type == SICP_LINE_EVENT_START;

    /* A rotate event and its resume share a stamp, which tells apart the files of two recordings. Some
     * tools keep only microseconds. */
    return recording->file && event->file &&
           (event->file != recording->file + 1 ||
            (recording->has_file_ended && stamp->time / 1000 != recording->last_time / 1000));
}

static void take_settings(sicp_serial_recording *recording, sicp_stream *stream, const sicp_line_event *event,
                          const sicp_serial_record *record)
{
    g_autofree char *maker = sicp_serial_event_value(record, "made-by");
    g_autofree char *recorder = sicp_serial_event_value(record, "recorder");

    *recording = (sicp_serial_recording){.file = event->type == SICP_LINE_EVENT_START ? 1 : event->file,
                                         .baud = maker ? 0 : event->baud,
                                         .wires = event->wires,
                                         .marks_stalls = event->marks_stalls,
                                         .needs_stop = recorder};
    for (sicp_wire wire = 0; event->names_wires && sicp_wire_name(wire); wire++) {
        g_autofree char *device = sicp_serial_event_value(record, sicp_wire_name(wire));

        sicp_stream_name_adapter(stream, wire, device);
    }
}

void sicp_serial_recording_take_event(sicp_serial_recording *recording, sicp_stream *stream,
                                      const sicp_line_event *event, const sicp_serial_record *record,
                                      const sicp_stamp *stamp)
{
    switch (event->type) {
    case SICP_LINE_EVENT_START:
    case SICP_LINE_EVENT_RESUME:
        take_settings(recording, stream, event, record);
        break;
    case SICP_LINE_EVENT_ROTATE:
        recording->has_file_ended = true;
        break;
    case SICP_LINE_EVENT_UNPLUGGED:
        recording->wires &= ~(1U << record->wire);
        break;
    case SICP_LINE_EVENT_REPLUGGED:
        recording->wires |= 1U << record->wire;
        break;
    case SICP_LINE_EVENT_STALLED:
        sicp_stall_begin(stream, stamp);
        break;
    case SICP_LINE_EVENT_RUNNING:
        sicp_stall_end(stream, stamp);
        break;
    default:
        break;
    }
    recording->last_time = stamp->time;
    if (!recording->baud)
        return;
    sicp_stream_set_tap(stream, stamp, recording->wires, recording->baud);
    sicp_stall_watch(stream, stamp, recording->wires, !recording->marks_stalls || recording->has_file_ended);
}

void sicp_serial_recording_take_read(sicp_serial_recording *recording, sicp_stream *stream, sicp_wire wire,
                                     const sicp_stamp *stamp, size_t length)
{
    recording->last_time = stamp->time;
    if (recording->baud)
        sicp_stall_note_read(stream, wire, stamp, length, recording->baud);
}
