/* What the programs' command lines have in common. */
#ifndef SICP_SNIFFER_CLI_H
#define SICP_SNIFFER_CLI_H

#include "sniffer/ingest.h"

#define SICP_EXIT_TROUBLE 2

/* Parses and removes the options, and adds --version. `examples` ends the help. Returns false if the program
 * should end at once with `*status`, having printed the version or what was wrong. */
bool sicp_cli_parse(GOptionContext *context, const char *program, const char *examples, int *argc,
                    char ***argv, int *status);

/* Prints "program: message" as one line on standard error, with control characters made harmless. */
void sicp_cli_message(const char *format, ...) G_GNUC_PRINTF(1, 2);
/* A copy of a file name or other outside text that is safe for a terminal and is valid UTF-8. Free it. */
char *sicp_cli_printable(const char *text);

/* The options that decide how traffic is read and judged, as typed. */
typedef struct {
    char **dialects;
    char **ports;
    char *timeout;
    char *tolerance;
    char *input_format;
} sicp_cli_analysis;

/* Adds --dialect, --port, --timeout, --tolerance and --input-format. `analysis` starts as zeros. */
void sicp_cli_analysis_add(sicp_cli_analysis *analysis, GOptionContext *context);
/* Checks all five, and returns the analyzer's options, or NULL. */
sicp_options *sicp_cli_analysis_options(const sicp_cli_analysis *analysis, GError **error);
/* The ports given beside 5000, as uint16_t. Only after the check. */
GArray *sicp_cli_analysis_ports(const sicp_cli_analysis *analysis);
/* An ingest that follows those ports. Only after the check. */
sicp_ingest *sicp_cli_analysis_ingest(const sicp_cli_analysis *analysis, sicp_analyzer *analyzer);
void sicp_cli_analysis_clear(sicp_cli_analysis *analysis);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(sicp_cli_analysis, sicp_cli_analysis_clear)

#endif
