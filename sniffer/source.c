#include "sniffer/source.h"

#include "sniffer/input/capture.h"
#include "sniffer/logs/log.h"

#include <string.h>

sicp_source *sicp_source_open(const char *const *paths, const sicp_source_options *options, GError **error)
{
    if (paths[1]) {
        g_set_error(error, SICP_IO_ERROR, SICP_IO_ERROR_LIMIT, "give one file at a time");
        return NULL;
    }
    sicp_input *input = sicp_input_open(paths[0], options, error);
    if (!input)
        return NULL;

    sicp_span head = sicp_input_peek(input, SICP_CAPTURE_MAGIC_SIZE);
    sicp_source *source = NULL;
    if (!head.length)
        sicp_input_fail(input, error, SICP_IO_ERROR_FORMAT, "it is empty; check that the capture ran");
    else
        source = sicp_capture_recognise(head) ? sicp_capture_open(input, error) : sicp_log_open(input);
    if (!source)
        sicp_input_free(input);
    return source;
}

sicp_source *sicp_source_open_hex(const char *text, const sicp_source_options *options,
                                  G_GNUC_UNUSED GError **error)
{
    return sicp_log_open(
        sicp_input_from_bytes("--hex", (sicp_span){(const uint8_t *)text, strlen(text)}, options));
}

const char *const *sicp_source_formats(void)
{
    static const char *const names[] = {"pcap", "transcript", NULL};

    return names;
}
