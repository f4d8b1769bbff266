#include "active/probe/sender.h"

#include "active/link/error.h"

/* What the last request was for. */
enum {
    AWAITS_NOTHING,
    AWAITS_INTERVIEW,
    AWAITS_REPORT,
    AWAITS_ANSWER,
};

/* What has been learned of one monitor ID. */
typedef struct {
    const sicp_layout *knocked_in; /* last */
    probe_interview *interview;
    probe_profile profile;
    bool has_profile;
    bool may_have_changed; /* since it was asked: it may have been switched on, and so be ready to answer */
} addressee;

static const probe_step no_step = {PROBE_FINISH};

static void free_addressee(void *data)
{
    probe_interview_free(((addressee *)data)->interview);
    g_free(data);
}

static addressee *addressee_of(const probe_sender *sender, const probe_command *command)
{
    addressee *found = g_hash_table_lookup(sender->addressees, GINT_TO_POINTER(command->id));

    if (!found) {
        found = g_new0(addressee, 1);
        g_hash_table_insert(sender->addressees, GINT_TO_POINTER(command->id), found);
    }
    return found;
}

static const probe_profile *profile_of(const probe_sender *sender, const probe_command *command)
{
    const addressee *display = addressee_of(sender, command);

    return display->has_profile ? &display->profile : NULL;
}

static probe_errand *errand_at(const probe_sender *sender, unsigned index)
{
    return &g_array_index(sender->errands, probe_errand, index);
}

/* The one that is being checked or sent. */
static probe_errand *current_errand(const probe_sender *sender)
{
    return errand_at(sender, sender->checked < sender->errands->len ? sender->checked : sender->sent);
}

/* Asking the display */

static probe_step knock(const probe_sender *sender, const probe_line *line, const probe_command *command)
{
    addressee *display = addressee_of(sender, command);
    const sicp_layout *form = command->form ? command->form : command->request.form;
    sicp_dialect_set dialects = command->dialect ? command->dialect : probe_family(command->catalog, form);

    if (display->knocked_in)
        form = probe_command_lacks_form(command) ? active_form_next(display->knocked_in) : NULL;
    if (!form || probe_line_voice(line, command->id))
        return no_step;
    display->knocked_in = form;

    const probe_question *question = probe_knock(line->board->questions, form, command->id, dialects);
    return question ? (probe_step){PROBE_ASK_BRIEFLY, &question->request, .is_guess = true} : no_step;
}

/* The dialects in which any of the commands for that ID is dangerous. */
static sicp_dialect_set all_suspects(const probe_sender *sender, int id)
{
    sicp_dialect_set suspects = 0;

    for (unsigned i = 0; i < sender->errands->len; i++)
        suspects |=
            errand_at(sender, i)->command.id == id ? probe_guard_suspects(&errand_at(sender, i)->command) : 0;
    return suspects;
}

static probe_step interview(probe_sender *sender, const probe_line *line, const probe_command *command)
{
    addressee *display = addressee_of(sender, command);
    const probe_voice *voice = probe_line_voice(line, command->id);

    if (!voice || display->has_profile)
        return no_step;
    if (!display->interview)
        display->interview = probe_interview_new(
            line->board, voice,
            &(probe_interview_plan){command->dialect, true, all_suspects(sender, command->id)});

    const probe_request *question = probe_interview_next(display->interview);
    if (question) {
        sender->awaited = AWAITS_INTERVIEW;
        return (probe_step){PROBE_ASK, question, .is_guess = true};
    }
    display->profile = probe_interview_profile(display->interview);
    display->has_profile = true;
    g_clear_pointer(&display->interview, probe_interview_free);
    return no_step;
}

/* Asks what must be asked before the command may be sent, and then objects if it may not. */
static probe_step check(probe_sender *sender, const probe_line *line, const probe_command *command)
{
    addressee *display = addressee_of(sender, command);
    probe_step step = no_step;

    if (sender->forces || !probe_guard_suspects(command) ||
        !probe_guard_check_command(command, &sender->objection))
        return no_step;
    if (display->may_have_changed && !probe_guard_is_sure(command, profile_of(sender, command)))
        *display = (addressee){0};
    if (active_framing_has_id(command->request.form->framing, command->id))
        step = knock(sender, line, command);
    if (step.action == PROBE_FINISH)
        step = interview(sender, line, command);
    if (step.action == PROBE_FINISH)
        probe_guard_check_display(command, profile_of(sender, command), &sender->objection);
    return step;
}

static probe_step find_form(const probe_sender *sender, const probe_line *line, probe_errand *errand)
{
    probe_command *command = &errand->command;
    const probe_voice *voice = probe_line_voice(line, command->id);
    const probe_step step = probe_command_lacks_form(command) ? knock(sender, line, command) : no_step;

    if (step.action != PROBE_FINISH || !probe_command_lacks_form(command))
        return step;
    if (!voice)
        active_fail(
            &errand->error,
            "ID %d answers neither with a group byte nor without, so nothing was sent; a scan finds the "
            "IDs that answer, and --group 0 or --group none sends regardless",
            command->id);
    else if (voice->form != command->form)
        probe_command_adapt(command, voice->form, NULL, &errand->error);
    return no_step;
}

