/* Learns which lines carry the traffic. Lines with the same words and notation have one shape. If enough of a
 * shape's bytes form frames, every line of that shape is data, the damaged ones too. */
#ifndef SICP_LOGS_SHAPES_H
#define SICP_LOGS_SHAPES_H

#include "sniffer/logs/layout/line.h"
#include "sniffer/logs/layout/margins.h"

#define SICP_MOST_MODELS 64

typedef struct sicp_shape_record {
    uint64_t key;
    unsigned users;
    /* What it is. */
    uint64_t origin;
    uint32_t separator;
    uint16_t field_count;
    uint8_t notation;
    uint8_t place; /* the bracket before its bytes, a space for none, or 0 or 1 if they start the line */
    bool is_worded;
    /* What its lines have held. All from here on is unlearned together. */
    uint64_t lines;
    uint64_t evident_lines;
    uint64_t bytes;
    uint64_t framed;    /* bytes */
    uint64_t pieced;    /* those of them in frames that took several lines */
    uint64_t opened;    /* bytes of other lines, which begin as frames do */
    bool has_frames[3]; /* by sicp_direction */
    bool has_headers;   /* on some of those */
    bool has_pieces;    /* a line of several escapes or numbers has held no frame */
    bool is_by_chance;  /* perhaps: its frames were all pieced together, and are few */
    bool has_tag[2];    /* a firm one, by sicp_wire */
    /* How its frames were written. */
    bool has_singles;
    bool has_lone_digit; /* on a line since its last frame */
    bool has_groups;
    bool precedes_word;  /* at once */
    bool precedes_words; /* anywhere */
    sicp_margin_votes margins;
    sicp_frame_trail trails[SICP_WIRE_BOTH + 1];
} sicp_shape_record;

typedef struct {
    const sicp_catalog *catalog;
    GHashTable *table;
    unsigned room;
    bool is_typed;
    uint64_t lines;
    uint64_t frame_count;
    bool has_whole_frames;                /* on one line */
    uint64_t framed[SICP_NOTATION_COUNT]; /* bytes */
    uint32_t separator;                   /* in the latest list that held a frame */
    bool has_taught;                      /* a line has shown the finder what to expect */
    bool has_begun;                       /* a line has been judged to be data */
    /* The shapes that are data, as of the last summing up. */
    sicp_shape_record *models[SICP_MOST_MODELS];
    unsigned model_count;
    uint64_t most_framed; /* bytes, in any one of them */
    bool has_replies;
    bool has_worded_model;
    bool has_captioned_model; /* one with no words, but a time or a tag */
    bool carries[2];          /* by sicp_wire */
} sicp_shapes;

/* With `is_typed`, whatever is hex is bytes. */
sicp_shapes *sicp_shapes_new(const sicp_catalog *catalog, bool is_typed);
void sicp_shapes_free(sicp_shapes *shapes);

/* Learns from a line, which must be forgotten before it is freed. Tells the finder what to expect. */
void sicp_shapes_learn(sicp_shapes *shapes, sicp_log_line *line, sicp_finder *finder);
void sicp_shapes_forget(const sicp_log_line *line);
/* Keeps only how the bytes are written, so that the last `line_count` lines can be learned from again. */
void sicp_shapes_unlearn(sicp_shapes *shapes, unsigned line_count);
/* False if nothing learned so far could make the line data. */
bool sicp_shapes_may_want(const sicp_log_line *line);
/* Call this after learning, and before judging. */
void sicp_shapes_sum_up(sicp_shapes *shapes);

/* A frame with a header is no accident. Any other kind, or a mere opening, may be, so those must be a fair
 * share of the bytes. */
static inline bool sicp_shape_is_data(const sicp_shape_record *known)
{
    uint64_t hits = (known->is_by_chance ? 0 : known->framed) + known->opened;

    return known->has_headers || (hits && hits * (known->opened ? 8 : 4) >= known->bytes);
}

static inline bool sicp_shape_is_parted_otherwise(const sicp_shape_record *known, const sicp_run *run)
{
    return known->separator && run->separator && run->separator != known->separator;
}

static inline bool sicp_shape_is_mostly_evident(const sicp_shape_record *known)
{
    return known->evident_lines * 2 >= known->lines;
}

/* The bytes of a reading, without the numbers at its ends that its shape has shown to be something else. */
static inline sicp_extent sicp_shapes_trim(const sicp_log_reading *reading)
{
    return sicp_margins_trim(&reading->shape->margins, &reading->run);
}

#endif
