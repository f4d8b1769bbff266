#include "active/sim/exam_report.h"

#include "audit/json.h"
#include "audit/terminal.h"
#include "audit/times.h"

#include <inttypes.h>

enum {
    INDENT = 6
};

typedef enum {
    PASSED,
    FAILED,
    NOT_EXERCISED,
} result;

static const struct {
    const char *name;
    const char *label;
    audit_style style;
} results[] = {
    [PASSED] = {"pass", "pass", AUDIT_STYLE_GOOD},
    [FAILED] = {"fail", "FAIL", AUDIT_STYLE_ERROR},
    [NOT_EXERCISED] = {"not-exercised", "----", AUDIT_STYLE_NOTE},
};

static bool has_warning(const sim_exam *exam, sim_treatment treatment)
{
    return treatment == SIM_REFUSED && sim_exam_missed_refusal(exam);
}

static result result_of(const sim_exam *exam, sim_treatment treatment)
{
    const sim_trial *trial = &exam->trials[treatment];

    if (sim_trial_is_failed(trial))
        return FAILED;
    return trial->began == SICP_NO_TIME ? NOT_EXERCISED : PASSED;
}

static const char *next_request_deed(const sim_exam *exam, sim_treatment treatment, const sim_event *event)
{
    const sim_trial *trial = &exam->trials[treatment];

    if (treatment == SIM_CLOSED)
        return sim_trial_has(trial, SIM_RESUMED) || trial->ended == SICP_NO_TIME
                   ? "sent more on the old connection"
                   : "went on";
    if (treatment != SIM_LOST && event->after < sim_exam_duration_ms(exam, treatment) * SICP_MILLISECOND)
        return trial->is_repeat ? "sent it again before the reply was in,"
                                : "sent another before the reply was in,";
    if (treatment == SIM_LOST || treatment == SIM_REFUSED)
        return trial->is_repeat ? "sent it again" : "went on to another command";
    return event == trial->events ? "waited for the reply, and went on" : "went on";
}

static const char *deed_text(const sim_exam *exam, sim_treatment treatment, const sim_event *event)
{
    const sim_trial *trial = &exam->trials[treatment];
    bool has_lost_connection = treatment == SIM_CLOSED || trial->events[0].deed == SIM_HUNG_UP;

    switch (event->deed) {
    case SIM_HUNG_UP:
        return "hung up";
    case SIM_CONNECTED:
        return has_lost_connection ? "connected again" : "opened another connection";
    case SIM_SENT:
        return next_request_deed(exam, treatment, event);
    default:
        return "went on";
    }
}

static char *describe_reaction(const sim_exam *exam, sim_treatment treatment)
{
    const sim_trial *trial = &exam->trials[treatment];
    GString *text = g_string_new(NULL);
    const char *joint = trial->event_count ? ", and " : "";

    g_string_printf(text, "Having sent \"%s\", the controller ", trial->request);
    for (const sim_event *event = trial->events; event < trial->events + trial->event_count; event++) {
        g_autofree char *delay = audit_phrase_duration(event->after);

        g_string_append_printf(text, "%s%s after %s", event == trial->events ? "" : ", ",
                               deed_text(exam, treatment, event), delay);
    }
    if (treatment == SIM_CLOSED && !sim_trial_has(trial, SIM_CONNECTED))
        g_string_append_printf(text, "%sdid not connect again, which breaks no rule but loses the display",
                               joint);
    else if (!sim_trial_has(trial, SIM_SENT))
        g_string_append_printf(text, "%ssent nothing more", joint);
    g_string_append_c(text, '.');
    if (has_warning(exam, treatment))
        g_string_append(text,
                        " It did not seem to recognise the refusal: it waited about as long as when the "
                        "reply was lost, and longer than after other replies.");
    return g_string_free(text, FALSE);
}

static char *describe(const sim_exam *exam, sim_treatment treatment)
{
    const sim_trial *trial = &exam->trials[treatment];

    if (treatment > sim_exam_last(exam))
        return g_strdup("Not exercised: a serial line has no connection to close.");
    if (trial->began != SICP_NO_TIME && treatment != SIM_AS_USUAL)
        return describe_reaction(exam, treatment);
    if (trial->began != SICP_NO_TIME)
        return g_strdup_printf("The controller sent %" PRIu64 " request%s in all.", exam->requests,
                               exam->requests == 1 ? "" : "s");
    if (exam->trials[SIM_AS_USUAL].began != SICP_NO_TIME)
        return g_strdup("Not exercised: the examination ended before a request came for it.");
    return g_strdup(exam->requests ? "Not exercised: the display could accept none of the requests."
                                   : "Not exercised: no request came.");
}

