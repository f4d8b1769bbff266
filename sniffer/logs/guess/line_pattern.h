/* Learns which lines carry the traffic. Lines with the same words before their bytes, in the same notation,
 * have one pattern. If a pattern's bytes form frames, every line of it is traffic, the damaged ones too. */
#ifndef SICP_LOGS_LINE_PATTERN_H
#define SICP_LOGS_LINE_PATTERN_H

#include "sniffer/logs/guess/count_columns.h"

typedef struct sicp_line_pattern {
    uint64_t key;
    unsigned users; /* lines in memory */
    /* What its lines have held. */
    uint64_t lines;
    uint64_t evident_lines; /* that look like bytes, frames or no frames */
    uint64_t bytes;
    uint64_t framed; /* bytes in frames */
    uint64_t pieced; /* those of them in weak frames that took several lines */
    uint64_t opened; /* bytes of other lines, which begin as frames do */
    uint64_t frame_count;
    bool is_sure;    /* one of its frames was not weak */
    bool has_tag[2]; /* a firm one, by sicp_wire */
    /* How its frames were written. */
    uint32_t separator;
    bool has_singles;
    bool has_groups;
    bool precedes_words;
    sicp_column_votes columns;
    sicp_frame_trail trails[SICP_WIRE_BOTH + 1];
} sicp_line_pattern;

typedef struct {
    sicp_finder *finder;
    GHashTable *table;
    unsigned room;
    bool is_typed;
    bool has_taught; /* a line has shown the finder what to expect */
    bool has_begun;  /* a line has been judged to be traffic */
    /* What the lines of traffic have in common. */
    uint64_t lines;
    uint64_t framed[SICP_NOTATION_COUNT]; /* bytes */
    uint64_t most_hits;                   /* of any one pattern */
    uint64_t origins[31];                 /* each in the place that it hashes to, plus 1 */
    uint32_t separator;                   /* in the latest list that held a frame */
    unsigned most_fields;
    bool has_frames;
    bool has_whole_frames; /* on one line */
    bool has_replies;
    bool has_words;
    bool has_wordless_captions; /* a time or a tag, and no words */
    bool carries[2];            /* by sicp_wire */
} sicp_line_patterns;

/* `is_typed` is for --hex, where whatever is hex is bytes. What is learned goes into the finder's settings.
 */
sicp_line_patterns *sicp_line_patterns_new(sicp_finder *finder, bool is_typed);
void sicp_line_patterns_free(sicp_line_patterns *patterns);

/* Learns from a line, which must be forgotten before it is freed. */
void sicp_line_patterns_learn(sicp_line_patterns *patterns, sicp_log_line *line);
void sicp_line_patterns_forget(const sicp_log_line *line);
/* Keeps only how the bytes are written, so that the lines can be learned from again. */
void sicp_line_patterns_unlearn(sicp_line_patterns *patterns);
/* Whether a line of traffic has had the names that this wording has. */
bool sicp_line_patterns_know_origin(const sicp_line_patterns *patterns, const sicp_log_wording *wording);

/* How many of its bytes are in frames, or begin as frames do. A few weak frames, each pieced together from
 * several lines, may be chance, and do not count. */
static inline uint64_t sicp_line_pattern_hits(const sicp_line_pattern *pattern)
{
    bool is_chance = pattern->pieced == pattern->framed &&
                     (pattern->frame_count < 2 || pattern->pieced * 2 < pattern->bytes);

    return (is_chance ? 0 : pattern->framed) + pattern->opened;
}

/* A sure frame is no accident. Weak ones, or mere openings, must be a fair share of the bytes. */
static inline bool sicp_line_pattern_is_traffic(const sicp_line_pattern *pattern)
{
    uint64_t hits = sicp_line_pattern_hits(pattern);

    return pattern->is_sure || (hits && hits * (pattern->opened ? 8 : 4) >= pattern->bytes);
}

static inline bool sicp_line_pattern_is_mostly_evident(const sicp_line_pattern *pattern)
{
    return pattern->evident_lines * 2 >= pattern->lines;
}

#endif
