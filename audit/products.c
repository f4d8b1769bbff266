#include "audit/products.h"

#include "common/dialect/citation.h"
#include "common/explain/label.h"
#include "common/judge/display.h"

char *audit_phrase_product(const sicp_display *display)
{
    char buffer[SICP_TEXT_SIZE];
    sicp_text text = sicp_text_start(buffer, sizeof buffer);

    sicp_catalog_add_products(&text, sicp_display_catalog(display), sicp_display_proven_dialects(display),
                              " or ");
    return *buffer ? g_strdup(buffer) : NULL;
}

typedef struct {
    sicp_dialect_set proven;
    sicp_dialect_set unproven; /* those that the other displays which answered may have */
} makers;

static makers makers_of(const audit_tally *tally)
{
    makers found = {0};

    for (unsigned i = 0; i < tally->displays->len; i++) {
        const sicp_display *display = ((const audit_display *)tally->displays->pdata[i])->display;
        sicp_dialect_set proven = sicp_display_proven_dialects(display);

        found.proven |= proven;
        if (!proven && sicp_display_has_answered(display))
            found.unproven |= sicp_display_candidates(display);
    }
    return found;
}

static const char *protocol_of(const sicp_catalog *catalog, unsigned framing)
{
    return sicp_document_of(sicp_catalog_first(catalog, catalog->of_framing[framing]))->protocol;
}

/* Takes out of `framings` all that go by the same name as its first. */
static sicp_framings take_protocol(const sicp_catalog *catalog, sicp_framings *framings, const char **name)
{
    sicp_framings same = 0;

    *name = protocol_of(catalog, sicp_framings_take(&(sicp_framings){*framings}));
    for (sicp_framings rest = *framings; rest;) {
        unsigned index = sicp_framings_take(&rest);

        if (g_str_equal(protocol_of(catalog, index), *name))
            same |= sicp_framing_bit(catalog->framings[index]);
    }
    *framings &= ~same;
    return same;
}

/* Those that the displays answered in or, if none answered, those that they were asked in. */
static sicp_framings framings_in_use(const audit_tally *tally)
{
    sicp_framings heard = 0;
    sicp_framings asked = 0;

    for (unsigned i = 0; i < tally->addresses->len; i++) {
        const sicp_display *display = ((const audit_display *)tally->addresses->pdata[i])->display;

        heard |= sicp_display_is_single(display) ? display->heard : 0;
        asked |= display->asked;
    }
    return heard ? heard : asked;
}

char *audit_phrase_protocols(const audit_tally *tally)
{
    const makers found = makers_of(tally);
    GString *line = g_string_new(NULL);

    for (sicp_framings rest = framings_in_use(tally); rest;) {
        const char *protocol;
        sicp_dialect_set own =
            sicp_framings_dialects(tally->catalog, take_protocol(tally->catalog, &rest, &protocol));
        char products[SICP_TEXT_SIZE];
        sicp_text text = sicp_text_start(products, sizeof products);

        sicp_catalog_add_products(&text, tally->catalog, found.proven & own, ", ");
        if (found.unproven & own)
            sicp_text_add(&text, *products ? ", and displays whose maker the traffic does not show"
                                           : "the traffic does not show the maker");
        g_string_append_printf(line, "%s%s", line->len ? "; " : "", protocol);
        if (*products && !strstr(protocol, products))
            g_string_append_printf(line, " (%s)", products);
    }
    return g_string_free(line, FALSE);
}

const char *audit_phrase_source_caveat(const audit_tally *tally)
{
    const makers found = makers_of(tally);

    return found.unproven || !found.proven
               ? "The traffic does not show who made every display, so the rules are taken from these "
                 "sources on the same protocol."
               : NULL;
}

/* NULL unless the dialects agree on one. */
static const sicp_checksum_rule *checksum_of(const sicp_catalog *catalog, sicp_dialect_set dialects)
{
    const sicp_checksum_rule *found = NULL;

    while (dialects) {
        const sicp_checksum_rule *own =
            catalog->dialects[sicp_dialects_take(&dialects)]->framing->layouts->algorithm;

        if (found && own && own != found)
            return NULL;
        found = own ? own : found;
    }
    return found;
}

char *audit_phrase_rule(const audit_tally *tally, sicp_finding_kind kind, sicp_dialect_set dialects)
{
    const char *rule = sicp_finding_info_at(kind)->rule;
    const sicp_checksum_rule *checksum =
        kind == SICP_FINDING_BAD_CHECKSUM ? checksum_of(tally->catalog, dialects) : NULL;

    return checksum ? g_strdup_printf("%s In this protocol it is their %s.", rule, checksum->title)
                    : g_strdup(rule);
}
