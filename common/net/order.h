/* Puts a connection's segments in order, within each direction and between the two.
 *
 * A segment is handed on once everything before it in its own direction, and everything that it acknowledges
 * in the other, has been. What never turns up is handed on as a hole.
 *
 * A segment whose checksum is wrong waits too, for the acknowledgement or the resending that shows whether it
 * arrived.
 */
#ifndef SICP_NET_ORDER_H
#define SICP_NET_ORDER_H

#include "common/net/connection.h"

/* Whether the segment belongs to a later connection between the same ports. */
bool sicp_order_is_new_connection(const sicp_connection *connection, unsigned side,
                                  const sicp_segment *segment, sicp_time time);
void sicp_order_take(sicp_net *net, sicp_connection *connection, unsigned side, const sicp_segment *segment,
                     const sicp_stamp *stamp);
/* Whether the next segment in sequence would meet nothing out of the ordinary. */
bool sicp_order_allows_fast_path(const sicp_connection *connection);
/* Cancels the connection's timer, or sets it to a later time. */
void sicp_order_on_timer(sicp_net *net, sicp_connection *connection);
/* Gives up on every hole. */
void sicp_order_flush(sicp_net *net, sicp_connection *connection);
/* Frees what is held, without handing it on. */
void sicp_order_discard(sicp_connection *connection);

#endif
