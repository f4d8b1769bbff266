#include "active/probe/survey.h"

#include "active/link/error.h"
#include "active/probe/visit.h"
#include "audit/run.h"
#include "audit/session.h"
#include "common/judge/options.h"
#include "sniffer/system/console.h"

enum {
    PROGRESS_MS = 200
};

typedef struct {
    const probe_survey_plan *plan;
    const sicp_catalog *catalog;
    probe_switchboard *board;
    GPtrArray *visits; /* in the order of the site's addresses */
    bool is_whole;     /* every listed display answered, and was read to the end */
} survey;

/* What goes into the recording */

static void record_name(const probe_visit *visit, const active_end *end, int id)
{
    const char *name = probe_address_name(visit->plan.user, id);

    if (name)
        active_recorder_display(visit->board->recorder, end, id, "name", name);
}

static void record_dialect(const probe_line *line, int id, sicp_dialect_set dialect)
{
    if (dialect)
        active_recorder_display(line->board->recorder, &line->remote, id, "dialect",
                                sicp_catalog_first(line->board->judging->catalog, dialect)->name);
}

/* Before the first answer, so that it is read rightly too. */
static void on_knocking(probe_visit *visit, const probe_line *line, const probe_step *knock)
{
    const probe_request *request = knock->request;

    record_name(visit, &line->remote, request->id);
    record_dialect(line, request->id,
                   probe_named_dialect(visit->plan.options, line, request->form, request->id));
}

static void on_identified(probe_visit *visit, const probe_display *display)
{
    const probe_profile *profile = &display->profile;

    if (profile->contradicts_name)
        record_dialect(visit->line, profile->voice.id, profile->by_model);
}

static const char *why_absent(const probe_visit *visit, int id)
{
    if (g_error_matches(visit->error, ACTIVE_ERROR, ACTIVE_ERROR_REFUSED))
        return "connection refused";
    if (g_error_matches(visit->error, ACTIVE_ERROR, ACTIVE_ERROR_UNREACHABLE))
        return "unreachable";
    if (visit->error)
        return visit->error->message;
    if (!visit->line || !visit->search || (id >= 0 && !active_ids_has(visit->search->ids, id)))
        return visit->has_ended ? "not asked, as a display there answers for every ID"
                                : "not asked, as the survey was stopped";
    if (!visit->has_ended)
        return "no reply before the survey was stopped";
    if (visit->displays->len)
        return "no reply, though other IDs there answer";
    if (visit->line->hang_ups)
        return "no reply, and the connection was closed; another controller may hold it";
    return visit->line->garbled_bytes ? "no reply, only stray bytes; check the baud rate" : "no reply";
}

static void record_absentee(survey *self, const probe_visit *visit, const active_end *end, int id)
{
    record_name(visit, end, id);
    active_recorder_display(self->board->recorder, end, id, "absent", why_absent(visit, id));
    self->is_whole = false;
}

static void record_absentees(survey *self, const probe_visit *visit, const active_end *end)
{
    const GArray *listed = visit->plan.ids;

    if (!listed && !visit->displays->len)
        record_absentee(self, visit, end, -1);
    for (unsigned i = 0; listed && i < listed->len; i++) {
        if (!visit->line || !probe_line_voice(visit->line, active_ids_at(listed, i)))
            record_absentee(self, visit, end, active_ids_at(listed, i));
    }
}

/* These two return NULL if there is nothing to say. */
static char *remark_on_dialect(const survey *self, const probe_visit *visit, const probe_profile *profile)
{
    const sicp_dialect_table *listed =
        active_named_dialect(visit->plan.options, visit->line->remote.name, profile->voice.id, NULL);
    g_autofree char *named = probe_dialect_names(self->catalog, profile->named);
    g_autofree char *better = probe_dialect_names(self->catalog, profile->better_fits);

    if (profile->contradicts_name) {
        g_autofree char *objection = probe_profile_objection(profile, self->catalog);

        return g_strdup_printf("listed as %s, but %s; %s", named, objection,
                               profile->by_model ? "it was read as that" : "its values may be misnamed here");
    }
    if (profile->better_fits)
        return g_strdup_printf("it answers like %s; name that dialect to have all its settings read rightly",
                               better);
    if (!listed || profile->named)
        return NULL;

    g_autofree char *found = probe_dialect_names(self->catalog, profile->dialects);
    return g_strdup_printf("listed as %s, but it speaks %s", listed->name, found);
}

