/* Puts a capture's records in the order of their times, where the file has them up to a second out of order,
 * as dumpcap does when it writes each interface in batches. A larger step back starts a new capture.
 *
 * A record waits, where it was read, until one a second later has been added. */
#ifndef SICP_CAPTURE_TIME_ORDER_H
#define SICP_CAPTURE_TIME_ORDER_H

#include "sniffer/input/input.h"

/* How many bytes of records may wait. Past the limit, the earliest is let go at once. The small limit keeps a
 * busy capture within the processor's cache. The large one takes over when disorder is seen or expected. */
#define SICP_LITTLE_WAITING ((uint64_t)256 * 1024)
#define SICP_MOST_WAITING ((uint64_t)16 * 1024 * 1024)

/* The warning for sicp_time_order_has_failed(). */
#define SICP_TIME_ORDER_FAILURE                                                                             \
    "some packets came too late to be put in order, which may cause false findings; sort the capture with " \
    "reordercap"

typedef struct sicp_time_order sicp_time_order;

sicp_time_order *sicp_time_order_new(void);
void sicp_time_order_free(sicp_time_order *order);

/* No more records than this wait, until there is reason to expect disorder. */
size_t sicp_time_order_reach(void);

/* For a file with several interfaces. */
void sicp_time_order_expect_disorder(sicp_time_order *order);

/* Where to put the next record. */
sicp_record *sicp_time_order_slot(sicp_time_order *order);
/* Adds the record in the slot, once none is left to take. It takes over one hold on `buffer`, where its data
 * lies. `size` is how much of the file has been read since the last. */
void sicp_time_order_add(sicp_time_order *order, sicp_buffer *buffer, size_t size);
/* Gives the next record whose place is certain. Its data lasts until the next call. If all the stamps so far
 * are 0, it has no time. */
bool sicp_time_order_take(sicp_time_order *order, sicp_record *record);

/* Lets all that wait be taken. */
void sicp_time_order_flush(sicp_time_order *order);
/* Lets the next record be taken as it is, for a writer that is known to keep order. */
void sicp_time_order_trust(sicp_time_order *order);
/* For a pipe that has paused. Lets go each record for which all of these interfaces have sent a later one.
 * Does nothing if any one interface has sent its own packets out of order. */
void sicp_time_order_settle(sicp_time_order *order, uint32_t first_interface, uint32_t interface_count);

/* Whether a record came too late for its place, because the ones after it had been let go. */
bool sicp_time_order_has_failed(const sicp_time_order *order);

#endif
