#include "sniffer/logs/notation/finder.h"

#include "sniffer/logs/notation/frames.h"
#include "sniffer/logs/notation/lists.h"
#include "sniffer/logs/notation/strings.h"

#include <string.h>

enum {
    SHORTEST_BASE64_FRAME = 8
};

void sicp_finder_clear(sicp_finder *finder)
{
    g_free(finder->found.bytes);
    g_free(finder->numbers.items);
}

/* A spreadsheet writes #NAME?, #DIV/0! or #N/A in a cell that it cannot work out, such as one that holds
 * "-->". */
static bool is_spreadsheet_error(const char *text)
{
    size_t length = 1 + strspn(text + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    bool has_mark = sicp_is_one_of(text[length], "!?");

    return (has_mark || g_str_has_prefix(text, "#N/A")) && sicp_is_one_of(text[length + has_mark], "\t,;");
}

/* "#12" numbers a line, and "#0.5 > A6" is one that was commented out. */
static bool starts_comment(const char *line, const char *at)
{
    if (at > line && !sicp_is_blank(at[-1]))
        return *at == '#' && at[1] == ' ' && at - line >= 3 && at[-3] == ' ' && sicp_starts_hex_pair(at - 2);
    if (*at == '/')
        return at[1] == '/' || at[1] == '*';

    size_t digits = sicp_count_digits(at + 1);
    return at[1] != '$' && (!digits || at[1 + digits] == '.') && !is_spreadsheet_error(at);
}

size_t sicp_uncommented_length(const char *line)
{
    const char *at = line;

    while (*(at += strcspn(at, "#/")) && !starts_comment(line, at))
        at++;
    return (size_t)(at - line);
}

static bool is_base64(char character)
{
    return g_ascii_isalnum(character) || character == '+' || character == '/';
}

/* Any long word fits base64, so it counts only if it is a frame, or the log has had some. */
static void add_base64(sicp_finder *finder, const char *line, const char *start, const char *end)
{
    sicp_run run = {{(uint32_t)(start - line), (uint32_t)(end - line)},
                    .item_count = 1,
                    .notation = SICP_NOTATION_BASE64};
    uint8_t *bytes = sicp_runs_begin(&finder->found, &run, (size_t)(end - start));
    int state = 0;
    unsigned saved = 0;

    run.length = (uint32_t)g_base64_decode_step(start, (size_t)(end - start), bytes, &state, &saved);
    if (finder->settings.expects_base64 ? run.length
                                        : sicp_frames_are_whole(finder->found.catalog, bytes, run.length))
        sicp_runs_add(&finder->found, &run);
}

static void find_base64(sicp_finder *finder, const char *line, size_t length)
{
    for (const char *at = line; at < line + length; at++) {
        const char *start = at;

        while (is_base64(*at))
            at++;

        size_t padding = *at != '=' ? 0 : at[1] == '=' ? 2 : 1;
        size_t size = (size_t)(at - start) + padding;
        bool is_delimited = padding || !*at || (start > line && start[-1] == '"' && *at == '"');
        if (size && size % 4 == 0 && !(padding && is_base64(at[padding])) &&
            (size >= SHORTEST_BASE64_FRAME || (finder->settings.expects_base64 && is_delimited)))
            add_base64(finder, line, start, at + padding);
    }
}

/* Question marks in place of the bytes say that there were some. */
static void find_placeholder(const char *line, size_t length, sicp_runs *found)
{
    static const char marks[] = "?? ??";
    sicp_run run = {.item_count = 2, .has_slip = true, .has_letter = true};

    if (length < strlen(marks) || line[length - 1] != '?' || !g_str_has_suffix(line, marks))
        return;
    run.extent = (sicp_log_range){(uint32_t)(strstr(line, marks) - line), (uint32_t)length};
    sicp_runs_begin(found, &run, 0);
    sicp_runs_add(found, &run);
}

static void find_dotted_text(const char *line, size_t length, sicp_runs *found)
{
    enum {
        FEWEST_FILLERS = 3
    };
    const char *start = line + length;

    while (start > line && !sicp_is_blank(start[-1]))
        start--;
    start += sicp_is_one_of(*start, "\"'[");
    if (start >= line + length || sicp_is_letter(*start) || *start == '.' ||
        g_utf8_pointer_to_offset(start + 1, sicp_skip_fillers(start + 1, "")) < FEWEST_FILLERS)
        return;

    sicp_run run = {{(uint32_t)(start - line), (uint32_t)length},
                    .item_count = 1,
                    .has_slip = true,
                    .is_only_text = true};
    sicp_runs_begin(found, &run, 0);
    sicp_runs_add(found, &run);
}

static void sort(sicp_runs *runs)
{
    for (unsigned i = 1; i < runs->count; i++) {
        for (sicp_run *at = &runs->runs[i]; at > runs->runs && at[-1].extent.start > at->extent.start; at--) {
            sicp_run later = at[-1];

            at[-1] = *at;
            *at = later;
        }
    }
}

static bool has_notation(const sicp_runs *runs, sicp_notation notation)
{
    for (unsigned i = 0; i < runs->count; i++) {
        if (runs->runs[i].notation == notation &&
            (runs->runs[i].item_count > 1 || notation != SICP_NOTATION_BRACKETS))
            return true;
    }
    return false;
}

static bool has_evident_run(const sicp_runs *runs, bool must_be_list)
{
    for (unsigned i = 0; i < runs->count; i++) {
        if (sicp_run_is_evident(&runs->runs[i]) &&
            !(must_be_list && sicp_notation_is_string(runs->runs[i].notation)))
            return true;
    }
    return false;
}

/* An evident list of bytes is text only if that makes frames. A string may be noise amid text. */
static void find_text(sicp_finder *finder, const char *line, size_t length)
{
    sicp_text_settings settings = finder->settings.text;
    bool has_bytes = has_evident_run(&finder->found, settings.is_expected);

    settings.is_expected &= !has_bytes;
    if (finder->found.catalog && !(has_bytes && settings.is_among_others))
        sicp_find_text_frames(line, length, &settings, &finder->found);
}

void sicp_finder_search(sicp_finder *finder, const char *line, size_t length)
{
    sicp_runs *found = &finder->found;

    found->count = found->length = 0;
    found->has_lost_frames = false;

    sicp_log_range packed = sicp_find_strings(line, length, found);
    if (sicp_notation_is_string(finder->settings.string_notation) &&
        !has_notation(found, finder->settings.string_notation))
        sicp_find_plain_string(line, finder->settings.string_opener, finder->settings.string_notation, found);
    else if (!found->count && !finder->settings.has_list_frames)
        sicp_find_quoted_character(line, found);
    sicp_find_lists(line, length, packed, finder->settings.separator == '.', &finder->numbers, found);
    if (!finder->settings.has_list_frames || finder->settings.expects_base64)
        find_base64(finder, line, length);
    find_text(finder, line, length);
    find_placeholder(line, length, found);
    find_dotted_text(line, length, found);
    sort(found);
    for (unsigned i = 0; found->has_lost_frames && i < found->count; i++)
        found->runs[i].has_slip = true;
}

bool sicp_resembles_data(const char *line)
{
    g_auto(sicp_finder) finder = {0};

    sicp_finder_search(&finder, line, sicp_uncommented_length(line));
    return has_evident_run(&finder.found, false);
}
