#include "audit/phrases.h"

#include "audit/products.h"
#include "audit/times.h"
#include "audit/wall.h"
#include "common/decode/secret.h"
#include "common/explain/label.h"
#include "common/judge/display.h"
#include "sniffer/cli/coverage_text.h"
#include "sniffer/cli/dialect_files.h"

#include <inttypes.h>
#include <string.h>

const char *const audit_display_headings[] = {"Display", "Model", "Product", "Requests", "Replies",
                                              "Median",  "95th",  "Max",     NULL};

static void append_count(GString *text, uint64_t count, const char *one, const char *many)
{
    g_string_append_printf(text, "%" PRIu64 " %s", count, count == 1 ? one : many);
}

audit_verdict audit_verdict_of(const audit_report *report)
{
    if (report->verdict == SICP_VERDICT_FAIL)
        return (audit_verdict){"FAIL", SICP_SEVERITY_ERROR};
    if (report->verdict == SICP_VERDICT_INCOMPLETE)
        return (audit_verdict){"INCOMPLETE", SICP_SEVERITY_WARNING};
    if (sicp_score_of_severity(&report->tally.score, SICP_SEVERITY_WARNING))
        return (audit_verdict){"PASS WITH WARNINGS", SICP_SEVERITY_WARNING};
    return (audit_verdict){"PASS", SICP_SEVERITY_NOTE};
}

char *audit_phrase_counts(const uint64_t counts[SICP_SEVERITY_COUNT])
{
    GString *text = g_string_new(NULL);
    unsigned left = 0;

    for (unsigned severity = 0; severity < SICP_SEVERITY_COUNT; severity++)
        left += counts[severity] > 0;
    for (unsigned severity = SICP_SEVERITY_COUNT; severity--;) {
        if (!counts[severity])
            continue;
        g_string_append_printf(text, "%" PRIu64 " %s%s", counts[severity], sicp_severity_name(severity),
                               counts[severity] == 1 ? "" : "s");
        if (--left)
            g_string_append(text, left == 1 ? " and " : ", ");
    }
    return g_string_free(text, FALSE);
}

char *audit_phrase_totals(const audit_report *report)
{
    const audit_tally *tally = &report->tally;
    const GPtrArray *displays = tally->displays;
    uint64_t counts[SICP_SEVERITY_COUNT];

    for (unsigned severity = 0; severity < SICP_SEVERITY_COUNT; severity++)
        counts[severity] = sicp_score_of_severity(&tally->score, severity);

    g_autofree char *findings = audit_phrase_counts(counts);
    if (!audit_tally_has_traffic(tally))
        return g_strdup_printf("no display traffic could be judged%s%s.", *findings ? "; " : "", findings);

    GString *text = g_string_new(*findings ? findings : "no findings");
    if (report->options->scope.has_party)
        g_string_append_printf(text, " against the %s", sicp_blame_name(report->options->scope.party));
    g_string_append(text, " in ");
    append_count(text, tally->requests, "request and ", "requests and ");
    append_count(text, tally->replies, "reply", "replies");
    if (displays->len) {
        g_string_append(text, ", with ");
        append_count(text, displays->len, "display", "displays");
    }
    return g_string_free(g_string_append_c(text, '.'), FALSE);
}

static void add_counted(GPtrArray *caveats, uint64_t count, const char *one, const char *many)
{
    if (count) {
        GString *text = g_string_new(NULL);

        append_count(text, count, one, many);
        g_ptr_array_add(caveats, g_string_free(text, FALSE));
    }
}

static char *phrase_ignored(const sicp_score *score, sicp_finding_set ignored)
{
    g_autoptr(GString) names = g_string_new(NULL);
    GString *text = g_string_new(NULL);
    uint64_t total = 0;

    for (sicp_finding_kind kind = 0; kind < SICP_FINDING_COUNT; kind++) {
        if (ignored & sicp_finding_bit(kind))
            g_string_append_printf(names, "%s%s x%" PRIu64, names->len ? ", " : "",
                                   sicp_finding_info_at(kind)->name, score->ignored[kind]);
        total += score->ignored[kind];
    }
    append_count(text, total, "finding was", "findings were");
    g_string_append_printf(text, " left out by --ignore: %s.", names->str);
    if (score->ignored[SICP_FINDING_CAPTURE_GAP])
        g_string_append(text, " The verdict does not cover what the gaps held.");
    return g_string_free(text, FALSE);
}

