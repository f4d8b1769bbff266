/* sicp-audit: the command line. */
#include "audit/differences.h"
#include "audit/reference.h"
#include "audit/run.h"
#include "common/dialect/catalog.h"
#include "dissector/lua/writer.h"
#include "sniffer/cli/cli.h"
#include "sniffer/cli/secrets.h"
#include "sniffer/system/console.h"

#include <stdlib.h>

static const char examples[] =
    "Exit status: 0 if all is well; 1 if a finding reaches --fail-on, or the input is\n"
    "incomplete under --require-complete; 2 for wrong usage, unreadable input, or\n"
    "input with no display traffic that could be judged. With --compare, 1 means\n"
    "that something differs.\n"
    "\n"
    "A TIME is like '2026-12-21 22:00', 'Tue 10pm', 22:00, yesterday or '2 h ago'.\n"
    "\n"
    "Examples:\n"
    "  sicp-audit site.pcap                          who is at fault, and why\n"
    "  sicp-audit --frames site.pcap                 every request and reply too\n"
    "  sicp-audit --settings site.pcap               what each display is set to\n"
    "  sicp-audit --changes --since 'Tue 22:00' site.pcap   who changed what\n"
    "  sicp-audit --compare monday.pcap friday.pcap  what is different now\n"
    "  sicp-audit --hex 'A6 01 00 00 00 04 01 18 02 BB'     check one command\n"
    "  sicp-audit --format html site.pcap > report.html     a report to send\n"
    "  sicp-audit --format pcapng site.pcap > notes.pcapng  findings in any Wireshark\n"
    "  sicp-audit --blame controller site.pcap              one party's faults\n"
    "  sicp-audit --dialect 3=tbx --port 4999 rack-*.pcap   a rotated set\n"
    "  sicp-tap --both /dev/ttyUSB0 -w - | sicp-audit -     findings as they happen";

typedef struct {
    sicp_cli_analysis analysis;
    char **paths;
    char **ignore;
    char *hex;
    char *format;
    char *fail_on;
    char *blame;
    char *since;
    char *until;
    char *printed_dialect;
    gboolean requires_complete;
    gboolean lists_frames;
    gboolean lists_rules;
    gboolean lists_each_display;
    gboolean shows_settings;
    gboolean shows_changes;
    gboolean compares;
    gboolean lists_commands;
    gboolean lists_findings;
    gboolean prints_lua;
} arguments;

