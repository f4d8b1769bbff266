#include "tests/accuracy/conditions.h"

#include "common/net/net.h"
#include "tests/support/frames.h"
#include "tests/support/usb_packets.h"
#include "tests/support/wrappings.h"

#include <string.h>

#define ETHERNET_SIZE 14
#define USB_PACKET_SIZE 64
#define START_EVENT "version=1 wires=controller,display baud=9600"

/* The packets from `first` up to `end`. */
typedef struct {
    unsigned first;
    unsigned end;
} stretch;

static const recorded_packet *packet_at(const GPtrArray *packets, unsigned index)
{
    return packets->pdata[index];
}

static recorded_packet *keep(recording *changed, const recorded_packet *packet)
{
    recorded_packet *kept =
        recording_add(changed, packet->time, packet->bytes, packet->length, packet->message);

    kept->drops = packet->drops;
    kept->interface_index = packet->interface_index;
    return kept;
}

/* Short or long, and neither the first packet nor the last. */
static stretch choose_stretch(const GPtrArray *packets, sicp_sim_random *random)
{
    unsigned first = 1 + sicp_sim_below(random, packets->len - 2);
    unsigned most = packets->len - 1 - first;

    return (stretch){first,
                     first + 1 + sicp_sim_below(random, sicp_sim_below(random, 2) ? MIN(most, 6) : most)};
}

/* Networks */

static sicp_segment segment_of(const recorded_packet *packet)
{
    sicp_segment segment;

    sicp_packet_parse(SICP_LINK_ETHERNET, packet->bytes, packet->length, packet->length, &segment);
    return segment;
}

static recorded_packet *add_segment(recording *changed, sicp_time time, const sicp_segment *segment,
                                    int64_t message)
{
    uint8_t bytes[TEST_PACKET_SIZE];

    return recording_add(changed, time, bytes, test_packet_tcp(SICP_LINK_ETHERNET, segment, bytes), message);
}

/* The display has the lower port. */
static unsigned side_of(const sicp_segment *segment)
{
    return segment->ports[0] < segment->ports[1];
}

static void wrap_in_tunnel(recording *changed, sicp_sim_random *random)
{
    g_autoptr(GPtrArray) packets = recording_steal(changed);
    g_autoptr(GByteArray) bytes =
        test_bytes(test_wrappings[sicp_sim_below(random, G_N_ELEMENTS(test_wrappings))].bytes);
    unsigned outer_size = bytes->len;

    for (unsigned i = 0; i < packets->len; i++) {
        const recorded_packet *packet = packet_at(packets, i);

        g_byte_array_set_size(bytes, outer_size);
        g_byte_array_append(bytes, packet->bytes + ETHERNET_SIZE, (unsigned)packet->length - ETHERNET_SIZE);
        recording_add(changed, packet->time, bytes->data, bytes->len, packet->message);
    }
}

/* Where TCP would show a hole, only a drop count can. */
static void send_as_datagrams(recording *changed, G_GNUC_UNUSED sicp_sim_random *random)
{
    g_autoptr(GPtrArray) packets = recording_steal(changed);
    uint32_t next[2] = {0, 0};

    for (unsigned i = 0; i < packets->len; i++) {
        sicp_segment segment = segment_of(packet_at(packets, i));
        unsigned side = side_of(&segment);
        bool follows_loss = segment.seq != next[side] || segment.ack != next[!side];

        next[side] = segment.seq + segment.length + (segment.flags & SICP_TCP_SYN ? 1 : 0);
        if (!segment.length)
            continue;
        next[!side] = segment.ack;
        segment.is_datagram = true;
        segment.ip_id = (uint16_t)i;
        add_segment(changed, packet_at(packets, i)->time, &segment, packet_at(packets, i)->message)->drops =
            follows_loss;
    }
}

/* As dumpcap writes a two-port tap: for each stretch of time, all of one direction and then all of the other.
 */
static void split_between_interfaces(recording *changed, sicp_sim_random *random)
{
    g_autoptr(GPtrArray) packets = recording_steal(changed);

    changed->has_two_interfaces = true;
    for (unsigned first = 0, end = 0; first < packets->len; first = end) {
        sicp_time until = packet_at(packets, first)->time + sicp_sim_below(random, 1001) * SICP_MILLISECOND;
        unsigned leader = sicp_sim_below(random, 2);

        while (end < packets->len && packet_at(packets, end)->time <= until)
            end++;
        for (unsigned turn = 0; turn < 2; turn++) {
            for (unsigned i = first; i < end; i++) {
                sicp_segment segment = segment_of(packet_at(packets, i));

                if (side_of(&segment) == (leader ^ turn))
                    keep(changed, packet_at(packets, i))->interface_index = leader ^ turn;
            }
        }
    }
}

