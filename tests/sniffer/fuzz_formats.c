/* Reads any bytes as the text format named by FUZZ_FORMAT, or as whatever they look like if that is NULL. */
#include "tests/support/fuzzer.h"

#include "sniffer/source/detect.h"
#include "sniffer/source/source.h"

#include <string.h>

static void check_message(const char *message, G_GNUC_UNUSED void *user)
{
    g_assert_null(strchr(message, '\n'));
}

static void check_record(const sicp_record *record)
{
    g_assert_true(record->time == SICP_NO_TIME || ABS(record->time) <= SICP_TIME_MAX);
    g_assert_true(record->number > 0 && record->wire <= SICP_WIRE_BOTH);
    g_assert_true(record->length > 0 || record->type == SICP_RECORD_PACKET);
    /* So that the sanitizer sees every byte. */
    g_free(g_memdup2(record->data, record->length));
}

static sicp_source *open_source(const uint8_t *data, size_t size, GError **error)
{
    const sicp_source_options options = {FUZZ_FORMAT, .warn = check_message};

    /* The transcript target covers hex in a file, so this one takes the way of --hex. */
    if (g_strcmp0(options.format, "hex") == 0) {
        g_autofree char *text = size ? g_strndup((const char *)data, size) : g_strdup("");

        return sicp_source_open_hex(text, &options, error);
    }
    return sicp_detect_open(sicp_input_from_bytes("input", (sicp_span){data, size}, &options), options.format,
                            true, error);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(sicp_source) source = open_source(data, size, &error);
    sicp_source_status status = SICP_SOURCE_ERROR;
    sicp_record record;

    while (source && (status = source->next(source, &record, &error)) == SICP_SOURCE_RECORD)
        check_record(&record);
    g_assert_true((status == SICP_SOURCE_ERROR) == (error != NULL));
    if (error)
        check_message(error->message, NULL);
    return 0;
}
