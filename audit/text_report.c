/* The report for a person at a terminal: the verdict, who broke what, the evidence, then the displays.
 */
#include "audit/phrases.h"
#include "audit/products.h"
#include "audit/rules.h"
#include "audit/terminal.h"
#include "audit/times.h"
#include "audit/wall.h"
#include "common/explain/label.h"

#include <inttypes.h>

enum {
    INDENT = 6,
    MAX_UNSHOWN = 200,
    FEW_FRAMES = 10,
    MAX_PARTIES = 12,
    MAX_PASSING_ROWS = 5,
};

/* A finding as it is listed while reading. */
typedef struct {
    sicp_severity severity;
    char *heading;
    char *message;
} entry;

typedef struct {
    audit_terminal terminal;
    GPtrArray *unshown; /* entries that are printed only if the input turns out to be live */
    GString *typed;     /* the first few frames of an untimed input, such as --hex, which are always listed */
    bool has_listed;
    char *date;         /* of the last frame that was listed */
    char *first_sender; /* of a request */
    bool names_senders; /* since a second one was seen */
    sicp_finding_set has_cited;
    sicp_dialect_set cited[SICP_FINDING_COUNT];
} text_state;

static void free_entry(gpointer data)
{
    entry *listed = data;

    g_free(listed->heading);
    g_free(listed->message);
    g_free(listed);
}

static void *new_state(const audit_report *report)
{
    text_state *state = g_new(text_state, 1);

    *state = (text_state){audit_terminal_of(report->out.file), g_ptr_array_new_with_free_func(free_entry),
                          g_string_new(NULL), false};
    return state;
}

static void free_state(void *data)
{
    text_state *state = data;

    g_ptr_array_unref(state->unshown);
    g_string_free(state->typed, TRUE);
    g_free(state->date);
    g_free(state->first_sender);
    g_free(state);
}

static void put_indented(audit_report *report, unsigned first, unsigned later, const char *text)
{
    const text_state *state = report->state;

    audit_printf(&report->out, "%*s", (int)first, "");
    audit_put_wrapped(&report->out, &state->terminal, first, later, text);
}

static void explain_terms(audit_report *report, const char *text)
{
    g_autofree char *meanings = audit_phrase_new_terms(report, text);

    if (meanings)
        put_indented(report, INDENT, INDENT, meanings);
}

static void put_entry(audit_report *report, const entry *listed)
{
    const text_state *state = report->state;
    audit_output *out = &report->out;
    const char *severity = sicp_severity_name(listed->severity);

    audit_put(out, "  ");
    audit_put_styled(out, &state->terminal, (audit_style)listed->severity, severity);
    audit_put_char(out, ' ');
    audit_put_wrapped(out, &state->terminal, strlen(severity) + 3, INDENT, listed->heading);
    put_indented(report, INDENT, INDENT, listed->message);
    explain_terms(report, listed->message);
}

static void describe_frame(const audit_report *report, GString *line, const sicp_frame *frame)
{
    g_autofree char *time = audit_phrase_time(report, frame->time);
    char text[SICP_TEXT_SIZE];

    g_string_append_printf(line, "#%-4" PRIu64 " %*s%s%s %c ", frame->number, *time ? 12 : 0, time,
                           *time ? "  " : "", sicp_display_label(frame->display, text, sizeof text),
                           "><?"[frame->direction]);
    g_string_append(line, sicp_frame_summary(frame, text, sizeof text));
    if (frame->latency != SICP_NO_TIME) {
        g_autofree char *latency = audit_phrase_duration(frame->latency);

        g_string_append_printf(line, "  (%s after #%" PRIu64 ")", latency, frame->request);
    } else if (frame->request) {
        g_string_append_printf(line, "  (answers #%" PRIu64 ")", frame->request);
    }
}

/* The report's last line gives the date on which the input starts, so that one needs no line of its own. */
static void mark_new_date(audit_report *report, const sicp_frame *frame)
{
    text_state *state = report->state;
    char *date = audit_phrase_date(frame->time);

    if (date && (state->date ? !g_str_equal(date, state->date) : audit_has_period(report->options)))
        audit_printf(&report->out, "-- %s --\n", date);
    g_free(state->date);
    state->date = date;
}

