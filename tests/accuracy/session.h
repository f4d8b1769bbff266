/* Seeded sessions between simulated devices, with known faults, as the packets of a capture.
 *
 * On TCP each display has its own connection, and all run at once. On serial the displays share one 9600 baud
 * line, heard through two adapters that each hand over their bytes every 16 ms.
 */
#ifndef TESTS_ACCURACY_SESSION_H
#define TESTS_ACCURACY_SESSION_H

#include "tests/sim/sim.h"

typedef enum {
    SESSION_NO_FAULT,
    SESSION_DAMAGE, /* to the request or to the reply */
    SESSION_BAD_VALUE,
    SESSION_UNKNOWN_CODE,
    SESSION_LOST_REPLY,
    SESSION_LATE_REPLY,
    SESSION_EARLY_REQUEST,
    SESSION_UNCAPTURED, /* the devices are faultless, but the capture misses a frame */
} session_effect;

typedef struct {
    const char *name;
    session_effect effect;
    sicp_sim_damage damage;
} session_fault;

/* NULL past the last kind. */
const session_fault *session_fault_at(unsigned index);

/* The built-in dialects, and then each that has a second form again in that form. */
unsigned session_dialect_count(void);
sicp_dialect session_dialect_at(unsigned index);
/* "tbx", "philips-groupless". Free it. */
char *session_dialect_name(sicp_dialect dialect);
/* SESSION_MIXED if none has this name. */
int session_dialect_named(const char *name);
/* They name the dialect only if a user would have to. */
sicp_options *session_options_new(sicp_dialect dialect);

/* What each display has obeyed before a session. More would take longer than most sessions do. */
#define SESSION_PAST_REQUESTS 10

/* AG Neovo's first four dialects, in turn. */
#define SESSION_MIXED (-1)

typedef struct {
    uint64_t seed;
    bool is_serial;
    int dialect;                /* sicp_dialect or SESSION_MIXED */
    unsigned displays;          /* at least 1; on serial no more than there are IDs */
    uint64_t exchanges;         /* across all displays */
    unsigned fault_every;       /* exchanges; 0 for a conforming session */
    const session_fault *fault; /* NULL for any */
} session_plan;

/* A plan with as many displays as the seed and the medium suggest. Set its exchanges and faults. */
session_plan session_plan_for(uint64_t seed, bool is_serial, sicp_dialect dialect);

/* What a device sent. */
typedef struct {
    uint64_t number; /* from 0 */
    sicp_time time;  /* of its last byte, on the wire */
    sicp_wire wire;
    sicp_dialect dialect;
    const sicp_sim_frame *frame;
    const sicp_sim_frame *original; /* before any damage */
    session_effect fault;           /* that should be found at this frame */
} session_message;

typedef struct {
    /* May be NULL. Comes before the message's packets. */
    void (*message)(const session_message *message, void *user);
    /* In order of time. `message` is the number of the one that it holds bytes of, or -1. */
    void (*packet)(sicp_time time, const uint8_t *bytes, size_t length, int64_t message, void *user);
} session_handlers;

int session_link_type(const session_plan *plan);
void session_run(const session_plan *plan, const session_handlers *handlers, void *user);

#endif
