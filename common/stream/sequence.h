/* Hands a link's events to the judge in the order they happened.
 *
 * A damaged request can only be told from a longer good one when the next header or a silence follows it, and
 * by then its reply has come. So an event waits while an earlier byte on the link is undecided.
 *
 * Two serial adapters can also deliver the two wires slightly out of order. So a frame that would be a fault
 * waits a moment for the frame from the other wire that would clear it.
 */
#ifndef SICP_STREAM_SEQUENCE_H
#define SICP_STREAM_SEQUENCE_H

#include "common/base/pool.h"
#include "common/stream/event.h"

/* The next stage, which also knows which frames belong together. */
typedef struct {
    void (*take)(sicp_event *event);
    /* How long an event from the other wire may lag behind this one, and still count as earlier. */
    sicp_time (*patience_of)(const sicp_event *event);
    /* Whether `later` really came before `first`. If so, it is taken first. */
    bool (*lets_pass)(const sicp_event *first, const sicp_event *later);
} sicp_sequence_judge;

/* What the sequences of every link share. */
typedef struct {
    sicp_sequence_judge judge;
    sicp_pool pool;
    sicp_timer_queue *patience;
} sicp_sequencer;

/* Bytes on a wire that are yet to become a frame or a run of junk. The wire's reader keeps it up to date. */
typedef struct sicp_undecided {
    LIST_ENTRY(sicp_undecided) entry;
    const sicp_stream *stream;
    uint8_t wire;      /* sicp_wire */
    uint64_t position; /* they will not end before this */
    sicp_time time;    /* nor before this */
} sicp_undecided;

/* That of one link. */
typedef struct sicp_sequence {
    sicp_sequencer *sequencer;
    TAILQ_HEAD(sicp_event_list, sicp_event) held;
    LIST_HEAD(, sicp_undecided) undecided;
    uint64_t position; /* counts bytes and events, to give them an order */
    unsigned held_count;
    sicp_timer patience;
} sicp_sequence;

void sicp_sequencer_init(sicp_sequencer *sequencer, const sicp_sequence_judge *judge, sicp_clock *clock,
                         sicp_arena *arena);
void sicp_sequence_init(sicp_sequence *sequence, sicp_sequencer *sequencer);

/* Judges the event at once if nothing is in its way, and otherwise holds a copy. */
void sicp_sequence_pass(sicp_sequence *sequence, sicp_event *event);
/* Holds a copy, for a later release. */
void sicp_sequence_hold(sicp_sequence *sequence, const sicp_event *event);
/* Judges the held events that need wait no longer. */
void sicp_sequence_release(sicp_sequence *sequence);
void sicp_sequence_release_all(sicp_sequence *sequence);
/* The same, unless what is held follows undecided bytes on the opposite wire, which it probably answers.
 * Returns whether it released any. */
bool sicp_sequence_catch_up(sicp_sequence *sequence);

#endif
