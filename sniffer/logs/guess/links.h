/* Puts each message on its link, so that two displays are two links. link_rule.h says how. */
#ifndef SICP_LOGS_LINKS_H
#define SICP_LOGS_LINKS_H

#include "sniffer/logs/guess/message.h"
#include "sniffer/logs/sink/sink.h"

typedef struct sicp_log_links sicp_log_links;

/* Doubts, warnings and errors go to the sink. */
sicp_log_links *sicp_log_links_new(sicp_sink *sink);
void sicp_log_links_free(sicp_log_links *links);
/* Learns from the messages, then sets the link of each. Those of a link that carries no frames, while another
 * does, are some other device's, and become nothing. */
void sicp_log_links_assign(sicp_log_links *links, GArray *messages, const sicp_log_timing *timing);
/* How many links there are that carry frames. */
unsigned sicp_log_links_count(const sicp_log_links *links);
/* Appends where the links came from. */
void sicp_log_links_describe(const sicp_log_links *links, GString *text);

#endif
