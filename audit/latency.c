#include "audit/latency.h"

#include <stdlib.h>
#include <string.h>

/* Pages 0 and 1 have a bucket for each millisecond. Each later page covers twice the span of the one before.
 */
enum {
    PAGE_BITS = 6,
    PAGE_SIZE = 1 << PAGE_BITS,
    PAGE_COUNT = 19,
};

/* How many of the first values, and of the latest, show whether the latency has grown. */
enum {
    FEWEST_AT_AN_END = 8,
    MOST_AT_AN_END = 32,
};

static unsigned bucket_of(sicp_time value)
{
    const uint64_t longest = ((uint64_t)PAGE_SIZE << (PAGE_COUNT - 1)) - 1;
    uint64_t milliseconds = MIN((uint64_t)(value + SICP_MILLISECOND / 2) / SICP_MILLISECOND, longest);
    unsigned page = (unsigned)(64 - __builtin_clzll(milliseconds | (PAGE_SIZE - 1))) - PAGE_BITS;

    return page * PAGE_SIZE + (unsigned)(milliseconds >> (page ? page - 1 : 0)) % PAGE_SIZE;
}

static sicp_time middle_of(unsigned bucket)
{
    unsigned page = bucket / PAGE_SIZE;
    sicp_time width = page ? INT64_C(1) << (page - 1) : 1;

    return (((page ? PAGE_SIZE : 0) + bucket % PAGE_SIZE) * width + width / 2) * SICP_MILLISECOND;
}

static int compare_buckets(const void *a, const void *b)
{
    return *(const uint16_t *)a - *(const uint16_t *)b;
}

/* The percentile, as a bucket, of `count` values from number `start` on. They are still in `uncounted`. */
static uint16_t recent_percentile(const audit_latency *latency, uint64_t start, unsigned count,
                                  unsigned percent)
{
    uint16_t sorted[MOST_AT_AN_END];

    for (unsigned i = 0; i < count; i++)
        sorted[i] = latency->uncounted[(start + i) % G_N_ELEMENTS(latency->uncounted)];
    qsort(sorted, count, sizeof *sorted, compare_buckets);
    return sorted[count * percent / 100];
}

static void count_all(audit_latency *latency)
{
    if (!latency->pages) {
        latency->pages = g_new0(uint32_t *, PAGE_COUNT);
        latency->first_median = recent_percentile(latency, 0, MOST_AT_AN_END, 50);
    }
    for (unsigned i = 0; i < G_N_ELEMENTS(latency->uncounted); i++) {
        uint32_t **page = &latency->pages[latency->uncounted[i] / PAGE_SIZE];

        if (!*page)
            *page = g_new0(uint32_t, PAGE_SIZE);
        (*page)[latency->uncounted[i] % PAGE_SIZE]++;
    }
}

static unsigned uncounted_length(const audit_latency *latency)
{
    return (unsigned)(latency->count % G_N_ELEMENTS(latency->uncounted));
}

void audit_latency_add(audit_latency *latency, sicp_time value)
{
    latency->uncounted[uncounted_length(latency)] = (uint16_t)bucket_of(value);
    latency->maximum = MAX(latency->maximum, value);
    latency->count++;
    if (!uncounted_length(latency))
        count_all(latency);
}

sicp_time audit_latency_percentile(const audit_latency *latency, unsigned percent)
{
    uint64_t rank = (latency->count * percent + 99) / 100;

    if (rank >= latency->count)
        return latency->maximum;

    uint32_t counts[PAGE_COUNT * PAGE_SIZE] = {0};
    for (size_t page = 0; latency->pages && page < PAGE_COUNT; page++) {
        if (latency->pages[page])
            memcpy(counts + page * PAGE_SIZE, latency->pages[page], PAGE_SIZE * sizeof *counts);
    }
    for (unsigned i = 0; i < uncounted_length(latency); i++)
        counts[latency->uncounted[i]]++;

    uint64_t seen = 0;
    for (unsigned bucket = 0; bucket < G_N_ELEMENTS(counts); bucket++) {
        seen += counts[bucket];
        if (seen >= rank)
            return MIN(middle_of(bucket), latency->maximum);
    }
    return latency->maximum;
}

bool audit_latency_is_far_above(sicp_time latency, sicp_time other)
{
    return latency >= 3 * other && latency - other >= 25 * SICP_MILLISECOND;
}

bool audit_latency_has_grown(const audit_latency *latency, sicp_time *first, sicp_time *latest)
{
    unsigned count = (unsigned)MIN(latency->count / 3, MOST_AT_AN_END);
    uint64_t start = latency->count - count;

    if (count < FEWEST_AT_AN_END)
        return false;
    *first = middle_of(latency->pages ? latency->first_median : recent_percentile(latency, 0, count, 50));
    if (!audit_latency_is_far_above(latency->maximum, *first))
        return false;
    *latest = middle_of(recent_percentile(latency, start, count, 50));
    return audit_latency_is_far_above(middle_of(recent_percentile(latency, start, count, 25)), *first);
}

void audit_latency_clear(audit_latency *latency)
{
    for (unsigned page = 0; latency->pages && page < PAGE_COUNT; page++)
        g_free(latency->pages[page]);
    g_free(latency->pages);
}
