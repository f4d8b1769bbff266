/* The report to send to a vendor: one file that needs no network, and stays small for any capture. */
#include "audit/html.h"
#include "audit/phrases.h"
#include "audit/products.h"
#include "audit/rules.h"
#include "audit/times.h"
#include "common/judge/options.h"

#include <inttypes.h>

enum {
    MAX_ROWS = 200,
    MAX_PARTIES = 30,
};

static void *new_state(G_GNUC_UNUSED const audit_report *report)
{
    return audit_details_new();
}

static void free_state(void *state)
{
    audit_details_free(state);
}

static void take_frame(audit_report *report, const sicp_frame *frame)
{
    audit_details_frame(report->state, frame);
}

static void take_finding(audit_report *report, const sicp_finding *finding)
{
    audit_details_finding(report->state, finding);
}

static void put_verdict(audit_report *report)
{
    audit_output *out = &report->out;
    audit_verdict verdict = audit_verdict_of(report);
    g_autofree char *totals = audit_phrase_totals(report);
    g_autoptr(GPtrArray) caveats = audit_phrase_caveats(report);

    totals[0] = g_ascii_toupper(totals[0]);
    audit_html(out, "<div class=\"verdict %s\"><strong>%s</strong>\n<p>%s</p>\n",
               verdict.severity == SICP_SEVERITY_NOTE ? "good" : sicp_severity_name(verdict.severity),
               verdict.word, totals);
    for (unsigned i = 0; i < MIN(caveats->len, MAX_ROWS); i++)
        audit_html(out, "<p><i>%s</i></p>\n", (const char *)caveats->pdata[i]);
    for (unsigned i = 0; i < report->hints->len; i++)
        audit_html(out, "<p><b>Hint:</b> %s</p>\n", ((const sicp_hint *)report->hints->pdata[i])->message);
    audit_put(out, "</div>\n");
}

static void put_party(audit_output *out, const audit_party *party)
{
    g_autofree char *counts = audit_phrase_counts(party->counts);

    audit_html(out, "<tr><th>%c%s<br><small>%s</small></th><td>", g_ascii_toupper(party->name[0]),
               party->name + 1, counts);
    for (unsigned i = 0; i < party->charges->len; i++) {
        const audit_charge *charge = &g_array_index(party->charges, audit_charge, i);
        const sicp_finding_info *info = sicp_finding_info_at(charge->kind);
        const char *severity = sicp_severity_name(info->severity);

        audit_html(out, "<div><a class=\"%s\" href=\"#%s\">%s</a> <small>%" PRIu64 " %s%s</small></div>",
                   severity, info->name, info->title, charge->count, severity, charge->count == 1 ? "" : "s");
    }
    audit_put(out, "</td></tr>\n");
}

static void put_parties(audit_report *report)
{
    g_autoptr(GPtrArray) parties = audit_parties_of(&report->tally, !report->options->lists_each_display);
    audit_output *out = &report->out;

    if (!parties->len)
        return;
    audit_put(out, "<h2>Who broke what</h2>\n<table class=\"parties\">\n");
    for (unsigned i = 0; i < MIN(parties->len, MAX_PARTIES); i++)
        put_party(out, parties->pdata[i]);
    audit_put(out, "</table>\n");
    if (parties->len > MAX_PARTIES)
        audit_printf(out, "<p class=\"quiet\">Not shown: %u more.</p>\n", parties->len - MAX_PARTIES);
}

static void put_unjudged(audit_report *report)
{
    g_autoptr(GPtrArray) unjudged = audit_phrase_unjudged(report);

    if (!unjudged->len)
        return;
    audit_put(&report->out, "<h2>Not judged</h2>\n<ul>\n");
    for (unsigned i = 0; i < unjudged->len; i++)
        audit_html(&report->out, "<li>%s</li>\n", (const char *)unjudged->pdata[i]);
    audit_put(&report->out, "</ul>\n");
}

static void put_documents(audit_report *report, const GPtrArray *documents)
{
    g_autofree char *protocols = audit_phrase_protocols(&report->tally);
    const char *caveat = audit_phrase_source_caveat(&report->tally);
    audit_output *out = &report->out;

    if (!documents->len)
        return;
    audit_put(out, "<h2>Protocol</h2>\n<p>");
    if (*protocols)
        audit_html(out, "Judged as <b>%s</b>. ", protocols);
    audit_html(
        out,
        "Each rule cites its source by number, and says &ldquo;our reading&rdquo; where the source does "
        "not state it. %s</p>\n",
        caveat ? caveat : "");
    for (unsigned i = 0; i < documents->len; i++) {
        g_autofree char *document = audit_phrase_document(documents->pdata[i]);

        audit_html(out, "<p class=\"source\">[%u] %s</p>\n", i + 1, document);
    }
}

