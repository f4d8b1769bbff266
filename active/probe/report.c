#include "active/probe/report.h"

#include "active/probe/spelling.h"
#include "audit/json.h"
#include "audit/terminal.h"
#include "audit/times.h"
#include "sniffer/cli/cli.h"

#include <inttypes.h>

enum {
    INDENT = 2
};

static const sicp_catalog *catalog_of(const probe_line *line)
{
    return sicp_options_get_catalog(line->judging);
}

static char *name_of_target(const probe_line *line)
{
    g_autofree char *name = active_end_text(line->target);

    return sicp_cli_printable(name);
}

static char *join_dialects(const probe_line *line, sicp_dialect_set dialects)
{
    char buffer[SICP_TEXT_SIZE];
    sicp_text text = sicp_text_start(buffer, sizeof buffer);

    sicp_catalog_add_names(&text, catalog_of(line), dialects, " or ");
    return g_strdup(buffer);
}

/* Scans */

static char *describe_attempts(const probe_line *line, const probe_survey *survey)
{
    g_autofree char *ids = active_ids_text(&survey->ids);
    GString *text = g_string_new(NULL);

    if (!memchr(survey->ids.has, true, sizeof survey->ids.has)) {
        g_string_append(text, "The scan stopped before any ID had been tried in full.");
        return g_string_free(text, FALSE);
    }
    g_string_printf(text, "Tried %s", ids);
    for (unsigned i = 0; !survey->profiles->len && i < survey->forms->len; i++) {
        g_autofree char *title = active_form_title(survey->forms->pdata[i]);

        g_string_append_printf(text, "%s%s", i ? ", " : " in these framings: ", title);
    }
    for (unsigned i = 0; !survey->profiles->len && i < survey->bauds->len; i++)
        g_string_append_printf(text, "%s%u%s", i ? ", " : "; at ", g_array_index(survey->bauds, unsigned, i),
                               i + 1 == survey->bauds->len ? " baud" : "");
    g_string_append(text, line->is_interrupted || line->error ? ", and stopped early." : ".");
    if (memchr(survey->ids.has + 1, false, ACTIVE_LAST_ID))
        g_string_append(text, " --ids names others, up to 255.");
    return g_string_free(text, FALSE);
}

static void advise_on_silence(const probe_line *line, const probe_survey *survey, GPtrArray *advice)
{
    if (line->echoes)
        g_ptr_array_add(advice, g_strdup("The requests came back unchanged: a loopback plug, two-wire "
                                         "RS-485, or a port that echoes."));
    if (line->garbled_bytes)
        g_ptr_array_add(
            advice, g_strdup_printf(
                        "%" PRIu64
                        " bytes came back that were no sound reply: %s. -w FILE records them for sicp-audit.",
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
                       "control port, usually 5000."));
    if (survey->bauds->len == 1)
        g_ptr_array_add(advice, g_strdup("--baud auto tries other rates."));
}

static void advise_on_display(const probe_line *line, const probe_profile *profile, GPtrArray *advice)
{
    const sicp_catalog *catalog = catalog_of(line);
    g_autofree char *better = join_dialects(line, profile->better_fits);

    if (profile->better_fits)
        g_ptr_array_add(
            advice, g_strdup_printf("The answers of ID %u fit %s better, which must be named with --dialect.",
                                    profile->id, better));
    else if (!profile->is_settled && catalog->of_framing[profile->form->framing->index] &
                                         ~catalog->candidates & ~catalog->answering_any_id)
        g_ptr_array_add(
            advice,
            g_strdup_printf("No model name settled the dialect of ID %u, so it may be another maker's "
                            "relative; --dialect names one.",
                            profile->id));
}

static GPtrArray *advise(const probe_line *line, const probe_survey *survey)
{
    GPtrArray *advice = g_ptr_array_new_with_free_func(g_free);

    g_ptr_array_add(advice, describe_attempts(line, survey));
    for (unsigned i = 0; i < survey->profiles->len; i++)
        advise_on_display(line, &g_array_index(survey->profiles, probe_profile, i), advice);
    if (!survey->profiles->len)
        advise_on_silence(line, survey, advice);
    return advice;
}

static GStrv make_row(const probe_line *line, const probe_profile *profile)
{
    g_autofree char *dialects =
        join_dialects(line, profile->better_fits ? profile->better_fits : profile->dialects);
    GPtrArray *cells = g_ptr_array_new();

    g_ptr_array_add(cells, g_strdup_printf("%u", profile->id));
    g_ptr_array_add(cells, active_form_title(profile->form));
    g_ptr_array_add(cells, g_strconcat(dialects, profile->better_fits ? "?" : "", NULL));
    for (probe_topic topic = 0; topic < PROBE_TOPIC_COUNT; topic++)
        g_ptr_array_add(cells, g_strdup(*profile->answers[topic] ? profile->answers[topic] : "-"));
    g_ptr_array_add(cells, NULL);
    return (GStrv)g_ptr_array_free(cells, FALSE);
}

