/* Reads a frame's data by a list of parameters. */
#ifndef SICP_DECODE_VALUES_H
#define SICP_DECODE_VALUES_H

#include "common/framing/framings.h"

/* From best to worst. */
typedef enum {
    SICP_FIT_GOOD,
    SICP_FIT_BAD_VALUE,
    SICP_FIT_BAD_SIZE,
    SICP_FIT_UNKNOWN_CODE,
} sicp_fit;

typedef struct {
    const sicp_param *param;
    uint16_t number; /* as sent; of a list, the first that is not valid, or else the first */
    uint16_t field;
    uint8_t offset; /* in the frame */
    uint8_t length; /* 0 if taken from the request */
    bool valid;
} sicp_value;

typedef struct {
    const sicp_rule *broken_rule;
    uint8_t fit;            /* sicp_fit */
    uint8_t wrong_reserved; /* the offset of a reserved byte of a request that is not 00, or 0 */
    uint8_t rule_offset;    /* the bytes that break the rule */
    uint8_t rule_length;
    uint8_t min_size;
    uint8_t max_size;
    uint8_t used; /* bytes that the values cover */
    uint8_t count;
    sicp_value values[SICP_MAX_VALUES];
} sicp_data;

/* The data bytes of a frame, or of one being built. */
typedef struct {
    const uint8_t *bytes;
    uint8_t offset; /* in the frame */
    uint8_t size;
    uint8_t side; /* sicp_side */
    bool is_old;
} sicp_payload;

/* Only for a frame that has a code. */
static inline sicp_payload sicp_frame_payload(const sicp_frame *frame)
{
    return (sicp_payload){
        sicp_frame_data(frame), (uint8_t)(frame->layout->code_at + 1), (uint8_t)sicp_frame_data_size(frame),
        frame->direction == SICP_DIRECTION_REQUEST ? SICP_IN_REQUESTS : SICP_IN_REPLIES, frame->is_old};
}

/* The group of displays that a request is addressed to; 0 for none. */
static inline unsigned sicp_frame_group(const sicp_frame *frame)
{
    size_t at = frame->layout->group_at;

    return at && at < frame->length && frame->direction == SICP_DIRECTION_REQUEST ? frame->bytes[at] : 0;
}

static inline void sicp_data_start(sicp_data *data)
{
    memset(data, 0, offsetof(sicp_data, values));
}

/* Adds the values to those that `data` has. `params` and `rules` may be NULL. Values that are there are kept
 * even when the size is wrong. */
void sicp_data_read(sicp_data *data, const sicp_param *params, const sicp_rule *rules,
                    const sicp_payload *payload);

/* Whether every condition of the parameter holds, given the values before it. */
bool sicp_param_applies(const sicp_param *param, const sicp_data *data, const sicp_payload *payload);
/* Whether a byte or a word may hold this number. */
bool sicp_param_allows(const sicp_param *param, unsigned number, sicp_side side);

/* Each returns NULL if there is none. */
const sicp_value *sicp_data_find(const sicp_data *data, unsigned field);
const sicp_value *sicp_data_invalid_value(const sicp_data *data);

#endif
