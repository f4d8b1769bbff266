#include "sniffer/output/queue.h"

#include "sniffer/output/serial_packets.h"
#include "sniffer/system/wait.h"

#include <inttypes.h>

struct sicp_queue {
    GMutex lock;
    GCond has_room;
    GQueue records;
    size_t size;
    size_t limit;
    int has_records; /* a flag */
    uint64_t dropped;

    /* The loss that is under way. */
    bool is_dropping;
    bool has_gap; /* serial records were among those dropped */
    sicp_time last_dropped_at;
    uint64_t lost_bytes[SICP_WIRE_COUNT];
};

sicp_queue *sicp_queue_new(size_t limit)
{
    sicp_queue *queue = g_new0(sicp_queue, 1);

    g_mutex_init(&queue->lock);
    g_cond_init(&queue->has_room);
    queue->limit = limit;
    queue->has_records = sicp_flag_new();
    return queue;
}

void sicp_queue_free(sicp_queue *queue)
{
    if (!queue)
        return;
    g_queue_clear_full(&queue->records, g_free);
    sicp_flag_free(queue->has_records);
    g_cond_clear(&queue->has_room);
    g_mutex_clear(&queue->lock);
    g_free(queue);
}

static size_t size_of(const sicp_record *record)
{
    return sizeof(GList) + sizeof *record + record->length;
}

static void append(sicp_queue *queue, sicp_record *record)
{
    if (g_queue_is_empty(&queue->records))
        sicp_flag_raise(queue->has_records);
    g_queue_push_tail(&queue->records, record);
    queue->size += size_of(record);
}

/* Both ends of a gap are marked: a request before it may have lost its reply, and a reply after it its
 * request. */
static void end_gap(sicp_queue *queue)
{
    for (sicp_wire wire = 0; wire < SICP_WIRE_COUNT; wire++) {
        if (queue->lost_bytes[wire])
            append(queue, sicp_packet_of_event(
                              queue->last_dropped_at, wire,
                              &(sicp_line_event){SICP_LINE_EVENT_DROPPED, .count = queue->lost_bytes[wire]}));
        queue->lost_bytes[wire] = 0;
    }
    queue->has_gap = false;
}

static void drop_serial(sicp_queue *queue, const sicp_serial_record *serial, sicp_time time)
{
    if (!queue->has_gap)
        append(queue,
               sicp_packet_of_event(time, SICP_WIRE_BOTH, &(sicp_line_event){SICP_LINE_EVENT_DROPPED}));
    queue->has_gap = true;
    queue->last_dropped_at = time;
    if (serial->type == SICP_SERIAL_BYTES)
        queue->lost_bytes[serial->wire] += serial->length;
}

static void overflow(sicp_queue *queue, const sicp_record *record)
{
    sicp_serial_record serial;

    queue->is_dropping = true;
    if (!sicp_packet_read_serial(record, &serial)) {
        queue->dropped++;
    } else if (serial.type == SICP_SERIAL_BYTES ||
               sicp_line_event_parse(&serial).type == SICP_LINE_EVENT_LINE_ERROR ||
               queue->size / 2 > queue->limit) {
        queue->dropped++;
        drop_serial(queue, &serial, record->time);
    } else {
        end_gap(queue);
        append(queue, sicp_packet_copy(record));
    }
}

void sicp_queue_push(sicp_queue *queue, const sicp_record *record)
{
    g_mutex_lock(&queue->lock);
    if (queue->is_dropping || queue->size >= queue->limit)
        overflow(queue, record);
    else
        append(queue, sicp_packet_copy(record));
    g_mutex_unlock(&queue->lock);
}

void sicp_queue_push_waiting(sicp_queue *queue, const sicp_record *record)
{
    g_mutex_lock(&queue->lock);
    while (queue->size >= queue->limit)
        g_cond_wait(&queue->has_room, &queue->lock);
    append(queue, sicp_packet_copy(record));
    g_mutex_unlock(&queue->lock);
}

sicp_record *sicp_queue_pop(sicp_queue *queue)
{
    g_mutex_lock(&queue->lock);

    sicp_record *record = g_queue_pop_head(&queue->records);
    if (record)
        queue->size -= size_of(record);
    if (queue->size <= queue->limit / 2) {
        end_gap(queue);
        queue->is_dropping = false;
        g_cond_broadcast(&queue->has_room);
    }
    if (record && g_queue_is_empty(&queue->records))
        sicp_flag_lower(queue->has_records);
    g_mutex_unlock(&queue->lock);
    return record;
}

int sicp_queue_fd(const sicp_queue *queue)
{
    return queue->has_records;
}

uint64_t sicp_queue_dropped(sicp_queue *queue)
{
    g_mutex_lock(&queue->lock);

    uint64_t dropped = queue->dropped;
    g_mutex_unlock(&queue->lock);
    return dropped;
}
