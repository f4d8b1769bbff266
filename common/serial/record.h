/* The records of serial captures: this project's own, and other sniffers'. docs/maintainers/formats.md has
 * the layouts.
 */
#ifndef SICP_SERIAL_RECORD_H
#define SICP_SERIAL_RECORD_H

#include "common/sicp.h"

#define SICP_SERIAL_FORMAT_VERSION 1
#define SICP_SERIAL_BYTES_NAME "sicp.serial"
#define SICP_SERIAL_EVENT_NAME "sicp.event"
/* Enough for the tags before a record's data. */
#define SICP_SERIAL_TAGS_SIZE 28
/* A record that belongs to a connection has one more, in front. */
#define SICP_CONNECTION_TAG_SIZE 8
#define SICP_LAST_CONNECTION 255

typedef enum {
    SICP_SERIAL_BYTES,
    SICP_SERIAL_EVENT, /* see line_event.h */
} sicp_serial_type;

typedef struct {
    sicp_serial_type type;
    sicp_wire wire;
    const uint8_t *data;
    size_t length;
    uint8_t connection; /* from 1, as connections.h describes; 0 for the line itself */
} sicp_serial_record;

/* Returns false unless the packet is a serial record. The record points into `bytes`, or at a constant. */
bool sicp_serial_record_parse(int link_type, const uint8_t *bytes, size_t length, sicp_serial_record *record);
/* Writes the tags that start a record of link type 252, and returns their size. */
size_t sicp_serial_record_tags(sicp_serial_type type, sicp_wire wire, uint8_t tags[SICP_SERIAL_TAGS_SIZE]);
size_t sicp_serial_connection_tag(uint8_t connection, uint8_t tag[SICP_CONNECTION_TAG_SIZE]);

/* "controller", "display" or "both"; NULL past the last. */
const char *sicp_wire_name(sicp_wire wire);

#endif
