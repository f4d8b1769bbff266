#include "common/decode/hazard.h"

#include "common/decode/reading.h"

const char *sicp_command_danger(const sicp_command *command)
{
    if (command->danger)
        return command->danger;
    if (command->silences)
        return "silences the display";
    return command->changes_id ? "changes the display's monitor ID" : NULL;
}

/* The size of the request that the bytes start with, or 0. Its fixed bytes may be wrong. */
static size_t request_size(const sicp_layout *form, const uint8_t *bytes, size_t length)
{
    size_t size = 0;

    return length && sicp_layout_match(form, &(sicp_window){bytes, length, true}, true, &size) == SICP_YES
               ? size
               : 0;
}

static bool is_harmless(const sicp_reading *set, const sicp_frame *request)
{
    sicp_unspelt room;
    const sicp_payload payload = sicp_reading_payload(set, request, &room);

    return set->command->harmless && set->data.fit == SICP_FIT_GOOD &&
           sicp_param_applies(&(sicp_param){.conditions = set->command->harmless}, &set->data, &payload);
}

static void add_request(sicp_hazard *hazard, const sicp_frame *request, sicp_dialect_set dialects)
{
    while (dialects) {
        unsigned index = sicp_dialects_take(&dialects);
        sicp_dialect_set own = SICP_DIALECT_BIT(index);
        sicp_reading reading;

        sicp_read(request->catalog->dialects[index], request, &reading);
        if (reading.kind != SICP_KIND_SET)
            continue;
        hazard->changes |= own;
        if (!reading.command || !sicp_command_danger(reading.command) || is_harmless(&reading, request))
            continue;
        if (!(hazard->endangers & (own | (own - 1))))
            hazard->command = reading.command;
        hazard->endangers |= own;
    }
}

sicp_hazard sicp_hazard_of(const sicp_catalog *catalog, sicp_dialect_set among, const uint8_t *bytes,
                           size_t length)
{
    sicp_hazard hazard = {0};

    for (unsigned i = 0; i < catalog->framing_count; i++) {
        for (const sicp_layout *form = catalog->framings[i]->layouts; form->framing; form++) {
            for (size_t at = 0; form->direction == SICP_DIRECTION_REQUEST && at < length; at++) {
                size_t size = request_size(form, bytes + at, length - at);

                if (size) {
                    const sicp_frame request = sicp_frame_of(catalog, form, bytes + at, size);

                    add_request(&hazard, &request, catalog->of_framing[i] & among);
                }
            }
        }
    }
    return hazard;
}