/* Sending */

static void warn_of_doubt(const probe_sender *sender, const probe_line *line, const probe_command *command)
{
    g_autofree char *danger = probe_guard_describe(command);

    if (!sender->forces && danger && !probe_guard_is_sure(command, profile_of(sender, command)))
        active_session_say(
            line->board->session,
            "warning: %s. The model of ID %d could not be asked, so this is sent trusting --dialect", danger,
            command->id);
}

/* Finishes with no step if the errand cannot be done. */
static probe_step carry_out(probe_sender *sender, const probe_line *line, probe_errand *errand)
{
    const probe_command *command = &errand->command;
    probe_step step = errand->error ? no_step : find_form(sender, line, errand);

    if (step.action == PROBE_FINISH && !errand->error)
        step = check(sender, line, command);
    if (step.action != PROBE_FINISH || errand->error || sender->objection)
        return step;
    if (!errand->has_read && probe_command_get(command, &sender->get)) {
        sender->awaited = AWAITS_REPORT;
        return (probe_step){PROBE_ASK, &sender->get};
    }
    warn_of_doubt(sender, line, command);
    sender->awaited = AWAITS_ANSWER;
    return (probe_step){PROBE_SEND_ONCE, &command->request};
}

static void take_report(probe_errand *errand, const sicp_frame *reply)
{
    probe_command *command = &errand->command;

    errand->has_read = true;
    if (probe_command_adapt(command, command->form, reply, &errand->error) && command->is_partial) {
        g_autofree char *title = probe_command_title(command);

        active_fail(&errand->error,
                    "%s has several values, and ID %d %s when asked for the others, so it was not sent; give "
                    "them all",
                    title, command->id, reply ? "gave none" : "did not answer");
    }
}

static void take_answer(probe_sender *sender, const probe_line *line)
{
    probe_errand *errand = errand_at(sender, sender->sent++);

    errand->exchange = (probe_exchange){line->last.request ? sicp_frame_copy(line->last.request) : NULL,
                                        line->last.reply ? sicp_frame_copy(line->last.reply) : NULL};
    errand->last_frame = sender->sent < sender->errands->len ? line->last_frame : UINT64_MAX;
    addressee_of(sender, &errand->command)->may_have_changed = true;
}

static void take_outcome(probe_sender *sender, const probe_line *line)
{
    if (sender->awaited == AWAITS_INTERVIEW)
        probe_interview_take(addressee_of(sender, &current_errand(sender)->command)->interview,
                             line->last.reply);
    else if (sender->awaited == AWAITS_REPORT)
        take_report(current_errand(sender), line->last.reply);
    else if (sender->awaited == AWAITS_ANSWER)
        take_answer(sender, line);
    sender->awaited = AWAITS_NOTHING;
}

static probe_step on_next(probe_line *line, void *user)
{
    probe_sender *sender = user;

    take_outcome(sender, line);
    while (sender->sent < sender->errands->len && !sender->objection) {
        bool is_checking = sender->checked < sender->errands->len;
        probe_errand *errand = current_errand(sender);
        const probe_step step =
            is_checking ? check(sender, line, &errand->command) : carry_out(sender, line, errand);

        if (step.action != PROBE_FINISH)
            return step;
        if (is_checking)
            sender->checked++;
        else
            sender->sent++;
    }
    return no_step;
}

void probe_sender_run(probe_sender *sender, probe_line *line, probe_switchboard *board)
{
    static const probe_driver driver = {on_next};

    probe_line_start(line, board, &driver, sender);
    probe_switchboard_run(board);
    /* It may have been cut short while it waited for the answer. */
    if (sender->awaited == AWAITS_ANSWER && !line->is_unsent)
        take_outcome(sender, line);
    probe_line_stop(line);
}

static void clear_errand(void *data)
{
    probe_errand *errand = data;

    g_free(errand->exchange.request);
    g_free(errand->exchange.reply);
    g_clear_error(&errand->error);
}

probe_sender *probe_sender_new(bool forces)
{
    probe_sender *sender = g_new(probe_sender, 1);

    *sender = (probe_sender){g_array_new(FALSE, FALSE, sizeof(probe_errand)), forces,
                             .addressees = g_hash_table_new_full(NULL, NULL, NULL, free_addressee)};
    g_array_set_clear_func(sender->errands, clear_errand);
    return sender;
}

void probe_sender_free(probe_sender *sender)
{
    if (!sender)
        return;
    g_array_unref(sender->errands);
    g_hash_table_unref(sender->addressees);
    g_clear_error(&sender->objection);
    g_free(sender);
}

bool probe_sender_add(probe_sender *sender, const probe_command *command, GError **error)
{
    g_array_append_vals(sender->errands, &(probe_errand){*command}, 1);
    return sender->forces || probe_guard_check_command(command, error);
}

bool probe_sender_has_succeeded(const probe_sender *sender)
{
    for (unsigned i = 0; i < sender->errands->len; i++) {
        if (!probe_is_acceptance(errand_at(sender, i)->exchange.reply))
            return false;
    }
    return true;
}
