/* A source that captures on a network interface, through libpcap. It gives the packets on the displays'
 * ports, in any tunnel, and those that show display frames elsewhere. */
#ifndef SICP_LIVE_H
#define SICP_LIVE_H

#include "sniffer/source/source.h"

typedef struct {
    const char *interface;
    const sicp_catalog *catalog;
    const GArray *ports; /* beside those of its framings, as uint16_t */
    const char *filter;  /* in pcap-filter syntax, to narrow the capture further; may be NULL */
    bool is_promiscuous;
} sicp_live_settings;

/* Copies `options`. The source ends only when `idle` says so, or the interface goes away. Under sudo, the
 * process then belongs to the user who ran sudo. */
sicp_source *sicp_live_open(const sicp_live_settings *settings, const sicp_source_options *options,
                            GError **error);
/* As numbered in capture files. */
int sicp_live_link_type(const sicp_source *source);
/* Packets that the kernel had no room for. Call it from the thread that reads. */
uint64_t sicp_live_dropped(sicp_source *source);

/* What is listened for: "port 5000 or port 1515". Free it. */
char *sicp_live_filter(const sicp_live_settings *settings);
/* The names of the interfaces that are up, ending with NULL. Free it with g_strfreev(). */
char **sicp_live_interfaces(void);

#endif
