/* Names displays as their vendors know them, and only as far as the traffic shows. Free the texts. */
#ifndef AUDIT_PRODUCTS_H
#define AUDIT_PRODUCTS_H

#include "audit/tally.h"

/* "AG Neovo NSD", or NULL if the traffic does not show the maker. */
char *audit_phrase_product(const sicp_display *display);
/* "SICP (AG Neovo NSD); MDC (Samsung signage)". Empty if the traffic shows no protocol. */
char *audit_phrase_protocols(const audit_tally *tally);
/* A sentence to put above the sources if they may not be those of the displays' maker; otherwise NULL. */
const char *audit_phrase_source_caveat(const audit_tally *tally);
/* The finding's rule, and what it amounts to for displays of these dialects. */
char *audit_phrase_rule(const audit_tally *tally, sicp_finding_kind kind, sicp_dialect_set dialects);

#endif
