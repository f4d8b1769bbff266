/* TCP ordering, delivery, Telnet and claiming, on a few connections whose segments are nearly in sequence. */
#include "tests/support/fuzz_input.h"
#include "tests/support/fuzzer.h"
#include "tests/support/packets.h"
#include "tests/support/recorder.h"

static void disturb(fuzz_input *input, sicp_segment *segment)
{
    uint8_t choice = fuzz_byte(input);
    uint32_t amount = (uint32_t)(fuzz_byte(input) - 128) << (choice & 0x80 ? choice % 25 : 0);

    if (choice & 0x01)
        segment->seq += amount;
    if (choice & 0x02)
        segment->ack += amount;
    if (choice & 0x04)
        segment->flags ^= (uint8_t)amount;
    segment->closes_window = choice & 0x08;
    segment->is_datagram = (choice & 0x30) == 0x30;
}

static void send_segment(test_recorder *recorder, fuzz_input *input, test_connection *connection)
{
    static const uint8_t flags[] = {0, 0, 0, 0, 0, SICP_TCP_SYN, SICP_TCP_FIN, SICP_TCP_RST};
    uint8_t choice = fuzz_byte(input);
    g_autoptr(GByteArray) bytes = choice & 0x10 ? g_byte_array_new() : fuzz_bytes(input);
    sicp_segment segment =
        test_connection_send(connection, choice / 8 % 2, flags[choice % 8], bytes->data, bytes->len);
    uint8_t packet[TEST_PACKET_SIZE];

    if (choice & 0x20)
        disturb(input, &segment);

    size_t length = test_packet_tcp(SICP_LINK_RAW, &segment, packet);
    size_t missing = choice & 0x40 ? fuzz_byte(input) : 0;
    uint8_t accident = choice & 0x80 ? fuzz_byte(input) : 0;
    sicp_time time = fuzz_time(input);
    if (accident & 0x01)
        connection->next[choice / 8 % 2] -= segment.length;
    if (accident & 0x02)
        packet[length - 1] ^= 1;
    test_recorder_take(recorder, accident == 0xFC ? SICP_NO_TIME : time, SICP_LINK_RAW, packet,
                       length - MIN(missing, length), length);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_input input = fuzz_input_short(data, size);
    g_autoptr(sicp_options) options = fuzz_options(&input);
    g_autoptr(test_recorder) recorder = test_recorder_new(options, SICP_MEDIUM_SERIAL);
    test_connection connections[] = {test_connection_to(0, 40000), test_connection_to(0, 40001),
                                     test_connection_to(0, SICP_TCP_PORT), test_connection_to(1, 40000)};

    test_connection_use_ipv6(&connections[3]);
    connections[1].next[0] = connections[1].next[1] = UINT32_MAX - 20;
    while (input.size)
        send_segment(recorder, &input, &connections[fuzz_byte(&input) % G_N_ELEMENTS(connections)]);
    test_recorder_finish(recorder);
    return 0;
}
