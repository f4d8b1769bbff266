#include "common/serial/record.h"

#include "common/net/packet.h"

#include <string.h>

enum {
    TAG_END = 0,
    TAG_DISSECTOR_NAME = 12,
    TAG_CONNECTION = 25, /* Wireshark's source port */
    TAG_DIRECTION = 35,
    TAG_HEADER_SIZE = 4,
    NAME_SIZE = 12, /* either name, padded */

    RTAC_HEADER_SIZE = 12,
    RTAC_EVENT_AT = 8,
};

const char *sicp_wire_name(sicp_wire wire)
{
    static const char *const names[] = {
        [SICP_WIRE_CONTROLLER] = "controller", [SICP_WIRE_DISPLAY] = "display", [SICP_WIRE_BOTH] = "both"};

    return wire < G_N_ELEMENTS(names) ? names[wire] : NULL;
}

static bool is_name(const uint8_t *value, size_t size, const char *name)
{
    size_t length = strlen(name);

    return size >= length && memcmp(value, name, length) == 0 && (size == length || !value[length]);
}

static bool parse_upper_pdu(const uint8_t *bytes, size_t length, sicp_serial_record *record)
{
    bool is_ours = false;

    for (size_t at = 0; length - at >= TAG_HEADER_SIZE;) {
        uint16_t tag = sicp_get16(bytes + at);
        size_t size = sicp_get16(bytes + at + 2);
        const uint8_t *value = bytes + at + TAG_HEADER_SIZE;

        if (size > length - at - TAG_HEADER_SIZE)
            return false;
        at += TAG_HEADER_SIZE + size;
        if (tag == TAG_END) {
            record->data = bytes + at;
            record->length = length - at;
            return is_ours;
        }
        if (tag == TAG_DIRECTION && size == 4 && sicp_get32(value) <= SICP_WIRE_DISPLAY) {
            record->wire = sicp_get32(value);
        } else if (tag == TAG_CONNECTION && size == 4 && sicp_get32(value) <= SICP_LAST_CONNECTION) {
            record->connection = value[3];
        } else if (tag == TAG_DISSECTOR_NAME) {
            record->type =
                is_name(value, size, SICP_SERIAL_EVENT_NAME) ? SICP_SERIAL_EVENT : SICP_SERIAL_BYTES;
            is_ours = record->type == SICP_SERIAL_EVENT || is_name(value, size, SICP_SERIAL_BYTES_NAME);
        }
    }
    return false;
}

static bool parse_rtac(const uint8_t *bytes, size_t length, sicp_serial_record *record)
{
    enum {
        TX_START = 1,
        RX_START,
        TX_END,
        RX_END,
        DATA_LOST,
        FRAMING = 7,
        PARITY,
        BREAK,
        OVERFLOW
    };
    static const char *const events[] = {
        [DATA_LOST] = "event=dropped",
        [FRAMING] = "event=line-error kind=framing",
        [PARITY] = "event=line-error kind=framing",
        [BREAK] = "event=line-error kind=break",
        [OVERFLOW] = "event=line-error kind=overrun",
    };

    if (length < RTAC_HEADER_SIZE)
        return false;

    uint8_t event = bytes[RTAC_EVENT_AT];
    record->data = bytes + RTAC_HEADER_SIZE;
    record->length = length - RTAC_HEADER_SIZE;
    if (event == TX_START || event == TX_END) {
        record->wire = SICP_WIRE_CONTROLLER;
    } else if (event == RX_START || event == RX_END) {
        record->wire = SICP_WIRE_DISPLAY;
    } else if (event < G_N_ELEMENTS(events) && events[event]) {
        record->type = SICP_SERIAL_EVENT;
        record->data = (const uint8_t *)events[event];
        record->length = strlen(events[event]);
    }
    return true;
}

bool sicp_serial_record_parse(int link_type, const uint8_t *bytes, size_t length, sicp_serial_record *record)
{
    *record = (sicp_serial_record){SICP_SERIAL_BYTES, SICP_WIRE_BOTH, bytes, length};
    if (link_type == SICP_LINK_UPPER_PDU)
        return parse_upper_pdu(bytes, length, record);
    if (link_type == SICP_LINK_RTAC_SERIAL)
        return parse_rtac(bytes, length, record);
    return link_type == SICP_LINK_USER0;
}

static uint8_t *put_tag(uint8_t *at, uint8_t tag, const void *value, uint8_t size)
{
    const uint8_t header[TAG_HEADER_SIZE] = {0, tag, 0, size};

    memcpy(at, header, sizeof header);
    memcpy(at + sizeof header, value, size);
    return at + sizeof header + size;
}

size_t sicp_serial_record_tags(sicp_serial_type type, sicp_wire wire, uint8_t tags[SICP_SERIAL_TAGS_SIZE])
{
    static const char names[][NAME_SIZE] = {
        [SICP_SERIAL_BYTES] = SICP_SERIAL_BYTES_NAME, [SICP_SERIAL_EVENT] = SICP_SERIAL_EVENT_NAME};
    uint32_t direction = GUINT32_TO_BE(wire == SICP_WIRE_BOTH ? UINT32_MAX : (uint32_t)wire);
    uint8_t *at = put_tag(tags, TAG_DISSECTOR_NAME, names[type], NAME_SIZE);

    at = put_tag(at, TAG_DIRECTION, &direction, sizeof direction);
    return (size_t)(put_tag(at, TAG_END, "", 0) - tags);
}

size_t sicp_serial_connection_tag(uint8_t connection, uint8_t tag[SICP_CONNECTION_TAG_SIZE])
{
    const uint8_t number[] = {0, 0, 0, connection};

    return (size_t)(put_tag(tag, TAG_CONNECTION, number, sizeof number) - tag);
}
