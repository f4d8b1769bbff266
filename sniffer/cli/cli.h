/* What the programs' command lines have in common. */
#ifndef SICP_CLI_CLI_H
#define SICP_CLI_CLI_H

#include <glib.h>
#include <stdbool.h>

#define SICP_EXIT_TROUBLE 2

/* Use this in place of g_option_context_add_main_entries(). If an option that holds one value is given twice,
 * sicp_cli_parse() can then say that only the last counts. */
void sicp_cli_add_options(GOptionContext *context, const GOptionEntry *entries);
/* Parses and removes the options, and adds --version. `examples` ends the help. Returns false if the program
 * should end at once with `*status`, having printed the version or what was wrong. */
bool sicp_cli_parse(GOptionContext *context, const char *program, const char *examples, int *argc,
                    char ***argv, int *status);

/* Prints "program: message" as one line on standard error, with control characters made harmless. */
void sicp_cli_message(const char *format, ...) G_GNUC_PRINTF(1, 2);
/* A copy of a file name or other outside text that is safe for a terminal and is valid UTF-8. Free it. */
char *sicp_cli_printable(const char *text);

#endif
