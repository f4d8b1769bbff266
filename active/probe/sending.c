#include "active/probe/sending.h"

#include "active/link/error.h"
#include "active/probe/answers.h"
#include "active/probe/spelling.h"
#include "sniffer/cli/cli.h"

#include <stdlib.h>

/* Appends a probe_command for each monitor ID. Bytes in hex hold their own ID, so they give just one. */
static bool add_commands(GArray *commands, const char *words, const probe_arguments *given,
                         const sicp_options *judging, const char *host, GError **error)
{
    g_autoptr(GArray) ids = probe_read_ids(given, error);
    active_group group;

    if (!ids || !active_group_parse(&group, given->group, error))
        return false;
    for (unsigned i = 0; i < ids->len; i++) {
        int id = active_ids_at(ids, i);
        probe_command command = {words, id, group, .may_be_partial = given->send};

        if (!probe_command_compose(&command, judging, host, error))
            return false;
        if (probe_listed_ids(given) && command.id != id)
            return active_fail(error,
                               "bytes in hex are sent as they are, and \"%s\" is not for ID %d; leave out "
                               "%s, or give the command in words",
                               words, id, given->ids ? "--ids" : "--id");
        g_array_append_vals(commands, &command, 1);
    }
    return true;
}

int probe_compose(const probe_arguments *given, const sicp_options *judging, audit_output *out,
                  GError **error)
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

static probe_sender *make_sender(const probe_arguments *given, const sicp_options *judging, const char *host,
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

    if (addresses && !target->has_port && form && form->framing->ports[0])
        end.port = form->framing->ports[0];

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

int probe_send(const probe_arguments *given, const sicp_options *judging, const probe_target *target,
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