static void remove_times(recording *changed, G_GNUC_UNUSED sicp_sim_random *random)
{
    changed->is_untimed = true;
}

/* The display's window is shut for a while before some requests, whose first byte is sent to probe it. */
static void probe_windows(recording *changed, sicp_sim_random *random)
{
    g_autoptr(GPtrArray) packets = recording_steal(changed);

    for (unsigned i = 0; i < packets->len; i++) {
        const recorded_packet *packet = packet_at(packets, i);
        sicp_segment probe = segment_of(packet);
        sicp_time time = i ? (packet_at(packets, i - 1)->time + packet->time) / 2 : 0;

        if (probe.length > 1 && !side_of(&probe) && sicp_sim_below(random, 2)) {
            sicp_segment window = {.addresses = {probe.addresses[1], probe.addresses[0]},
                                   .ports = {probe.ports[1], probe.ports[0]},
                                   .address_size = probe.address_size,
                                   .flags = SICP_TCP_ACK,
                                   .closes_window = true,
                                   .seq = probe.ack,
                                   .ack = probe.seq,
                                   .payload = probe.payload};

            probe.length = 1;
            add_segment(changed, time, &window, -1);
            add_segment(changed, time, &probe, packet->message);
            add_segment(changed, time, &window, -1);
            window.closes_window = false;
            add_segment(changed, packet->time, &window, -1);
        }
        keep(changed, packet);
    }
}

/* Some segments go twice, and the first copy of half of those is spoiled on the way. */
static void resend_segments(recording *changed, sicp_sim_random *random)
{
    g_autoptr(GPtrArray) packets = recording_steal(changed);

    for (unsigned i = 0; i < packets->len; i++) {
        const recorded_packet *packet = packet_at(packets, i);
        sicp_segment segment = segment_of(packet);

        if (segment.length && !sicp_sim_below(random, 3)) {
            size_t at = (size_t)(segment.payload - packet->bytes) + sicp_sim_below(random, segment.length);

            keep(changed, packet)->bytes[at] ^=
                (uint8_t)(sicp_sim_below(random, 2) << sicp_sim_below(random, 8));
        }
        segment.ip_id = (uint16_t)(i + 1);
        add_segment(changed, packet->time, &segment, packet->message);
    }
}

static stretch remove_stretch(recording *changed, sicp_sim_random *random)
{
    stretch lost = choose_stretch(changed->packets, random);

    g_ptr_array_remove_range(changed->packets, lost.first, lost.end - lost.first);
    return lost;
}

/* Only TCP's numbers tell, as when a file is missing from tcpdump's rotated set. */
static void lose_silently(recording *changed, sicp_sim_random *random)
{
    remove_stretch(changed, random);
}

static void drop_and_count(recording *changed, sicp_sim_random *random)
{
    stretch lost = remove_stretch(changed, random);

    ((recorded_packet *)changed->packets->pdata[lost.first])->drops += lost.end - lost.first;
}

static void drop_and_count_at_end(recording *changed, sicp_sim_random *random)
{
    stretch lost = remove_stretch(changed, random);

    changed->closing_drops = lost.end - lost.first;
}

static void drop_datagrams(recording *changed, sicp_sim_random *random)
{
    send_as_datagrams(changed, random);
    drop_and_count(changed, random);
}

/* Serial lines */

static sicp_serial_record serial_of(const recorded_packet *packet)
{
    sicp_serial_record record;

    sicp_serial_record_parse(SICP_LINK_UPPER_PDU, packet->bytes, packet->length, &record);
    return record;
}

static void add_serial(recording *changed, sicp_time time, sicp_serial_record record)
{
    uint8_t bytes[TEST_PACKET_SIZE];

    recording_add(changed, time, bytes, test_packet_serial(&record, bytes), -1);
}

static void add_event(recording *changed, sicp_time time, const char *text)
{
    add_serial(changed, time,
               (sicp_serial_record){SICP_SERIAL_EVENT, SICP_WIRE_BOTH, (const uint8_t *)text, strlen(text)});
}

