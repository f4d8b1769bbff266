/* Unpacks gzip as it arrives. zlib's own gzread() waits to fill its buffer, which would stall a live pipe. */
#ifndef SICP_INPUT_GZIP_H
#define SICP_INPUT_GZIP_H

#include "sniffer/input/stored.h"

typedef enum {
    SICP_GZIP_GOING,
    SICP_GZIP_ENDED,
    SICP_GZIP_CUT,
    SICP_GZIP_DAMAGED,
} sicp_gzip_state;

typedef struct sicp_gzip sicp_gzip;

bool sicp_gzip_has_magic(const uint8_t *bytes, size_t length);
/* `head` is what has already been read from `stored`. */
sicp_gzip *sicp_gzip_new(sicp_stored *stored, const uint8_t *head, size_t length);
void sicp_gzip_free(sicp_gzip *gzip);
/* Returns 0 at the end, and when there is nothing to give without waiting and `may_wait` is false. */
size_t sicp_gzip_read(sicp_gzip *gzip, uint8_t *buffer, size_t size, bool may_wait);
sicp_gzip_state sicp_gzip_get_state(const sicp_gzip *gzip);

#endif
