#include "tests/sim/sim.h"

#include <string.h>

sicp_sim_frame sicp_sim_frame_build(const sicp_layout *layout, sicp_message message,
                                    const sicp_sim_data *data)
{
    sicp_sim_frame frame = {.layout = layout};

    message.data = data ? data->bytes : NULL;
    message.size = data ? data->length : 0;
    frame.length = sicp_layout_build(layout, &message, frame.bytes);
    if (frame.length)
        frame.layout = sicp_layout_built(layout, frame.bytes, frame.length);
    return frame;
}

void sicp_sim_frame_seal(sicp_sim_frame *frame)
{
    sicp_layout_right_tail(frame->layout, frame->bytes, frame->length,
                           frame->bytes + frame->length - frame->layout->tail_size);
}
