/* The log reader's only questions about frames. Right bytes form frames, and that is how the reader tells
 * traffic from the rest of a log. Nothing else under sniffer/logs knows how a frame is built.
 *
 * Each function takes the user's catalog. With NULL it finds nothing, for a caller that goes by looks alone.
 */
#ifndef SICP_LOGS_FRAMES_H
#define SICP_LOGS_FRAMES_H

#include "common/sicp.h"

/* How many bytes are kept to find a frame that is spread over lines. A longer frame is still read, but does
 * not help to work out the format. */
#define SICP_FRAMES_WINDOW 64

typedef struct {
    uint32_t length;          /* 0 if there is no good frame here */
    sicp_direction direction; /* only a guess if it is weak */
    bool is_weak;             /* such a frame turns up by chance in other numbers or text */
} sicp_good_frame;

/* The good frame at the front of the bytes. */
sicp_good_frame sicp_frame_at(const sicp_catalog *catalog, const uint8_t *bytes, size_t length);
/* Whether the bytes begin as a frame does, whatever goes wrong later. `direction` may be NULL, and may be set
 * to SICP_DIRECTION_UNKNOWN. */
bool sicp_frames_open(const sicp_catalog *catalog, const uint8_t *bytes, size_t length,
                      sicp_direction *direction);
/* Whether they begin with a frame that a port's settings have changed. This is slow, and needs a catalog. */
bool sicp_frames_are_changed(const sicp_catalog *catalog, const uint8_t *bytes, size_t length,
                             sicp_direction *direction);

/* The rest is built on sicp_frame_at(). */

typedef struct {
    uint32_t framed;         /* bytes in good frames */
    uint32_t first;          /* where the first of them starts */
    uint32_t end;            /* and where the last one ends */
    uint32_t counts[3];      /* of frames, by sicp_direction */
    uint8_t first_direction; /* sicp_direction */
    bool is_sure;            /* one of them is not weak */
} sicp_frames;

/* The good frames anywhere in the bytes. */
sicp_frames sicp_frames_find(const sicp_catalog *catalog, const uint8_t *bytes, size_t length);
/* Whether there are bytes, and all of them are in good frames. */
bool sicp_frames_are_whole(const sicp_catalog *catalog, const uint8_t *bytes, size_t length);

/* Adds up counts of frames by sicp_direction. */
static inline uint32_t sicp_frames_total(const uint32_t counts[3])
{
    return counts[0] + counts[1] + counts[2];
}

/* The wire that has carried so many requests and replies; SICP_WIRE_BOTH if it has carried both, or neither.
 */
static inline sicp_wire sicp_wire_by_frames(uint64_t requests, uint64_t replies)
{
    if (!requests == !replies)
        return SICP_WIRE_BOTH;
    return requests ? SICP_WIRE_CONTROLLER : SICP_WIRE_DISPLAY;
}

/* Finds the frames in bytes that come a few at a time. Starts as zeros. */
typedef struct {
    bool ignores_weak; /* the caller may set it; the search is then much quicker */
    uint8_t length;
    uint8_t tail[SICP_FRAMES_WINDOW];
} sicp_frame_trail;

/* The frames that these bytes complete. Their places are not given. */
sicp_frames sicp_frame_trail_add(const sicp_catalog *catalog, sicp_frame_trail *trail, const uint8_t *bytes,
                                 size_t length);

#endif
