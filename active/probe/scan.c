#include "active/probe/scan.h"

#include "audit/json.h"
#include "audit/terminal.h"
#include "sniffer/cli/cli.h"
#include "sniffer/system/console.h"

#include <inttypes.h>

enum {
    INDENT = 2
};

static const sicp_catalog *catalog_of(const probe_line *line)
{
    return sicp_options_get_catalog(line->board->judging);
}

static char *name_of_target(const probe_line *line)
{
    g_autofree char *name = active_end_text(&line->end);

    return sicp_cli_printable(name);
}

/* In the framings that answered; or, if none did, in those that were tried. */
static int last_possible_id(const probe_visit *visit)
{
    g_autoptr(GPtrArray) heard = g_ptr_array_new();

    for (unsigned i = 0; i < visit->line->voices->len; i++)
        g_ptr_array_add(heard, (void *)g_array_index(visit->line->voices, probe_voice, i).form);
    return active_forms_last_id(heard->len ? heard : visit->search->forms);
}

static char *describe_attempts(const probe_visit *visit)
{
    const probe_line *line = visit->line;
    g_autofree char *ids = active_ids_text(visit->search->ids);
    GString *text = g_string_new(NULL);

    g_string_printf(text, "Tried %s", ids);
    for (unsigned i = 0; !visit->displays->len && i < visit->search->forms->len; i++) {
        g_autofree char *title = active_form_title(visit->search->forms->pdata[i]);

        g_string_append_printf(text, "%s%s", i ? ", " : " in these framings: ", title);
    }
    for (unsigned i = 0; !visit->displays->len && i < visit->search->bauds->len; i++)
        g_string_append_printf(text, "%s%u%s", i ? ", " : "; at ",
                               g_array_index(visit->search->bauds, unsigned, i),
                               i + 1 == visit->search->bauds->len ? " baud" : "");
    g_string_append(text, line->board->is_interrupted || line->error ? ", and stopped early." : ".");

    int last_id = last_possible_id(visit);
    if ((int)visit->search->ids->len - active_ids_has(visit->search->ids, 0) < last_id)
        g_string_append_printf(text, " --ids names others, up to %d.", last_id);
    return g_string_free(text, FALSE);
}

static void advise_on_silence(const probe_visit *visit, GPtrArray *advice)
{
    const probe_line *line = visit->line;
    if (line->echoes)
        g_ptr_array_add(advice, g_strdup("The requests came back unchanged: a loopback plug, two-wire "
                                         "RS-485, or a port that echoes."));
    if (line->garbled_bytes)
        g_ptr_array_add(
            advice,
            g_strdup_printf(
                "%" PRIu64
                " bytes came back that answered nothing: noise, %s. -w FILE records them for sicp-audit.",
                line->garbled_bytes,
                line->baud ? "a wrong baud rate, or TTL levels wired to RS-232"
                           : "another service, or a gateway with a wrong baud rate"));
    if (line->hang_ups)
        g_ptr_array_add(
            advice,
            g_strdup("The connection was accepted and then closed: another controller may hold the display's "
                     "one connection, or a relay or gateway cannot reach it."));
    g_ptr_array_add(
        advice, g_strdup("Check the monitor ID in the display's menu, and that it is not in deep standby."));
    g_ptr_array_add(
        advice,
        g_strdup(line->baud
                     ? "Check that control is set to RS-232 and not LAN, that the cable is in RS-232 IN, "
                       "and try it with pins 2 and 3 crossed."
                     : "Check that control is set to LAN and not RS-232, and that this is the display's "
                       "control port. Given no port, the probe tries each maker's."));
    if (visit->search->bauds->len == 1)
        g_ptr_array_add(advice, g_strdup("--baud auto tries other rates."));
}

static void advise_on_display(const probe_line *line, const probe_profile *profile, GPtrArray *advice)
{
    const sicp_catalog *catalog = catalog_of(line);
    g_autofree char *better = probe_dialect_names(catalog, profile->better_fits);

    if (profile->better_fits)
        g_ptr_array_add(
            advice, g_strdup_printf("The answers of ID %d fit %s better, which must be named with --dialect.",
                                    profile->voice.id, better));
    else if (!profile->is_settled &&
             probe_family(catalog, profile->voice.form) & ~catalog->candidates & ~catalog->answering_any_id)
        g_ptr_array_add(
            advice,
            g_strdup_printf("No model name settled the dialect of ID %d, so it may be another maker's "
                            "relative; --dialect names one.",
                            profile->voice.id));
}

