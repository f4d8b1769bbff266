#include "common/decode/word.h"

static bool read_digits(const sicp_param *param, const uint8_t *digits, size_t size, uint32_t *number)
{
    bool is_negative = param->is_signed && size > 1 && digits[0] == '-';
    uint32_t sum = 0;

    for (size_t i = is_negative; i < size; i++) {
        int digit = g_ascii_xdigit_value((char)digits[i]);

        if (digit < 0 || digit >= param->base)
            return false;
        sum = sum * param->base + (uint32_t)digit;
    }
    *number = is_negative ? -sum : sum;
    return true;
}

bool sicp_word_read(const sicp_param *param, const uint8_t *bytes, size_t size, uint32_t *number)
{
    *number = 0;
    if (param->base)
        return read_digits(param, bytes, size, number);
    if (param->is_signed && bytes[param->is_low_first ? size - 1 : 0] > INT8_MAX)
        *number = UINT32_MAX;
    for (size_t i = 0; i < size; i++)
        *number = *number << 8 | bytes[param->is_low_first ? size - 1 - i : i];
    return true;
}

static void write_in(const sicp_param *param, uint32_t number, uint8_t *bytes, size_t size)
{
    bool has_minus = param->base && param->is_signed && number > INT32_MAX;
    unsigned base = param->base ? param->base : UINT8_MAX + 1;

    if (has_minus)
        number = -number;
    for (size_t i = 0; i < size; i++, number /= base)
        bytes[param->is_low_first ? i : size - 1 - i] =
            param->base ? (uint8_t) "0123456789ABCDEF"[number % base] : (uint8_t)number;
    if (has_minus)
        bytes[0] = '-';
}

size_t sicp_word_write(const sicp_param *param, uint32_t number, uint8_t *bytes)
{
    for (size_t size = param->min_size; size <= param->max_size; size++) {
        uint32_t read;

        write_in(param, number, bytes, size);
        if (sicp_word_read(param, bytes, size, &read) && read == number)
            return size;
    }
    return 0;
}
