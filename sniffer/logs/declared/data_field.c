#include "sniffer/logs/declared/data_field.h"

#include "sniffer/logs/notation/strings.h"

#include <string.h>

#define WRAPPING " \t\"'()[]{}<>,;:"

void sicp_data_reader_init(sicp_data_reader *reader, const sicp_catalog *catalog, sicp_notation notation)
{
    *reader = (sicp_data_reader){notation, notation != SICP_NOTATION_COUNT, .text = g_string_new(NULL)};
    reader->finder.found.catalog = catalog;
}

void sicp_data_reader_clear(sicp_data_reader *reader)
{
    sicp_finder_clear(&reader->finder);
    g_string_free(reader->text, TRUE);
}

static const uint8_t *bytes_of(const sicp_data_reader *reader, const sicp_run *run)
{
    return reader->finder.found.bytes + run->at;
}

/* Nearly every field is pairs of hex digits with a space or nothing between them, and needs no search. */
static bool read_plain_hex(sicp_runs *runs, sicp_group_text field)
{
    sicp_run run = {{0, (uint32_t)field.length}, .notation = SICP_NOTATION_HEX};
    uint8_t *bytes = sicp_runs_begin(runs, &run, field.length / 2);
    size_t step = field.length > 2 && sicp_is_blank(field.text[2]) ? 3 : 2;

    for (size_t at = 0; at < field.length; at += step) {
        if (at + 2 > field.length || !sicp_starts_hex_pair(field.text + at) ||
            (at && step == 3 && !sicp_is_blank(field.text[at - 1])))
            return false;
        bytes[run.length++] = sicp_hex_pair_value(field.text + at);
    }
    run.item_count = run.length;
    sicp_runs_add(runs, &run);
    return true;
}

static void read_whole(sicp_data_reader *reader, sicp_notation notation, bool may_be_quoted)
{
    if (notation == SICP_NOTATION_TEXT)
        sicp_read_whole_text(reader->text->str, &reader->finder.settings.text, &reader->finder.found);
    else
        sicp_read_whole_string(reader->text->str, notation, may_be_quoted, &reader->finder.found);
}

/* Finds each way to read the field. */
static const sicp_runs *search(sicp_data_reader *reader, sicp_group_text field)
{
    sicp_runs *found = &reader->finder.found;
    const char *text =
        g_string_append_len(g_string_truncate(reader->text, 0), field.text, (gssize)field.length)->str;

    found->count = found->length = 0;
    if (reader->is_declared && sicp_notation_is_string(reader->notation)) {
        read_whole(reader, reader->notation, false);
    } else if (reader->notation != SICP_NOTATION_HEX || !read_plain_hex(found, field)) {
        reader->finder.settings.expects_base64 = reader->notation == SICP_NOTATION_BASE64;
        sicp_finder_search(&reader->finder, text, field.length);
    }
    return found;
}

void sicp_data_reader_learn(sicp_data_reader *reader, sicp_group_text field)
{
    sicp_notation before = reader->notation;

    if (reader->is_declared)
        return;
    reader->notation = SICP_NOTATION_COUNT;

    const sicp_runs *found = search(reader, field);
    reader->notation = before;
    for (const sicp_run *run = found->runs; run < found->runs + found->count; run++) {
        if (run->is_last_number || run->notation == SICP_NOTATION_SWAPPED)
            continue;
        if (run->notation == SICP_NOTATION_TEXT) {
            sicp_text_settings_learn(&reader->finder.settings.text, reader->text->str, run);
            reader->finder.settings.text.is_expected = false; /* the field says where damaged ones stand */
        }
        reader->framed[run->notation] += sicp_frame_trail_add(found->catalog, &reader->trails[run->notation],
                                                              bytes_of(reader, run), run->length)
                                             .framed;
    }
    for (sicp_notation notation = 0; notation < SICP_NOTATION_COUNT; notation++) {
        if (reader->framed[notation] >
            (reader->notation == SICP_NOTATION_COUNT ? 0 : reader->framed[reader->notation]))
            reader->notation = notation;
    }
}

static bool is_whole_field(const char *text, const sicp_run *run)
{
    const char *rest = text + run->extent.end;

    return strspn(text, WRAPPING) >= run->extent.start && !rest[strspn(rest, WRAPPING)];
}