/* A display ignores requests in the wrong form, so whoever programs the controller must know which it takes.
 */
static void advise_on_form(const probe_visit *visit, bool has_group, GPtrArray *advice)
{
    g_autoptr(GArray) ids = active_ids_new();

    for (unsigned i = 0; i < visit->displays->len; i++) {
        const probe_voice *voice = &g_array_index(visit->displays, probe_display, i).profile.voice;

        if (has_group ? voice->form->group.size : voice->form->is_old)
            active_ids_add(ids, voice->id);
    }

    g_autofree char *list = active_ids_text(ids);
    if (ids->len)
        g_ptr_array_add(advice, g_strdup_printf("%s answered requests %s a group byte.", list,
                                                has_group ? "with" : "without"));
}

static GPtrArray *advise(const probe_visit *visit)
{
    const probe_line *line = visit->line;
    GPtrArray *advice = g_ptr_array_new_with_free_func(g_free);

    g_ptr_array_add(advice, describe_attempts(visit));
    advise_on_form(visit, true, advice);
    advise_on_form(visit, false, advice);
    for (unsigned i = 0; i < visit->displays->len; i++)
        advise_on_display(line, &g_array_index(visit->displays, probe_display, i).profile, advice);
    if (line->refusing_id >= 0 && !probe_line_voice(line, line->refusing_id))
        g_ptr_array_add(advice,
                        g_strdup_printf("A refusal came from ID %d, which was not asked; try --ids %d.",
                                        line->refusing_id, line->refusing_id));
    if (!visit->displays->len)
        advise_on_silence(visit, advice);
    return advice;
}

/* Several makers share some framings, so a product is only a guess until something has settled the dialect.
 */
static char *name_product(const probe_line *line, const probe_profile *profile)
{
    sicp_dialect_set dialects = profile->better_fits ? profile->better_fits : profile->dialects;

    if (!dialects || sicp_dialects_are_several(dialects))
        return g_strdup_printf("unknown (%s frames)", profile->voice.form->framing->title);
    return g_strconcat(sicp_catalog_first(catalog_of(line), dialects)->product,
                       profile->is_settled && !profile->better_fits ? "" : "?", NULL);
}

static GStrv make_row(const probe_line *line, const probe_profile *profile)
{
    g_autofree char *dialects = probe_dialect_names(
        catalog_of(line), profile->better_fits ? profile->better_fits : profile->dialects);
    GPtrArray *cells = g_ptr_array_new();

    g_ptr_array_add(cells, g_strdup_printf("%d", profile->voice.id));
    g_ptr_array_add(cells, name_product(line, profile));
    g_ptr_array_add(cells, g_strconcat(dialects, profile->better_fits ? "?" : "", NULL));
    for (probe_topic topic = 0; topic < PROBE_TOPIC_COUNT; topic++)
        g_ptr_array_add(cells, g_strdup(*profile->answers[topic] ? profile->answers[topic] : "-"));
    g_ptr_array_add(cells, NULL);
    return (GStrv)g_ptr_array_free(cells, FALSE);
}

static void put_text(const probe_visit *visit, const GPtrArray *advice, audit_output *out)
{
    const probe_line *line = visit->line;
    static const char *const headings[] = {"ID",       "Product", "Dialect", "Model",
                                           "Firmware", "Power",   "Input",   NULL};
    g_autoptr(GPtrArray) rows = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev);
    g_autofree char *target = name_of_target(line);
    audit_terminal terminal = audit_terminal_of(out->file);
    unsigned count = visit->displays->len;

    if (!count) {
        audit_printf(out, "No display answered at %s.\n", target);
    } else {
        audit_printf(out, "%u display%s answered at %s", count, count == 1 ? "" : "s", target);
        if (line->baud)
            audit_printf(out, ", at %u baud", line->baud);
        audit_put(out, ".\n\n");
        for (unsigned i = 0; i < count; i++)
            g_ptr_array_add(rows, make_row(line, &g_array_index(visit->displays, probe_display, i).profile));
        audit_put_table(out, &terminal, headings, rows, G_N_ELEMENTS(headings));
    }
    audit_put_char(out, '\n');
    for (unsigned i = 0; i < advice->len; i++)
        audit_put_wrapped(out, &terminal, 0, INDENT, advice->pdata[i]);
}