static char *phrase_party(const sicp_score *score, sicp_blame party)
{
    GString *text = g_string_new(NULL);
    uint64_t total = 0;

    for (sicp_finding_kind kind = 0; kind < SICP_FINDING_COUNT; kind++)
        total += score->of_others[kind];
    g_string_printf(text, "Only the %s is judged (--blame %s): ", sicp_blame_name(party),
                    sicp_blame_name(party));
    if (!total)
        return g_string_free(g_string_append(text, "no other party had a finding."), FALSE);
    append_count(text, total, "finding against another party was", "findings against other parties were");
    return g_string_free(g_string_append(text, " left out."), FALSE);
}

char *audit_phrase_period(const audit_report *report)
{
    const audit_options *options = report->options;
    g_autofree char *since = options->since ? audit_phrase_moment(report, report->period.since) : NULL;
    g_autofree char *until = options->until ? audit_phrase_moment(report, report->period.until) : NULL;

    return g_strconcat(since ? "from " : "", since ? since : "", since && until ? " " : "",
                       until ? "until " : "", until ? until : "", NULL);
}

static void add_period(GPtrArray *sentences, const audit_report *report)
{
    g_autofree char *period = audit_phrase_period(report);

    if (*period)
        g_ptr_array_add(sentences, g_strdup_printf("This report covers only the time %s.", period));
}

GPtrArray *audit_phrase_scope(const audit_report *report)
{
    const sicp_scope *scope = &report->options->scope;
    const sicp_score *score = &report->tally.score;
    GPtrArray *sentences = g_ptr_array_new_with_free_func(g_free);

    add_period(sentences, report);
    if (scope->has_party)
        g_ptr_array_add(sentences, phrase_party(score, scope->party));
    if (scope->ignored)
        g_ptr_array_add(sentences, phrase_ignored(score, scope->ignored));
    if (report->verdict == SICP_VERDICT_FAIL && !sicp_score_of_severity(score, SICP_SEVERITY_ERROR))
        g_ptr_array_add(sentences, g_strdup("Warnings fail, by --fail-on warning."));
    return sentences;
}

static bool has_found(const sicp_score *score, sicp_finding_kind kind)
{
    return sicp_score_of_kind(score, kind) || score->ignored[kind] || score->of_others[kind];
}

GPtrArray *audit_phrase_caveats(const audit_report *report)
{
    const audit_tally *tally = &report->tally;
    const sicp_catalog *catalog = sicp_options_get_catalog(report->options->judging);
    GPtrArray *caveats = audit_phrase_scope(report);

    for (unsigned i = 0; sicp_catalog_dialect_name(catalog, i); i++) {
        g_autofree char *origin = sicp_dialect_origin(catalog, i);
        bool is_in_use = tally->dialects & SICP_DIALECT_BIT(i);

        if (origin)
            g_ptr_array_add(caveats,
                            g_strconcat(origin, is_in_use ? "" : " No display here is read with it.", NULL));
    }
    if (tally->untimed_frames)
        g_ptr_array_add(caveats,
                        g_strdup("The input has no usable times, so silence and pacing were not judged."));
    else if (!tally->requests != !tally->replies && !has_found(&tally->score, SICP_FINDING_NO_REPLY))
        g_ptr_array_add(caveats,
                        g_strdup_printf("The input holds no %s, so it does not show that a display obeys.",
                                        tally->requests ? "reply" : "request"));
    add_counted(caveats, report->counts.foreign_connections,
                "connection of another service on the display port was skipped.",
                "connections of other services on the display port were skipped.");
    if (!report->failures)
        add_counted(
            caveats, report->counts.failed_attempts,
            "failed attempt to connect was skipped, since neither of its ends had display traffic.",
            "failed attempts to connect were skipped, since neither of their ends had display traffic.");
    return caveats;
}

static bool has_kind(const sicp_coverage *coverage, const sicp_unread *unread)
{
    for (unsigned i = 0; i < coverage->kind_count; i++) {
        if (g_str_equal(coverage->kinds[i].what, unread->what))
            return true;
    }
    return false;
}