static void add_sender(audit_report *report, GString *line, const sicp_frame *frame)
{
    text_state *state = report->state;
    g_autofree char *sender =
        frame->direction == SICP_DIRECTION_REQUEST ? audit_controller_of(frame->link) : NULL;

    if (sender && !state->first_sender)
        state->first_sender = g_strdup(sender);
    state->names_senders |=
        sender && (audit_has_period(report->options) || !g_str_equal(sender, state->first_sender));
    if (sender && state->names_senders)
        g_string_append_printf(line, "  (from %s)", sender);
}

static void list_frame(audit_report *report, const sicp_frame *frame)
{
    text_state *state = report->state;

    if (report->options->lists_frames) {
        g_autoptr(GString) line = g_string_new(NULL);

        mark_new_date(report, frame);
        describe_frame(report, line, frame);
        add_sender(report, line, frame);
        audit_put(&report->out, g_string_append_c(line, '\n')->str);
        explain_terms(report, line->str);
        state->has_listed = true;
    } else if (frame->number <= FEW_FRAMES && frame->time == SICP_NO_TIME) {
        describe_frame(report, state->typed, frame);
        g_string_append_c(state->typed, '\n');
    }
}

static void show_unshown(audit_report *report)
{
    text_state *state = report->state;

    if (!report->is_live && !report->options->lists_frames)
        return;
    for (unsigned i = 0; i < state->unshown->len; i++) {
        put_entry(report, state->unshown->pdata[i]);
        state->has_listed = true;
    }
    g_ptr_array_set_size(state->unshown, 0);
}

static void list_finding(audit_report *report, const sicp_finding *finding)
{
    text_state *state = report->state;
    char text[SICP_TEXT_SIZE];

    show_unshown(report);
    if (state->unshown->len == MAX_UNSHOWN)
        return;

    g_autofree char *where = report->options->lists_frames && finding->frame
                                 ? g_strdup_printf("#%" PRIu64, finding->frame->number)
                                 : audit_phrase_place(report, finding->record, finding->time);
    entry *listed = g_new(entry, 1);
    listed->severity = sicp_severity_of(finding->kind);
    listed->heading = g_strdup_printf("%s (blame: %s) at %s, %s", sicp_finding_info_at(finding->kind)->name,
                                      sicp_blame_name(finding->blame), where,
                                      sicp_display_label(finding->display, text, sizeof text));
    listed->message = g_strdup(sicp_finding_message(finding, text, sizeof text));
    g_ptr_array_add(state->unshown, listed);
    show_unshown(report);
}

static void put_line(audit_report *report, const char *text)
{
    put_indented(report, 0, 2, text);
}

static void put_heading(audit_report *report, const char *text)
{
    const text_state *state = report->state;

    audit_put_heading(&report->out, &state->terminal, text);
}

static void put_parties(audit_report *report)
{
    g_autoptr(GPtrArray) parties = audit_parties_of(&report->tally, !report->options->lists_each_display);
    g_autoptr(GString) line = g_string_new(NULL);

    for (unsigned i = 0; i < MIN(parties->len, MAX_PARTIES); i++) {
        const audit_party *party = parties->pdata[i];
        g_autofree char *counts = audit_phrase_counts(party->counts);

        g_string_printf(line, "Blamed on %s: %s", party->name, counts);
        for (unsigned j = 0; j < party->charges->len; j++) {
            const audit_charge *charge = &g_array_index(party->charges, audit_charge, j);

            g_string_append_printf(line, "%s%s", j ? ", " : " (", sicp_finding_info_at(charge->kind)->name);
            if (charge->count > 1 && party->charges->len > 1)
                g_string_append_printf(line, " x%" PRIu64, charge->count);
        }
        put_indented(report, 2, INDENT, g_string_append_c(line, ')')->str);
    }
    if (parties->len > MAX_PARTIES)
        audit_printf(&report->out, "  And on %u more, below.\n", parties->len - MAX_PARTIES);
}

