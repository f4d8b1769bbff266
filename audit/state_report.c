/* The reports of --settings and --changes. Each ends with a few lines on the input, since a gap or a fault in
 * the traffic bears on how far the rest can be trusted. */
#include "audit/html.h"
#include "audit/jsonl.h"
#include "audit/phrases.h"
#include "audit/settings_report.h"
#include "audit/terminal.h"

/* What the audit found, what it could not judge, and what it read. */
static GPtrArray *closing_sentences(const audit_report *report)
{
    GPtrArray *sentences = audit_phrase_unjudged(report);
    g_autofree char *totals = audit_phrase_totals(report);

    g_ptr_array_insert(
        sentences, 0, g_strdup_printf("Audit of the traffic: %s, %s", audit_verdict_of(report).word, totals));
    g_ptr_array_add(sentences, audit_phrase_inputs(report));
    return sentences;
}

static void end_text(audit_report *report)
{
    const audit_terminal page = audit_page_of(report->out.file);
    g_autoptr(audit_roster) roster = audit_roster_new(report);
    g_autoptr(GPtrArray) closing = closing_sentences(report);

    audit_settings_as_text(report, roster);
    audit_put_char(&report->out, '\n');
    for (unsigned i = 0; i < closing->len; i++)
        audit_put_wrapped(&report->out, &page, 0, 2, closing->pdata[i]);
}

static void end_jsonl(audit_report *report)
{
    g_autoptr(audit_roster) roster = audit_roster_new(report);

    audit_settings_as_jsonl(report, roster);
    audit_json_summary(report);
}

static void end_csv(audit_report *report)
{
    g_autoptr(audit_roster) roster = audit_roster_new(report);
    g_autoptr(GPtrArray) unjudged = audit_phrase_unjudged(report);

    audit_settings_as_csv(report, roster);
    for (unsigned i = 0; i < unjudged->len; i++)
        sicp_cli_message("warning: %s", (const char *)unjudged->pdata[i]);
}

static const char signatures[] =
    "<table class=\"signatures\"><tr><td>Checked by</td><td>Date</td><td>Signature</td></tr>\n"
    "<tr><td>Accepted by</td><td>Date</td><td>Signature</td></tr></table>\n";

static void end_html(audit_report *report)
{
    g_autoptr(audit_roster) roster = audit_roster_new(report);
    g_autoptr(GPtrArray) closing = closing_sentences(report);
    g_autofree char *title = audit_html_title(report, "Display settings");

    audit_html_head(&report->out, title);
    audit_settings_as_html(report, roster);
    for (unsigned i = 0; i < closing->len; i++)
        audit_html(&report->out, "<p class=\"quiet\">%s</p>\n", (const char *)closing->pdata[i]);
    audit_put(&report->out, signatures);
    audit_put(&report->out, "<p class=\"quiet\">Made by sicpscope " SICP_VERSION ".</p>\n</body>\n</html>\n");
}

const audit_format audit_state_formats[] = {
    [AUDIT_AS_TEXT] = {.end = end_text},
    [AUDIT_AS_JSONL] = {.end = end_jsonl},
    [AUDIT_AS_CSV] = {.end = end_csv},
    [AUDIT_AS_HTML] = {.end = end_html},
};