/* Without descriptors. What the tap would call dropped becomes a drop count. */
static void capture_on_usb(recording *changed, sicp_sim_random *random, bool is_ftdi)
{
    static const int link_types[] = {SICP_LINK_USBPCAP, SICP_LINK_USBMON, SICP_LINK_USBMON_MAPPED};
    g_autoptr(GPtrArray) packets = recording_steal(changed);
    uint8_t data[TEST_MAX_PAYLOAD] = {(uint8_t)(sicp_sim_below(random, 16) << 4 | 1), 0x60};
    uint8_t inward_endpoint = is_ftdi ? 1 : 3; /* as a PL2303's, which FTDI would give to its second port */
    uint32_t drops = 0;

    changed->link_type = link_types[sicp_sim_below(random, G_N_ELEMENTS(link_types))];
    for (unsigned i = 1; i < packets->len; i++) {
        const recorded_packet *packet = packet_at(packets, i);
        sicp_serial_record record = serial_of(packet);
        bool is_inward = record.wire == SICP_WIRE_DISPLAY;
        size_t status_size = is_ftdi && is_inward ? 2 : 0;
        uint32_t length = (uint32_t)(status_size + record.length);
        uint8_t bytes[TEST_PACKET_SIZE];

        if (record.type == SICP_SERIAL_EVENT) {
            drops++;
            continue;
        }
        memcpy(data + 2, record.data, record.length);

        const sicp_usb_transfer transfer = {.bus = 1,
                                            .device = 5,
                                            .endpoint = is_inward ? inward_endpoint : 2,
                                            .type = SICP_USB_BULK,
                                            .stage = is_inward ? SICP_USB_COMPLETED : SICP_USB_SUBMITTED,
                                            .is_inward = is_inward,
                                            .data = data + 2 - status_size,
                                            .length = length,
                                            .captured = length};
        recording_add(changed, packet->time, bytes, test_packet_usb(changed->link_type, &transfer, bytes),
                      packet->message)
            ->drops = drops;
        drops = 0;
    }
}

static void capture_ftdi(recording *changed, sicp_sim_random *random)
{
    capture_on_usb(changed, random, true);
}

static void capture_plain_adapter(recording *changed, sicp_sim_random *random)
{
    capture_on_usb(changed, random, false);
}

static void drop_usb_packets(recording *changed, sicp_sim_random *random)
{
    capture_on_usb(changed, random, sicp_sim_below(random, 2));
    drop_and_count(changed, random);
}

/* Begins the recording anew, with the packets before the stretch. */
static void keep_before(recording *changed, const GPtrArray *packets, stretch lost, const char *start)
{
    add_event(changed, packet_at(packets, 0)->time, start);
    for (unsigned i = 1; i < lost.first; i++)
        keep(changed, packet_at(packets, i));
}

static void keep_after(recording *changed, const GPtrArray *packets, stretch lost)
{
    for (unsigned i = lost.end; i < packets->len; i++)
        keep(changed, packet_at(packets, i));
}

/* An event on each side of the stretch tells of it. The first may be NULL. */
static void replace_stretch(recording *changed, sicp_sim_random *random, const char *start,
                            const char *before, const char *after)
{
    g_autoptr(GPtrArray) packets = recording_steal(changed);
    stretch lost = choose_stretch(packets, random);

    keep_before(changed, packets, lost, start);
    if (before)
        add_event(changed, packet_at(packets, lost.first)->time, before);
    add_event(changed, packet_at(packets, lost.end)->time, after);
    keep_after(changed, packets, lost);
}

static void overflow_queue(recording *changed, sicp_sim_random *random)
{
    replace_stretch(changed, random, "event=start " START_EVENT " stalls=marked", "event=dropped",
                    "event=dropped count=9");
}

static void lose_file(recording *changed, sicp_sim_random *random)
{
    replace_stretch(changed, random, "event=start " START_EVENT " stalls=marked", "event=rotate",
                    "event=resume " START_EVENT " stalls=marked file=3");
}

/* The first release marked neither the ends of its files nor its stalls. */
static void lose_old_file(recording *changed, sicp_sim_random *random)
{
    replace_stretch(changed, random, "event=start " START_EVENT, NULL, "event=resume " START_EVENT " file=3");
}

/* Each wire's bytes wait in the kernel, and then come in one read. Unless it is marked, the stall lasts until
 * that read is too large to be prompt, or else does not happen. */