static void put_verdict(audit_report *report)
{
    const text_state *state = report->state;
    audit_verdict verdict = audit_verdict_of(report);
    g_autofree char *totals = audit_phrase_totals(report);
    g_autofree char *protocols = audit_phrase_protocols(&report->tally);
    g_autofree char *protocol_line = g_strdup_printf("Protocol: %s.", protocols);
    g_autoptr(GPtrArray) caveats = audit_phrase_caveats(report);
    g_autoptr(GPtrArray) unjudged = audit_phrase_unjudged(report);

    audit_put_styled(&report->out, &state->terminal,
                     verdict.severity == SICP_SEVERITY_NOTE ? AUDIT_STYLE_GOOD
                                                            : (audit_style)verdict.severity,
                     verdict.word);
    audit_put(&report->out, ": ");
    audit_put_wrapped(&report->out, &state->terminal, strlen(verdict.word) + 2, 2, totals);
    put_parties(report);
    if (*protocols)
        put_line(report, protocol_line);
    for (unsigned i = 0; i < caveats->len; i++)
        put_line(report, caveats->pdata[i]);
    if (report->hints->len)
        put_heading(report, "Hints");
    for (unsigned i = 0; i < report->hints->len; i++)
        put_indented(report, 2, INDENT, ((const sicp_hint *)report->hints->pdata[i])->message);
    if (unjudged->len)
        put_heading(report, "Not judged");
    for (unsigned i = 0; i < unjudged->len; i++)
        put_indented(report, 2, INDENT, unjudged->pdata[i]);
}

/* Each rule is given once for each dialect that it is cited in. */
static void put_rule(audit_report *report, const GPtrArray *documents, const audit_group *group)
{
    text_state *state = report->state;

    if (group->blame == SICP_BLAME_CAPTURE ||
        (state->has_cited & sicp_finding_bit(group->kind) && !(group->dialects & ~state->cited[group->kind])))
        return;
    state->has_cited |= sicp_finding_bit(group->kind);
    state->cited[group->kind] |= group->dialects;

    g_autofree char *citation =
        audit_phrase_citation(&report->tally, documents, group->kind, group->dialects);
    g_autofree char *rule = audit_phrase_rule(&report->tally, group->kind, group->dialects);
    g_autofree char *line = g_strdup_printf("Rule: %s Source: %s.", rule, citation);
    put_indented(report, INDENT, INDENT, line);
}

/* `remark` follows the time of the first. */
static void put_group(audit_report *report, const GPtrArray *documents, const audit_group *group,
                      const char *remark)
{
    bool has_address = group->blame == SICP_BLAME_CONTROLLER && group->controller;
    g_autofree char *where = audit_phrase_place(report, group->record, group->time);
    g_autofree char *heading = g_strdup_printf(
        "%s x%" PRIu64 " (blame: %s%s%s), %s %s%s", sicp_finding_info_at(group->kind)->name, group->count,
        sicp_blame_name(group->blame), has_address ? " " : "", has_address ? group->controller : "",
        group->count > 1 ? "first at" : "at", where, remark);

    put_entry(report, &(entry){sicp_severity_of(group->kind), heading, group->message});
    put_rule(report, documents, group);
}

/* Names the display that has far more of the finding than the others. Otherwise empty. */
static char *remark_on_worst(const audit_shared_finding *shared)
{
    uint64_t others = (shared->total.count - shared->worst_count) / (shared->displays->len - 1);
    char name[SICP_TEXT_SIZE];

    if (shared->worst_count < 3 * others)
        return g_strdup("");
    return g_strdup_printf(". %s has %" PRIu64 " of them",
                           sicp_display_label(shared->worst->display, name, sizeof name),
                           shared->worst_count);
}

static void put_shared_findings(audit_report *report, const GPtrArray *documents, const audit_wall *wall)
{
    g_autofree char *last_heading = NULL;

    for (unsigned i = 0; i < wall->findings->len; i++) {
        const audit_shared_finding *shared = wall->findings->pdata[i];
        g_autofree char *remark = remark_on_worst(shared);
        char *heading = audit_wall_heading(shared);

        if (g_strcmp0(heading, last_heading) != 0)
            put_heading(report, heading);
        g_free(last_heading);
        last_heading = heading;
        put_group(report, documents, &shared->total, remark);
    }
}

