#include "common/decode/payload.h"

sicp_payload sicp_frame_payload(const sicp_frame *frame, sicp_command_key key, const sicp_param *params,
                                sicp_unspelt *room)
{
    const sicp_extent data = sicp_frame_data_extent(frame);
    sicp_spelling spelling = frame->layout->data_spelling;
    size_t skipped =
        sicp_key_size(key) > frame->message.code_size ? sicp_key_size(key) - frame->message.code_size : 0;
    sicp_payload payload = {sicp_frame_data(frame), data.offset, (uint8_t)MIN(data.length, SICP_MAX_DATA),
                            frame->direction == SICP_DIRECTION_REQUEST ? SICP_IN_REQUESTS : SICP_IN_REPLIES,
                            frame->is_old};

    if (sicp_spelling_is_hex(spelling)) {
        size_t hex_count = sicp_params_hex_count(params);

        sicp_unspell(spelling, payload.bytes, data.length,
                     hex_count == SIZE_MAX ? hex_count : hex_count + skipped, room);
        skipped = MIN(skipped, room->size);
        payload.bytes = room->bytes;
        payload.size = room->size;
        payload.is_misspelt = room->is_misspelt;
        payload.places = room->places + skipped;
    } else {
        skipped = MIN(skipped, payload.size);
        payload.offset = (uint16_t)(payload.offset + skipped);
    }
    payload.bytes += skipped;
    payload.size = (uint8_t)(payload.size - skipped);
    return payload;
}

const uint8_t *sicp_frame_spelt_bytes(const sicp_frame *frame, sicp_extent extent, const sicp_param *param,
                                      sicp_unspelt *room)
{
    sicp_spelling spelling = frame->layout->data_spelling;

    if (!sicp_spelling_is_hex(spelling) || param->is_plain)
        return frame->bytes + extent.offset;
    memset(room->bytes, 0, sizeof room->bytes);
    sicp_unspell(spelling, frame->bytes + extent.offset, extent.length, SIZE_MAX, room);
    return room->bytes;
}
