/* The connections in a recording by sicp-relay, sicp-probe or sicp-sim. Each record names its connection by a
 * number, which is used again after that connection has ended.
 *
 *     event=open from=192.0.2.1 to=192.0.2.2 port=5000   with no port, `to` is a serial port
 *     event=refused, event=unreachable                   in place of open, with the same keys
 *     event=close, event=reset                           by the end that sends on the record's wire
 *     event=end                                          the number is free again
 *     event=held                                         the next bytes waited to be read
 *     event=display                                      see survey_events.h
 */
#ifndef SICP_SERIAL_CONNECTIONS_H
#define SICP_SERIAL_CONNECTIONS_H

#include "common/serial/record.h"

/* Starts as zeros. The streams are freed with their analyzer. */
typedef struct {
    sicp_stream *streams[SICP_LAST_CONNECTION + 1]; /* NULL if not open; the first is not used */
    unsigned openings[SICP_LAST_CONNECTION + 1];    /* a hash of each one's open event */
} sicp_connections;

/* Acts on the events above. Returns false for any other `name`, and so for resume, from which it takes only
 * the connections. */
bool sicp_connections_take_event(sicp_connections *connections, sicp_analyzer *analyzer, const char *name,
                                 const sicp_serial_record *event, const sicp_stamp *stamp);
/* Bytes of any connection may have been lost. Returns false if there is none. */
bool sicp_connections_gap(const sicp_connections *connections, sicp_wire wire, const sicp_stamp *stamp,
                          sicp_gap gap, uint32_t count);
void sicp_connections_set_one_sided(const sicp_connections *connections, const sicp_stamp *stamp,
                                    bool one_sided);
void sicp_connections_close(sicp_connections *connections);

#endif
