/* Leaves out what a log says twice. Two layers of a program may each print a frame, and an error may quote
 * one. A line is a copy only if lines of its kind never say anything new. One repeat in other words is a
 * retry. */
#ifndef SICP_LOGS_COPIES_H
#define SICP_LOGS_COPIES_H

#include "sniffer/logs/guess/message.h"

typedef struct sicp_copies sicp_copies;

sicp_copies *sicp_copies_new(void);
void sicp_copies_free(sicp_copies *copies);
/* The messages must have their links. A copy becomes nothing, and what may be one becomes unread. */
void sicp_copies_drop(sicp_copies *copies, GArray *messages);
/* Appends which lines were left out, if any were. */
void sicp_copies_describe(const sicp_copies *copies, GString *text);

#endif
