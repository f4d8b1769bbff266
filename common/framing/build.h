/* Builds a frame from what it should say. */
#ifndef SICP_FRAMING_BUILD_H
#define SICP_FRAMING_BUILD_H

#include "common/framing/layout.h"

typedef enum {
    SICP_OUTCOME_NONE,
    SICP_OUTCOME_ACK,
    SICP_OUTCOME_REFUSAL,
} sicp_outcome;

/* What a frame says, apart from its form. */
typedef struct {
    uint16_t id;
    uint8_t group;        /* where the form has one */
    uint8_t kind;         /* sicp_kind; these two choose among the forms */
    uint8_t outcome;      /* sicp_outcome */
    sicp_command_key key; /* what does not fit the form's code goes before the data */
    const uint8_t *data;  /* may be NULL if there is none. Of a refusal, its status */
    size_t size;          /* at most SICP_MAX_DATA */
    size_t plain_size;    /* how many of the last bytes are characters, even where data is sent in hex */
    uint8_t request_kind; /* sicp_kind of the request that a refusal answers */
} sicp_message;

/* Writes a faultless frame that has the direction and the style of `like`, in whichever of its framing's
 * forms suits the message. Returns its size, or 0 if none can hold it. */
size_t sicp_layout_build(const sicp_layout *like, const sicp_message *message, uint8_t bytes[SICP_MAX_FRAME]);

/* The layout, with the direction and style of `like`, of which the bytes are exactly one faultless frame; or
 * NULL. */
const sicp_layout *sicp_layout_built(const sicp_layout *like, const uint8_t *bytes, size_t length);

#endif
