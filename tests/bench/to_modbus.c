/* Rewrites a TCP capture from sicp-synth as Modbus/TCP, with the same hosts, times and order of packets. Each
 * request reads one holding register, which is about the least work that Wireshark's dissector can be given.
 */
#include "tests/support/packets.h"

#include <pcap/pcap.h>
#include <string.h>

enum {
    MODBUS_PORT = 502,
    SICP_PORT = 5000
};

typedef struct {
    test_connection connection;
    uint16_t transaction;
} peer;

static peer *find_peer(GHashTable *peers, const sicp_segment *segment, sicp_wire wire)
{
    const uint8_t *display = segment->addresses[wire == SICP_WIRE_CONTROLLER];
    gpointer key = GUINT_TO_POINTER(sicp_get32(display));
    peer *found = g_hash_table_lookup(peers, key);

    if (!found) {
        found = g_new(peer, 1);
        *found = (peer){test_connection_to(0, segment->ports[wire]), 0};
        memcpy(found->connection.addresses[SICP_WIRE_DISPLAY], display, 4);
        found->connection.ports[SICP_WIRE_DISPLAY] = MODBUS_PORT;
        g_hash_table_insert(peers, key, found);
    }
    return found;
}

static void rewrite(GHashTable *peers, const sicp_segment *segment, sicp_time time)
{
    sicp_wire wire = segment->ports[0] == SICP_PORT ? SICP_WIRE_DISPLAY : SICP_WIRE_CONTROLLER;
    bool is_request = wire == SICP_WIRE_CONTROLLER;
    peer *with = find_peer(peers, segment, wire);

    if (is_request && segment->length)
        with->transaction++;

    uint8_t high = (uint8_t)(with->transaction >> 8);
    uint8_t low = (uint8_t)with->transaction;
    const uint8_t request[] = {high, low, 0, 0, 0, 6, 1, 3, 0, low, 0, 1};
    const uint8_t response[] = {high, low, 0, 0, 0, 5, 1, 3, 2, 0, low};
    size_t length = is_request ? sizeof request : sizeof response;
    sicp_segment modbus =
        test_connection_send(&with->connection, wire, segment->flags & (SICP_TCP_SYN | SICP_TCP_FIN),
                             is_request ? request : response, segment->length ? length : 0);
    uint8_t packet[TEST_PACKET_SIZE];

    test_pcap_write(stdout, time, packet, test_packet_tcp(SICP_LINK_ETHERNET, &modbus, packet));
}

int main(void)
{
    char error[PCAP_ERRBUF_SIZE];
    pcap_t *capture = pcap_fopen_offline_with_tstamp_precision(stdin, PCAP_TSTAMP_PRECISION_NANO, error);
    g_autoptr(GHashTable) peers = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    struct pcap_pkthdr *header;
    const u_char *bytes;
    sicp_segment segment;

    if (!capture) {
        fprintf(stderr, "%s\n", error);
        return 2;
    }
    test_pcap_start(stdout, SICP_LINK_ETHERNET);
    while (pcap_next_ex(capture, &header, &bytes) == 1) {
        if (sicp_packet_parse(pcap_datalink(capture), bytes, header->caplen, header->len, &segment) ==
            SICP_PACKET_TCP)
            rewrite(peers, &segment, header->ts.tv_sec * SICP_SECOND + header->ts.tv_usec);
    }
    pcap_close(capture);
    return fflush(stdout) || ferror(stdout) ? 2 : 0;
}
