#include "active/probe/visit.h"

#include "active/link/error.h"

/* The search on one of the host's ports. */
typedef struct {
    probe_visit *visit;
    probe_line *line;
    probe_search *search; /* NULL until the line is open */
} approach;

static approach *approach_at(const probe_visit *visit, unsigned index)
{
    return visit->approaches->pdata[index];
}

static void free_approach(void *data)
{
    approach *each = data;

    probe_search_free(each->search);
    probe_line_free(each->line);
    g_free(each);
}

static void clear_display(void *display)
{
    probe_readout_free(((probe_display *)display)->readout);
}

/* One display after another */

/* The display that is being asked, or NULL. */
static probe_display *current_display(const probe_visit *visit)
{
    probe_display *last = visit->displays->len
                              ? &g_array_index(visit->displays, probe_display, visit->displays->len - 1)
                              : NULL;

    return last && !last->is_done ? last : NULL;
}

static probe_display *begin_interview(probe_visit *visit, const probe_voice *voice)
{
    bool reads_settings = visit->plan.reads_settings;
    sicp_dialect_set named = probe_named_dialect(visit->plan.options, visit->line, voice->form, voice->id);
    const probe_interview_plan plan = {named, reads_settings,
                                       reads_settings ? probe_readout_risks(visit->board, voice, named) : 0,
                                       !reads_settings};

    visit->interview = probe_interview_new(visit->board, voice, &plan);
    g_array_append_vals(visit->displays, &(probe_display){{*voice}}, 1);
    return current_display(visit);
}

static void end_interview(probe_visit *visit, probe_display *display)
{
    display->profile = probe_interview_profile(visit->interview);
    g_clear_pointer(&visit->interview, probe_interview_free);
}

static probe_step ask_display(probe_visit *visit, probe_display *display)
{
    if (visit->interview) {
        const probe_request *question = probe_interview_next(visit->interview);

        if (question)
            return (probe_step){PROBE_ASK, question, .is_guess = true};
        end_interview(visit, display);
        if (visit->plan.handlers.identified)
            visit->plan.handlers.identified(visit, display);
        if (visit->plan.reads_settings)
            display->readout = probe_readout_new(visit->board, &display->profile);
    }

    const probe_step step =
        display->readout ? probe_readout_next(display->readout) : (probe_step){PROBE_FINISH};
    display->is_done = step.action == PROBE_FINISH;
    return step;
}

static void choose_approach(probe_visit *visit, const approach *chosen)
{
    visit->line = chosen->line;
    visit->search = chosen->search;
}

static void drop_other_ports(probe_visit *visit, const approach *winner)
{
    choose_approach(visit, winner);
    for (unsigned i = 0; i < visit->approaches->len; i++) {
        if (approach_at(visit, i) != winner)
            probe_line_leave(approach_at(visit, i)->line);
    }
}

static probe_step on_next(probe_line *line, void *user)
{
    approach *self = user;
    probe_visit *visit = self->visit;
    probe_display *display = current_display(visit);
    probe_step step = {PROBE_FINISH};

    if (!self->search)
        self->search = probe_search_new(&visit->search_plan, line);
    if (line->voices->len && !visit->displays->len)
        drop_other_ports(visit, self);
    if (display && visit->interview)
        probe_interview_take(visit->interview, line->last.reply);
    else if (display)
        probe_readout_take(display->readout, line->last.reply);
    if (display)
        step = ask_display(visit, display);
    while (step.action == PROBE_FINISH && visit->displays->len < line->voices->len)
        step = ask_display(
            visit, begin_interview(visit, &g_array_index(line->voices, probe_voice, visit->displays->len)));
    if (step.action == PROBE_FINISH)
        step = probe_search_next(self->search, line);
    if (step.action == PROBE_KNOCK && visit->plan.handlers.knocking)
        visit->plan.handlers.knocking(visit, line, &step);
    return step;
}

/* Ending */

static void explain_failure(probe_visit *visit)
{
    g_autoptr(GString) others = g_string_new(NULL);

    visit->error = g_error_copy(visit->line->error);
    if (visit->search || visit->ports->len == 1)
        return;

    g_auto(active_end) endpoint = probe_visit_endpoint(visit);
    active_recorder_failed(visit->board->recorder, NULL, &endpoint, visit->error);
    for (unsigned i = 1; i < visit->ports->len; i++)
        g_string_append_printf(others, "%s%u", i > 1 ? ", " : "", g_array_index(visit->ports, uint16_t, i));

    char *message =
        g_strdup_printf("%s (the other makers' ports failed too: %s)", visit->error->message, others->str);
    g_free(visit->error->message);
    visit->error->message = message;
}

static void settle_on_line(probe_visit *visit)
{
    for (unsigned i = visit->approaches->len; !visit->displays->len && i--;) {
        if (approach_at(visit, i)->search)
            choose_approach(visit, approach_at(visit, i));
    }
}

static void on_ended(G_GNUC_UNUSED probe_line *line, void *user)
{
    probe_visit *visit = ((approach *)user)->visit;

    for (unsigned i = 0; i < visit->approaches->len; i++) {
        if (!approach_at(visit, i)->line->has_ended)
            return;
    }
    settle_on_line(visit);
    if (visit->line->error)
        explain_failure(visit);
    visit->has_ended = true;
}

