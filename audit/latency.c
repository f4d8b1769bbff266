#include "audit/latency.h"

#include <string.h>

/* Pages 0 and 1 have a bucket for each millisecond. Each later page covers twice the span of the one before.
 */
enum {
    PAGE_BITS = 6,
    PAGE_SIZE = 1 << PAGE_BITS,
    PAGE_COUNT = 19,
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

static void count_all(audit_latency *latency)
{
    if (!latency->pages)
        latency->pages = g_new0(uint32_t *, PAGE_COUNT);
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

void audit_latency_clear(audit_latency *latency)
{
    for (unsigned page = 0; latency->pages && page < PAGE_COUNT; page++)
        g_free(latency->pages[page]);
    g_free(latency->pages);
}
