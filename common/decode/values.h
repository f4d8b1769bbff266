/* Reads a frame's data by a list of parameters. */
#ifndef SICP_DECODE_VALUES_H
#define SICP_DECODE_VALUES_H

#include "common/decode/payload.h"

/* From best to worst. */
typedef enum {
    SICP_FIT_GOOD,
    SICP_FIT_BAD_VALUE,
    SICP_FIT_BAD_SIZE,
    SICP_FIT_UNKNOWN_CODE,
} sicp_fit;

typedef struct {
    const sicp_param *param;
    uint32_t number; /* as sent; of a list, the first that is not valid, or else the first */
    uint16_t field;
    uint16_t offset; /* in the frame */
    uint16_t length; /* likewise; 0 if taken from the request */
    uint8_t size;    /* of the bytes that those spell */
    bool valid;
} sicp_value;

/* Its `size` bytes. The result may point into `room`. */
static inline const uint8_t *sicp_value_bytes(const sicp_frame *frame, const sicp_value *value,
                                              sicp_unspelt *room)
{
    return sicp_frame_spelt_bytes(frame, (sicp_extent){value->offset, value->length}, value->param, room);
}

typedef struct {
    const sicp_rule *broken_rule;
    uint8_t fit;             /* sicp_fit */
    uint16_t wrong_reserved; /* the offset of a reserved byte of a request that is not 00, or 0 */
    uint16_t rule_offset;    /* the bytes that break the rule */
    uint16_t rule_length;
    uint8_t min_size;
    uint8_t max_size;
    uint8_t size;
    sicp_extent whole;   /* in the frame */
    sicp_extent unused;  /* what the values do not cover */
    sicp_extent surplus; /* what lies past `max_size`, or the whole if nothing does */
    uint8_t count;
    sicp_value values[SICP_MAX_VALUES];
} sicp_data;

static inline void sicp_data_start(sicp_data *data)
{
    memset(data, 0, offsetof(sicp_data, values));
}

/* Adds the values to those that `data` has. `params` and `rules` may be NULL. Values that are there are kept
 * even when the size is wrong. */
void sicp_data_read(sicp_data *data, const sicp_param *params, const sicp_rule *rules,
                    const sicp_payload *payload);

/* For data that no parameters describe. */
void sicp_data_locate(sicp_data *data, const sicp_payload *payload);

/* Whether every condition of the parameter holds, given the values before it. */
bool sicp_param_applies(const sicp_param *param, const sicp_data *data, const sicp_payload *payload);
/* Whether a byte or a word may hold this number. */
bool sicp_param_allows(const sicp_param *param, unsigned number, sicp_side side);

/* Each returns NULL if there is none. */
const sicp_value *sicp_data_find(const sicp_data *data, unsigned field);
const sicp_value *sicp_data_invalid_value(const sicp_data *data);

#endif