GPtrArray *audit_phrase_unjudged(const audit_report *report)
{
    return audit_phrase_unjudged_in_copy(report, NULL);
}

GPtrArray *audit_phrase_unjudged_in_copy(const audit_report *report, const sicp_coverage *left_out)
{
    const audit_tally *tally = &report->tally;
    GPtrArray *sentences = g_ptr_array_new_with_free_func(g_free);

    if (report->failures)
        g_ptr_array_add(sentences, g_strdup_printf("The input has no frames; %s.", report->failures));
    for (unsigned i = 0; i < report->coverage.kind_count; i++) {
        const sicp_unread *unread = &report->coverage.kinds[i];
        g_ptr_array_add(
            sentences,
            sicp_unread_text(unread, !left_out || has_kind(left_out, unread) ? report->source : NULL));
    }
    if (tally->gaps.count > (report->coverage.unread ? tally->unread_gaps : 0)) {
        g_autofree char *places = sicp_places_text(&tally->gaps, left_out ? NULL : report->source);
        GString *text = g_string_new(NULL);

        append_count(text, tally->gaps.count, "gap in the capture", "gaps in the capture");
        if (*places)
            g_string_append_printf(text, " (%s)", places);
        g_string_append_printf(text, ": record again, or accept %s with --ignore capture-gap. %s%s",
                               tally->gaps.count > 1 ? "them" : "it",
                               tally->gaps.count > 1 ? "The first: " : "", tally->first_gap);
        g_ptr_array_add(sentences, g_string_free(text, FALSE));
    }
    return sentences;
}

char *audit_phrase_inputs(const audit_report *report)
{
    const sicp_input_info *first = audit_report_input(report, 0);
    g_autofree char *name = sicp_cli_printable(first->name);
    g_autofree char *span = audit_phrase_span(&report->counts);
    GString *line = g_string_new(NULL);
    unsigned others = 0;

    while (audit_report_input(report, others + 1))
        others++;
    g_string_printf(line, "Read %s (%s", name, first->format);
    if (report->counts.made_by)
        g_string_append_printf(line, ", made by %s", report->counts.made_by);
    g_string_append_c(line, ')');
    if (others)
        g_string_append_printf(line, " and %u more", others);
    g_string_append_printf(line, "%s%s.", *span ? ": " : "", span);
    if (first->layout)
        g_string_append_printf(line, " Taken as %s.", first->layout);
    return g_string_free(line, FALSE);
}

GPtrArray *audit_phrase_closing(const audit_report *report)
{
    GPtrArray *sentences = g_ptr_array_new_with_free_func(g_free);
    g_autofree char *totals = audit_phrase_totals(report);

    g_ptr_array_add(sentences, audit_phrase_inputs(report));
    add_period(sentences, report);
    g_ptr_array_add(sentences, audit_tally_has_traffic(&report->tally) || !report->has_frames_outside
                                   ? g_strdup_printf("Audit: %s, %s", audit_verdict_of(report).word, totals)
                                   : g_strdup("That time holds no display traffic."));
    g_ptr_array_extend_and_steal(sentences, audit_phrase_unjudged(report));
    return sentences;
}

static bool has_word(const char *text, const char *word)
{
    for (const char *at = text; (at = strstr(at, word)); at++) {
        if ((at == text || !g_ascii_isalnum(at[-1])) && !g_ascii_isalnum(at[strlen(word)]))
            return true;
    }
    return false;
}

/* Where dialects read a frame differently, its summary names them in brackets: "HDMI 1 (nsd) / HDMI (tbx)".
 */
static bool has_tag(const char *text, const char *name)
{
    for (const char *at = text; (at = strstr(at, name)); at++) {
        char after = at[strlen(name)];

        if (at > text && (at[-1] == '(' || (at - text > 1 && at[-2] == ',' && at[-1] == ' ')) &&
            (after == ')' || after == ','))
            return true;
    }
    return false;
}

