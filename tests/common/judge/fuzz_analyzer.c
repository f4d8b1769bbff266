/* The framer, the analyzer and every text function. The same input is fed whole and a byte at a time, and
 * must give the same frames, which must hold every byte. */
#include "tests/support/fuzz_input.h"
#include "tests/support/fuzzer.h"
#include "tests/support/recorder.h"

#include <string.h>

static void interrupt(sicp_stream *stream, sicp_wire wire, const sicp_stamp *stamp, uint8_t choice)
{
    uint8_t detail = choice / 4;

    if (choice % 4 == 0)
        sicp_stream_gap(stream, wire, stamp, detail % 4, detail);
    else if (choice % 4 == 1)
        sicp_stream_line_error(stream, wire, stamp, detail % 3, detail);
    else if (choice % 4 == 2)
        sicp_stream_set_one_sided(stream, stamp, detail % 2);
    else
        sicp_stream_shutdown(stream, wire % 2, stamp, detail % 2);
}

static void feed(sicp_stream *stream, sicp_wire wire, const sicp_stamp *stamp, const GByteArray *bytes,
                 size_t piece)
{
    for (size_t at = 0; at < bytes->len; at += piece)
        sicp_stream_feed(stream, wire, stamp, bytes->data + at, MIN(piece, bytes->len - at));
}

static test_recorder *run(fuzz_input input, size_t piece)
{
    g_autoptr(sicp_options) options = fuzz_options(&input);
    sicp_medium medium = fuzz_byte(&input) % 4;
    test_recorder *recorder = test_recorder_new(options, medium);
    sicp_stream *stream = sicp_stream_open(recorder->analyzer, medium, NULL, "line", 0);
    unsigned fed[SICP_WIRE_BOTH + 1] = {0};

    while (input.size) {
        uint8_t choice = fuzz_byte(&input);
        sicp_wire wire = choice % 3;
        sicp_stamp stamp = test_recorder_stamp(recorder, fuzz_time(&input));

        if (choice < 230) {
            g_autoptr(GByteArray) bytes = fuzz_bytes(&input);

            feed(stream, wire, &stamp, bytes, piece);
            fed[wire] += bytes->len;
        } else if (choice < 252) {
            interrupt(stream, wire, &stamp, fuzz_byte(&input));
        } else {
            sicp_stream_close(stream);
            stream = sicp_stream_open(recorder->analyzer, medium, NULL, "line", 0);
        }
    }
    test_recorder_finish(recorder);
    for (size_t wire = 0; wire < G_N_ELEMENTS(fed); wire++)
        g_assert_cmpuint(recorder->bytes[wire]->len, ==, fed[wire]);
    return recorder;
}

static int compare_words(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

/* When too many frames wait for an undecided byte, their order across the wires may differ. */
static char *sorted_frames(const test_recorder *recorder)
{
    g_auto(GStrv) words = g_strsplit(recorder->frames->str, " ", 0);

    qsort(words, g_strv_length(words), sizeof *words, compare_words);
    return g_strjoinv(" ", words);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(test_recorder) whole = run(fuzz_input_short(data, size), UINT16_MAX);
    g_autoptr(test_recorder) split = run(fuzz_input_short(data, size), 1);
    g_autofree char *whole_frames = sorted_frames(whole);
    g_autofree char *split_frames = sorted_frames(split);

    g_assert_cmpstr(whole_frames, ==, split_frames);
    return 0;
}
