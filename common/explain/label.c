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
