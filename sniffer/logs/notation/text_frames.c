#include "sniffer/logs/notation/text_frames.h"

#include "sniffer/logs/notation/frames.h"
#include "sniffer/logs/text/wording.h"

#include <string.h>

enum {
    FARTHEST_START = 48, /* characters before the end of a line or a field, unless the text fills it */
    MOST_ENDS = 8,       /* that are tried on a line */
};

static size_t read_marked(const char *text, uint8_t *byte)
{
    static const char *const escapes[][2] = {
        {"\r", "\\r \\x0D \\015 \\u000D \\0D <CR> [CR] {CR} <0D> [0D] {0D} $0D %0D ^M "},
        {"\n", "\\n \\x0A \\012 \\u000A \\0A <LF> [LF] {LF} <0A> [0A] {0A} $0A %0A ^J "},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(escapes); i++) {
        for (const char *at = escapes[i][1]; *at; at += strcspn(at, " ") + 1) {
            *byte = (uint8_t)*escapes[i][0];
            if (*at == *text && g_ascii_strncasecmp(text, at, strcspn(at, " ")) == 0)
                return strcspn(at, " ");
        }
    }
    if (*text != '\\')
        return 0;

    bool is_hex = text[1] == 'x' && sicp_starts_hex_pair(text + 2);
    *byte = is_hex ? sicp_hex_pair_value(text + 2) : (uint8_t)text[1];
    return is_hex ? 4 : sicp_is_one_of(text[1], "\\\"'") ? 2 : 0;
}

/* The length of the escape that the text starts with, or 0. */
static inline size_t read_escape(const char *text, uint8_t *byte)
{
    static const bool is_mark[256] = {
        ['\\'] = true, ['<'] = true, ['['] = true, ['{'] = true, ['$'] = true, ['%'] = true, ['^'] = true};

    return is_mark[(uint8_t)*text] ? read_marked(text, byte) : 0;
}

/* Reads the text into a new run, which is not yet added. Returns its bytes. */
static uint8_t *read_text(const char *line, const char *start, const char *end, sicp_runs *runs,
                          sicp_run *run)
{
    *run = (sicp_run){{(uint32_t)(start - line), (uint32_t)(end - line)}, .notation = SICP_NOTATION_TEXT};

    uint8_t *bytes = sicp_runs_begin(runs, run, (size_t)(end - start) + 1);
    for (const char *at = start; at < end; run->length++) {
        size_t escape = read_escape(at, &bytes[run->length]);

        if (!escape)
            bytes[run->length] = (uint8_t)*at;
        run->has_line_end |= escape && bytes[run->length] == '\r';
        run->has_slip |= sicp_is_foreign(*at) || *at == SICP_MASK;
        run->has_digit |= sicp_is_digit(*at) || escape > 2;
        at += MAX(escape, 1);
    }
    run->item_count = run->length;
    bytes[run->length] = '\r';
    return bytes;
}

static char class_of(char character)
{
    return (char)(g_ascii_isalpha(character) ? 'a' : sicp_is_digit(character) ? '0' : character);
}

/* Whether the text begins as those frames do that have lost their CR. */
static bool has_lost_its_end(const sicp_text_settings *settings, const uint8_t *bytes, uint32_t length)
{
    for (size_t i = 0; i < sizeof settings->cut_form; i++) {
        if (i >= length || class_of((char)bytes[i]) != settings->cut_form[i])
            return false;
    }
    return !settings->shows_line_ends;
}

/* Puts back a CR that the log has dropped. With `may_have_remark`, leaves out words after the last frame. */
static void complete(const sicp_text_settings *settings, const sicp_runs *runs, bool may_have_remark,
                     sicp_run *run)
{
    const uint8_t *bytes = runs->bytes + run->at;
    uint32_t room = run->length + !settings->shows_line_ends;
    uint32_t framed = 0;
    uint32_t at = 0;

    while (at < run->length) {
        uint32_t size = sicp_frame_at(runs->catalog, bytes + at, room - at).length;

        if (!size && framed && may_have_remark && bytes[at] == ' ' &&
            !sicp_frames_find(runs->catalog, bytes + at, room - at).framed)
            break;
        framed += size;
        at += MAX(size, 1);
    }
    at += !framed && !run->has_line_end && has_lost_its_end(settings, bytes, run->length);
    run->has_added_line_end = at > run->length;
    run->length = at;
}

/* A CR follows the bytes. Frames that are not text are left to the notations of strings. */
static bool starts_frame(const sicp_runs *runs, const uint8_t *bytes, size_t length)
{
    return length > 2 && g_ascii_isgraph(bytes[0]) && g_ascii_isprint(bytes[1]) &&
           g_ascii_isprint(bytes[2]) && sicp_frame_at(runs->catalog, bytes, length + 1).length;
}

