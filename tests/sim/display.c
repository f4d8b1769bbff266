/* The display of sicp-sim, taking the spoiled frames of tests whole. */
#include "active/sim/display.h"

#include "tests/sim/values.h"

enum {
    PAST_REQUESTS = 100
};

struct sicp_sim_display {
    sicp_dialect dialect;
    uint16_t id;
    sim_display *own;
};

sicp_sim_display *sicp_sim_display_new(sicp_dialect dialect, uint16_t id, uint64_t seed)
{
    return sicp_sim_display_new_after(dialect, id, seed, PAST_REQUESTS);
}

sicp_sim_display *sicp_sim_display_new_after(sicp_dialect dialect, uint16_t id, uint64_t seed,
                                             unsigned requests)
{
    sicp_sim_display *display = g_new(sicp_sim_display, 1);
    sicp_sim_random random = {seed};

    *display = (sicp_sim_display){dialect, id,
                                  sim_display_new(sicp_catalog_built_in(), sicp_sim_table(dialect),
                                                  sicp_sim_layout(dialect, SICP_DIRECTION_REQUEST), id, 1)};
    for (unsigned i = 0; i < requests; i++) {
        sicp_sim_frame request = sicp_sim_random_request(&random, dialect, id);

        sim_display_answer(display->own, request.bytes, request.length);
    }
    return display;
}

void sicp_sim_display_free(sicp_sim_display *display)
{
    if (display)
        sim_display_free(display->own);
    g_free(display);
}

/* How many of the bytes a display takes for the request: none of one that is cut, nor what follows a sound
 * one. */
static size_t heard_length(const sicp_sim_display *display, const sicp_sim_frame *sent)
{
    const sicp_layout *own = sicp_sim_layout(display->dialect, SICP_DIRECTION_REQUEST);
    const sicp_layout *layout = sent->layout && sent->layout->framing == own->framing ? sent->layout : own;
    const sicp_window window = {sent->bytes, sent->length, true};
    size_t size = 0;

    if (!layout->length.size && sicp_layout_match(layout, &window, true, &size) == SICP_YES)
        return size;

    size_t declared =
        sicp_layout_knows_size(layout, sent->length) ? sicp_layout_declared_size(layout, sent->bytes) : 0;

    return declared > sent->length + 1 ? 0 : MIN(sent->length, declared ? declared : SICP_MAX_FRAME);
}

static sicp_sim_frame frame_of(const sicp_sim_display *display, sim_reply reply)
{
    sicp_sim_frame frame = {reply.length, .layout = sicp_sim_layout(display->dialect, SICP_DIRECTION_REPLY)};

    memcpy(frame.bytes, reply.bytes, reply.length);

    const sicp_layout *own = sicp_layout_built(frame.layout, frame.bytes, frame.length);
    if (own)
        frame.layout = own;
    return frame;
}

sicp_sim_frame sicp_sim_display_answer(sicp_sim_display *display, const sicp_sim_frame *request)
{
    return frame_of(display,
                    sim_display_answer(display->own, request->bytes, heard_length(display, request)));
}

sicp_sim_frame sicp_sim_display_refuse(const sicp_sim_display *display, const sicp_sim_frame *request)
{
    return frame_of(display,
                    sim_display_refuse(display->own, request->bytes, heard_length(display, request)));
}

sicp_sim_frame sicp_sim_display_alert(const sicp_sim_display *display, sicp_sim_random *random)
{
    for (const sicp_command *command = sicp_sim_table(display->dialect)->commands; command->name; command++) {
        if (command->alert) {
            sicp_sim_data data = sicp_sim_values(random, command->params, NULL, false);

            return sicp_sim_frame_build(
                sicp_sim_layout(display->dialect, SICP_DIRECTION_REPLY),
                (sicp_message){display->id, .kind = SICP_KIND_ALERT, .key = command->alert}, &data);
        }
    }
    return (sicp_sim_frame){0};
}
