/* The connections in a recording by sicp-relay, sicp-probe or sicp-sim. Each record names its connection by a
 * number, which is used again after that connection has ended. */
#ifndef SICP_SERIAL_CONNECTIONS_H
#define SICP_SERIAL_CONNECTIONS_H

#include "common/serial/line_event.h"

/* Starts as zeros. The streams are freed with their analyzer. */
typedef struct {
    sicp_stream *streams[SICP_LAST_CONNECTION + 1]; /* NULL if not open; the first is not used */
    unsigned openings[SICP_LAST_CONNECTION + 1];    /* a hash of each one's open event */
    uint8_t guesses[SICP_LAST_CONNECTION + 1];      /* how far each has got with a trying event */
    bool has_unmarked_tries; /* the recording is by a probe that wrote no such events */
} sicp_connections;

/* Acts on the events of a connection. Returns false for any other, and so for resume, from which it takes
 * only the connections. */
bool sicp_connections_take_event(sicp_connections *connections, sicp_analyzer *analyzer,
                                 sicp_line_event_type type, const sicp_serial_record *event,
                                 const sicp_stamp *stamp);
/* Call it before feeding the record's bytes. */
void sicp_connections_take_read(sicp_connections *connections, const sicp_serial_record *record,
                                const sicp_stamp *stamp);
/* Bytes of any connection may have been lost. Returns false if there is none. */
bool sicp_connections_gap(const sicp_connections *connections, sicp_wire wire, const sicp_stamp *stamp,
                          sicp_gap gap, uint32_t count);
void sicp_connections_set_one_sided(const sicp_connections *connections, const sicp_stamp *stamp,
                                    bool one_sided);
void sicp_connections_close(sicp_connections *connections);

#endif