static void end_table(audit_output *out, unsigned rows)
{
    audit_put(out, "</table></div>\n");
    if (rows > MAX_ROWS)
        audit_printf(out, "<p class=\"quiet\">Not shown: %u more.</p>\n", rows - MAX_ROWS);
}

static gint compare_by_trouble(gconstpointer a, gconstpointer b)
{
    for (unsigned severity = SICP_SEVERITY_COUNT; severity--;) {
        uint64_t one = audit_display_of_severity(*(audit_display *const *)a, severity);
        uint64_t other = audit_display_of_severity(*(audit_display *const *)b, severity);

        if (one != other)
            return one > other ? -1 : 1;
    }
    return 0;
}

static void put_display(audit_output *out, const audit_display *display)
{
    g_autoptr(GPtrArray) alone = g_ptr_array_new();

    g_ptr_array_add(alone, (gpointer)display);

    g_auto(GStrv) cells = audit_phrase_display_row(alone);
    audit_put(out, "<tr>");
    for (unsigned i = 0; cells[i]; i++)
        audit_html(out, i < AUDIT_COLUMN_REQUESTS ? "<td>%s</td>" : "<td class=\"n\">%s</td>", cells[i]);
    audit_printf(out, "<td class=\"n\">%" PRIu64 "</td><td class=\"n\">%" PRIu64 "</td></tr>\n",
                 audit_display_of_severity(display, SICP_SEVERITY_ERROR),
                 audit_display_of_severity(display, SICP_SEVERITY_WARNING));
}

static void put_displays(audit_report *report)
{
    g_autoptr(GPtrArray) displays = g_ptr_array_copy(report->tally.displays, NULL, NULL);
    audit_output *out = &report->out;

    if (!displays->len)
        return;
    audit_html(
        out,
        "<h2>Displays</h2>\n<p class=\"quiet\">By monitor ID, with the latency of their replies and the "
        "findings in their traffic%s.</p>\n<div class=\"wide displays\"><table>\n<thead><tr>",
        report->options->scope.has_party ? " that this report covers" : ", whoever is at fault");
    for (unsigned i = 0; i < AUDIT_COLUMN_COUNT; i++)
        audit_html(out, i < AUDIT_COLUMN_REQUESTS ? "<th>%s</th>" : "<th class=\"n\">%s</th>",
                   audit_display_headings[i]);
    audit_put(out, "<th class=\"n\">Errors</th><th class=\"n\">Warnings</th></tr></thead>\n");
    if (displays->len > MAX_ROWS)
        g_ptr_array_sort(displays, compare_by_trouble);
    for (unsigned i = 0; i < MIN(displays->len, MAX_ROWS); i++)
        put_display(out, displays->pdata[i]);
    end_table(out, displays->len);
}

static void put_commands(audit_report *report)
{
    g_autoptr(GList) commands = audit_details_list_commands(report->state);
    audit_output *out = &report->out;
    unsigned rows = 0;

    if (!commands)
        return;
    audit_put(
        out, "<h2>Commands the controller used</h2>\n<div class=\"wide\"><table>\n<thead><tr><th>Command</th>"
             "<th>Code</th><th class=\"n\">Sent</th><th class=\"n\">Replies</th><th class=\"n\">Refused</th>"
             "</tr></thead>\n");
    for (GList *each = commands; each; each = each->next) {
        const audit_command *command = each->data;

        if (rows++ < MAX_ROWS)
            audit_html(out,
                       "<tr><td>%s</td><td><code>%s</code></td><td class=\"n\">%" PRIu64
                       "</td><td class=\"n\">%" PRIu64 "</td><td class=\"n\">%" PRIu64 "</td></tr>\n",
                       command->name, command->code, command->sent, command->answered, command->refused);
    }
    end_table(out, rows);
}

static void put_fact(audit_output *out, const char *name, const char *value)
{
    g_autofree char *shown = sicp_cli_printable(value);

    if (*shown)
        audit_html(out, "<tr><th>%s</th><td>%s</td></tr>\n", name, shown);
}

