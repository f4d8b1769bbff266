#include "sniffer/source/source.h"

#include "sniffer/logs/log.h"
#include "sniffer/source/detect.h"
#include "sniffer/source/merge.h"

#include <string.h>

sicp_source *sicp_source_open(const char *const *paths, const sicp_source_options *options, GError **error)
{
    if (!paths[0] || paths[1])
        return sicp_merge_open(paths, options, error);

    sicp_input *input = sicp_input_open(paths[0], options, error);
    return input ? sicp_detect_open(input, options->format, true, error) : NULL;
}

sicp_source *sicp_source_open_hex(const char *text, const sicp_source_options *options, GError **error)
{
    const sicp_log_options typed = {options->format, .is_alone = true, .is_typed = true};
    sicp_input *input =
        sicp_input_from_bytes("--hex", (sicp_span){(const uint8_t *)text, strlen(text)}, options);
    sicp_source *source = NULL;

    if (text[strspn(text, " \t\r\n")])
        source = sicp_log_open(input, &typed, error);
    else
        sicp_input_fail(input, error, SICP_IO_ERROR_FORMAT,
                        "there are no bytes; type them as in --hex 'A6 01 00'");
    if (!source)
        sicp_input_free(input);
    return source;
}

const char *const *sicp_source_formats(void)
{
    static const char *const names[] = {"pcap",    "pcapng",      "log",    "transcript", "hex", "xxd",
                                        "hexdump", "jpnevulator", "saleae", "raw",        NULL};

    return names;
}
