/* Turns the bytes of a field or of a frame's data into its value, and back. */
#ifndef SICP_FRAMING_SPELLING_H
#define SICP_FRAMING_SPELLING_H

#include "common/dialect/framing.h"

/* -1 if a digit is not one. */
int sicp_slot_read_wide(const sicp_slot *slot, const uint8_t *bytes);

/* The number in a slot, less its bias. `bytes` is the head or the tail that the slot is in. */
static inline int sicp_slot_read(const sicp_slot *slot, const uint8_t *bytes)
{
    if (G_LIKELY(slot->size == 1 && slot->spelling == SICP_SPELT_BINARY))
        return (uint8_t)(bytes[slot->at] - slot->bias);
    return sicp_slot_read_wide(slot, bytes);
}

/* Returns false if the number does not fit. */
bool sicp_slot_write(const sicp_framing *framing, const sicp_slot *slot, unsigned number, uint8_t *bytes);

/* Data once its spelling has been taken off. */
typedef struct {
    uint8_t size;
    bool is_misspelt; /* it should have been hex digits, and is left as it came */
    uint8_t bytes[SICP_MAX_DATA];
    uint16_t
        places[SICP_MAX_DATA + 1]; /* where each byte starts among those that were read, and then the end */
} sicp_unspelt;

static inline bool sicp_spelling_is_hex(sicp_spelling spelling)
{
    return spelling == SICP_SPELT_HEX || spelling == SICP_SPELT_HEX_WORDS;
}

/* Reads hex data. After `hex_count` bytes, any more are characters that stand for themselves. */
void sicp_unspell(sicp_spelling spelling, const uint8_t *text, size_t length, size_t hex_count,
                  sicp_unspelt *data);

/* The reverse, for any spelling of data. Returns the length, or SIZE_MAX if that is over `room`. */
size_t sicp_spell(const sicp_framing *framing, sicp_spelling spelling, const uint8_t *data, size_t size,
                  size_t hex_count, uint8_t *text, size_t room);

#endif
