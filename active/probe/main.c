/* sicp-probe: finds the displays at one address, surveys a site, sends commands, or only spells them. */
#include "active/link/error.h"
#include "active/probe/scan.h"
#include "active/probe/sending.h"
#include "active/probe/survey.h"
#include "audit/run.h"
#include "sniffer/input/input.h"

enum {
    LARGEST_SITE_FILE = 4 << 20
};

static int scan(const probe_arguments *given, const sicp_options *judging, const probe_target *target,
                audit_output *out, GError **error)
{
    g_autoptr(GArray) ids = probe_read_ids(given, error);
    probe_visit_plan plan = {target, judging, probe_listed_ids(given) ? ids : NULL};

    if (!ids || !active_group_parse(&plan.group, given->group, error))
        return SICP_EXIT_TROUBLE;

    int impossible = probe_target_impossible_id(target, judging, plan.ids);
    if (impossible < 0)
        return probe_scan(&plan, &given->shared, out, error);
    active_fail(error, "--ids takes IDs that one display can have, and %d is not such an ID", impossible);
    return SICP_EXIT_TROUBLE;
}

static bool read_target(const probe_arguments *given, const sicp_options *judging, probe_target *target,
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

static int probe(const probe_arguments *given, GError **error)
{
    g_autoptr(sicp_options) judging = active_options_check(&given->shared, error);
    g_autofree audit_output *out = g_new0(audit_output, 1);
    g_auto(probe_target) target = {0};
    int status = SICP_EXIT_TROUBLE;

    if (!judging)
        return status;
    out->file = active_options_results(&given->shared);
    if (given->compose)
        status = probe_compose(given, judging, out, error);
    else if (read_target(given, judging, &target, error))
        status = (given->send ? probe_send : scan)(given, judging, &target, out, error);
    return audit_finish_output(out) ? status : SICP_EXIT_TROUBLE;
}

static bool read_site_file(probe_site *site, const char *path, GError **error)
{
    static const sicp_source_options options = {0};
    g_autoptr(sicp_input) input = sicp_input_open(path, &options, error);

    if (!input)
        return false;

    const sicp_span file = sicp_input_gather(input, LARGEST_SITE_FILE, false);
    if (file.length >= LARGEST_SITE_FILE)
        return active_fail(error, "%s is too large to be a site file", sicp_input_name(path));
    if (sicp_input_finish(input, error) == SICP_SOURCE_ERROR)
        return false;
    if (!probe_site_add_file(site, file.data, file.length, error)) {
        g_prefix_error(error, "%s: ", sicp_input_name(path));
        return false;
    }
    for (unsigned i = 0; i < site->unknown_columns->len; i++)
        sicp_cli_message("note: the column \"%s\" is not used",
                         (const char *)site->unknown_columns->pdata[i]);
    return true;
}

static bool read_site(probe_site *site, const probe_arguments *given, GError **error)
{
    g_autoptr(GArray) ids = probe_read_ids(given, error);

    if (!ids || (given->site && !read_site_file(site, given->site, error)))
        return false;
    for (int i = 0; i < given->target_count; i++) {
        if (!probe_site_add_address(site, given->targets[i], error))
            return false;
    }
    return true;
}

/* A survey has two more formats than the shared options know, so `shared` is left with one that they do. */
static bool take_notation(active_options *shared, audit_notation *notation, GError **error)
{
    static const char *const names[AUDIT_AS_COUNT] = {[AUDIT_AS_TEXT] = "text",
                                                      [AUDIT_AS_JSONL] = "jsonl",
                                                      [AUDIT_AS_CSV] = "csv",
                                                      [AUDIT_AS_HTML] = "html"};

    for (*notation = 0; shared->format && strcmp(shared->format, names[*notation]) != 0;) {
        if (++*notation == AUDIT_AS_COUNT)
            return active_fail(error, "--format takes text, csv, html or jsonl, not \"%s\"", shared->format);
    }
    if (*notation != AUDIT_AS_CSV && *notation != AUDIT_AS_HTML)
        return true;
    g_clear_pointer(&shared->format, g_free);
    return !shared->lists_frames ||
           active_fail(error, "--frames goes with text or jsonl; -w FILE records the frames");
}

static int survey(probe_arguments *given, GError **error)
{
    probe_survey_plan plan = {.title = given->site ? sicp_input_name(given->site) : "survey",
                              .options = &given->shared};

    if (!take_notation(&given->shared, &plan.notation, error) ||
        !active_group_parse(&plan.group, given->group, error))
        return SICP_EXIT_TROUBLE;

    g_autoptr(sicp_options) judging = active_options_check(&given->shared, error);
    g_autoptr(probe_site) site = probe_site_new(judging, probe_listed_ids(given), given->shared.baud);
    plan.judging = judging;
    plan.site = site;
    return judging && read_site(site, given, error) ? probe_survey(&plan, error) : SICP_EXIT_TROUBLE;
}

int main(int argc, char **argv)
{
    probe_arguments given = {0};
    g_autoptr(GError) error = NULL;
    int status = SICP_EXIT_TROUBLE;

    if (probe_arguments_parse(&given, argc, argv, &status) && probe_arguments_check(&given, &error))
        status = given.surveys ? survey(&given, &error) : probe(&given, &error);
    if (error)
        sicp_cli_message("%s", error->message);
    probe_arguments_clear(&given);
    return status;
}
