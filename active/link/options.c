#include "active/link/options.h"

#include "active/link/error.h"
#include "sniffer/cli/cli.h"
#include "sniffer/cli/secrets.h"

GOptionContext *active_options_context(active_options *options, const char *usage, const char *summary,
                                       const GOptionEntry *own)
{
    GOptionContext *context = g_option_context_new(usage);
    const GOptionEntry entries[] = {
        {"write", 'w', 0, G_OPTION_ARG_FILENAME, &options->output, "Record the traffic; - is standard output",
         "FILE"},
        {"overwrite", 0, 0, G_OPTION_ARG_NONE, &options->overwrites, "Replace that file if it exists", NULL},
        {"format", 0, 0, G_OPTION_ARG_STRING, &options->format, "Print text (default) or jsonl", "NAME"},
        {"frames", 0, 0, G_OPTION_ARG_NONE, &options->lists_frames, "Print every frame too", NULL},
        {0},
    };

    g_option_context_set_summary(context, summary);
    sicp_cli_add_options(context, own);
    sicp_cli_add_options(context, entries);
    options->analysis.reads_no_input = true;
    sicp_cli_analysis_add(&options->analysis, context);
    return context;
}

sicp_options *active_options_check(const active_options *options, GError **error)
{
    if (options->format && g_strcmp0(options->format, "text") != 0 && !active_options_want_jsonl(options)) {
        active_fail(error, "--format takes text or jsonl, not \"%s\"", options->format);
        return NULL;
    }

    sicp_options *judging = sicp_cli_analysis_options(&options->analysis, error);
    if (judging && active_options_want_jsonl(options))
        sicp_cli_keep_secret_bytes(judging);
    return judging;
}

bool active_options_want_jsonl(const active_options *options)
{
    return g_strcmp0(options->format, "jsonl") == 0;
}

FILE *active_options_results(const active_options *options)
{
    return g_strcmp0(options->output, "-") == 0 ? stderr : stdout;
}

void active_options_clear(active_options *options)
{
    g_free(options->output);
    g_free(options->format);
    g_free(options->baud);
    sicp_cli_analysis_clear(&options->analysis);
    sicp_cli_rotation_clear(&options->rotation);
}