/* What many displays have in common, and then what is left of each one's own. */
static void put_evidence(audit_report *report, const GPtrArray *documents)
{
    g_autoptr(audit_wall) wall = report->options->lists_each_display ? NULL : audit_wall_of(&report->tally);
    char name[SICP_TEXT_SIZE];

    if (wall)
        put_shared_findings(report, documents, wall);
    for (unsigned i = 0; i < report->tally.addresses->len; i++) {
        const audit_display *display = report->tally.addresses->pdata[i];
        bool has_heading = false;

        for (GSList *each = display->groups; each; each = each->next) {
            if (wall && g_hash_table_contains(wall->covered, each->data))
                continue;
            if (!has_heading)
                put_heading(report, sicp_display_label(display->display, name, sizeof name));
            has_heading = true;
            put_group(report, documents, each->data, "");
        }
    }
}

/* Gives each rule's title, so that a search for a finding's name finds only what did happen. */
static void put_held_rules(audit_report *report)
{
    g_autoptr(GString) names = g_string_new(NULL);

    for (sicp_finding_kind kind = 0; kind < SICP_FINDING_COUNT; kind++) {
        const char *title = sicp_finding_info_at(kind)->title;

        if (audit_rule_result_of(report, kind) == AUDIT_RULE_HELD)
            g_string_append_printf(names, "%s%c%s", names->len ? ", " : "Tested for, and not found: ",
                                   g_ascii_islower(title[1]) ? g_ascii_tolower(title[0]) : title[0],
                                   title + 1);
    }
    if (names->len) {
        put_heading(report, "Rules that held");
        put_indented(report, 2, 2, g_string_append_c(names, '.')->str);
    }
}

static void put_documents(audit_report *report, const GPtrArray *documents)
{
    const char *caveat = audit_phrase_source_caveat(&report->tally);

    if (!documents->len)
        return;
    put_heading(report, "Sources");
    if (caveat)
        put_indented(report, 2, 2, caveat);
    for (unsigned i = 0; i < documents->len; i++) {
        g_autofree char *document = audit_phrase_document(documents->pdata[i]);
        g_autofree char *line = g_strdup_printf("[%u] %s", i + 1, document);

        put_indented(report, 2, INDENT, line);
    }
}

static void put_displays(audit_report *report)
{
    const text_state *state = report->state;
    bool lists_each = report->options->lists_each_display;
    g_autoptr(GPtrArray) sets =
        audit_alike_displays(&report->tally, lists_each ? UINT_MAX : AUDIT_FEWEST_ALIKE);
    g_autoptr(GPtrArray) rows = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev);

    if (!sets->len)
        return;
    if (!lists_each && sets->len > MAX_PASSING_ROWS &&
        audit_verdict_of(report).severity == SICP_SEVERITY_NOTE) {
        put_line(report, "--each-display lists the displays, with their reply times.");
        return;
    }
    for (unsigned i = 0; i < sets->len; i++)
        g_ptr_array_add(rows, audit_phrase_display_row(sets->pdata[i]));
    audit_put_char(&report->out, '\n');
    audit_put_table(&report->out, &state->terminal, audit_display_headings, rows, AUDIT_COLUMN_REQUESTS);
    if (sets->len < report->tally.displays->len)
        put_line(report,
                 "Where displays share a row, it gives the slowest times. --each-display lists them.");
}

static void put_inputs(audit_report *report)
{
    g_autofree char *inputs = audit_phrase_inputs(report);

    audit_put_char(&report->out, '\n');
    put_line(report, inputs);
}

static void end(audit_report *report)
{
    const text_state *state = report->state;
    g_autoptr(GPtrArray) documents = audit_documents_of(&report->tally, false);

    if (state->has_listed)
        audit_put_char(&report->out, '\n');
    put_verdict(report);
    if (state->typed->len && report->tally.frames <= FEW_FRAMES) {
        audit_printf(&report->out, "\n%s", state->typed->str);
        explain_terms(report, state->typed->str);
    }
    put_evidence(report, documents);
    if (report->options->lists_rules)
        put_held_rules(report);
    put_displays(report);
    if (state->has_cited)
        put_documents(report, documents);
    put_inputs(report);
}

const audit_format audit_text_format = {
    .new_state = new_state,
    .frame = list_frame,
    .finding = list_finding,
    .idle = show_unshown,
    .end = end,
    .free_state = free_state,
};
