#include "audit/latency.h"

/* Pages 0 and 1 have a bucket for each millisecond. Each later page covers twice the span of the one before.
 */
enum {
    PAGE_BITS = 6,
    PAGE_SIZE = 1 << PAGE_BITS
};

void audit_latency_add(audit_latency *latency, sicp_time value)
{
    const uint64_t longest = ((uint64_t)PAGE_SIZE << (AUDIT_LATENCY_PAGES - 1)) - 1;
    uint64_t milliseconds = MIN((uint64_t)(value + SICP_MILLISECOND / 2) / SICP_MILLISECOND, longest);
    unsigned page = (unsigned)(64 - __builtin_clzll(milliseconds | (PAGE_SIZE - 1))) - PAGE_BITS;
    unsigned bucket = (unsigned)(milliseconds >> (page ? page - 1 : 0)) % PAGE_SIZE;

    if (!latency->pages[page])
        latency->pages[page] = g_new0(uint32_t, PAGE_SIZE);
    latency->pages[page][bucket]++;
    latency->count++;
    latency->maximum = MAX(latency->maximum, value);
}

static sicp_time middle_of(unsigned page, unsigned bucket)
{
    sicp_time width = page ? INT64_C(1) << (page - 1) : 1;

    return (((page ? PAGE_SIZE : 0) + bucket) * width + width / 2) * SICP_MILLISECOND;
}

sicp_time audit_latency_percentile(const audit_latency *latency, unsigned percent)
{
    uint64_t rank = (latency->count * percent + 99) / 100;
    uint64_t seen = 0;

    for (unsigned page = 0; page < AUDIT_LATENCY_PAGES && rank < latency->count; page++) {
        for (unsigned bucket = 0; latency->pages[page] && bucket < PAGE_SIZE; bucket++) {
            seen += latency->pages[page][bucket];
            if (seen >= rank)
                return MIN(middle_of(page, bucket), latency->maximum);
        }
    }
    return latency->maximum;
}

void audit_latency_clear(audit_latency *latency)
{
    for (unsigned page = 0; page < AUDIT_LATENCY_PAGES; page++)
        g_free(latency->pages[page]);
}
