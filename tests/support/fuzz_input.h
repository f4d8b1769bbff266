/* Reads a fuzzer's input as a list of choices. Past its end, every byte is 0. */
#ifndef TESTS_SUPPORT_INPUT_H
#define TESTS_SUPPORT_INPUT_H

#include "common/sicp.h"

typedef struct {
    const uint8_t *data;
    size_t size;
    sicp_time time;
} fuzz_input;

/* Keeps only the start of a long input, since many short sessions find more than a few long ones. */
fuzz_input fuzz_input_short(const uint8_t *data, size_t size);
uint8_t fuzz_byte(fuzz_input *input);
/* Moves the time by a step near one of the protocol's limits; now and then back, or to an extreme. */
sicp_time fuzz_time(fuzz_input *input);
/* Raw bytes, or a well-formed frame, which mutation alone would seldom keep a checksum for. */
GByteArray *fuzz_bytes(fuzz_input *input);
sicp_options *fuzz_options(fuzz_input *input);

#endif
