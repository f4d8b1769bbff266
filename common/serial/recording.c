#include "common/serial/recording.h"

#include "common/judge/stall.h"
#include "common/stream/stream.h"

#include <string.h>

static bool has_key(const sicp_serial_record *event, const char *key)
{
    g_autofree char *text = sicp_serial_event_value(event, key);

    return text;
}

bool sicp_serial_recording_lacks_file(const sicp_serial_recording *recording, const char *name,
                                      const sicp_serial_record *event, const sicp_stamp *stamp)
{
    if (strcmp(name, "resume") != 0)
        return recording->has_file_ended && strcmp(name, "start") == 0;

    /* A rotate event and its resume share a stamp, which tells apart the files of two recordings. Some
     * tools keep only microseconds. */
    uint32_t file = sicp_serial_event_number(event, "file", UINT32_MAX);
    return recording->file && file &&
           (file != recording->file + 1 ||
            (recording->has_file_ended && stamp->time / 1000 != recording->last_time / 1000));
}

static void take_settings(sicp_serial_recording *recording, sicp_stream *stream,
                          const sicp_serial_record *event)
{
    g_autofree char *wires = sicp_serial_event_value(event, "wires");

    *recording = (sicp_serial_recording){
        .file = sicp_serial_event_number(event, "file", UINT32_MAX),
        .baud = has_key(event, "made-by") ? 0 : sicp_serial_event_number(event, "baud", UINT32_MAX),
        .marks_stalls = has_key(event, "stalls")};
    for (sicp_wire wire = 0; wires && sicp_wire_name(wire); wire++) {
        g_autofree char *device = sicp_serial_event_value(event, sicp_wire_name(wire));

        recording->wires |= strstr(wires, sicp_wire_name(wire)) ? 1U << wire : 0;
        sicp_stream_name_adapter(stream, wire, device);
    }
}

void sicp_serial_recording_take_event(sicp_serial_recording *recording, sicp_stream *stream, const char *name,
                                      const sicp_serial_record *event, const sicp_stamp *stamp)
{
    if (strcmp(name, "start") == 0) {
        take_settings(recording, stream, event);
        recording->file = 1;
    } else if (strcmp(name, "resume") == 0) {
        take_settings(recording, stream, event);
    } else if (strcmp(name, "rotate") == 0) {
        recording->has_file_ended = true;
    } else if (strcmp(name, "unplugged") == 0) {
        recording->wires &= ~(1U << event->wire);
    } else if (strcmp(name, "replugged") == 0) {
        recording->wires |= 1U << event->wire;
    } else if (strcmp(name, "stalled") == 0) {
        sicp_stall_begin(stream, stamp);
    } else if (strcmp(name, "running") == 0) {
        sicp_stall_end(stream, stamp);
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
