#include "common/usb/descriptors.h"

#include "common/base/byte_order.h"

enum {
    STANDARD_INWARD_REQUEST = 0x80,
    GET_DESCRIPTOR = 6,

    /* A descriptor starts with its size and its type. */
    DEVICE = 1,
    CONFIGURATION = 2,
    INTERFACE = 4,
    ENDPOINT = 5,

    CLASS_CDC = 0x02,
    SUBCLASS_ACM = 0x02,
    CLASS_CDC_DATA = 0x0A,
    CLASS_VENDOR = 0xFF,

    VENDOR_FTDI = 0x0403,
    VENDOR_PROLIFIC = 0x067B,
    VENDOR_SILICON_LABS = 0x10C4,
    VENDOR_WCH = 0x1A86,
};

static bool read_device(sicp_usb_description *description, const uint8_t *descriptor)
{
    uint16_t vendor = sicp_read16(descriptor + 8, false);
    uint16_t product = sicp_read16(descriptor + 10, false);
    bool is_another =
        description->vendor && (description->vendor != vendor || description->product != product);

    if (is_another)
        *description = (sicp_usb_description){0};
    description->vendor = vendor;
    description->product = product;
    return is_another;
}

/* Each interface is followed by its endpoints. */
static void read_configuration(sicp_usb_description *description, const uint8_t *bytes, size_t length)
{
    const uint8_t bulk = 2;
    sicp_usb_endpoint next = {0};

    for (size_t at = 0; length - at >= 2 && bytes[at] >= 2 && bytes[at] <= length - at; at += bytes[at]) {
        const uint8_t *each = bytes + at;

        if (each[1] == INTERFACE && each[0] >= 9) {
            next = (sicp_usb_endpoint){.owner = each[2], .owner_class = each[5]};
            /* RNDIS network adapters pose as modems with a protocol of their maker's. */
            description->is_modem |=
                each[5] == CLASS_CDC && each[6] == SUBCLASS_ACM && each[7] != CLASS_VENDOR;
        } else if (each[1] == ENDPOINT && each[0] >= 7 && each[3] % 4 == bulk) {
            next.packet_size = sicp_read16(each + 4, false);
            description->endpoints[each[2] >> 7][each[2] % SICP_USB_ENDPOINTS] = next;
        }
    }
}

bool sicp_usb_asks_for_descriptor(const sicp_usb_transfer *transfer)
{
    return transfer->setup && transfer->setup[0] == STANDARD_INWARD_REQUEST &&
           transfer->setup[1] == GET_DESCRIPTOR;
}

bool sicp_usb_describe(sicp_usb_description *description, const sicp_usb_transfer *transfer)
{
    if (transfer->setup) {
        description->is_asked = sicp_usb_asks_for_descriptor(transfer);
        description->asked_by = transfer->id;
    }
    if (!description->is_asked || transfer->id != description->asked_by || transfer->captured < 12)
        return false;
    description->is_asked = false;
    if (transfer->data[1] == CONFIGURATION)
        read_configuration(description, transfer->data, transfer->captured);
    return transfer->data[1] == DEVICE && read_device(description, transfer->data);
}

sicp_usb_carries sicp_usb_what_is_carried(const sicp_usb_description *description, bool is_inward,
                                          unsigned endpoint)
{
    const sicp_usb_endpoint *described = &description->endpoints[is_inward][endpoint];

    if (described->packet_size && described->owner_class == CLASS_CDC_DATA)
        return description->is_modem ? SICP_USB_CARRIES_LINE : SICP_USB_CARRIES_UNKNOWN;
    if (described->packet_size && described->owner_class != CLASS_VENDOR &&
        described->owner_class != CLASS_CDC)
        return SICP_USB_CARRIES_OTHER;
    switch (description->vendor) {
    case VENDOR_FTDI:
        return SICP_USB_CARRIES_FTDI;
    case VENDOR_PROLIFIC:
    case VENDOR_SILICON_LABS:
    case VENDOR_WCH:
        return SICP_USB_CARRIES_LINE;
    default:
        /* Many makers put their own name on these chips. */
        return SICP_USB_CARRIES_UNKNOWN;
    }
}
