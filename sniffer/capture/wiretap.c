#include "sniffer/capture/wiretap.h"

#include "common/net/packet.h"
#include "sniffer/capture/stamp.h"
#include "sniffer/capture/time_order.h"
#include "sniffer/input/spool.h"

#include <string.h>
#include <wiretap/pcap-encap.h>
#include <wiretap/wtap.h>
#include <wsutil/wslog.h>

enum {
    NO_LINK_TYPE = -1,
    LAST_LINK_TYPE = 400, /* well past the last that has been assigned */
};

typedef struct {
    sicp_reader reader;
    sicp_time_order *order;
    wtap *file;
    wtap_rec record;
    Buffer buffer;
    uint64_t count;         /* of records of every kind, as Wireshark numbers them */
    uint64_t drops;         /* reported so far */
    sicp_time time;         /* of the last packet */
    bool is_packet_pending; /* the drops before it have gone first */
    bool has_ended;
    int encapsulation;
    int link_type; /* of that encapsulation */
} wiretap_reader;

bool sicp_wiretap_is_built(void)
{
    return true;
}

static void start_library(void)
{
    static gsize is_started;

    if (g_once_init_enter(&is_started)) {
        /* Left alone, it prints its debugging messages. */
        ws_log_set_level(LOG_LEVEL_ERROR);
        wtap_init(FALSE);
        g_once_init_leave(&is_started, 1);
    }
}

/* The library exports only the opposite mapping, in which several link types share an encapsulation. */
static int link_type_of(int encapsulation)
{
    if (encapsulation == WTAP_ENCAP_RAW_IP || encapsulation == WTAP_ENCAP_NETTL_RAW_IP)
        return SICP_LINK_RAW;
    if (encapsulation == WTAP_ENCAP_NETTL_ETHERNET)
        return SICP_LINK_ETHERNET;
    for (int link_type = 0; encapsulation != WTAP_ENCAP_UNKNOWN && link_type <= LAST_LINK_TYPE; link_type++) {
        if (wtap_pcap_encap_to_wtap_encap(link_type) == encapsulation)
            return link_type;
    }
    return NO_LINK_TYPE;
}

/* An ERF record's own header has been taken off, and says what is left. */
static int link_type_of_erf(const wtap_packet_header *packet, int otherwise)
{
    enum {
        ERF_TYPE_ETH = 2,
        ERF_TYPE_COLOR_ETH = 11,
        ERF_TYPE_DSM_COLOR_ETH = 16,
        ERF_TYPE_COLOR_HASH_ETH = 20,
        ERF_TYPE_IPV4 = 22,
        ERF_TYPE_IPV6 = 23,
        ERF_TYPE_MASK = 0x7F,
    };

    switch (packet->pseudo_header.erf.phdr.type & ERF_TYPE_MASK) {
    case ERF_TYPE_ETH:
    case ERF_TYPE_COLOR_ETH:
    case ERF_TYPE_DSM_COLOR_ETH:
    case ERF_TYPE_COLOR_HASH_ETH:
        return SICP_LINK_ETHERNET;
    case ERF_TYPE_IPV4:
    case ERF_TYPE_IPV6:
        return SICP_LINK_RAW;
    default:
        return otherwise;
    }
}

/* The library also opens pictures, programs and JSON, which hold no packets. */
static bool holds_packets(wtap *file)
{
    int encapsulation = wtap_file_encap(file);

    return encapsulation == WTAP_ENCAP_PER_PACKET || encapsulation == WTAP_ENCAP_UNKNOWN ||
           link_type_of(encapsulation) != NO_LINK_TYPE;
}

/* Returns false at the end. */
static bool read_packet(wiretap_reader *self)
{
    int failure = 0;
    g_autofree char *detail = NULL;
    gint64 offset;

    do {
        wtap_rec_reset(&self->record);
        if (!wtap_read(self->file, &self->record, &self->buffer, &failure, &detail, &offset))
            break;
        self->count++;
        if (self->record.rec_type == REC_TYPE_PACKET)
            return true;
    } while (!failure);
    if (failure)
        sicp_input_lose_rest(self->reader.input, self->count,
                             failure == WTAP_ERR_SHORT_READ ? NULL
                             : detail                       ? detail
                                                            : wtap_strerror(failure));
    return false;
}

/* 0 if it is not there, or not known. */
static uint64_t find_count(wtap_block_t block, unsigned option)
{
    guint64 count = 0;

    return block && wtap_block_get_uint64_option_value(block, option, &count) == WTAP_OPTTYPE_SUCCESS &&
                   count <= INT64_MAX
               ? count
               : 0;
}

/* By the last statistics of each interface. */
static uint64_t count_all_drops(wtap *file)
{
    g_autofree wtapng_iface_descriptions_t *interfaces = wtap_file_get_idb_info(file);
    uint64_t total = 0;

    for (unsigned i = 0; i < interfaces->interface_data->len; i++) {
        const wtapng_if_descr_mandatory_t *each =
            wtap_block_get_mandatory_data(g_array_index(interfaces->interface_data, wtap_block_t, i));

        if (each->interface_statistics && each->interface_statistics->len) {
            wtap_block_t last =
                g_array_index(each->interface_statistics, wtap_block_t, each->interface_statistics->len - 1);

            total += find_count(last, OPT_ISB_IFDROP) + find_count(last, OPT_ISB_OSDROP);
        }
    }
    return total;
}

static void add_drops(wiretap_reader *self, uint64_t count, sicp_time time, sicp_time since)
{
    *sicp_time_order_slot(self->order) = (sicp_record){.type = SICP_RECORD_DROP,
                                                       .time = time,
                                                       .number = MAX(self->count, 1),
                                                       .original_length = (uint32_t)MIN(count, UINT32_MAX),
                                                       .link_type = self->link_type,
                                                       .since = since};
    sicp_time_order_add(self->order, NULL, 0);
    self->drops += count;
}