static void explain_tags(audit_report *report, const char *text, GString *meanings)
{
    const sicp_catalog *catalog = sicp_options_get_catalog(report->options->judging);
    const char *lead = "A name in brackets says whose command list reads the bytes that way: ";
    bool has_any = false;

    for (unsigned i = 0; strchr(text, '(') && i < catalog->count; i++) {
        const sicp_dialect_table *dialect = catalog->dialects[i];

        if (report->explained_dialects & SICP_DIALECT_BIT(i) ||
            g_str_equal(dialect->product, dialect->name) || !has_tag(text, dialect->name))
            continue;
        report->explained_dialects |= SICP_DIALECT_BIT(i);
        g_string_append_printf(meanings, "%s%s%s is %s",
                               has_any         ? ", "
                               : meanings->len ? " "
                                               : "",
                               has_any ? "" : lead, dialect->name, dialect->product);
        has_any = true;
    }
    g_string_append(meanings, has_any ? "." : "");
}

char *audit_phrase_new_terms(audit_report *report, const char *text)
{
    static const struct {
        const char *word;
        const char *meaning;
    } terms[] = {
        {"NACK", "not acknowledged: the display took the command to be unknown or damaged"},
        {"NAV",
         "not available: the display lacks the command or value, cannot do it now, or could not parse it"},
        {SICP_MASKED_BYTE,
         "a hidden byte: of a PIN, a password or another secret, or a checksum that would give it away"},
    };
    GString *meanings = g_string_new(NULL);

    for (unsigned i = 0; i < G_N_ELEMENTS(terms); i++) {
        if (report->explained >> i & 1 || !has_word(text, terms[i].word))
            continue;
        report->explained |= 1U << i;
        g_string_append_printf(meanings, "%s%s means %s.", meanings->len ? " " : "", terms[i].word,
                               terms[i].meaning);
    }
    explain_tags(report, text, meanings);
    return g_string_free(meanings, !meanings->len);
}

static char *label_displays(const GPtrArray *displays)
{
    const sicp_display *first = ((const audit_display *)displays->pdata[0])->display;
    const sicp_display *last = ((const audit_display *)displays->pdata[displays->len - 1])->display;
    char label[SICP_TEXT_SIZE];

    if (first->endpoint != last->endpoint)
        return g_strdup_printf("%u displays", displays->len);
    if (displays->len > 1)
        return audit_phrase_displays(displays);
    sicp_display_label(first, label, sizeof label);
    return g_strdup(g_str_has_prefix(label, "Display ") ? strchr(label, ' ') + 1 : label);
}

GStrv audit_phrase_display_row(const GPtrArray *displays)
{
    static const unsigned percents[] = {50, 95, 100};
    const sicp_display *first = ((const audit_display *)displays->pdata[0])->display;
    GStrv row = g_new0(char *, AUDIT_COLUMN_COUNT + 1);
    sicp_time slowest[] = {SICP_NO_TIME, SICP_NO_TIME, SICP_NO_TIME};
    char *product = audit_phrase_product(first);
    char model[SICP_TEXT_SIZE];
    uint64_t requests = 0;
    uint64_t replies = 0;

    for (unsigned i = 0; i < displays->len; i++) {
        const audit_display *each = displays->pdata[i];

        requests += each->requests;
        replies += each->replies;
        for (unsigned j = 0; each->latency.count && j < G_N_ELEMENTS(percents); j++) {
            sicp_time latency = audit_latency_percentile(&each->latency, percents[j]);

            slowest[j] = MAX(slowest[j], latency);
        }
    }
    row[AUDIT_COLUMN_DISPLAY] = label_displays(displays);
    row[AUDIT_COLUMN_MODEL] = g_strdup(*sicp_display_model(first, model, sizeof model) ? model : "-");
    row[AUDIT_COLUMN_PRODUCT] = product ? product : g_strdup("-");
    row[AUDIT_COLUMN_REQUESTS] = g_strdup_printf("%" PRIu64, requests);
    row[AUDIT_COLUMN_REPLIES] = g_strdup_printf("%" PRIu64, replies);
    for (unsigned i = 0; i < G_N_ELEMENTS(percents); i++)
        row[AUDIT_COLUMN_MEDIAN + i] =
            slowest[i] == SICP_NO_TIME ? g_strdup("-") : audit_phrase_duration(slowest[i]);
    return row;
}
