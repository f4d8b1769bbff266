/* Puts the values of a reading into words. */
#ifndef SICP_EXPLAIN_VALUE_H
#define SICP_EXPLAIN_VALUE_H

#include "common/decode/reading.h"

/* Holds any one value whole, even if every byte of it is spelled \xNN. */
#define SICP_VALUE_TEXT_SIZE (4 * SICP_MAX_DATA + 64)

/* "HDMI 1", "06:30", "42 C" */
void sicp_value_add_text(sicp_text *text, const sicp_frame *frame, const sicp_value *value);
/* " (HDMI only)", if the vendor marks the value so. */
void sicp_value_add_mark(sicp_text *text, const sicp_value *value);
/* The number as a user knows it: 30 for a byte of 3 that counts tens of seconds. */
int32_t sicp_value_number(const sicp_frame *frame, const sicp_value *value);
/* Whether the text is just that number, with its unit if it has one. */
bool sicp_value_is_number(const sicp_frame *frame, const sicp_value *value);

#endif
