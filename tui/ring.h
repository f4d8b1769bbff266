/* A queue of equal-sized items, each of which keeps its index for as long as it is held. */
#ifndef SICP_TUI_RING_H
#define SICP_TUI_RING_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    size_t item_size;
    /* The rest starts as zeros. */
    uint64_t first;  /* the index of the oldest item; add one to drop it */
    uint64_t end;    /* one past the newest; take one away to drop that */
    size_t capacity; /* a power of two */
    char *items;
} sicp_ring;

/* Returns room for a new item. Earlier items may move. */
void *sicp_ring_push(sicp_ring *ring);

static inline void *sicp_ring_at(const sicp_ring *ring, uint64_t index)
{
    return ring->items + (index & (ring->capacity - 1)) * ring->item_size;
}

static inline uint64_t sicp_ring_count(const sicp_ring *ring)
{
    return ring->end - ring->first;
}

#endif
