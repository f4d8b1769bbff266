/* Cuts the bytes of one wire into frames and runs of junk, keeping those that cannot be decided yet. */
#ifndef SICP_STREAM_WIRE_H
#define SICP_STREAM_WIRE_H

#include "common/stream/sequence.h"

/* After a gap or damage, or at the start of a capture. One frame may be chance. */
#define SICP_FRAMES_TO_PROVE_STEP 2

/* What the readers of every wire share. */
typedef struct sicp_backlog_store {
    sicp_pool pool;
    sicp_timer_queue *silences;
} sicp_backlog_store;

typedef enum {
    SICP_WIRE_FALLS_SILENT, /* the sender stopped, so an unfinished frame is its fault */
    SICP_WIRE_CAPTURE_ENDS,
    SICP_WIRE_HAS_GAP,
} sicp_wire_end;

void sicp_backlog_store_init(sicp_backlog_store *store, sicp_clock *clock, sicp_arena *arena);

void sicp_wire_feed(sicp_wire_reader *reader, const sicp_stamp *stamp, const uint8_t *bytes, size_t length);
/* The opposite wire is about to be fed, so this one's sender may have finished. The reader has a backlog. */
void sicp_wire_end_turn(sicp_wire_reader *reader, sicp_time time);
/* Decides every byte that is waiting, and leaves the frames held by the sequence. */
void sicp_wire_flush(sicp_wire_reader *reader, sicp_wire_end end);
/* Counts the silence after an unfinished frame from this time; with SICP_NEVER, stops counting. */
void sicp_wire_time_silence(sicp_wire_reader *reader, sicp_time from);

#endif
