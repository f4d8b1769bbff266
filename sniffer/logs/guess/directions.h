/* Learns which wire each kind of line stands for. Tools disagree on what > means, and some only name a port,
 * so the frames on such lines decide. */
#ifndef SICP_LOGS_DIRECTIONS_H
#define SICP_LOGS_DIRECTIONS_H

#include "sniffer/logs/guess/message.h"

typedef struct sicp_directions sicp_directions;

sicp_directions *sicp_directions_new(void);
void sicp_directions_free(sicp_directions *directions);
/* Learns from the messages, then sets the wire of each. `has_links` says that names stand for links. */
void sicp_directions_assign(sicp_directions *directions, GArray *messages, bool has_links);
/* Where the directions came from. */
const char *sicp_directions_describe(const sicp_directions *directions);

#endif
