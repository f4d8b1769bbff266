/* Works out how to read an adapter whose chip no descriptor names. Some chips put status bytes before the
 * line's bytes in each inward packet, and a wrong guess would get the display blamed. So nothing is guessed:
 * the device's transfers wait until one way of reading them gives whole frames and nothing else. */
#ifndef SICP_USB_CHIP_H
#define SICP_USB_CHIP_H

#include "common/usb/transfer.h"

/* What comes first in each inward packet. */
typedef enum {
    SICP_USB_STATUS_UNKNOWN,
    SICP_USB_STATUS_NONE,
    SICP_USB_STATUS_ZERO, /* one byte, which is 00 unless there is an error, as on Keyspan's adapters */
    SICP_USB_STATUS_FTDI,
} sicp_usb_status;

typedef struct {
    sicp_usb_transfer transfer;
    sicp_stamp stamp;
    uint8_t setup[SICP_USB_SETUP_SIZE];
    uint8_t data[];
} sicp_usb_waiting;

/* Of one device. Starts as zeros. */
typedef struct {
    sicp_usb_status status;
    GPtrArray *waiting; /* of sicp_usb_waiting, in order; NULL if there is none */
    size_t waiting_bytes;
} sicp_usb_chip;

size_t sicp_usb_status_size(sicp_usb_status status);
/* Whether an inward transfer starts with such a status. */
bool sicp_usb_status_fits(sicp_usb_status status, const sicp_usb_transfer *transfer);
/* The size of the packets in an inward transfer, where no descriptor gives it. */
size_t sicp_usb_packet_size(sicp_usb_status status, const sicp_usb_transfer *transfer);

/* Keeps a copy of a transfer of any kind, and learns the status from it if it can. */
void sicp_usb_chip_keep(sicp_usb_chip *chip, const sicp_catalog *catalog, const sicp_usb_transfer *transfer,
                        const sicp_stamp *stamp);
/* Whether the status is now known, or too much waits for it. */
bool sicp_usb_chip_is_done_waiting(const sicp_usb_chip *chip);
/* Hands over the transfers that wait, or NULL. */
GPtrArray *sicp_usb_chip_take_waiting(sicp_usb_chip *chip);
/* Forgets the device. */
void sicp_usb_chip_clear(sicp_usb_chip *chip);

#endif
