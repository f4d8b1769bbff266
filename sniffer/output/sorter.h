/* Sorts items by number, keeping equals in the order given. What does not fit in a few megabytes waits in a
 * temporary file. */
#ifndef SICP_OUTPUT_SORTER_H
#define SICP_OUTPUT_SORTER_H

#include "sniffer/input/input.h"

typedef struct sicp_sorter sicp_sorter;

/* `room` is how many bytes to keep in memory. */
sicp_sorter *sicp_sorter_new(size_t room);
void sicp_sorter_free(sicp_sorter *sorter);

/* The item is the two spans, joined. A failure is reported later. */
void sicp_sorter_add(sicp_sorter *sorter, uint64_t key, sicp_span head, sicp_span rest);
/* Call it once all are added. */
bool sicp_sorter_sort(sicp_sorter *sorter, GError **error);
/* After that, gives the next item, which is not aligned and lasts until the next call. Returns false
 * at the end, and on failure. */
bool sicp_sorter_take(sicp_sorter *sorter, uint64_t *key, sicp_span *item, GError **error);

#endif
