#include "common/judge/request.h"

#include "common/judge/deferred_findings.h"
#include "common/stream/sequence.h"

enum {
    MAX_OPEN = 16384,
    MAX_OPEN_BY_LINK = 256,
    MAX_OPEN_UNTIMED = 16,
};

static sicp_request *oldest_timed(const sicp_request_store *store)
{
    sicp_timer *timer = TAILQ_FIRST(TAILQ_EMPTY(store->expiring) ? store->overdue : store->expiring);

    return timer ? SICP_OWNER(timer, sicp_request, timer) : NULL;
}

static void make_room(const sicp_conversation *conversation)
{
    sicp_requests *requests = conversation->requests;
    sicp_request_store *store = requests->store;
    sicp_request *oldest = NULL;

    if (requests->count >= (sicp_is_timed(conversation) ? MAX_OPEN_BY_LINK : MAX_OPEN_UNTIMED))
        oldest = TAILQ_FIRST(&requests->open);
    else if (store->pool.in_use >= MAX_OPEN)
        oldest = oldest_timed(store);
    if (!oldest)
        return;
    if (sicp_request_is_waiting(oldest))
        store->forgetful_until = sicp_now(conversation) + sicp_open_time(&conversation->stream);
    sicp_request_close(oldest);
}

static sicp_time reply_time_of(const sicp_conversation *conversation, const sicp_frame *frame)
{
    const sicp_key_note *slow = frame->kind == SICP_KIND_SET ? SICP_NOTE_ON(frame, slow) : NULL;
    sicp_time usual = sicp_reply_time(&conversation->stream);

    return slow ? MAX(slow->time, usual) : usual;
}

sicp_request *sicp_request_open(const sicp_conversation *conversation, const sicp_frame *frame)
{
    sicp_requests *requests = conversation->requests;

    make_room(conversation);

    sicp_request *request = sicp_pool_take(&requests->store->pool, sizeof *request);
    memset(request, 0, offsetof(sicp_request, frame));
    request->requests = requests;
    request->conversation = conversation;
    request->deadline = request->closed_at = SICP_NEVER;
    request->other_id = -1;
    request->is_serial = sicp_is_serial(conversation);
    request->doubts = sicp_doubts_at(conversation, frame->time) & (sicp_doubts)~SICP_DOUBT_ORDER;
    request->is_undelivered = conversation->is_cut_off;
    request->is_dead = conversation->is_dead;
    request->reply_time = reply_time_of(conversation, frame);
    request->open_time =
        MAX(sicp_open_time(&conversation->stream), request->reply_time + conversation->stream.tolerance);
    request->frame = *frame;
    /* Only a frame whose length is over the limit is cut. */
    sicp_frame_keep(&request->frame, request->bytes, sizeof request->bytes);
    if (sicp_is_timed(conversation)) {
        request->deadline = frame->time + request->reply_time + conversation->stream.tolerance;
        sicp_clock_set(conversation->stream.setup->clock, requests->store->overdue, &request->timer,
                       request->deadline + 1);
    }
    TAILQ_INSERT_TAIL(&requests->open, request, entry);
    requests->count++;
    return requests->previous = request;
}

static void announce(const sicp_request *request, sicp_request_state state)
{
    const sicp_setup *setup = request->requests->store->setup;
    sicp_deferred_findings *deferred = request->conversation ? request->conversation->deferred : NULL;

    if (state == SICP_REQUEST_UNANSWERED && deferred &&
        sicp_deferred_takes_announcement(deferred, &request->frame))
        return;
    if (setup->handlers.request)
        setup->handlers.request(&request->frame, state, setup->user);
}

/* From now on, the same bytes again are a new command and no retry. */
static void stop_being_previous(const sicp_request *request)
{
    if (request->requests->previous == request)
        request->requests->previous = NULL;
}

void sicp_request_close(sicp_request *request)
{
    sicp_requests *requests = request->requests;

    if (!request->is_answered || request->awaits_reply_to_decide)
        requests->store->conclude(request);
    if (sicp_request_is_waiting(request))
        announce(request, SICP_REQUEST_UNANSWERED);
    stop_being_previous(request);
    sicp_timer_cancel(&request->timer);
    TAILQ_REMOVE(&requests->open, request, entry);
    requests->count--;
    sicp_pool_give(&requests->store->pool, request);
}

