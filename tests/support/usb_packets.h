/* Builds the packets of USB captures. */
#ifndef TESTS_USB_PACKETS_H
#define TESTS_USB_PACKETS_H

#include "common/usb/transfer.h"
#include "tests/support/packets.h"

/* With `captured` bytes of its data, which must fit. Returns the size of the packet. */
size_t test_packet_usb(int link_type, const sicp_usb_transfer *transfer, uint8_t packet[TEST_PACKET_SIZE]);

#endif