static void stall(recording *changed, sicp_sim_random *random, bool is_marked)
{
    g_autoptr(GPtrArray) packets = recording_steal(changed);
    g_autoptr(GByteArray) requests = g_byte_array_new();
    g_autoptr(GByteArray) replies = g_byte_array_new();
    GByteArray *waiting[] = {[SICP_WIRE_CONTROLLER] = requests, [SICP_WIRE_DISPLAY] = replies};
    stretch wanted = choose_stretch(packets, random);
    stretch held = {wanted.first, wanted.first};
    bool is_evident = is_marked;

    for (; held.end < packets->len && (held.end < wanted.end || !is_evident); held.end++) {
        sicp_serial_record record = serial_of(packet_at(packets, held.end));

        if (record.type == SICP_SERIAL_EVENT || waiting[record.wire]->len + record.length > TEST_MAX_PAYLOAD)
            break;
        g_byte_array_append(waiting[record.wire], record.data, (unsigned)record.length);
        is_evident = is_evident || waiting[record.wire]->len > USB_PACKET_SIZE;
    }
    if (!is_evident)
        held.end = held.first;
    keep_before(changed, packets, held,
                is_marked ? "event=start " START_EVENT " stalls=marked" : "event=start " START_EVENT);

    sicp_time end = packet_at(packets, held.end - 1)->time;
    if (is_marked)
        add_event(changed, packet_at(packets, held.first - 1)->time, "event=stalled");
    for (unsigned turn = 0, leader = sicp_sim_below(random, 2); is_evident && turn < 2; turn++) {
        const GByteArray *bytes = waiting[leader ^ turn];

        if (bytes->len)
            add_serial(changed, end,
                       (sicp_serial_record){SICP_SERIAL_BYTES, leader ^ turn, bytes->data, bytes->len});
    }
    if (is_marked)
        add_event(changed, end, "event=running");
    keep_after(changed, packets, held);
}

static void stall_tap(recording *changed, sicp_sim_random *random)
{
    stall(changed, random, true);
}

static void stall_old_tap(recording *changed, sicp_sim_random *random)
{
    stall(changed, random, false);
}

const condition *condition_at(unsigned index)
{
    static const condition conditions[] = {
        {"tunnel", false, CONDITION_KEEPS_ALL, wrap_in_tunnel},
        {"udp", false, CONDITION_KEEPS_ALL, send_as_datagrams},
        {"two-interfaces", false, CONDITION_KEEPS_ALL, split_between_interfaces},
        {"usb-ftdi", true, CONDITION_KEEPS_ALL, capture_ftdi},
        {"usb-plain", true, CONDITION_KEEPS_ALL, capture_plain_adapter},
        {"zero-window", false, CONDITION_LOSES_TIMES, probe_windows},
        {"resends", false, CONDITION_LOSES_TIMES, resend_segments},
        {"no-times", false, CONDITION_LOSES_TIMES, remove_times},
        {"tcp-hole", false, CONDITION_LOSES_STRETCH, lose_silently},
        {"tcp-drops", false, CONDITION_LOSES_STRETCH, drop_and_count},
        {"closing-drops", false, CONDITION_LOSES_STRETCH, drop_and_count_at_end},
        {"udp-drops", false, CONDITION_LOSES_STRETCH, drop_datagrams},
        {"usb-drops", true, CONDITION_LOSES_STRETCH, drop_usb_packets},
        {"tap-drops", true, CONDITION_LOSES_STRETCH, overflow_queue},
        {"tap-stall", true, CONDITION_LOSES_STRETCH, stall_tap},
        {"old-tap-stall", true, CONDITION_LOSES_STRETCH, stall_old_tap},
        {"missing-file", true, CONDITION_LOSES_STRETCH, lose_file},
        {"old-missing-file", true, CONDITION_LOSES_STRETCH, lose_old_file},
    };

    return index < G_N_ELEMENTS(conditions) ? &conditions[index] : NULL;
}

const condition *condition_named(const char *name, bool is_serial)
{
    for (unsigned i = 0; condition_at(i); i++) {
        if (g_str_equal(name, condition_at(i)->name) && condition_at(i)->is_serial == is_serial)
            return condition_at(i);
    }
    return NULL;
}

void condition_apply(const condition *applied, recording *changed, uint64_t seed)
{
    applied->apply(changed, &(sicp_sim_random){~seed});
}
