#include "sniffer/capture/capture.h"

#include "common/net/packet.h"
#include "sniffer/capture/notes.h"
#include "sniffer/capture/pcap.h"
#include "sniffer/capture/pcapng.h"
#include "sniffer/capture/time_order.h"
#include "sniffer/capture/wiretap.h"

/* Bytes. If the look-ahead needs more, the packets are large and few, and so cheap to put through time_order.
 */
#define LONGEST_LEAD ((size_t)256 * 1024)

typedef struct {
    sicp_reader reader;
    sicp_parser *parser;
    sicp_time_order *order;
    sicp_span bytes; /* of the input's last peek, those not yet parsed */
    size_t parsed;   /* how many bytes of that peek have been parsed */
    size_t size;     /* read since the last record */
    sicp_lead lead;
    bool has_paused; /* and nothing has come since */
    bool has_ended;
} capture;

const char *sicp_capture_recognise(sicp_span head)
{
    if (head.length < SICP_CAPTURE_MAGIC_SIZE)
        return NULL;
    if (sicp_pcap_has_magic(head.data))
        return "pcap";
    return sicp_pcapng_has_magic(head.data) ? "pcapng" : NULL;
}

static void end(capture *self)
{
    self->has_ended = true;
    sicp_time_order_flush(self->order);
    if (sicp_time_order_has_failed(self->order))
        sicp_input_warn(self->reader.input, SICP_TIME_ORDER_FAILURE);
}

/* Gives up the bytes that are parsed, and gathers `size` from there on. */
static void refill(capture *self, size_t size, bool ends_at_pause)
{
    sicp_input_take(self->reader.input, self->parsed);
    self->parsed = 0;
    self->bytes = sicp_input_gather(self->reader.input, size, ends_at_pause);
}

/* If a pipe pauses, the records that are being held for sorting are let go, so that a live view shows them.
 */
static void read_more(capture *self)
{
    sicp_input *input = self->reader.input;
    const sicp_parser *parser = self->parser;

    refill(self, parser->size, !self->has_paused);
    self->has_paused = self->bytes.length < parser->size;
    if (!self->has_paused)
        return;
    if (!sicp_input_has_ended(input)) {
        sicp_time_order_settle(self->order, parser->first_interface, parser->interface_count);
        return;
    }
    if (self->bytes.length)
        sicp_input_lose_rest(input, parser->count, NULL);
    end(self);
}

static void step_over(capture *self, size_t size)
{
    self->bytes.data += size;
    self->bytes.length -= size;
    self->parsed += size;
    self->size += size;
}

static void take_notes(capture *self)
{
    sicp_input_info *info = sicp_input_get_info(self->reader.input);
    g_autoptr(GArray) ports = g_array_new(FALSE, FALSE, sizeof(uint16_t));

    sicp_notes_read_section(self->parser->notes, ports, &info->coverage);
    info->is_incomplete = info->coverage.unread;
    self->parser->notes = (sicp_span){0};
    for (unsigned i = 0; i < ports->len; i++) {
        *sicp_time_order_slot(self->order) = (sicp_record){SICP_RECORD_PORT, SICP_NO_TIME, .number = 1,
                                                           .port = g_array_index(ports, uint16_t, i)};
        sicp_time_order_add(self->order, NULL, 0);
    }
}

static void parse_next(capture *self)
{
    sicp_parser *parser = self->parser;
    sicp_record *record = sicp_time_order_slot(self->order);
    sicp_parsed parsed = parser->parse(parser, self->bytes, record);

    if (G_LIKELY(parsed == SICP_PARSED_RECORD)) {
        bool is_from_log = record->type == SICP_RECORD_BYTES || record->type == SICP_RECORD_EVENT;
        /* The programs of this project write their own captures in order. */
        bool is_in_order =
            is_from_log || (record->link_type == SICP_LINK_UPPER_PDU && parser->interface_count == 1);

        if (is_from_log)
            sicp_input_get_info(self->reader.input)->coverage.used++;
        step_over(self, parser->size);
        sicp_time_order_add(self->order, sicp_input_hold(self->reader.input), self->size);
        self->size = 0;
        if (is_in_order)
            sicp_time_order_trust(self->order);
    } else if (parsed == SICP_PARSED_NO_RECORD) {
        step_over(self, parser->size);
        if (parser->interface_count > 1)
            sicp_time_order_expect_disorder(self->order);
        if (parser->notes.length)
            take_notes(self);
    } else if (parsed == SICP_PARSED_TOO_FEW) {
        read_more(self);
    } else {
        sicp_input_lose_rest(self->reader.input, parser->count, parser->damage);
        end(self);
    }
    if (G_UNLIKELY(parser->warning))
        sicp_input_warn(self->reader.input, "%s", g_steal_pointer(&parser->warning));
}

