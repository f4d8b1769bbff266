#include "tui/ring.h"

#include <glib.h>
#include <string.h>

enum {
    FIRST_CAPACITY = 64
};

static void grow(sicp_ring *ring)
{
    sicp_ring old = *ring;

    ring->capacity = MAX(2 * old.capacity, FIRST_CAPACITY);
    ring->items = g_malloc_n(ring->capacity, ring->item_size);
    for (uint64_t index = old.first; index < old.end; index++)
        memcpy(sicp_ring_at(ring, index), sicp_ring_at(&old, index), ring->item_size);
    g_free(old.items);
}

void *sicp_ring_push(sicp_ring *ring)
{
    if (sicp_ring_count(ring) == ring->capacity)
        grow(ring);
    return sicp_ring_at(ring, ring->end++);
}
