/* Follows TCP connections and UDP conversations, and feeds those that carry display traffic to an analyzer.
 *
 * The plugin uses this too, in place of Wireshark's reassembly, so that it and the programs cannot disagree.
 */
#ifndef SICP_NET_NET_H
#define SICP_NET_NET_H

#include "common/net/outcome.h"
#include "common/net/packet.h"

/* AG Neovo's, which is meant where a user gives none. */
#define SICP_TCP_PORT 5000
/* Past this, the connection that has been quiet longest is forgotten, and picked up again if it speaks. */
#define SICP_MAX_CONNECTIONS 32768

typedef struct sicp_net sicp_net;

/* It starts with no ports. Freeing it reports nothing, and leaves its streams for the analyzer to free. */
sicp_net *sicp_net_new(sicp_analyzer *analyzer);
void sicp_net_free(sicp_net *net);

void sicp_net_add_port(sicp_net *net, uint16_t port);
/* Adds the port of every framing in the analyzer's catalog. */
void sicp_net_add_usual_ports(sicp_net *net);
bool sicp_net_has_port(const sicp_net *net, const sicp_segment *segment);

/* Takes a segment on any port, after sicp_net_advance(). The stamp's offset is that of the payload, and
 * its time may be SICP_NO_TIME.
 * Returns the verdict so far on its connection. */
sicp_net_verdict sicp_net_feed(sicp_net *net, const sicp_segment *segment, const sicp_stamp *stamp);

/* These three do the same for the analyzer too. */
void sicp_net_advance(sicp_net *net, sicp_time now);
sicp_time sicp_net_next_due(const sicp_net *net);
void sicp_net_finish(sicp_net *net);

const sicp_net_counts *sicp_net_get_counts(const sicp_net *net);
/* Where the attempts with no finding went: "192.0.2.2:5000 refused, 192.0.2.3:5000 did not answer". Free it.
 */
char *sicp_net_describe_failures(const sicp_net *net);

#endif