static void describe_packet(wiretap_reader *self, sicp_record *record)
{
    const wtap_rec *read = &self->record;
    const wtap_packet_header *packet = &read->rec_header.packet_header;

    if (packet->pkt_encap != self->encapsulation) {
        self->encapsulation = packet->pkt_encap;
        self->link_type = link_type_of(packet->pkt_encap);
    }
    *record = (sicp_record){
        .type = SICP_RECORD_PACKET,
        .time = read->presence_flags & WTAP_HAS_TS ? sicp_capture_time(read->ts.secs, read->ts.nsecs)
                                                   : SICP_NO_TIME,
        .number = self->count,
        .data = ws_buffer_start_ptr(&self->buffer),
        .length = packet->caplen,
        .original_length = packet->len,
        .link_type =
            packet->pkt_encap == WTAP_ENCAP_ERF ? link_type_of_erf(packet, self->link_type) : self->link_type,
        .interface_index = read->presence_flags & WTAP_HAS_INTERFACE_ID ? packet->interface_id : 0,
    };
}

static void end(wiretap_reader *self)
{
    uint64_t drops = count_all_drops(self->file);

    if (drops > self->drops)
        add_drops(self, drops - self->drops, self->time, SICP_NO_TIME);
    sicp_time_order_flush(self->order);
    if (sicp_time_order_has_failed(self->order))
        sicp_input_warn(self->reader.input, SICP_TIME_ORDER_FAILURE);
    self->has_ended = true;
}

static void add_next(wiretap_reader *self)
{
    sicp_record *record = sicp_time_order_slot(self->order);

    if (!self->is_packet_pending && !read_packet(self)) {
        end(self);
        return;
    }
    describe_packet(self, record);

    uint64_t drops = self->is_packet_pending ? 0 : find_count(self->record.block, OPT_PKT_DROPCOUNT);
    self->is_packet_pending = drops;
    if (drops) {
        add_drops(self, drops, record->time, self->time);
        return;
    }

    /* The library reads the next packet over this one. */
    sicp_buffer *copy = sicp_buffer_new(record->length);
    record->data = record->length ? memcpy(copy->bytes, record->data, record->length) : copy->bytes;
    self->time = record->time;
    sicp_time_order_add(self->order, copy, record->length);
}

static sicp_source_status next_packet(sicp_source *source, sicp_record *record, GError **error)
{
    wiretap_reader *self = (wiretap_reader *)source;

    while (!sicp_time_order_take(self->order, record)) {
        if (self->has_ended)
            return sicp_input_finish(self->reader.input, error);
        add_next(self);
    }
    return SICP_SOURCE_RECORD;
}

static double progress(sicp_source *source)
{
    const wiretap_reader *self = (wiretap_reader *)source;

    return sicp_input_share(self->reader.input, wtap_read_so_far(self->file));
}

static void wiretap_free(sicp_source *source)
{
    wiretap_reader *self = (wiretap_reader *)source;

    wtap_rec_cleanup(&self->record);
    ws_buffer_free(&self->buffer);
    wtap_close(self->file);
    sicp_time_order_free(self->order);
    sicp_input_free(self->reader.input);
    g_free(self);
}

static wiretap_reader *open_path(sicp_input *input, const char *path, GError **error)
{
    int failure = 0;
    g_autofree char *detail = NULL;

    start_library();

    wtap *file = wtap_open_offline(path, WTAP_TYPE_AUTO, &failure, &detail, FALSE);
    if (!file && failure != WTAP_ERR_FILE_UNKNOWN_FORMAT)
        sicp_input_fail(input, error, SICP_IO_ERROR_FORMAT,
                        "the start of the capture is %s (%s); copy or record it again",
                        failure == WTAP_ERR_SHORT_READ ? "cut short" : "unreadable",
                        detail ? detail : wtap_strerror(failure));
    if (file && !holds_packets(file))
        g_clear_pointer(&file, wtap_close);
    if (!file)
        return NULL;

    wiretap_reader *self = g_new0(wiretap_reader, 1);
    sicp_reader_init(&self->reader, input, wtap_file_type_subtype_name(wtap_file_type_subtype(file)),
                     "packet");
    self->reader.source.next = next_packet;
    self->reader.source.progress = progress;
    self->reader.source.free = wiretap_free;
    self->file = file;
    self->order = sicp_time_order_new();
    sicp_time_order_expect_disorder(self->order);
    self->time = SICP_NO_TIME;
    self->encapsulation = WTAP_ENCAP_UNKNOWN;
    self->link_type = NO_LINK_TYPE;
    wtap_rec_init(&self->record);
    ws_buffer_init(&self->buffer, 0);
    return self;
}

bool sicp_wiretap_may_read(sicp_span head)
{
    g_autoptr(sicp_spool) spool = sicp_spool_new(NULL);
    int failure = 0;
    g_autofree char *detail = NULL;

    /* sicp_wiretap_open() will meet the same failure, and report it. */
    if (!spool || !sicp_spool_append(spool, head.data, head.length, NULL))
        return true;
    start_library();

    wtap *file = wtap_open_offline(spool->path, WTAP_TYPE_AUTO, &failure, &detail, FALSE);
    bool may_read = file ? holds_packets(file) : failure == WTAP_ERR_SHORT_READ;
    g_clear_pointer(&file, wtap_close);
    return may_read;
}

sicp_source *sicp_wiretap_open(sicp_input *input, GError **error)
{
    wiretap_reader *self =
        sicp_input_spool(input, error) ? open_path(input, sicp_input_path(input), error) : NULL;

    return self ? &self->reader.source : NULL;
}
