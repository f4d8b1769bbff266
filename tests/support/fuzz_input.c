#include "tests/support/fuzz_input.h"

#include "tests/support/frames.h"

fuzz_input fuzz_input_short(const uint8_t *data, size_t size)
{
    return (fuzz_input){data, MIN(size, 512)};
}

uint8_t fuzz_byte(fuzz_input *input)
{
    if (!input->size)
        return 0;
    input->size--;
    return *input->data++;
}

sicp_time fuzz_time(fuzz_input *input)
{
    static const int steps[] = {0, 0, 1, 4, 15, 40, 100, 210, 490, 510, 600, 3100, 5100, 900000, -30, -2000};
    uint8_t choice = fuzz_byte(input);

    if (choice == UINT8_MAX)
        input->time = input->time > 0 ? -SICP_TIME_MAX : SICP_TIME_MAX;
    else
        input->time += steps[choice % G_N_ELEMENTS(steps)] * SICP_MILLISECOND;
    return input->time;
}

GByteArray *fuzz_bytes(fuzz_input *input)
{
    static const uint8_t headers[] = {0xA6, 0x21, 0xA8, 0x25};
    GByteArray *bytes = g_byte_array_new();
    uint8_t choice = fuzz_byte(input);
    uint8_t parts[UINT8_MAX] = {headers[choice % 4]};
    bool is_frame = choice < 160;
    unsigned count = is_frame ? choice / 4U + 3 : choice - 159U;

    for (unsigned i = is_frame; i < count; i++)
        parts[i] = fuzz_byte(input);
    if (is_frame)
        test_frame_append(bytes, parts, count);
    else
        g_byte_array_append(bytes, parts, count);
    return bytes;
}

sicp_options *fuzz_options(fuzz_input *input)
{
    static const char *const rules[] = {"auto", "nsd", "signage", "tbx", "pd", "pd-b", "1=pd-b", "2=tbx"};
    sicp_options *options = sicp_options_new();
    uint8_t choice = fuzz_byte(input);

    sicp_options_add_dialect(options, rules[choice % G_N_ELEMENTS(rules)], NULL);
    if (choice & 0x08)
        sicp_options_set_timeout(options, choice & 0x10 ? INT64_MAX : 0);
    if (choice & 0x20)
        sicp_options_set_tolerance(options, choice & 0x40 ? INT64_MAX : 0);
    return options;
}
