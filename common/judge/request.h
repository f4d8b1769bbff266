/* The requests that are open on each link, until they are answered or expire. */
#ifndef SICP_JUDGE_REQUEST_H
#define SICP_JUDGE_REQUEST_H

#include "common/base/pool.h"
#include "common/decode/reading.h"
#include "common/judge/conversation.h"

typedef struct sicp_request sicp_request;
typedef struct sicp_requests sicp_requests;

/* What the requests of every link share. */
typedef struct {
    const sicp_setup *setup;
    /* Judges the link's events that are still held, among which a reply may be. Returns whether there were
     * any. */
    bool (*catch_up)(sicp_requests *requests);
    /* Gives the findings of a request that is closing. */
    void (*conclude)(const sicp_request *request);
    sicp_pool pool;
    sicp_timer_queue *overdue;
    sicp_timer_queue *expiring;
    sicp_time forgetful_until; /* a reply may answer a request that was dropped */
} sicp_request_store;

/* Those of one link. */
struct sicp_requests {
    sicp_request_store *store;
    TAILQ_HEAD(sicp_request_list, sicp_request) open; /* oldest first */
    sicp_request *previous;                           /* the last request, while it is open */
    unsigned count;
};

struct sicp_request {
    TAILQ_ENTRY(sicp_request) entry;
    sicp_timer timer;
    sicp_requests *requests;
    const sicp_conversation *conversation; /* NULL once it has closed */
    sicp_time deadline;   /* for the display to answer; later than usual if TCP held things up */
    sicp_time reply_time; /* that it is allowed, without the tolerance */
    sicp_time open_time;  /* for which it can be answered, though late */
    sicp_time busy_time;  /* for which the display may refuse anything, once it has accepted this */
    sicp_time closed_at;  /* when the controller closed the connection, if it was the first to */
    int16_t other_id;     /* that the reply may bear, or -1 */
    sicp_doubts doubts;   /* from the disturbances that it has met */
    uint8_t cause;        /* sicp_cause: what has happened since that would explain silence */
    uint8_t expectation;  /* sicp_expectation */
    uint8_t power;        /* sicp_power: what it does if it is accepted */
    bool is_serial;
    bool is_faulty;              /* it has a finding of its own, or will have unless it is accepted */
    bool awaits_reply_to_decide; /* that finding waits for the reply */
    bool is_garbled;             /* junk came back that may have been its reply */
    bool is_echoed;
    bool finds_it_off; /* the display had said so */
    bool is_answered;  /* by something that a further reply may follow */
    bool is_acknowledged;
    bool is_undelivered; /* TCP is still trying */
    bool is_dead;        /* its connection is gone */
    bool silences;       /* the display */
    sicp_frame frame;
    uint8_t bytes[SICP_MAX_FRAME];
};

/* The caller fills in the store's two functions. */
void sicp_request_store_init(sicp_request_store *store, const sicp_setup *setup, sicp_arena *arena);
/* Closes every request that has a time, oldest first. */
void sicp_request_store_close_timed(sicp_request_store *store);

void sicp_requests_init(sicp_requests *requests, sicp_request_store *store);
void sicp_requests_close_all(sicp_requests *requests);

/* What the dialect that a frame is shown in says of it, in one of its lists; or NULL. */
#define SICP_NOTE_ON(frame, list)                                                                          \
    ((frame)->shown_in ? sicp_key_note_find(sicp_catalog_first((frame)->catalog, (frame)->shown_in)->list, \
                                            (frame)->message.key)                                          \
                       : NULL)

/* Opens a copy of the frame. */
sicp_request *sicp_request_open(const sicp_conversation *conversation, const sicp_frame *frame);
/* Gives the verdict, if one is due, and frees the request. */
void sicp_request_close(sicp_request *request);
/* The conversation is closing, so requests that still had time left cannot be judged. */
void sicp_request_lose_sight(const sicp_conversation *conversation, sicp_time since);

/* When the display's time to answer began. The request is timed, and its conversation is open. */
static inline sicp_time sicp_request_start(const sicp_request *request)
{
    return request->deadline - request->reply_time - request->conversation->stream.tolerance;
}

static inline bool sicp_request_is_waiting(const sicp_request *request)
{
    return request->frame.awaits_reply && !request->is_answered;
}

static inline bool sicp_reply_may_be_missing(const sicp_request *request)
{
    return request->doubts & SICP_DOUBT_REPLY;
}

/* Whether it was damaged on the wire, and not merely in the capture. */
static inline bool sicp_request_is_damaged(const sicp_request *request)
{
    return request->frame.shape != SICP_SHAPE_GOOD && !sicp_reply_may_be_missing(request);
}

/* Runs over the open requests of one conversation, oldest first. */
#define SICP_FOREACH_REQUEST(request, of)                 \
    TAILQ_FOREACH (request, &(of)->requests->open, entry) \
        if ((request)->conversation == (of))

#endif
