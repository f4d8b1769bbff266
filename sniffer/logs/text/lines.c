#include "sniffer/logs/text/lines.h"

#include "sniffer/logs/text/encoding.h"

#include <string.h>

enum {
    DOS_END_OF_FILE = 0x1A,
    ESCAPE = 0x1B,
    CHARACTERS_PER_CONTROL = 16, /* in text, at the least */
};

struct sicp_lines {
    sicp_input *input;
    sicp_encoding encoding;
    GString *text;     /* whole lines, each ending in a NUL, then the start of the next */
    size_t taken;      /* where the first line not yet taken starts */
    size_t unfinished; /* where the whole lines end */
    bool is_after_return;
    unsigned escape_length; /* of the terminal's colour code that is being passed over */
    bool is_over_limit;
    char *(*rewrite)(const char *line, const void *user);
    const void *user;
};

static bool is_line_end(gunichar character)
{
    return character == '\n' || character == '\r' || character == 0x85 || character == 0x2028 ||
           character == 0x2029;
}

bool sicp_lines_is_text(sicp_span head, bool is_all)
{
    sicp_encoding encoding = sicp_encoding_detect(head);
    size_t characters = 0;
    size_t controls = 0;
    gunichar character = 0;

    for (size_t size = 1; head.length && size; head.data += size, head.length -= size) {
        gunichar previous = character;

        size = sicp_encoding_decode(encoding, head, is_all, &character);
        is_all = is_all || (size && is_line_end(character));
        /* A crash leaves a run of zeros in a log, which counts once. */
        if (character || previous || !characters) {
            characters++;
            controls += character < ' ' && !g_ascii_isspace(character) && character != ESCAPE;
        }
    }
    return is_all && controls * CHARACTERS_PER_CONTROL <= characters;
}

sicp_lines *sicp_lines_new(sicp_input *input)
{
    sicp_lines *lines = g_new0(sicp_lines, 1);

    lines->input = input;
    lines->encoding = sicp_encoding_detect(sicp_input_peek(input, SICP_LONGEST_CHARACTER));
    lines->text = g_string_new(NULL);
    return lines;
}

void sicp_lines_free(sicp_lines *lines)
{
    g_string_free(lines->text, TRUE);
    g_free(lines);
}

gunichar sicp_line_character(gunichar character)
{
    static const struct {
        gunichar first;
        gunichar last;
        char likeness;
    } ranges[] = {
        {0, 0, 0},
        {'\t', '\t', '\t'},
        {DOS_END_OF_FILE, DOS_END_OF_FILE, 0},
        {0x00D7, 0x00D7, 'x'}, /* a word processor's 0x01 */
        {0x2010, 0x2015, '-'},
        {0x2018, 0x201B, '\''},
        {0x201C, 0x201F, '"'},
        {0x2190, 0x2190, '<'},
        {0x2192, 0x2192, '>'},
        {0x2212, 0x2212, '-'},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(ranges); i++) {
        if (character >= ranges[i].first && character <= ranges[i].last)
            return (gunichar)ranges[i].likeness;
    }
    if (character >= 0xFF01 && character <= 0xFF5E) /* full-width forms */
        return character - 0xFF01 + '!';
    if (g_unichar_type(character) == G_UNICODE_FORMAT) /* invisible, the byte-order mark among them */
        return 0;
    if (g_unichar_isspace(character))
        return ' ';
    return sicp_is_of_a_name(character) ? character : SICP_OTHER_CHARACTER;
}

/* A log copied from a terminal may have codes such as ESC [ 3 1 m in it. */
static bool is_in_colour_code(sicp_lines *lines, gunichar character)
{
    if (character == ESCAPE)
        lines->escape_length = 1;
    else if (lines->escape_length == 1)
        lines->escape_length = character == '[' ? 2 : 0;
    else if (character < '0' || character > 'z')
        lines->escape_length = 0;

    bool is_inside = lines->escape_length;
    if (lines->escape_length == 2 && g_ascii_isalpha(character))
        lines->escape_length = 0;
    return is_inside;
}

/* For any character but a line's end. */
static void append(sicp_lines *lines, gunichar character)
{
    if ((character == ESCAPE || lines->escape_length) && is_in_colour_code(lines, character))
        return;
    if (character < ' ' || character > '~')
        character = sicp_line_character(character);
    if (character)
        g_string_append_unichar(lines->text, character);
}

static void end_line(sicp_lines *lines)
{
    GString *text = lines->text;
    g_autofree char *rewritten =
        lines->rewrite ? lines->rewrite(text->str + lines->unfinished, lines->user) : NULL;

    if (rewritten)
        g_string_truncate(text, lines->unfinished);
    for (const char *at = rewritten; at && *at; at = g_utf8_next_char(at))
        append(lines, g_utf8_get_char(at));
    while (text->len > lines->unfinished && sicp_is_blank(text->str[text->len - 1]))
        text->len--;
    g_string_append_c(text, '\0');
    lines->unfinished = text->len;
    lines->escape_length = 0;
}

