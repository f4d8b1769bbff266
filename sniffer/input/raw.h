/* Reads a dump of the bytes themselves, as `cat /dev/ttyUSB0` gives. */
#ifndef SICP_INPUT_RAW_H
#define SICP_INPUT_RAW_H

#include "sniffer/input/input.h"

typedef struct {
    size_t framed; /* how many bytes are in faultless frames */
    size_t first;  /* where the first such frame starts, if there is one */
} sicp_raw_survey;

sicp_raw_survey sicp_raw_find_frames(const sicp_input *input, sicp_span bytes);
/* Owns the input. A record's number is the place of its first byte; `offset` bytes have been taken. */
sicp_source *sicp_raw_open(sicp_input *input, uint64_t offset);

#endif
