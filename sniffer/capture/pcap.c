#include "sniffer/capture/pcap.h"

#include "common/base/byte_order.h"
#include "common/net/packet.h"
#include "common/usb/usb.h"
#include "sniffer/capture/stamp.h"

#define MICROSECOND_MAGIC 0xA1B2C3D4
#define NANOSECOND_MAGIC 0xA1B23C4D
#define PATCHED_MAGIC 0xA1B2CD34 /* from some old Linux systems */

enum {
    FILE_HEADER = 24,
    VERSION_AT = 4,
    LINK_TYPE_AT = 20,
    VERSION = 2,
    LINK_TYPE_MASK = 0xFFFF, /* above it is the length of any frame check sequence */
    OLD_RAW_LINK_TYPE = 12,

    PACKET_HEADER = 16,
    PATCHED_PACKET_HEADER = 24,
    FRACTION_AT = 4,
    LENGTH_AT = 8,
    ORIGINAL_LENGTH_AT = 12,
    LARGEST_PACKET = 262144,
    MOST_AT_ZERO = 512, /* packets; fewer than sicp_time_order_reach() */
};

typedef struct {
    sicp_parser parser;
    size_t header_size;
    size_t largest;
    int64_t tick; /* in nanoseconds */
    int link_type;
    uint64_t stamp_ahead; /* the seconds, and then their fraction */
} pcap_parser;

static bool is_big_endian(const uint8_t *magic)
{
    return magic[0] == MICROSECOND_MAGIC >> 24;
}

static uint32_t magic_of(const uint8_t *bytes)
{
    return sicp_read32(bytes, is_big_endian(bytes));
}

bool sicp_pcap_has_magic(const uint8_t *bytes)
{
    uint32_t magic = magic_of(bytes);

    return magic == MICROSECOND_MAGIC || magic == NANOSECOND_MAGIC || magic == PATCHED_MAGIC;
}

static size_t largest_packet(int link_type)
{
    return sicp_usb_is_link_type(link_type) ? SICP_LARGEST_BLOCK : LARGEST_PACKET;
}

/* Three of those kinds share the usual magic number. They are known by an impossible time or length where the
 * second packet's header would normally be. */
bool sicp_pcap_has_longer_headers(sicp_span head)
{
    bool is_big = is_big_endian(head.data);

    if (magic_of(head.data) != MICROSECOND_MAGIC || head.length < FILE_HEADER + PACKET_HEADER)
        return magic_of(head.data) == PATCHED_MAGIC;

    size_t largest = largest_packet((int)(sicp_read32(head.data + LINK_TYPE_AT, is_big) & LINK_TYPE_MASK));
    uint64_t second =
        (uint64_t)FILE_HEADER + PACKET_HEADER + sicp_read32(head.data + FILE_HEADER + LENGTH_AT, is_big);
    return second + PACKET_HEADER <= head.length &&
           (sicp_read32(head.data + second + FRACTION_AT, is_big) > G_USEC_PER_SEC ||
            sicp_read32(head.data + second + LENGTH_AT, is_big) > largest);
}

static bool look_ahead(sicp_parser *parser, sicp_span bytes, sicp_lead *lead)
{
    pcap_parser *self = (pcap_parser *)parser;
    sicp_lead ahead = *lead;
    uint64_t last = self->stamp_ahead;
    bool is_big = parser->is_big_endian;

    while (ahead.size + self->header_size <= bytes.length) {
        const uint8_t *header = bytes.data + ahead.size;
        uint32_t length = sicp_read32(header + LENGTH_AT, is_big);
        uint64_t stamp =
            (uint64_t)sicp_read32(header, is_big) << 32 | sicp_read32(header + FRACTION_AT, is_big);

        if (length > self->largest || stamp < last)
            return false;
        if (ahead.size + self->header_size + length > bytes.length)
            break;
        ahead.size += self->header_size + length;
        ahead.packets++;
        /* A few stamps of 0 are a clock that starts there. More may mean that the capture has no times. */
        last = ahead.packets > MOST_AT_ZERO ? MAX(stamp, 1) : stamp;
    }
    self->stamp_ahead = last;
    *lead = ahead;
    return true;
}

static sicp_parsed parse_packet(sicp_parser *parser, sicp_span bytes, sicp_record *record)
{
    const pcap_parser *self = (pcap_parser *)parser;
    bool is_big = parser->is_big_endian;

    if (bytes.length < self->header_size)
        return sicp_parser_answer(parser, SICP_PARSED_TOO_FEW, self->header_size);

    uint32_t length = sicp_read32(bytes.data + LENGTH_AT, is_big);
    if (length > self->largest)
        return sicp_parser_refuse(parser, "a packet has an impossible length");
    if (bytes.length < self->header_size + length)
        return sicp_parser_answer(parser, SICP_PARSED_TOO_FEW, self->header_size + length);
    *record = (sicp_record){
        .type = SICP_RECORD_PACKET,
        .time = sicp_capture_time(sicp_read32(bytes.data, is_big),
                                  sicp_read32(bytes.data + FRACTION_AT, is_big) * self->tick),
        .number = ++parser->count,
        .data = bytes.data + self->header_size,
        .length = length,
        .original_length = sicp_read32(bytes.data + ORIGINAL_LENGTH_AT, is_big),
        .link_type = self->link_type,
    };
    return sicp_parser_answer(parser, SICP_PARSED_RECORD, self->header_size + length);
}

static sicp_parsed parse_file_header(sicp_parser *parser, sicp_span bytes, G_GNUC_UNUSED sicp_record *record)
{
    pcap_parser *self = (pcap_parser *)parser;

    if (bytes.length < FILE_HEADER)
        return sicp_parser_answer(parser, SICP_PARSED_TOO_FEW, FILE_HEADER);
    parser->is_big_endian = is_big_endian(bytes.data);
    if (sicp_read16(bytes.data + VERSION_AT, parser->is_big_endian) != VERSION)
        return sicp_parser_refuse(parser, "its version is unknown");

    self->link_type = (int)(sicp_read32(bytes.data + LINK_TYPE_AT, parser->is_big_endian) & LINK_TYPE_MASK);
    if (self->link_type == OLD_RAW_LINK_TYPE)
        self->link_type = SICP_LINK_RAW;
    self->largest = largest_packet(self->link_type);
    self->header_size = magic_of(bytes.data) == PATCHED_MAGIC ? PATCHED_PACKET_HEADER : PACKET_HEADER;
    self->tick = magic_of(bytes.data) == NANOSECOND_MAGIC ? 1 : SICP_SECOND / G_USEC_PER_SEC;
    parser->interface_count = 1;
    parser->parse = parse_packet;
    parser->look_ahead = look_ahead;
    return sicp_parser_answer(parser, SICP_PARSED_NO_RECORD, FILE_HEADER);
}

static void parser_free(sicp_parser *parser)
{
    g_free(parser);
}

sicp_parser *sicp_pcap_parser_new(void)
{
    pcap_parser *self = g_new0(pcap_parser, 1);

    self->parser = (sicp_parser){.parse = parse_file_header, .free = parser_free};
    return &self->parser;
}
