#include "common/judge/foreign.h"

bool sicp_is_foreign(const sicp_display *display, const sicp_framing *framing)
{
    sicp_framings known = display->endpoint->line.heard | display->detection.named;

    return known && !(known & display->endpoint->catalog->kin[framing->index]);
}

sicp_framings sicp_needed_framings(const sicp_display *display)
{
    if (display->heard)
        return display->heard;
    return display->detection.named ? display->detection.named : display->endpoint->line.heard;
}
