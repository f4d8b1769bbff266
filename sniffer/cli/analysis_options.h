/* The options that decide how traffic is read and judged, which every program that judges shares. */
#ifndef SICP_CLI_ANALYSIS_OPTIONS_H
#define SICP_CLI_ANALYSIS_OPTIONS_H

#include "sniffer/source/ingest.h"

/* As typed. */
typedef struct {
    char **dialects;
    char **dialect_files;
    char **ports;
    char *timeout;
    char *tolerance;
    char *input_format;
    char *log_pattern;
    gboolean shows_secrets;
    bool reads_no_input;        /* set it first to leave out --input-format and --log-pattern */
    sicp_source_options source; /* set by sicp_cli_analysis_prepare_input(); it points into this structure */
} sicp_cli_analysis;

/* Adds --dialect, --dialect-file, --port, --timeout, --tolerance, --show-secrets, --input-format and
 * --log-pattern, and names the dialects in the help. `analysis` starts as zeros. */
void sicp_cli_analysis_add(sicp_cli_analysis *analysis, GOptionContext *context);
/* Checks them all, loads the user's dialects, and returns the analyzer's options, or NULL. */
sicp_options *sicp_cli_analysis_options(const sicp_cli_analysis *analysis, GError **error);
/* For a program that reads input: fills in `source`. `options` is from sicp_cli_analysis_options(). */
bool sicp_cli_analysis_prepare_input(sicp_cli_analysis *analysis, const sicp_options *options,
                                     GError **error);
/* The ports of --port, as uint16_t. Call sicp_cli_analysis_options() first, here and for the next. */
GArray *sicp_cli_analysis_ports(const sicp_cli_analysis *analysis);
/* An ingest that follows those ports. */
sicp_ingest *sicp_cli_analysis_ingest(const sicp_cli_analysis *analysis, sicp_analyzer *analyzer);
void sicp_cli_analysis_clear(sicp_cli_analysis *analysis);

#endif
