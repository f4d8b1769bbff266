/* Counts what the analyzer makes of each wire. */
#ifndef SICP_TAP_TALLY_H
#define SICP_TAP_TALLY_H

#include "sniffer/output/serial_packets.h"

typedef struct {
    uint64_t frames; /* damaged ones included */
    uint64_t damaged;
    uint64_t stray_bytes;
    uint64_t stray_runs;
} sicp_wire_tally;

typedef struct {
    sicp_wire_tally wires[SICP_WIRE_COUNT];
    bool has_secret; /* a PIN or a password went by */
} sicp_tally;

/* `tally` starts as zeros, and must outlive the analyzer. `options` may be NULL. */
sicp_analyzer *sicp_tally_analyzer_new(sicp_tally *tally, const sicp_options *options);

#endif
