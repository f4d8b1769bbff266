/* Tells whether a stream's stamps keep pace with this machine's clock, and so how far its time has probably
 * moved on while it is silent. For a pipe that is only a guess, since the writer may have stalled. */
#ifndef SICP_SOURCE_PACE_H
#define SICP_SOURCE_PACE_H

#include "sniffer/record.h"

/* Starts as zeros. */
typedef struct {
    bool is_live;
    sicp_time delay; /* the longest that a record of the live stream may take to arrive */
} sicp_input_pace;

/* The time that `now` is given in. */
sicp_time sicp_wall_clock(void);

void sicp_input_pace_note(sicp_input_pace *pace, const sicp_record *record, sicp_time now);
/* The stream's time up to which everything has arrived, or SICP_NO_TIME. */
sicp_time sicp_input_pace_settled(const sicp_input_pace *pace, sicp_time now);

#endif
