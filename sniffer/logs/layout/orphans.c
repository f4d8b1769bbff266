#include "sniffer/logs/layout/orphans.h"

#include "sniffer/logs/layout/shapes.h"

#include <string.h>

enum {
    LONGEST_ORPHAN = 16, /* characters */
    MOST_LESSONS = 256,  /* in a batch, since headings are few and soon seen */
};

static const sicp_shape_record no_shape;

const sicp_log_reading sicp_orphan_reading = {
    .run.has_column = true, .shape = (sicp_shape_record *)&no_shape, .verdict = SICP_READING_UNREAD};

static bool has_data(const sicp_log_line *line)
{
    for (unsigned i = 0; i < line->reading_count; i++) {
        if (line->readings[i].verdict == SICP_READING_DATA)
            return true;
    }
    return false;
}

/* 0 unless `above` could be the heading of `line`. */
static uint64_t phrase_of_heading(const sicp_log_line *above, const sicp_log_line *line)
{
    if (line->time.kind || above->ordinal + 1 != line->ordinal)
        return 0;

    sicp_wording wording = sicp_log_line_wording(above);
    return above->time.kind || wording.tag.strength ? wording.phrase : 0;
}

void sicp_orphans_learn(sicp_orphans *orphans, sicp_log_line *const *lines, size_t count)
{
    unsigned lessons = 0;

    for (size_t i = 1; i < count && lessons < MOST_LESSONS; i++) {
        uint64_t phrase =
            has_data(lines[i]) && !has_data(lines[i - 1]) ? phrase_of_heading(lines[i - 1], lines[i]) : 0;

        if (phrase) {
            orphans->headings[phrase % G_N_ELEMENTS(orphans->headings)] = phrase;
            lessons++;
        }
    }
}

bool sicp_orphans_has(const sicp_orphans *orphans, const sicp_log_line *above, const sicp_log_line *line)
{
    bool is_short = line->length && line->length <= LONGEST_ORPHAN && !strchr(line->text, ' ');
    uint64_t phrase = is_short ? phrase_of_heading(above, line) : 0;

    return phrase && orphans->headings[phrase % G_N_ELEMENTS(orphans->headings)] == phrase;
}
