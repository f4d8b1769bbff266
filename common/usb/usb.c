#include "common/usb/usb.h"

#include "common/judge/conversations.h"
#include "common/usb/chip.h"
#include "common/usb/copies.h"
#include "common/usb/descriptors.h"
#include "common/usb/ftdi.h"

#include <string.h>

/* Past this, the one that was seen first and is not claimed is forgotten. */
#define MOST_DEVICES 256
/* How long to wait for a chip to show its kind, or for a cancelled read to be submitted again. That is longer
 * than most controllers leave between polls, and within what a stalled stream allows. */
#define LONGEST_WAIT (60 * SICP_SECOND)

typedef struct {
    sicp_usb_port *port;
    bool is_paired;
} endpoint_state;

typedef struct {
    uint16_t bus;
    uint16_t address;
    sicp_usb_description description;
    endpoint_state endpoints[2][SICP_USB_ENDPOINTS]; /* outward, then inward */
    GPtrArray *ports;
    sicp_usb_chip chip;
    sicp_usb_copies copies;
    bool is_storage;
} device_state;

struct sicp_usb {
    sicp_usb_context context;
    GPtrArray *devices;
};

static void read_waiting(sicp_usb *usb, device_state *device);

static void device_free(void *device)
{
    sicp_usb_chip_clear(&((device_state *)device)->chip);
    g_ptr_array_unref(((device_state *)device)->ports);
    g_free(device);
}

sicp_usb *sicp_usb_new(sicp_analyzer *analyzer,
                       void (*account)(sicp_usb_fate fate, uint64_t record, void *user), void *user)
{
    sicp_usb *usb = g_new(sicp_usb, 1);

    *usb = (sicp_usb){{analyzer, account, user, sicp_analyzer_catalog(analyzer)},
                      g_ptr_array_new_with_free_func(device_free)};
    return usb;
}

void sicp_usb_free(sicp_usb *usb)
{
    if (usb)
        g_ptr_array_unref(usb->devices);
    g_free(usb);
}

static void end_ports(device_state *device, const sicp_stamp *stamp)
{
    for (unsigned i = 0; i < device->ports->len; i++) {
        sicp_usb_port_finish(device->ports->pdata[i]);
        sicp_usb_port_unplug(device->ports->pdata[i], stamp);
    }
    g_ptr_array_set_size(device->ports, 0);
    memset(device->endpoints, 0, sizeof device->endpoints);
    sicp_usb_chip_clear(&device->chip);
    device->is_storage = false;
}

/* NULL unless there is just one. */
static sicp_usb_port *claimed_port(const device_state *device)
{
    sicp_usb_port *claimed = NULL;

    for (unsigned i = 0; i < device->ports->len; i++) {
        if (!sicp_usb_port_is_claimed(device->ports->pdata[i]))
            continue;
        if (claimed)
            return NULL;
        claimed = device->ports->pdata[i];
    }
    return claimed;
}

static void evict(sicp_usb *usb, const sicp_stamp *stamp)
{
    unsigned index = 0;

    while (index < usb->devices->len - 1 && claimed_port(usb->devices->pdata[index]))
        index++;
    read_waiting(usb, usb->devices->pdata[index]);
    end_ports(usb->devices->pdata[index], stamp);
    g_ptr_array_remove_index(usb->devices, index);
}

static void port_free(void *port)
{
    sicp_usb_port_free(port);
}

static device_state *find_device(sicp_usb *usb, const sicp_usb_transfer *transfer, const sicp_stamp *stamp)
{
    for (unsigned i = 0; i < usb->devices->len; i++) {
        device_state *each = usb->devices->pdata[i];

        if (each->address == transfer->device && each->bus == transfer->bus)
            return each;
    }
    if (usb->devices->len == MOST_DEVICES)
        evict(usb, stamp);

    device_state *added = g_new0(device_state, 1);
    added->bus = transfer->bus;
    added->address = transfer->device;
    added->ports = g_ptr_array_new_with_free_func(port_free);
    g_ptr_array_add(usb->devices, added);
    return added;
}

static sicp_usb_status status_of(const device_state *device, unsigned inward)
{
    sicp_usb_carries carried = sicp_usb_what_is_carried(&device->description, true, inward);

    if (carried == SICP_USB_CARRIES_UNKNOWN)
        return device->chip.status;
    return carried == SICP_USB_CARRIES_FTDI ? SICP_USB_STATUS_FTDI : SICP_USB_STATUS_NONE;
}

