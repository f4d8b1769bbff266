#include "sniffer/logs/guess/line_pattern.h"

#include <string.h>

enum {
    FEWEST_PATTERNS = 4096, /* that are kept before any is forgotten */
    TRAIL_BUDGET = 2048,    /* bytes of a pattern in which frames are sought across lines, before the first */
    LONG_TRAIL_BUDGET = 64 * 1024,
    CHANGED_LINES = 64, /* of a pattern with no frames, in which changed ones are sought */
};

sicp_line_patterns *sicp_line_patterns_new(sicp_finder *finder, bool is_typed)
{
    GHashTable *table = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL);

    return g_memdup2(&(sicp_line_patterns){finder, table, FEWEST_PATTERNS, is_typed},
                     sizeof(sicp_line_patterns));
}

void sicp_line_patterns_free(sicp_line_patterns *patterns)
{
    g_hash_table_unref(patterns->table);
    g_free(patterns);
}

static gboolean is_spare(void *key, G_GNUC_UNUSED void *value, void *keeps_traffic)
{
    const sicp_line_pattern *pattern = key;

    return !pattern->users && !(keeps_traffic && sicp_line_pattern_is_traffic(pattern));
}

static void make_room(sicp_line_patterns *patterns)
{
    g_hash_table_foreach_remove(patterns->table, is_spare, patterns);
    if (g_hash_table_size(patterns->table) > FEWEST_PATTERNS)
        g_hash_table_foreach_remove(patterns->table, is_spare, NULL);
    patterns->room = g_hash_table_size(patterns->table) + FEWEST_PATTERNS;
}

static sicp_line_pattern *find_pattern(sicp_line_patterns *patterns, const sicp_log_line *line,
                                       sicp_log_reading *reading)
{
    sicp_run *run = &reading->run;

    /* In "len=1;21" the 21 is the whole list, if other lines part their bytes with spaces. */
    if (run->is_last_number && patterns->separator && run->separator != patterns->separator &&
        !sicp_log_reading_is_bare(line, reading)) {
        run->is_last_number = false;
        run->separator = 0;
    }

    unsigned place = (uint8_t)sicp_log_reading_place(line, reading);
    uint64_t key = sicp_hash_add(reading->wording.pattern, place * SICP_NOTATION_COUNT + run->notation) +
                   run->is_last_number;
    sicp_line_pattern *pattern = g_hash_table_lookup(patterns->table, &key);
    if (pattern)
        return pattern;
    if (g_hash_table_size(patterns->table) >= patterns->room)
        make_room(patterns);
    g_hash_table_add(patterns->table, pattern = g_memdup2(&(sicp_line_pattern){key}, sizeof *pattern));
    return pattern;
}

/* The frames that end in the reading, wherever they began. */
static sicp_frames find_completed(const sicp_line_patterns *patterns, const sicp_log_line *line,
                                  sicp_log_reading *reading)
{
    const sicp_catalog *catalog = patterns->finder->found.catalog;
    sicp_line_pattern *pattern = reading->pattern;
    const sicp_tag *tag = &reading->wording.tag;
    sicp_frame_trail *trail = &pattern->trails[tag->strength ? tag->wire : SICP_WIRE_BOTH];
    sicp_frames completed = reading->frames;

    /* Counts and process numbers, strung together, make a weak frame now and then. */
    trail->ignores_weak = reading->run.item_count == 1 && !reading->frames.framed &&
                          patterns->has_whole_frames && pattern->framed == pattern->pieced;
    reading->follows_whole_frame = !trail->length;
    if (reading->frames.framed == reading->run.length || reading->run.has_slip)
        trail->length = 0;
    else if (pattern->bytes < (sicp_line_pattern_is_traffic(pattern) ? LONG_TRAIL_BUDGET : TRAIL_BUDGET))
        completed =
            sicp_frame_trail_add(catalog, trail, sicp_log_reading_bytes(line, reading), reading->run.length);
    /* Amid sure frames, a weak one that does not start its line is chance. */
    if (pattern->is_sure && !completed.is_sure && (reading->frames.first || !reading->frames.framed))
        return (sicp_frames){0};
    return completed;
}

static void learn_frames(sicp_line_pattern *pattern, const sicp_log_reading *reading,
                         const sicp_frames *completed)
{
    const sicp_run *run = &reading->run;

    pattern->framed += completed->framed;
    pattern->pieced += reading->frames.framed || completed->is_sure ? 0 : completed->framed;
    pattern->frame_count += sicp_frames_total(completed->counts);
    pattern->is_sure |= completed->is_sure;
    pattern->has_singles |=
        run->single_count > (unsigned)(run->margins[0].is_set_apart + run->margins[1].is_set_apart) ||
        pattern->bytes == pattern->lines;
    pattern->has_groups |= run->has_groups;
    pattern->precedes_words |= reading->precedes_words;
    if (run->separator && (reading->frames.framed || !pattern->separator))
        pattern->separator = run->separator;
    sicp_columns_vote(&pattern->columns, run, &reading->frames);
}