static int compare_ids(const void *a, const void *b)
{
    return ((const probe_display *)a)->profile.voice.id - ((const probe_display *)b)->profile.voice.id;
}

static void point_out_lone_display(const probe_visit *visit)
{
    sicp_dialect_set lone = visit->search ? probe_lone_dialects(visit->line) : 0;

    for (unsigned i = 0; lone && i < visit->displays->len; i++) {
        probe_profile *profile = &g_array_index(visit->displays, probe_display, i).profile;

        if (profile->voice.id == visit->line->refusing_id && !(lone & profile->dialects))
            profile->better_fits = lone;
    }
}

void probe_visit_stop(probe_visit *visit)
{
    g_cancellable_cancel(visit->lookup);
    for (unsigned i = 0; i < visit->approaches->len; i++)
        probe_line_stop(approach_at(visit, i)->line);
    settle_on_line(visit);
    if (visit->interview)
        end_interview(visit, current_display(visit));
    point_out_lone_display(visit);
    g_array_sort(visit->displays, compare_ids);
}

/* Starting */

static void add_approaches(probe_visit *visit)
{
    const probe_target *target = visit->plan.target;

    for (unsigned i = 0; i < visit->ports->len; i++) {
        const active_end end = {target->end.name, g_array_index(visit->ports, uint16_t, i)};
        approach *each = g_new(approach, 1);

        *each = (approach){visit, probe_line_new(&end, visit->addresses, target->baud)};
        each->line->records_failure = visit->ports->len == 1;
        g_ptr_array_add(visit->approaches, each);
    }
    visit->line = approach_at(visit, 0)->line;
}

static void start_lines(probe_visit *visit)
{
    static const probe_driver driver = {on_next, on_ended};

    if (!visit->line)
        add_approaches(visit);
    for (unsigned i = 0; i < visit->approaches->len; i++)
        probe_line_start(approach_at(visit, i)->line, visit->board, &driver, approach_at(visit, i));
}

static void on_looked_up(GObject *resolver, GAsyncResult *result, void *user)
{
    g_autoptr(GError) error = NULL;
    GList *found = g_resolver_lookup_by_name_finish(G_RESOLVER(resolver), result, &error);
    probe_visit *visit = user;

    if (g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
        return;
    if (found) {
        visit->addresses = g_ptr_array_new_with_free_func(g_object_unref);
        for (const GList *each = found; each; each = each->next)
            g_ptr_array_add(visit->addresses, g_inet_socket_address_new(each->data, 0));
        g_resolver_free_addresses(found);
        start_lines(visit);
    } else {
        active_fail(&visit->error, "there is no host \"%s\"; check the name, or give an IP address",
                    visit->plan.target->end.name);
        visit->has_ended = true;
    }
    probe_switchboard_end_job(visit->board);
}

probe_visit *probe_visit_new(const probe_visit_plan *plan)
{
    probe_visit *visit = g_new(probe_visit, 1);

    *visit = (probe_visit){*plan,
                           g_array_new(FALSE, FALSE, sizeof(probe_display)),
                           probe_target_ports(plan->target, plan->options),
                           .search_plan = {plan->options, plan->ids, plan->group, plan->target->finds_baud,
                                           plan->reads_settings},
                           .lookup = g_cancellable_new(),
                           .approaches = g_ptr_array_new_with_free_func(free_approach)};
    g_array_set_clear_func(visit->displays, clear_display);
    return visit;
}

bool probe_visit_prepare(probe_visit *visit, GError **error)
{
    const active_end *end = &visit->plan.target->end;

    if (end->port && !(visit->addresses = active_end_resolve(end, error)))
        return false;
    add_approaches(visit);
    return end->port || probe_line_open_port(visit->line, error);
}

void probe_visit_start(probe_visit *visit, probe_switchboard *board)
{
    const active_end *end = &visit->plan.target->end;

    visit->board = board;
    if (end->port && !visit->addresses) {
        g_autoptr(GResolver) resolver = g_resolver_get_default();

        probe_switchboard_begin_job(board);
        g_resolver_lookup_by_name_async(resolver, end->name, visit->lookup, on_looked_up, visit);
    } else {
        start_lines(visit);
    }
}

void probe_visit_free(probe_visit *visit)
{
    if (!visit)
        return;
    g_ptr_array_unref(visit->approaches);
    g_array_unref(visit->displays);
    g_array_unref(visit->ports);
    g_clear_pointer(&visit->addresses, g_ptr_array_unref);
    g_object_unref(visit->lookup);
    g_clear_error(&visit->error);
    g_free(visit);
}

active_end probe_visit_endpoint(const probe_visit *visit)
{
    if (visit->line && visit->line->remote.name)
        return (active_end){g_strdup(visit->line->remote.name), visit->line->remote.port};

    active_end end = visit->addresses ? active_end_of_socket(visit->addresses->pdata[0])
                                      : (active_end){g_strdup(visit->plan.target->end.name), 0};
    end.port = g_array_index(visit->ports, uint16_t, 0);
    return end;
}
