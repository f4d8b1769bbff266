/* Notices a transfer that was captured twice: on usbmon0 and on its own bus, in two files that overlap, or in
 * a file that was merged from those. */
#ifndef SICP_USB_COPIES_H
#define SICP_USB_COPIES_H

#include "common/usb/transfer.h"

#define SICP_USB_RECENT 32

/* A submission or a completion, without its data. */
typedef struct {
    uint64_t id;
    uint64_t kernel_time;
    uint64_t sources; /* a bit for each that has shown it */
    sicp_time time;
    uint32_t length;
    uint32_t hash;   /* of the start of its data */
    uint8_t address; /* the endpoint and its direction */
    uint8_t stage;
} sicp_usb_sighting;

/* Of one device. Starts as zeros. */
typedef struct {
    sicp_usb_sighting recent[SICP_USB_RECENT]; /* a ring */
    uint64_t count;
    uint64_t overlapping; /* a bit for each source that has shared a packet with another */
    bool has_both_stages; /* the capture was not filtered down to the packets with data */
} sicp_usb_copies;

/* Takes each of the device's packets in turn. `source` is as for sicp_usb_feed(). */
bool sicp_usb_is_copy(sicp_usb_copies *copies, const sicp_usb_transfer *transfer, unsigned source,
                      sicp_time time);

#endif
