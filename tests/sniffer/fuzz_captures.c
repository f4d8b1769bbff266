/* pcap and pcapng, through the queue that orders their packets. Blocks get their lengths made right, since
 * mutation alone would seldom keep the two equal. */
#include "sniffer/capture/capture.h"
#include "sniffer/output/pcapng_writer.h"
#include "tests/support/fuzzer.h"

#include <string.h>

static void read_capture(sicp_span bytes)
{
    g_autoptr(sicp_input) input = sicp_input_from_bytes("input", bytes, &(sicp_source_options){0});
    g_autoptr(sicp_source) source = sicp_capture_open(input, NULL);
    sicp_record record;

    if (source)
        input = NULL;
    while (source && source->next(source, &record, NULL) == SICP_SOURCE_RECORD) {
        g_assert_true(record.time == SICP_NO_TIME || ABS(record.time) <= SICP_TIME_MAX);
        g_assert_true(record.length <= bytes.length && record.comment_length <= bytes.length);
        /* So that the sanitizer sees every byte. */
        g_free(g_memdup2(record.data, record.length));
        g_free(g_memdup2(record.comment, record.comment_length));
    }
}

/* Each block is given as its type, its length in words, and its body. */
static GByteArray *make_blocks(const uint8_t *data, size_t size)
{
    sicp_pcapng_writer writer = {g_byte_array_new()};

    sicp_pcapng_begin_section(&writer);
    for (size_t at = 0, length; size - at >= 2 && size - at - 2 >= (length = 4 * (size_t)data[at + 1]);
         at += 2 + length) {
        /* The first adds options to the section. */
        if (at) {
            sicp_pcapng_end_block(&writer);
            writer.start = writer.bytes->len;
            g_byte_array_append(writer.bytes, (const uint8_t *)(uint32_t[]){data[at] % 10U, 0}, 8);
        }
        g_byte_array_append(writer.bytes, data + at + 2, (unsigned)length);
    }
    sicp_pcapng_end_block(&writer);
    return writer.bytes;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (sicp_capture_recognise((sicp_span){data, size})) {
        read_capture((sicp_span){data, size});
    } else {
        g_autoptr(GByteArray) blocks = make_blocks(data, size);

        read_capture((sicp_span){blocks->data, blocks->len});
    }
    return 0;
}