static void put_survey_text(const probe_line *line, const probe_survey *survey, const GPtrArray *advice,
                            audit_output *out)
{
    static const char *const headings[] = {"ID",       "Framing", "Dialect", "Model",
                                           "Firmware", "Power",   "Input",   NULL};
    g_autoptr(GPtrArray) rows = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev);
    g_autofree char *target = name_of_target(line);
    audit_terminal terminal = audit_terminal_of(out->file);
    unsigned count = survey->profiles->len;

    if (!count) {
        audit_printf(out, "No display answered at %s.\n", target);
    } else {
        audit_printf(out, "%u display%s answered at %s", count, count == 1 ? "" : "s", target);
        if (line->baud)
            audit_printf(out, ", at %u baud", line->baud);
        audit_put(out, ".\n\n");
        for (unsigned i = 0; i < count; i++)
            g_ptr_array_add(rows, make_row(line, &g_array_index(survey->profiles, probe_profile, i)));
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
    audit_json_count(out, "id", profile->id);
    audit_json_text(out, "framing", profile->form->framing->name);
    if (active_form_next(profile->form->framing->layouts))
        audit_printf(out, ",\"grouped\":%s", profile->form->group_at ? "true" : "false");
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

void probe_put_survey(const probe_line *line, const probe_survey *survey, bool as_jsonl, audit_output *out)
{
    g_autoptr(GPtrArray) advice = advise(line, survey);
    g_autofree char *target = name_of_target(line);

    if (!as_jsonl) {
        put_survey_text(line, survey, advice, out);
        return;
    }
    for (unsigned i = 0; i < survey->profiles->len; i++)
        put_profile(line, &g_array_index(survey->profiles, probe_profile, i), out);
    g_ptr_array_add(advice, NULL);

    g_autofree char *message = g_strjoinv(" ", (char **)advice->pdata);
    audit_put(out, "{\"type\":\"summary\"");
    audit_json_text(out, "target", target);
    audit_json_count(out, "found", survey->profiles->len);
    audit_json_count(out, "requests", line->requests);
    audit_json_text(out, "message", message);
    audit_put(out, "}\n");
}

/* Commands */

static void put_frame(const sicp_frame *frame, bool as_jsonl, audit_output *out)
{
    g_autofree char *hex = probe_spell(probe_spelling_find(NULL, NULL), frame->bytes, frame->length);
    bool is_reply = frame->wire == SICP_WIRE_DISPLAY;
    char summary[SICP_TEXT_SIZE];

    sicp_frame_summary(frame, summary, sizeof summary);
    if (as_jsonl) {
        audit_json_text(out, is_reply ? "reply" : "request", summary);
        audit_json_text(out, is_reply ? "reply_bytes" : "request_bytes", hex);
        return;
    }
    audit_printf(out, "%c %s", is_reply ? '<' : '>', summary);
    if (frame->latency != SICP_NO_TIME) {
        g_autofree char *latency = audit_phrase_duration(frame->latency);

        audit_printf(out, "  (after %s)", latency);
    }
    audit_printf(out, "\n  %s\n", hex);
}

static void put_finding(const probe_finding *finding, bool as_jsonl, audit_output *out)
{
    const sicp_finding_info *info = sicp_finding_info_at(finding->kind);
    audit_terminal terminal = audit_terminal_of(out->file);

    if (as_jsonl) {
        audit_put(out, "{\"type\":\"finding\"");
        audit_json_text(out, "finding", info->name);
        audit_json_text(out, "severity", sicp_severity_name(info->severity));
        audit_json_text(out, "blame", sicp_blame_name(finding->blame));
        audit_json_text(out, "message", finding->message);
        audit_put(out, "}\n");
        return;
    }
    audit_put_styled(out, &terminal, (audit_style)info->severity, info->name);
    audit_put(out, ": ");
    audit_put_wrapped(out, &terminal, strlen(info->name) + 2, INDENT, finding->message);
}

void probe_put_exchange(const probe_line *line, bool as_jsonl, audit_output *out)
{
    const probe_exchange *last = &line->last;

    if (as_jsonl)
        audit_printf(out, "{\"type\":\"exchange\",\"accepted\":%s",
                     probe_was_accepted(line) ? "true" : "false");
    put_frame(last->request, as_jsonl, out);
    if (last->reply)
        put_frame(last->reply, as_jsonl, out);
    if (as_jsonl)
        audit_put(out, "}\n");
    else if (!last->reply)
        audit_put(out, last->request->awaits_reply
                           ? "No answer.\n"
                           : "No answer, and none is due, so it is not known whether any display obeyed.\n");
    for (unsigned i = 0; i < line->findings->len; i++) {
        const probe_finding *finding = &g_array_index(line->findings, probe_finding, i);

        if (!finding->frame || finding->frame >= last->request->number)
            put_finding(finding, as_jsonl, out);
    }
}
