/* The protocol's preferences. Its TCP ports are Wireshark's own, shared with Decode As. */
#ifndef DISSECTOR_PREFERENCES_H
#define DISSECTOR_PREFERENCES_H

#include "common/sicp.h"

void sicp_preferences_register(int protocol);
/* The analyzer's options, as the preferences now stand. */
sicp_options *sicp_preferences_options(void);

#endif
