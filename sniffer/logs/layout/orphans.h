/* A piece of a frame can be so short that it passes for a word or a mark. So a short line that gave no bytes
 * is unread, if it stands under a line like those that head bytes. */
#ifndef SICP_LOGS_ORPHANS_H
#define SICP_LOGS_ORPHANS_H

#include "sniffer/logs/layout/line.h"

/* Starts as zeros. */
typedef struct {
    uint64_t headings[61]; /* their phrases, each in the place that it hashes to */
} sicp_orphans;

/* Stands for the bytes that such a line may hold. */
extern const sicp_log_reading sicp_orphan_reading;

/* The lines have their verdicts. */
void sicp_orphans_learn(sicp_orphans *orphans, sicp_log_line *const *lines, size_t count);
/* Neither line gave bytes. */
bool sicp_orphans_has(const sicp_orphans *orphans, const sicp_log_line *above, const sicp_log_line *line);

#endif
