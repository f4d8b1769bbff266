#include "sniffer/logs/guess/dump.h"

#include "common/net/packet.h"

#include <string.h>

enum {
    MOST_REPEATED = 1024 * 1024, /* bytes */
    NARROWEST_FULL_ROW = 8,
    FIRST_ROW = 16, /* bytes that tell a packet */
    IPV4_HEADER = 20,
    IPV6_HEADER = 40,
    LONGEST_PACKET = 9000,
};

static void repeat_row(const sicp_dump *dump, uint32_t size, sicp_dump_step *step)
{
    step->row = size ? g_memdup2(dump->row, dump->length) : NULL;
    step->row_length = size ? dump->length : 0;
    step->row_count = size / dump->length;
}

/* The offsets may be in hex, octal or decimal. A base is ruled out once it fails to fit the length of a row.
 */
static void check_offset(sicp_dump *dump, const uint64_t *offsets, bool is_octal, sicp_dump_step *step)
{
    unsigned wrong = dump->wrong_bases |= is_octal ? 0 : 2;
    uint64_t gap = 0;

    for (unsigned base = G_N_ELEMENTS(dump->offsets); base--;) {
        uint64_t advance = offsets[base] - dump->offsets[base];

        if (advance != dump->length)
            wrong |= 1U << base;
        if (!(dump->wrong_bases & 1U << base) && !(is_octal && !base && gap))
            gap = advance - dump->length;
    }
    if (wrong != 7 && !dump->is_repeating) {
        dump->wrong_bases = (uint8_t)wrong;
        dump->has_counted = true;
    } else if (dump->is_repeating && dump->length <= SICP_WIDEST_ROW && gap % dump->length == 0 &&
               gap <= MOST_REPEATED) {
        repeat_row(dump, (uint32_t)gap, step);
    } else if (dump->is_repeating) {
        step->problem = "follows a * that cannot be expanded; dump with -v";
    } else if (dump->has_counted || (dump->length % NARROWEST_FULL_ROW == 0 && gap % dump->length == 0)) {
        /* Any other number before the bytes merely looks like an offset. */
        step->problem = "does not start where the row before it ended";
    }
}

sicp_dump_step sicp_dump_add_row(sicp_dump *dump, const char *digits, const uint8_t *bytes, uint32_t length)
{
    enum {
        OCTAL_OFFSET = 7 /* digits, as od writes it unless told otherwise */
    };
    const uint64_t offsets[] = {g_ascii_strtoull(digits, NULL, 16), g_ascii_strtoull(digits, NULL, 8),
                                g_ascii_strtoull(digits, NULL, 10)};
    sicp_dump_step step = {0};

    /* An offset of zero starts another dump. */
    if (offsets[0] && dump->length)
        check_offset(dump, offsets, sicp_count_digits(digits) == OCTAL_OFFSET && digits[OCTAL_OFFSET] != ':',
                     &step);
    memcpy(dump->offsets, offsets, sizeof offsets);
    dump->length = length;
    dump->is_repeating = false;
    if (length && length <= SICP_WIDEST_ROW)
        memcpy(dump->row, bytes, length);
    return step;
}

static unsigned word_at(const uint8_t *bytes)
{
    return (unsigned)bytes[0] << 8 | bytes[1];
}

static bool is_ip_type(unsigned ethertype)
{
    return ethertype == 0x0800 || ethertype == 0x86DD;
}

/* The size that an IP header gives, or 0. */
static size_t ip_size(const uint8_t *bytes, size_t length)
{
    if (length >= 4 && bytes[0] >= 0x45 && bytes[0] <= 0x4F)
        return word_at(bytes + 2) >= IPV4_HEADER ? word_at(bytes + 2) : 0;
    return length >= 6 && bytes[0] >> 4 == 6 ? word_at(bytes + 4) + IPV6_HEADER : 0;
}

/* With no link header, more must agree before bytes are taken for a packet. */
static bool is_bare_ip(const uint8_t *bytes, size_t length)
{
    bool is_version_4 = bytes[0] >> 4 == 4;
    uint8_t protocol = bytes[is_version_4 ? 9 : 6];
    size_t size = ip_size(bytes, length);

    return size && size <= LONGEST_PACKET && bytes[is_version_4 ? 8 : 7] && (!is_version_4 || !bytes[7]) &&
           (protocol == 6 || protocol == 17 || protocol == (is_version_4 ? 1 : 58));
}

int sicp_dump_packet_type(const uint8_t *bytes, size_t length, size_t *size)
{
    int type = -1;
    size_t header = 0;

    if (length < FIRST_ROW)
        return -1;

    unsigned ethertype = word_at(bytes + 12);
    if ((ethertype == 0x0800 && bytes[14] >> 4 == 4) || (ethertype == 0x86DD && bytes[14] >> 4 == 6)) {
        type = SICP_LINK_ETHERNET;
        header = 14;
    } else if (ethertype == 0x8100 || (ethertype == 0x0806 && word_at(bytes + 14) == 1)) {
        type = SICP_LINK_ETHERNET;
        header = 18;
    } else if (word_at(bytes) <= 4 && word_at(bytes + 4) <= 8 && is_ip_type(word_at(bytes + 14))) {
        type = SICP_LINK_SLL;
        header = 16;
    } else if (is_ip_type(word_at(bytes)) && !word_at(bytes + 2) && !word_at(bytes + 4)) {
        type = SICP_LINK_SLL2;
        header = 20;
    } else if (bytes[0] && !bytes[1] && !word_at(bytes + 2) && is_bare_ip(bytes + 4, length - 4)) {
        type = SICP_LINK_NULL;
        header = 4;
    } else if (is_bare_ip(bytes, length)) {
        type = SICP_LINK_RAW;
    }
    *size = length > header ? ip_size(bytes + header, length - header) : 0;
    *size += *size ? header : 0;
    return type;
}