/* Tries each word before `end` as the start of frames that reach to it. */
static bool find_before(const char *line, const char *first, const char *end,
                        const sicp_text_settings *settings, sicp_runs *runs)
{
    const char *near = end - MIN(end - first, FARTHEST_START);
    sicp_run run;
    const uint8_t *tail = read_text(line, near, end, runs, &run);
    uint32_t length = run.length;
    const char *start = NULL;
    uint8_t ignored;

    /* Each character before the first escape is one byte. */
    for (const char *at = near; !start && at < end && !read_escape(at, &ignored); at++) {
        if ((at == first || sicp_is_one_of(at[-1], " \t:=>,;|\001")) && !sicp_is_blank(*at) &&
            starts_frame(runs, tail + (at - near), length - (size_t)(at - near)))
            start = at;
    }
    if (near > first && !settings->is_among_others) {
        const uint8_t *whole = read_text(line, first, end, runs, &run);

        start = starts_frame(runs, whole, run.length) ? first : start;
    }
    if (!start)
        return false;
    read_text(line, start, end, runs, &run);

    /* Among hex, "dd 01 ff" is three bytes. */
    if (run.has_slip || (settings->is_among_others && start + strspn(start, "0123456789abcdef ") >= end))
        return false;
    complete(settings, runs, true, &run);
    sicp_runs_add(runs, &run);
    return true;
}

/* The quote that closes the one at `open`, or NULL. */
static const char *find_close(const char *open, const char *end)
{
    for (const char *at = open + 1; at < end; at += 1 + (*at == '\\' && at[1])) {
        if (*at == (*open == '[' ? ']' : *open) && !sicp_is_in_word(at[1]))
            return at;
    }
    return NULL;
}

/* A damaged frame, or a piece of one, stands where whole ones do: after the direction and the same mark. */
static void add_in_place(const char *line, const char *end, const sicp_text_settings *settings,
                         sicp_runs *runs)
{
    sicp_field_reader reader = {line};
    sicp_log_field field = {0};
    sicp_run run;

    while (!(field.meaning & (SICP_WORD_SENT | SICP_WORD_RECEIVED))) {
        if (!sicp_next_field(&reader, (uint32_t)(end - line), &field))
            return;
    }

    const char *start = line + reader.at;
    const char *opener = settings->opener ? memchr(start, settings->opener, (size_t)(end - start)) : NULL;
    if (settings->opener && !opener)
        return;
    if (opener && sicp_is_one_of(*opener, "\"'[") && !(end = find_close(opener, end)))
        return;
    start = opener ? opener + 1 : start;
    if (!opener || !sicp_is_one_of(*opener, "\"'["))
        start = sicp_skip_blanks(start);
    if (start >= end)
        return;
    read_text(line, start, end, runs, &run);
    complete(settings, runs, false, &run);
    /* "RX: timeout" may be the program's own word. */
    run.has_slip |= !run.has_digit && !run.has_line_end && run.length > 2;
    sicp_runs_add(runs, &run);
}

void sicp_find_text_frames(const char *line, size_t length, const sicp_text_settings *settings,
                           sicp_runs *runs)
{
    const char *end = line + length;
    const char *first = sicp_skip_blanks(line);
    const char *const start = first;
    unsigned tried = 0;

    while (end > first && sicp_is_blank(end[-1]))
        end--;
    for (const char *at = first; at < end && tried < MOST_ENDS; at++) {
        if (g_ascii_isalnum(*at))
            continue;

        bool is_opener =
            sicp_is_one_of(*at, "\"'[") && (at == first || !sicp_is_in_word(at[-1]) || at[-1] == 'b');
        const char *close =
            is_opener && (*at != '[' || !settings->is_among_others) ? find_close(at, end) : NULL;
        bool ends_field = !settings->is_among_others && at > first &&
                          (sicp_is_one_of(*at, "\t,;") || (*at == ' ' && sicp_is_one_of(at[1], " (|")));

        if ((close && close > at + 1 && find_before(line, at + 1, close, settings, runs)) ||
            (ends_field && !read_escape(sicp_skip_blanks(at), &(uint8_t){0}) &&
             find_before(line, first, at, settings, runs)))
            first = (close ? close : at) + 1;
        tried += ends_field;
        at = close ? close : at;
    }
    if (end > first && !find_before(line, first, end, settings, runs) && first == start &&
        settings->is_expected)
        add_in_place(line, end, settings, runs);
}

void sicp_read_whole_text(const char *text, const sicp_text_settings *settings, sicp_runs *runs)
{
    const char *end = text + strlen(text);
    const char *quote = text + (*text == 'b');
    bool is_quoted = end - quote >= 2 && sicp_is_one_of(*quote, "\"'") && end[-1] == *quote;
    sicp_run run;

    read_text(text, is_quoted ? quote + 1 : text, end - is_quoted, runs, &run);
    complete(settings, runs, false, &run);
    run.extent = (sicp_log_range){0, (uint32_t)(end - text)};
    sicp_runs_add(runs, &run);
}

void sicp_text_settings_learn(sicp_text_settings *settings, const char *line, const sicp_run *run)
{
    const char *before = line + run->extent.start;

    while (before > line && sicp_is_blank(before[-1]))
        before--;
    settings->is_expected = true;
    settings->is_among_others = false;
    settings->shows_line_ends |= run->has_line_end;
    for (size_t i = 0; run->has_added_line_end && i < sizeof settings->cut_form; i++)
        settings->cut_form[i] = class_of(line[run->extent.start + i]);
    settings->opener = (char)(before > line && sicp_is_one_of(before[-1], "\"'[:=,;|") ? before[-1] : 0);
}
