/* Follows the devices in a USB capture, and feeds each serial adapter that carries display traffic to an
 * analyzer, as a line of its own. The computer is taken to be the controller. */
#ifndef SICP_USB_USB_H
#define SICP_USB_USB_H

#include "common/usb/port.h"
#include "common/usb/transfer.h"

typedef struct sicp_usb sicp_usb;

/* `account` is as in sicp_usb_context. Freeing it reports nothing, and leaves its streams to the analyzer. */
sicp_usb *sicp_usb_new(sicp_analyzer *analyzer,
                       void (*account)(sicp_usb_fate fate, uint64_t record, void *user), void *user);
void sicp_usb_free(sicp_usb *usb);

/* Takes a packet for which sicp_usb_is_link_type() holds. The offsets of frames count from the start of its
 * transfer's data. `source` numbers the file and interface that it came from; numbers that are equal modulo
 * 64 count as one. */
void sicp_usb_feed(sicp_usb *usb, int link_type, unsigned source, const uint8_t *bytes, size_t captured,
                   const sicp_stamp *stamp);
/* Ends the waits that have lasted too long. Call it before the analyzer is told this time. */
void sicp_usb_advance(sicp_usb *usb, sicp_time now);
/* Accounts for the packets that are still undecided. */
void sicp_usb_finish(sicp_usb *usb);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(sicp_usb, sicp_usb_free)

#endif