/* How unlikely two endpoints are to be those of one port, or -1 if they cannot be. Without descriptors:
 * FTDI's outward one is the next after its inward one, and other makers' are equal or near. */
static int distance(const device_state *device, unsigned outward, unsigned inward)
{
    const sicp_usb_endpoint *out = &device->description.endpoints[0][outward];
    const sicp_usb_endpoint *in = &device->description.endpoints[1][inward];

    if (out->packet_size && in->packet_size)
        return out->owner == in->owner ? 0 : -1;
    if (status_of(device, inward) == SICP_USB_STATUS_FTDI)
        return outward == inward + 1 ? 0 : -1;
    return ABS((int)outward - (int)inward);
}

static endpoint_state *find_partner(device_state *device, const sicp_usb_transfer *transfer)
{
    endpoint_state *partner = NULL;
    int least = SICP_USB_ENDPOINTS;

    for (unsigned number = 0; number < SICP_USB_ENDPOINTS; number++) {
        endpoint_state *each = &device->endpoints[!transfer->is_inward][number];
        int apart = transfer->is_inward ? distance(device, number, transfer->endpoint)
                                        : distance(device, transfer->endpoint, number);

        if (each->port && !each->is_paired && apart >= 0 && apart < least) {
            partner = each;
            least = apart;
        }
    }
    return partner;
}

static sicp_usb_port *find_port(sicp_usb *usb, device_state *device, const sicp_usb_transfer *transfer,
                                bool is_serial)
{
    endpoint_state *own = &device->endpoints[transfer->is_inward][transfer->endpoint];

    if (own->port)
        return own->port;

    endpoint_state *partner = find_partner(device, transfer);
    if (partner) {
        own->is_paired = partner->is_paired = true;
        return own->port = partner->port;
    }

    g_autofree char *name =
        device->ports->len ? g_strdup_printf("USB %u.%u.%u", device->bus, device->address, transfer->endpoint)
                           : g_strdup_printf("USB %u.%u", device->bus, device->address);
    own->port = sicp_usb_port_new(&usb->context, name, is_serial);
    g_ptr_array_add(device->ports, own->port);
    return own->port;
}

/* The last piece of a packet is known only once there is no other, so each waits for the next. */
typedef struct {
    sicp_usb_port *port;
    sicp_usb_piece last;
    bool has_last;
} splitter;

static void add_piece(splitter *split, sicp_usb_piece_type type, const uint8_t *bytes, size_t count,
                      size_t offset)
{
    if (split->has_last)
        sicp_usb_port_take(split->port, &split->last);
    split->last.type = type;
    split->last.bytes = bytes;
    split->last.count = (uint32_t)count;
    split->last.stamp.offset = (uint32_t)offset;
    split->has_last = true;
}

/* Takes the status off each packet of an inward transfer. One of FTDI's with no bytes after it only repeats
 * the errors of the last that had some. */
static void split_packets(splitter *split, const sicp_usb_transfer *transfer, sicp_usb_status status,
                          size_t packet_size)
{
    size_t status_size = sicp_usb_status_size(status);

    if (packet_size <= status_size)
        packet_size = sicp_usb_packet_size(status, transfer);
    for (size_t at = 0; at + status_size < transfer->captured; at += packet_size) {
        size_t start = at + status_size;
        sicp_line_error error;

        if (status == SICP_USB_STATUS_FTDI && sicp_ftdi_has_error(transfer->data + at, &error))
            add_piece(split, SICP_USB_PIECE_ERROR, NULL, error, at);
        add_piece(split, SICP_USB_PIECE_BYTES, transfer->data + start,
                  MIN(at + packet_size, transfer->captured) - start, start);
    }
}

/* The wrapper of a command to a disk, or of its status. */
static bool is_storage_wrapper(const sicp_usb_transfer *transfer)
{
    return (transfer->captured == 31 && memcmp(transfer->data, "USBC", 4) == 0) ||
           (transfer->captured == 13 && memcmp(transfer->data, "USBS", 4) == 0);
}

static sicp_usb_carries what_is_carried(const device_state *device, const sicp_usb_transfer *transfer)
{
    return sicp_usb_what_is_carried(&device->description, transfer->is_inward, transfer->endpoint);
}

/* Whether some of the bytes may be the chip's own. */
static bool is_doubtful(const device_state *device, const sicp_usb_transfer *transfer)
{
    return what_is_carried(device, transfer) == SICP_USB_CARRIES_UNKNOWN &&
           !(transfer->is_inward && sicp_usb_status_fits(device->chip.status, transfer));
}

