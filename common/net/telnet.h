/* Takes Telnet out of a connection that opens with its negotiation, as an RFC 2217 gateway's does: commands
 * are dropped, FF FF becomes FF, and outside binary mode 0D 00 becomes 0D. Any other connection's bytes pass
 * as they are. */
#ifndef SICP_NET_TELNET_H
#define SICP_NET_TELNET_H

#include "common/net/classify.h"

/* Whether the bytes are RFC 2217 commands, which show Telnet even if the capture missed the negotiation. */
bool sicp_telnet_is_port_command(const uint8_t *bytes, size_t length);
void sicp_telnet_filter(sicp_net *net, sicp_connection *connection, const sicp_piece *piece);

/* Hands the piece on to classify.c. */
static inline void sicp_telnet_take(sicp_net *net, sicp_connection *connection, const sicp_piece *piece)
{
    if (G_LIKELY(connection->flows[piece->side].is_plain) &&
        (connection->is_seen_whole || !piece->bytes ||
         !sicp_telnet_is_port_command(piece->bytes, piece->length)))
        sicp_classify_take(net, connection, piece);
    else
        sicp_telnet_filter(net, connection, piece);
}

#endif
