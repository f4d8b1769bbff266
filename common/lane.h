/* Cuts the bytes of one wire into frames and runs of junk, keeping those that cannot be decided yet. */
#ifndef SICP_LANE_H
#define SICP_LANE_H

#include "common/state.h"

typedef enum {
    SICP_LANE_FALLS_SILENT, /* the sender stopped, so an unfinished frame is its fault */
    SICP_LANE_CAPTURE_ENDS,
    SICP_LANE_HAS_GAP,
} sicp_lane_end;

void sicp_lane_feed(sicp_lane *lane, const sicp_stamp *stamp, const uint8_t *bytes, size_t length);
/* Decides every byte that is waiting, and leaves the frames held by the link. */
void sicp_lane_flush(sicp_lane *lane, sicp_lane_end end);
void sicp_lane_on_silence(sicp_analyzer *analyzer, sicp_timer *timer);

/* No frame that is still to come on this link will end before this position. */
uint64_t sicp_lane_first_undecided(const sicp_link *link);
/* Whether a frame or run of junk that had begun on `wire` by `time` is still undecided. */
bool sicp_lane_is_undecided_at(const sicp_stream *stream, sicp_wire wire, sicp_time time);

#endif
