/* FTDI's chips begin each inward packet of a transfer with two bytes of status, and send those alone when the
 * line is quiet.
 *
 *     modem   CTS, DSR, RI and DCD in the top four bits; 1 below them at full speed, and 2 at high speed
 *     line    80 an error is queued, 60 nothing to send, 10 break, 08 framing, 04 parity, 02 overrun
 */
#ifndef SICP_USB_FTDI_H
#define SICP_USB_FTDI_H

#include "common/sicp.h"

#define SICP_FTDI_STATUS_SIZE 2

/* Whether the bytes could be an inward transfer of FTDI's at all. */
bool sicp_ftdi_has_modem_status(const uint8_t *bytes, size_t length);
/* Whether they start as nearly all of those do, which a reply can only if its monitor ID is unusual. */
bool sicp_ftdi_has_usual_status(const uint8_t *bytes, size_t length);
/* The size of the packets in a transfer, going by its contents. */
size_t sicp_ftdi_packet_size(const uint8_t *bytes, size_t length);
/* Whether a packet's status reports an error. It does not say in which byte. */
bool sicp_ftdi_has_error(const uint8_t *packet, sicp_line_error *error);

#endif
