/* Writes a log's records as a transcript. A serial capture would lose their links, and could not say that
 * they have no times, or only whole seconds. */
#ifndef SICP_LOGS_TRANSCRIPT_H
#define SICP_LOGS_TRANSCRIPT_H

#include "sniffer/record.h"

/* Whether these bytes, or this event, would lose something in a serial capture. */
static inline bool sicp_record_needs_transcript(const sicp_record *record)
{
    return record->time == SICP_NO_TIME || record->host || record->is_to_the_second;
}

/* The line, with its end, or NULL for an event that a transcript has no place for. Free it. */
char *sicp_transcript_line(const sicp_record *record);

#endif
