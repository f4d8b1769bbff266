#include "sniffer/logs/guess/choice.h"

#include <string.h>

enum {
    SHORTEST_SURE_RUN = 24, /* bytes, which no title has */
    LONGEST_UNQUOTED = 3,   /* string without an escape, that is bytes on its looks */
    MOST_EXTRA_WORDS = 3,   /* in a line that is like one of ours */
};

#define OTHER SICP_READING_OTHER
#define UNREAD SICP_READING_UNREAD
#define DATA SICP_READING_DATA

static bool is_string(const sicp_log_reading *reading)
{
    return sicp_notation_is_string(reading->run.notation);
}

static bool ends_line(const sicp_log_line *line, const sicp_run *run)
{
    return strspn(line->text + run->extent.end, " \t,;)]}>\"'") + run->extent.end >= line->length;
}

static bool is_quoted(const sicp_log_line *line, const sicp_run *run)
{
    return sicp_is_one_of(sicp_log_character_before(line, run, 1), "\"'[({");
}

/* For a reading that is not taken as traffic. */
static sicp_reading_verdict by_looks(const sicp_run *run)
{
    return sicp_run_is_evident(run) && run->item_count > 1 ? UNREAD : OTHER;
}

/* Whether words follow it, though none follow its pattern's frames, as in "Received 12 bytes". */
static bool is_in_sentence(const sicp_log_reading *reading)
{
    return reading->precedes_words && !reading->pattern->precedes_words;
}

/* Whether the number before it is its length. */
static bool is_counted(const sicp_log_reading *reading)
{
    return reading->wording.follows_number && reading->wording.last_number == reading->run.length + 1;
}

/* A right count shows that a short run is bytes, as in "len=3 060101". */
static bool is_counted_piece(const sicp_log_reading *reading)
{
    return is_counted(reading) && reading->run.length > 2 && !reading->run.precedes_word;
}

/* For a line with words, whose pattern has had no frame. It may still be traffic, as when every reply is
 * noise. */
static sicp_reading_verdict judge_stranger(const sicp_line_patterns *patterns,
                                           const sicp_log_reading *reading)
{
    const sicp_line_pattern *pattern = reading->pattern;
    const sicp_run *run = &reading->run;
    const sicp_tag *tag = &reading->wording.tag;
    bool is_like_traffic = sicp_line_pattern_is_mostly_evident(pattern) && tag->strength;

    if (run->is_last_number || !(sicp_line_pattern_is_mostly_evident(pattern) || sicp_run_is_evident(run) ||
                                 is_counted_piece(reading)))
        return OTHER;
    /* With no frame anywhere, the log must be largely about these bytes. */
    if (!patterns->most_hits)
        return is_like_traffic && pattern->lines * 4 >= patterns->lines &&
                       run->notation != SICP_NOTATION_DECIMAL
                   ? DATA
                   : OTHER;
    /* Lines that both send and receive, and never hold a frame, are another device's. So are bytes that are
     * written differently from the frames. */
    if ((pattern->has_tag[0] && pattern->has_tag[1]) ||
        (patterns->has_frames && !patterns->framed[run->notation]) ||
        (run->separator && run->separator != patterns->separator))
        return OTHER;

    bool is_kin = sicp_line_patterns_know_origin(patterns, &reading->wording);
    bool is_missing_side = !patterns->carries[tag->strength ? tag->wire : SICP_WIRE_DISPLAY];
    if (is_missing_side && is_kin && is_like_traffic)
        return DATA;
    if (is_kin && is_counted_piece(reading))
        return UNREAD;
    if (tag->strength >= SICP_TAG_FIRM)
        return sicp_run_is_evident(run) && (is_missing_side || is_kin) ? UNREAD : OTHER;
    return is_kin && reading->wording.field_count <= patterns->most_fields + MOST_EXTRA_WORDS ? by_looks(run)
                                                                                              : OTHER;
}

static sicp_reading_verdict judge_worded(const sicp_line_patterns *patterns, const sicp_log_reading *reading)
{
    const sicp_line_pattern *pattern = reading->pattern;
    /* Among a day's hashes and identifiers, a few begin as frames do, or are weak ones. But an identifier is
     * a long word, and what may be the log's only replies is not dismissed as one. */
    bool is_identifier =
        !pattern->is_sure && sicp_line_pattern_hits(pattern) < patterns->most_hits &&
        !reading->wording.tag.strength && reading->run.item_count == 1 && reading->run.has_groups &&
        (reading->run.precedes_word ||
         (patterns->has_replies && !pattern->framed && pattern->opened * 2 < pattern->bytes));

    if (!sicp_line_pattern_is_traffic(pattern) || is_identifier)
        return judge_stranger(patterns, reading);
    return reading->opens || !is_in_sentence(reading) || sicp_run_is_evident(&reading->run) ? DATA : OTHER;
}