static bool may_carry_line(const device_state *device, const sicp_usb_transfer *transfer)
{
    return transfer->type == SICP_USB_BULK && transfer->length &&
           what_is_carried(device, transfer) != SICP_USB_CARRIES_OTHER &&
           (!device->is_storage || device->endpoints[transfer->is_inward][transfer->endpoint].port);
}

/* Hands the line's bytes in a bulk transfer to their port. Returns whether there were any. */
static bool take_bytes(sicp_usb *usb, device_state *device, const sicp_usb_transfer *transfer,
                       const sicp_stamp *stamp)
{
    splitter split = {
        find_port(usb, device, transfer, what_is_carried(device, transfer) != SICP_USB_CARRIES_UNKNOWN),
        {.is_inward = transfer->is_inward, .is_doubtful = is_doubtful(device, transfer), .stamp = *stamp}};
    sicp_usb_status status = transfer->is_inward && !split.last.is_doubtful
                                 ? status_of(device, transfer->endpoint)
                                 : SICP_USB_STATUS_NONE;

    if (device->chip.status == SICP_USB_STATUS_NONE || device->chip.status == SICP_USB_STATUS_FTDI)
        sicp_usb_port_trust_writes(split.port);
    if (status != SICP_USB_STATUS_NONE)
        split_packets(&split, transfer, status,
                      device->description.endpoints[1][transfer->endpoint].packet_size);
    else if (transfer->captured)
        add_piece(&split, SICP_USB_PIECE_BYTES, transfer->data, transfer->captured, 0);
    if (transfer->captured < transfer->length && transfer->length > sicp_usb_status_size(status))
        add_piece(&split, SICP_USB_PIECE_CUT, NULL, transfer->length - transfer->captured, 0);
    split.last.ends_packet = true;
    if (split.has_last)
        sicp_usb_port_take(split.port, &split.last);
    return split.has_last;
}

/* Tells the port whether anything is listening on it. */
static void follow_stage(device_state *device, const sicp_usb_transfer *transfer, const sicp_stamp *stamp)
{
    const endpoint_state *own = &device->endpoints[transfer->is_inward][transfer->endpoint];
    const endpoint_state *known = own->port ? own : find_partner(device, transfer);

    if (!known)
        return;
    if (transfer->stage == SICP_USB_FAILED)
        sicp_usb_port_unplug(known->port, stamp);
    else if (transfer->stage == SICP_USB_CANCELLED)
        sicp_usb_port_pause(known->port, stamp->time);
    else if (transfer->stage == SICP_USB_SUBMITTED && transfer->is_inward)
        sicp_usb_port_resume(known->port, stamp->time);
    /* A cancelled write may never have reached the line. */
    if (transfer->stage == SICP_USB_CANCELLED && !transfer->is_inward)
        sicp_usb_port_close_if_paused(known->port);
}

/* A driver sets the adapter up whenever a port is opened, and what came while it was closed is lost. */
static void take_control(device_state *device, const sicp_usb_transfer *transfer, const sicp_stamp *stamp)
{
    if (sicp_usb_describe(&device->description, transfer))
        end_ports(device, stamp);
    for (unsigned i = 0; transfer->setup && !transfer->is_inward && i < device->ports->len; i++)
        sicp_usb_port_close_if_paused(device->ports->pdata[i]);
}

/* CDC-ACM and PL2303 adapters tell of line errors in a SERIAL_STATE notification. */
static bool take_notification(const device_state *device, const sicp_usb_transfer *transfer,
                              const sicp_stamp *stamp)
{
    enum {
        STATE_AT = 8,
        BREAK = 0x04,
        FRAMING_OR_PARITY = 0x30,
        OVERRUN = 0x40,
    };
    sicp_usb_port *port = claimed_port(device);

    if (!port || !transfer->is_inward || transfer->captured <= STATE_AT ||
        memcmp(transfer->data, "\xA1\x20", 2) != 0)
        return false;

    uint8_t state = transfer->data[STATE_AT];
    sicp_line_error error = state & OVERRUN ? SICP_LINE_OVERRUN
                            : state & BREAK ? SICP_LINE_BREAK
                                            : SICP_LINE_FRAMING;
    if (!(state & (BREAK | FRAMING_OR_PARITY | OVERRUN)))
        return false;
    sicp_usb_port_take(port, &(sicp_usb_piece){SICP_USB_PIECE_ERROR, .is_inward = true, .ends_packet = true,
                                               .count = error, .stamp = *stamp});
    return true;
}

