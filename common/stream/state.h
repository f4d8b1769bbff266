/* The inside of a sicp_stream: the wires of one serial line, or the two directions of one connection. */
#ifndef SICP_STREAM_STATE_H
#define SICP_STREAM_STATE_H

#include "common/base/clock.h"
#include "common/framing/scan.h"
#include "common/stream/disturbance.h"
#include "common/stream/wire_stats.h"

/* How long a stalled stream may put off a verdict: longer than most controllers leave between polls. */
#define SICP_LONGEST_STALL (120 * SICP_SECOND)

/* What every stage is given, and none changes. */
typedef struct {
    const sicp_catalog *catalog;
    sicp_clock *clock;
    sicp_time timeout;         /* as the user gave it; negative if each framing has its own */
    sicp_time least_open_time; /* that suits such a timeout */
    sicp_handlers handlers;
    void *user;
    sicp_timer_queue *deferral_timers;
} sicp_setup;

/* What the judge has learned of the displays at the far end, which helps the framer to find their frames. */
typedef struct {
    sicp_byte_set answering;       /* monitor IDs */
    const sicp_layout *last_reply; /* that proved its framing; may be NULL */
    sicp_framings spoken;          /* by any display there, or named for one by the user */
    sicp_framings asked;           /* in an undamaged frame */
    sicp_framings of_port;         /* whose displays listen on its port */
} sicp_line_knowledge;

/* Reads one wire; see wire.h. */
typedef struct {
    struct sicp_backlog_store *store;
    sicp_stream *stream;
    struct sicp_sequence *sequence;
    struct sicp_backlog *backlog; /* NULL while every byte is decided */
    uint8_t wire;                 /* sicp_wire */
    bool is_resyncing;            /* after a gap */
    uint8_t unproven;             /* how many more frames it takes to show that the reader is in step */
} sicp_wire_reader;

struct sicp_stream {
    const sicp_setup *setup;
    const sicp_line_knowledge *known;
    const sicp_framing *framing; /* of its latest frame, or else the likeliest; this gives its time limits */
    const sicp_layout
        *encryption; /* the announcement after which it cannot be read; NULL if there was none */
    struct sicp_sequence *sequence; /* shared by the streams of a link */
    sicp_wire_stats *wire_stats;    /* NULL unless it is a serial line, with times */
    sicp_time tolerance;            /* how far its times may be off */
    sicp_time last_activity;
    sicp_time resend_possible_at; /* see sicp_stream_expect_resending() */
    sicp_disturbances disturbances;
    uint8_t medium;                    /* sicp_medium */
    uint8_t roles[SICP_WIRE_BOTH + 1]; /* the sicp_direction that is really heard on each wire */
    bool is_to_the_second;             /* its times are */
    bool is_seen_whole;                /* from before its first byte */
    bool has_frames;
    bool infers_tries; /* see sicp_stream_infer_tries() */
    bool is_encrypted; /* the controller took up that announcement */
    bool has_proven_role[SICP_WIRE_BOTH + 1];
    bool is_numbered; /* so any loss shows in the next segment */
    bool is_stalled;  /* the capture may have lost what came next, so quiet is not yet silence */
    bool
        is_closing; /* the display's end has closed; what it said last may still be on its way to the judge */
    sicp_wire_reader readers[SICP_WIRE_BOTH + 1];
};

static inline bool sicp_stream_is_timed(const sicp_stream *stream)
{
    return stream->medium != SICP_MEDIUM_UNTIMED;
}

static inline bool sicp_stream_is_serial(const sicp_stream *stream)
{
    return stream->medium == SICP_MEDIUM_SERIAL || stream->medium == SICP_MEDIUM_LOG;
}

static inline sicp_time sicp_stream_now(const sicp_stream *stream)
{
    return stream->setup->clock->now;
}

/* What is uncertain of a frame with this stamp. */
static inline sicp_doubts sicp_stream_doubts_at(const sicp_stream *stream, sicp_time time)
{
    return sicp_disturbances_between(&stream->disturbances, time, time);
}

/* Whether junk may be a frame that was spoiled on its way to the capture: the shortest, less a byte, will do.
 */
static inline bool sicp_is_frame_sized(const sicp_stream *stream, const sicp_frame *junk)
{
    bool has_short_frames = stream->known->spoken & stream->setup->catalog->weak_framings;

    return junk->length >= (has_short_frames ? 3 : 6) || junk->shape > SICP_SHAPE_STRAY ||
           junk->shape == SICP_SHAPE_FOREIGN;
}

/* What the framer needs to know of one of its wires. */
static inline sicp_scan_context sicp_wire_context(const sicp_stream *stream, sicp_wire wire)
{
    sicp_scan_context context = sicp_scan_context_of(stream->setup->catalog, stream->roles[wire]);

    context.answering = &stream->known->answering;
    context.last_reply = stream->known->last_reply;
    context.spoken = stream->known->spoken;
    context.seen = stream->known->asked;
    context.of_port = stream->known->of_port;
    context.is_direction_proven = stream->has_proven_role[wire];
    return context;
}

#endif
