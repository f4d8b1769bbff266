#include "audit/rules.h"

#include "common/dialect/catalog.h"
#include "common/judge/options.h"

audit_rule_result audit_rule_result_of(const audit_report *report, sicp_finding_kind kind)
{
    const audit_tally *tally = &report->tally;

    if (sicp_score_of_kind(&tally->score, kind))
        return AUDIT_RULE_FOUND;
    if (report->options->scope.ignored & sicp_finding_bit(kind) || tally->score.of_others[kind])
        return AUDIT_RULE_LEFT_OUT;
    if (kind == SICP_FINDING_CAPTURE_GAP && report->coverage.unread)
        return AUDIT_RULE_UNTESTED;
    if (kind == SICP_FINDING_NOT_APPLIED)
        return sicp_setting_table_has_checked(report->table) && !tally->untimed_frames ? AUDIT_RULE_HELD
                                                                                       : AUDIT_RULE_UNTESTED;
    return sicp_rule_coverage_has_tested(&tally->coverage, kind) ? AUDIT_RULE_HELD : AUDIT_RULE_UNTESTED;
}

sicp_dialect_set audit_rule_dialects(const audit_tally *tally, sicp_finding_kind kind)
{
    sicp_dialect_set dialects = 0;

    for (unsigned i = 0; i < tally->addresses->len; i++) {
        const audit_display *entry = tally->addresses->pdata[i];

        for (GSList *each = entry->groups; each; each = each->next) {
            const audit_group *group = each->data;

            dialects |= group->kind == kind ? group->dialects : 0;
        }
    }
    return dialects ? dialects : tally->dialects;
}

GArray *audit_reply_limits(const audit_report *report)
{
    const sicp_options *judging = report->options->judging;
    const sicp_catalog *catalog = judging->catalog;
    sicp_framings framings = judging->has_timeout ? 0 : sicp_framings_of(catalog, report->tally.dialects);
    GArray *limits = g_array_new(FALSE, FALSE, sizeof(sicp_time));

    do {
        sicp_time limit =
            framings ? catalog->framings[sicp_framings_take(&framings)]->reply_time : judging->timeout;
        unsigned at = 0;

        while (at < limits->len && g_array_index(limits, sicp_time, at) < limit)
            at++;
        if (at == limits->len || g_array_index(limits, sicp_time, at) != limit)
            g_array_insert_vals(limits, at, &limit, 1);
    } while (framings);
    return limits;
}

/* Takes the first dialect out of the set; NULL once there is none. */
static const sicp_dialect_table *take_dialect(const audit_tally *tally, sicp_dialect_set *dialects)
{
    return *dialects ? tally->catalog->dialects[sicp_dialects_take(dialects)] : NULL;
}

GPtrArray *audit_documents_of(const audit_tally *tally, bool cites_held_rules)
{
    GPtrArray *documents = g_ptr_array_new();
    sicp_dialect_set dialects = cites_held_rules ? tally->dialects : 0;

    for (sicp_finding_kind kind = 0; kind < SICP_FINDING_COUNT; kind++)
        dialects |= sicp_score_of_kind(&tally->score, kind) ? audit_rule_dialects(tally, kind) : 0;
    for (const sicp_dialect_table *dialect; (dialect = take_dialect(tally, &dialects));) {
        if (!g_ptr_array_find_with_equal_func(documents, sicp_document_of(dialect), sicp_document_equal,
                                              NULL))
            g_ptr_array_add(documents, (gpointer)sicp_document_of(dialect));
    }
    return documents;
}

char *audit_phrase_document(const sicp_document *document)
{
    if (document->title)
        return g_strdup_printf("%s, %s.", document->maker, document->title);
    if (document->maker)
        return g_strdup_printf("No text of %s's was at hand: these commands come from %s.", document->maker,
                               document->origin);
    return g_strdup_printf("No vendor's text: these commands come from %s.", document->origin);
}

/* A citation for each of the documents, in their order. Those of other dialects have no document. */
static sicp_citation *cite_each(const audit_tally *tally, const GPtrArray *documents, sicp_finding_kind kind,
                                sicp_dialect_set dialects)
{
    sicp_citation *citations = g_new0(sicp_citation, documents->len + 1);

    for (const sicp_dialect_table *dialect; (dialect = take_dialect(tally, &dialects));) {
        sicp_citation citation = sicp_cite(dialect, kind);
        unsigned at;

        if (g_ptr_array_find_with_equal_func((GPtrArray *)documents, citation.document, sicp_document_equal,
                                             &at))
            citations[at] = citation;
    }
    return citations;
}

/* A rule is called "not stated" only in a document that we have seen. */
static const char *lead_in(const sicp_citation *citation)
{
    if (citation->basis == SICP_BASIS_OURS)
        return citation->document->title ? "our reading, not stated in " : "our own rule, see ";
    return citation->basis == SICP_BASIS_DERIVED ? "our reading of " : "";
}

char *audit_phrase_citation(const audit_tally *tally, const GPtrArray *documents, sicp_finding_kind kind,
                            sicp_dialect_set dialects)
{
    g_autofree sicp_citation *citations = cite_each(tally, documents, kind, dialects);
    GString *text = g_string_new(NULL);

    for (sicp_basis basis = SICP_BASIS_STATED; basis <= SICP_BASIS_OURS; basis++) {
        for (unsigned i = 0; i < documents->len; i++) {
            const char *section = citations[i].section;

            if (!citations[i].document || citations[i].basis != basis)
                continue;

            const char *lead = lead_in(&citations[i]);
            g_string_append(text, text->len ? "; " : "");
            g_string_append(text, lead);
            for (unsigned same = i; same < documents->len; same++) {
                if (citations[same].document && citations[same].basis == basis &&
                    g_str_equal(lead_in(&citations[same]), lead) &&
                    g_strcmp0(citations[same].section, section) == 0) {
                    g_string_append_printf(text, "[%u]", same + 1);
                    citations[same].document = NULL;
                }
            }
            if (section)
                g_string_append_printf(text, " %s", section);
        }
    }
    if (!text->len)
        g_string_append(text, "our reading, not a vendor's text");
    return g_string_free(text, FALSE);
}
