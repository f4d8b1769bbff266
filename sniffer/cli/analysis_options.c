#include "sniffer/cli/analysis_options.h"

#include "sniffer/cli/cli.h"
#include "sniffer/cli/dialect_files.h"
#include "sniffer/logs/declared/format_set.h"

#include <string.h>

enum {
    LONGEST_WAIT_MS = 3600 * 1000,
    HELP_WIDTH = 78,
};

static void describe_dialects(GOptionContext *context)
{
    g_autoptr(GString) text = g_string_new("Dialects:");
    size_t line_start = 0;
    const char *name;

    for (unsigned i = 0; (name = sicp_catalog_dialect_name(sicp_catalog_built_in(), i)); i++) {
        if (text->len - line_start + strlen(name) >= HELP_WIDTH) {
            line_start = text->len;
            g_string_append(text, "\n ");
        }
        g_string_append_printf(text, " %s,", name);
    }

    g_autofree char *folder = sicp_dialect_folder();
    g_autofree char *shown = sicp_cli_printable(folder);
    g_string_append_printf(text, " and each *.ini in\n  %s\n\n", shown);
    g_option_context_set_description(context, text->str);
}

void sicp_cli_analysis_add(sicp_cli_analysis *analysis, GOptionContext *context)
{
    const GOptionEntry entries[] = {
        {"dialect", 0, 0, G_OPTION_ARG_STRING_ARRAY, &analysis->dialects, "Use this dialect; may be repeated",
         "[ID=|HOST=]NAME"},
        {"dialect-file", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &analysis->dialect_files,
         "Load a dialect of your own; may be repeated", "FILE"},
        {"port", 0, 0, G_OPTION_ARG_STRING_ARRAY, &analysis->ports,
         "Also follow this TCP/UDP port; may be repeated", "N"},
        {"timeout", 0, 0, G_OPTION_ARG_STRING, &analysis->timeout, "Time for a reply (default: the maker's)",
         "MS"},
        {"tolerance", 0, 0, G_OPTION_ARG_STRING, &analysis->tolerance,
         "Slack on limits (default: LAN 5, serial 20)", "MS"},
        {"show-secrets", 0, 0, G_OPTION_ARG_NONE, &analysis->shows_secrets,
         "Show PINs and passwords instead of **", NULL},
        {0},
    };
    const GOptionEntry input_entries[] = {
        {"input-format", 0, 0, G_OPTION_ARG_STRING, &analysis->input_format,
         "Read input as this, or by a format file (.ini)", "NAME"},
        {"log-pattern", 0, 0, G_OPTION_ARG_FILENAME, &analysis->log_pattern,
         "Read logs by groups: data, time, dir, link", "REGEX"},
        {0},
    };

    sicp_cli_add_options(context, entries);
    describe_dialects(context);
    if (!analysis->reads_no_input)
        sicp_cli_add_options(context, input_entries);
}

static bool parse_wait(const char *option, const char *text, double least, sicp_time *wait, GError **error)
{
    char *end = NULL;
    double milliseconds = g_ascii_strtod(text, &end);

    if (end == text || *end || !(milliseconds >= least && milliseconds <= LONGEST_WAIT_MS)) {
        g_set_error(error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE,
                    "--%s takes milliseconds from %.0f to %d, not \"%s\"", option, least, LONGEST_WAIT_MS,
                    text);
        return false;
    }
    *wait = (sicp_time)(milliseconds * SICP_MILLISECOND);
    return true;
}

/* 0 if the text is not a port. */
static uint16_t parse_port(const char *text)
{
    guint64 port = 0;

    return g_ascii_string_to_unsigned(text, 10, 1, UINT16_MAX, &port, NULL) ? (uint16_t)port : 0;
}

static bool check_ports(const sicp_cli_analysis *analysis, GError **error)
{
    for (char **port = analysis->ports; port && *port; port++) {
        if (!parse_port(*port)) {
            g_set_error(error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE,
                        "--port takes one number from 1 to 65535, not \"%s\"", *port);
            return false;
        }
    }
    return true;
}

/* To judge without a file that has a fault could accuse the wrong party, so any fault is fatal. */
static bool load_dialects(const sicp_cli_analysis *analysis, sicp_options *options, GError **error)
{
    g_autoptr(GPtrArray) errors = g_ptr_array_new_with_free_func((GDestroyNotify)g_error_free);
    g_autoptr(sicp_catalog) catalog = sicp_dialect_files_load(analysis->dialect_files, errors);

    while (errors->len > 1) {
        sicp_cli_message("%s", ((const GError *)errors->pdata[0])->message);
        g_ptr_array_remove_index(errors, 0);
    }
    if (errors->len) {
        g_propagate_error(error, g_ptr_array_steal_index(errors, 0));
        return false;
    }
    sicp_options_set_catalog(options, catalog);
    return true;
}

