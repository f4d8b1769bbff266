/* Makes the packets of a serial capture, and recognises them. docs/maintainers/formats.md describes them. */
#ifndef SICP_OUTPUT_SERIAL_PACKETS_H
#define SICP_OUTPUT_SERIAL_PACKETS_H

#include "common/serial/line.h"
#include "sniffer/source/source.h"

#define SICP_WIRE_COUNT (SICP_WIRE_BOTH + 1)

/* Each returns a record of link type 252 in one block with its data. g_free() it. */
sicp_record *sicp_packet_new(sicp_time time, const sicp_serial_record *serial);
sicp_record *sicp_packet_of_bytes(sicp_time time, sicp_wire wire, const uint8_t *bytes, size_t length);
sicp_record *sicp_packet_of_event(sicp_time time, sicp_wire wire, const sicp_line_event *event);
/* The same for a copy of any record. */
sicp_record *sicp_packet_copy(const sicp_record *record);

/* Returns false unless the record is of this project's serial format. */
bool sicp_packet_read_serial(const sicp_record *record, sicp_serial_record *serial);

/* What a rotated file must be told in order to stand alone. Starts as zeros. */
typedef struct {
    char *settings;   /* the words of the start event that stay true; NULL outside a recording */
    unsigned wires;   /* those plugged in */
    bool names_wires; /* a tap's recording does, and a recording of connections does not */
    char *connections[SICP_LAST_CONNECTION + 1]; /* the words of each one's open event, until it ends */
} sicp_recording;

void sicp_recording_follow(sicp_recording *recording, const sicp_record *record);
/* The event that begins file number `file`, or NULL if no recording is under way. g_free() it. */
sicp_record *sicp_recording_resume(const sicp_recording *recording, sicp_time time, unsigned file);
/* Clear the copy too. */
sicp_recording sicp_recording_copy(const sicp_recording *recording);
void sicp_recording_clear(sicp_recording *recording);

#endif
