/* What the judge knows of one serial line or one TCP connection. */
#ifndef SICP_JUDGE_CONVERSATION_H
#define SICP_JUDGE_CONVERSATION_H

#include "common/base/clock.h"
#include "common/framing/scan.h"
#include "common/judge/display.h"
#include "common/judge/hearing.h"

/* How long a stalled stream may put off a verdict: longer than most controllers leave between polls. */
#define SICP_LONGEST_STALL (120 * SICP_SECOND)

/* What every stage is given, and none changes. */
typedef struct {
    const sicp_catalog *catalog;
    sicp_clock *clock;
    sicp_time timeout;
    sicp_time expiry; /* how long a request stays open */
    sicp_handlers handlers;
    void *user;
} sicp_setup;

typedef struct {
    sicp_time line_error_at;
    uint8_t role;  /* sicp_direction: who is really heard on it */
    uint8_t heard; /* a bit for each sicp_direction of its undamaged frames */
} sicp_wire_state;

/* The last thing on a wire, for telling its echo. */
typedef struct {
    sicp_time time;
    const sicp_layout *layout;
    uint8_t length; /* 0 if there is nothing */
    uint8_t bytes[SICP_MAX_FRAME];
} sicp_last_said;

typedef struct sicp_conversation {
    const sicp_setup *setup;
    const char *link; /* its name */
    sicp_endpoint *endpoint;
    struct sicp_requests *requests; /* of the link */
    struct sicp_pace *pace;         /* likewise */
    struct sicp_doubt *doubt;       /* NULL unless a tap recorded it */
    sicp_hearing *hearing;          /* NULL unless it is a serial line, with times */
    sicp_display *recent_display;   /* never NULL; saves a look-up */
    sicp_time tolerance;
    sicp_time last_activity;
    uint8_t medium;        /* sicp_medium */
    bool is_to_the_second; /* its times are */
    bool is_one_sided;
    bool is_seen_whole; /* from before its first byte */
    bool has_frames;
    bool has_requests;
    bool has_echoes;
    bool has_shutdown[2]; /* by sicp_wire */
    bool is_dead;
    bool is_numbered;        /* so any loss shows in the next segment */
    bool is_cut_off;         /* TCP is resending requests, and nothing acknowledges them */
    bool is_stalled;         /* the capture may have lost what came next, so quiet is not yet silence */
    bool is_junk_unanswered; /* nothing has been sent since the junk at `junk_at` */
    bool is_junk_frame_sized;
    uint32_t lone_flaws;    /* damaged frames, and junk as long, that were not echoed */
    uint32_t paired_digest; /* of the last reply that was paired, for telling its copies */
    sicp_time paired_at;
    sicp_time blind_until;    /* a reply may answer a request that was not captured */
    sicp_time lost_at;        /* see sicp_lose_track() */
    sicp_time unsure_until;   /* the reply to a request up to this may have been read first, and lost */
    sicp_time unpaced_until;  /* requests were delayed on the way, so their spacing means nothing */
    sicp_time rivalled_until; /* the reply to a request up to this may have been given to an older one */
    sicp_time junk_at;        /* from the controller */
    sicp_wire_state wires[SICP_WIRE_BOTH + 1];
    sicp_last_said last_said[SICP_WIRE_BOTH];
    LIST_ENTRY(sicp_conversation) endpoint_entry;
} sicp_conversation;

static inline bool sicp_is_timed(const sicp_conversation *talk)
{
    return talk->medium != SICP_MEDIUM_UNTIMED;
}

static inline bool sicp_is_serial(const sicp_conversation *talk)
{
    return talk->medium == SICP_MEDIUM_SERIAL || talk->medium == SICP_MEDIUM_LOG;
}

static inline sicp_time sicp_now(const sicp_conversation *talk)
{
    return talk->setup->clock->now;
}

/* The longest that a reply may take. */
static inline sicp_time sicp_deadline(const sicp_conversation *talk)
{
    return talk->setup->timeout + talk->tolerance;
}

/* How long the controller must wait for a reply. A longer timeout is lenience toward the display, and must
 * not raise the bar for the controller. */
static inline sicp_time sicp_required_wait(const sicp_conversation *talk)
{
    return MIN(talk->setup->timeout, SICP_PROTOCOL_WAIT);
}

/* A reply read at this time may belong to another request than it was given to. One adapter can lag behind
 * the other, so that request may be still to come. The doubt passes from each exchange to the next, but only
 * for a while, or under rapid polling it would never end. */
static inline void sicp_pass_on_doubt(sicp_conversation *talk, sicp_time time)
{
    if (talk->medium == SICP_MEDIUM_SERIAL && time - talk->lost_at <= talk->setup->expiry / 2)
        talk->unsure_until = MAX(talk->unsure_until, time + talk->tolerance);
}

/* A request or a reply may have been lost at this time. */
static inline void sicp_lose_track(sicp_conversation *talk, sicp_time time)
{
    if (!sicp_is_timed(talk))
        return;
    talk->lost_at = time;
    sicp_pass_on_doubt(talk, time);
}

/* Whether junk may be a frame that was spoiled on its way to the capture: the shortest, less a byte, will do.
 */
static inline bool sicp_is_frame_sized(const sicp_conversation *talk, const sicp_frame *junk)
{
    bool has_short_frames = sicp_endpoint_spoken(talk->endpoint) & sicp_framings_headerless();

    return junk->length >= (has_short_frames ? 3 : 6) || junk->shape > SICP_SHAPE_STRAY ||
           junk->shape == SICP_SHAPE_FOREIGN;
}

/* What the framer needs to know of one of its wires. */
static inline sicp_scan_context sicp_wire_context(const sicp_conversation *talk, sicp_wire wire)
{
    const sicp_endpoint *endpoint = talk->endpoint;
    sicp_scan_context context = sicp_scan_context_of(talk->setup->catalog, talk->wires[wire].role);

    context.answering = &endpoint->answering;
    context.last_reply = endpoint->line.last_reply;
    context.spoken = sicp_endpoint_spoken(endpoint);
    context.seen = endpoint->line.asked;
    return context;
}

#endif
