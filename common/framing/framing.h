/* What the finders of frames are given, and what they return. */
#ifndef SICP_FRAMING_FRAMING_H
#define SICP_FRAMING_FRAMING_H

#include "common/dialect/catalog.h"

#include <string.h>

enum {
    /* The framer never looks at more bytes than this. It holds the longest frame, and a short one spelled
     * "0xA6, 0x01, ...". */
    SICP_SCAN_WINDOW = 320,
    /* Nearly every frame is this short. A longer one is found and judged, but no change to it is named, and
     * its echo is known only while it is an open request. */
    SICP_SHORT_FRAME = 45,
};

G_STATIC_ASSERT((int)SICP_MAX_FRAME < (int)SICP_SCAN_WINDOW);

typedef struct {
    const uint8_t *bytes;
    size_t length;
    bool closed; /* silence or the end of the stream follows */
} sicp_window;

/* What is left of it from `at` on. */
static inline sicp_window sicp_window_from(const sicp_window *window, size_t at)
{
    return (sicp_window){window->bytes + at, window->length - at, window->closed};
}

typedef enum {
    SICP_NO,
    SICP_YES,
    SICP_NOT_YET, /* more bytes are needed, which never happens in a closed window */
} sicp_answer;

static inline sicp_answer sicp_too_few_bytes(const sicp_window *window)
{
    return window->closed ? SICP_NO : SICP_NOT_YET;
}

typedef struct {
    sicp_shape shape;          /* SICP_SHAPE_STRAY covers one byte at a time */
    size_t length;             /* 0: more bytes are needed */
    const sicp_layout *layout; /* NULL for stray bytes */
    uint8_t change;            /* for what was changed on the way: how */
    bool is_faultless;         /* known to be, so that its fixed bytes need no second look */
} sicp_token;

#define SICP_NEED_MORE ((sicp_token){SICP_SHAPE_STRAY, 0})
#define SICP_STRAY_BYTE ((sicp_token){SICP_SHAPE_STRAY, 1})

/* What is known of the link. A sure frame is found whatever this says; a weak or damaged one may need it. */
typedef struct {
    const sicp_catalog *catalog;
    const sicp_byte_set *answering; /* monitor IDs; may be NULL */
    const sicp_layout *last_reply;  /* on the link; may be NULL */
    uint8_t direction;              /* sicp_direction of the wire */
    bool is_direction_proven;       /* by the frames on it, or because it is one side of a connection */
    sicp_framings spoken;           /* by a display there, or named by the user */
    sicp_framings seen;             /* in any good frame */
    sicp_framings of_port;          /* that use the link's TCP port */
    bool after_stray;               /* the byte before the window belonged to no frame */
    bool after_gap;                 /* bytes were lost before the window, and no frame has come since */
    bool may_be_mid_frame;          /* it is soon after a gap, damage or the start of the capture */
} sicp_scan_context;

/* For a link of which nothing is known but the direction of the wire, which may be unknown too. */
static inline sicp_scan_context sicp_scan_context_of(const sicp_catalog *catalog, sicp_direction direction)
{
    return (sicp_scan_context){catalog, .direction = (uint8_t)direction};
}

/* Says whether the window starts with its kind of thing, and if so fills in the token. */
typedef sicp_answer sicp_finder(const sicp_window *window, const sicp_scan_context *context,
                                sicp_token *token);

/* What is known of the exchange, for a frame that does not show its direction. */
typedef struct {
    const sicp_catalog *catalog;
    uint8_t direction;             /* sicp_direction of the wire */
    const sicp_layout *last_reply; /* of the display, or else of the link; may be NULL */
    const sicp_frame *const
        *unanswered; /* requests that the frame's ID could answer, newest first, then NULL */
} sicp_place_context;

#endif
