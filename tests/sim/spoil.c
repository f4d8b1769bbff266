#include "tests/sim/sim.h"

#include <string.h>

static void spell_as_hex(sicp_sim_frame *frame)
{
    static const char digits[] = "0123456789ABCDEF";

    for (size_t i = frame->length; i--;) {
        uint8_t byte = frame->bytes[i];

        frame->bytes[3 * i] = (uint8_t)digits[byte >> 4];
        frame->bytes[3 * i + 1] = (uint8_t)digits[byte & 0x0F];
        frame->bytes[3 * i + 2] = ' ';
    }
    frame->length = 3 * frame->length - 1;
}

static size_t increase_and_seal(sicp_sim_frame *frame, size_t at)
{
    frame->bytes[at]++;
    sicp_sim_frame_seal(frame);
    return at;
}

static size_t overstate_length(sicp_sim_frame *frame)
{
    const sicp_slot *slot = &frame->layout->length;
    const uint8_t first = frame->bytes[slot->at];

    if (slot->size == 1)
        return increase_and_seal(frame, slot->at);
    sicp_slot_write(frame->layout->framing, slot, (unsigned)sicp_slot_read(slot, frame->bytes) + 1,
                    frame->bytes);
    sicp_sim_frame_seal(frame);
    return slot->at + (size_t)(frame->bytes[slot->at] == first);
}

/* The first byte that has a fixed value and is no part of the header or the code; 0 if there is none. */
static size_t find_fixed(const sicp_layout *layout)
{
    for (unsigned i = 0; i < layout->check_count; i++) {
        if (layout->checks[i].demand == SICP_DEMAND_FIXED &&
            sicp_layout_slot_at(layout, layout->checks[i].at)->field != SICP_FIELD_CODE)
            return layout->checks[i].at;
    }
    return 0;
}

bool sicp_sim_can_spoil(const sicp_layout *layout, sicp_sim_damage damage)
{
    switch (damage) {
    case SICP_SIM_BAD_LENGTH:
        return layout->length.size;
    case SICP_SIM_BAD_FIXED:
        return find_fixed(layout);
    case SICP_SIM_LINE_END:
        return !layout->framing->allows_line_ends;
    default:
        return true;
    }
}

size_t sicp_sim_spoil(sicp_sim_random *random, sicp_sim_frame *frame, sicp_sim_damage damage)
{
    const sicp_layout *layout = frame->layout;
    uint8_t *bytes = frame->bytes;
    uint32_t length = (uint32_t)frame->length;
    size_t at = sicp_sim_below(random, length);

    switch (damage) {
    case SICP_SIM_BAD_TRAILER:
        bytes[length - 1] ^= (uint8_t)(1 + sicp_sim_below(random, 255));
        return length - 1;
    case SICP_SIM_BAD_LENGTH:
        return overstate_length(frame);
    case SICP_SIM_BAD_FIXED:
        return increase_and_seal(frame, find_fixed(layout));
    case SICP_SIM_CUT:
        frame->length = 1 + sicp_sim_below(random, length - 2);
        return frame->length;
    case SICP_SIM_FLIP_BIT:
        bytes[at] ^= (uint8_t)(1U << sicp_sim_below(random, 8));
        return at;
    case SICP_SIM_DROP_BYTE:
        memmove(bytes + at, bytes + at + 1, --frame->length - at);
        return at;
    case SICP_SIM_INSERT_BYTE:
        at = 1 + sicp_sim_below(random, length - 1);
        memmove(bytes + at + 1, bytes + at, frame->length++ - at);
        bytes[at] = (uint8_t)sicp_sim_below(random, 256);
        return at;
    case SICP_SIM_HEX_TEXT:
        spell_as_hex(frame);
        return 0;
    default:
        bytes[frame->length++] = '\r';
        bytes[frame->length++] = '\n';
        return length;
    }
}
