/* The error-mark decoder: any split of any input gives the same bytes, and marking is undone exactly. */
#include "sniffer/system/linux/marks.h"
#include "tests/support/fuzzer.h"

#include <glib.h>
#include <string.h>

/* Each read gets buffers of its exact size, so that the sanitizer sees any overrun. */
static GByteArray *decode(const uint8_t *data, size_t size, size_t read_size, sicp_unmarked *total)
{
    GByteArray *result = g_byte_array_new();
    sicp_marks marks = {.driver_counts = true};

    *total = (sicp_unmarked){0};
    for (size_t at = 0; at < size; at += read_size) {
        size_t length = MIN(read_size, size - at);
        g_autofree uint8_t *marked = g_memdup2(data + at, length);
        g_autofree uint8_t *bytes = g_malloc(length + 1);
        sicp_unmarked part = sicp_marks_decode(&marks, marked, length, bytes);

        g_byte_array_append(result, bytes, (unsigned)part.length);
        total->length += part.length;
        total->framing_errors += part.framing_errors;
        total->breaks += part.breaks;
    }
    return result;
}

static void assert_holds(const GByteArray *array, const uint8_t *bytes, size_t length)
{
    g_assert_true(array->len == length && (!length || memcmp(array->data, bytes, length) == 0));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (!size)
        return 0;

    sicp_unmarked counts[3];
    g_autoptr(GByteArray) whole = decode(data, size, size, &counts[0]);
    g_autoptr(GByteArray) split = decode(data, size, 1 + size / 16 + data[0] % 7U, &counts[1]);
    assert_holds(whole, split->data, split->len);
    g_assert_cmpuint(counts[0].framing_errors, <=, counts[1].framing_errors);
    g_assert_cmpuint(counts[0].breaks + counts[1].breaks, ==, 0);

    /* Only a break may cost a byte. */
    g_autofree uint8_t *bytes = g_malloc(size + 1);
    sicp_unmarked broken = sicp_marks_decode(&(sicp_marks){0, data[0] & 1, data[0] >> 6}, data, size, bytes);
    g_assert_cmpuint(broken.length + broken.breaks, ==, whole->len);

    g_autoptr(GByteArray) marked = g_byte_array_new();
    for (size_t i = 0; i < size; i++)
        g_byte_array_append(marked, (const uint8_t[]){data[i], data[i]}, data[i] == 0xFF ? 2 : 1);

    g_autoptr(GByteArray) unmarked = decode(marked->data, marked->len, 1 + size / 16, &counts[2]);
    assert_holds(unmarked, data, size);
    g_assert_cmpuint(counts[2].framing_errors + counts[2].breaks, ==, 0);
    return 0;
}
