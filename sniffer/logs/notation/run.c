#include "sniffer/logs/notation/run.h"

#include "sniffer/logs/notation/frames.h"

static const struct {
    const char *word;
    const char *name;
} notations[SICP_NOTATION_COUNT] = {
    [SICP_NOTATION_HEX] = {"hex", "hex"},
    [SICP_NOTATION_MARKED] = {"marked-hex", "marked hex"},
    [SICP_NOTATION_DECIMAL] = {"decimal", "decimal"},
    [SICP_NOTATION_OCTAL] = {"octal", "octal"},
    [SICP_NOTATION_BINARY] = {"binary", "binary"},
    [SICP_NOTATION_SWAPPED] = {NULL, "swapped hex"},
    [SICP_NOTATION_BASE64] = {"base64", "base64"},
    [SICP_NOTATION_C_ESCAPES] = {"c-string", "strings with C escapes"},
    [SICP_NOTATION_HEX_ESCAPES] = {"hex-string", "strings with hex escapes"},
    [SICP_NOTATION_DECIMAL_ESCAPES] = {"decimal-string", "strings with decimal escapes"},
    [SICP_NOTATION_DOLLARS] = {"dollar-string", "strings with $ escapes"},
    [SICP_NOTATION_PERCENTS] = {"percent-string", "strings with % escapes"},
    [SICP_NOTATION_BRACKETS] = {"bracket-string", "strings with bytes in brackets"},
    [SICP_NOTATION_CARETS] = {"caret-string", "strings with ^ escapes"},
    [SICP_NOTATION_TEXT] = {"text", "plain text"},
};

const char *sicp_notation_name(sicp_notation notation)
{
    return notations[notation].name;
}

const char *sicp_notation_word(sicp_notation notation)
{
    return notations[notation].word;
}

bool sicp_run_is_evident(const sicp_run *run)
{
    switch (run->notation) {
    case SICP_NOTATION_HEX:
        if (run->item_count == 1)
            return run->length >= (run->has_letter ? 4 : 6);
        return run->item_count - run->single_count >= (run->has_letter ? 3 : 4);
    case SICP_NOTATION_DECIMAL:
    case SICP_NOTATION_OCTAL:
        return run->item_count >= 6;
    case SICP_NOTATION_SWAPPED:
    case SICP_NOTATION_BASE64:
    case SICP_NOTATION_TEXT:
        return false;
    default:
        return run->item_count - run->single_count >= 3 || run->item_count >= 6;
    }
}

uint8_t *sicp_runs_begin(sicp_runs *runs, sicp_run *run, size_t most)
{
    if (runs->length + most >= runs->room) {
        runs->room = (uint32_t)(2 * (runs->length + most) + 1);
        runs->bytes = g_realloc(runs->bytes, runs->room);
    }
    run->at = runs->length;
    run->length = 0;
    return runs->bytes + run->at;
}

void sicp_runs_add(sicp_runs *runs, const sicp_run *run)
{
    sicp_run *place = &runs->runs[runs->count];

    if (runs->count < SICP_MOST_RUNS) {
        runs->count++;
    } else {
        place = runs->runs;
        for (sicp_run *other = place; other < runs->runs + SICP_MOST_RUNS; other++) {
            if (other->length < place->length)
                place = other;
        }

        const sicp_run *lost = place->length > run->length ? run : place;
        runs->has_lost_frames |= sicp_frames_are_whole(runs->catalog, runs->bytes + lost->at, lost->length);
        if (lost == run)
            return;
    }
    *place = *run;
    runs->length = run->at + run->length;
}