/* A forgotten file in the folder changes every verdict, and not every output has a place to say so. */
static void tell_of_replacements(const sicp_catalog *catalog)
{
    for (unsigned i = 0; sicp_catalog_dialect_name(catalog, i); i++) {
        g_autofree char *origin = sicp_dialect_origin(catalog, i);

        if (sicp_dialect_is_replaced(catalog, i))
            sicp_cli_message("note: %s", origin);
    }
}

sicp_options *sicp_cli_analysis_options(const sicp_cli_analysis *analysis, GError **error)
{
    g_autoptr(sicp_options) options = sicp_options_new();
    sicp_time wait = 0;

    if (!load_dialects(analysis, options, error))
        return NULL;
    for (char **rule = analysis->dialects; rule && *rule; rule++) {
        if (!sicp_options_add_dialect(options, *rule, error))
            return NULL;
    }
    if (analysis->timeout) {
        if (!parse_wait("timeout", analysis->timeout, 1, &wait, error))
            return NULL;
        sicp_options_set_timeout(options, wait);
    }
    if (analysis->tolerance) {
        if (!parse_wait("tolerance", analysis->tolerance, 0, &wait, error))
            return NULL;
        sicp_options_set_tolerance(options, wait);
    }
    if (!check_ports(analysis, error))
        return NULL;
    sicp_options_set_secrecy(options, analysis->shows_secrets ? SICP_SECRETS_SHOWN : SICP_SECRETS_MASKED);
    tell_of_replacements(sicp_options_get_catalog(options));
    return g_steal_pointer(&options);
}

static bool check_format_name(const char *name, const sicp_log_formats *formats, GError **error)
{
    if (g_strv_contains(sicp_source_formats(), name) || sicp_log_formats_find(formats, name))
        return true;

    g_autofree char *fixed = g_strjoinv(", ", (char **)sicp_source_formats());
    g_autoptr(GString) known = g_string_new(fixed);
    const sicp_log_format *format;
    for (unsigned i = 0; (format = sicp_log_formats_at(formats, i)); i++) {
        if (!format->refusal && !g_strv_contains(sicp_source_formats(), format->name))
            g_string_append_printf(known, ", %s", format->name);
    }
    g_set_error(error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE,
                "there is no input format \"%s\"; choose from %s", name, known->str);
    return false;
}

bool sicp_cli_analysis_prepare_input(sicp_cli_analysis *analysis, const sicp_options *options, GError **error)
{
    const char *name = analysis->input_format;
    const char *suffix = name ? strrchr(name, '.') : NULL;
    const char *path = suffix && g_ascii_strcasecmp(suffix, ".ini") == 0 ? name : NULL;
    sicp_source_options *source = &analysis->source;

    if (analysis->log_pattern && name && strcmp(name, "log") != 0) {
        g_set_error(error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE,
                    "--log-pattern and --input-format each say how to read the input; leave one out");
        return false;
    }
    source->format = path ? NULL : name;
    source->catalog = sicp_catalog_ref(sicp_options_get_catalog(options));
    source->log_formats = sicp_log_formats_load(analysis->log_pattern, path, error);
    return source->log_formats && (!source->format || check_format_name(name, source->log_formats, error));
}

GArray *sicp_cli_analysis_ports(const sicp_cli_analysis *analysis)
{
    GArray *ports = g_array_new(FALSE, FALSE, sizeof(uint16_t));

    for (char **text = analysis->ports; text && *text; text++) {
        uint16_t port = parse_port(*text);

        g_array_append_val(ports, port);
    }
    return ports;
}

sicp_ingest *sicp_cli_analysis_ingest(const sicp_cli_analysis *analysis, sicp_analyzer *analyzer)
{
    sicp_ingest *ingest = sicp_ingest_new(analyzer);

    for (char **text = analysis->ports; text && *text; text++)
        sicp_ingest_add_port(ingest, parse_port(*text));
    return ingest;
}

void sicp_cli_analysis_clear(sicp_cli_analysis *analysis)
{
    g_strfreev(analysis->dialects);
    g_strfreev(analysis->dialect_files);
    g_strfreev(analysis->ports);
    g_free(analysis->timeout);
    g_free(analysis->tolerance);
    g_free(analysis->input_format);
    g_free(analysis->log_pattern);
    sicp_log_formats_free((sicp_log_formats *)analysis->source.log_formats);
    if (analysis->source.catalog)
        sicp_catalog_unref((sicp_catalog *)analysis->source.catalog);
}
