/* Recycles blocks of one size, so that steady traffic allocates nothing. */
#ifndef SICP_POOL_H
#define SICP_POOL_H

#include "common/sicp.h"

typedef struct {
    void *spare; /* each spare block starts with a pointer to the next */
    unsigned in_use;
} sicp_pool;

/* The block is not cleared. `size` is the same in every call. */
static inline void *sicp_pool_take(sicp_pool *pool, size_t size)
{
    void *block = pool->spare;

    pool->in_use++;
    if (!block)
        return g_malloc(size);
    pool->spare = *(void **)block;
    return block;
}

static inline void sicp_pool_give(sicp_pool *pool, void *block)
{
    *(void **)block = pool->spare;
    pool->spare = block;
    pool->in_use--;
}

/* Asks the processor to fetch a block that will soon be wanted. It may be NULL. */
static inline void sicp_prefetch(const void *block, size_t size)
{
    enum {
        CACHE_LINE = 64
    };

    for (size_t at = 0; block && at < size + CACHE_LINE - 1; at += CACHE_LINE)
        __builtin_prefetch((const char *)block + MIN(at, size - 1));
}

/* Every block must have been given back. */
static inline void sicp_pool_clear(sicp_pool *pool)
{
    while (pool->spare)
        g_free(sicp_pool_take(pool, 0));
}

#endif
