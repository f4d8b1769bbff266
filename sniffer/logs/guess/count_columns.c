#include "sniffer/logs/guess/count_columns.h"

enum {
    ENOUGH_LINES = 10000
};

/* How many numbers make up so many bytes at this end, or -1 if none do. */
static int count_numbers(const sicp_margin *margin, uint32_t bytes)
{
    for (int count = 0; count <= margin->inside; count++) {
        if (margin->bytes[count] == bytes)
            return count + margin->outside <= SICP_WIDEST_MARGIN ? count + margin->outside : -1;
    }
    return -1;
}

void sicp_columns_vote(sicp_column_votes *votes, const sicp_run *run, const sicp_frames *frames)
{
    const uint32_t spare[] = {frames->first, run->length - frames->end};
    unsigned directions = (frames->counts[0] ? 1U : 0U) | (frames->counts[1] ? 2U : 0U);

    if (!frames->framed || votes->lines == ENOUGH_LINES)
        return;
    votes->lines++;
    for (size_t side = 0; side < G_N_ELEMENTS(spare); side++) {
        const sicp_margin *margin = &run->margins[side];
        int count = count_numbers(margin, spare[side]);
        uint32_t last = votes->ends[side].value;

        if (count >= 0)
            votes->ends[side].votes[count]++;
        if (count <= 0)
            continue;

        /* A stray byte is written as the others are, is the same each time, and comes from one side. */
        bool is_count =
            margin->value == frames->framed || margin->value / 10 * 16 + margin->value % 10 == frames->framed;
        bool is_counting = margin->value != last && MAX(margin->value, last) - MIN(margin->value, last) <= 2;
        bool is_on_both_sides = !(votes->ends[side].directions & directions);
        votes->ends[side].is_proven |=
            margin->outside || margin->is_set_apart ||
            (votes->ends[side].directions && (is_count || is_counting || is_on_both_sides));
        votes->ends[side].directions |= (uint8_t)directions;
        votes->ends[side].value = margin->value;
    }
}

sicp_log_range sicp_columns_trim(const sicp_column_votes *votes, const sicp_run *run)
{
    uint32_t spare[2] = {0};

    for (size_t side = 0; side < G_N_ELEMENTS(spare); side++) {
        const sicp_margin *margin = &run->margins[side];

        for (int count = 1; votes->ends[side].is_proven && count <= SICP_WIDEST_MARGIN; count++) {
            if (votes->ends[side].votes[count] * 5 >= votes->lines * 4)
                spare[side] = margin->bytes[CLAMP(count - margin->outside, 0, margin->inside)];
        }
    }
    if (spare[0] + spare[1] >= run->length)
        return (sicp_log_range){0, run->length};
    return (sicp_log_range){spare[0], run->length - spare[1]};
}

void sicp_counts_vote(sicp_column_votes *votes, const uint32_t *stated, uint32_t shown)
{
    for (sicp_count_place place = 0; place < SICP_COUNT_PLACES; place++) {
        if (stated[place] && votes->counts[place][0] + votes->counts[place][1] < ENOUGH_LINES)
            votes->counts[place][stated[place] == shown + 1]++;
    }
}

bool sicp_counts_disagree(const sicp_column_votes *votes, const uint32_t *stated, uint32_t shown, bool is_cut)
{
    for (sicp_count_place place = 0; place < SICP_COUNT_PLACES; place++) {
        uint32_t wrong = votes->counts[place][0];
        uint32_t right = votes->counts[place][1];
        /* A length may also be that of the payload, or of a buffer. Whole frames show which. */
        bool is_count = place == SICP_COUNT_NAMED ? right > wrong || (stated[place] > shown && wrong <= 1)
                                                  : right > 1 && right > 3 * wrong;

        /* If the tool cuts every frame short, no line can show that. */
        is_count |=
            is_cut && !right && !wrong && stated[place] > shown + 1 && stated[place] <= SICP_FRAMES_WINDOW;

        if (is_count && stated[place] && stated[place] != shown + 1)
            return true;
    }
    return false;
}
