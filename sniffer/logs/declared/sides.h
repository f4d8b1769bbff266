/* Learns which wire each value of a format's dir group stands for. A value may be a word, an arrow or the
 * name of a port, and a tool may log from the display's side, so the frames beside each value have a say. */
#ifndef SICP_LOGS_SIDES_H
#define SICP_LOGS_SIDES_H

#include "sniffer/logs/declared/format.h"
#include "sniffer/logs/notation/frames.h"

#define SICP_MOST_SIDES 32

typedef struct {
    char *name;
    /* By the format's marks, or else by what the words mean; SICP_WIRE_BOTH if neither tells. */
    sicp_wire named_wire;
    bool is_declared;   /* by the format's marks, which frames do not overrule */
    bool is_sure;       /* one of its frames was not weak */
    uint64_t frames[2]; /* by sicp_direction */
} sicp_log_side;

/* Starts as zeros. */
typedef struct {
    sicp_log_side sides[SICP_MOST_SIDES];
    unsigned count;
} sicp_sides;

void sicp_sides_clear(sicp_sides *sides);
/* NULL if `name` is absent, or there is no room for another. */
sicp_log_side *sicp_sides_find(sicp_sides *sides, const sicp_log_format *format, sicp_group_text name);
void sicp_side_add_frames(sicp_log_side *side, const sicp_frames *frames);
/* `side` may be NULL. */
sicp_wire sicp_sides_wire(const sicp_sides *sides, const sicp_log_side *side);

#endif
