#include "common/judge/prior_knowledge.h"

#include "common/judge/pipeline.h"

static sicp_display *find_display(sicp_analyzer *analyzer, const char *host, uint16_t port, int id,
                                  sicp_dialect_set dialects)
{
    sicp_endpoint *endpoint = sicp_registry_endpoint(&analyzer->registry, host, port);

    if (!endpoint || id < 0 || !dialects)
        return NULL;

    sicp_address_kind kind =
        sicp_framing_address(sicp_catalog_first(endpoint->catalog, dialects)->framing, id);
    return sicp_registry_display(&analyzer->registry, endpoint, id,
                                 kind == SICP_ADDRESS_ALL || kind == SICP_ADDRESS_GROUP);
}

static void name_dialects(sicp_display *display, sicp_dialect_set dialects)
{
    if (!display)
        return;
    sicp_detection_name(&display->detection, display->endpoint->catalog, dialects);
    display->endpoint->known.spoken |= display->detection.named;
}

void sicp_analyzer_choose_dialects(sicp_analyzer *analyzer, const char *host, uint16_t port, int id,
                                   sicp_dialect_set dialects)
{
    name_dialects(find_display(analyzer, host, port, id, dialects), dialects);
    /* A display that answers broadcasts decides how they are judged. */
    if (dialects & analyzer->setup.catalog->answering_any_id)
        name_dialects(
            find_display(analyzer, host, port,
                         sicp_catalog_first(analyzer->setup.catalog, dialects)->framing->broadcast_id,
                         dialects),
            dialects);
}

void sicp_analyzer_suggest_dialect(sicp_analyzer *analyzer, const char *host, uint16_t port, int id,
                                   const char *name)
{
    int index = sicp_catalog_find(analyzer->setup.catalog, name);

    if (index >= 0 && !(sicp_options_detection(analyzer->options, host, id).named &
                        sicp_framings_of(analyzer->setup.catalog, SICP_DIALECT_BIT(index))))
        sicp_analyzer_choose_dialects(analyzer, host, port, id, SICP_DIALECT_BIT(index));
}

void sicp_analyzer_assume_answer(sicp_analyzer *analyzer, const char *host, uint16_t port, int id,
                                 sicp_dialect_set dialects)
{
    const sicp_catalog *catalog = analyzer->setup.catalog;
    sicp_display *display = find_display(analyzer, host, port, id, dialects);
    sicp_framings framings = sicp_framings_of(catalog, dialects);

    if (!display)
        return;
    sicp_display_hear(display, framings);

    sicp_detection *detection = &display->detection;
    /* Only a model name can have chosen a dialect that is no candidate. */
    if (!sicp_dialects_are_several(dialects) && !(dialects & catalog->candidates) &&
        !(detection->named & framings)) {
        detection->candidates |= dialects;
        detection->settled |= framings;
    }
    if (detection->candidates & dialects)
        detection->candidates &= dialects | ~sicp_framings_dialects(catalog, framings);
}
