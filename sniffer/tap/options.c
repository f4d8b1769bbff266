#include "sniffer/tap/options.h"

#include "common/net/packet.h"
#include "sniffer/cli/cli.h"
#include "sniffer/cli/quantity.h"

void sicp_tap_options_add(sicp_tap_options *options, GOptionContext *context)
{
    const GOptionEntry entries[] = {
        {"write", 'w', 0, G_OPTION_ARG_FILENAME, &options->path, "The capture; - is standard output", "FILE"},
        {"overwrite", 0, 0, G_OPTION_ARG_NONE, &options->overwrite, "Replace FILE if it exists", NULL},
        {"duration", 0, 0, G_OPTION_ARG_STRING, &options->duration, "Stop after this long: 30s, 15m, 12h, 7d",
         "TIME"},
        {"quiet", 'q', 0, G_OPTION_ARG_NONE, &options->quiet, "Print only errors and warnings", NULL},
        {"list", 0, 0, G_OPTION_ARG_NONE, &options->list, "Show the ports and their stable names", NULL},
        {0},
    };

    sicp_serial_settings_add(&options->serial, context);
    sicp_cli_add_options(context, entries);
    sicp_cli_rotation_add(&options->rotation, context);
}

bool sicp_tap_options_plan(const sicp_tap_options *options, sicp_tap_plan *plan, GError **error)
{
    *plan = (sicp_tap_plan){
        .serial = &options->serial,
        .output = {options->path, SICP_LINK_UPPER_PDU, .overwrite = options->overwrite},
        .is_quiet = options->quiet,
    };
    if (!sicp_serial_settings_check(&options->serial, error))
        return false;
    if (!options->path || !*options->path) {
        g_set_error(error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE,
                    "there is nowhere to record to; add -w FILE, or -w - for standard output");
        return false;
    }
    return sicp_cli_parse_duration("duration", options->duration, &plan->duration, error) &&
           sicp_cli_rotation_apply(&options->rotation, &plan->output, error);
}

void sicp_tap_options_clear(sicp_tap_options *options)
{
    sicp_serial_settings_clear(&options->serial);
    g_free(options->path);
    g_free(options->duration);
    sicp_cli_rotation_clear(&options->rotation);
}
