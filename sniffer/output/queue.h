/* Passes records from one thread to another, in bounded memory.
 *
 * When it is full it drops records until it is half empty. In a serial recording, a `dropped` event marks
 * where the loss begins, and at its end one for each wire says how many bytes were lost. Other events, such
 * as an unplug, are kept, because later records cannot be read without them.
 */
#ifndef SICP_OUTPUT_QUEUE_H
#define SICP_OUTPUT_QUEUE_H

#include "sniffer/source/source.h"

/* Over ten minutes of a saturated 9600-baud line, read a byte at a time. */
#define SICP_QUEUE_DEFAULT_LIMIT ((size_t)64 << 20)

typedef struct sicp_queue sicp_queue;

/* `limit` is in bytes of memory. */
sicp_queue *sicp_queue_new(size_t limit);
void sicp_queue_free(sicp_queue *queue);

/* Copies the record, or drops it. Never waits. */
void sicp_queue_push(sicp_queue *queue, const sicp_record *record);
/* Waits for room instead. */
void sicp_queue_push_waiting(sicp_queue *queue, const sicp_record *record);
/* The oldest record, or NULL if there is none. g_free() it. */
sicp_record *sicp_queue_pop(sicp_queue *queue);
/* Readable while there is a record to pop. */
int sicp_queue_fd(const sicp_queue *queue);
/* How many records have been dropped. */
uint64_t sicp_queue_dropped(sicp_queue *queue);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(sicp_queue, sicp_queue_free)

#endif
