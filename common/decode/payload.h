/* A frame's data as its parameters see it: without the sub-command, and as bytes however it was spelt. */
#ifndef SICP_DECODE_PAYLOAD_H
#define SICP_DECODE_PAYLOAD_H

#include "common/framing/framings.h"

/* The data bytes of a frame, or of one being built. */
typedef struct {
    const uint8_t *bytes;
    uint16_t offset; /* of the data in the frame */
    uint8_t size;
    uint8_t side; /* sicp_side */
    bool is_old;
    bool is_misspelt; /* it should have been hex digits */
    const uint16_t
        *places; /* from `offset` to each byte, and then to the end; NULL if they follow one another */
} sicp_payload;

/* Where the byte at `at` is in the frame. With the payload's size, where it ends. */
static inline uint16_t sicp_payload_place(const sicp_payload *payload, size_t at)
{
    return (uint16_t)(payload->offset + (payload->places ? payload->places[MIN(at, payload->size)] : at));
}

/* What follows `key` in a frame that starts with it; with key 0, all of the data. `params` are those that
 * will read it, and may be NULL. The result may point into `room`. */
sicp_payload sicp_frame_payload(const sicp_frame *frame, sicp_command_key key, const sicp_param *params,
                                sicp_unspelt *room);

/* The bytes that some of a frame's data spells. The result may point into `room`. */
const uint8_t *sicp_frame_spelt_bytes(const sicp_frame *frame, sicp_extent extent, const sicp_param *param,
                                      sicp_unspelt *room);

#endif
