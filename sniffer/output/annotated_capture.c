#include "sniffer/output/annotated_capture.h"

#include "common/net/packet.h"
#include "common/serial/record.h"
#include "sniffer/capture/notes.h"
#include "sniffer/output/pcapng_writer.h"
#include "sniffer/output/sorter.h"

#include <string.h>

#define SORTING_ROOM ((size_t)4 * 1024 * 1024)
/* Wireshark refuses a block whose options are much larger. */
#define MOST_COMMENTED ((size_t)96 * 1024)

/* The items with one number, in the order that they are written. */
typedef enum {
    PART_PACKET,
    PART_COMMENT,
    PART_STATISTICS,
    PART_COUNT,
} part;

/* In the sorter, a packet is this header and then its data. A count of drops is the header alone. */
typedef struct {
    sicp_time time;
    sicp_time since;
    uint32_t interface_index; /* in the output */
    uint32_t original_length;
    uint32_t drops;
} item_header;

/* One for each interface of each capture, and for each link of the logs. */
typedef struct {
    sicp_pcapng_interface described;
    sicp_record first; /* without its data */
    unsigned input;
    uint32_t index; /* in the output */
    uint64_t drops; /* written so far */
} interface_state;

struct sicp_annotated_capture {
    sicp_sorter *sorter;
    GPtrArray *interfaces;
    GHashTable *interface_set;
    item_header drop; /* kept until the next record shows whether it is that packet's own */
    uint64_t drop_number;
};

static bool is_from_log(const sicp_record *record)
{
    return record->type == SICP_RECORD_BYTES || record->type == SICP_RECORD_EVENT;
}

static guint hash_interface(const void *key)
{
    const interface_state *each = key;

    return (each->input * 31 + each->first.interface_index) * 31 + g_direct_hash(each->first.host) +
           each->first.port;
}

static gboolean is_same_interface(const void *one, const void *other)
{
    const interface_state *a = one;
    const interface_state *b = other;

    return a->input == b->input && a->described.link_type == b->described.link_type &&
           a->described.is_timed == b->described.is_timed &&
           is_from_log(&a->first) == is_from_log(&b->first) &&
           a->first.interface_index == b->first.interface_index &&
           a->first.controller == b->first.controller && a->first.host == b->first.host &&
           a->first.port == b->first.port && a->first.is_to_the_second == b->first.is_to_the_second;
}

sicp_annotated_capture *sicp_annotated_capture_new(void)
{
    sicp_annotated_capture *capture = g_new(sicp_annotated_capture, 1);

    *capture = (sicp_annotated_capture){sicp_sorter_new(SORTING_ROOM), g_ptr_array_new_with_free_func(g_free),
                                        g_hash_table_new(hash_interface, is_same_interface)};
    return capture;
}

void sicp_annotated_capture_free(sicp_annotated_capture *capture)
{
    sicp_sorter_free(capture->sorter);
    g_ptr_array_unref(capture->interfaces);
    g_hash_table_unref(capture->interface_set);
    g_free(capture);
}

static interface_state *interface_at(const sicp_annotated_capture *capture, uint32_t index)
{
    return capture->interfaces->pdata[index];
}

static uint32_t find_interface(sicp_annotated_capture *capture, const sicp_record *record, unsigned input)
{
    const interface_state wanted = {
        {is_from_log(record) ? SICP_LINK_UPPER_PDU : record->link_type, record->time != SICP_NO_TIME},
        *record,
        is_from_log(record) ? 0 : input,
        capture->interfaces->len};
    interface_state *found = g_hash_table_lookup(capture->interface_set, &wanted);

    if (!found) {
        found = g_memdup2(&wanted, sizeof wanted);
        g_hash_table_add(capture->interface_set, found);
        g_ptr_array_add(capture->interfaces, found);
    }
    /* A logic analyzer counts from its trigger, so its times may be negative. */
    if (found->described.is_timed && record->time < found->described.origin)
        found->described.origin = (record->time / SICP_SECOND - 1) * SICP_SECOND;
    return found->index;
}

/* The tags, which may be none, go before the data. */
static void add_item(sicp_annotated_capture *capture, uint64_t number, part kind, const item_header *header,
                     sicp_span tags, sicp_span data)
{
    uint8_t head[sizeof *header + SICP_SERIAL_TAGS_SIZE];

    memcpy(head, header, sizeof *header);
    if (tags.length)
        memcpy(head + sizeof *header, tags.data, tags.length);
    sicp_sorter_add(capture->sorter, number * PART_COUNT + kind,
                    (sicp_span){head, sizeof *header + tags.length}, data);
}

static void add_pending_drop(sicp_annotated_capture *capture)
{
    if (capture->drop.drops)
        add_item(capture, capture->drop_number, PART_STATISTICS, &capture->drop, (sicp_span){0},
                 (sicp_span){0});
    capture->drop.drops = 0;
}

void sicp_annotated_capture_add(sicp_annotated_capture *capture, const sicp_record *record, unsigned input)
{
    item_header header = {record->time, record->since, find_interface(capture, record, input),
                          record->original_length};
    uint8_t room[SICP_SERIAL_TAGS_SIZE];
    sicp_span tags = {room, 0};

    if (is_from_log(record)) {
        tags.length = sicp_serial_record_tags(
            record->type == SICP_RECORD_EVENT ? SICP_SERIAL_EVENT : SICP_SERIAL_BYTES, record->wire, room);
        header.original_length = (uint32_t)tags.length + record->length;
    }
    if (record->type == SICP_RECORD_DROP) {
        add_pending_drop(capture);
        capture->drop = header;
        capture->drop.drops = record->original_length;
        capture->drop_number = record->number;
        return;
    }
    if (capture->drop_number == record->number && capture->drop.interface_index == header.interface_index) {
        header.drops = capture->drop.drops;
        capture->drop.drops = 0;
    }
    add_pending_drop(capture);
    add_item(capture, record->number, PART_PACKET, &header, tags, (sicp_span){record->data, record->length});
    if (record->comment_length)
        sicp_sorter_add(capture->sorter, record->number * PART_COUNT + PART_COMMENT,
                        (sicp_span){record->comment, record->comment_length}, (sicp_span){0});
}

