/* Takes out the marks that a terminal driver adds under PARMRK.
 *
 *     FF FF      a real FF
 *     FF 00 xx   xx, received with a framing or parity error
 *     FF 00 00   a break, which is no byte at all
 */
#ifndef SICP_SERIAL_MARKS_H
#define SICP_SERIAL_MARKS_H

#include <stddef.h>
#include <stdint.h>

/* Starts as zeros. */
typedef struct {
    uint8_t held; /* bytes of a mark that the last read left unfinished */
} sicp_marks;

typedef struct {
    size_t length;
    uint32_t framing_errors;
    uint32_t breaks;
} sicp_unmarked;

/* Writes the wire's bytes to `bytes`, which needs room for `length` + 1. */
sicp_unmarked sicp_marks_decode(sicp_marks *marks, const uint8_t *marked, size_t length, uint8_t *bytes);

#endif
