#include "sniffer/cli/cli.h"

#include "sniffer/system/console.h"

#include <locale.h>
#include <stdio.h>
#include <stdlib.h>

char *sicp_cli_printable(const char *text)
{
    GString *shown = g_string_new(NULL);

    while (*text) {
        gunichar character = g_utf8_get_char_validated(text, -1);

        if (g_unichar_validate(character) && g_unichar_isprint(character)) {
            g_string_append_unichar(shown, character);
            text = g_utf8_next_char(text);
        } else {
            g_string_append_printf(shown, "\\x%02X", (unsigned char)*text++);
        }
    }
    return g_string_free(shown, FALSE);
}

void sicp_cli_message(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    g_autofree char *shown = sicp_cli_printable(message);
    g_autofree char *line = g_strdup_printf("%s: %s\n", g_get_prgname(), shown);
    /* On Windows, fprintf() would write it a byte at a time. */
    fputs(line, stderr);
}

bool sicp_cli_parse(GOptionContext *context, const char *program, const char *examples, int *argc,
                    char ***argv, int *status)
{
    gboolean wants_version = FALSE;
    const GOptionEntry entries[] = {
        {"version", 0, 0, G_OPTION_ARG_NONE, &wants_version, "Show the version", NULL},
        {0},
    };
    g_autoptr(GError) error = NULL;

    sicp_console_start();
    /* Only the character set: numbers in reports always have a decimal point. */
    setlocale(LC_CTYPE, "");
    g_set_prgname(program);
    g_option_context_add_main_entries(context, entries, NULL);

    const char *notes = g_option_context_get_description(context);
    g_autofree char *description = g_strconcat(notes ? notes : "", examples, NULL);
    g_option_context_set_description(context, description);
    if (!g_option_context_parse(context, argc, argv, &error)) {
        sicp_cli_message("%s; see %s --help", error->message, program);
        *status = SICP_EXIT_TROUBLE;
        return false;
    }
    if (wants_version) {
        printf("%s (sicpscope) %s\n", program, SICP_VERSION);
        *status = EXIT_SUCCESS;
    }
    return !wants_version;
}
