/* Reads a source on a thread of its own, so that reading and analysis overlap. */
#ifndef SICP_SNIFFER_READ_AHEAD_H
#define SICP_SNIFFER_READ_AHEAD_H

#include "sniffer/ingest.h"

/* Takes the source, and returns one that gives the same records. That is the source itself unless it is a
 * single stored file and there is a processor to spare. From then on its `warn` may be called on another
 * thread, and only the name and the unit in its info may be used before the end. `ingest`, unless NULL, is
 * shown records early. */
sicp_source *sicp_read_ahead(sicp_source *source, sicp_ingest *ingest);

#endif
