/* sicp-probe: finds the displays at one host or serial port, sends one command, or only spells it. */
#include "active/link/error.h"
#include "active/probe/answers.h"
#include "active/probe/scan.h"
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
    char **targets;
    int target_count;
    char *ids;
    char *id;
    char *group;
    char **send;
    char *compose;
    char *spelling;
    gboolean forces;
    active_options shared;
} arguments;

static bool check(const arguments *given, GError **error)
{
    if (given->compose && (given->target_count || given->send || given->shared.output))
        return active_fail(
            error, "--compose sends nothing; leave out the display and -w, or use --send in its place");
    if (!given->compose && !given->target_count)
        return active_fail(error, "name a host or a serial port, as in: sicp-probe 192.0.2.2");
    if (given->target_count > 1)
        return active_fail(
            error, "unexpected \"%s\"; name one display's host or port, and put a command's words in quotes",
            given->targets[1]);
    if (given->spelling && !given->compose)
        return active_fail(error, "--as goes with --compose");
    if (given->ids && given->id)
        return active_fail(error, "give --id or --ids, but not both");
    return true;
}

static const char *listed_ids(const arguments *given)
{
    return given->ids ? given->ids : given->id;
}

static bool read_ids(const arguments *given, active_ids *ids, GError **error)
{
    const char *list = listed_ids(given) ? listed_ids(given) : "1";

    return active_ids_read(ids, list) ||
           active_fail(error, "%s takes monitor IDs up to %d, such as 3 or 1-4,9, not \"%s\"",
                       given->ids ? "--ids" : "--id", ACTIVE_LAST_ID, list);
}

/* Appends a probe_command for each monitor ID. Bytes in hex hold their own ID, so they give just one. */
static bool add_commands(GArray *commands, const char *words, const arguments *given,
                         const sicp_options *judging, const char *host, GError **error)
{
    active_ids ids;
    active_group group;

    if (!read_ids(given, &ids, error) || !active_group_parse(&group, given->group, error))
        return false;
    for (int id = 0; id <= ACTIVE_LAST_ID; id++) {
        probe_command command = {words, id, group, .may_be_partial = given->send};

        if (!ids.has[id])
            continue;
        if (!probe_command_compose(&command, judging, host, error))
            return false;
        if (listed_ids(given) && command.id != id)
            return active_fail(error,
                               "bytes in hex are sent as they are, and \"%s\" is not for ID %d; leave out "
                               "%s, or give the command in words",
                               words, id, given->ids ? "--ids" : "--id");
        g_array_append_vals(commands, &command, 1);
    }
    return true;
}

static int compose(const arguments *given, const sicp_options *judging, audit_output *out, GError **error)
{
    const probe_spelling *spelling = probe_spelling_find(given->spelling, error);
    g_autoptr(GArray) commands = g_array_new(FALSE, FALSE, sizeof(probe_command));

    if (!spelling || !add_commands(commands, given->compose, given, judging, "", error))
        return SICP_EXIT_TROUBLE;
    for (unsigned i = 0; i < commands->len; i++) {
        const probe_request *request = &g_array_index(commands, probe_command, i).request;
        g_autofree char *text = probe_spell(spelling, request->bytes, request->length);

        audit_printf(out, "%s\n", text);
    }

    g_autofree char *danger = probe_guard_describe(&g_array_index(commands, probe_command, 0));
    if (danger)
        sicp_cli_message("take care: %s", danger);
    return EXIT_SUCCESS;
}

static probe_sender *make_sender(const arguments *given, const sicp_options *judging, const char *host,
                                 GError **error)
{
    g_autoptr(probe_sender) sender = probe_sender_new(given->forces);
    g_autoptr(GArray) commands = g_array_new(FALSE, FALSE, sizeof(probe_command));

    for (char **words = given->send; *words; words++) {
        if (!add_commands(commands, *words, given, judging, host, error))
            return NULL;
    }
    for (unsigned i = 0; i < commands->len; i++) {
        if (!probe_sender_add(sender, &g_array_index(commands, probe_command, i), error))
            return NULL;
    }
    return g_steal_pointer(&sender);
}

static probe_line *open_line(const probe_target *target, const probe_sender *sender, GError **error)
{
    const sicp_layout *form = g_array_index(sender->errands, probe_errand, 0).command.request.form;
    g_autoptr(GPtrArray) addresses = target->end.port ? active_end_resolve(&target->end, error) : NULL;
    active_end end = target->end;

    if (addresses && !target->has_port && form && active_framing_port(form->framing))
        end.port = active_framing_port(form->framing);

    g_autoptr(probe_line) line = probe_line_new(&end, addresses, target->baud);
    return addresses || (!end.port && probe_line_open_port(line, error)) ? g_steal_pointer(&line) : NULL;
}

static void tell_of_unsent(const probe_sender *sender)
{
    for (unsigned i = 0; i < sender->errands->len; i++) {
        const GError *error = g_array_index(sender->errands, probe_errand, i).error;

        if (error)
            sicp_cli_message("%s", error->message);
    }
}

