/* Tells an FTDI adapter from the others where no descriptor names the chip. Its status can look like the
 * start of a reply, or like what a drop has left of one, and a wrong guess would blame the display. So a
 * transfer that can be read both ways waits, with those behind it, until later ones show which way is right.
 */
#ifndef SICP_USB_CHIP_H
#define SICP_USB_CHIP_H

#include "common/usb/transfer.h"

typedef struct {
    sicp_usb_transfer transfer;
    sicp_stamp stamp;
    uint8_t data[];
} sicp_usb_waiting;

/* Of one device. Starts as zeros. */
typedef struct {
    GPtrArray *waiting; /* of sicp_usb_waiting, in order; NULL if there is none. The caller may take it */
    bool is_ftdi;       /* the likelier, until it is known */
    bool is_known;
} sicp_usb_chip;

/* Takes each bulk transfer that has data. Returns whether it kept a copy; if not, it is to be read now. */
bool sicp_usb_chip_keep(sicp_usb_chip *chip, const sicp_usb_transfer *transfer, const sicp_stamp *stamp);
/* Whether there are transfers that need wait no longer, or may not. */
bool sicp_usb_chip_is_due(const sicp_usb_chip *chip, sicp_time now);
/* Forgets the device. */
void sicp_usb_chip_clear(sicp_usb_chip *chip);

#endif
