#include "sniffer/input/capture.h"

#include "common/net/packet.h"

#include <pcap/pcap.h>

typedef struct {
    sicp_reader reader;
    pcap_t *pcap;
    int link_type;
    uint64_t count;
} capture;

const char *sicp_capture_recognise(sicp_span head)
{
    /* Microseconds, nanoseconds, and the variant that some old Linux systems wrote. */
    static const uint32_t pcap_magics[] = {0xA1B2C3D4, 0xA1B23C4D, 0xA1B2CD34};
    uint32_t magic = head.length >= SICP_CAPTURE_MAGIC_SIZE ? sicp_get32(head.data) : 0;

    for (size_t i = 0; i < G_N_ELEMENTS(pcap_magics); i++) {
        if (magic == pcap_magics[i] || GUINT32_SWAP_LE_BE(magic) == pcap_magics[i])
            return "pcap";
    }
    return magic == 0x0A0D0D0A ? "pcapng" : NULL;
}

static sicp_source_status next_packet(sicp_source *source, sicp_record *record, GError **error)
{
    capture *self = (capture *)source;
    struct pcap_pkthdr *header;
    const u_char *data;
    int status = pcap_next_ex(self->pcap, &header, &data);

    if (G_UNLIKELY(status != 1)) {
        if (status == PCAP_ERROR)
            sicp_input_lose_rest(self->reader.input, self->count,
                                 feof(pcap_file(self->pcap)) ? NULL : pcap_geterr(self->pcap));
        return sicp_input_finish(self->reader.input, error);
    }
    *record = (sicp_record){
        .type = SICP_RECORD_PACKET,
        .time = sicp_capture_time(header->ts.tv_sec, header->ts.tv_usec),
        .number = ++self->count,
        .data = data,
        .length = header->caplen,
        .original_length = header->len,
        .link_type = self->link_type,
    };
    return SICP_SOURCE_RECORD;
}

static void capture_free(sicp_source *source)
{
    capture *self = (capture *)source;

    pcap_close(self->pcap);
    sicp_input_free(self->reader.input);
    g_free(self);
}

sicp_source *sicp_capture_open(sicp_input *input, GError **error)
{
    const char *format = sicp_capture_recognise(sicp_input_peek(input, 4));
    char refusal[PCAP_ERRBUF_SIZE];
    FILE *stream = sicp_input_stream(input);
    pcap_t *pcap = pcap_fopen_offline_with_tstamp_precision(stream, PCAP_TSTAMP_PRECISION_NANO, refusal);

    if (!pcap) {
        fclose(stream);
        sicp_input_fail(input, error, SICP_IO_ERROR_FORMAT, "%s", refusal);
        return NULL;
    }
    capture *self = g_new0(capture, 1);
    sicp_reader_init(&self->reader, input, format, "packet");
    self->reader.source.next = next_packet;
    self->reader.source.free = capture_free;
    self->pcap = pcap;
    self->link_type = pcap_datalink(pcap) == DLT_RAW ? SICP_LINK_RAW : pcap_datalink(pcap);
    return &self->reader.source;
}