static sicp_source_status next_record(sicp_source *source, sicp_record *record, GError **error)
{
    capture *self = (capture *)source;

    while (!sicp_time_order_take(self->order, record)) {
        if (self->has_ended)
            return sicp_input_finish(self->reader.input, error);
        parse_next(self);
    }
    return SICP_SOURCE_RECORD;
}

/* Returns whether the next packet is followed by so many in order that it would never be overtaken. */
G_GNUC_NO_INLINE static bool extend_lead(capture *self)
{
    while (self->lead.packets <= sicp_time_order_reach()) {
        if (self->bytes.length > LONGEST_LEAD || sicp_input_has_ended(self->reader.input))
            return false;
        refill(self, self->bytes.length + 2 * SICP_INPUT_WINDOW, false);
        if (!self->parser->look_ahead(self->parser, self->bytes, &self->lead))
            return false;
    }
    return true;
}

/* The fast path. Nearly every file is in order, and checking the times ahead costs far less than putting each
 * packet through time_order. Near the end of the file, or once a packet is out of order, next_record() takes
 * over. */
static sicp_source_status next_in_order(sicp_source *source, sicp_record *record, GError **error)
{
    capture *self = (capture *)source;

    if (self->lead.packets <= sicp_time_order_reach() && !extend_lead(self)) {
        source->next = next_record;
        return source->next(source, record, error);
    }
    self->parser->parse(self->parser, self->bytes, record);
    step_over(self, self->parser->size);
    self->size = 0;
    self->lead.size -= self->parser->size;
    self->lead.packets--;
    return SICP_SOURCE_RECORD;
}

static void capture_free(sicp_source *source)
{
    capture *self = (capture *)source;

    self->parser->free(self->parser);
    sicp_time_order_free(self->order);
    sicp_input_free(self->reader.input);
    g_free(self);
}

/* Returns what is wrong with the file's header, or NULL. */
static const char *read_header(sicp_input *input, sicp_parser *parser)
{
    sicp_parsed parsed = SICP_PARSED_TOO_FEW;
    sicp_record none;

    while (parsed == SICP_PARSED_TOO_FEW) {
        sicp_span bytes = sicp_input_gather(input, parser->size, false);

        if (bytes.length < parser->size)
            return "it is cut short";
        parsed = parser->parse(parser, bytes, &none);
    }
    if (parsed == SICP_PARSED_DAMAGE)
        return parser->damage;
    sicp_input_take(input, parser->size);
    return NULL;
}

sicp_source *sicp_capture_open(sicp_input *input, GError **error)
{
    sicp_span head = sicp_input_peek(input, SICP_CAPTURE_MAGIC_SIZE);
    const char *format = sicp_capture_recognise(head);
    bool is_classic = sicp_pcap_has_magic(head.data);

    if (is_classic && sicp_wiretap_is_built() && sicp_pcap_has_longer_headers(head)) {
        sicp_source *source = sicp_wiretap_open(input, NULL);

        if (source)
            return source;
    }

    sicp_parser *parser = is_classic ? sicp_pcap_parser_new() : sicp_pcapng_parser_new();
    const char *fault = read_header(input, parser);
    if (fault) {
        sicp_input_fail(input, error, SICP_IO_ERROR_FORMAT,
                        "it starts like %s, but %s; copy or record it again", format, fault);
        parser->free(parser);
        return NULL;
    }

    capture *self = g_new0(capture, 1);
    sicp_reader_init(&self->reader, input, format, "packet");
    self->reader.source.next = parser->look_ahead && sicp_input_path(input) ? next_in_order : next_record;
    self->reader.source.free = capture_free;
    self->parser = parser;
    self->order = sicp_time_order_new();
    take_notes(self);
    return &self->reader.source;
}
