/* Finds the USB transfer in a packet from USBPcap (Windows) or usbmon (Linux). Each is captured twice: when
 * the computer submits it, and when it completes. */
#ifndef SICP_USB_TRANSFER_H
#define SICP_USB_TRANSFER_H

#include "common/sicp.h"

/* Link types, as numbered in capture files. */
enum {
    SICP_LINK_USBMON = 189,
    SICP_LINK_USBMON_MAPPED = 220,
    SICP_LINK_USBPCAP = 249,
};

/* As both number them. */
typedef enum {
    SICP_USB_ISOCHRONOUS,
    SICP_USB_INTERRUPT,
    SICP_USB_CONTROL,
    SICP_USB_BULK,
} sicp_usb_type;

typedef enum {
    SICP_USB_SUBMITTED,
    SICP_USB_COMPLETED,
    SICP_USB_CANCELLED, /* as when a read times out, or a program closes its port */
    SICP_USB_FAILED,    /* as when the device is unplugged */
} sicp_usb_stage;

#define SICP_USB_ENDPOINTS 16
#define SICP_USB_SETUP_SIZE 8

typedef struct {
    uint64_t id;          /* the same in a submission and its completion */
    uint64_t kernel_time; /* usbmon's own stamp, in microseconds; 0 from USBPcap */
    uint16_t bus;
    uint16_t device;
    uint8_t endpoint; /* below SICP_USB_ENDPOINTS */
    uint8_t type;     /* sicp_usb_type, or a later kind */
    sicp_usb_stage stage;
    bool is_inward;       /* towards the computer */
    const uint8_t *setup; /* of a control transfer's submission, or NULL */
    const uint8_t *data;
    uint32_t length;   /* 0 unless this is the stage that carries the data */
    uint32_t captured; /* how much of it is there */
} sicp_usb_transfer;

static inline bool sicp_usb_is_link_type(int link_type)
{
    return link_type == SICP_LINK_USBPCAP || link_type == SICP_LINK_USBMON ||
           link_type == SICP_LINK_USBMON_MAPPED;
}

/* Returns false if the packet ends within its header. The transfer points into `bytes`. */
bool sicp_usb_transfer_parse(int link_type, const uint8_t *bytes, size_t captured,
                             sicp_usb_transfer *transfer);

#endif
