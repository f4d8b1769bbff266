#include "common/base/clock.h"

void sicp_clock_init(sicp_clock *clock)
{
    *clock = (sicp_clock){SICP_LONG_AGO, SICP_NEVER};
}

sicp_timer_queue *sicp_clock_add_queue(sicp_clock *clock, sicp_alarm *alarm)
{
    g_assert(clock->count < G_N_ELEMENTS(clock->queues));

    sicp_timer_queue *queue = &clock->queues[clock->count];
    TAILQ_INIT(queue);
    clock->alarms[clock->count++] = alarm;
    return queue;
}

static unsigned earliest_queue(const sicp_clock *clock)
{
    unsigned earliest = 0;

    for (unsigned i = 1; i < clock->count; i++) {
        if (sicp_timer_next_due(&clock->queues[i]) < sicp_timer_next_due(&clock->queues[earliest]))
            earliest = i;
    }
    return earliest;
}

sicp_time sicp_clock_next_due(const sicp_clock *clock)
{
    return sicp_timer_next_due(&clock->queues[earliest_queue(clock)]);
}

G_GNUC_NO_INLINE void sicp_clock_ring(sicp_clock *clock, sicp_time until)
{
    for (;;) {
        unsigned earliest = earliest_queue(clock);

        clock->next_due = sicp_timer_next_due(&clock->queues[earliest]);
        if (clock->next_due > until)
            return;
        clock->now = MAX(clock->now, clock->next_due);
        clock->alarms[earliest](TAILQ_FIRST(&clock->queues[earliest]));
    }
}
