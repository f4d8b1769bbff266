/* Says what a frame is under its candidates. Polling repeats the same few frames, so recent answers are kept.
 */
#ifndef SICP_DECODE_DECODER_H
#define SICP_DECODE_DECODER_H

#include "common/decode/reading.h"

/* As much of the best reading as the judge needs of every frame. */
typedef struct {
    sicp_dialect_set shown_in;
    const sicp_command *command; /* may be NULL */
    uint8_t kind;                /* sicp_kind, as it is shown */
    uint8_t outcome;             /* sicp_outcome */
    uint8_t power;               /* sicp_power */
    bool is_clean;
    bool all_refuse;
    bool has_model;
} sicp_decoding;

void sicp_decode(const sicp_frame *frame, sicp_decoding *decoding);

enum {
    SICP_DECODER_BITS = 11
};

/* Everything that the decoding of a short frame with right fixed bytes depends on. */
typedef struct {
    sicp_command_key key;
    uint64_t rest;                /* of the data, past what the key holds */
    sicp_command_key request_key; /* unless that is a Set, whose data does not matter */
    uint64_t circumstances;
    sicp_dialect_set candidates;
    sicp_dialect_set request_shown_in;
} sicp_decoder_question;

typedef struct {
    sicp_decoder_question question;
    sicp_decoding decoding;
} sicp_decoder_entry;

/* For the frames of one catalog. Starts as zeros. */
typedef struct {
    sicp_decoder_entry recent[1 << SICP_DECODER_BITS];
} sicp_decoder;

/* The same result as sicp_decode(). `is_faultless` promises that the frame's fixed bytes are right. */
void sicp_decoder_run(sicp_decoder *decoder, const sicp_frame *frame, bool is_faultless,
                      sicp_decoding *decoding);

/* Gives the frame the dialects that it is shown in, and its kind. */
static inline void sicp_decoding_apply(const sicp_decoding *decoding, sicp_frame *frame)
{
    frame->shown_in = decoding->shown_in;
    frame->kind = decoding->kind;
    frame->acknowledges = decoding->outcome == SICP_OUTCOME_ACK && frame->shape == SICP_SHAPE_GOOD;
}

#endif