static void read_transfer(sicp_usb *usb, device_state *device, const sicp_usb_transfer *transfer,
                          const sicp_stamp *stamp)
{
    bool is_taken = may_carry_line(device, transfer) && take_bytes(usb, device, transfer, stamp);

    if (transfer->type == SICP_USB_BULK)
        follow_stage(device, transfer, stamp);
    else if (transfer->type == SICP_USB_INTERRUPT)
        is_taken = take_notification(device, transfer, stamp);
    else if (transfer->type == SICP_USB_CONTROL)
        take_control(device, transfer, stamp);
    if (!is_taken)
        usb->context.account(SICP_USB_OTHER, stamp->record, usb->context.user);
}

static void set_stalled(const device_state *device, bool stalled)
{
    for (unsigned i = 0; i < device->ports->len; i++)
        sicp_usb_port_set_stalled(device->ports->pdata[i], stalled);
}

static void read_waiting(sicp_usb *usb, device_state *device)
{
    g_autoptr(GPtrArray) waiting = sicp_usb_chip_take_waiting(&device->chip);

    if (!waiting)
        return;
    for (unsigned i = 0; i < waiting->len; i++) {
        const sicp_usb_waiting *each = waiting->pdata[i];

        read_transfer(usb, device, &each->transfer, &each->stamp);
    }
    set_stalled(device, false);
}

/* Inward bytes from an unknown chip wait, and so does all that follows them, to keep the order. */
static bool must_wait(const device_state *device, const sicp_usb_transfer *transfer)
{
    return device->chip.waiting || (transfer->is_inward && may_carry_line(device, transfer) &&
                                    status_of(device, transfer->endpoint) == SICP_USB_STATUS_UNKNOWN);
}

static void take_transfer(sicp_usb *usb, device_state *device, const sicp_usb_transfer *transfer,
                          const sicp_stamp *stamp)
{
    if (transfer->type == SICP_USB_BULK && what_is_carried(device, transfer) == SICP_USB_CARRIES_UNKNOWN &&
        is_storage_wrapper(transfer))
        device->is_storage = true;
    /* Another device may be taking the address. */
    if (sicp_usb_asks_for_descriptor(transfer))
        read_waiting(usb, device);
    if (!must_wait(device, transfer)) {
        read_transfer(usb, device, transfer, stamp);
        return;
    }
    sicp_usb_chip_keep(&device->chip, usb->context.catalog, transfer, stamp);
    set_stalled(device, true);
    if (sicp_usb_chip_is_done_waiting(&device->chip))
        read_waiting(usb, device);
}

void sicp_usb_feed(sicp_usb *usb, int link_type, unsigned source, const uint8_t *bytes, size_t captured,
                   const sicp_stamp *stamp)
{
    sicp_usb_transfer transfer;

    if (!sicp_usb_transfer_parse(link_type, bytes, captured, &transfer)) {
        usb->context.account(SICP_USB_CUT, stamp->record, usb->context.user);
        return;
    }

    device_state *device = find_device(usb, &transfer, stamp);
    if (sicp_usb_is_copy(&device->copies, &transfer, source, stamp->time))
        usb->context.account(SICP_USB_OTHER, stamp->record, usb->context.user);
    else
        take_transfer(usb, device, &transfer, stamp);
}

/* A step back of over a second starts a new capture. */
static bool has_waited_enough(sicp_time since, sicp_time now)
{
    if (since == SICP_NO_TIME)
        return false;
    since = CLAMP(since, -SICP_TIME_MAX, SICP_TIME_MAX);
    return now >= since + LONGEST_WAIT || now < since - SICP_SECOND;
}

void sicp_usb_advance(sicp_usb *usb, sicp_time now)
{
    for (unsigned i = 0; i < usb->devices->len; i++) {
        device_state *device = usb->devices->pdata[i];
        const sicp_usb_waiting *first = device->chip.waiting ? device->chip.waiting->pdata[0] : NULL;

        if (first && has_waited_enough(first->stamp.time, now))
            read_waiting(usb, device);
        for (unsigned j = 0; j < device->ports->len; j++) {
            if (has_waited_enough(sicp_usb_port_paused_at(device->ports->pdata[j]), now))
                sicp_usb_port_close_if_paused(device->ports->pdata[j]);
        }
    }
}

void sicp_usb_finish(sicp_usb *usb)
{
    for (unsigned i = 0; i < usb->devices->len; i++) {
        device_state *device = usb->devices->pdata[i];

        read_waiting(usb, device);
        for (unsigned j = 0; j < device->ports->len; j++)
            sicp_usb_port_finish(device->ports->pdata[j]);
    }
}
