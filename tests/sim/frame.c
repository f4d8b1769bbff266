#include "tests/sim/sim.h"

#include <string.h>

sicp_sim_frame sicp_sim_frame_build(uint8_t header, uint8_t id, uint8_t type, uint8_t code,
                                    const sicp_sim_data *data)
{
    const sicp_layout *layout = sicp_layout_of(header);
    sicp_sim_frame frame = {sicp_layout_min_size(layout) + (data ? data->length : 0), {header}};

    frame.bytes[layout->id_at] = id;
    frame.bytes[layout->length_at] = (uint8_t)(frame.length - layout->uncounted);
    frame.bytes[layout->code_at - 1] = layout->framing == SICP_FRAMING_A6 ? SICP_A6_CONTROL : type;
    frame.bytes[layout->code_at] = code;
    if (data)
        memcpy(frame.bytes + layout->code_at + 1, data->bytes, data->length);
    sicp_sim_frame_seal(&frame);
    return frame;
}

void sicp_sim_frame_seal(sicp_sim_frame *frame)
{
    frame->bytes[frame->length - 1] =
        sicp_layout_trailer(sicp_layout_of(frame->bytes[0]), frame->bytes, frame->length);
}
