/* Link, IP and TCP headers and serial tags, from a little-endian pcap file that may be damaged anywhere. */
#include "tests/support/fuzz_input.h"
#include "tests/support/fuzzer.h"
#include "tests/support/recorder.h"

static uint32_t take_word(fuzz_input *input)
{
    uint32_t word = 0;

    for (unsigned shift = 0; shift < 32; shift += 8)
        word |= (uint32_t)fuzz_byte(input) << shift;
    return word;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    enum {
        HEADER_WORDS = 6
    };
    g_autoptr(test_recorder) recorder = test_recorder_new(NULL, SICP_MEDIUM_SERIAL);
    fuzz_input input = {data, size};
    uint16_t link_type = 0;

    for (unsigned i = 0; i < HEADER_WORDS; i++)
        link_type = (uint16_t)take_word(&input);
    while (input.size) {
        sicp_time time = take_word(&input) * SICP_SECOND;

        time += take_word(&input);

        size_t captured = take_word(&input);
        size_t length = take_word(&input);
        captured = MIN(captured, input.size);
        test_recorder_take(recorder, time, link_type, input.data, captured, length);
        input.data += captured;
        input.size -= captured;
    }
    test_recorder_finish(recorder);
    return 0;
}