/* Whether a reading with no words, in a pattern with no frames, is out of keeping with the traffic. */
static bool is_out_of_place(const sicp_line_patterns *patterns, const sicp_log_line *line,
                            const sicp_log_reading *reading, bool is_bare)
{
    const sicp_run *run = &reading->run;
    bool is_evident = sicp_run_is_evident(run);

    if (patterns->has_words && !reading->wording.tag.strength)
        return true;
    if (is_bare)
        return !is_evident && !run->has_letter && patterns->has_begun && !patterns->is_typed;
    if (!run->has_column &&
        (!ends_line(line, run) || (patterns->has_frames && !patterns->framed[run->notation] && !is_evident)))
        return true;
    /* A heading may give the number of bytes. */
    return !is_evident && run->item_count == 1 && !sicp_line_pattern_is_mostly_evident(reading->pattern) &&
           (!patterns->has_wordless_captions || sicp_log_reading_place(line, reading) != ' ');
}

/* For a line with no time, no words and no frame. "20240131", "DEAD BEEF" and "00:11:22:33:44:55" are hex
 * too, so only how it is written can tell whether it is bytes. */
static sicp_reading_verdict judge_bare(const sicp_line_patterns *patterns, const sicp_log_line *line,
                                       const sicp_log_reading *reading)
{
    const sicp_run *run = &reading->run;
    const sicp_line_pattern *pattern = reading->pattern;
    bool is_evident = sicp_run_is_evident(run);
    bool is_unusual =
        (run->has_groups && !pattern->has_groups) ||
        (run->separator != pattern->separator && (run->separator == ':' || run->separator == '-'));

    if (run->has_slip)
        return is_evident || run->item_count > 1 || run->length > 1 ? UNREAD : OTHER;
    if (!is_evident && !ends_line(line, run) && !pattern->framed)
        return OTHER;
    /* "C:\xfer" is no string, but the second half of a frame may be a short one. */
    if (run->notation != SICP_NOTATION_HEX)
        return is_evident || sicp_line_pattern_is_traffic(pattern) || !is_string(reading) ||
                       (patterns->has_begun && run->extent.start <= strspn(line->text, " \t"))
                   ? DATA
                   : OTHER;
    if (patterns->has_begun || line->is_under_time ||
        (pattern->framed && pattern->bytes < 2 * pattern->lines))
        return is_unusual ? UNREAD : DATA;
    return !is_unusual && (is_evident || (run->has_letter && run->has_digit)) ? DATA : SICP_READING_TITLE;
}

/* With no words, a line is bytes if it can be, since it may hold nothing but noise. */
static sicp_reading_verdict judge_wordless(const sicp_line_patterns *patterns, const sicp_log_line *line,
                                           const sicp_log_reading *reading)
{
    const sicp_run *run = &reading->run;
    bool is_bare = sicp_log_reading_is_bare(line, reading) && !run->offset.end;
    bool is_evident = sicp_run_is_evident(run);

    if (!sicp_line_pattern_is_traffic(reading->pattern)) {
        /* Only hex and plain escapes are taken for bytes on their looks. */
        bool needs_frames = is_string(reading) ? run->notation != SICP_NOTATION_C_ESCAPES && !is_evident
                                               : run->is_last_number || run->notation > SICP_NOTATION_MARKED;

        if (needs_frames || (run->has_slip && !is_evident && is_bare))
            return OTHER;
        if (patterns->most_hits && is_out_of_place(patterns, line, reading, is_bare))
            return by_looks(run);
    }
    if (patterns->is_typed || run->has_column || run->offset.end || reading->frames.framed ||
        sicp_log_reading_surely_opens(reading))
        return DATA;
    if (is_in_sentence(reading) &&
        (run->precedes_word || (!is_evident && !is_string(reading) && patterns->most_hits)))
        return is_evident || (run->item_count > 1 && !is_bare) ? UNREAD : OTHER;
    return !is_bare || run->length >= SHORTEST_SURE_RUN ? DATA : judge_bare(patterns, line, reading);
}

/* A string with no escape is only text, unless it may be a piece of a frame. Returns the highest verdict that
 * it may have. */