static char *phrase_reply_limits(const audit_report *report)
{
    g_autoptr(GArray) limits = audit_reply_limits(report);
    GString *text = g_string_new(NULL);

    for (unsigned i = 0; i < limits->len; i++)
        g_string_append_printf(text, "%s%g ms", i ? " or " : "",
                               (double)g_array_index(limits, sicp_time, i) / SICP_MILLISECOND);
    g_string_append(text, limits->len > 1 ? ", by protocol," : "");
    return g_string_free(text, FALSE);
}

/* Each protocol's own, and then those that the user added. */
static char *phrase_ports(const audit_options *options)
{
    g_autoptr(GArray) own = sicp_catalog_ports(sicp_options_get_catalog(options->judging));
    GString *text = g_string_new(NULL);

    for (unsigned i = 0; i < own->len; i++)
        g_string_append_printf(text, "%s%u", i ? ", " : "", g_array_index(own, uint16_t, i));
    for (char **port = options->analysis->ports; port && *port; port++)
        g_string_append_printf(text, ", %s", *port);
    return g_string_free(text, FALSE);
}

static void put_options(audit_report *report)
{
    const audit_options *options = report->options;
    audit_output *out = &report->out;
    const sicp_cli_analysis *analysis = options->analysis;
    const sicp_options *judging = options->judging;
    g_autofree char *reply_limits = phrase_reply_limits(report);
    g_autofree char *limits = g_strdup_printf(
        "%s for a reply, with a tolerance in favour of the accused of %g ms on a network "
        "and %g ms elsewhere",
        reply_limits, (double)sicp_options_tolerance(judging, SICP_MEDIUM_NETWORK) / SICP_MILLISECOND,
        (double)sicp_options_tolerance(judging, SICP_MEDIUM_SERIAL) / SICP_MILLISECOND);
    g_autofree char *dialects = analysis->dialects ? g_strjoinv(", ", analysis->dialects) : NULL;
    g_autofree char *ports = phrase_ports(options);

    put_fact(out, "Time limits", limits);
    put_fact(out, "Command list", dialects ? dialects : "worked out from each display's replies");
    put_fact(out, "Network ports", ports);
    put_fact(out, "Fails on",
             options->never_fails       ? "never"
             : options->scope.is_strict ? "warning"
                                        : "error");
}

static void put_method(audit_report *report)
{
    audit_output *out = &report->out;
    g_autofree char *span = audit_phrase_span(&report->counts);
    g_autofree char *account =
        g_strdup_printf("%" PRIu64 " used, %" PRIu64 " of other kinds, %" PRIu64 " unread",
                        report->coverage.used, report->coverage.other, report->coverage.unread);
    const sicp_input_info *input;
    unsigned count;

    audit_put(out, "<h2>Input and options</h2>\n<div><table class=\"facts\">\n");
    for (count = 0; (input = audit_report_input(report, count)); count++) {
        g_autofree char *name = sicp_cli_printable(input->name);

        if (count >= MAX_ROWS)
            continue;
        audit_html(out, "<tr><th>Input</th><td>%s (%s)<br><small>SHA-256</small> <code>%s</code></td></tr>\n",
                   name, input->format, input->sha256 ? input->sha256 : "not known");
        put_fact(out, "Taken as", input->layout ? input->layout : "");
    }
    put_fact(out, "Recorded by", report->counts.made_by ? report->counts.made_by : "");
    put_fact(out, "Covers", span);
    put_fact(out, "Records", account);
    put_options(report);
    put_fact(out, "Made by", "sicp-audit (sicpscope) " SICP_VERSION);
    end_table(out, count);
}

static void end(audit_report *report)
{
    const audit_details *details = report->state;
    g_autoptr(GPtrArray) documents = audit_documents_of(&report->tally, true);
    g_autofree char *input = audit_html_input_name(report);
    g_autofree char *title = g_strconcat("Display control audit: ", input, NULL);

    audit_html_head(&report->out, title);
    put_verdict(report);
    put_parties(report);
    put_unjudged(report);
    put_documents(report, documents);
    audit_html_findings(report, details, documents);
    put_displays(report);
    put_commands(report);
    audit_html_plots(report, &details->timeline);
    audit_html_rules(report, documents);
    put_method(report);
    audit_put(&report->out, "</body>\n</html>\n");
}

const audit_format audit_html_format = {
    .wants_digest = true,
    .new_state = new_state,
    .frame = take_frame,
    .finding = take_finding,
    .end = end,
    .free_state = free_state,
};
