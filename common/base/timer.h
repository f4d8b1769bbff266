/* Timers that cost next to nothing to set or cancel. A queue holds timers of about the same duration, so a
 * new one nearly always belongs at its end. */
#ifndef SICP_BASE_TIMER_H
#define SICP_BASE_TIMER_H

#include "common/sicp.h"

#include <sys/queue.h>

#define SICP_NEVER INT64_MAX
/* A timer that is due before more than this many others waits for the rest of them. */
#define SICP_MOST_TIMERS_PASSED 256

/* The structure of `type` whose `member` is at `pointer`. */
#define SICP_OWNER(pointer, type, member) ((type *)(void *)((char *)(pointer)-offsetof(type, member)))

typedef TAILQ_HEAD(sicp_timer_queue, sicp_timer) sicp_timer_queue;

/* All zeros is a timer that is not set. */
typedef struct sicp_timer {
    TAILQ_ENTRY(sicp_timer) entry;
    sicp_timer_queue *queue;
    sicp_time due;
} sicp_timer;

static inline void sicp_timer_cancel(sicp_timer *timer)
{
    if (timer->queue)
        TAILQ_REMOVE(timer->queue, timer, entry);
    timer->queue = NULL;
}

static inline void sicp_timer_set(sicp_timer *timer, sicp_timer_queue *queue, sicp_time due)
{
    sicp_timer_cancel(timer);
    timer->due = due;
    timer->queue = queue;

    sicp_timer *before = TAILQ_LAST(queue, sicp_timer_queue);
    for (unsigned passed = 0; G_UNLIKELY(before && before->due > due) && passed < SICP_MOST_TIMERS_PASSED;
         passed++)
        before = TAILQ_PREV(before, sicp_timer_queue, entry);
    if (before)
        TAILQ_INSERT_AFTER(queue, before, timer, entry);
    else
        TAILQ_INSERT_HEAD(queue, timer, entry);
}

static inline sicp_time sicp_timer_next_due(const sicp_timer_queue *queue)
{
    return TAILQ_EMPTY(queue) ? SICP_NEVER : TAILQ_FIRST(queue)->due;
}

#endif
