#include "sniffer/logs/guess/line.h"

#include <string.h>

enum {
    SHORTEST_RULER = 8,
    SHORTEST_SURE_OPENING = 5,
    KNOWN_LINES = 1024,
    LARGEST_KNOWN = 2048, /* bytes of memory */
};

/* Polling repeats the same few lines, so one that comes a second time is kept. */
typedef struct sicp_known_line {
    uint64_t hash;
    sicp_finder_settings settings; /* that it was searched with */
    sicp_log_line *line;           /* with its time masked; may be NULL */
} known_line;

void sicp_line_parser_clear(sicp_line_parser *parser)
{
    sicp_finder_clear(&parser->finder);
    for (size_t i = 0; parser->known && i < KNOWN_LINES; i++)
        g_free(parser->known[i].line);
    g_free(parser->known);
    if (parser->masked)
        g_string_free(parser->masked, TRUE);
}

/* 00 01 02 03, above the columns of a dump. */
static bool is_ruler(const sicp_run *run, const uint8_t *bytes)
{
    uint32_t count = 0;

    while (count < run->length && bytes[count] == count)
        count++;
    return count >= SHORTEST_RULER && count == run->length && !run->offset.end;
}

static bool has_words(const char *text, const char *end)
{
    for (; text + 1 < end; text++) {
        if (sicp_is_letter(text[0]) && sicp_is_letter(text[1]) && !sicp_starts_hex_pair(text))
            return true;
    }
    return false;
}

/* In a log that parts its bytes with colons, 21:01:00 at the end of a line is three of them. */
static bool is_piece_of_frame(const char *text, size_t length, sicp_log_range time, char separator)
{
    const char *rest = text + time.end;
    uint32_t width = time.end - time.start;

    if (width != (separator == ':' ? strlen("21:01:00") : strlen("21.01")) ||
        !sicp_is_one_of(separator, ":.") || text[time.start + 2] != separator)
        return false;
    rest += strspn(rest, " \t\"'");
    return rest >= text + length || *rest == '(';
}

static void examine(const sicp_catalog *catalog, sicp_log_reading *reading, const uint8_t *bytes)
{
    const sicp_run *run = &reading->run;
    const sicp_margin *margin = &run->margins[0];

    reading->direction = SICP_DIRECTION_UNKNOWN;
    if (run->length < 2)
        return;
    reading->frames = sicp_frames_find(catalog, bytes, run->length);
    reading->opens = reading->frames.framed && !reading->frames.first;
    if (reading->opens)
        reading->direction = reading->frames.first_direction;
    else
        reading->opens = sicp_frames_open(catalog, bytes, run->length, &reading->direction);
    if (!reading->opens && margin->is_set_apart)
        reading->opens = sicp_frames_open(catalog, bytes + margin->bytes[1], run->length - margin->bytes[1],
                                          &reading->direction);
}

static bool is_inside_field(const char *text, const sicp_run *run)
{
    return (run->extent.start && sicp_is_one_of(text[run->extent.start - 1], "._-/@:")) ||
           run->notation >= SICP_NOTATION_BASE64 || (run->has_letter && run->length < 3);
}

static void read_wordings(sicp_log_line *line)
{
    sicp_field_reader reader = sicp_log_line_fields(line, 0);
    sicp_log_wording wording = {0};
    uint32_t passed = 0; /* the end of the bytes so far, which are no part of any wording */

    SICP_FOREACH_READING (reading, line) {
        const sicp_run *run = &reading->run;
        uint32_t start = sicp_run_start(run);
        bool is_bytes =
            reading->opens || (sicp_run_is_evident(run) && !sicp_notation_is_string(run->notation));
        sicp_field_reader ahead = reader;

        reading->wording = wording;
        if (start >= passed) {
            ahead.at = MAX(ahead.at, passed);
            sicp_wording_read(&reading->wording, &ahead, MIN(start, SICP_LONGEST_WORDING));
        }
        /* A run that starts inside a name must not split that name for the runs after it. */
        if (is_bytes || (!reading->wording.address_count && !is_inside_field(line->text, run))) {
            wording = reading->wording;
            reader = ahead;
        }
        if (is_bytes)
            passed = MAX(passed, run->extent.end);
    }
}

static sicp_log_line *take_apart(sicp_finder *finder, const char *masked, size_t text_size, size_t length,
                                 sicp_log_range hidden)
{
    const sicp_runs *found = &finder->found;

    sicp_finder_search(finder, masked, length);

    size_t head_size = sizeof(sicp_log_line) + found->count * sizeof(sicp_log_reading);
    sicp_log_line *line = g_malloc(head_size + text_size + found->length);
    uint8_t *bytes = (uint8_t *)line + head_size + text_size;
    *line = (sicp_log_line){.text = memcpy((char *)line + head_size, masked, text_size),
                            .bytes = found->length ? memcpy(bytes, found->bytes, found->length) : bytes,
                            .length = (uint32_t)length,
                            .size = (uint32_t)(head_size + text_size + found->length),
                            .time.extent = hidden};
    for (const sicp_run *run = found->runs; run < found->runs + found->count; run++) {
        if (is_ruler(run, bytes + run->at)) {
            line->reading_count = line->length = 0;
            break;
        }
        line->readings[line->reading_count] = (sicp_log_reading){
            *run,
            .precedes_words = run->precedes_word ||
                              (!run->has_column && has_words(masked + run->extent.end, masked + length))};
        examine(found->catalog, &line->readings[line->reading_count++], bytes + run->at);
    }
    read_wordings(line);
    return line;
}

