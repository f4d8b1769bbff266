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
    {"xor8", "XOR", sicp_xor, 0x31, 1, false},
    {"sum8", "sum", sum, 0xDD, 1, false},
    {"negsum8", "negated sum", negated_sum, 0x23, 1, false},
    {"notsum8", "inverted sum", inverted_sum, 0x22, 1, false},
    {"modbus16", "Modbus CRC", modbus_crc, 0x4B37, 2, true},
};

const sicp_checksum_rule *sicp_checksum_rule_at(unsigned index)
{
    return index < G_N_ELEMENTS(checksums) ? &checksums[index] : NULL;
}
