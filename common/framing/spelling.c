#include "common/framing/spelling.h"

#include <string.h>

static unsigned base_of(const sicp_slot *slot)
{
    return slot->spelling == SICP_SPELT_HEX ? 16 : slot->spelling == SICP_SPELT_DECIMAL ? 10 : 256;
}

static uint8_t digit_of(const sicp_framing *framing, unsigned value)
{
    return (uint8_t)(framing->sends_small_hex ? "0123456789abcdef" : "0123456789ABCDEF")[value];
}

int sicp_slot_read_wide(const sicp_slot *slot, const uint8_t *bytes)
{
    unsigned base = base_of(slot);
    uint64_t number = 0;

    for (unsigned i = 0; i < slot->size; i++) {
        uint8_t byte = bytes[slot->at + (slot->spelling == SICP_SPELT_LOW_FIRST ? slot->size - 1U - i : i)];
        int digit = base == 256 ? byte : g_ascii_xdigit_value((char)byte);

        if (digit < 0 || (unsigned)digit >= base)
            return -1;
        number = number * base + (unsigned)digit;
    }
    return (int)(number & INT_MAX);
}

bool sicp_slot_write(const sicp_framing *framing, const sicp_slot *slot, unsigned number, uint8_t *bytes)
{
    unsigned base = base_of(slot);

    if (slot->bias && number <= UINT8_MAX)
        number = (number + slot->bias) & UINT8_MAX;
    for (unsigned i = 0; i < slot->size; i++, number /= base)
        bytes[slot->at + (slot->spelling == SICP_SPELT_LOW_FIRST ? i : slot->size - 1U - i)] =
            base == 256 ? (uint8_t)number : digit_of(framing, number % base);
    return !number;
}

static void add(sicp_unspelt *data, unsigned byte, size_t place)
{
    if (data->size < SICP_MAX_DATA) {
        data->places[data->size] = (uint16_t)place;
        data->bytes[data->size++] = (uint8_t)byte;
    }
}

void sicp_unspell(sicp_spelling spelling, const uint8_t *text, size_t length, size_t hex_count,
                  sicp_unspelt *data)
{
    bool has_spaces = spelling == SICP_SPELT_HEX_WORDS;
    size_t at = 0;

    data->size = 0;
    data->is_misspelt = false;
    while (at < length && data->size < hex_count && !data->is_misspelt) {
        /* A number with an odd count of digits has lost its leading zero. */
        bool is_single = has_spaces ? at + 1 == length || text[at + 1] == ' '
                                    : (hex_count > length / 2 && (length - at) % 2);
        int high = is_single ? 0 : g_ascii_xdigit_value((char)text[at]);
        int low = g_ascii_xdigit_value((char)text[at + !is_single]);

        data->is_misspelt = high < 0 || low < 0;
        if (!data->is_misspelt) {
            add(data, (unsigned)(high << 4 | low), at);
            at += is_single ? 1 : 2;
        }
        while (has_spaces && at < length && text[at] == ' ')
            at++;
    }
    for (; at < length; at++)
        add(data, text[at], at);
    data->places[data->size] = (uint16_t)length;
}

size_t sicp_spell(const sicp_framing *framing, sicp_spelling spelling, const uint8_t *data, size_t size,
                  size_t hex_count, uint8_t *text, size_t room)
{
    size_t length = 0;

    for (size_t i = 0; i < size; i++) {
        bool is_hex = sicp_spelling_is_hex(spelling) && i < hex_count;
        bool has_space = spelling == SICP_SPELT_HEX_WORDS && i && i <= hex_count;

        if (length + has_space + is_hex >= room)
            return SIZE_MAX;
        if (has_space)
            text[length++] = ' ';
        if (is_hex)
            text[length++] = digit_of(framing, data[i] >> 4);
        text[length++] = is_hex ? digit_of(framing, data[i] & 0x0F) : data[i];
    }
    return length;
}
