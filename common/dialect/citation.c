#include "common/dialect/citation.h"

#include "common/dialect/setting.h"

#include <string.h>

/* A list of these ends with a NULL finding. */
typedef struct {
    const sicp_finding_info *finding;
    sicp_basis basis;
    const char *section;
} cited_rule;

typedef struct sicp_sources {
    sicp_document document;
    const cited_rule *rules; /* may be NULL */
    bool is_inherited;
} sicp_sources;

const sicp_document *sicp_document_of(const sicp_dialect_table *dialect)
{
    return &dialect->sources->document;
}

gboolean sicp_document_equal(gconstpointer one, gconstpointer other)
{
    const sicp_document *first = one;
    const sicp_document *second = other;

    return !g_strcmp0(first->maker, second->maker) && !g_strcmp0(first->protocol, second->protocol) &&
           !g_strcmp0(first->title, second->title) && !g_strcmp0(first->origin, second->origin);
}

sicp_citation sicp_cite(const sicp_dialect_table *dialect, sicp_finding_kind kind)
{
    for (const cited_rule *rule = dialect->sources->rules; rule && rule->finding; rule++) {
        if (rule->finding == sicp_finding_info_at(kind))
            return (sicp_citation){sicp_document_of(dialect), rule->basis, rule->section};
    }
    return (sicp_citation){sicp_document_of(dialect), SICP_BASIS_OURS, NULL};
}

const sicp_key_section *sicp_sources_group(const sicp_key_file *file)
{
    return sicp_key_file_settings(file, "sources");
}

static const sicp_finding_info *find_finding(const char *name)
{
    const sicp_finding_info *finding;

    for (sicp_finding_kind kind = 0; (finding = sicp_finding_info_at(kind)); kind++) {
        if (strcmp(finding->name, name) == 0)
            break;
    }
    return finding;
}

static bool add_rules(sicp_draft *draft, const char *findings, cited_rule rule, GArray *rules)
{
    g_auto(GStrv) names = sicp_split_words(findings);

    if (!*names || (rule.basis != SICP_BASIS_NONE && !rule.section))
        return sicp_draft_fault(draft,
                                "something is missing; write as in \"stated.bad-checksum = section 2\" "
                                "or \"never = alert\"");
    for (char **name = names; *name; name++) {
        rule.finding = find_finding(*name);
        if (!rule.finding)
            return sicp_draft_fault(
                draft, "there is no finding \"%.60s\"; name it as a report does, such as bad-checksum",
                *name);
        for (unsigned i = 0; i < rules->len; i++) {
            if (g_array_index(rules, cited_rule, i).finding == rule.finding)
                return sicp_draft_fault(draft, "%s has a source already; remove one of the two", *name);
        }
        g_array_append_val(rules, rule);
    }
    return true;
}

/* "stated.overlap retry = section 2.2", or "implied." likewise, or "never = alert". Other keys pass. */
static bool read_rule(sicp_draft *draft, const sicp_key *key, const sicp_document *document, GArray *rules)
{
    const char *dot = strchr(key->key, '.');
    cited_rule rule = {.basis =
                           g_str_has_prefix(key->key, "stated.") ? SICP_BASIS_STATED : SICP_BASIS_DERIVED};

    draft->line = key->line;
    if (strcmp(key->key, "never") == 0)
        return add_rules(draft, key->value, (cited_rule){.basis = SICP_BASIS_NONE}, rules);
    if (!dot)
        return true;
    if (!document->title)
        return sicp_draft_fault(draft, "a section needs its document; name that: document = Guide, V2");
    return sicp_setting_text(draft, key->written, (void *)&rule.section) &&
           add_rules(draft, dot + 1, rule, rules);
}

static bool read_rules(sicp_draft *draft, const sicp_key_section *group, sicp_sources *sources)
{
    g_autoptr(GArray) rules = g_array_new(FALSE, FALSE, sizeof(cited_rule));

    for (unsigned i = 0; i < group->keys->len; i++) {
        if (!read_rule(draft, &g_array_index(group->keys, sicp_key, i), &sources->document, rules))
            return false;
    }
    sources->rules = sicp_draft_keep_list(draft, rules);
    return true;
}

#define MEMBER(name) offsetof(sicp_sources, name)

static const sicp_setting settings[] = {
    {"maker", sicp_setting_name, MEMBER(document.maker)},
    {"protocol", sicp_setting_name, MEMBER(document.protocol)},
    {"document", sicp_setting_text, MEMBER(document.title), .keeps_quotes = true},
    {"origin", sicp_setting_text, MEMBER(document.origin)},
    {"stated."},
    {"implied."},
    {"never"},
    {"inherited", sicp_setting_flag, MEMBER(is_inherited)},
    {NULL},
};

bool sicp_sources_read(sicp_draft *draft, const sicp_dialect_table *base)
{
    const sicp_key_section *group = sicp_sources_group(draft->file);
    sicp_sources *sources = sicp_arena_take(draft->arena, sizeof *sources);

    draft->table->sources = sources;
    if (!group) {
        *sources = (sicp_sources){{NULL, draft->framing->protocol, .origin = "the user's dialect file"}};
        return true;
    }
    *sources = (sicp_sources){{draft->framing->maker, draft->framing->protocol}};
    if (!sicp_settings_read(draft, group, settings, sources))
        return false;
    draft->line = group->line;
    if (sources->is_inherited) {
        draft->table->sources = base ? base->sources : NULL;
        return (base && group->keys->len == 1) ||
               sicp_draft_fault(draft, "\"inherited = yes\" stands alone, in a dialect that extends another; "
                                       "remove it, or the other keys");
    }
    if (!sources->document.title == !sources->document.origin)
        return sicp_draft_fault(draft, "name either the maker's text (document = Guide, V2) or, if you had "
                                       "none, what stood in for it (origin = a public driver)");
    return read_rules(draft, group, sources);
}