static int send_commands(const arguments *given, const sicp_options *judging, const probe_target *target,
                         audit_output *out, GError **error)
{
    g_autoptr(probe_sender) sender = make_sender(given, judging, target->end.name, error);
    g_autoptr(probe_line) line = sender ? open_line(target, sender, error) : NULL;

    if (!line)
        return sender ? EXIT_FAILURE : SICP_EXIT_TROUBLE;

    g_autoptr(probe_switchboard) board =
        probe_switchboard_open(&given->shared, judging, &line->end, target->baud, NULL, error);
    if (!board)
        return SICP_EXIT_TROUBLE;
    probe_sender_run(sender, line, board);

    bool is_recorded = probe_switchboard_close(board);
    probe_put_answers(sender, board->findings, active_options_want_jsonl(&given->shared), out);
    tell_of_unsent(sender);
    if (sender->objection || line->error)
        g_propagate_error(error, g_error_copy(sender->objection ? sender->objection : line->error));
    if (!is_recorded || sender->objection)
        return SICP_EXIT_TROUBLE;
    return probe_sender_has_succeeded(sender) ? EXIT_SUCCESS : EXIT_FAILURE;
}

static int scan(const arguments *given, const sicp_options *judging, const probe_target *target,
                audit_output *out, GError **error)
{
    active_ids ids;
    probe_visit_plan plan = {target, judging, listed_ids(given) ? &ids : NULL};

    if (!read_ids(given, &ids, error) || !active_group_parse(&plan.group, given->group, error))
        return SICP_EXIT_TROUBLE;

    int impossible = plan.ids ? probe_target_impossible_id(target, judging, &ids) : -1;
    if (impossible < 0)
        return probe_scan(&plan, &given->shared, out, error);
    active_fail(error, "--ids takes IDs that one display can have, and %d is not such an ID", impossible);
    return SICP_EXIT_TROUBLE;
}

static bool read_target(const arguments *given, const sicp_options *judging, probe_target *target,
                        GError **error)
{
    if (!probe_target_parse(target, given->targets[0], error))
        return false;
    if (target->end.port)
        return !given->shared.baud ||
               active_fail(error, "--baud is for a serial port, and %s is a host", given->targets[0]);
    if (!probe_target_set_baud(target, given->shared.baud, judging, error))
        return false;
    return !given->send || !target->finds_baud ||
           active_fail(error, "--baud auto is for a scan; find the rate with one, and give it here");
}

static int probe(const arguments *given, GError **error)
{
    g_autoptr(sicp_options) judging = active_options_check(&given->shared, error);
    g_autofree audit_output *out = g_new0(audit_output, 1);
    g_auto(probe_target) target = {0};
    int status = SICP_EXIT_TROUBLE;

    if (!judging || !check(given, error))
        return status;
    out->file = active_options_results(&given->shared);
    if (given->compose)
        status = compose(given, judging, out, error);
    else if (read_target(given, judging, &target, error))
        status = (given->send ? send_commands : scan)(given, judging, &target, out, error);
    return audit_finish_output(out) ? status : SICP_EXIT_TROUBLE;
}

int main(int argc, char **argv)
{
    arguments given = {0};
    const GOptionEntry entries[] = {
        {"ids", 0, 0, G_OPTION_ARG_STRING, &given.ids, "The monitor IDs to ask, such as 1-4,9", "LIST"},
        {"baud", 0, 0, G_OPTION_ARG_STRING, &given.shared.baud,
         "The serial port's rate (9600, or the dialect's)", "N|auto"},
        {"send", 0, 0, G_OPTION_ARG_STRING_ARRAY, &given.send,
         "Send a command, in words or hex; may be repeated", "WORDS"},
        {"force", 0, 0, G_OPTION_ARG_NONE, &given.forces, "Even if it erases or cuts off the display", NULL},
        {"compose", 0, 0, G_OPTION_ARG_STRING, &given.compose, "Only print a command's bytes", "WORDS"},
        {"as", 0, 0, G_OPTION_ARG_STRING, &given.spelling, "As hex, c, crestron, amx or extron (hex)",
         "NAME"},
        {"id", 0, 0, G_OPTION_ARG_STRING, &given.id, "The command's monitor ID (1)", "N"},
        {"group", 0, 0, G_OPTION_ARG_STRING, &given.group, "Its Philips group (0), or none for the old form",
         "N|none"},
        {0},
    };
    g_autoptr(GOptionContext) context =
        active_options_context(&given.shared, "[HOST[:PORT]|DEV]", summary, entries);
    g_autoptr(GError) error = NULL;
    int status = SICP_EXIT_TROUBLE;

    if (sicp_cli_parse(context, "sicp-probe", examples, &argc, &argv, &status)) {
        given.targets = argv + 1;
        given.target_count = argc - 1;
        status = probe(&given, &error);
    }
    if (error)
        sicp_cli_message("%s", error->message);
    g_free(given.ids);
    g_free(given.id);
    g_free(given.group);
    g_strfreev(given.send);
    g_free(given.compose);
    g_free(given.spelling);
    active_options_clear(&given.shared);
    return status;
}
