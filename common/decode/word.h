/* The number that a parameter of type SICP_PARAM_WORD holds, to and from its bytes. */
#ifndef SICP_DECODE_WORD_H
#define SICP_DECODE_WORD_H

#include "common/dialect/dialect.h"

/* Returns false, and gives 0, if the bytes should be digits and are not. A number below zero is an int32_t.
 */
bool sicp_word_read(const sicp_param *param, const uint8_t *bytes, size_t size, uint32_t *number);

/* Returns how many bytes it took, which is as few as the parameter allows, or 0 if the number does not fit.
 */
size_t sicp_word_write(const sicp_param *param, uint32_t number, uint8_t *bytes);

#endif
