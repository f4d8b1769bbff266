#include "common/explain/label.h"

#include "common/base/text.h"
#include "common/judge/display.h"

#include <string.h>

char *sicp_display_address(const sicp_display *display)
{
    const sicp_endpoint *endpoint = display->endpoint;

    return endpoint->port || endpoint->is_one_of_lines ? sicp_endpoint_name(endpoint) : NULL;
}

char *sicp_display_label(const sicp_display *display, char *buffer, size_t size)
{
    sicp_text text = sicp_text_start(buffer, size);
    g_autofree char *address = sicp_display_address(display);

    if (sicp_display_is_doubtful(display))
        sicp_text_add_format(&text, "%s ID %d%s", display->is_only_tried ? "Tried" : "Damaged", display->id,
                             address ? " at " : "");
    else if (sicp_display_is_single(display))
        sicp_text_add_format(&text, "Display %d%s", display->id, address ? " at " : "");
    else if (display->is_broadcast)
        sicp_text_add(&text, address ? "Broadcast to " : "Broadcast");
    else if (address)
        sicp_text_add(&text, "Link to ");
    else
        sicp_text_add(&text, strcmp(sicp_display_host(display), "capture") == 0 ? "The capture" : "The line");
    if (address)
        sicp_text_add(&text, address);
    return buffer;
}

/* Whether every built-in dialect of the framing is for a product of the framing's own maker. */
static bool has_one_maker(const sicp_catalog *catalog, const sicp_framing *framing)
{
    for (sicp_dialect_set rest = catalog->of_framing[framing->index]; rest;) {
        const sicp_dialect_table *dialect = catalog->dialects[sicp_dialects_take(&rest)];
        if (!dialect->file && !g_str_has_prefix(dialect->product, framing->maker))
            return false;
    }
    return true;
}

sicp_dialect_set sicp_display_proven_dialects(const sicp_display *display)
{
    const sicp_catalog *catalog = sicp_display_catalog(display);
    sicp_dialect_set candidates = sicp_display_candidates(display);
    sicp_dialect_set proven = 0;

    for (sicp_framings rest = sicp_framings_of(catalog, candidates); rest;) {
        const sicp_framing *framing = catalog->framings[sicp_framings_take(&rest)];
        sicp_framings bit = sicp_framing_bit(framing);
        if (display->detection.settled & bit || (display->heard & bit && has_one_maker(catalog, framing)))
            proven |= candidates & catalog->of_framing[framing->index];
    }
    return proven;
}
