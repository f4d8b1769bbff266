/* Reads, checks and builds a frame of any framing, by its layout. */
#ifndef SICP_FRAMING_LAYOUT_H
#define SICP_FRAMING_LAYOUT_H

#include "common/framing/framing.h"

static inline size_t sicp_layout_min_size(const sicp_layout *layout)
{
    return layout->code_at + 2U;
}

/* The size that the length byte declares, or 0 if no frame can have it. */
static inline size_t sicp_layout_declared_size(const sicp_layout *layout, const uint8_t *bytes)
{
    size_t size = (size_t)bytes[layout->length_at] + layout->uncounted;

    return size - sicp_layout_min_size(layout) <= SICP_MAX_DATA ? size : 0;
}

/* What the last of `size` bytes should be. */
static inline uint8_t sicp_layout_trailer(const sicp_layout *layout, const uint8_t *bytes, size_t size)
{
    const sicp_framing *framing = layout->framing;

    return sicp_framing_has_checksum(framing) ? sicp_xor(bytes, size - 1) : (uint8_t)framing->delimiter;
}

/* NULL if the layout has no such type, or none at all. */
static inline const sicp_frame_type *sicp_layout_type(const sicp_layout *layout, uint8_t byte)
{
    for (const sicp_frame_type *type = layout->types; type && type->name; type++) {
        if (type->byte == byte)
            return type;
    }
    return NULL;
}

/* The offset of the first wrong fixed byte among `length` bytes that lies after `after`, or 0. */
static inline size_t sicp_layout_wrong_fixed_after(const sicp_layout *layout, const uint8_t *bytes,
                                                   size_t length, size_t after)
{
    size_t type_at = layout->code_at - 1U;

    for (unsigned i = 0, at; (at = layout->fixed[i].at) && at < length; i++) {
        if (bytes[at] != layout->fixed[i].value && at > after)
            return at;
    }
    return layout->types && length > type_at && !sicp_layout_type(layout, bytes[type_at]) ? type_at : 0;
}

static inline size_t sicp_layout_wrong_fixed(const sicp_layout *layout, const uint8_t *bytes, size_t length)
{
    return sicp_layout_wrong_fixed_after(layout, bytes, length, 0);
}

/* The same question of a whole frame, which has no wrong byte to find, and so is asked without a branch. */
static inline bool sicp_layout_has_right_fixed(const sicp_layout *layout, const uint8_t *bytes)
{
    unsigned wrong = 0;

    for (unsigned i = 0; i < G_N_ELEMENTS(layout->fixed) - 1; i++)
        wrong |= layout->fixed[i].at ? bytes[layout->fixed[i].at] ^ layout->fixed[i].value : 0U;
    return !wrong && (!layout->types || sicp_layout_type(layout, bytes[layout->code_at - 1]));
}

/* The layout of the other direction, in the same form. */
static inline const sicp_layout *sicp_layout_opposite(const sicp_layout *layout)
{
    return layout->direction == SICP_DIRECTION_REQUEST ? layout + 1 : layout - 1;
}

/* From best to worst: how the tables know a code, going one way with one size of data. */
typedef enum {
    SICP_LISTED,
    SICP_LISTED_WITH_OTHER_SIZE,
    SICP_NOT_LISTED,
} sicp_listing;

/* Of a frame of `size` bytes, at least sicp_layout_min_size(), of which `length` have come, up to its code.
 */
sicp_listing sicp_layout_listing(const sicp_catalog *catalog, const sicp_layout *layout, const uint8_t *bytes,
                                 size_t length, size_t size);

/* What a frame says, apart from its form. */
typedef struct {
    uint8_t id;
    uint8_t group;   /* where the layout has one */
    uint8_t kind;    /* sicp_kind; these two choose the type byte, where the layout has one */
    uint8_t outcome; /* sicp_outcome */
    uint8_t code;
    const uint8_t *data; /* may be NULL if there is none */
    size_t size;         /* at most SICP_MAX_DATA */
} sicp_message;

/* Writes a faultless frame, and returns its size. */
size_t sicp_layout_build(const sicp_layout *layout, const sicp_message *message,
                         uint8_t bytes[SICP_MAX_FRAME]);

/* The rest take a frame that is not junk, or say so. */

static inline bool sicp_frame_is_junk(const sicp_frame *frame)
{
    return frame->shape >= SICP_SHAPE_HEX_TEXT;
}

static inline const sicp_framing *sicp_frame_framing(const sicp_frame *frame)
{
    return frame->layout->framing;
}

static inline bool sicp_frame_has_trailer(const sicp_frame *frame)
{
    return frame->shape != SICP_SHAPE_TRUNCATED && frame->length >= sicp_layout_min_size(frame->layout);
}

/* How many bytes lie between the code and the trailer. */
static inline size_t sicp_frame_data_size(const sicp_frame *frame)
{
    size_t around = frame->layout->code_at + 1U + sicp_frame_has_trailer(frame);

    return frame->length > around ? frame->length - around : 0;
}

/* Only for a frame that has a code. */
static inline const uint8_t *sicp_frame_data(const sicp_frame *frame)
{
    return frame->bytes + frame->layout->code_at + 1;
}

/* The first data byte, which is the label or page that a request asks for; or -1. */
static inline int16_t sicp_frame_item(const sicp_frame *frame)
{
    return (int16_t)(sicp_frame_data_size(frame) ? sicp_frame_data(frame)[0] : -1);
}

/* The label or page that a reply was asked for, or -1. */
static inline int sicp_frame_asked_item(const sicp_frame *reply)
{
    return reply->request_code == reply->code && reply->request_kind != SICP_KIND_SET ? reply->request_item
                                                                                      : -1;
}

/* NULL unless it has a type byte that is right. */
static inline const sicp_frame_type *sicp_frame_type_of(const sicp_frame *frame)
{
    const sicp_layout *layout = frame->layout;

    return layout->types && frame->length >= layout->code_at
               ? sicp_layout_type(layout, frame->bytes[layout->code_at - 1])
               : NULL;
}

/* Whether it has the code that marks a status, and so may answer any command. */
static inline bool sicp_frame_has_status_code(const sicp_frame *frame)
{
    return frame->code >= 0 && frame->code == sicp_frame_framing(frame)->status_code;
}

/* For a request with a monitor ID. */
static inline sicp_expectation sicp_frame_expectation(const sicp_frame *frame)
{
    const sicp_framing *framing = sicp_frame_framing(frame);

    if (frame->id == SICP_BROADCAST_ID)
        return SICP_ANSWER_FORBIDDEN;
    return framing->expect ? framing->expect(frame->layout, frame->bytes, frame->length) : SICP_ANSWER_DUE;
}

/* Gives the frame its layout, and the direction, ID and code that follow from it. */
static inline void sicp_frame_set_layout(sicp_frame *frame, const sicp_layout *layout)
{
    frame->layout = layout;
    frame->direction = layout->direction;
    frame->id = (int16_t)(frame->length > layout->id_at ? frame->bytes[layout->id_at] : -1);
    frame->code = (int16_t)(frame->length > layout->code_at ? frame->bytes[layout->code_at] : -1);
}

/* A frame that stands alone: it answers nothing, and has the candidates that a display starts with. It points
 * at `bytes`. */
sicp_frame sicp_frame_of(const sicp_catalog *catalog, const sicp_layout *layout, const uint8_t *bytes,
                         size_t length);

#endif
