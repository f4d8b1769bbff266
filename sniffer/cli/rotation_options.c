#include "sniffer/cli/rotation_options.h"

#include "sniffer/cli/cli.h"
#include "sniffer/cli/quantity.h"

#define fail(error, ...) (g_set_error(error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE, __VA_ARGS__), false)

void sicp_cli_rotation_add(sicp_cli_rotation *rotation, GOptionContext *context)
{
    const GOptionEntry entries[] = {
        {"rotate-size", 0, 0, G_OPTION_ARG_STRING, &rotation->size,
         "Begin a new file at this size: 500k, 10M", "SIZE"},
        {"rotate-time", 0, 0, G_OPTION_ARG_STRING, &rotation->time, "Begin a new file this often", "TIME"},
        {"keep", 0, 0, G_OPTION_ARG_STRING, &rotation->keep, "Keep only the last N files of this run", "N"},
        {"keep-total", 0, 0, G_OPTION_ARG_STRING, &rotation->keep_total,
         "The same, counting earlier runs' files too", "N"},
        {0},
    };

    sicp_cli_add_options(context, entries);
}

static bool parse_limit(const sicp_cli_rotation *rotation, const char *option, const char *text,
                        unsigned *limit, GError **error)
{
    guint64 count = 0;

    if (text && !g_ascii_string_to_unsigned(text, 10, 1, INT_MAX, &count, NULL))
        return fail(error, "--%s takes a number of files, 1 or more, not \"%s\"", option, text);
    if (text && !rotation->size && !rotation->time)
        return fail(error, "--%s limits rotated files; add --rotate-size or --rotate-time", option);
    *limit = (unsigned)count;
    return true;
}

bool sicp_cli_rotation_apply(const sicp_cli_rotation *rotation, sicp_writer_options *output, GError **error)
{
    int64_t size = 0;

    if ((rotation->size || rotation->time) && !output->path)
        return fail(error, "there is no recording to rotate; add -w FILE");
    if (!sicp_cli_parse_size("rotate-size", rotation->size, &size, error) ||
        !sicp_cli_parse_duration("rotate-time", rotation->time, &output->rotate_time, error))
        return false;
    output->rotate_size = (uint64_t)size;
    return parse_limit(rotation, "keep", rotation->keep, &output->keep, error) &&
           parse_limit(rotation, "keep-total", rotation->keep_total, &output->keep_total, error);
}

void sicp_cli_rotation_clear(sicp_cli_rotation *rotation)
{
    g_free(rotation->size);
    g_free(rotation->time);
    g_free(rotation->keep);
    g_free(rotation->keep_total);
}