/* Whether what is left of the field can be a label, a remark or a dump's columns. */
static bool stands_for_field(const sicp_data_reader *reader, const sicp_run *run)
{
    const sicp_runs *found = &reader->finder.found;

    if (is_whole_field(reader->text->str, run))
        return true;
    if (run->is_last_number)
        return false;
    for (const sicp_run *other = found->runs; other < found->runs + found->count; other++) {
        /* Only in brackets can more bytes be a remark on these. */
        if (other != run && other->notation == run->notation && sicp_run_is_evident(other) &&
            (other < run || !memchr(reader->text->str + run->extent.end, '(',
                                    other->extent.start - MIN(other->extent.start, run->extent.end))))
            return false;
    }
    return run->has_column || run->offset.end || sicp_run_is_evident(run) || run->item_count > 1 ||
           sicp_notation_is_string(run->notation) ||
           sicp_frames_open(found->catalog, bytes_of(reader, run), run->length, NULL);
}

/* The log's own notation comes first. A line may be in another if frames show it, or, while the log has shown
 * none, if it looks like bytes. */
static unsigned rank(const sicp_data_reader *reader, const sicp_run *run)
{
    if (run->notation == SICP_NOTATION_SWAPPED || run->is_only_text || !stands_for_field(reader, run))
        return 0;
    /* "ka 01 01" holds two pairs of hex digits too. */
    if (run->notation == SICP_NOTATION_TEXT && !reader->is_declared &&
        !sicp_starts_hex_pair(reader->text->str + run->extent.start))
        return 4;
    if (run->notation == reader->notation)
        return 3;
    if (reader->is_declared)
        return 0;
    if (sicp_frames_are_whole(reader->finder.found.catalog, bytes_of(reader, run), run->length))
        return 2;
    if (run->notation == SICP_NOTATION_DECIMAL || run->notation == SICP_NOTATION_OCTAL)
        return 0;
    return reader->notation == SICP_NOTATION_COUNT ||
           ((!sicp_notation_is_string(reader->notation) || reader->notation == SICP_NOTATION_TEXT) &&
            sicp_run_is_evident(run) && is_whole_field(reader->text->str, run));
}

/* A mark such as > may be a byte at the start of a string, which a search along a line takes for a label. */
static bool is_cut_string(const char *text, const sicp_run *run)
{
    return sicp_notation_is_string(run->notation) && run->extent.start &&
           !sicp_is_one_of(text[run->extent.start - 1], " \t\"'[");
}

sicp_field_data sicp_data_reader_read(sicp_data_reader *reader, sicp_group_text field)
{
    if (!field.length)
        return (sicp_field_data){.is_read = true, .is_plain = true};

    const sicp_runs *found = search(reader, field);
    const sicp_run *best = NULL;
    unsigned best_rank = 0;
    for (const sicp_run *run = found->runs; run < found->runs + found->count; run++) {
        unsigned its_rank = rank(reader, run);

        if (its_rank > best_rank || (its_rank && its_rank == best_rank && run->length > best->length)) {
            best = run;
            best_rank = its_rank;
        }
    }

    /* A string need have no escape at all. */
    sicp_notation notation = best ? best->notation : reader->notation;
    if (best ? is_cut_string(reader->text->str, best)
             : notation != SICP_NOTATION_COUNT && sicp_notation_is_string(notation)) {
        reader->finder.found.count = reader->finder.found.length = 0;
        read_whole(reader, notation, true);
        best = found->runs;
    }
    if (!best)
        return (sicp_field_data){0};
    return (sicp_field_data){bytes_of(reader, best), best->length, !best->has_slip,
                             (best->has_slip || is_whole_field(reader->text->str, best)) &&
                                 !best->offset.end &&
                                 (best->length > 1 || best->notation == SICP_NOTATION_HEX)};
}

bool sicp_data_reader_finds_traffic(sicp_data_reader *reader, const char *line)
{
    const sicp_runs *found = &reader->finder.found;

    if (*sicp_skip_blanks(line) == '#' && !sicp_uncommented_length(sicp_skip_blanks(line)))
        return false;
    sicp_finder_search(&reader->finder, line, strlen(line));
    for (const sicp_run *run = found->runs; run < found->runs + found->count; run++) {
        sicp_frames frames = sicp_frames_find(found->catalog, bytes_of(reader, run), run->length);

        if (frames.is_sure || (frames.framed && frames.framed == run->length))
            return true;
        if (run->item_count > 2 && run->notation == reader->notation &&
            (is_whole_field(line, run) ||
             sicp_frames_open(found->catalog, bytes_of(reader, run), run->length, NULL)))
            return true;
    }
    return false;
}
