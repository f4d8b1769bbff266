/* Tags and tunnels that are nearly right, nested and cut anywhere, and the account that is kept of them. */
#include "sniffer/source/ingest.h"
#include "tests/support/frames.h"
#include "tests/support/fuzz_input.h"
#include "tests/support/fuzzer.h"
#include "tests/support/packets.h"
#include "tests/support/wrappings.h"

static GByteArray *make_packet(fuzz_input *input, test_connection *connection)
{
    GByteArray *packet = test_bytes(test_wrappings[fuzz_byte(input) % G_N_ELEMENTS(test_wrappings)].bytes);
    g_autoptr(GByteArray) bytes = fuzz_bytes(input);
    uint8_t choice = fuzz_byte(input);
    sicp_segment segment =
        test_connection_send(connection, choice % 2, choice / 2 % 8, bytes->data, bytes->len);
    uint8_t inner[TEST_PACKET_SIZE];

    segment.is_datagram = choice & 0x10;
    g_byte_array_append(packet, inner, (guint)test_packet_tcp(SICP_LINK_RAW, &segment, inner));
    for (unsigned changes = choice >> 5; changes; changes--) {
        size_t at = fuzz_byte(input) % packet->len;

        packet->data[at] = fuzz_byte(input);
    }
    return packet;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_input input = fuzz_input_short(data, size);
    g_autoptr(sicp_analyzer) analyzer = sicp_analyzer_new(NULL, &(sicp_handlers){0}, NULL);
    g_autoptr(sicp_ingest) ingest = sicp_ingest_new(analyzer);
    test_connection connection = test_connection_to(0, 40000);
    uint64_t count = 0;

    while (input.size) {
        g_autoptr(GByteArray) packet = make_packet(&input, &connection);
        uint32_t missing = fuzz_byte(&input);
        uint32_t captured = missing < packet->len ? packet->len - missing : packet->len;
        /* A block of the exact size lets AddressSanitizer see a read past its end. */
        g_autofree uint8_t *copy = g_memdup2(packet->data, captured);

        sicp_ingest_record(ingest, &(sicp_record){SICP_RECORD_PACKET, fuzz_time(&input), ++count, copy,
                                                  captured, packet->len, SICP_LINK_ETHERNET});
    }
    sicp_ingest_finish(ingest);

    const sicp_coverage *coverage = sicp_ingest_get_coverage(ingest);
    g_assert(coverage->other <= count && coverage->used + coverage->other + coverage->unread == count);
    g_free(sicp_ingest_explain_absence(ingest));
    return 0;
}
