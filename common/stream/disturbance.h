/* The list of disturbances: the spans of time in which a stream's record does not show what the two devices
 * did. judge/gate.c compares every finding about time, order or silence with this list.
 *
 * To handle a new kind of trouble, give it a row in disturbance.c, and add it where it is noticed.
 */
#ifndef SICP_STREAM_DISTURBANCE_H
#define SICP_STREAM_DISTURBANCE_H

#include "common/sicp.h"

/* A shorter stall can only spoil the spacing of frames, and is reported only if it did. */
#define SICP_LONG_STALL (300 * SICP_MILLISECOND)

/* What a disturbance makes uncertain. */
typedef enum {
    /* The capture's doing: */
    SICP_DOUBT_REPLY = 1 << 0,         /* a reply may be missing from the record */
    SICP_DOUBT_REQUEST = 1 << 1,       /* a reply may answer a request that is missing */
    SICP_DOUBT_LATER_REQUEST = 1 << 2, /* a request that followed this one may be missing */
    SICP_DOUBT_BYTES = 1 << 3,         /* the rest of a frame may be missing */
    SICP_DOUBT_ORDER = 1 << 4,         /* stamps are late enough to swap the frames of two wires */
    SICP_DOUBT_TIMES = 1 << 5,         /* stamps may be late by any amount */
    /* The line's doing: */
    SICP_DOUBT_SPACING = 1 << 6,     /* requests did not arrive as far apart as they were sent */
    SICP_DOUBT_DELIVERY = 1 << 7,    /* the network lost or delayed segments */
    SICP_DOUBT_TURNED_AWAY = 1 << 8, /* a gateway passed nothing on */
    SICP_DOUBT_TELNET = 1 << 9,      /* Telnet changed the bytes */
    /* Marks for following the aftermath of a disturbance: */
    SICP_DOUBT_LOSS = 1 << 10,   /* a frame was lost just here */
    SICP_DOUBT_QUEUED = 1 << 11, /* a request waited in TCP's queue */
    SICP_DOUBT_RIVAL = 1 << 12,  /* the reply to a request may have been given to an older one */
    SICP_DOUBT_TRIED = 1 << 13,  /* the probe only guessed, so nothing that follows is a fault */
} sicp_doubt;

/* A set of sicp_doubt. */
typedef uint16_t sicp_doubts;

typedef enum {
    SICP_DISTURBANCE_START,         /* the recording began just before a reply */
    SICP_DISTURBANCE_LOST_REPLY,    /* a gap in what the display sent */
    SICP_DISTURBANCE_LOST_REQUEST,  /* a gap in what the controller sent, and the time to answer that */
    SICP_DISTURBANCE_LOST_BYTES,    /* from the last frame before either */
    SICP_DISTURBANCE_MISPAIRED,     /* soon after a loss, a reply may have gone to the wrong request */
    SICP_DISTURBANCE_CLOSE_CALL,    /* a reply and the next request came too close together to order */
    SICP_DISTURBANCE_DROPPED,       /* the capture dropped packets, of any connection */
    SICP_DISTURBANCE_ONE_SIDED,     /* one wire is not being heard */
    SICP_DISTURBANCE_MISSING_FILE,  /* of a rotated set */
    SICP_DISTURBANCE_NOT_RUNNING,   /* the recorder stalled */
    SICP_DISTURBANCE_STALLED_PORT,  /* an adapter did */
    SICP_DISTURBANCE_TRYING,        /* the probe is looking for displays */
    SICP_DISTURBANCE_HELD,          /* bytes waited in a relay before they were stamped */
    SICP_DISTURBANCE_TCP_TROUBLE,   /* resending, a duplicate, or a closed window */
    SICP_DISTURBANCE_TCP_BACKLOG,   /* the display is still answering what queued behind that */
    SICP_DISTURBANCE_TURNED_AWAY,   /* a gateway sent text and closed the connection */
    SICP_DISTURBANCE_TELNET_IGNORED /* one end speaks Telnet and the other does not */
} sicp_disturbance_kind;

typedef struct {
    sicp_time from;   /* the last time that is not disturbed */
    sicp_time until;  /* SICP_NEVER while it lasts */
    uint8_t kind;     /* sicp_disturbance_kind */
    uint8_t wire;     /* sicp_wire. This and the rest serve to report a stall. */
    sicp_stamp stamp; /* of the record that showed it */
    bool has_mattered;
    bool is_reported;
} sicp_disturbance;

/* Set it up with sicp_disturbances_forget(). */
typedef struct {
    sicp_disturbance *entries;
    unsigned count;
    sicp_time until; /* no entry ends later */
} sicp_disturbances;

void sicp_disturbances_clear(sicp_disturbances *list);
/* For the start of a new capture: keeps only those that last. */
void sicp_disturbances_forget(sicp_disturbances *list);

/* Joins it to an entry of its kind that it touches. A full list loses the entry that ended first. The result
 * is valid until the next addition. */
sicp_disturbance *sicp_disturbances_add(sicp_disturbances *list, const sicp_disturbance *added);
/* The entry of that kind that ends last, or NULL. */
sicp_disturbance *sicp_disturbances_latest(const sicp_disturbances *list, sicp_disturbance_kind kind);
/* Ends the entry of that kind that lasts. Returns it, or NULL if there is none. */
sicp_disturbance *sicp_disturbances_end(sicp_disturbances *list, sicp_disturbance_kind kind, sicp_time until);

bool sicp_disturbance_is_stall(const sicp_disturbance *disturbance);
/* What it makes uncertain of things that happened from `from` to `until`, both included. SICP_NO_TIME stands
 * for the present of a stream without times, which only an entry that lasts can disturb. */
sicp_doubts sicp_disturbance_doubts(const sicp_disturbance *disturbance, sicp_time from, sicp_time until);
/* What it makes uncertain of a request that was waiting for its reply when it began. */
sicp_doubts sicp_disturbance_doubts_of_waiting(const sicp_disturbance *disturbance);

sicp_doubts sicp_disturbances_search(const sicp_disturbances *list, sicp_time from, sicp_time until);

/* As sicp_disturbance_doubts(), for the whole list. */
static inline sicp_doubts sicp_disturbances_between(const sicp_disturbances *list, sicp_time from,
                                                    sicp_time until)
{
    return G_LIKELY(from > list->until) ? 0 : sicp_disturbances_search(list, from, until);
}

#endif