static void learn_reading(sicp_line_patterns *patterns, const sicp_log_line *line, sicp_log_reading *reading)
{
    const sicp_catalog *catalog = patterns->finder->found.catalog;
    const sicp_run *run = &reading->run;
    sicp_line_pattern *pattern = reading->pattern = find_pattern(patterns, line, reading);
    sicp_frames completed = find_completed(patterns, line, reading);

    if (!pattern->framed && !reading->opens && !completed.framed &&
        (pattern->lines < CHANGED_LINES || pattern->opened) && sicp_run_is_evident(run))
        reading->opens = sicp_frames_are_changed(catalog, sicp_log_reading_bytes(line, reading), run->length,
                                                 &reading->direction);
    pattern->users++;
    pattern->lines++;
    pattern->evident_lines += sicp_run_is_evident(run);
    pattern->bytes += run->length;
    if (reading->wording.tag.strength >= SICP_TAG_FIRM)
        pattern->has_tag[reading->wording.tag.wire] = true;
    memcpy(reading->completed, completed.counts, sizeof completed.counts);
    if (completed.framed) {
        learn_frames(pattern, reading, &completed);
        patterns->framed[run->notation] += completed.framed;
    } else if (sicp_log_reading_surely_opens(reading)) {
        pattern->opened += run->length;
        pattern->has_groups |= run->has_groups && !run->has_slip;
        pattern->precedes_words |= reading->precedes_words;
    }
}

/* A short piece of a frame can be found only by where, and how, whole frames are written. */
static void tell_finder(sicp_line_patterns *patterns, const sicp_log_line *line,
                        const sicp_log_reading *reading)
{
    sicp_finder_settings *settings = &patterns->finder->settings;
    const sicp_run *run = &reading->run;
    bool is_string = sicp_notation_is_string(run->notation);

    /* In a narrow dump no row holds a whole frame. */
    if (is_string ? !reading->frames.framed || reading->frames.first
                  : !reading->frames.framed && !(reading->opens && reading->pattern->is_sure))
        return;
    patterns->has_taught = true;
    if (run->notation == SICP_NOTATION_TEXT) {
        sicp_text_settings_learn(&settings->text, line->text, run);
        return;
    }
    settings->text.is_among_others = !settings->text.is_expected;
    patterns->separator = run->separator ? run->separator : patterns->separator;
    settings->has_list_frames |= !is_string;
    settings->expects_base64 |= run->notation == SICP_NOTATION_BASE64;
    if (run->separator == ':' || run->separator == '.')
        settings->separator = (char)run->separator;
    /* A string with no escape fits every notation, and is given the one that has made the most frames. */
    if (!is_string || (settings->string_notation && run->notation != settings->string_notation &&
                       patterns->framed[run->notation] <= patterns->framed[settings->string_notation]))
        return;
    settings->string_notation = run->notation;
    settings->string_opener[0] = sicp_log_character_before(line, run, 2);
    settings->string_opener[1] = sicp_log_character_before(line, run, 1);
}

static void learn_traffic(sicp_line_patterns *patterns, const sicp_log_line *line,
                          const sicp_log_reading *reading)
{
    const sicp_log_wording *wording = &reading->wording;

    patterns->most_hits = MAX(patterns->most_hits, sicp_line_pattern_hits(reading->pattern));
    patterns->origins[wording->origin % G_N_ELEMENTS(patterns->origins)] = wording->origin + 1;
    patterns->most_fields = MAX(patterns->most_fields, wording->field_count);
    patterns->has_frames |= sicp_log_reading_completes(reading);
    patterns->has_whole_frames |= reading->frames.framed > 0;
    patterns->has_replies |= reading->completed[SICP_DIRECTION_REPLY] > 0;
    patterns->has_words |= wording->word_count > 0;
    patterns->has_wordless_captions |= !wording->word_count && sicp_log_reading_place(line, reading) == ' ';
    for (sicp_wire wire = 0; wire < SICP_WIRE_BOTH; wire++)
        patterns->carries[wire] |= reading->completed[wire] || reading->pattern->has_tag[wire];
    tell_finder(patterns, line, reading);
}

void sicp_line_patterns_learn(sicp_line_patterns *patterns, sicp_log_line *line)
{
    patterns->lines++;
    SICP_FOREACH_READING (reading, line) {
        learn_reading(patterns, line, reading);
        if (sicp_line_pattern_is_traffic(reading->pattern))
            learn_traffic(patterns, line, reading);
    }
}

void sicp_line_patterns_forget(const sicp_log_line *line)
{
    for (unsigned i = 0; i < line->reading_count; i++)
        line->readings[i].pattern->users--;
}

void sicp_line_patterns_unlearn(sicp_line_patterns *patterns)
{
    GHashTableIter iterator;
    sicp_line_pattern *pattern;

    g_hash_table_iter_init(&iterator, patterns->table);
    while (g_hash_table_iter_next(&iterator, (void **)&pattern, NULL))
        *pattern = (sicp_line_pattern){pattern->key, pattern->users};
    *patterns =
        (sicp_line_patterns){patterns->finder,   patterns->table,      patterns->room,
                             patterns->is_typed, patterns->has_taught, .separator = patterns->separator};
}

bool sicp_line_patterns_know_origin(const sicp_line_patterns *patterns, const sicp_log_wording *wording)
{
    return patterns->origins[wording->origin % G_N_ELEMENTS(patterns->origins)] == wording->origin + 1;
}
