/* One row of the list: a request with its replies, a frame that answers nothing, junk, or an event. */
#ifndef SICP_TUI_ROW_H
#define SICP_TUI_ROW_H

#include "tui/display_list.h"

#define SICP_NO_SEVERITY (-1)

typedef struct sicp_row_reply {
    struct sicp_row_reply *earlier;
    sicp_unit *unit;
    sicp_frame *frame;
} sicp_row_reply;

typedef struct sicp_row_finding {
    struct sicp_row_finding *next;
    sicp_unit *unit;
    uint64_t frame; /* its number, or 0 */
    sicp_finding_kind kind;
    sicp_blame blame;
    uint16_t wrong_offset;
    uint16_t wrong_length;
    char message[];
} sicp_row_finding;

typedef enum {
    SICP_ROW_ALONE, /* no reply is due, and none came */
    SICP_ROW_WAITING,
    SICP_ROW_OVERDUE,
    SICP_ROW_UNANSWERED,
    SICP_ROW_ANSWERED,
} sicp_row_state;

typedef struct {
    uint64_t number; /* of its frame; an event takes that of the frame before it */
    uint64_t record; /* where on the history it starts */
    sicp_time time;
    sicp_time latency; /* of the first reply */
    sicp_unit *unit;
    sicp_frame *frame;          /* NULL for an event */
    sicp_row_reply *last_reply; /* or NULL */
    sicp_row_finding *findings; /* gravest first */
    /* These four are interned, so equal texts are equal pointers. */
    char *command;          /* "Set volume" */
    char *summary;          /* "Set volume: 30" */
    char *result;           /* "ACK"; NULL unless answered */
    char *sender;           /* the controller's address; NULL on a serial line */
    sicp_finding_set kinds; /* among the findings */
    uint32_t search;        /* the last search that looked at it; 0 once it changes */
    bool is_found;          /* by that search */
    bool is_routine;        /* a Get that was asked before, and has brought no news */
    int8_t severity;        /* of the gravest finding */
    uint8_t state;          /* sicp_row_state */
} sicp_row;

void sicp_row_init(sicp_row *row, sicp_unit *unit, const sicp_frame *frame);
void sicp_row_init_event(sicp_row *row, sicp_unit *unit, const sicp_finding *finding, uint64_t number);
void sicp_row_clear(sicp_row *row);

void sicp_row_add_reply(sicp_row *row, sicp_unit *unit, const sicp_frame *reply);
void sicp_row_add_finding(sicp_row *row, sicp_unit *unit, const sicp_finding *finding);
void sicp_row_set_state(sicp_row *row, sicp_request_state state);

/* The reply's value, or what became of the request. May be empty. */
const char *sicp_row_result(const sicp_row *row);
/* Its frames in order, as sicp_frame *. Unref the array. */
GPtrArray *sicp_row_frames(const sicp_row *row);

static inline bool sicp_row_is_request(const sicp_row *row)
{
    return row->frame && row->frame->direction == SICP_DIRECTION_REQUEST &&
           row->frame->kind != SICP_KIND_JUNK;
}

static inline bool sicp_row_is_unanswered(const sicp_row *row)
{
    return row->kinds &
           (sicp_finding_bit(SICP_FINDING_NO_REPLY) | sicp_finding_bit(SICP_FINDING_UNREACHABLE));
}

static inline bool sicp_row_is_problem(const sicp_row *row)
{
    return row->severity >= SICP_SEVERITY_WARNING || row->state == SICP_ROW_OVERDUE;
}

#endif
