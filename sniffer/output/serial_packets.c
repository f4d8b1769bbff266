#include "sniffer/output/serial_packets.h"

#include "common/net/packet.h"

#include <string.h>

sicp_record *sicp_packet_new(sicp_time time, const sicp_serial_record *serial)
{
    sicp_record *record =
        g_malloc(sizeof *record + SICP_CONNECTION_TAG_SIZE + SICP_SERIAL_TAGS_SIZE + serial->length);
    uint8_t *data = (uint8_t *)(record + 1);
    size_t first = serial->connection ? sicp_serial_connection_tag(serial->connection, data) : 0;
    size_t tags = first + sicp_serial_record_tags(serial->type, serial->wire, data + first);
    uint32_t length = (uint32_t)(tags + serial->length);

    memcpy(data + tags, serial->data, serial->length);
    *record = (sicp_record){.type = SICP_RECORD_PACKET,
                            .time = time,
                            .data = data,
                            .length = length,
                            .original_length = length,
                            .link_type = SICP_LINK_UPPER_PDU,
                            .wire = serial->wire};
    return record;
}

sicp_record *sicp_packet_of_bytes(sicp_time time, sicp_wire wire, const uint8_t *bytes, size_t length)
{
    return sicp_packet_new(time, &(sicp_serial_record){SICP_SERIAL_BYTES, wire, bytes, length});
}

sicp_record *sicp_packet_of_event(sicp_time time, sicp_wire wire, const sicp_line_event *event)
{
    g_autofree char *text = sicp_line_event_print(event);

    return sicp_packet_new(time,
                           &(sicp_serial_record){SICP_SERIAL_EVENT, wire, (uint8_t *)text, strlen(text)});
}

sicp_record *sicp_packet_copy(const sicp_record *record)
{
    sicp_record *copy = g_malloc(sizeof *copy + record->length);

    *copy = *record;
    copy->data = (uint8_t *)(copy + 1);
    if (record->length)
        memcpy(copy + 1, record->data, record->length);
    return copy;
}

bool sicp_packet_read_serial(const sicp_record *record, sicp_serial_record *serial)
{
    return record->link_type == SICP_LINK_UPPER_PDU &&
           sicp_serial_record_parse(record->link_type, record->data, record->length, serial);
}

static void take_beginning(sicp_recording *recording, const sicp_line_event *parsed,
                           const sicp_serial_record *event)
{
    sicp_recording_clear(recording);
    recording->names_wires = parsed->names_wires;
    recording->wires = parsed->wires;
    recording->settings = sicp_line_event_lasting_words(event);
    for (unsigned number = 1; number <= SICP_LAST_CONNECTION; number++)
        recording->connections[number] = sicp_serial_event_connection(event, number);
}

static void take_opening(sicp_recording *recording, const sicp_serial_record *event)
{
    g_free(recording->connections[event->connection]);
    recording->connections[event->connection] = g_strndup((const char *)event->data, event->length);
}

void sicp_recording_follow(sicp_recording *recording, const sicp_record *record)
{
    sicp_serial_record serial;

    if (!sicp_packet_read_serial(record, &serial))
        return;

    const sicp_line_event event = sicp_line_event_parse(&serial);
    if (event.type == SICP_LINE_EVENT_START || event.type == SICP_LINE_EVENT_RESUME)
        take_beginning(recording, &event, &serial);
    else if (event.type == SICP_LINE_EVENT_UNPLUGGED)
        recording->wires &= ~(1U << serial.wire);
    else if (event.type == SICP_LINE_EVENT_REPLUGGED)
        recording->wires |= 1U << serial.wire;
    else if (event.type == SICP_LINE_EVENT_STOP)
        sicp_recording_clear(recording);
    else if (event.type == SICP_LINE_EVENT_OPEN)
        take_opening(recording, &serial);
    else if (event.type == SICP_LINE_EVENT_END)
        g_clear_pointer(&recording->connections[serial.connection], g_free);
}

sicp_record *sicp_recording_resume(const sicp_recording *recording, sicp_time time, unsigned file)
{
    if (!recording->settings)
        return NULL;

    g_autoptr(GString) text = g_string_new(recording->settings);
    for (unsigned number = 1; number <= SICP_LAST_CONNECTION; number++) {
        if (recording->connections[number])
            sicp_serial_event_add_connection(text, number, recording->connections[number]);
    }
    return sicp_packet_of_event(time, SICP_WIRE_BOTH,
                                &(sicp_line_event){SICP_LINE_EVENT_RESUME, recording->names_wires,
                                                   recording->wires, .file = file, .words = text->str});
}

sicp_recording sicp_recording_copy(const sicp_recording *recording)
{
    sicp_recording copy = *recording;

    copy.settings = g_strdup(recording->settings);
    for (size_t i = 0; i < G_N_ELEMENTS(copy.connections); i++)
        copy.connections[i] = g_strdup(recording->connections[i]);
    return copy;
}

void sicp_recording_clear(sicp_recording *recording)
{
    g_free(recording->settings);
    for (size_t i = 0; i < G_N_ELEMENTS(recording->connections); i++)
        g_free(recording->connections[i]);
    *recording = (sicp_recording){0};
}
