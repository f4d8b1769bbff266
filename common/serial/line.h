/* Feeds the records of one serial line to an analyzer, acting on the events among them. */
#ifndef SICP_SERIAL_LINE_H
#define SICP_SERIAL_LINE_H

#include "common/serial/connections.h"
#include "common/serial/recording.h"

typedef struct {
    sicp_analyzer *analyzer;
    sicp_medium medium;
    const char *name;
    /* The rest starts as zeros. */
    sicp_stream *stream; /* freed with the analyzer */
    unsigned absent;     /* a bit for each sicp_wire that is not being heard, and one for sleep */
    sicp_connections connections;
    sicp_serial_recording recording;
    char made_by[16]; /* "sicp-relay", if a program that took part in the traffic recorded it */
} sicp_serial_line;

/* `missing` is how many of the record's bytes the snap length cut off. */
void sicp_serial_line_feed(sicp_serial_line *line, const sicp_serial_record *record, const sicp_stamp *stamp,
                           uint32_t missing);

/* Call it at the end of the input, which notes a recording that was never closed. */
void sicp_serial_line_finish(sicp_serial_line *line);

#endif
