/* Serial records of each link type, and the events among them. */
#include "tests/support/fuzz_input.h"
#include "tests/support/fuzzer.h"
#include "tests/support/packets.h"
#include "tests/support/recorder.h"

#include <string.h>

static void send_record(test_recorder *recorder, fuzz_input *input)
{
    static const char *const openings[] = {
        "event=start wires=",
        "event=resume wires=display",
        "event=line-error kind=",
        "event=unplugged ",
        "event=replugged ",
        "event=dropped count=",
        "event=stop ",
        "event=start baud=9600 wires=controller,display ",
        "event=start baud=9600 wires=controller,display stalls=marked ",
        "event=resume baud=9600 wires=both file=2 ",
        "event=rotate ",
        "event=stalled ",
        "event=running ",
        "",
    };
    uint8_t choice = fuzz_byte(input);
    g_autoptr(GByteArray) bytes = fuzz_bytes(input);
    sicp_serial_type type = choice & 0x10 ? SICP_SERIAL_EVENT : SICP_SERIAL_BYTES;
    uint8_t packet[TEST_PACKET_SIZE];

    if (type == SICP_SERIAL_EVENT) {
        const char *opening = openings[fuzz_byte(input) % G_N_ELEMENTS(openings)];

        g_byte_array_prepend(bytes, (const uint8_t *)opening, (unsigned)strlen(opening));
    }

    size_t length =
        test_packet_serial(&(sicp_serial_record){type, choice % 3, bytes->data, bytes->len}, packet);
    if (choice & 0x20) {
        size_t at = fuzz_byte(input) % length;

        packet[at] = fuzz_byte(input);
    }

    size_t captured = choice & 0x40 ? fuzz_byte(input) % length : length;
    test_recorder_take(recorder, fuzz_time(input), SICP_LINK_UPPER_PDU, packet, captured, length);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const int raw_types[] = {SICP_LINK_UPPER_PDU, SICP_LINK_RTAC_SERIAL, SICP_LINK_USER0};
    g_autoptr(test_recorder) recorder = test_recorder_new(NULL, SICP_MEDIUM_SERIAL);
    fuzz_input input = fuzz_input_short(data, size);

    while (input.size) {
        unsigned choice = fuzz_byte(&input) % 8;

        if (choice < G_N_ELEMENTS(raw_types)) {
            g_autoptr(GByteArray) bytes = fuzz_bytes(&input);

            test_recorder_take(recorder, fuzz_time(&input), raw_types[choice], bytes->data, bytes->len,
                               bytes->len);
        } else {
            send_record(recorder, &input);
        }
    }
    test_recorder_finish(recorder);
    return 0;
}
