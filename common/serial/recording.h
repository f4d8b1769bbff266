/* Follows a recording through its files, to find what its recorder failed to see or to time. */
#ifndef SICP_SERIAL_RECORDING_H
#define SICP_SERIAL_RECORDING_H

#include "common/serial/line_event.h"

/* Starts as zeros, and again at each start or stop event. */
typedef struct {
    uint64_t file;       /* its number in a rotated set; 0 before the first */
    uint32_t baud;       /* 0 unless a tap made it */
    unsigned wires;      /* a bit for each sicp_wire that is plugged in */
    bool marks_stalls;   /* and the ends of its files */
    bool needs_stop;     /* one of our recorders made it, and so will close it unless it is killed */
    bool has_file_ended; /* with a rotate event */
    sicp_time last_time;
} sicp_serial_recording;

/* Whether a file is missing before this event. */
bool sicp_serial_recording_lacks_file(const sicp_serial_recording *recording, const sicp_line_event *event,
                                      const sicp_stamp *stamp);
void sicp_serial_recording_take_event(sicp_serial_recording *recording, sicp_stream *stream,
                                      const sicp_line_event *event, const sicp_serial_record *record,
                                      const sicp_stamp *stamp);
/* Call it before feeding the bytes. */
void sicp_serial_recording_take_read(sicp_serial_recording *recording, sicp_stream *stream, sicp_wire wire,
                                     const sicp_stamp *stamp, size_t length);

#endif
