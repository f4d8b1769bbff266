/* Everything that a recording says on standard error, short of its failure. */
#ifndef SICP_TAP_STATUS_H
#define SICP_TAP_STATUS_H

#include "sniffer/serial/listener.h"
#include "sniffer/tap/tally.h"

/* How the recording stands. */
typedef struct {
    sicp_tally tally;
    const sicp_analyzer *analyzer;
    sicp_wire_status wires[SICP_WIRE_COUNT];
    unsigned baud;
    sicp_time start;
    sicp_time now;
} sicp_tap_state;

typedef struct {
    bool is_quiet;
    bool has_line; /* a line of counts, redrawn in place */
    /* The rest starts as zeros. */
    bool is_line_drawn;
    GQueue hints_given; /* their messages */
    sicp_wire_status told[SICP_WIRE_COUNT];
    bool has_told_of_drops;
    bool has_told_of_secret;
} sicp_status;

void sicp_status_begin(sicp_status *status, const sicp_tap_state *state, const sicp_writer_options *output);
/* Tells what is new, and redraws the line. */
void sicp_status_update(sicp_status *status, const sicp_tap_state *state, sicp_writer_counts output);
/* The counts of each wire in full, even when quiet. */
void sicp_status_summarise(sicp_status *status, const sicp_tap_state *state, sicp_writer_counts output);
void sicp_status_clear(sicp_status *status);
/* Makes way for other text. */
void sicp_status_erase(sicp_status *status);

#endif
