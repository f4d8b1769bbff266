/* Works out the request that a faulty one should have been. */
#ifndef SICP_DECODE_MEND_H
#define SICP_DECODE_MEND_H

#include "common/framing/message.h"

/* Writes a request that has the same ID, code and values, and in which a candidate finds nothing wrong.
 * Returns its size, or 0 if there is none, as when a value is out of range or missing. A user may paste
 * the result into a terminal, so there is also none if any dialect would read it as dangerous. */
size_t sicp_mend(const sicp_frame *request, uint8_t bytes[SICP_MAX_FRAME]);

#endif