static void add(sicp_lines *lines, gunichar character)
{
    if (!is_line_end(character))
        append(lines, character);
    else if (character != '\n' || !lines->is_after_return)
        end_line(lines);
    lines->is_after_return = character == '\r';
    if (lines->text->len - lines->unfinished > SICP_LINE_LIMIT)
        lines->is_over_limit = true;
}

void sicp_lines_rewrite(sicp_lines *lines, char *(*rewrite)(const char *line, const void *user),
                        const void *user)
{
    g_autoptr(GString) old = lines->text;
    const char *line = old->str + lines->taken;
    const char *unfinished = old->str + lines->unfinished;

    lines->text = g_string_new(NULL);
    lines->taken = lines->unfinished = 0;
    lines->rewrite = rewrite;
    lines->user = user;
    for (; line < unfinished; line += strlen(line) + 1) {
        g_string_append(lines->text, line);
        end_line(lines);
    }
    g_string_append(lines->text, unfinished);
}

static bool has_room(const sicp_lines *lines)
{
    return lines->unfinished < SICP_LOOK_AHEAD && !lines->is_over_limit;
}

/* Nearly all text is printable ASCII, which needs no decoding. Returns how many bytes that was. */
static size_t add_plain(sicp_lines *lines, const uint8_t *bytes, size_t length)
{
    size_t count = 0;

    if (lines->encoding.width > 1 || lines->escape_length)
        return 0;
    while (count < length && bytes[count] >= ' ' && bytes[count] <= '~')
        count++;
    if (count) {
        g_string_append_len(lines->text, (const char *)bytes, (gssize)count);
        lines->is_after_return = false;
        lines->is_over_limit = lines->text->len - lines->unfinished > SICP_LINE_LIMIT;
    }
    return count;
}

/* Returns how many of the bytes it took. */
static size_t add_bytes(sicp_lines *lines, sicp_span bytes)
{
    bool is_all = sicp_input_has_ended(lines->input);
    size_t at = 0;

    while (at < bytes.length && has_room(lines)) {
        at += add_plain(lines, bytes.data + at, bytes.length - at);
        if (at == bytes.length || lines->is_over_limit)
            break;

        gunichar character;
        size_t size = sicp_encoding_decode(lines->encoding, (sicp_span){bytes.data + at, bytes.length - at},
                                           is_all, &character);

        if (!size)
            break;
        add(lines, character);
        at += size;
    }
    sicp_input_take(lines->input, at);
    return at;
}

bool sicp_lines_fetch(sicp_lines *lines)
{
    g_string_erase(lines->text, 0, (gssize)lines->taken);
    lines->unfinished -= lines->taken;
    lines->taken = 0;
    if (!has_room(lines))
        return false;

    size_t whole = lines->unfinished;
    sicp_span bytes = sicp_input_peek(lines->input, 1);
    while (bytes.length && !add_bytes(lines, bytes))
        bytes = sicp_input_peek(lines->input, bytes.length + 1);
    while (has_room(lines) && add_bytes(lines, sicp_input_peek_ready(lines->input, SICP_LONGEST_CHARACTER)))
        continue;
    if (has_room(lines) && sicp_input_has_ended(lines->input) && lines->text->len > lines->unfinished)
        end_line(lines);
    return bytes.length || lines->unfinished > whole;
}

bool sicp_lines_would_wait(sicp_lines *lines)
{
    sicp_span ready = sicp_input_peek_ready(lines->input, SICP_LONGEST_CHARACTER);

    return ready.length < SICP_LONGEST_CHARACTER && !sicp_input_has_ended(lines->input);
}

const char *sicp_lines_look(const sicp_lines *lines, size_t *cursor)
{
    if (lines->taken + *cursor >= lines->unfinished)
        return NULL;

    const char *line = lines->text->str + lines->taken + *cursor;
    *cursor += strlen(line) + 1;
    return line;
}

const char *sicp_lines_take(sicp_lines *lines)
{
    size_t cursor = 0;
    const char *line = sicp_lines_look(lines, &cursor);

    lines->taken += cursor;
    return line;
}

const char *sicp_lines_unfinished(const sicp_lines *lines)
{
    return lines->text->len > lines->unfinished ? lines->text->str + lines->unfinished : NULL;
}

bool sicp_lines_is_over_limit(const sicp_lines *lines)
{
    return lines->is_over_limit;
}

char *sicp_line_excerpt(const char *text, size_t length)
{
    char *copy = g_strndup(text, length);
    const char *end;

    g_utf8_validate(copy, -1, &end);
    copy[end - copy] = '\0';
    g_strdelimit(copy, "\t", ' ');
    return g_strdelimit(copy, (const char[]){SICP_OTHER_CHARACTER, 0}, '?');
}
