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

sicp_record *sicp_packet_of_event(sicp_time time, sicp_wire wire, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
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

bool sicp_serial_is_event(const sicp_serial_record *serial, const char *name)
{
    g_autofree char *value =
        serial->type == SICP_SERIAL_EVENT ? sicp_serial_event_value(serial, "event") : NULL;

    return g_strcmp0(value, name) == 0;
}

void sicp_event_add_wires(GString *text, const char *key, unsigned wires)
{
    const char *before = "";

    g_string_append_printf(text, " %s=%s", key, wires ? "" : "none");
    for (sicp_wire wire = 0; wire < SICP_WIRE_COUNT; wire++) {
        if (wires & 1U << wire) {
            g_string_append_printf(text, "%s%s", before, sicp_wire_name(wire));
            before = ",";
        }
    }
}

static void take_beginning(sicp_recording *recording, const sicp_serial_record *event)
{
    g_autofree char *text = g_strndup((const char *)event->data, event->length);
    g_auto(GStrv) words = g_strsplit(text, " ", -1);
    GString *settings = g_string_new(NULL);

    sicp_recording_clear(recording);
    for (char **word = words; *word; word++) {
        if (g_str_has_prefix(*word, "wires=")) {
            recording->names_wires = true;
            for (sicp_wire wire = 0; wire < SICP_WIRE_COUNT; wire++)
                recording->wires |= strstr(*word, sicp_wire_name(wire)) ? 1U << wire : 0;
        } else if (!g_str_has_prefix(*word, "event=") && !g_str_has_prefix(*word, "file=") &&
                   !g_str_has_prefix(*word, "open.")) {
            g_string_append_printf(settings, " %s", *word);
        }
    }
    recording->settings = g_string_free(settings, FALSE);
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
    if (sicp_serial_is_event(&serial, "start") || sicp_serial_is_event(&serial, "resume"))
        take_beginning(recording, &serial);
    else if (sicp_serial_is_event(&serial, "unplugged"))
        recording->wires &= ~(1U << serial.wire);
    else if (sicp_serial_is_event(&serial, "replugged"))
        recording->wires |= 1U << serial.wire;
    else if (sicp_serial_is_event(&serial, "stop"))
        sicp_recording_clear(recording);
    else if (sicp_serial_is_event(&serial, "open"))
        take_opening(recording, &serial);
    else if (sicp_serial_is_event(&serial, "end"))
        g_clear_pointer(&recording->connections[serial.connection], g_free);
}

sicp_record *sicp_recording_resume(const sicp_recording *recording, sicp_time time, unsigned file)
{
    if (!recording->settings)
        return NULL;

    g_autoptr(GString) text = g_string_new("event=resume");
    if (recording->names_wires)
        sicp_event_add_wires(text, "wires", recording->wires);
    g_string_append_printf(text, "%s file=%u", recording->settings, file);
    for (unsigned number = 1; number <= SICP_LAST_CONNECTION; number++) {
        if (recording->connections[number])
            sicp_serial_event_add_connection(text, number, recording->connections[number]);
    }
    return sicp_packet_of_event(time, SICP_WIRE_BOTH, "%s", text->str);
}

void sicp_recording_clear(sicp_recording *recording)
{
    g_free(recording->settings);
    for (size_t i = 0; i < G_N_ELEMENTS(recording->connections); i++)
        g_free(recording->connections[i]);
    *recording = (sicp_recording){0};
}
