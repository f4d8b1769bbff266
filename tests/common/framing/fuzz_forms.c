/* The reader of framings, and then the matcher under the framing that it read. The input is a dialect's text,
 * and after a NUL, choices that make the traffic. Without a NUL the text serves for both. */
#include "common/framing/build.h"
#include "tests/common/dialect/trial.h"
#include "tests/support/fuzz_input.h"
#include "tests/support/fuzzer.h"

enum {
    MOST_PIECES = 12
};

static size_t build_frame(fuzz_input *input, const sicp_dialect_table *dialect, uint8_t *bytes)
{
    const sicp_layout *layout = dialect->framing->layouts;
    const sicp_command *command = dialect->commands;
    uint8_t data[SICP_MAX_DATA];
    size_t size = (size_t)fuzz_byte(input) >> fuzz_byte(input) % 8;

    for (unsigned steps = fuzz_byte(input) % SICP_MAX_LAYOUTS; steps; steps--)
        layout = layout[1].framing ? layout + 1 : dialect->framing->layouts;
    for (unsigned steps = fuzz_byte(input) % 8; steps && command[1].name; steps--)
        command++;
    for (size_t i = 0; i < size; i++)
        data[i] = fuzz_byte(input);

    sicp_message message = {.key = command->get ? command->get : command->set, .data = data, .size = size};
    message.id = fuzz_byte(input) % 4;
    message.kind = fuzz_byte(input) % (SICP_KIND_ALERT + 1);
    message.outcome = fuzz_byte(input) % (SICP_OUTCOME_REFUSAL + 1);
    return sicp_layout_build(layout, &message, bytes);
}

/* A frame, whole or spoiled or cut, or else a byte of noise. */
static void add_piece(fuzz_input *input, const sicp_dialect_table *dialect, GByteArray *traffic)
{
    uint8_t bytes[SICP_MAX_FRAME];
    unsigned choice = fuzz_byte(input) % 4;
    size_t size = choice ? build_frame(input, dialect, bytes) : 0;
    size_t at = size ? fuzz_byte(input) % size : 0;

    if (!size || choice == 1)
        bytes[at] = fuzz_byte(input);
    g_byte_array_append(traffic, bytes, (unsigned)(!size || choice == 2 ? at + 1 : size));
}

/* The frames that are found when the traffic comes `step` bytes at a time. */
static char *frames_of(const sicp_catalog *catalog, const sicp_dialect_table *dialect,
                       const GByteArray *traffic, sicp_wire wire, unsigned step)
{
    g_autoptr(test_trial) trial = test_trial_new(catalog, dialect->name);

    for (unsigned at = 0; at < traffic->len; at += step)
        sicp_stream_feed(trial->stream, wire, &(sicp_stamp){SICP_NO_TIME}, traffic->data + at,
                         MIN(step, traffic->len - at));
    sicp_analyzer_finish(trial->analyzer);
    return g_strdup(trial->frames->str);
}

static void try_framing(fuzz_input *input, const sicp_catalog *catalog, const sicp_dialect_table *dialect)
{
    g_autoptr(GByteArray) traffic = g_byte_array_new();
    sicp_wire wire = fuzz_byte(input) % (SICP_WIRE_BOTH + 1);

    for (unsigned i = 0; i < MOST_PIECES && input->size; i++)
        add_piece(input, dialect, traffic);

    g_autofree char *whole = frames_of(catalog, dialect, traffic, wire, traffic->len);
    g_autofree char *split = frames_of(catalog, dialect, traffic, wire, 1);
    g_assert_cmpstr(whole, ==, split);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const uint8_t *end = size ? memchr(data, 0, size) : NULL;
    size_t length = end ? (size_t)(end - data) : size;
    fuzz_input input = end ? (fuzz_input){end + 1, size - length - 1} : (fuzz_input){data, size};
    g_autoptr(sicp_catalog) catalog = sicp_catalog_new(&(sicp_dialect_file){"f", data, length}, 1, NULL);

    for (unsigned i = 0; i < catalog->count; i++) {
        if (catalog->dialects[i]->file && catalog->dialects[i]->has_own_framing)
            try_framing(&input, catalog, catalog->dialects[i]);
    }
    return 0;
}
