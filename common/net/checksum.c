/* A sum in ones' complement comes out the same in any byte order and word size, so this adds 64-bit words,
 * read as little-endian. */
#include "common/net/checksum.h"

#include <string.h>

enum {
    PROTOCOL_TCP = 6,
    CHECKSUM_AT = 16,
};

static inline uint64_t add(uint64_t sum, uint64_t word)
{
    sum += word;
    return sum + (sum < word);
}

static inline uint64_t word_at(const uint8_t *bytes)
{
    uint64_t word;

    memcpy(&word, bytes, sizeof word);
    return GUINT64_FROM_LE(word);
}

/* There are at least 8 bytes. */
static inline uint64_t add_bytes(uint64_t sum, const uint8_t *bytes, size_t length)
{
    size_t at = 0;

    for (; at + 8 < length; at += 8)
        sum = add(sum, word_at(bytes + at));
    /* The last word overlaps the one before, so the bytes that they share are shifted out. */
    return add(sum, word_at(bytes + length - 8) >> 8 * (at + 8 - length));
}

sicp_checksum sicp_checksum_check(const sicp_segment *segment)
{
    const uint8_t *header = segment->header;

    if (!header || segment->captured < segment->length)
        return SICP_CHECKSUM_UNKNOWN;

    size_t size = (size_t)(segment->payload - header) + segment->length;
    /* In a packet, the destination follows the source. */
    uint64_t pseudo_header = add_bytes(GUINT32_SWAP_LE_BE((uint32_t)size + PROTOCOL_TCP),
                                       segment->addresses[0], (size_t)segment->address_size * 2);
    if (add_bytes(pseudo_header, header, size) % 0xFFFF == 0)
        return SICP_CHECKSUM_RIGHT;

    unsigned stated = GUINT16_SWAP_LE_BE(sicp_get16(header + CHECKSUM_AT));
    return !stated || stated % 0xFFFF == pseudo_header % 0xFFFF ? SICP_CHECKSUM_UNFINISHED
                                                                : SICP_CHECKSUM_WRONG;
}
