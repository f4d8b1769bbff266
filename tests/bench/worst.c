/* Writes the inputs that are hardest on time and memory, as a capture on standard output.
 *
 *     bench-worst KIND COUNT
 */
#include "tests/support/packets.h"

#include <stdlib.h>
#include <string.h>

enum {
    LONG_RUN = 1000,
    SHORT_RUN = 10,
};

static const uint8_t get_power[] = {0xA6, 0x01, 0x00, 0x00, 0x00, 0x03, 0x01, 0x19, 0xBC};

/* Packets are 10 microseconds apart, so that no deadline helps by passing. */
static sicp_time time_of(uint64_t index)
{
    return 1790000000 * SICP_SECOND + (sicp_time)index * 10000;
}

static void put(uint64_t index, const sicp_segment *segment)
{
    uint8_t packet[TEST_PACKET_SIZE];

    test_pcap_write(stdout, time_of(index), packet, test_packet_tcp(SICP_LINK_ETHERNET, segment, packet));
}

static void put_request(uint64_t index, test_connection *connection)
{
    sicp_segment segment =
        test_connection_send(connection, SICP_WIRE_CONTROLLER, 0, get_power, sizeof get_power);

    put(index, &segment);
}

/* What the controller sends, on the connection or, if that is NULL, on a serial line. */
static void put_bytes(uint64_t index, test_connection *connection, const uint8_t *bytes, size_t length)
{
    const sicp_serial_record record = {SICP_SERIAL_BYTES, SICP_WIRE_CONTROLLER, bytes, length};
    uint8_t packet[TEST_PACKET_SIZE];

    if (connection) {
        sicp_segment segment = test_connection_send(connection, SICP_WIRE_CONTROLLER, 0, bytes, length);

        put(index, &segment);
    } else {
        test_pcap_write(stdout, time_of(index), packet, test_packet_serial(&record, packet));
    }
}

/* COUNT random bytes, from `choices` unless that is NULL, in runs of `run`. A request comes first, which
 * makes a connection ours, and before every run that is short. */
static void put_junk(uint64_t count, test_connection *connection, const char *choices, size_t run)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    size_t choice_count = choices ? strlen(choices) : 0;
    uint8_t bytes[LONG_RUN];

    for (uint64_t index = 0; index < count / run; index++) {
        if (!index || run < LONG_RUN)
            put_bytes(2 * index, connection, get_power, sizeof get_power);
        for (size_t i = 0; i < run; i++)
            bytes[i] =
                (uint8_t)(choices ? (uint8_t)choices[g_rand_int(random) % choice_count] : g_rand_int(random));
        put_bytes(2 * index + 1, connection, bytes, run);
    }
}

static void put_tcp_junk(uint64_t count, const char *choices, size_t run)
{
    test_connection connection = test_connection_to(0, 40000);

    put_junk(count, &connection, choices, run);
}

/* COUNT bytes, each of which could start a frame. */
static void header_bytes(uint64_t count)
{
    put_tcp_junk(count, "\xA6\x21\xA8\x25", LONG_RUN);
}

/* COUNT bytes, each of which could be the size of a frame that has no header byte, or part of one as text. */
static void size_bytes(uint64_t count)
{
    put_tcp_junk(count, "\x05\x06\x0A\x19 &(?0156A", LONG_RUN);
}

static void noise(uint64_t count)
{
    put_tcp_junk(count, NULL, LONG_RUN);
}

static void serial_noise(uint64_t count)
{
    put_junk(count, NULL, NULL, LONG_RUN);
}

/* COUNT bytes between requests, in runs that could each be one frame that was changed on the way. */
static void serial_bursts(uint64_t count)
{
    put_junk(count, NULL, NULL, SHORT_RUN);
}

/* COUNT bytes between requests, in runs that start as a request does when its levels are inverted. */
static void serial_inverted(uint64_t count)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    uint8_t bytes[SHORT_RUN] = {0x96, 0xFF, 0xFF, 0xFF, 0x9F, 0xFD};

    for (uint64_t index = 0; index < count / sizeof bytes; index++) {
        for (size_t i = 6; i < sizeof bytes; i++)
            bytes[i] = (uint8_t)g_rand_int(random);
        put_bytes(2 * index, NULL, get_power, sizeof get_power);
        put_bytes(2 * index + 1, NULL, bytes, sizeof bytes);
    }
}

/* COUNT connections to 100 displays, each with one request, and never closed. */
static void connections(uint64_t count)
{
    for (uint64_t index = 0; index < count; index++) {
        test_connection connection =
            test_connection_to((uint32_t)(index % 100), (uint16_t)(10000 + index / 100 % 50000));

        put_request(index, &connection);
    }
}

/* COUNT requests on one connection, and no reply. */
static void unanswered(uint64_t count)
{
    test_connection connection = test_connection_to(0, 40000);

    for (uint64_t index = 0; index < count; index++)
        put_request(index, &connection);
}

/* COUNT requests, with a segment missing before each hundredth that is neither acknowledged nor sent again.
 */
static void holes(uint64_t count)
{
    test_connection connection = test_connection_to(0, 40000);

    for (uint64_t index = 0; index < count; index++) {
        if (index % 100 == 1)
            connection.next[SICP_WIRE_CONTROLLER] += sizeof get_power;
        put_request(index, &connection);
    }
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*write)(uint64_t count);
        int link_type;
    } kinds[] = {
        {"header-bytes", header_bytes, SICP_LINK_ETHERNET},
        {"size-bytes", size_bytes, SICP_LINK_ETHERNET},
        {"noise", noise, SICP_LINK_ETHERNET},
        {"serial-noise", serial_noise, SICP_LINK_UPPER_PDU},
        {"serial-bursts", serial_bursts, SICP_LINK_UPPER_PDU},
        {"serial-inverted", serial_inverted, SICP_LINK_UPPER_PDU},
        {"connections", connections, SICP_LINK_ETHERNET},
        {"unanswered", unanswered, SICP_LINK_ETHERNET},
        {"holes", holes, SICP_LINK_ETHERNET},
    };

    for (size_t i = 0; argc == 3 && i < G_N_ELEMENTS(kinds); i++) {
        if (strcmp(argv[1], kinds[i].name) == 0) {
            test_pcap_start(stdout, kinds[i].link_type);
            kinds[i].write(g_ascii_strtoull(argv[2], NULL, 10));
            return fflush(stdout) || ferror(stdout) ? 2 : 0;
        }
    }
    fputs("Usage: bench-worst KIND COUNT\nKinds:", stderr);
    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++)
        fprintf(stderr, " %s", kinds[i].name);
    fputc('\n', stderr);
    return 2;
}
