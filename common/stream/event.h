/* One thing for the judge: a frame, or something that happened between frames. */
#ifndef SICP_STREAM_EVENT_H
#define SICP_STREAM_EVENT_H

#include "common/stream/state.h"

typedef enum {
    SICP_EVENT_FRAME,
    SICP_EVENT_GAP,
    SICP_EVENT_LINE_ERROR,
    SICP_EVENT_ONE_SIDED,
    SICP_EVENT_SHUTDOWN,
    SICP_EVENT_RETRANSMISSION,
    SICP_EVENT_HINDERED,
    SICP_EVENT_HELD,
    SICP_EVENT_TRYING,
    SICP_EVENT_TELNET_IGNORED,
    SICP_EVENT_OUTAGE,
    SICP_EVENT_RECOVERY,
    SICP_EVENT_FAILED_ATTEMPT,
} sicp_event_type;

/* An event that is not a frame uses only the frame's time, record and wire. */
typedef struct sicp_event {
    TAILQ_ENTRY(sicp_event) entry;
    sicp_stream *stream;
    uint64_t position; /* of the last byte */
    sicp_time since;   /* of an outage, or of the span in which packets were dropped */
    uint32_t count;
    uint8_t type;      /* sicp_event_type */
    uint8_t detail;    /* sicp_gap, sicp_line_error, or a flag */
    bool is_fragment;  /* the capture lacks part of it, or its first part was reported already */
    bool is_faultless; /* known to be whole, with right fixed bytes */
    sicp_frame frame;
} sicp_event;

#endif
