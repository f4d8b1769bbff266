/* What a framing is: where each byte of a frame sits, how a frame is sealed, and its rules for pacing and for
 * statuses. Each framing is one file that fills in this structure, and a row of framings.c. */
#ifndef SICP_FRAMING_FRAMING_H
#define SICP_FRAMING_FRAMING_H

#include "common/dialect/catalog.h"

#include <string.h>

/* What the protocol allows for a reply, and for a pause inside a frame. */
#define SICP_PROTOCOL_WAIT (500 * SICP_MILLISECOND)

enum {
    SICP_BROADCAST_ID = 0,
    SICP_MAX_HEADER = 8, /* up to and with the code */
    SICP_MAX_FRAME = SICP_MAX_HEADER + SICP_MAX_DATA + 1,
    SICP_NO_BYTE = -1,
};

typedef struct sicp_framing sicp_framing;

/* A set of framings: a bit for each one's index. */
typedef uint8_t sicp_framings;

typedef enum {
    SICP_OUTCOME_NONE,
    SICP_OUTCOME_ACK,
    SICP_OUTCOME_REFUSAL,
} sicp_outcome;

/* A value of the type byte, in a framing that has one. A list of these ends with a NULL name. */
typedef struct {
    const char *name;
    uint8_t byte;
    uint8_t kind;    /* sicp_kind */
    uint8_t outcome; /* sicp_outcome */
} sicp_frame_type;

/* One form of frame: a header that ends in the command code, then data, then one trailing byte. */
typedef struct sicp_layout {
    const sicp_framing *framing;
    uint8_t direction; /* sicp_direction */
    int16_t header;    /* the first byte, or SICP_NO_BYTE */
    uint8_t id_at;
    uint8_t length_at;
    uint8_t uncounted; /* leading bytes that the length leaves out */
    uint8_t code_at;
    uint8_t group_at;   /* 0 if there is none */
    uint8_t convincing; /* how many bytes of the header it takes to tell a frame from noise */
    bool is_old;        /* its values take their names from the old lists */
    struct {
        uint8_t at; /* 0 ends the list */
        uint8_t value;
    } fixed[4];
    const sicp_frame_type *types;    /* of the byte before the code; NULL if it is no type */
    uint8_t fields[SICP_MAX_HEADER]; /* the sicp_field_id of each byte of the header */
} sicp_layout;

/* Finding frames */

/* The framer never needs more bytes than this. The longest token is a frame spelled "0xA6, 0x01, ...". */
#define SICP_SCAN_WINDOW 320

typedef struct {
    const uint8_t *bytes;
    size_t length;
    bool closed; /* silence or the end of the stream follows */
} sicp_window;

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

/* What is known of the link, for a framing that has no header byte to go by. */
typedef struct {
    const sicp_catalog *catalog;
    const sicp_byte_set *answering; /* monitor IDs; may be NULL */
    const sicp_layout *last_reply;  /* on the link; may be NULL */
    uint8_t direction;              /* sicp_direction of the wire */
    sicp_framings spoken;           /* by a display there, or named by the user */
    sicp_framings seen;             /* in any good frame */
    bool after_stray;               /* the byte before the window belonged to no frame */
    bool after_gap;                 /* bytes were lost before the window, and no frame has come since */
    bool may_be_mid_frame;          /* it is soon after a gap, damage or the start of the capture */

    /* Filled in by the framer: the layout for each header byte of the other framings, and whether a faultless
     * frame of theirs starts among the `size` bytes at `at`, after the first. */
    const sicp_layout *const *headers;
    sicp_answer (*headed_inside)(const sicp_window *window, size_t at, size_t size);
} sicp_scan_context;

/* What is known of the exchange, for placing such a frame. */
typedef struct {
    const sicp_catalog *catalog;
    uint8_t direction;             /* sicp_direction of the wire */
    const sicp_layout *last_reply; /* of the display, or else of the link; may be NULL */
    const sicp_frame *const
        *unanswered; /* requests that the frame's ID could answer, newest first, then NULL */
} sicp_place_context;