void sicp_requests_init(sicp_requests *requests, sicp_request_store *store)
{
    *requests = (sicp_requests){store};
    TAILQ_INIT(&requests->open);
}

void sicp_requests_close_all(sicp_requests *requests)
{
    while (!TAILQ_EMPTY(&requests->open))
        sicp_request_close(TAILQ_FIRST(&requests->open));
}

void sicp_request_store_close_timed(sicp_request_store *store)
{
    for (sicp_request *oldest; (oldest = oldest_timed(store));)
        sicp_request_close(oldest);
}

void sicp_request_lose_sight(const sicp_conversation *conversation, sicp_time since)
{
    sicp_request *request;

    SICP_FOREACH_REQUEST (request, conversation) {
        if (!request->is_dead && since <= request->deadline)
            request->doubts |= SICP_DOUBT_REPLY;
        request->conversation = NULL;
    }
}

static void on_overdue(sicp_timer *timer)
{
    sicp_request *request = SICP_OWNER(timer, sicp_request, timer);
    const sicp_request_store *store = request->requests->store;

    if (sicp_request_is_waiting(request))
        announce(request, SICP_REQUEST_OVERDUE);
    sicp_clock_set(store->setup->clock, store->expiring, timer, request->frame.time + request->open_time + 1);
}

/* Whether the next segment may yet show that the reply was sent, and the capture lost it. */
static bool may_have_lost_reply(const sicp_request *request)
{
    const sicp_conversation *conversation = request->conversation;

    return conversation->stream.is_stalled && conversation->stream.last_activity <= request->deadline &&
           sicp_now(conversation) - request->frame.time < SICP_LONGEST_STALL;
}

/* Whether a frame that came in time, and may be its reply, still waits behind an unfinished one. */
static bool may_have_held_reply(const sicp_request *request)
{
    const sicp_conversation *conversation = request->conversation;
    const sicp_event *held = TAILQ_FIRST(&conversation->stream.sequence->held);

    return held && held->frame.time - request->frame.time <= request->open_time &&
           sicp_now(conversation) - request->frame.time < SICP_LONGEST_STALL;
}

/* Whether TCP may yet deliver the request, or did so too lately for it to close. */
static bool is_held_up(const sicp_request *request)
{
    const sicp_conversation *conversation = request->conversation;

    if (request->is_dead)
        return false;
    if (request->is_undelivered)
        return sicp_now(conversation) - request->frame.time < SICP_LONGEST_STALL;
    return sicp_now(conversation) - sicp_request_start(request) <= request->open_time;
}

static void on_expiry(sicp_timer *timer)
{
    sicp_request *request = SICP_OWNER(timer, sicp_request, timer);
    const sicp_request_store *store = request->requests->store;
    const sicp_conversation *conversation = request->conversation;

    /* If its reply is not among what was held, the timer is still due and comes back here. */
    if (store->catch_up(request->requests))
        return;
    if (conversation && sicp_request_is_waiting(request) &&
        (may_have_lost_reply(request) || may_have_held_reply(request) || is_held_up(request))) {
        /* As long again as it first spent in this queue, which keeps the queue in order. */
        stop_being_previous(request);
        sicp_clock_set(
            store->setup->clock, store->expiring, timer,
            sicp_now(conversation) +
                MAX(request->open_time - request->reply_time - conversation->stream.tolerance, SICP_SECOND));
    } else {
        sicp_request_close(request);
    }
}

void sicp_request_store_init(sicp_request_store *store, const sicp_setup *setup, sicp_arena *arena)
{
    *store = (sicp_request_store){setup, .pool.arena = arena, .forgetful_until = SICP_LONG_AGO};
    store->overdue = sicp_clock_add_queue(setup->clock, on_overdue);
    store->expiring = sicp_clock_add_queue(setup->clock, on_expiry);
}
