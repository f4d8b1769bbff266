/* What the front ends call the owner of a frame or a finding. */
#ifndef SICP_EXPLAIN_LABEL_H
#define SICP_EXPLAIN_LABEL_H

#include "common/sicp.h"

/* "192.0.2.2:5000", or the name of its line once the input has shown several. Otherwise NULL. Free it. */
char *sicp_display_address(const sicp_display *display);

/* As sicp_display_name(), but with that address, and what is no display is not called one: "Damaged ID 17",
 * "The line", "Link to 192.0.2.2:5000". */
char *sicp_display_label(const sicp_display *display, char *buffer, size_t size);

/* The display's dialects, if its model name, the user, or a protocol that only one maker uses says who made
 * it. Otherwise 0. That its replies fit a maker's list proves nothing, as several makers copy one list. */
sicp_dialect_set sicp_display_proven_dialects(const sicp_display *display);

#endif
