/* Reads a frame under one dialect: which command it is, its values, and how well they fit. No text is made.
 */
#ifndef SICP_DECODE_READING_H
#define SICP_DECODE_READING_H

#include "common/decode/values.h"

typedef struct {
    const sicp_command *command; /* NULL for an unknown code, or a status that names no command */
    const sicp_choice *label;    /* what was asked for, if that names the command better */
    sicp_command_key key;        /* of the command, as the frame bears it; 0 if there is none */
    const sicp_param *params;    /* that the data was read by; may be NULL */
    uint8_t kind;                /* sicp_kind */
    uint8_t outcome;             /* sicp_outcome */
    uint16_t wrong_fixed;        /* the offset of a wrong fixed or reserved byte, or 0 */
    sicp_data data;
} sicp_reading;

/* The frame is not junk. */
void sicp_read(const sicp_dialect_table *dialect, const sicp_frame *frame, sicp_reading *reading);

/* The data that was read. The result may point into `room`. */
sicp_payload sicp_reading_payload(const sicp_reading *reading, const sicp_frame *frame, sicp_unspelt *room);

typedef enum {
    SICP_POWER_UNCHANGED,
    SICP_POWER_OFF,
    SICP_POWER_ON,
} sicp_power;

/* What a Set, a report or an ACK that repeats its Set says of the display's power. */
sicp_power sicp_reading_power(const sicp_reading *reading);

/* What the candidates make of a frame between them. */
typedef struct {
    sicp_dialect_set winners; /* those that fit best */
    bool all_refuse;
    sicp_reading best; /* under the first of `winners` */
} sicp_consensus;

/* `candidates` is not empty. */
void sicp_read_all(sicp_dialect_set candidates, const sicp_frame *frame, sicp_consensus *consensus);

/* Those of `dialects` that have the frame's framing, and in which it fits at least as well as `fit`. */
sicp_dialect_set sicp_read_fitting(const sicp_frame *frame, sicp_dialect_set dialects, sicp_fit fit);

/* Whether nothing at all is wrong with its content. */
static inline bool sicp_reading_is_clean(const sicp_reading *reading)
{
    return reading->data.fit == SICP_FIT_GOOD && !reading->wrong_fixed;
}

/* A sicp_rater: 0 if some candidate finds nothing wrong, 1 if only another dialect does, and otherwise 2. */
unsigned sicp_read_rate(const sicp_frame *frame);

#endif