static void put_dialects(const probe_line *line, const char *key, sicp_dialect_set dialects,
                         audit_output *out)
{
    if (dialects)
        audit_json_key(out, key);
    for (char before = '['; dialects; before = ',') {
        audit_put_char(out, before);
        audit_json_string(out, catalog_of(line)->dialects[sicp_dialects_take(&dialects)]->name);
        audit_put(out, dialects ? "" : "]");
    }
}

static void put_profile(const probe_line *line, const probe_profile *profile, audit_output *out)
{
    audit_put(out, "{\"type\":\"display\"");
    audit_json_count(out, "id", (unsigned)profile->voice.id);
    audit_json_text(out, "framing", profile->voice.form->framing->name);
    if (active_form_next(profile->voice.form->framing->layouts))
        audit_printf(out, ",\"grouped\":%s", profile->voice.form->group.size ? "true" : "false");
    if (line->baud)
        audit_json_count(out, "baud", line->baud);
    put_dialects(line, "dialects", profile->dialects, out);
    put_dialects(line, "better_fits", profile->better_fits, out);
    for (probe_topic topic = 0; topic < PROBE_TOPIC_COUNT; topic++) {
        if (*profile->answers[topic])
            audit_json_text(out, sicp_field_info_at(probe_topic_fields[topic])->name,
                            profile->answers[topic]);
    }
    audit_put(out, "}\n");
}

static void put_result(const probe_visit *visit, bool as_jsonl, audit_output *out)
{
    const probe_line *line = visit->line;
    g_autoptr(GPtrArray) advice = advise(visit);
    g_autofree char *target = name_of_target(line);

    if (!as_jsonl) {
        put_text(visit, advice, out);
        return;
    }
    for (unsigned i = 0; i < visit->displays->len; i++)
        put_profile(line, &g_array_index(visit->displays, probe_display, i).profile, out);
    g_ptr_array_add(advice, NULL);

    g_autofree char *message = g_strjoinv(" ", (char **)advice->pdata);
    audit_put(out, "{\"type\":\"summary\"");
    audit_json_text(out, "target", target);
    audit_json_count(out, "found", visit->displays->len);
    audit_json_count(out, "requests", line->requests);
    audit_json_text(out, "message", message);
    audit_put(out, "}\n");
}

/* Progress */

typedef struct {
    bool redraws;
    int told_id; /* where progress is a line for each ID and rate */
    unsigned told_baud;
} progress;

static void erase_progress(const progress *shown)
{
    if (shown->redraws)
        fputs("\r\033[K", stderr);
}

static void on_knocking(probe_visit *visit, const probe_line *line, const probe_step *knock)
{
    progress *shown = visit->plan.user;
    const probe_request *request = knock->request;
    g_autofree char *title = active_form_title(request->form);
    g_autofree char *rate = line->baud ? g_strdup_printf(" at %u baud", knock->baud) : g_strdup("");

    erase_progress(shown);
    if (shown->redraws)
        fprintf(stderr, "%u found; asking ID %d in %s%s ", visit->displays->len, request->id, title, rate);
    else if (request->id != shown->told_id || knock->baud != shown->told_baud)
        sicp_cli_message("asking ID %d%s; %u found so far", request->id, rate, visit->displays->len);
    shown->told_id = request->id;
    shown->told_baud = knock->baud;
}

int probe_scan(const probe_visit_plan *wanted, const active_options *options, audit_output *out,
               GError **error)
{
    bool shows_progress = !options->lists_frames && out->file != stderr;
    progress shown = {shows_progress && sicp_console_takes_escapes(stderr), -1};
    probe_visit_plan plan = *wanted;

    plan.handlers.knocking = shows_progress ? on_knocking : NULL;
    plan.user = &shown;

    g_autoptr(probe_visit) visit = probe_visit_new(&plan);
    if (!probe_visit_prepare(visit, error))
        return EXIT_FAILURE;

    g_autoptr(probe_switchboard) board =
        probe_switchboard_open(options, plan.options, &visit->line->end, plan.target->baud, NULL, error);
    if (!board)
        return SICP_EXIT_TROUBLE;
    probe_visit_start(visit, board);
    probe_switchboard_run(board);
    probe_visit_stop(visit);
    erase_progress(&shown);

    bool is_recorded = probe_switchboard_close(board);
    if (visit->line->requests)
        put_result(visit, active_options_want_jsonl(options), out);
    if (visit->error)
        g_propagate_error(error, g_steal_pointer(&visit->error));
    if (!is_recorded)
        return SICP_EXIT_TROUBLE;
    return visit->displays->len ? EXIT_SUCCESS : EXIT_FAILURE;
}
