/* UDP has no order to restore, and no numbers by which to tell a mirror's copy from a retry. */
#ifndef SICP_NET_DATAGRAM_H
#define SICP_NET_DATAGRAM_H

#include "common/net/connection.h"

/* Hands the payload on to classify.c, unless it is a copy. */
void sicp_datagram_take(sicp_net *net, sicp_connection *connection, unsigned side,
                        const sicp_segment *segment, const sicp_stamp *stamp);

#endif