static void clear_arguments(arguments *given)
{
    sicp_cli_analysis_clear(&given->analysis);
    g_strfreev(given->paths);
    g_strfreev(given->ignore);
    g_free(given->hex);
    g_free(given->format);
    g_free(given->fail_on);
    g_free(given->blame);
    g_free(given->since);
    g_free(given->until);
    g_free(given->printed_dialect);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(arguments, clear_arguments)

static bool parse_arguments(arguments *given, int argc, char **argv, int *status)
{
    const GOptionEntry entries[] = {
        {"hex", 0, 0, G_OPTION_ARG_FILENAME, &given->hex, "Read these typed bytes instead of a file",
         "BYTES"},
        {"format", 0, 0, G_OPTION_ARG_STRING, &given->format, "text (default), jsonl, csv, html or pcapng",
         "FORMAT"},
        {"frames", 0, 0, G_OPTION_ARG_NONE, &given->lists_frames, "List every frame, in text or csv", NULL},
        {"rules", 0, 0, G_OPTION_ARG_NONE, &given->lists_rules, "List the rules that held too, in text",
         NULL},
        {"each-display", 0, 0, G_OPTION_ARG_NONE, &given->lists_each_display,
         "Do not group displays that are alike", NULL},
        {"settings", 0, 0, G_OPTION_ARG_NONE, &given->shows_settings, "Show what each display is set to",
         NULL},
        {"changes", 0, 0, G_OPTION_ARG_NONE, &given->shows_changes, "Show who changed what, and when", NULL},
        {"compare", 0, 0, G_OPTION_ARG_NONE, &given->compares, "Show what differs between two files", NULL},
        {"since", 0, 0, G_OPTION_ARG_STRING, &given->since, "Report only from this time on", "TIME"},
        {"until", 0, 0, G_OPTION_ARG_STRING, &given->until, "Report only up to this time", "TIME"},
        {"fail-on", 0, 0, G_OPTION_ARG_STRING, &given->fail_on, "Exit 1 on error (default), warning or never",
         "LEVEL"},
        {"require-complete", 0, 0, G_OPTION_ARG_NONE, &given->requires_complete,
         "Exit 1 if part of the input was not judged", NULL},
        {"blame", 0, 0, G_OPTION_ARG_STRING, &given->blame, "Judge only controller, display, line or capture",
         "PARTY"},
        {"ignore", 0, 0, G_OPTION_ARG_STRING_ARRAY, &given->ignore, "Leave out these findings",
         "FINDING,..."},
        {"list-commands", 0, 0, G_OPTION_ARG_NONE, &given->lists_commands, "List each dialect's commands",
         NULL},
        {"list-findings", 0, 0, G_OPTION_ARG_NONE, &given->lists_findings,
         "List the findings and their rules", NULL},
        {"print-dialect", 0, 0, G_OPTION_ARG_STRING, &given->printed_dialect,
         "Print a dialect's file, to start your own from", "NAME"},
        {"print-lua", 0, 0, G_OPTION_ARG_NONE, &given->prints_lua,
         "Print sicp.lua, a dissector for Wireshark", NULL},
        {G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &given->paths, NULL, "[FILE... | -]"},
        {0},
    };
    g_autoptr(GOptionContext) context = g_option_context_new(NULL);

    g_option_context_set_summary(context,
                                 "Decode the control traffic of signage displays from captures or logs, and\n"
                                 "say what went wrong, who is at fault and why.");
    sicp_cli_add_options(context, entries);
    sicp_cli_analysis_add(&given->analysis, context);
    return sicp_cli_parse(context, "sicp-audit", examples, &argc, &argv, status);
}

/* The index of `name` among `choices`, or -1 having said what is wrong. NULL stands for the first. */
static int choose(const char *option, const char *name, const char *const *choices)
{
    for (int i = 0; choices[i]; i++) {
        if (!name || g_ascii_strcasecmp(name, choices[i]) == 0)
            return i;
    }

    g_autofree char *known = g_strjoinv(", ", (char **)choices);
    sicp_cli_message("%s cannot be \"%s\"; choose from %s", option, name, known);
    return -1;
}

static bool ignore_finding(const char *name, sicp_finding_set *ignored)
{
    for (sicp_finding_kind kind = 0; kind < SICP_FINDING_COUNT; kind++) {
        if (g_ascii_strcasecmp(name, sicp_finding_info_at(kind)->name) == 0) {
            *ignored |= sicp_finding_bit(kind);
            return true;
        }
    }
    sicp_cli_message("there is no finding \"%s\" to ignore; --list-findings names them", name);
    return false;
}

static bool parse_ignored(char **lists, sicp_finding_set *ignored)
{
    for (; lists && *lists; lists++) {
        g_auto(GStrv) names = g_strsplit_set(*lists, ", ", -1);

        for (char **name = names; *name; name++) {
            if (**name && !ignore_finding(*name, ignored))
                return false;
        }
    }
    return true;
}

static bool parse_party(const char *name, sicp_scope *scope)
{
    const char *parties[SICP_BLAME_COUNT + 1] = {0};

    for (sicp_blame blame = 0; blame < SICP_BLAME_COUNT; blame++)
        parties[blame] = sicp_blame_name(blame);

    int party = choose("--blame", name, parties);
    scope->has_party = name;
    scope->party = (sicp_blame)MAX(party, 0);
    return party >= 0;
}

/* NULL if the options that choose the report go together. */
static const char *find_clash(const arguments *given, int format)
{
    bool is_of_state = given->shows_settings || given->shows_changes;

    if ((is_of_state || given->compares) && format >= AUDIT_AS_COUNT)
        return "--settings, --changes and --compare cannot be written as pcapng; choose text, jsonl, csv or "
               "html";
    if ((is_of_state || given->compares) && given->lists_frames)
        return "--frames cannot be added to --settings, --changes or --compare; run it by itself";
    if (given->compares && is_of_state)
        return "--compare cannot be combined with --settings or --changes; run one at a time";
    if (given->shows_settings && given->shows_changes && format == AUDIT_AS_CSV)
        return "--settings and --changes have different columns; write a CSV file for each";
    if (given->compares && (given->hex || !given->paths || g_strv_length(given->paths) != 2))
        return "--compare needs two files, the old and then the new; join a set of captures with mergecap "
               "first";
    if (given->compares && g_str_equal(given->paths[0], "-") && g_str_equal(given->paths[1], "-"))
        return "--compare can read only one of its two inputs from standard input";
    return NULL;
}

static bool check_report(const arguments *given, int format)
{
    g_autoptr(GError) error = NULL;
    const char *clash = find_clash(given, format);

    if (!clash && audit_period_check(given->since, given->until, &(bool){0}, &error))
        return true;
    sicp_cli_message("%s", clash ? clash : error->message);
    return false;
}

static bool make_options(const arguments *given, audit_options *options, audit_notation *notation)
{
    static const audit_format *const formats[] = {&audit_text_format, &audit_jsonl_format, &audit_csv_format,
                                                  &audit_html_format, &audit_pcapng_format};
    enum {
        ON_ERROR,
        ON_WARNING,
        NEVER
    };
    int format =
        choose("--format", given->format, (const char *[]){"text", "jsonl", "csv", "html", "pcapng", NULL});
    int level =
        format < 0 ? -1
                   : choose("--fail-on", given->fail_on, (const char *[]){"error", "warning", "never", NULL});

    if (level < 0 || !parse_ignored(given->ignore, &options->scope.ignored) ||
        !parse_party(given->blame, &options->scope))
        return false;
    if (!check_report(given, format))
        return false;
    *notation = (audit_notation)format;
    options->format = given->compares                                 ? &audit_comparison_format
                      : given->shows_settings || given->shows_changes ? &audit_state_formats[format]
                                                                      : formats[format];
    options->shows_settings = given->shows_settings || given->compares;
    options->shows_changes = given->shows_changes;
    options->since = given->since;
    options->until = given->until;
    options->scope.is_strict = level == ON_WARNING;
    options->never_fails = level == NEVER || given->compares;
    options->requires_complete = given->requires_complete;
    options->lists_frames = given->lists_frames;
    options->lists_rules = given->lists_rules;
    options->lists_each_display = given->lists_each_display;
    if (given->lists_frames && options->format == &audit_html_format)
        sicp_cli_message("warning: the html report does not list frames; use --frames with text or csv");
    return true;
}

static bool print_dialect(audit_output *out, const char *name, const sicp_catalog *catalog)
{
    const char *names[SICP_MAX_DIALECTS + 1] = {0};

    for (unsigned i = 0; i < catalog->count; i++)
        names[i] = catalog->dialects[i]->name;

    int dialect = choose("--print-dialect", name, names);
    if (dialect >= 0)
        audit_print_dialect(out, catalog->dialects[dialect]);
    return dialect >= 0;
}

static bool print_lists(audit_output *out, const arguments *given, const sicp_catalog *catalog)
{
    int style =
        choose("--format for a list", given->format, (const char *[]){"text", "csv", "markdown", NULL});
    sicp_dialect_set dialects = 0;

    if (style < 0)
        return false;
    for (char **rule = given->analysis.dialects; rule && *rule; rule++) {
        const char *equals = strrchr(*rule, '=');
        int dialect = sicp_catalog_find(catalog, equals ? equals + 1 : *rule);

        dialects |= dialect < 0 ? 0 : SICP_DIALECT_BIT(dialect);
    }
    if (given->lists_commands)
        audit_list_commands(out, (audit_list_style)style, catalog,
                            dialects ? dialects : sicp_catalog_all(catalog));
    if (given->lists_findings)
        audit_list_findings(out, (audit_list_style)style);
    return true;
}

/* For the options that read no input. */
static int print_reference(const arguments *given, const sicp_catalog *catalog)
{
    g_autofree audit_output *out = g_new0(audit_output, 1);
    bool is_understood = true;

    out->file = stdout;
    if (given->printed_dialect) {
        is_understood = print_dialect(out, given->printed_dialect, catalog);
    } else if (given->prints_lua) {
        g_autofree char *script = sicp_lua_write(catalog);
        audit_put(out, script);
    } else {
        is_understood = print_lists(out, given, catalog);
    }
    return is_understood && audit_finish_output(out) ? EXIT_SUCCESS : SICP_EXIT_TROUBLE;
}

static int audit_input(const arguments *given, const audit_options *options)
{
    static const char *const standard_input[] = {"-", NULL};
    const char *const *paths = given->paths ? (const char *const *)given->paths : standard_input;

    if (given->hex && given->paths) {
        sicp_cli_message("give files or --hex, not both; put bytes that have spaces in quotes");
        return SICP_EXIT_TROUBLE;
    }
    if (!given->hex && !given->paths && sicp_console_is_terminal(stdin)) {
        sicp_cli_message("name a capture or a log, or give --hex; see sicp-audit --help");
        return SICP_EXIT_TROUBLE;
    }
    if (options->format->is_binary && sicp_console_is_terminal(stdout)) {
        sicp_cli_message("pcapng is binary, and not for a terminal; add > FILE.pcapng");
        return SICP_EXIT_TROUBLE;
    }
    return audit_run(options, paths, given->hex);
}

int main(int argc, char **argv)
{
    g_auto(arguments) given = {0};
    g_autoptr(GError) error = NULL;
    int status;

    if (!parse_arguments(&given, argc, argv, &status))
        return status;

    g_autoptr(sicp_options) judging = sicp_cli_analysis_options(&given.analysis, &error);
    if (!judging || !sicp_cli_analysis_prepare_input(&given.analysis, judging, &error)) {
        sicp_cli_message("%s", error->message);
        return SICP_EXIT_TROUBLE;
    }
    if (given.printed_dialect || given.prints_lua || given.lists_commands || given.lists_findings)
        return print_reference(&given, sicp_options_get_catalog(judging));

    audit_options options = {.analysis = &given.analysis, .judging = judging};
    audit_notation notation;
    if (!make_options(&given, &options, &notation))
        return SICP_EXIT_TROUBLE;
    if (options.format->holder && !options.format->is_binary)
        sicp_cli_keep_secret_bytes(judging);
    return given.compares ? audit_run_comparison(&options, notation, given.paths[0], given.paths[1])
                          : audit_input(&given, &options);
}
