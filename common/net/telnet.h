/* Takes Telnet out of a connection that opens with its negotiation, as an RFC 2217 gateway's does: commands
 * are dropped and FF FF becomes FF. Any other connection's bytes pass as they are. */
#ifndef SICP_NET_TELNET_H
#define SICP_NET_TELNET_H

#include "common/net/classify.h"

void sicp_telnet_filter(sicp_net *net, sicp_connection *connection, const sicp_piece *piece);

/* Hands the piece on to classify.c. */
static inline void sicp_telnet_take(sicp_net *net, sicp_connection *connection, const sicp_piece *piece)
{
    if (G_LIKELY(connection->flows[piece->side].is_plain))
        sicp_classify_take(net, connection, piece);
    else
        sicp_telnet_filter(net, connection, piece);
}

#endif
