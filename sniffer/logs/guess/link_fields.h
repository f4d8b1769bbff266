/* The fields of a message that might name its link. */
#ifndef SICP_LOGS_LINK_FIELDS_H
#define SICP_LOGS_LINK_FIELDS_H

#include "sniffer/logs/guess/message.h"

#define SICP_MOST_LINK_FIELDS 24

/* From the least like a link's name to the most. */
typedef enum {
    SICP_NAME_NEVER, /* a direction, a count, a level or a thread */
    SICP_NAME_NUMBER,
    SICP_NAME_WORD,
    SICP_NAME_ENCLOSED, /* [Lobby] */
    SICP_NAME_NUMBERED, /* signage.0 */
    SICP_NAME_PORT,     /* COM3, /dev/ttyUSB0, display-1, port 2 */
} sicp_name_kind;

typedef struct {
    uint64_t hash;
    const char *text; /* valid only as long as the message */
    uint32_t length;
    uint16_t port;
    uint8_t kind;  /* sicp_name_kind */
    uint64_t stem; /* a hash of its letters */
} sicp_link_field;

typedef struct {
    sicp_link_field fields[SICP_MOST_LINK_FIELDS];
    sicp_link_field addresses[2];
    unsigned field_count;
    unsigned address_count;
    uint64_t words; /* the sum of the hashes of the words before the bytes */
} sicp_link_fields;

void sicp_link_fields_read(const sicp_log_message *message, sicp_link_fields *found);

#endif
