/* Builds TCP packets and serial records, and writes them as captures. For tests and benchmarks. */
#ifndef TESTS_PACKETS_H
#define TESTS_PACKETS_H

#include "common/net/packet.h"
#include "common/serial/record.h"

#include <stdio.h>

#define TEST_MAX_PAYLOAD 1400
#define TEST_PACKET_SIZE (TEST_MAX_PAYLOAD + 128)

/* Each array is indexed by the sicp_wire that the side sends on. */
typedef struct {
    uint8_t addresses[2][16];
    uint8_t address_size;
    uint16_t ports[2];
    uint32_t next[2]; /* sequence numbers */
} test_connection;

/* From 192.0.2.1 to port 5000 of a display. Display 0 is 10.0.0.1, display 1 is 10.0.0.2, and so on. */
test_connection test_connection_to(uint32_t display, uint16_t controller_port);
/* Moves both ends into 2001:db8::/96. */
void test_connection_use_ipv6(test_connection *connection);
/* The next segment from one side, which acknowledges all that the other has sent. `flags` are added to ACK,
 * and to PSH if there is data; only the controller's SYN has no ACK. It points into both arguments. */
sicp_segment test_connection_send(test_connection *connection, sicp_wire wire, uint8_t flags,
                                  const uint8_t *bytes, size_t length);

/* Each returns the size of the packet. Ethernet is padded to its minimum. A datagram goes as UDP. */
size_t test_packet_tcp(int link_type, const sicp_segment *segment, uint8_t packet[TEST_PACKET_SIZE]);
/* Of link type SICP_LINK_UPPER_PDU. */
size_t test_packet_serial(const sicp_serial_record *record, uint8_t packet[TEST_PACKET_SIZE]);

/* Nanosecond pcap. Check the file for errors once, at the end. */
void test_pcap_start(FILE *file, int link_type);
void test_pcap_write(FILE *file, sicp_time time, const uint8_t *packet, size_t length);

#endif
