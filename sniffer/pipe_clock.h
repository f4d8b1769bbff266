/* Tells the time on a pipe that has gone quiet, so that verdicts fall due without more traffic.
 *
 * That is safe only if the writer passes each record on at once. One that buffers, or replays a file, would
 * have silence inferred where there was none. So the clock runs only while the stamps track the wall clock.
 */
#ifndef SICP_SNIFFER_PIPE_CLOCK_H
#define SICP_SNIFFER_PIPE_CLOCK_H

#include "common/sicp.h"

/* Starts as zeros. */
typedef struct {
    sicp_time last_stamp;
    sicp_time last_arrival;
    bool is_live;
    bool has_lagged; /* so it is never trusted again */
} sicp_pipe_clock;

/* A record with this stamp arrived when the wall clock read `wall`. */
void sicp_pipe_clock_observe(sicp_pipe_clock *clock, sicp_time stamp, sicp_time wall);
/* A time before which every record must have arrived, or SICP_NO_TIME if none can be told. */
sicp_time sicp_pipe_clock_now(const sicp_pipe_clock *clock, sicp_time wall);

#endif