static unsigned count_trials(const sim_exam *exam, result wanted)
{
    unsigned count = 0;

    for (sim_treatment each = 0; each <= sim_exam_last(exam); each++)
        count += result_of(exam, each) == wanted;
    return count;
}

static void put_paragraph(audit_output *out, const audit_terminal *terminal, const char *text)
{
    audit_printf(out, "%*s", INDENT, "");
    audit_put_wrapped(out, terminal, INDENT, INDENT, text);
}

static void put_trial(const sim_exam *exam, sim_treatment treatment, audit_output *out,
                      const audit_terminal *terminal)
{
    const GArray *charges = exam->trials[treatment].charges;
    result outcome = result_of(exam, treatment);
    g_autofree char *story = describe(exam, treatment);

    if (outcome == PASSED && has_warning(exam, treatment))
        audit_put_styled(out, terminal, AUDIT_STYLE_WARNING, "warn");
    else
        audit_put_styled(out, terminal, results[outcome].style, results[outcome].label);
    audit_printf(out, "  %s", sim_treatments[treatment].title);
    if (sim_treatments[treatment].before_duration)
        audit_printf(out, ", %s %u ms", sim_treatments[treatment].before_duration,
                     sim_exam_duration_ms(exam, treatment));
    audit_put(out, "\n");
    put_paragraph(out, terminal, story);
    for (unsigned i = 0; i < charges->len; i++) {
        const sim_charge *charge = &g_array_index(charges, sim_charge, i);
        g_autofree char *text =
            g_strdup_printf("%s x%" PRIu64 "%s: %s", sicp_finding_info_at(charge->kind)->name, charge->count,
                            charge->is_breach ? "" : " (does not fail it)", charge->message);

        put_paragraph(out, terminal, text);
    }
}

void sim_exam_put_text(const sim_exam *exam, audit_output *out)
{
    audit_terminal terminal = audit_terminal_of(out->file);
    unsigned failed = count_trials(exam, FAILED);
    unsigned left = count_trials(exam, NOT_EXERCISED);
    unsigned taken = sim_exam_last(exam) + 1 - left;

    audit_put_char(out, '\n');
    for (sim_treatment each = 0; each < SIM_TREATMENT_COUNT; each++)
        put_trial(exam, each, out, &terminal);
    audit_put_char(out, '\n');
    if (failed) {
        audit_put_styled(out, &terminal, AUDIT_STYLE_ERROR, "FAIL");
        audit_printf(out, ": the controller broke the vendor's rules in %u of %u trials", failed, taken);
    } else {
        audit_put_styled(out, &terminal, left ? AUDIT_STYLE_WARNING : AUDIT_STYLE_GOOD,
                         left ? "INCOMPLETE" : "PASS");
        audit_printf(out, ": the controller broke none of the vendor's rules in %u trial%s", taken,
                     taken == 1 ? "" : "s");
    }
    if (left)
        audit_printf(out, "; %u not exercised", left);
    audit_put(out, ".\n");
    if (sim_exam_missed_refusal(exam))
        audit_put(out, "Warning: it did not seem to recognise a refusal.\n");
}

static void put_trial_object(const sim_exam *exam, sim_treatment treatment, audit_output *out)
{
    const GArray *charges = exam->trials[treatment].charges;
    g_autofree char *story = describe(exam, treatment);

    audit_put(out, "{\"type\":\"trial\"");
    audit_json_text(out, "trial", sim_treatments[treatment].name);
    audit_json_text(out, "result", results[result_of(exam, treatment)].name);
    if (has_warning(exam, treatment))
        audit_json_text(out, "warning", "refusal-not-recognised");
    audit_json_text(out, "message", story);
    audit_put(out, ",\"findings\":{");
    for (unsigned i = 0; i < charges->len; i++) {
        const sim_charge *charge = &g_array_index(charges, sim_charge, i);

        audit_printf(out, "%s\"%s\":%" PRIu64, i ? "," : "", sicp_finding_info_at(charge->kind)->name,
                     charge->count);
    }
    audit_put(out, "}}\n");
}

void sim_exam_put_jsonl(const sim_exam *exam, audit_output *out)
{
    for (sim_treatment each = 0; each < SIM_TREATMENT_COUNT; each++)
        put_trial_object(exam, each, out);
    audit_put(out, "{\"type\":\"summary\"");
    audit_json_text(out, "verdict",
                    sim_exam_is_failed(exam)            ? "fail"
                    : count_trials(exam, NOT_EXERCISED) ? "incomplete"
                                                        : "pass");
    audit_json_count(out, "requests", exam->requests);
    audit_put(out, "}\n");
}
