/* What a judge hands to the writer of a finding's message, beyond the frame itself. */
#ifndef SICP_JUDGE_EVIDENCE_H
#define SICP_JUDGE_EVIDENCE_H

#include "common/base/text.h"
#include "common/stream/disturbance.h"

/* For arrays. Code outside this tree finds the ends with sicp_finding_info_at() and its like. */
#define SICP_FINDING_COUNT (SICP_FINDING_NOT_APPLIED + 1)
#define SICP_SEVERITY_COUNT (SICP_SEVERITY_ERROR + 1)
#define SICP_BLAME_COUNT (SICP_BLAME_CAPTURE + 1)

static inline sicp_severity sicp_severity_of(sicp_finding_kind kind)
{
    return sicp_finding_info_at(kind)->severity;
}

typedef enum {
    SICP_CAUSE_UNKNOWN,
    SICP_CAUSE_LINE_ERROR,         /* the port reported one nearby */
    SICP_CAUSE_LINE_END,           /* the junk is CR and LF */
    SICP_CAUSE_CAPTURE_START,      /* the junk may be the tail of a frame */
    SICP_CAUSE_FAULTY_REQUEST,     /* which has a finding of its own */
    SICP_CAUSE_RETRANSMISSION,     /* TCP had to repeat a segment */
    SICP_CAUSE_SYSTEM_DOWN,        /* was sent earlier */
    SICP_CAUSE_DISPLAY_CLOSED,     /* the connection, after the request */
    SICP_CAUSE_ALREADY_CLOSED,     /* likewise, before it */
    SICP_CAUSE_JUNK_CAME_BACK,     /* in place of a reply */
    SICP_CAUSE_OTHER_FRAMING,      /* is the one that the display answers */
    SICP_CAUSE_ID_IS_CODE,         /* the monitor ID looks like a command code */
    SICP_CAUSE_OTHERS_ANSWER,      /* and this display never has */
    SICP_CAUSE_NOTHING_ANSWERS,    /* nor ever has */
    SICP_CAUSE_NO_REQUEST_HEARD,   /* ever, on this stream */
    SICP_CAUSE_OTHER_FORM,         /* of its framing is the one that the display answers in */
    SICP_CAUSE_SWITCHED_OFF,       /* as it acknowledged or reported */
    SICP_CAUSE_STANDBY,            /* likewise, and the vendor says that it then ignores this command */
    SICP_CAUSE_SPOILED_ON_THE_WAY, /* the display received other bytes than were captured */
    SICP_CAUSE_GATEWAY_TEXT,       /* the junk is a banner or a prefix */
    SICP_CAUSE_SAME_WIRE,          /* the wire has carried nothing but echoes */
    SICP_CAUSE_TURNED_AWAY,        /* a gateway sent text and closed the connection */
    SICP_CAUSE_TELNET_IGNORED,     /* by one end, while the other speaks it */
    SICP_CAUSE_STILL_BUSY,         /* the display was owed a pause after an earlier command */
    SICP_CAUSE_ENCRYPTION,         /* the display had announced it */
} sicp_cause;

typedef struct sicp_evidence {
    const sicp_frame *other; /* the paired request, or the earlier command */
    sicp_time interval;      /* what was measured */
    sicp_time limit;         /* what was allowed */
    uint32_t count;          /* of lost bytes or line errors */
    uint8_t cause;           /* sicp_cause */
    uint8_t detail;          /* sicp_gap or sicp_line_error */
    uint8_t direction;       /* sicp_direction of an event */
    bool is_serial;
    uint32_t framings;  /* the sicp_framings that were needed */
    sicp_doubts doubts; /* that its requests have gathered */
} sicp_evidence;

#endif
