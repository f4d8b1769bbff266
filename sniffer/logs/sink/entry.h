/* What a log says at one place, whatever its format. */
#ifndef SICP_LOGS_ENTRY_H
#define SICP_LOGS_ENTRY_H

#include "sniffer/logs/time/line_time.h"

/* How much of an unread line a message shows. */
#define SICP_LONGEST_QUOTE 60
#define SICP_MOST_LOG_LINKS 16384
#define SICP_TOO_MANY_LINKS              \
    "is past the limit of " G_STRINGIFY( \
        SICP_MOST_LOG_LINKS) " links in a log; split it by address, for example with grep"

typedef enum {
    SICP_ENTRY_BYTES,
    SICP_ENTRY_PACKET,
    SICP_ENTRY_UNREAD, /* its data is the start of the line, as text */
    SICP_ENTRY_HOLE,   /* bytes are missing; its data is the reason, as text */
    SICP_ENTRY_NOTHING,
} sicp_entry_kind;

/* A display, or a line of them. The strings are interned. */
typedef struct {
    const char *controller; /* may be NULL */
    const char *host;       /* NULL if the log does not name its link */
    uint16_t port;
} sicp_log_link;

typedef struct {
    sicp_entry_kind kind;
    uint64_t line;
    const uint8_t *data;
    uint32_t length;
    uint32_t copies; /* how often the data is repeated, for the * in a dump; otherwise 0 */
    sicp_written_time time;
    sicp_time_kind time_kind;
    sicp_log_link link;
    sicp_wire wire;
    int link_type;  /* of a packet */
    bool continues; /* the entry before it, whose heading it shares */
} sicp_log_entry;

/* Makes the entry stand for a line that cannot be read. It points into the line. */
void sicp_log_entry_set_unread(sicp_log_entry *entry, const char *line);
/* The interned name of a link that a log calls by this text. */
const char *sicp_log_link_name(const char *text, size_t length);

#endif
