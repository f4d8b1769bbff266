#include "tests/support/usb_packets.h"

#include <string.h>

static void put(uint8_t *at, uint64_t value, size_t size)
{
    for (size_t i = 0; i < size; i++)
        at[i] = (uint8_t)(value >> 8 * i);
}

static uint8_t address_of(const sicp_usb_transfer *transfer)
{
    return (uint8_t)(transfer->endpoint | (transfer->is_inward ? 0x80 : 0));
}

static size_t put_usbpcap(uint8_t *header, const sicp_usb_transfer *transfer)
{
    static const uint32_t statuses[] = {[SICP_USB_CANCELLED] = 0xC0010000, [SICP_USB_FAILED] = 0xC0007000};
    size_t size = transfer->type == SICP_USB_CONTROL ? 28 : 27;

    put(header, size, 2);
    put(header + 2, transfer->id, 8);
    put(header + 10, statuses[transfer->stage], 4);
    put(header + 14, transfer->type == SICP_USB_CONTROL ? 8 : 9, 2);
    header[16] = transfer->stage != SICP_USB_SUBMITTED;
    put(header + 17, transfer->bus, 2);
    put(header + 19, transfer->device, 2);
    header[21] = address_of(transfer);
    header[22] = transfer->type;
    put(header + 23, transfer->setup ? SICP_USB_SETUP_SIZE : transfer->length, 4);
    header[27] = transfer->setup ? 0 : 3;
    if (!transfer->setup)
        return size;
    memcpy(header + size, transfer->setup, SICP_USB_SETUP_SIZE);
    return size + SICP_USB_SETUP_SIZE;
}

static void put_usbmon(uint8_t *header, const sicp_usb_transfer *transfer)
{
    static const int32_t statuses[] = {
        [SICP_USB_SUBMITTED] = -115, [SICP_USB_CANCELLED] = -2, [SICP_USB_FAILED] = -108};

    put(header, transfer->id, 8);
    header[8] = transfer->stage == SICP_USB_SUBMITTED ? 'S' : 'C';
    header[9] = transfer->type;
    header[10] = address_of(transfer);
    header[11] = (uint8_t)transfer->device;
    put(header + 12, transfer->bus, 2);
    header[14] = transfer->setup ? 0 : '-';
    header[15] = transfer->captured ? 0 : '<';
    put(header + 28, (uint32_t)statuses[transfer->stage], 4);
    put(header + 32, transfer->length, 4);
    put(header + 36, transfer->captured, 4);
    if (transfer->setup)
        memcpy(header + 40, transfer->setup, SICP_USB_SETUP_SIZE);
}

size_t test_packet_usb(int link_type, const sicp_usb_transfer *transfer, uint8_t packet[TEST_PACKET_SIZE])
{
    size_t size = link_type == SICP_LINK_USBMON ? 48 : 64;

    g_assert(transfer->captured <= TEST_MAX_PAYLOAD);
    memset(packet, 0, size);
    if (link_type == SICP_LINK_USBPCAP)
        size = put_usbpcap(packet, transfer);
    else
        put_usbmon(packet, transfer);
    if (transfer->captured)
        memcpy(packet + size, transfer->data, transfer->captured);
    return size + transfer->captured;
}
