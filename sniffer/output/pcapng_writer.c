#include "sniffer/output/pcapng_writer.h"

#include <string.h>

static void put(sicp_pcapng_writer *writer, const void *bytes, size_t length)
{
    static const uint8_t padding[3];

    g_byte_array_append(writer->bytes, bytes, (unsigned)length);
    g_byte_array_append(writer->bytes, padding, (unsigned)(sicp_pcapng_padded(length) - length));
}

static void put32(sicp_pcapng_writer *writer, uint32_t value)
{
    put(writer, &value, sizeof value);
}

static void put_pair(sicp_pcapng_writer *writer, uint16_t first, uint16_t second)
{
    put(writer, (uint16_t[]){first, second}, 2 * sizeof first);
}

static void begin(sicp_pcapng_writer *writer, uint32_t type)
{
    writer->start = writer->bytes->len;
    writer->has_options = false;
    put32(writer, type);
    put32(writer, 0);
}

void sicp_pcapng_begin_section(sicp_pcapng_writer *writer)
{
    const int64_t unknown_length = -1;

    begin(writer, SICP_PCAPNG_SECTION);
    put32(writer, SICP_PCAPNG_BYTE_ORDER_MARK);
    put_pair(writer, SICP_PCAPNG_VERSION, 0);
    put(writer, &unknown_length, sizeof unknown_length);
}

void sicp_pcapng_begin_interface(sicp_pcapng_writer *writer, const sicp_pcapng_interface *described)
{
    const uint8_t decimal_places = described->is_timed ? 9 : 0;
    const int64_t offset = described->origin / SICP_SECOND;

    begin(writer, SICP_PCAPNG_INTERFACE);
    put_pair(writer, (uint16_t)described->link_type, 0);
    put32(writer, 0); /* no snap length */
    sicp_pcapng_add_option(writer, SICP_PCAPNG_INTERFACE_RESOLUTION, &decimal_places, sizeof decimal_places);
    if (offset)
        sicp_pcapng_add_option(writer, SICP_PCAPNG_INTERFACE_TIME_OFFSET, &offset, sizeof offset);
}

static void begin_stamped(sicp_pcapng_writer *writer, uint32_t type, const sicp_pcapng_interface *from,
                          const sicp_record *record)
{
    uint64_t ticks = record->time > from->origin ? (uint64_t)(record->time - from->origin) : 0;

    begin(writer, type);
    put32(writer, record->interface_index);
    put32(writer, (uint32_t)(ticks >> 32));
    put32(writer, (uint32_t)ticks);
}

void sicp_pcapng_begin_packet(sicp_pcapng_writer *writer, const sicp_pcapng_interface *from,
                              const sicp_record *packet)
{
    begin_stamped(writer, SICP_PCAPNG_PACKET, from, packet);
    put32(writer, packet->length);
    put32(writer, packet->original_length);
    put(writer, packet->data, packet->length);
}

void sicp_pcapng_begin_statistics(sicp_pcapng_writer *writer, const sicp_pcapng_interface *from,
                                  const sicp_record *drop)
{
    begin_stamped(writer, SICP_PCAPNG_STATISTICS, from, drop);
}

void sicp_pcapng_add_option(sicp_pcapng_writer *writer, uint16_t code, const void *value, size_t length)
{
    length = MIN(length, UINT16_MAX);
    put_pair(writer, code, (uint16_t)length);
    put(writer, value, length);
    writer->has_options = true;
}

void sicp_pcapng_add_count(sicp_pcapng_writer *writer, uint16_t code, uint64_t count)
{
    sicp_pcapng_add_option(writer, code, &count, sizeof count);
}

void sicp_pcapng_end_block(sicp_pcapng_writer *writer)
{
    if (writer->has_options)
        put_pair(writer, SICP_PCAPNG_END_OF_OPTIONS, 0);

    uint32_t size = (uint32_t)(writer->bytes->len - writer->start + sizeof size);
    put32(writer, size);
    memcpy(writer->bytes->data + writer->start + sizeof size, &size, sizeof size);
}
