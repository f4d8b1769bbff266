/* A frame is parsed once, into its `message`. Later stages ask these functions, and do no arithmetic on its
 * bytes. Each takes a frame that is not junk, unless it says otherwise. */
#ifndef SICP_FRAMING_MESSAGE_H
#define SICP_FRAMING_MESSAGE_H

#include "common/framing/build.h"

/* Whom a monitor ID stands for. */
typedef enum {
    SICP_ADDRESS_ONE,
    SICP_ADDRESS_ALL,
    SICP_ADDRESS_GROUP,
    SICP_ADDRESS_ANY, /* whichever display is there: a wildcard, or a form with no ID */
} sicp_address_kind;

/* Some of a frame's bytes. */
typedef struct {
    uint16_t offset;
    uint16_t length;
} sicp_extent;

/* Gives the frame its layout, and the direction, ID, code and message that follow from it. The frame has its
 * bytes and its shape. */
void sicp_frame_parse(sicp_frame *frame, const sicp_layout *layout);

/* A frame that stands alone: it answers nothing, and has the candidates that a display starts with. It points
 * at `bytes`. */
sicp_frame sicp_frame_shaped(const sicp_catalog *catalog, const sicp_layout *layout, sicp_shape shape,
                             const uint8_t *bytes, size_t length);

/* Likewise, taken to be whole. It gets a sibling of the layout, if it is a faultless frame of that instead.
 */
sicp_frame sicp_frame_of(const sicp_catalog *catalog, const sicp_layout *layout, const uint8_t *bytes,
                         size_t length);

/* Tells a reply which request it answers. One that does not name its command in full takes the request's. */
void sicp_frame_answer(sicp_frame *reply, const sicp_frame *request);

/* Copies its bytes into a buffer, and points it at that. One that does not fit is cut short. */
void sicp_frame_keep(sicp_frame *frame, uint8_t *buffer, size_t size);

/* Of any frame. */
static inline bool sicp_frame_is_junk(const sicp_frame *frame)
{
    return frame->shape >= SICP_SHAPE_HEX_TEXT;
}

static inline const sicp_framing *sicp_frame_framing(const sicp_frame *frame)
{
    return frame->layout->framing;
}

/* Whether noise could have made it. Also for junk that has a layout. */
static inline bool sicp_frame_is_weak(const sicp_frame *frame)
{
    return frame->layout->is_weak;
}

/* Whether its bytes alone say which way it went. Also for junk that has a layout. */
static inline bool sicp_frame_shows_direction(const sicp_frame *frame)
{
    return !frame->layout->has_twin;
}

static inline bool sicp_frame_has_checksum(const sicp_frame *frame)
{
    return frame->layout->algorithm;
}

/* Whether all that comes before its data is there. */
static inline bool sicp_frame_has_head(const sicp_frame *frame)
{
    return frame->length >= frame->layout->head_size;
}

static inline bool sicp_frame_has_tail(const sicp_frame *frame)
{
    return frame->shape != SICP_SHAPE_TRUNCATED &&
           frame->length >= frame->layout->head_size + frame->layout->tail_size;
}

/* The size that it says it has, or 0 if it does not say, or none can have that. Also for junk with a layout.
 */
static inline size_t sicp_frame_declared_size(const sicp_frame *frame)
{
    return sicp_layout_knows_size(frame->layout, frame->length)
               ? sicp_layout_declared_size(frame->layout, frame->bytes)
               : 0;
}

/* Where a field of its head is. It is empty if the form lacks the field, or the frame stops before its
 * end. */
sicp_extent sicp_frame_extent(const sicp_frame *frame, sicp_field_id field);

/* The first element of its tail that is wrong, with SICP_FIELD_CHECKSUM or SICP_FIELD_DELIMITER in `*field`.
 * The frame has the shape SICP_SHAPE_BAD_TRAILER. */
sicp_extent sicp_frame_wrong_tail(const sicp_frame *frame, sicp_field_id *field);

