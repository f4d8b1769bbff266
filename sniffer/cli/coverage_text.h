/* The account of a source's inputs, gathered and put into words. Free the texts. */
#ifndef SICP_CLI_COVERAGE_TEXT_H
#define SICP_CLI_COVERAGE_TEXT_H

#include "sniffer/record.h"

/* Adds the account of each input, as it stands. */
void sicp_coverage_add_inputs(sicp_coverage *coverage, sicp_source *source);

/* "packets 3-5, 9 and 40 more up to 900", or "line 7 of a.log; line 2 of b.log". Empty if no place is known.
 * With no source, the places are packets. */
char *sicp_places_text(const sicp_places *places, sicp_source *source);
/* "Display frames on TCP port 5001 (packets 3-5): add --port 5001." */
char *sicp_unread_text(const sicp_unread *unread, sicp_source *source);

#endif
