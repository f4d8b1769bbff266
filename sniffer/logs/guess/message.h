/* An entry, with what the stages that complete it need to know of its line and heading. */
#ifndef SICP_LOGS_MESSAGE_H
#define SICP_LOGS_MESSAGE_H

#include "sniffer/logs/guess/line_pattern.h"
#include "sniffer/logs/sink/entry.h"

#define SICP_HEADING_LINES 3
/* No frame can be sent twice within this time at 9600 baud. */
#define SICP_SAME_INSTANT (10 * SICP_MILLISECOND)

/* What either a line or its heading says. */
typedef struct {
    sicp_line_time time;
    uint64_t voice;
    uint64_t phrase;
    sicp_tag tag;
    bool is_named; /* it has a time or a port's name, so its words may name a side, and are no title */
    uint32_t stated[SICP_COUNT_PLACES]; /* each number that may count the bytes, plus 1; or 0 */
} sicp_caption;

typedef struct {
    sicp_log_entry entry;
    uint8_t *owned;                  /* the entry's data, if that is no part of the line */
    const sicp_log_line *line;       /* NULL for a packet */
    const sicp_log_reading *reading; /* NULL for a packet, and for rows that a dump left out */
    const sicp_log_line *heading[SICP_HEADING_LINES + 1]; /* ends with NULL; empty if the entry continues */
    sicp_caption caption;
    sicp_caption headed; /* replaces `caption` if the lines above prove to be headings, not titles */
    bool has_heading;
    unsigned link_index;
} sicp_log_message;

#define SICP_FOREACH_MESSAGE(message, messages)                                        \
    for (sicp_log_message *message = (sicp_log_message *)(void *)(messages)->data,     \
                          *message##_end = message ? message + (messages)->len : NULL; \
         message < message##_end; message++)

static inline bool sicp_message_is_bytes(const sicp_log_message *message)
{
    return message->entry.kind == SICP_ENTRY_BYTES && message->reading;
}

/* By its frames alone. */
static inline sicp_direction sicp_message_direction(const sicp_log_message *message)
{
    const uint32_t *completed = message->reading->completed;

    if (!completed[SICP_DIRECTION_REQUEST] != !completed[SICP_DIRECTION_REPLY])
        return completed[SICP_DIRECTION_REQUEST] ? SICP_DIRECTION_REQUEST : SICP_DIRECTION_REPLY;
    return completed[SICP_DIRECTION_REQUEST] || message->reading->run.length < 4
               ? SICP_DIRECTION_UNKNOWN
               : message->reading->direction;
}

/* Within its day, or SICP_NO_TIME. */
static inline sicp_time sicp_message_time(const sicp_log_message *message)
{
    const sicp_line_time *time = &message->caption.time;

    return time->kind >= SICP_TIME_POSSIBLE ? time->written.seconds + time->written.fraction : SICP_NO_TIME;
}

#endif
