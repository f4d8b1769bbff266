/* sicp-probe: finds the displays at one host or serial port, sends one command, or only spells it. */
#include "active/link/error.h"
#include "active/probe/command.h"
#include "active/probe/report.h"
#include "active/probe/spelling.h"
#include "audit/run.h"
#include "sniffer/cli/cli.h"

#include <stdlib.h>

static const char summary[] = "Finds which displays answer at one host or serial port, and what they are.\n"
                              "It sends only requests that can change nothing, unless --send is given.";

static const char examples[] =
    "Examples:\n"
    "  sicp-probe 192.0.2.2\n"
    "  sicp-probe /dev/ttyUSB0 --ids 1-4,9 --baud auto\n"
    "  sicp-probe 192.0.2.2 --id 1 --dialect nsd --send 'set input source hdmi 2'\n"
    "  sicp-probe --id 1 --dialect nsd --compose 'set power state on' --as crestron\n"
    "  sicp-probe --dialect nsd --compose set                lists what can be set\n";

typedef struct {
    const char *target;
    char *ids;
    char *id;
    char *group;
    char *send;
    char *compose;
    char *spelling;
    gboolean forces;
    active_options shared;
} arguments;

static bool check(const arguments *given, GError **error)
{
    if (given->compose && (given->target || given->send || given->shared.output))
        return active_fail(
            error, "--compose sends nothing; leave out the display and -w, or use --send in its place");
    if (!given->compose && !given->target)
        return active_fail(error, "name a host or a serial port, as in: sicp-probe 192.0.2.2");
    if (given->spelling && !given->compose)
        return active_fail(error, "--as goes with --compose");
    if (given->ids && (given->id || given->send || given->compose))
        return active_fail(error, "--ids is for a scan, and --id for one display; give only that");
    return true;
}

static bool make_command(const arguments *given, const sicp_options *judging, const char *host,
                         probe_command *command, GError **error)
{
    guint64 id = 1;

    if (given->id && !g_ascii_string_to_unsigned(given->id, 10, 0, ACTIVE_LAST_ID, &id, NULL)) {
        active_fail(error, "--id takes a monitor ID from 1 to 255, or 0 for every display, not \"%s\"",
                    given->id);
        return false;
    }
    *command = (probe_command){given->send ? given->send : given->compose, (uint8_t)id};
    return active_group_parse(&command->group, given->group, error) &&
           probe_command_compose(command, judging, host, error);
}

static int compose(const arguments *given, const sicp_options *judging, audit_output *out, GError **error)
{
    const probe_spelling *spelling = probe_spelling_find(given->spelling, error);
    probe_command command;

    if (!spelling || !make_command(given, judging, "", &command, error))
        return SICP_EXIT_TROUBLE;

    g_autofree char *text = probe_spell(spelling, command.bytes, command.length);
    audit_printf(out, "%s\n", text);
    if (probe_command_danger(&command))
        sicp_cli_message("take care: this %s", probe_command_danger(&command));
    return EXIT_SUCCESS;
}

static bool finds_baud(const arguments *given)
{
    return g_strcmp0(given->shared.baud, "auto") == 0;
}

/* Sets `status` if it fails. */
static probe_line *open_line(const arguments *given, const sicp_options *judging, const active_end *target,
                             int *status, GError **error)
{
    unsigned baud = target->port ? 0 : active_usual_baud(judging, target->name);
    bool is_misuse = true;
    probe_line *line = NULL;

    if (target->port && given->shared.baud)
        active_fail(error, "--baud is for a serial port, and %s is a host", given->target);
    else if (given->send && finds_baud(given))
        active_fail(error, "--baud auto is for a scan; find the rate with one, and give it here");
    else if (target->port || finds_baud(given) || (baud = active_options_baud(&given->shared, baud, error)))
        line = probe_line_open(target, baud, &given->shared, judging, &is_misuse, error);
    *status = is_misuse ? SICP_EXIT_TROUBLE : EXIT_FAILURE;
    return line;
}

static int status_of(probe_line *line, bool has_succeeded, bool is_recorded, GError **error)
{
    if (line->error)
        g_propagate_error(error, g_steal_pointer(&line->error));
    return !is_recorded ? SICP_EXIT_TROUBLE : has_succeeded ? EXIT_SUCCESS : EXIT_FAILURE;
}