/* Exchanges */

typedef enum {
    SICP_ANSWER_DUE,
    SICP_ANSWER_FORBIDDEN, /* a broadcast */
    SICP_ANSWER_OF_GROUP,  /* allowed from the display whose ID it bears, and forbidden to the others */
    SICP_ANSWER_OPTIONAL,
} sicp_expectation;

/* The status with which a display answers each kind of request. */
typedef struct {
    uint8_t accepted;
    uint8_t unknown_command;
    uint8_t bad_value;
    uint8_t bad_length;
    uint8_t bad_trailer;
} sicp_statuses;

struct sicp_framing {
    const char *name;           /* in a dialect's file */
    const char *title;          /* "A6" */
    const char *maker;          /* a display may speak several framings of its maker, but not another's */
    uint8_t index;              /* in sicp_framing_at() */
    const sicp_layout *layouts; /* a request and then its reply, for each form; ends with a NULL framing */
    int16_t delimiter;          /* the last byte; SICP_NO_BYTE if that is the XOR of all before it */

    int16_t status_code; /* SICP_NO_BYTE if the type byte marks a status */
    const sicp_param *status;
    sicp_statuses statuses;

    sicp_time least_interval; /* between requests, answered or not; 0 if each waits for its reply instead */
    sicp_time idle_limit;     /* after which a display closes a connection; 0 if it never does */

    /* Each of these is a sentence, or NULL. */
    const char *silence_advice; /* for a display that has never answered */
    const char *refusal_advice; /* for a sound request that was refused */
    const char *code_advice;    /* for a code that is in no table */
    /* Why a length byte may be `seen` in a frame whose right one is `right`. */
    const char *(*explain_length)(const sicp_layout *layout, unsigned seen, unsigned right);

    /* NULL if monitor ID 0 is never answered, and every other always is. */
    sicp_expectation (*expect)(const sicp_layout *layout, const uint8_t *bytes, size_t length);

    /* NULL for a framing with header bytes, whose frames headed.c finds by their layouts. */
    sicp_answer (*find_good)(const sicp_window *window, const sicp_scan_context *context, sicp_token *token);
    sicp_answer (*find_flawed)(const sicp_window *window, const sicp_scan_context *context,
                               sicp_token *token);
    const sicp_layout *(*place)(const sicp_frame *frame, const sicp_place_context *context);
};

static inline sicp_framings sicp_framing_bit(const sicp_framing *framing)
{
    return (sicp_framings)(1U << framing->index);
}

static inline bool sicp_framing_has_checksum(const sicp_framing *framing)
{
    return framing->delimiter == SICP_NO_BYTE;
}

static inline bool sicp_framing_has_header(const sicp_framing *framing)
{
    return framing->layouts->header != SICP_NO_BYTE;
}

/* Works a word at a time, because a loop whose length changes with each frame defeats branch prediction. */
static inline uint8_t sicp_xor(const uint8_t *bytes, size_t length)
{
    uint64_t sum = 0;
    uint64_t word;
    size_t at = 0;

    if (length < sizeof word) {
        while (at < length)
            sum ^= bytes[at++];
        return (uint8_t)sum;
    }
    do {
        memcpy(&word, bytes + at, sizeof word);
        sum ^= word;
        at += sizeof word;
    } while (at + sizeof word < length);
    /* The last word overlaps the one before, so the bytes that they share, which may be all, are shifted out.
     */
    size_t shared = at + sizeof word - length;
    memcpy(&word, bytes + length - sizeof word, sizeof word);
    sum ^= GUINT64_FROM_LE(word) >> 4 * shared >> 4 * shared;
    sum ^= sum >> 32;
    sum ^= sum >> 16;
    return (uint8_t)(sum ^ sum >> 8);
}

#endif
