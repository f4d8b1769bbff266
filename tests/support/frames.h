/* Builds frames for tests, without the library's help. */
#ifndef TESTS_FRAMES_H
#define TESTS_FRAMES_H

#include <glib.h>
#include <stdint.h>

/* Appends a well-formed frame made of `parts`: the header, the monitor ID, the type if the header is A8 or
 * 25, the code and the data. */
void test_frame_append(GByteArray *bytes, const uint8_t *parts, size_t count);

/* Reads hex bytes, 'text', the parts of frames in brackets, and in braces what a Philips frame has between
 * its size and its checksum: "[A6 01 18 02] 0D 0A {01 00 19}". */
GByteArray *test_bytes(const char *notation);

#endif