/* Its data as it was sent, which may be hex digits: see decode/payload.h for the bytes that they spell. */
static inline sicp_extent sicp_frame_data_extent(const sicp_frame *frame)
{
    return (sicp_extent){frame->layout->head_size, frame->message.data_length};
}

static inline const uint8_t *sicp_frame_data(const sicp_frame *frame)
{
    return frame->bytes + MIN(frame->layout->head_size, frame->length);
}

static inline size_t sicp_frame_data_size(const sicp_frame *frame)
{
    return frame->message.data_length;
}

/* Its code alone, as a key; 0 if it has none. */
static inline sicp_command_key sicp_frame_code(const sicp_frame *frame)
{
    return frame->message.code_size ? sicp_key_prefix(frame->message.key, frame->message.code_size) : 0;
}

/* Whether it has a code that is as wide as a request's. */
static inline bool sicp_frame_names_command(const sicp_frame *frame)
{
    return frame->message.code_size &&
           frame->message.code_size >= sicp_frame_framing(frame)->code_sizes[frame->layout->family];
}

/* The first data byte, which is the label or page that a request asks for; or -1. */
static inline int16_t sicp_frame_item(const sicp_frame *frame)
{
    return (int16_t)sicp_key_byte(frame->message.key, frame->message.code_size);
}

/* The group of displays that a request goes to; 0 for none. */
static inline unsigned sicp_frame_group(const sicp_frame *frame)
{
    const sicp_slot *group = &frame->layout->group;

    return group->size && frame->length >= group->at + group->size &&
                   frame->direction == SICP_DIRECTION_REQUEST
               ? (unsigned)sicp_slot_read(group, frame->bytes)
               : 0;
}

/* The value of its status field, where its form has one; or -1. */
static inline int sicp_frame_status_field(const sicp_frame *frame)
{
    return frame->layout->status.size && sicp_frame_has_head(frame)
               ? sicp_slot_read(&frame->layout->status, frame->bytes)
               : -1;
}

/* Whether it has the code that marks a status, and so may answer any command. */
static inline bool sicp_frame_has_status_code(const sicp_frame *frame)
{
    return frame->code >= 0 && frame->code == sicp_frame_framing(frame)->status_code;
}

/* Whether its bytes alone show that it refuses a request. The dialect may yet take it for a value. */
bool sicp_frame_is_refusal(const sicp_frame *reply);
/* Whether a reply's data, if it has any, begins with that of the request. */
bool sicp_frame_repeats_data(const sicp_frame *reply, const sicp_frame *request);

/* Whether it goes to every display, or to a group by an ID that is no display's. Of any frame. */
static inline bool sicp_frame_is_to_many(const sicp_frame *frame)
{
    return frame->message.address == SICP_ADDRESS_ALL || frame->message.address == SICP_ADDRESS_GROUP;
}

/* Whether the request went to one display, and the reply came from another. */
static inline bool sicp_frame_is_for_another(const sicp_frame *request, const sicp_frame *reply)
{
    return request->id >= 0 && request->id != reply->id && request->message.address == SICP_ADDRESS_ONE &&
           reply->message.address != SICP_ADDRESS_ANY &&
           !(sicp_frame_is_to_many(reply) && sicp_frame_framing(reply)->answers_broadcasts);
}

sicp_address_kind sicp_framing_address(const sicp_framing *framing, int id);

typedef enum {
    SICP_ANSWER_DUE,
    SICP_ANSWER_FORBIDDEN, /* a broadcast */
    SICP_ANSWER_OF_GROUP,  /* allowed from the display whose ID it bears, and forbidden to the others */
    SICP_ANSWER_OF_ANY,    /* a broadcast that any display may answer, and none need */
    SICP_ANSWER_OPTIONAL,
} sicp_expectation;

/* For a request with a monitor ID. */
sicp_expectation sicp_frame_expectation(const sicp_frame *frame);

#endif
