/* Finds lists of numbers that may be bytes, with any offset before them and any column of text after. */
#ifndef SICP_LOGS_LISTS_H
#define SICP_LOGS_LISTS_H

#include "sniffer/logs/notation/numbers.h"

/* Adds a run for each chain of numbers in the first `length` characters, and each notation that it fits.
 * Chains within `ignored` are left out. `numbers` is room to work in. */
void sicp_find_lists(const char *line, size_t length, sicp_log_range ignored, bool expects_dots,
                     sicp_numbers *numbers, sicp_runs *runs);

#endif
