/* What a USB device says of itself. A capture has this only if it saw the device plugged in, or asked it. */
#ifndef SICP_USB_DESCRIPTORS_H
#define SICP_USB_DESCRIPTORS_H

#include "common/usb/transfer.h"

typedef enum {
    SICP_USB_CARRIES_UNKNOWN,
    SICP_USB_CARRIES_LINE, /* a serial line's bytes and nothing else: CH340, CP210x, PL2303 and CDC-ACM */
    SICP_USB_CARRIES_FTDI,
    SICP_USB_CARRIES_OTHER,
} sicp_usb_carries;

typedef struct {
    uint16_t packet_size; /* 0 unless it is described */
    uint8_t owner;        /* the number of its interface */
    uint8_t owner_class;
} sicp_usb_endpoint;

/* Starts as zeros. */
typedef struct {
    uint16_t vendor;
    uint16_t product;
    bool is_modem; /* it has a CDC-ACM interface */
    bool is_asked; /* for a descriptor, by this transfer: */
    uint64_t asked_by;
    sicp_usb_endpoint endpoints[2][SICP_USB_ENDPOINTS]; /* the bulk ones: outward, then inward */
} sicp_usb_description;

bool sicp_usb_asks_for_descriptor(const sicp_usb_transfer *transfer);
/* Learns from a control transfer. Returns true if it shows that another device has taken the address. */
bool sicp_usb_describe(sicp_usb_description *description, const sicp_usb_transfer *transfer);
sicp_usb_carries sicp_usb_what_is_carried(const sicp_usb_description *description, bool is_inward,
                                          unsigned endpoint);

#endif
