#include "tests/accuracy/recording.h"

#include "sniffer/output/pcapng_writer.h"
#include "sniffer/source/detect.h"

#include <string.h>

recording *recording_new(int link_type)
{
    return g_memdup2(&(recording){link_type, g_ptr_array_new_with_free_func(g_free)}, sizeof(recording));
}

void recording_free(recording *self)
{
    g_ptr_array_unref(self->packets);
    g_free(self);
}

recorded_packet *recording_add(recording *self, sicp_time time, const uint8_t *bytes, size_t length,
                               int64_t message)
{
    recorded_packet *packet = g_malloc(sizeof *packet + length);

    *packet = (recorded_packet){time, message, .length = length};
    memcpy(packet->bytes, bytes, length);
    g_ptr_array_add(self->packets, packet);
    return packet;
}

GPtrArray *recording_steal(recording *self)
{
    GPtrArray *packets = self->packets;

    self->packets = g_ptr_array_new_with_free_func(g_free);
    return packets;
}

GByteArray *recording_as_pcapng(const recording *self)
{
    const sicp_pcapng_interface each = {self->link_type, !self->is_untimed};
    sicp_pcapng_writer writer = {g_byte_array_new()};
    sicp_record record = {0};

    sicp_pcapng_begin_section(&writer);
    sicp_pcapng_end_block(&writer);
    for (int i = 0; i <= self->has_two_interfaces; i++) {
        sicp_pcapng_begin_interface(&writer, &each);
        sicp_pcapng_end_block(&writer);
    }
    for (unsigned i = 0; i < self->packets->len; i++) {
        const recorded_packet *packet = self->packets->pdata[i];

        record = (sicp_record){.time = self->is_untimed ? SICP_NO_TIME : packet->time,
                               .data = packet->bytes,
                               .length = (uint32_t)packet->length,
                               .original_length = (uint32_t)packet->length,
                               .interface_index = packet->interface_index};
        sicp_pcapng_begin_packet(&writer, &each, &record);
        if (packet->drops)
            sicp_pcapng_add_count(&writer, SICP_PCAPNG_PACKET_DROPS, packet->drops);
        sicp_pcapng_end_block(&writer);
    }
    if (self->closing_drops) {
        sicp_pcapng_begin_statistics(&writer, &each, &record);
        sicp_pcapng_add_count(&writer, SICP_PCAPNG_STATISTICS_INTERFACE_DROPS, self->closing_drops);
        sicp_pcapng_end_block(&writer);
    }
    return writer.bytes;
}

GByteArray *recording_as_pcap(const recording *self)
{
    const uint32_t header[] = {GUINT32_TO_LE(0xA1B23C4D),     GUINT32_TO_LE(4 << 16 | 2), 0, 0, 0,
                               GUINT32_TO_LE(self->link_type)};
    GByteArray *file = g_byte_array_append(g_byte_array_new(), (const uint8_t *)header, sizeof header);

    for (unsigned i = 0; i < self->packets->len; i++) {
        const recorded_packet *packet = self->packets->pdata[i];
        const uint32_t fields[] = {GUINT32_TO_LE(packet->time / SICP_SECOND),
                                   GUINT32_TO_LE(packet->time % SICP_SECOND), GUINT32_TO_LE(packet->length),
                                   GUINT32_TO_LE(packet->length)};

        g_byte_array_append(file, (const uint8_t *)fields, sizeof fields);
        g_byte_array_append(file, packet->bytes, (unsigned)packet->length);
    }
    return file;
}

void recording_audit_source(sicp_source *source, sicp_analyzer *analyzer)
{
    g_autoptr(sicp_ingest) ingest = sicp_ingest_new(analyzer);
    sicp_source_status status;
    sicp_record record;

    g_assert_nonnull(source);
    while ((status = source->next(source, &record, NULL)) == SICP_SOURCE_RECORD)
        sicp_ingest_record(ingest, &record);
    g_assert_true(status == SICP_SOURCE_END && !source->info(source, 0)->is_incomplete);
    sicp_ingest_finish(ingest);
    sicp_source_free(source);
}

void recording_audit_file(const GByteArray *file, sicp_analyzer *analyzer)
{
    sicp_input *input =
        sicp_input_from_bytes("session", (sicp_span){file->data, file->len}, &(sicp_source_options){0});

    recording_audit_source(sicp_detect_open(input, NULL, true, NULL), analyzer);
}