static char *remark_on_readout(const probe_visit *visit, const probe_display *display)
{
    const probe_readout *readout = display->readout;

    if (!display->is_done)
        return g_strdup_printf("not all its settings were read: %s",
                               visit->error ? visit->error->message : "the survey was stopped");
    if (readout->has_gone_silent)
        return g_strdup("not all its settings were read: it stopped answering");
    if (readout->refusals + readout->unanswered > readout->reports)
        return g_strdup_printf("it answered only %u of %u questions; it %s in standby", readout->reports,
                               readout->reports + readout->refusals + readout->unanswered,
                               display->profile.is_off ? "is" : "may be");
    if (readout->unanswered)
        return g_strdup_printf("%u question%s got no answer", readout->unanswered,
                               readout->unanswered == 1 ? "" : "s");
    if (!readout->withheld)
        return NULL;
    return g_strdup_printf("%u question%s left out, as %s would change a display of another dialect%s",
                           readout->withheld, readout->withheld == 1 ? " was" : "s were",
                           readout->withheld == 1 ? "it" : "they",
                           display->profile.is_settled ? "" : "; name its dialect to have everything read");
}

static void record_remark(const survey *self, const active_end *end, int id, char *remark)
{
    if (remark)
        active_recorder_display(self->board->recorder, end, id, "remark", remark);
    g_free(remark);
}

static void record_outcome(survey *self, const probe_visit *visit)
{
    g_auto(active_end) end = probe_visit_endpoint(visit);

    record_absentees(self, visit, &end);
    for (unsigned i = 0; i < visit->displays->len; i++) {
        const probe_display *display = &g_array_index(visit->displays, probe_display, i);
        int id = display->profile.voice.id;

        record_remark(self, &end, id, remark_on_dialect(self, visit, &display->profile));
        record_remark(self, &end, id, remark_on_readout(visit, display));
        self->is_whole = self->is_whole && display->is_done && !display->readout->has_gone_silent;
    }
    if (!visit->has_ended && !visit->plan.ids && visit->displays->len)
        record_remark(self, &end, -1, g_strdup("the survey was stopped, so there may be more displays here"));
    self->is_whole = self->is_whole && visit->has_ended;
}

/* Running */

static gboolean show_progress(void *user)
{
    const survey *self = user;
    unsigned ended = 0;
    unsigned displays = 0;
    unsigned answers = 0;

    for (unsigned i = 0; i < self->visits->len; i++) {
        const probe_visit *visit = self->visits->pdata[i];

        ended += visit->has_ended;
        displays += visit->displays->len;
        for (unsigned each = 0; each < visit->displays->len; each++) {
            const probe_readout *readout = g_array_index(visit->displays, probe_display, each).readout;

            answers += readout ? readout->reports : 0;
        }
    }
    fprintf(stderr, "\r\033[KAddresses done: %u of %u. Displays found: %u. Answers: %u. ", ended,
            self->visits->len, displays, answers);
    return G_SOURCE_CONTINUE;
}

static void visit_all(survey *self)
{
    const probe_survey_plan *plan = self->plan;
    bool shows_progress = sicp_console_takes_escapes(stderr) && !plan->options->lists_frames &&
                          active_options_results(plan->options) != stderr;
    unsigned timer = shows_progress ? g_timeout_add(PROGRESS_MS, show_progress, self) : 0;

    for (unsigned i = 0; i < plan->site->addresses->len; i++) {
        probe_address *address = plan->site->addresses->pdata[i];
        probe_visit *visit = probe_visit_new(&(probe_visit_plan){&address->target,
                                                                 address->options,
                                                                 address->ids,
                                                                 plan->group,
                                                                 true,
                                                                 {on_knocking, on_identified},
                                                                 address});

        g_ptr_array_add(self->visits, visit);
        probe_visit_start(visit, self->board);
    }
    probe_switchboard_run(self->board);
    g_clear_handle_id(&timer, g_source_remove);
    if (shows_progress)
        fputs("\r\033[K", stderr);
    for (unsigned i = 0; i < self->visits->len; i++) {
        probe_visit_stop(self->visits->pdata[i]);
        record_outcome(self, self->visits->pdata[i]);
    }
}

int probe_survey(const probe_survey_plan *plan, GError **error)
{
    /* The traffic is read as a later audit will read it: in the dialects that the recording names. */
    g_autoptr(sicp_options) judging = sicp_options_without_dialects(plan->judging);
    const audit_options reporting = {&audit_state_formats[plan->notation], &plan->options->analysis, judging,
                                     .shows_settings = true};
    g_autoptr(sicp_source) source = audit_live_source_new(plan->title);
    g_autoptr(audit_session) audit =
        audit_session_new(&reporting, active_options_results(plan->options), source);
    g_autoptr(probe_switchboard) board =
        probe_switchboard_open(plan->options, judging, NULL, 0, audit->ingest, error);
    g_autoptr(GPtrArray) visits = g_ptr_array_new_with_free_func((GDestroyNotify)probe_visit_free);
    survey self = {plan, sicp_options_get_catalog(judging), board, visits, true};

    if (!board)
        return SICP_EXIT_TROUBLE;
    visit_all(&self);

    bool is_recorded = probe_switchboard_close(board);
    audit_session_finish(audit);
    audit_session_report(audit);
    if (!audit_finish_output(&audit->report.out) || !is_recorded)
        return SICP_EXIT_TROUBLE;
    return self.is_whole ? EXIT_SUCCESS : EXIT_FAILURE;
}
