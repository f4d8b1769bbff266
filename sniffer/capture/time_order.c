#include "sniffer/capture/time_order.h"

#include <string.h>

#define FURTHEST_BACK SICP_SECOND
#define BEFORE_ALL (SICP_NO_TIME + FURTHEST_BACK)

enum {
    FIRST_CAPACITY = 64,
    FOLLOWED_INTERFACES = 32,
};

typedef struct {
    sicp_record record;
    sicp_time place; /* its time or, if it has none, that of the newest before it */
    uint64_t offset; /* in the file, with room counted for entries in a ring that is half empty */
    sicp_buffer *buffer;
} entry;

/* Records that arrive in order go through a ring. Each straggler is earlier than some record in the ring that
 * was added before it, so the ring is the last to be empty, and its head is the oldest in the file. */
struct sicp_time_order {
    entry *ring;
    size_t capacity; /* a power of two, and more than are in it */
    size_t head;     /* these two only grow */
    size_t tail;
    GSequence *stragglers;
    size_t straggler_count;
    size_t flushed; /* how many may be taken whatever their times */
    sicp_buffer *lent;
    uint64_t offset;
    uint64_t room;
    sicp_time newest;
    sicp_time certain; /* nothing earlier will be added */
    sicp_time taken;
    sicp_time latest[FOLLOWED_INTERFACES];
    bool has_times;
    bool has_unruly_interface;
    bool has_failed;
};

static void start_capture(sicp_time_order *order)
{
    order->newest = order->certain = order->taken = BEFORE_ALL;
    for (unsigned i = 0; i < FOLLOWED_INTERFACES; i++)
        order->latest[i] = BEFORE_ALL;
}

sicp_time_order *sicp_time_order_new(void)
{
    sicp_time_order *order = g_new0(sicp_time_order, 1);

    order->capacity = FIRST_CAPACITY;
    order->room = SICP_LITTLE_WAITING;
    order->ring = g_new(entry, order->capacity);
    order->stragglers = g_sequence_new(g_free);
    start_capture(order);
    return order;
}

void sicp_time_order_free(sicp_time_order *order)
{
    sicp_record record;

    sicp_time_order_flush(order);
    while (sicp_time_order_take(order, &record))
        continue;
    sicp_buffer_release(order->lent);
    g_sequence_free(order->stragglers);
    g_free(order->ring);
    g_free(order);
}

static entry *in_ring(const sicp_time_order *order, size_t index)
{
    return &order->ring[index & (order->capacity - 1)];
}

size_t sicp_time_order_reach(void)
{
    return SICP_LITTLE_WAITING / (2 * sizeof(entry)) + 1;
}

void sicp_time_order_expect_disorder(sicp_time_order *order)
{
    order->room = SICP_MOST_WAITING;
}

sicp_record *sicp_time_order_slot(sicp_time_order *order)
{
    return &in_ring(order, order->tail)->record;
}

/* With a copy in each half, every index still finds its entry. */
static void grow(sicp_time_order *order)
{
    order->ring = g_renew(entry, order->ring, 2 * order->capacity);
    memcpy(order->ring + order->capacity, order->ring, order->capacity * sizeof(entry));
    order->capacity *= 2;
}

static int compare_entries(const void *a, const void *b, G_GNUC_UNUSED void *user)
{
    const entry *first = a;
    const entry *second = b;

    if (first->place != second->place)
        return first->place < second->place ? -1 : 1;
    return (first->offset > second->offset) - (first->offset < second->offset);
}

/* A count of drops cannot start a new capture. */
static sicp_time find_place(sicp_time_order *order, sicp_record *record)
{
    if (record->time == SICP_NO_TIME)
        return order->newest;
    if (record->type == SICP_RECORD_DROP) {
        record->time = MAX(record->time, order->newest - FURTHEST_BACK);
        record->time = MAX(record->time, order->taken);
        return record->time;
    }
    if (G_UNLIKELY(record->time < order->newest - FURTHEST_BACK)) {
        sicp_time_order_flush(order);
        start_capture(order);
    }

    sicp_time *latest = &order->latest[record->interface_index % FOLLOWED_INTERFACES];
    if (G_UNLIKELY(record->time < order->newest)) {
        order->has_unruly_interface |= record->time < *latest;
        order->has_failed |= record->time < order->taken;
        sicp_time_order_expect_disorder(order);
    }
    order->has_times |= record->time != 0;
    return *latest = record->time;
}

void sicp_time_order_add(sicp_time_order *order, sicp_buffer *buffer, size_t size)
{
    entry *added = in_ring(order, order->tail);

    added->place = find_place(order, &added->record);
    added->offset = order->offset += size + 2 * sizeof *added;
    added->buffer = buffer;
    if (G_UNLIKELY(added->place < order->newest) && order->head != order->tail &&
        added->place < in_ring(order, order->tail - 1)->place) {
        g_sequence_insert_sorted(order->stragglers, g_memdup2(added, sizeof *added), compare_entries, NULL);
        order->straggler_count++;
        return;
    }
    order->newest = MAX(order->newest, added->place);
    order->certain = MAX(order->certain, order->newest - FURTHEST_BACK);
    if (++order->tail - order->head == order->capacity)
        grow(order);
}

static inline bool give(sicp_time_order *order, const entry *next, const entry *oldest, sicp_record *record)
{
    sicp_buffer *returned = order->lent;

    if (next->place > order->certain && !order->flushed && order->offset - oldest->offset <= order->room)
        return false;
    *record = next->record;
    if (!order->has_times)
        record->time = SICP_NO_TIME;
    if (order->flushed)
        order->flushed--;
    else
        order->taken = next->place;
    order->head += next == oldest;
    order->lent = next->buffer;
    sicp_buffer_release(returned);
    return true;
}

/* Out of line, since few captures have any. */
static G_GNUC_NO_INLINE bool take_among_stragglers(sicp_time_order *order, const entry *oldest,
                                                   sicp_record *record)
{
    GSequenceIter *first = g_sequence_get_begin_iter(order->stragglers);
    const entry *straggler = g_sequence_get(first);

    if (straggler->place >= oldest->place)
        return give(order, oldest, oldest, record);
    if (!give(order, straggler, oldest, record))
        return false;
    g_sequence_remove(first);
    order->straggler_count--;
    return true;
}

bool sicp_time_order_take(sicp_time_order *order, sicp_record *record)
{
    const entry *oldest = in_ring(order, order->head);

    if (G_UNLIKELY(order->straggler_count))
        return take_among_stragglers(order, oldest, record);
    return order->head != order->tail && give(order, oldest, oldest, record);
}

void sicp_time_order_flush(sicp_time_order *order)
{
    order->flushed = order->tail - order->head + order->straggler_count;
}

void sicp_time_order_trust(sicp_time_order *order)
{
    order->has_times = true;
    sicp_time_order_flush(order);
}

void sicp_time_order_settle(sicp_time_order *order, uint32_t first_interface, uint32_t interface_count)
{
    sicp_time passed = order->newest;

    if (order->has_unruly_interface || !order->has_times || interface_count > FOLLOWED_INTERFACES)
        return;
    for (uint32_t i = 0; i < interface_count; i++)
        passed = MIN(passed, order->latest[(first_interface + i) % FOLLOWED_INTERFACES]);
    order->certain = MAX(order->certain, passed);
}

bool sicp_time_order_has_failed(const sicp_time_order *order)
{
    return order->has_failed;
}
