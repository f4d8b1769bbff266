/* What is still to happen in a session, earliest first. */
#ifndef TESTS_ACCURACY_AGENDA_H
#define TESTS_ACCURACY_AGENDA_H

#include "common/framing/layout.h"

typedef enum {
    AGENDA_EXCHANGE, /* the line's controller is ready for its next request */
    AGENDA_BYTES,
    AGENDA_UNCAPTURED_BYTES,
} agenda_type;

typedef struct {
    sicp_time time;
    uint64_t order; /* set by agenda_add(), so that equal times keep their order */
    uint64_t message;
    uint32_t line;
    uint8_t type; /* agenda_type */
    uint8_t wire; /* sicp_wire */
    uint8_t length;
    uint8_t bytes[SICP_SHORT_FRAME];
} agenda_item;

/* A binary heap. Start it as zeros, and g_free() its items. */
typedef struct {
    agenda_item *items;
    size_t count;
    size_t capacity;
    uint64_t added;
} agenda;

void agenda_add(agenda *heap, agenda_item item);
/* The agenda is not empty. */
agenda_item agenda_take(agenda *heap);

#endif
