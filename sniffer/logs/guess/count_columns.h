/* The numbers that stand beside a line's bytes.
 *
 * Some are written just as bytes are: a count, a line number or a channel letter. What stands beside every
 * good frame, in the same place, is part of the format. And one may state how many bytes there are, which
 * shows when the tool has left some out. */
#ifndef SICP_LOGS_COUNT_COLUMNS_H
#define SICP_LOGS_COUNT_COLUMNS_H

#include "sniffer/logs/guess/line.h"

typedef enum {
    SICP_COUNT_NAMED,  /* "9 bytes", "len=9" */
    SICP_COUNT_BEFORE, /* a number just before the bytes */
    SICP_COUNT_AFTER,  /* the last on the line */
    SICP_COUNT_PLACES,
} sicp_count_place;

/* What the lines of one pattern have had beside their frames. Starts as zeros. */
typedef struct {
    uint32_t lines;
    struct {
        uint32_t votes[SICP_WIDEST_MARGIN + 1]; /* how many lines had so many numbers at this end */
        uint32_t value;                         /* the outermost, on the last line that had any */
        uint8_t directions;                     /* a bit for each sicp_direction that had any */
        bool is_proven;                         /* they are no bytes */
    } ends[2];
    /* How often the number in each place differed from the count of bytes [0], and matched it [1]. */
    uint32_t counts[SICP_COUNT_PLACES][2];
} sicp_column_votes;

void sicp_columns_vote(sicp_column_votes *votes, const sicp_run *run, const sicp_frames *frames);
/* Which of the run's bytes are meant as such. */
sicp_log_range sicp_columns_trim(const sicp_column_votes *votes, const sicp_run *run);

/* `stated` has each number plus 1, or 0 for none. Vote only with bytes that are whole frames. */
void sicp_counts_vote(sicp_column_votes *votes, const uint32_t *stated, uint32_t shown);
/* `is_cut` says that the bytes are too few for a frame, and that no line like theirs has held one. */
bool sicp_counts_disagree(const sicp_column_votes *votes, const uint32_t *stated, uint32_t shown,
                          bool is_cut);

#endif
