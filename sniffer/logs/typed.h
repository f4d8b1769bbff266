/* Bytes as someone typed or pasted them on one line, in any spelling, with any label and comment. */
#ifndef SICP_LOGS_TYPED_H
#define SICP_LOGS_TYPED_H

#include "common/sicp.h"

typedef enum {
    SICP_TYPED_PROSE,   /* a title, a note or nothing */
    SICP_TYPED_DAMAGED, /* meant as bytes, but it cannot be read */
    SICP_TYPED_BYTES,
    /* The last two are hex, but might be words or numbers: what is around them must decide. */
    SICP_TYPED_PAIRS, /* "12 01" */
    SICP_TYPED_RUN,   /* "20240131", "DEAD BEEF" or "00:11:22:33:44:55" */
} sicp_typed;

/* Replaces the contents of `bytes`. With `is_expected`, whatever is hex is bytes. */
sicp_typed sicp_typed_read(const char *line, bool is_expected, GByteArray *bytes);

/* Whether there are bytes, and all of them are in faultless frames. */
bool sicp_typed_is_faultless(const uint8_t *bytes, size_t length);

#endif
