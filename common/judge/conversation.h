/* What the judge knows of one serial line or one TCP connection. */
#ifndef SICP_JUDGE_CONVERSATION_H
#define SICP_JUDGE_CONVERSATION_H

#include "common/judge/display.h"
#include "common/stream/event.h"
#include "common/stream/timing.h"

typedef struct {
    sicp_time line_error_at;
    uint8_t heard;     /* a bit for each sicp_direction of its undamaged frames */
    bool ends_in_ff;   /* the last thing on it was an undamaged frame that does */
    bool is_in_secret; /* its last frame had a secret and was damaged, so junk may be the rest of that */
} sicp_wire_state;

/* The last thing on a wire, for telling its echo. */
typedef struct {
    sicp_time time;
    const sicp_layout *layout;
    uint8_t length; /* 0 if there is nothing */
    uint8_t bytes[SICP_SHORT_FRAME];
} sicp_last_said;

/* The controller's last junk, which a reply may answer in place of a request. */
typedef struct {
    sicp_time time;
    bool is_frame_sized;
    bool is_unanswered; /* nothing has been sent since */
} sicp_last_junk;

typedef struct sicp_conversation {
    sicp_stream stream;
    sicp_analyzer *analyzer;
    const char *link; /* its name */
    sicp_endpoint *endpoint;
    struct sicp_requests *requests;          /* of the link */
    struct sicp_pace *pace;                  /* likewise */
    struct sicp_deferred_findings *deferred; /* NULL unless findings may have to wait */
    sicp_display *recent_display;            /* never NULL; saves a look-up */
    bool has_requests;
    bool has_replies;
    bool has_echoes;
    bool is_telnet;       /* see late_telnet.h */
    bool has_shutdown[2]; /* by sicp_wire */
    bool is_dead;
    bool is_cut_off;        /* TCP is resending requests, and nothing acknowledges them */
    uint32_t lone_flaws;    /* damaged frames, and junk as long, that were not echoed */
    uint32_t paired_digest; /* of the last reply that was paired, for telling its copies */
    sicp_time paired_at;
    sicp_time heard_at[SICP_DIRECTION_UNKNOWN + 1]; /* the last frame or junk in each sicp_direction */
    sicp_last_junk junk;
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

/* What is uncertain of a frame with this stamp. */
static inline sicp_doubts sicp_doubts_at(const sicp_conversation *conversation, sicp_time time)
{
    return sicp_stream_doubts_at(&conversation->stream, time);
}

#endif