static sicp_log_line *copy_line(const sicp_log_line *line)
{
    char *copy = g_memdup2(line, line->size);
    sicp_log_line *moved = (sicp_log_line *)(void *)copy;

    moved->text = copy + (line->text - (const char *)line);
    moved->bytes = (uint8_t *)copy + (line->bytes - (const uint8_t *)line);
    return moved;
}

static uint64_t hash_text(const char *text, size_t length)
{
    uint64_t hash = length;

    for (size_t at = 0; at < length; at += sizeof hash) {
        uint64_t word = 0;

        memcpy(&word, text + at, MIN(sizeof word, length - at));
        hash = (hash ^ hash >> 32 ^ word) * UINT64_C(0x9E3779B97F4A7C15);
    }
    return hash ^ hash >> 32;
}

static sicp_log_line *copy_or_take_apart(sicp_line_parser *parser, const char *masked, size_t text_size,
                                         size_t length, sicp_log_range hidden)
{
    uint64_t hash = hash_text(masked, text_size - 1) + hidden.start;
    const sicp_finder_settings *settings = &parser->finder.settings;

    if (!parser->known)
        parser->known = g_new0(known_line, KNOWN_LINES);

    known_line *known = &parser->known[hash % KNOWN_LINES];
    bool is_again = known->hash == hash && memcmp(&known->settings, settings, sizeof *settings) == 0;
    if (is_again && known->line && strcmp(known->line->text, masked) == 0)
        return copy_line(known->line);

    sicp_log_line *line = take_apart(&parser->finder, masked, text_size, length, hidden);
    g_free(known->line);
    *known = (known_line){hash, *settings, is_again && line->size <= LARGEST_KNOWN ? copy_line(line) : NULL};
    return line;
}

static bool has_bytes(sicp_log_line *line, bool must_open)
{
    SICP_FOREACH_READING (reading, line) {
        if (sicp_log_reading_surely_opens(reading) ||
            (!must_open && (sicp_run_is_evident(&reading->run) ||
                            (reading->wording.tag.strength && !reading->wording.word_count))))
            return true;
    }
    return false;
}

sicp_log_line *sicp_log_line_parse(sicp_line_parser *parser, const char *text)
{
    size_t text_size = strlen(text) + 1;
    size_t length = sicp_uncommented_length(text);
    sicp_line_time time = sicp_find_line_time(text, MIN(length, SICP_LONGEST_WORDING));

    if (time.kind && is_piece_of_frame(text, length, time.extent, parser->finder.settings.separator))
        time = sicp_find_line_time(text, time.extent.start);
    if (!parser->masked)
        parser->masked = g_string_new(NULL);
    if (time.kind) {
        g_string_append_len(g_string_truncate(parser->masked, 0), text, (gssize)text_size - 1);
        memset(parser->masked->str + time.extent.start, SICP_MASK, time.extent.end - time.extent.start);
    }

    sicp_log_line *line =
        copy_or_take_apart(parser, time.kind ? parser->masked->str : text, text_size, length, time.extent);
    /* A # after a time may be the program's own mark, and then frames follow it. */
    if (time.kind && text[length] && !has_bytes(line, false)) {
        sicp_log_line *whole =
            take_apart(&parser->finder, parser->masked->str, text_size, text_size - 1, time.extent);
        bool holds_frames = has_bytes(whole, true);

        g_free(holds_frames ? line : whole);
        line = holds_frames ? whole : line;
    }
    line->time = time;
    memcpy((char *)line->text, text, text_size);
    return line;
}

sicp_log_wording sicp_log_line_wording(const sicp_log_line *line)
{
    sicp_field_reader reader = sicp_log_line_fields(line, 0);
    sicp_log_wording wording = {0};

    sicp_wording_read(&wording, &reader, MIN(line->length, SICP_LONGEST_WORDING));
    return wording;
}

uint32_t sicp_log_line_trailer(const sicp_log_line *line, const sicp_log_reading *reading)
{
    const sicp_run *run = &reading->run;

    if (run->has_column || run->offset.end || run->extent.end >= line->length ||
        line->length > SICP_LONGEST_WORDING)
        return line->length;
    return run->extent.end;
}

char sicp_log_reading_place(const sicp_log_line *line, const sicp_log_reading *reading)
{
    const sicp_run *run = &reading->run;
    char before =
        sicp_log_character_before(line, run, sicp_log_character_before(line, run, 1) == '-' ? 2 : 1);

    if (run->offset.end || (sicp_log_reading_is_bare(line, reading) && before != '#'))
        return (char)(run->offset.end > 0);
    return (char)(sicp_is_one_of(before, "#([") ? before : ' ');
}

/* Two or three bytes begin as a frame does far too easily, and so does one word in many thousand. */
bool sicp_log_reading_surely_opens(const sicp_log_reading *reading)
{
    const sicp_run *run = &reading->run;

    if (!reading->opens || run->notation == SICP_NOTATION_BASE64)
        return false;
    if (!reading->wording.word_count)
        return run->item_count > 1 || run->length > 2;
    return run->length >= SHORTEST_SURE_OPENING ||
           (run->item_count > 1 && (run->has_slip || run->length > 2));
}
