/* Decides whether a connection carries display traffic, and feeds it to the analyzer if so.
 *
 * Its first bytes wait until they can be told. The verdict then stands for the connection, so that a damaged
 * frame stays ours; only a faultless frame reverses a rejection.
 *
 * The display is the end that sends replies, whichever end listens.
 */
#ifndef SICP_NET_CLASSIFY_H
#define SICP_NET_CLASSIFY_H

#include "common/net/connection.h"

/* A SYN showed which side is the server. */
void sicp_classify_begin(sicp_net *net, sicp_connection *connection, unsigned server,
                         const sicp_stamp *stamp);
void sicp_classify_take(sicp_net *net, sicp_connection *connection, const sicp_piece *piece);
/* Both sides have closed, but a late segment may still come. */
void sicp_classify_note_close(sicp_net *net, sicp_connection *connection);
/* Closes the stream, which may report frames. */
void sicp_classify_end(sicp_net *net, sicp_connection *connection);
/* Frees the bytes that were waiting for a verdict. */
void sicp_classify_discard(sicp_net *net, sicp_connection *connection);

#endif
