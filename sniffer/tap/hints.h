/* Advice on the wiring, drawn from what the analyzer has reported. */
#ifndef SICP_TAP_HINTS_H
#define SICP_TAP_HINTS_H

#include "sniffer/serial/listener.h"
#include "sniffer/tap/tally.h"

/* How the recording stands. */
typedef struct {
    sicp_tally tally;
    sicp_wire_status wires[SICP_WIRE_COUNT];
    unsigned baud;
    sicp_time start;
    sicp_time now;
} sicp_tap_state;

/* A hint that applies and is not among those `given`, to which it is added; or NULL. Free it. `given` starts
 * as 0. */
char *sicp_hint_next(const sicp_tap_state *state, unsigned *given);

#endif
