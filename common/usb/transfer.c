#include "common/usb/transfer.h"

#include "common/base/byte_order.h"

#define INWARD 0x80

static void set_endpoint(sicp_usb_transfer *transfer, uint8_t address)
{
    transfer->endpoint = address % SICP_USB_ENDPOINTS;
    transfer->is_inward = address & INWARD;
}

static void set_data(sicp_usb_transfer *transfer, const uint8_t *data, size_t captured, uint32_t length)
{
    transfer->data = data;
    transfer->length = transfer->is_inward == (transfer->stage != SICP_USB_SUBMITTED) ? length : 0;
    transfer->captured = (uint32_t)MIN(captured, transfer->length);
}

/* size:2 id:8 status:4 function:2 info:1 bus:2 device:2 endpoint:1 type:1 length:4 [control stage:1] */
static bool parse_usbpcap(const uint8_t *bytes, size_t captured, sicp_usb_transfer *transfer)
{
    enum {
        HEADER = 27,
        FROM_DEVICE = 0x01,
        SETUP_STAGE = 0,
    };
    const uint32_t error_bit = 0x80000000;
    const uint32_t cancelled = 0xC0010000;
    size_t size = captured < HEADER ? 0 : sicp_read16(bytes, false);

    if (size < HEADER || size > captured)
        return false;

    uint32_t status = sicp_read32(bytes + 10, false);
    *transfer = (sicp_usb_transfer){
        .id = sicp_read64(bytes + 2, false),
        .bus = sicp_read16(bytes + 17, false),
        .data = bytes + size,
        .device = sicp_read16(bytes + 19, false),
        .type = bytes[22],
        .stage = !(bytes[16] & FROM_DEVICE) ? SICP_USB_SUBMITTED
                 : status == cancelled      ? SICP_USB_CANCELLED
                 : status & error_bit       ? SICP_USB_FAILED
                                            : SICP_USB_COMPLETED,
    };
    set_endpoint(transfer, bytes[21]);
    if (transfer->type == SICP_USB_CONTROL && size > HEADER && bytes[HEADER] == SETUP_STAGE)
        transfer->setup = captured - size >= SICP_USB_SETUP_SIZE ? bytes + size : NULL;
    else
        set_data(transfer, bytes + size, captured - size, sicp_read32(bytes + 23, false));
    return true;
}

static sicp_usb_stage usbmon_stage(uint8_t event, int32_t status)
{
    /* Linux's numbers, whatever system reads the capture. */
    enum {
        KILLED = -2,
        UNLINKED = -104,
        SHORT_READ = -121,
    };

    if (event == 'S')
        return SICP_USB_SUBMITTED;
    if (status == KILLED || status == UNLINKED)
        return SICP_USB_CANCELLED;
    return event == 'C' && (!status || status == SHORT_READ) ? SICP_USB_COMPLETED : SICP_USB_FAILED;
}

/* id:8 event:1 type:1 endpoint:1 device:1 bus:2 lacks setup:1 lacks data:1 time:12 status:4 length:4
 * captured:4 setup:8, in the byte order of the machine that captured it. No machine has 256 buses. */
static bool parse_usbmon(const uint8_t *bytes, size_t captured, size_t size, sicp_usb_transfer *transfer)
{
    if (captured < size)
        return false;

    bool is_big_endian = !bytes[12] && bytes[13];
    *transfer = (sicp_usb_transfer){
        .id = sicp_read64(bytes, is_big_endian),
        .kernel_time =
            sicp_read64(bytes + 16, is_big_endian) * 1000000 + sicp_read32(bytes + 24, is_big_endian),
        .bus = sicp_read16(bytes + 12, is_big_endian),
        .device = bytes[11],
        .type = bytes[9],
        .stage = usbmon_stage(bytes[8], (int32_t)sicp_read32(bytes + 28, is_big_endian)),
        .setup = bytes[9] == SICP_USB_CONTROL && !bytes[14] ? bytes + 40 : NULL,
    };
    set_endpoint(transfer, bytes[10]);
    set_data(transfer, bytes + size, captured - size, sicp_read32(bytes + 32, is_big_endian));
    return true;
}

bool sicp_usb_transfer_parse(int link_type, const uint8_t *bytes, size_t captured,
                             sicp_usb_transfer *transfer)
{
    if (link_type == SICP_LINK_USBPCAP)
        return parse_usbpcap(bytes, captured, transfer);
    return parse_usbmon(bytes, captured, link_type == SICP_LINK_USBMON ? 48 : 64, transfer);
}