static int send_command(const arguments *given, const sicp_options *judging, const active_end *target,
                        audit_output *out, GError **error)
{
    int status = SICP_EXIT_TROUBLE;
    probe_command command;

    if (!make_command(given, judging, target->name, &command, error))
        return status;
    if (probe_command_danger(&command) && !given->forces) {
        active_fail(error, "\"Set %s\" %s, so it was not sent; add --force if you mean it",
                    command.content.command->name, probe_command_danger(&command));
        return status;
    }

    g_autoptr(probe_line) line = open_line(given, judging, target, &status, error);
    if (!line)
        return status;

    bool is_sent = probe_command_send(&command, line);
    bool is_recorded = probe_line_close(line);
    if (is_sent && line->last.request)
        probe_put_exchange(line, active_options_want_jsonl(&given->shared), out);
    return status_of(line, is_sent && probe_was_accepted(line), is_recorded, error);
}

static int scan(const arguments *given, const sicp_options *judging, const active_end *target,
                audit_output *out, GError **error)
{
    const char *list = given->ids ? given->ids : given->id;
    int status = SICP_EXIT_TROUBLE;
    active_ids ids;
    probe_scan_plan plan = {list ? &ids : NULL, .finds_baud = finds_baud(given),
                            .shows_progress = !given->shared.lists_frames && out->file != stderr};

    if ((list && !active_ids_parse(&ids, list, error)) ||
        !active_group_parse(&plan.group, given->group, error))
        return status;

    g_autoptr(probe_line) line = open_line(given, judging, target, &status, error);
    if (!line)
        return status;

    g_auto(probe_survey) survey = {NULL};
    probe_scan(line, &plan, &survey);

    bool is_recorded = probe_line_close(line);
    if (line->requests)
        probe_put_survey(line, &survey, active_options_want_jsonl(&given->shared), out);
    return status_of(line, survey.profiles->len, is_recorded, error);
}

static int probe(const arguments *given, GError **error)
{
    g_autoptr(sicp_options) judging = active_options_check(&given->shared, error);
    g_autofree audit_output *out = g_new0(audit_output, 1);
    g_auto(active_end) target = {NULL, 0};
    int status = SICP_EXIT_TROUBLE;

    if (!judging || !check(given, error))
        return status;
    out->file = active_options_results(&given->shared);
    if (given->compose)
        status = compose(given, judging, out, error);
    else if (active_end_parse(&target, given->target, error))
        status = (given->send ? send_command : scan)(given, judging, &target, out, error);
    return audit_finish_output(out) ? status : SICP_EXIT_TROUBLE;
}

int main(int argc, char **argv)
{
    arguments given = {0};
    const GOptionEntry entries[] = {
        {"ids", 0, 0, G_OPTION_ARG_STRING, &given.ids, "Try these IDs (1-9, and 4 past the last found)",
         "LIST"},
        {"baud", 0, 0, G_OPTION_ARG_STRING, &given.shared.baud,
         "The serial port's rate (9600, or the dialect's)", "N|auto"},
        {"send", 0, 0, G_OPTION_ARG_STRING, &given.send, "Send one command, and explain the answer", "WORDS"},
        {"force", 0, 0, G_OPTION_ARG_NONE, &given.forces, "Even if it erases or cuts off the display", NULL},
        {"compose", 0, 0, G_OPTION_ARG_STRING, &given.compose, "Only print a command's bytes", "WORDS"},
        {"as", 0, 0, G_OPTION_ARG_STRING, &given.spelling, "As hex, c, crestron, amx or extron (hex)",
         "NAME"},
        {"id", 0, 0, G_OPTION_ARG_STRING, &given.id, "The command's monitor ID; 0 is every display (1)", "N"},
        {"group", 0, 0, G_OPTION_ARG_STRING, &given.group, "Its Philips group (0), or none for the old form",
         "N|none"},
        {0},
    };
    g_autoptr(GOptionContext) context =
        active_options_context(&given.shared, "[HOST[:PORT]|DEV]", summary, entries);
    g_autoptr(GError) error = NULL;
    int status = SICP_EXIT_TROUBLE;

    if (sicp_cli_parse(context, "sicp-probe", examples, &argc, &argv, &status)) {
        given.target = argv[1];
        if (argc > 2)
            active_fail(
                &error,
                "unexpected \"%s\"; name one display's host or port, and put a command's words in quotes",
                argv[2]);
        else
            status = probe(&given, &error);
    }
    if (error)
        sicp_cli_message("%s", error->message);
    g_free(given.ids);
    g_free(given.id);
    g_free(given.group);
    g_free(given.send);
    g_free(given.compose);
    g_free(given.spelling);
    active_options_clear(&given.shared);
    return status;
}
