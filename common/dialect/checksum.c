#include "common/dialect/checksum.h"

unsigned sicp_xor(const uint8_t *bytes, size_t length)
{
    unsigned result = 0;

    while (length--)
        result ^= *bytes++;
    return result;
}

static unsigned sum(const uint8_t *bytes, size_t length)
{
    unsigned result = 0;

    while (length--)
        result += *bytes++;
    return result & UINT8_MAX;
}

/* With it, the bytes add up to zero. */
static unsigned negated_sum(const uint8_t *bytes, size_t length)
{
    return -sum(bytes, length) & UINT8_MAX;
}

static unsigned inverted_sum(const uint8_t *bytes, size_t length)
{
    return ~sum(bytes, length) & UINT8_MAX;
}

static unsigned modbus_crc(const uint8_t *bytes, size_t length)
{
    unsigned crc = 0xFFFF;

    while (length--) {
        crc ^= *bytes++;
        for (unsigned bit = 0; bit < CHAR_BIT; bit++)
            crc = crc >> 1 ^ (crc & 1 ? 0xA001 : 0);
    }
    return crc;
}

static const sicp_checksum_rule checksums[] = {
    {"xor8", "XOR", 1, false, sicp_xor, 0x31},
    {"sum8", "sum", 1, false, sum, 0xDD},
    {"negsum8", "negated sum", 1, false, negated_sum, 0x23},
    {"notsum8", "inverted sum", 1, false, inverted_sum, 0x22},
    {"modbus16", "Modbus CRC", 2, true, modbus_crc, 0x4B37},
};

const sicp_checksum_rule *sicp_checksum_rule_at(unsigned index)
{
    return index < G_N_ELEMENTS(checksums) ? &checksums[index] : NULL;
}