static sicp_reading_verdict judge_plain(const sicp_log_line *line, const sicp_log_reading *reading)
{
    const sicp_run *run = &reading->run;
    const char *text = line->text + run->extent.start;
    bool is_bare = sicp_log_reading_is_bare(line, reading);
    bool is_word = sicp_is_letter(text[0]) && (run->length == 1 ? is_bare : sicp_is_letter(text[1]));

    if (!sicp_line_pattern_is_traffic(reading->pattern))
        return OTHER;
    if (sicp_log_reading_completes(reading))
        return DATA;
    if (is_bare && (sicp_log_line_has_tag(line) ||
                    ((is_word || run->length > LONGEST_UNQUOTED) && reading->follows_whole_frame)))
        return OTHER;
    /* With no frame left unfinished above it, a few characters on a line of their own may be a heading. */
    if (is_bare && reading->follows_whole_frame && run->length > 1 && !is_quoted(line, run))
        return UNREAD;
    if (is_quoted(line, run) || (!is_word && run->length <= LONGEST_UNQUOTED))
        return DATA;
    return is_word && reading->follows_whole_frame && run->length > LONGEST_UNQUOTED + 1 ? OTHER : UNREAD;
}

/* "A6 0 1" may be a typing mistake, and the 25 in {0xA6, 0x01, 25} may be meant as hex. Such numbers are
 * trusted once lines like this have made frames with them. Beside $A6 they are usual, and always decimal. */
static bool has_doubtful_numbers(const sicp_log_line *line, const sicp_log_reading *reading)
{
    const sicp_run *run = &reading->run;

    if (!run->single_count || reading->pattern->has_singles ||
        memchr(line->text + run->extent.start, '$', run->extent.end - run->extent.start))
        return false;

    sicp_log_range kept = sicp_columns_trim(&reading->pattern->columns, run);
    return run->single_count > (unsigned)((kept.start > 0) + (kept.end < run->length));
}

static sicp_reading_verdict judge(const sicp_line_patterns *patterns, const sicp_log_line *line,
                                  const sicp_log_reading *reading)
{
    const sicp_run *run = &reading->run;
    const sicp_tag *tag = &reading->wording.tag;

    /* If the replies are logged in no other way, the display must not be blamed for silence. */
    if (run->is_only_text)
        return patterns->most_hits && !patterns->has_replies && tag->strength &&
                       tag->wire == SICP_WIRE_DISPLAY
                   ? UNREAD
                   : OTHER;
    /* A count and one byte may pass for a list, but not with the separator of the frames. */
    if (run->separator && reading->pattern->separator && run->separator != reading->pattern->separator &&
        run->item_count <= 3 && line->reading_count > 1 && !reading->opens &&
        !sicp_log_reading_is_bare(line, reading))
        return OTHER;

    sicp_reading_verdict verdict = reading->wording.word_count ? judge_worded(patterns, reading)
                                                               : judge_wordless(patterns, line, reading);
    if (verdict && is_string(reading) && !run->item_count)
        verdict = MIN(verdict, judge_plain(line, reading));
    if (verdict != DATA || (!run->has_slip && !has_doubtful_numbers(line, reading)))
        return verdict;
    return run->has_slip || run->item_count > 1 || tag->strength ? UNREAD : OTHER;
}

static uint32_t width_of(const sicp_log_reading *reading)
{
    return reading->run.extent.end - reading->run.extent.start;
}

/* How much of the log its notation has made sense of. Escapes that all have two digits can be read as octal
 * too, but no program pads those so. */
static uint64_t usage_of(const sicp_line_patterns *patterns, const sicp_run *run)
{
    return patterns->framed[run->notation] * (run->notation == SICP_NOTATION_HEX_ESCAPES ? 3 : 2);
}

#define COMPARE(one, other) ((one) > (other) ? 1 : (one) < (other) ? -1 : 0)

