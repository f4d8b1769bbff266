/* Says why a packet that may hold display traffic was not judged, and how to get it read. */
#ifndef SICP_SOURCE_UNREAD_H
#define SICP_SOURCE_UNREAD_H

#include "common/net/search.h"
#include "sniffer/record.h"

/* For a packet that lost part of its display traffic to the snap length. */
void sicp_unread_add_cut(sicp_coverage *coverage, const sicp_record *record);
/* For a packet that was not fed to the analyzer. `is_followed` says that it is on a followed port. */
void sicp_unread_add_sighting(sicp_coverage *coverage, const sicp_catalog *catalog, const sicp_record *record,
                              sicp_packet_kind kind, const sicp_segment *segment, sicp_sighting sighting,
                              bool is_followed);

#endif
