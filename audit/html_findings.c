/* The evidence against the rules that were broken, and the rules that held. */
#include "audit/html.h"
#include "audit/phrases.h"
#include "audit/products.h"
#include "audit/rules.h"
#include "audit/times.h"
#include "audit/wall.h"
#include "common/decode/secret.h"
#include "common/explain/label.h"

#include <inttypes.h>

static char *how_often(uint64_t count)
{
    return count <= 2 ? g_strdup(count == 1 ? "once" : "twice") : g_strdup_printf("%" PRIu64 " times", count);
}

static void put_held_rules(audit_report *report, const GPtrArray *documents)
{
    const char *heading = "<h2>Rules that held</h2>\n<div class=\"wide\"><table class=\"rules\">\n"
                          "<thead><tr><th>Rule</th><th>Not found</th><th>Source</th></tr></thead>\n";

    for (sicp_finding_kind kind = 0; kind < SICP_FINDING_COUNT; kind++) {
        const sicp_finding_info *info = sicp_finding_info_at(kind);

        if (audit_rule_result_of(report, kind) != AUDIT_RULE_HELD)
            continue;

        g_autofree char *citation =
            audit_phrase_citation(&report->tally, documents, kind, audit_rule_dialects(&report->tally, kind));
        audit_put(&report->out, heading);
        heading = "";
        audit_html(
            &report->out,
            "<tr><td>%s</td><td class=\"whole\"><code>%s</code></td><td class=\"quiet\">%s</td></tr>\n",
            info->rule, info->name, citation);
    }
    if (!*heading)
        audit_put(&report->out, "</table></div>\n");
}

static void put_names(audit_report *report, audit_rule_result result, const char *lead)
{
    bool has_any = false;

    for (sicp_finding_kind kind = 0; kind < SICP_FINDING_COUNT; kind++) {
        if (audit_rule_result_of(report, kind) != result)
            continue;
        audit_put(&report->out, has_any ? "" : "<p class=\"quiet\">");
        audit_html(&report->out, "%s <code class=\"whole\">%s</code>", has_any ? "," : lead,
                   sicp_finding_info_at(kind)->name);
        has_any = true;
    }
    audit_put(&report->out, has_any ? ".</p>\n" : "");
}

void audit_html_rules(audit_report *report, const GPtrArray *documents)
{
    put_held_rules(report, documents);
    put_names(report, AUDIT_RULE_UNTESTED, "Not exercised by this traffic:");
    put_names(report, AUDIT_RULE_LEFT_OUT, "Left out by the options:");
}

static void put_new_terms(audit_report *report, const char *text)
{
    g_autofree char *meanings = audit_phrase_new_terms(report, text);

    if (meanings)
        audit_html(&report->out, "<p><i>%s</i></p>\n", meanings);
}

static void put_frame(audit_report *report, const sicp_frame *frame, size_t wrong_offset, size_t wrong_length)
{
    static const char *const senders[] = {[SICP_DIRECTION_REQUEST] = "Controller",
                                          [SICP_DIRECTION_REPLY] = "Display",
                                          [SICP_DIRECTION_UNKNOWN] = "Heard"};
    audit_output *out = &report->out;
    g_autofree char *place = audit_phrase_place(report, frame->record, frame->time);
    const sicp_extent masked = sicp_frame_masked(frame);

    audit_html(out, "<p><small>%s, %s:</small> <code>", senders[frame->direction], place);
    for (size_t i = 0; i < frame->length; i++) {
        bool is_wrong = i - wrong_offset < wrong_length;
        char byte[] = SICP_MASKED_BYTE;

        if (!sicp_extent_touches(masked, i, 1))
            g_snprintf(byte, sizeof byte, "%02X", frame->bytes[i]);
        audit_printf(out, "%s%s%s%s", i ? " " : "", is_wrong && i == wrong_offset ? "<mark>" : "", byte,
                     is_wrong && i + 1 == wrong_offset + wrong_length ? "</mark>" : "");
    }
    audit_put(out, "</code></p>\n");
    if (masked.length)
        put_new_terms(report, SICP_MASKED_BYTE);
}

static void put_example(audit_report *report, const audit_example *example)
{
    const sicp_finding *finding = &example->finding;
    char name[SICP_TEXT_SIZE];
    g_autofree char *party = audit_party_name(finding->blame, finding->display, example->controller);

    audit_html(&report->out, "<div class=\"example\">\n<p><b>%s.</b> %s <small>Blame: %s.</small></p>\n",
               sicp_display_label(finding->display, name, sizeof name), example->message, party);
    put_new_terms(report, example->message);
    if (example->earlier)
        put_frame(report, example->earlier, 0, 0);
    if (example->frame) {
        put_frame(report, example->frame, finding->wrong_offset, finding->wrong_length);
    } else {
        g_autofree char *place = audit_phrase_place(report, finding->record, finding->time);

        audit_html(&report->out, "<p><small>At %s.</small></p>\n", place);
    }
    audit_put(&report->out, "</div>\n");
}

/* The examples are few, so this says how far the finding reaches. */
static void put_reach(audit_report *report, sicp_finding_kind kind)
{
    g_autoptr(GPtrArray) displays = g_ptr_array_new();

    for (unsigned i = 0; i < report->tally.displays->len; i++) {
        const audit_display *entry = report->tally.displays->pdata[i];
        GSList *each = entry->groups;

        while (each && ((const audit_group *)each->data)->kind != kind)
            each = each->next;
        if (each)
            g_ptr_array_add(displays, (gpointer)entry);
    }
    if (displays->len >= AUDIT_FEWEST_ALIKE) {
        g_autofree char *names = audit_phrase_displays(displays);

        audit_html(&report->out, "<p>In the traffic of displays %s.</p>\n", names);
    }
}

static void put_kind(audit_report *report, const audit_details *details, const GPtrArray *documents,
                     sicp_finding_kind kind)
{
    const sicp_finding_info *info = sicp_finding_info_at(kind);
    const char *severity = sicp_severity_name(info->severity);
    uint64_t count = sicp_score_of_kind(&report->tally.score, kind);
    unsigned shown = details->example_counts[kind];
    g_autofree char *often = how_often(count);
    g_autofree char *rule =
        audit_phrase_rule(&report->tally, kind, audit_rule_dialects(&report->tally, kind));
    g_autofree char *citation =
        audit_phrase_citation(&report->tally, documents, kind, audit_rule_dialects(&report->tally, kind));

    audit_html(&report->out,
               "<h3 id=\"%s\">%s <span class=\"%s\">(%s, %s)</span> <small><code>%s</code></small></h3>\n",
               info->name, info->title, severity, severity, often, info->name);
    audit_html(&report->out, "<p>The rule: %s <small>Source: %s.</small></p>\n", rule, citation);
    put_reach(report, kind);
    for (unsigned i = 0; i < shown; i++)
        put_example(report, &details->examples[kind][i]);
    if (count > shown)
        audit_html(&report->out,
                   "<p class=\"quiet\">Not shown: %" PRIu64
                   " more. <code>--format csv</code> lists them all.</p>\n",
                   count - shown);
}

void audit_html_findings(audit_report *report, const audit_details *details, const GPtrArray *documents)
{
    const char *heading = "<h2>Evidence</h2>\n";

    for (unsigned severity = SICP_SEVERITY_COUNT; severity--;) {
        for (sicp_finding_kind kind = 0; kind < SICP_FINDING_COUNT; kind++) {
            if (sicp_severity_of(kind) != severity || !details->example_counts[kind])
                continue;
            audit_put(&report->out, heading);
            heading = "";
            put_kind(report, details, documents, kind);
        }
    }
}
