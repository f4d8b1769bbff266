#include "sniffer/logs/time/timing.h"

#include "sniffer/logs/time/clock.h"

#define KIND(kind) (1U << SICP_TIME_##kind)
#define SINCE_1970 (1000000000 * SICP_SECOND) /* and not since the log began */
#define LONGEST_INTERVAL (3600 * SICP_SECOND)
#define ABSURD_LATENCY (5 * SICP_SECOND)

typedef struct {
    unsigned forwards;
    unsigned backwards;
    unsigned answers;
    unsigned prompt_answers;
    sicp_time latest;
} steps;

static const sicp_time_sample *sample_at(const GArray *samples, unsigned index)
{
    return &g_array_index(samples, sicp_time_sample, index);
}

static steps count_steps(const GArray *samples, unsigned kinds)
{
    sicp_log_clock clock = {0};
    steps seen = {0};
    const sicp_time_sample *last = NULL;
    sicp_time last_time = 0;

    for (unsigned i = 0; i < samples->len; i++) {
        const sicp_time_sample *sample = sample_at(samples, i);

        if (!(kinds & 1U << sample->time.kind))
            continue;

        sicp_time time = sicp_log_clock_place(&clock, &sample->time.written);
        seen.forwards += last && time > last_time;
        seen.backwards += last && time < last_time;
        if (last && last->direction == SICP_DIRECTION_REQUEST && sample->direction == SICP_DIRECTION_REPLY) {
            seen.answers++;
            seen.prompt_answers += time - last_time < ABSURD_LATENCY;
        }
        seen.latest = MAX(seen.latest, time);
        last = sample;
        last_time = time;
    }
    return seen;
}

static void check_steps(sicp_log_timing *timing, const GArray *samples, bool are_seconds)
{
    steps seen = count_steps(samples, timing->kinds);
    bool is_doubtful = timing->kinds == KIND(POSSIBLE) && seen.latest < SINCE_1970;

    timing->is_newest_first =
        seen.backwards > 3 * seen.forwards &&
        (seen.backwards > 1 || sample_at(samples, 0)->direction == SICP_DIRECTION_REPLY);
    if (timing->is_newest_first)
        return;
    if (is_doubtful && !seen.forwards)
        timing->kinds = 0; /* a constant, such as a version */
    else if ((is_doubtful && seen.backwards * 16 > seen.forwards) ||
             (seen.backwards > 1 && seen.backwards * 3 > seen.forwards && seen.latest < LONGEST_INTERVAL))
        timing->why_unused = "they do not advance, and may be intervals";
    else if (!timing->is_of_day && !are_seconds && seen.answers && !seen.prompt_answers &&
             seen.latest < SINCE_1970)
        timing->why_unused = "they do not seem to be in seconds";
    if (timing->why_unused)
        timing->kinds = 0;
}

/* Whether a number on every line goes up, and faster than a count of the lines would. */
static bool has_ticks(const GArray *samples)
{
    enum {
        LEAST_STEP = 20
    };
    uint64_t last = 1;

    for (unsigned i = 0; i < samples->len; i++) {
        if (sample_at(samples, i)->time.ticks < last)
            return false;
        last = sample_at(samples, i)->time.ticks;
    }
    return samples->len > 2 && (last - sample_at(samples, 0)->time.ticks) / samples->len >= LEAST_STEP;
}

sicp_log_timing sicp_log_timing_decide(const GArray *samples, bool are_seconds)
{
    sicp_log_timing timing = {0};
    unsigned present = 0;

    for (unsigned i = 0; i < samples->len; i++)
        present |= 1U << sample_at(samples, i)->time.kind;
    timing.is_of_day = present & KIND(OF_DAY);
    if (timing.is_of_day)
        timing.kinds = KIND(OF_DAY) | KIND(LEADING);
    else if (present & KIND(LEADING))
        timing.kinds =
            KIND(OF_DAY) | KIND(LEADING) | KIND(COUNT) | (present & KIND(ABSENT) ? 0 : KIND(POSSIBLE));
    else if (present == KIND(POSSIBLE))
        timing.kinds = KIND(POSSIBLE);
    else if (present == KIND(COUNT) || (present == KIND(ABSENT) && has_ticks(samples)))
        timing.why_unused = "they are whole numbers, in no known unit";
    if (timing.kinds)
        check_steps(&timing, samples, are_seconds);
    else if (!timing.why_unused)
        timing.kinds = KIND(OF_DAY) | KIND(LEADING); /* so that any further on are noticed */
    return timing;
}
