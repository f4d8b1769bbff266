/* Reads the bytes before the first form feed as a format file, or else as a pattern, and the rest as a log in
 * that format. */
#include "tests/support/fuzzer.h"

#include "sniffer/logs/declared/format_set.h"
#include "sniffer/source/detect.h"

#include <string.h>

static void check_message(const char *message, G_GNUC_UNUSED void *user)
{
    g_assert_null(strchr(message, '\n'));
}

static void read_log(const sicp_log_formats *formats, sicp_span log)
{
    const sicp_source_options options = {.warn = check_message, .log_formats = formats};
    g_autoptr(GError) error = NULL;
    g_autoptr(sicp_source) source =
        sicp_detect_open(sicp_input_from_bytes("input", log, &options), "log", true, &error);
    sicp_record record;

    while (source && source->next(source, &record, &error) == SICP_SOURCE_RECORD) {
        g_assert_true(record.time == SICP_NO_TIME || ABS(record.time) <= SICP_TIME_MAX);
        g_assert_true(record.number > 0 && record.wire <= SICP_WIRE_BOTH);
        /* So that the sanitizer sees every byte. */
        g_free(g_memdup2(record.data, record.length));
    }
    if (error)
        check_message(error->message, NULL);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const uint8_t *end = size ? memchr(data, '\f', size) : NULL;

    if (!end)
        return 0;

    size_t length = (size_t)(end - data);
    g_autofree char *pattern = g_strndup((const char *)data, length);
    g_autoptr(GError) error = NULL;
    g_autoptr(sicp_log_format) format =
        strstr(pattern, "[format]")
            ? sicp_log_format_read(&(sicp_dialect_file){"mine.ini", data, length}, &error)
            : sicp_log_format_of_pattern(pattern, &error);
    g_autoptr(GPtrArray) own = g_ptr_array_new();

    g_assert_true(!format != !error);
    if (format)
        read_log(&(sicp_log_formats){own, format}, (sicp_span){end + 1, size - length - 1});
    return 0;
}
