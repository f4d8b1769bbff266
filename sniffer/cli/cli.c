#include "sniffer/cli/cli.h"

#include "sniffer/system/console.h"

#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* An option that takes a value. */
typedef struct {
    const char *name;
    char letter;
    bool may_repeat;
    unsigned count;
    const char *last_value;
} valued_option;

/* GOptionContext does not give its entries back, so they are noted here as they are added. */
static GArray *valued_options;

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

void sicp_cli_add_options(GOptionContext *context, const GOptionEntry *entries)
{
    g_option_context_add_main_entries(context, entries, NULL);
    if (!valued_options)
        valued_options = g_array_new(FALSE, FALSE, sizeof(valued_option));
    for (const GOptionEntry *entry = entries; entry->long_name; entry++) {
        const valued_option option = {entry->long_name, entry->short_name,
                                      entry->arg == G_OPTION_ARG_STRING_ARRAY ||
                                          entry->arg == G_OPTION_ARG_FILENAME_ARRAY};

        if (entry->arg != G_OPTION_ARG_NONE && *entry->long_name)
            g_array_append_val(valued_options, option);
    }
}

/* By its name, of `length` characters, or else by its letter. */
static valued_option *find_option(const char *name, size_t length, char letter)
{
    for (unsigned i = 0; valued_options && i < valued_options->len; i++) {
        valued_option *option = &g_array_index(valued_options, valued_option, i);

        if (name ? strlen(option->name) == length && strncmp(option->name, name, length) == 0
                 : option->letter == letter)
            return option;
    }
    return NULL;
}

static void count_use(valued_option *option, const char *value)
{
    option->count++;
    option->last_value = value;
}

/* Goes through arguments that GLib has accepted, as it did: "--name value", "--name=value", or letters after
 * one dash, of which one may take the next argument. */
static void count_options(char *const *arguments)
{
    for (; *arguments && strcmp(*arguments, "--") != 0; arguments++) {
        const char *word = *arguments;

        if (g_str_has_prefix(word, "--")) {
            const char *equals = strchr(word, '=');
            valued_option *option = find_option(word + 2, strcspn(word + 2, "="), 0);

            if (option && (equals || arguments[1]))
                count_use(option, equals ? equals + 1 : *++arguments);
            continue;
        }
        for (const char *letter = word + 1; *word == '-' && *letter; letter++) {
            valued_option *option = find_option(NULL, 0, *letter);

            if (option && arguments[1])
                count_use(option, *++arguments);
        }
    }
}

static void mention_repeats(char *const *arguments)
{
    count_options(arguments);
    for (unsigned i = 0; valued_options && i < valued_options->len; i++) {
        const valued_option *option = &g_array_index(valued_options, valued_option, i);

        if (option->count > 1 && !option->may_repeat)
            sicp_cli_message("--%s was given %u times; only the last, \"%s\", is used", option->name,
                             option->count, option->last_value);
    }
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
    g_auto(GStrv) arguments = g_strdupv(*argv);

    sicp_console_start();
    /* Only the character set: numbers in reports always have a decimal point. */
    setlocale(LC_CTYPE, "");
    g_set_prgname(program);
    g_option_context_add_main_entries(context, entries, NULL);

    const char *notes = g_option_context_get_description(context);
    g_autofree char *description = g_strconcat(notes ? notes : "", examples, NULL);
    g_option_context_set_description(context, description);

    bool is_parsed = g_option_context_parse(context, argc, argv, &error);
    if (is_parsed && *arguments)
        mention_repeats(arguments + 1);
    g_clear_pointer(&valued_options, g_array_unref);
    if (!is_parsed) {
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