void sicp_annotated_capture_comment(sicp_annotated_capture *capture, uint64_t number, const char *text)
{
    sicp_sorter_add(capture->sorter, number * PART_COUNT + PART_COMMENT,
                    (sicp_span){(const uint8_t *)text, strlen(text)}, (sicp_span){0});
}

static void end_block(sicp_pcapng_writer *writer, FILE *out)
{
    if (!writer->bytes->len)
        return;
    sicp_pcapng_end_block(writer);
    fwrite(writer->bytes->data, 1, writer->bytes->len, out);
    g_byte_array_set_size(writer->bytes, 0);
}

static void begin_packet(sicp_annotated_capture *capture, sicp_pcapng_writer *writer,
                         const item_header *header, sicp_span data)
{
    interface_state *from = interface_at(capture, header->interface_index);

    sicp_pcapng_begin_packet(writer, &from->described,
                             &(sicp_record){.time = header->time,
                                            .data = data.data,
                                            .length = (uint32_t)data.length,
                                            .original_length = header->original_length,
                                            .interface_index = header->interface_index});
    if (header->drops)
        sicp_pcapng_add_count(writer, SICP_PCAPNG_PACKET_DROPS, header->drops);
    from->drops += header->drops;
}

static void write_statistics(const interface_state *from, sicp_pcapng_writer *writer, uint32_t index,
                             sicp_time time, FILE *out)
{
    sicp_pcapng_begin_statistics(writer, &from->described,
                                 &(sicp_record){.time = time, .interface_index = index});
    sicp_pcapng_add_count(writer, SICP_PCAPNG_STATISTICS_INTERFACE_DROPS, from->drops);
    end_block(writer, out);
}

/* Two counts, since the first says from when packets may be missing. */
static void write_drop(sicp_annotated_capture *capture, sicp_pcapng_writer *writer, const item_header *header,
                       FILE *out)
{
    interface_state *from = interface_at(capture, header->interface_index);

    if (header->since != SICP_NO_TIME)
        write_statistics(from, writer, header->interface_index, header->since, out);
    from->drops += header->drops;
    write_statistics(from, writer, header->interface_index, header->time, out);
}

/* A packet's block stays open for its comments. */
static bool write_items(sicp_annotated_capture *capture, sicp_pcapng_writer *writer, FILE *out,
                        GError **error)
{
    static const char too_many[] = SICP_PCAPNG_OWN_COMMENT ": more comments are left out";
    g_autoptr(GError) failure = NULL;
    size_t commented = 0;
    uint64_t key;

    for (sicp_span item; !ferror(out) && sicp_sorter_take(capture->sorter, &key, &item, &failure);) {
        item_header header;

        if (key % PART_COUNT != PART_COMMENT) {
            end_block(writer, out);
            memcpy(&header, item.data, sizeof header);
            commented = 0;
            if (key % PART_COUNT == PART_PACKET)
                begin_packet(capture, writer, &header,
                             (sicp_span){item.data + sizeof header, item.length - sizeof header});
            else
                write_drop(capture, writer, &header, out);
        } else if (writer->bytes->len && commented <= MOST_COMMENTED) {
            commented += item.length + SICP_PCAPNG_OPTION_OVERHEAD;
            if (commented > MOST_COMMENTED)
                item = (sicp_span){(const uint8_t *)too_many, sizeof too_many - 1};
            sicp_pcapng_add_option(writer, SICP_PCAPNG_COMMENT, item.data, item.length);
        }
    }
    end_block(writer, out);
    if (!failure)
        return true;
    g_propagate_error(error, g_steal_pointer(&failure));
    return false;
}

static void write_interface(const interface_state *each, sicp_pcapng_writer *writer, FILE *out)
{
    sicp_pcapng_begin_interface(writer, &each->described);
    if (is_from_log(&each->first)) {
        const char *name = each->first.host ? each->first.host : "log";
        g_autofree char *notes = sicp_notes_of_link(&each->first);

        sicp_pcapng_add_option(writer, SICP_PCAPNG_INTERFACE_NAME, name, strlen(name));
        sicp_pcapng_add_option(writer, SICP_PCAPNG_NOTES, notes, strlen(notes));
    }
    end_block(writer, out);
}

bool sicp_annotated_capture_write(sicp_annotated_capture *capture, const char *comment, const char *notes,
                                  FILE *out, GError **error)
{
    static const char application[] = "sicp-audit (sicpscope) " SICP_VERSION;
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    sicp_pcapng_writer writer = {bytes};

    add_pending_drop(capture);
    if (!sicp_sorter_sort(capture->sorter, error))
        return false;
    sicp_pcapng_begin_section(&writer);
    sicp_pcapng_add_option(&writer, SICP_PCAPNG_COMMENT, comment, strlen(comment));
    sicp_pcapng_add_option(&writer, SICP_PCAPNG_SECTION_APPLICATION, application, strlen(application));
    sicp_pcapng_add_option(&writer, SICP_PCAPNG_NOTES, notes, strlen(notes));
    end_block(&writer, out);
    for (unsigned i = 0; i < capture->interfaces->len; i++)
        write_interface(interface_at(capture, i), &writer, out);
    return write_items(capture, &writer, out, error);
}
