/* Turns round a log that has its newest entry first. A long one passes through a temporary file. */
#ifndef SICP_LOGS_REVERSAL_H
#define SICP_LOGS_REVERSAL_H

#include "sniffer/logs/sink/entry.h"

typedef struct sicp_reversal sicp_reversal;

sicp_reversal *sicp_reversal_new(void);
void sicp_reversal_free(sicp_reversal *reversal);
/* Copies the entry. */
void sicp_reversal_add(sicp_reversal *reversal, const sicp_log_entry *entry);
/* After the last has been added, gives them back last first, except that an entry still follows the one that
 * it continues. It is valid until the next call. Returns false at the end, and on failure. */
bool sicp_reversal_take(sicp_reversal *reversal, sicp_log_entry *entry);
/* The errno of a failure, or 0. */
int sicp_reversal_failure(const sicp_reversal *reversal);

#endif