/* Whether `one` is the better of two readings of a line. */
static bool is_better(const sicp_line_patterns *patterns, const sicp_log_reading *one,
                      const sicp_log_reading *other)
{
    const sicp_run *runs[] = {&one->run, &other->run};
    int by_usage = COMPARE(usage_of(patterns, runs[0]), usage_of(patterns, runs[1]));
    bool is_same_text = runs[0]->extent.start == runs[1]->extent.start && is_string(one) == is_string(other);
    /* Where a program sends its bytes as a string, hex in that string is text on the wire. */
    bool are_both_sent = one->pattern->framed && other->pattern->framed && one->wording.word_count &&
                         one->wording.pattern == other->wording.pattern &&
                         runs[0]->notation != SICP_NOTATION_TEXT && runs[1]->notation != SICP_NOTATION_TEXT;
    bool are_separate_lists =
        MAX(runs[0]->notation, runs[1]->notation) < SICP_NOTATION_BASE64 &&
        (runs[0]->extent.end <= runs[1]->extent.start || runs[1]->extent.end <= runs[0]->extent.start);
    const int tests[] = {
        are_both_sent ? COMPARE(is_string(one), is_string(other)) : 0,
        is_same_text && is_string(one) ? by_usage : 0, /* \31 means one thing throughout a log */
        COMPARE(one->frames.is_sure, other->frames.is_sure),
        is_same_text ? by_usage : 0, /* and so does 031 */
        COMPARE(one->frames.framed, other->frames.framed),
        COMPARE(sicp_log_reading_surely_opens(one), sicp_log_reading_surely_opens(other)),
        COMPARE(sicp_line_pattern_is_traffic(one->pattern), sicp_line_pattern_is_traffic(other->pattern)),
        by_usage,
        COMPARE(one->pattern->framed, other->pattern->framed),
        COMPARE(runs[0]->item_count, runs[1]->item_count),
        COMPARE(is_counted(one), is_counted(other)),
        are_separate_lists ? 0 : COMPARE(width_of(one), width_of(other)), /* 114 is no likelier than 6 */
        COMPARE(one->verdict, other->verdict),
        COMPARE(runs[1]->notation, runs[0]->notation),
    };

    for (size_t i = 0; i < G_N_ELEMENTS(tests); i++) {
        if (tests[i])
            return tests[i] > 0;
    }
    /* Of two alike, the first is more likely a count or a label. */
    return runs[0]->extent.start > runs[1]->extent.start;
}

/* A line may hold a request and its reply, or a list of frames. Anything else beside the bytes is about them,
 * but a different good frame is not left out in silence. */
static sicp_reading_verdict judge_beside(const sicp_log_line *line, const sicp_log_reading *one,
                                         const sicp_log_reading *best)
{
    const sicp_tag *tags[] = {&one->wording.tag, &best->wording.tag};
    bool is_same =
        one->run.length == best->run.length &&
        memcmp(sicp_log_reading_bytes(line, one), sicp_log_reading_bytes(line, best), one->run.length) == 0;

    if (one->run.notation == best->run.notation && sicp_run_is_evident(&one->run)) {
        if (tags[0]->strength && tags[1]->strength && tags[0]->wire != tags[1]->wire)
            return sicp_line_pattern_is_traffic(one->pattern) ? one->verdict : OTHER;
        if (sicp_log_reading_surely_opens(one) &&
            (one->direction != best->direction || one->wording.field_count == best->wording.field_count) &&
            !(is_same && sicp_log_reading_place(line, one) != sicp_log_reading_place(line, best)))
            return one->verdict;
    }
    return one->frames.is_sure && one->frames.framed == one->run.length && !is_same ? UNREAD : OTHER;
}

bool sicp_line_may_matter(const sicp_log_line *line)
{
    for (const sicp_log_reading *reading = line->readings; reading < line->readings + line->reading_count;
         reading++) {
        const sicp_run *run = &reading->run;

        if (!reading->wording.word_count || sicp_line_pattern_is_traffic(reading->pattern) ||
            run->offset.end || run->is_only_text || by_looks(run) || is_counted_piece(reading) ||
            (sicp_line_pattern_is_mostly_evident(reading->pattern) &&
             (run->item_count > 1 || reading->wording.tag.strength)))
            return true;
    }
    return sicp_log_line_is_star(line);
}

void sicp_choose_readings(sicp_line_patterns *patterns, sicp_log_line *line)
{
    sicp_log_reading *best = NULL;

    SICP_FOREACH_READING (reading, line)
        reading->verdict = judge(patterns, line, reading);
    SICP_FOREACH_READING (reading, line) {
        for (sicp_log_reading *rival = reading + 1; reading->verdict && rival < reading_end; rival++) {
            if (rival->verdict && rival->run.extent.start < reading->run.extent.end)
                (is_better(patterns, rival, reading) ? reading : rival)->verdict = OTHER;
        }
        /* Of several frames in one notation, the first is the line's own. */
        if (reading->verdict &&
            (!best || (!(best->run.notation == reading->run.notation && sicp_log_reading_surely_opens(best) &&
                         sicp_log_reading_surely_opens(reading)) &&
                       is_better(patterns, reading, best))))
            best = reading;
    }
    line->is_traffic = best && best->verdict == DATA;
    patterns->has_begun |= line->is_traffic;
    SICP_FOREACH_READING (reading, line) {
        if (best && reading != best && reading->verdict)
            reading->verdict = judge_beside(line, reading, best);
    }
}
