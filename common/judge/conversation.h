/* What the judge knows of one serial line or one TCP connection. */
#ifndef SICP_JUDGE_CONVERSATION_H
#define SICP_JUDGE_CONVERSATION_H

#include "common/judge/display.h"
#include "common/stream/event.h"
#include "common/stream/timing.h"

typedef struct {
    sicp_time line_error_at;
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
    sicp_stream stream;
    sicp_analyzer *analyzer;
    const char *link; /* its name */
    sicp_endpoint *endpoint;
    struct sicp_requests *requests;          /* of the link */
    struct sicp_pace *pace;                  /* likewise */
    struct sicp_deferred_findings *deferred; /* NULL unless a tap recorded it */
    sicp_display *recent_display;            /* never NULL; saves a look-up */
    bool is_one_sided;
    bool has_requests;
    bool has_echoes;
    bool has_shutdown[2]; /* by sicp_wire */
    bool is_dead;
    bool is_cut_off;         /* TCP is resending requests, and nothing acknowledges them */
    bool is_junk_unanswered; /* nothing has been sent since the junk at `junk_at` */
    bool is_junk_frame_sized;
    uint32_t lone_flaws;    /* damaged frames, and junk as long, that were not echoed */
    uint32_t paired_digest; /* of the last reply that was paired, for telling its copies */
    sicp_time paired_at;
    sicp_time blind_until;    /* a reply may answer a request that was not captured */
    sicp_time lost_at;        /* see sicp_lose_track() */
    sicp_time unsure_until;   /* the reply to a request up to this may have been read first, and lost */
    sicp_time rivalled_until; /* the reply to a request up to this may have been given to an older one */
    sicp_time junk_at;        /* from the controller */
    sicp_wire_state wires[SICP_WIRE_BOTH + 1];
    sicp_last_said last_said[SICP_WIRE_BOTH];
    LIST_ENTRY(sicp_conversation) endpoint_entry;
    TAILQ_ENTRY(sicp_conversation) entry;
} sicp_conversation;

static inline sicp_conversation *sicp_conversation_of(sicp_stream *stream)
{
    return SICP_OWNER(stream, sicp_conversation, stream);
}

static inline bool sicp_is_timed(const sicp_conversation *conversation)
{
    return sicp_stream_is_timed(&conversation->stream);
}

static inline bool sicp_is_serial(const sicp_conversation *conversation)
{
    return sicp_stream_is_serial(&conversation->stream);
}

static inline sicp_time sicp_now(const sicp_conversation *conversation)
{
    return sicp_stream_now(&conversation->stream);
}

/* A reply read at this time may belong to another request than it was given to. One adapter can lag behind
 * the other, so that request may be still to come. The doubt passes from each exchange to the next, but only
 * for a while, or under rapid polling it would never end. */
static inline void sicp_pass_on_doubt(sicp_conversation *conversation, sicp_time time)
{
    if (conversation->stream.medium == SICP_MEDIUM_SERIAL &&
        time - conversation->lost_at <= sicp_open_time(&conversation->stream) / 2)
        conversation->unsure_until = MAX(conversation->unsure_until, time + conversation->stream.tolerance);
}

/* A request or a reply may have been lost at this time. */
static inline void sicp_lose_track(sicp_conversation *conversation, sicp_time time)
{
    if (!sicp_is_timed(conversation))
        return;
    conversation->lost_at = time;
    sicp_pass_on_doubt(conversation, time);
}

#endif
