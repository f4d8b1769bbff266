/* USB packets of each link type. Every one must be accounted for once. */
#include "common/usb/usb.h"
#include "tests/support/fuzz_input.h"
#include "tests/support/fuzzer.h"
#include "tests/support/recorder.h"
#include "tests/support/usb_packets.h"

static void note_fate(G_GNUC_UNUSED sicp_usb_fate fate, uint64_t record, void *pending)
{
    g_assert_true(g_hash_table_remove(pending, GSIZE_TO_POINTER(record)));
}

static size_t make_packet(fuzz_input *input, int link_type, uint8_t packet[TEST_PACKET_SIZE])
{
    uint8_t kind = fuzz_byte(input);
    uint8_t place = fuzz_byte(input);
    uint8_t extra = fuzz_byte(input);
    g_autoptr(GByteArray) bytes = fuzz_bytes(input);

    if (extra & 1)
        g_byte_array_prepend(bytes, (uint8_t[]){fuzz_byte(input), extra & 2 ? 0x60 : fuzz_byte(input)}, 2);

    size_t length =
        test_packet_usb(link_type,
                        &(sicp_usb_transfer){
                            .id = place >> 5,
                            .bus = 1,
                            .device = place % 4,
                            .endpoint = place >> 2 & 7,
                            .type = kind & 0x80 ? kind % 4 : SICP_USB_BULK,
                            .stage = kind >> 2 & 3,
                            .is_inward = kind & 0x10,
                            .setup = kind & 0x20 ? (const uint8_t *)"\x80\x06\x00\x02\x00\x00\xFF\x00" : NULL,
                            .data = bytes->data,
                            .length = bytes->len + (extra & 4 ? fuzz_byte(input) : 0),
                            .captured = bytes->len,
                        },
                        packet);
    if (extra & 8) {
        size_t at = fuzz_byte(input) % length;

        packet[at] = fuzz_byte(input);
    }
    return extra & 16 ? 1 + fuzz_byte(input) % length : length;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const int link_types[] = {SICP_LINK_USBPCAP, SICP_LINK_USBMON, SICP_LINK_USBMON_MAPPED};
    g_autoptr(test_recorder) recorder = test_recorder_new(NULL, SICP_MEDIUM_SERIAL);
    g_autoptr(GHashTable) pending = g_hash_table_new(NULL, NULL);
    g_autoptr(sicp_usb) usb = sicp_usb_new(recorder->analyzer, note_fate, pending);
    fuzz_input input = fuzz_input_short(data, size);
    int link_type = link_types[fuzz_byte(&input) % G_N_ELEMENTS(link_types)];

    while (input.size) {
        uint8_t packet[TEST_PACKET_SIZE];
        size_t length = make_packet(&input, link_type, packet);
        /* So that the sanitizer sees where it ends. */
        g_autofree uint8_t *exact = g_memdup2(packet, length);
        sicp_time time = fuzz_time(&input);

        if (time != SICP_NO_TIME)
            sicp_usb_advance(usb, time);

        sicp_stamp stamp = test_recorder_stamp(recorder, time);

        g_hash_table_add(pending, GSIZE_TO_POINTER(stamp.record));
        sicp_usb_feed(usb, link_type, input.size % 2, exact, length, &stamp);
    }
    sicp_usb_finish(usb);
    test_recorder_finish(recorder);
    g_assert_cmpuint(g_hash_table_size(pending), ==, 0);
    return 0;
}
