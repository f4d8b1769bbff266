#include "sniffer/logs/notation/strings.h"

#include "sniffer/logs/notation/frames.h"

#include <string.h>

enum {
    MOST_STRINGS = 3,      /* of one notation on a line */
    SHORTEST_REMARK = 6,   /* inside quotes */
    FARTHEST_PLAIN = 512,  /* into its line */
    FARTHEST_CLOSE = 1024, /* after the last escape */
    LONGEST_UNQUOTED = 8,
    LONGEST_PLAIN = 48, /* string without an escape */
};

typedef struct {
    uint32_t length; /* 0 if the text starts with no escape */
    uint8_t byte;
    bool is_letter; /* such as \n, which any text may hold */
} escape;

static escape read_number(const char *text, size_t prefix, unsigned base, size_t fewest, size_t most)
{
    unsigned value = 0;
    size_t digits = 0;

    for (; digits < most && g_ascii_isxdigit(text[prefix + digits]); digits++) {
        unsigned digit = sicp_hex_digit_value(text[prefix + digits]);

        if (digit >= base)
            break;
        value = value * base + digit;
    }
    return digits >= fewest && value <= UINT8_MAX ? (escape){(uint32_t)(prefix + digits), (uint8_t)value}
                                                  : (escape){0};
}

static escape read_backslash(const char *text, sicp_notation notation)
{
    static const char letters[] = "abefnrtv\\'\"/";
    static const char values[] = "\a\b\033\f\n\r\t\v\\'\"/";
    escape read = {0};

    if (notation == SICP_NOTATION_HEX_ESCAPES)
        read = read_number(text, 1, 16, 2, 2);
    else if (notation == SICP_NOTATION_DECIMAL_ESCAPES)
        read = read_number(text, 1, 10, 1, 3);
    else if (text[1] == 'x' || text[1] == 'X')
        read = read_number(text, 2, 16, 2, 2);
    else
        read = text[1] == 'u' ? read_number(text, 2, 16, 4, 4) : read_number(text, 1, 8, 1, 3);

    const char *letter = read.length || !text[1] ? NULL : strchr(letters, text[1]);
    return letter ? (escape){2, (uint8_t)values[letter - letters], true} : read;
}

static char closer_of(char opener)
{
    static const char pairs[] = "[]{}<>()\"\"''";

    for (const char *pair = pairs; *pair; pair += 2) {
        if (*pair == opener)
            return pair[1];
    }
    return 0;
}

static escape read_bracket(const char *text)
{
    static const char names[][4] = {"NUL", "SOH", "STX", "ETX", "EOT", "ENQ", "ACK", "BEL",
                                    "BS",  "HT",  "LF",  "VT",  "FF",  "CR",  "SO",  "SI",
                                    "DLE", "DC1", "DC2", "DC3", "DC4", "NAK", "SYN", "ETB",
                                    "CAN", "EM",  "SUB", "ESC", "FS",  "GS",  "RS",  "US"};
    char closer = closer_of(*text);
    size_t prefix = text[1] == '0' && text[2] == 'x' ? 3 : 1;
    escape read = read_number(text, prefix, 16, 2, 2);

    if (read.length && text[read.length] == closer)
        return (escape){read.length + 1, read.byte};
    for (size_t i = 0; *text == '<' && g_ascii_isupper(text[1]) && i < G_N_ELEMENTS(names); i++) {
        size_t length = strlen(names[i]);

        if (strncmp(text + 1, names[i], length) == 0 && text[length + 1] == closer)
            return (escape){(uint32_t)length + 2, (uint8_t)i};
    }
    return (escape){0};
}

static escape read_caret(const char *text)
{
    size_t prefix = text[0] == 'M' && text[1] == '-' && text[2] ? 2 : 0;
    uint8_t top = prefix ? 0x80 : 0;

    if (text[prefix] == '^' && text[prefix + 1] >= '?' && text[prefix + 1] <= '_')
        return (escape){(uint32_t)prefix + 2, (uint8_t)(top | (text[prefix + 1] ^ 0x40))};
    return prefix ? (escape){3, (uint8_t)(top | text[2])} : (escape){0};
}

typedef struct {
    sicp_notation notation;
    char mark;       /* what its escapes start with */
    bool is_doubled; /* as when JSON holds a program's own escapes */
} style;

static escape read_marked(const char *text, const style *how)
{
    if (how->mark == '\\') {
        uint32_t extra = how->is_doubled && text[1] == '\\';
        escape read = read_backslash(text + extra, how->notation);

        read.length += read.length ? extra + (extra && read.byte == '\\' && text[3] == '\\') : 0;
        return read;
    }
    if (how->notation == SICP_NOTATION_BRACKETS)
        return read_bracket(text);
    return how->mark == '^' ? read_caret(text) : read_number(text, 1, 16, 2, 2);
}

static inline escape read_escape(const char *text, const style *how)
{
    return *text == how->mark || (*text == 'M' && how->mark == '^') ? read_marked(text, how) : (escape){0};
}

/* Escapes with no blank between them. */
typedef struct {
    const char *first;
    const char *end;
    unsigned count;
    bool is_packed; /* two of them touch */
} cluster;

static cluster next_cluster(const char *at, const char *limit, const style *how)
{
    cluster found = {0};

    while (*at && (found.count ? !sicp_is_blank(*at) : at < limit)) {
        escape read = read_escape(at, how);

        if (read.length && !read.is_letter) {
            found.is_packed |= found.end == at;
            found.first = found.count++ ? found.first : at;
            found.end = at + read.length;
        }
        /* In [10];'![01][00] the first is a count. */
        if (found.count == 1 && !read.length && how->notation == SICP_NOTATION_BRACKETS && at == found.end &&
            sicp_is_one_of(*at, ",;:|\"") && (at[1] == how->mark || sicp_is_one_of(at[1], "\"',!%")))
            break;
        at += MAX(read.length, 1);
    }
    return found;
}

/* A space is a byte like any other, so it may stand between two clusters of one string. */
static bool is_joined(const cluster *left, const cluster *right, const style *how)
{
    size_t gap = (size_t)(right->first - left->end);

    if (how->notation == SICP_NOTATION_BRACKETS && left->count < 3)
        return false;
    /* Escapes that fill a pair of brackets spell out what came before them. */
    if (gap >= 2 && g_str_has_prefix(right->first - 2, " (") && *right->end == ')')
        return false;
    for (const char *at = left->end; at < right->first; at++) {
        if (*at == '\t' ||
            (sicp_is_one_of(*at, "\"'") && sicp_is_one_of(at[1], ",;) ") && at[-1] != '\\' && gap > 2))
            return false;
        if (*at == ':' && at[1] == ' ' && gap > 3)
            return false;
    }
    return gap < SICP_FRAMES_WINDOW;
}

/* Whether the character ends a label, as the colon in "RX:" does. With no label before it, it is a byte. */
static bool ends_label(const char *line, const char *at)
{
    if (at == line ? sicp_is_one_of(*at, ":=,;") : at[-1] == '[' && *at != '[')
        return false;
    return sicp_is_one_of(*at, ":=[(,;|>");
}

/* Characters before the first escape are bytes too, back to a quote or to the end of a label. */
static const char *find_start(const char *line, const char *first)
{
    const char *start = first;
    const char *label_end = NULL;

    for (; start > line && !sicp_is_blank(start[-1]) && start[-1] != SICP_MASK; start--) {
        if (start[-1] == '"' || start[-1] == '\'') {
            if (start - line < 2 || start[-2] != '\\')
                return label_end && start[-1] == '"' && (first - start > 4 || *start == '[') ? label_end
                                                                                             : start;
        } else if (!label_end && ends_label(line, start - 1)) {
            label_end = start;
        }
    }
    if (start - line >= 2 && *start != '\t' && sicp_is_one_of(start[-2], "\"'") &&
        (start - line == 2 || !sicp_is_in_word(start[-3]) || start[-3] == 'b') &&
        !memchr(line, start[-2], (size_t)(start - line - 2)))
        return start - 1;
    if (!label_end && *start == '<' && start < first && strspn(line, " \t\001[]") >= (size_t)(start - line))
        return start + 1;
    return label_end ? label_end : start;
}

/* The quote or bracket that the string stands in, or 0. */
static char find_closer(const char *line, const char *start)
{
    bool is_quoted = false;

    if (start > line && closer_of(start[-1]) && start[-1] != '<')
        return closer_of(start[-1]);
    for (const char *at = line; at < start; at++)
        is_quoted ^= *at == '"';
    return is_quoted ? '"' : 0;
}

/* JSON may hold a program's whole line, with its end. */
static bool ends_json_string(const char *text)
{
    return g_str_has_prefix(text, "\\n\"") || g_str_has_prefix(text, "\\r\\n\"");
}

/* Returns NULL if it is not closed. A bare quote or bracket may be a byte, so punctuation must follow. */
static const char *find_close(const char *at, char closer, const style *how)
{
    for (const char *start = at; closer && *at && at - start < FARTHEST_CLOSE;
         at += MAX(read_escape(at, how).length, 1)) {
        if (*at == closer &&
            (!at[1] || sicp_is_one_of(at[1], " \t,;.)]}|\"'") ||
             (closer == '\'' && ends_json_string(at + 1))) &&
            !(at[1] == closer && (!at[2] || sicp_is_one_of(at[2], " \t,;)"))))
            return at;
    }
    return NULL;
}

static bool starts_remark(const char *at)
{
    return *at == '\t' || (*at == ' ' && (sicp_is_one_of(at[1], " (#[|") || (at[1] == '/' && at[2] == '/')));
}

/* Two bytes of 20 look like the gap before a remark. They are bytes if the rest of the text completes a
 * frame. */
static bool completes_frames(const sicp_catalog *catalog, const char *at, const char *end,
                             const sicp_run *run, uint8_t *bytes)
{
    size_t rest = (size_t)(end - at);

    if (rest > SICP_FRAMES_WINDOW)
        return false;
    memcpy(bytes + run->length, at, rest);
    return sicp_frames_are_whole(catalog, bytes, run->length + rest);
}

/* Reads up to `end`. Where no quote marks that, the string ends with its frames, or at a remark. */
static const char *read_bytes(const sicp_catalog *catalog, const char *at, const char *last, const char *end,
                              bool is_closed, const style *how, sicp_run *run, uint8_t *bytes)
{
    while (at < end) {
        escape read = read_escape(at, how);

        if (at >= last && (!is_closed || end - at > SHORTEST_REMARK) &&
            ((starts_remark(at) && !completes_frames(catalog, at, end, run, bytes)) ||
             (!is_closed && sicp_is_one_of(*at, " ,;") &&
              sicp_frames_are_whole(catalog, bytes, run->length))))
            break;
        /* $0G is a slip of the finger, and the byte behind a character such as an umlaut is not known. */
        if (!read.length && (sicp_is_foreign(*at) ||
                             (*at == how->mark && sicp_is_one_of(*at, "\\$%") &&
                              (sicp_is_digit(at[1]) || (*at == '\\' && at[1] == 'x')) && at + 2 < end))) {
            run->has_slip = true;
            return end;
        }
        bytes[run->length++] = read.length ? read.byte : (uint8_t)*at;
        run->item_count += read.length > 0;
        at += read.length ? read.length : is_closed && at[0] == '"' && at[1] == '"' && at + 1 < end ? 2 : 1;
    }
    return at;
}

/* A checksum of 20 is written as a space, which is lost with the end of the line. */
static void restore_last_space(const sicp_catalog *catalog, sicp_run *run, uint8_t *bytes)
{
    bytes[run->length] = ' ';
    run->length += sicp_frames_are_whole(catalog, bytes, run->length + 1);
}

/* Where control characters go by their names, <FF> may be a form feed. */
static void restore_form_feeds(const sicp_catalog *catalog, const sicp_run *run, uint8_t *bytes)
{
    uint8_t other[SICP_FRAMES_WINDOW];

    if (run->length > sizeof other || !memchr(bytes, 0xFF, run->length) ||
        sicp_frames_are_whole(catalog, bytes, run->length))
        return;
    for (uint32_t i = 0; i < run->length; i++)
        other[i] = bytes[i] == 0xFF ? '\f' : bytes[i];
    if (sicp_frames_are_whole(catalog, other, run->length))
        memcpy(bytes, other, run->length);
}

static void add_string(const char *line, const char *start, const char *last, const style *how,
                       sicp_runs *runs)
{
    const char *close = find_close(last, find_closer(line, start), how);
    /* CSV doubles the quotes of a string in a field. */
    if (close && close > last && close[-1] == '"' && start - line >= 2 && start[-1] == '"' &&
        start[-2] == '"')
        close--;

    const char *end = close ? close : last + strlen(last);
    sicp_run run = {.notation = (uint8_t)how->notation};
    uint8_t *bytes = sicp_runs_begin(runs, &run, (size_t)(end - start) + 1);
    bool is_closed = close && start > line && closer_of(start[-1]);

    end = read_bytes(runs->catalog, start, last, end, is_closed, how, &run, bytes);
    if (!close && !run.has_slip)
        restore_last_space(runs->catalog, &run, bytes);
    if (how->mark == '<' && (strstr(start, "<NUL>") || strstr(start, "<SOH>")))
        restore_form_feeds(runs->catalog, &run, bytes);
    run.has_slip |= close && g_str_has_prefix(close + 1, "...");
    run.extent = (sicp_log_range){(uint32_t)(start - line), (uint32_t)(end - line)};
    if (run.length || run.has_slip)
        sicp_runs_add(runs, &run);
}

/* In "$A6 $01" and "\xA6, \x01" the spaces and commas are no bytes. */
static bool is_list(const cluster *whole, const style *how)
{
    if (whole->is_packed || whole->count < 2)
        return false;
    for (const char *at = whole->first; at < whole->end; at += MAX(read_escape(at, how).length, 1)) {
        if (*at == ',' || (*at == ' ' && how->mark != '^'))
            return true;
    }
    return false;
}

static void find_style(const char *line, const char *from, size_t length, const style *how, sicp_runs *runs,
                       sicp_log_range *packed)
{
    cluster next = next_cluster(from, line + length, how);

    for (unsigned found = 0; next.count && found < MOST_STRINGS;) {
        cluster whole = next;

        while ((next = next_cluster(whole.end, line + length, how)).count && is_joined(&whole, &next, how))
            whole =
                (cluster){whole.first, next.end, whole.count + next.count, whole.is_packed || next.is_packed};
        if (is_list(&whole, how) ||
            (how->notation == SICP_NOTATION_BRACKETS && whole.count == 1 && next.count))
            continue;
        found++;
        add_string(line, find_start(line, whole.first), whole.end, how, runs);
        if (whole.is_packed && whole.end - whole.first > packed->end - packed->start)
            *packed = (sicp_log_range){(uint32_t)(whole.first - line), (uint32_t)(whole.end - line)};
    }
}

sicp_log_range sicp_find_strings(const char *line, size_t length, sicp_runs *runs)
{
    static const style styles[] = {
        {SICP_NOTATION_C_ESCAPES, '\\'},       {SICP_NOTATION_HEX_ESCAPES, '\\'},
        {SICP_NOTATION_DECIMAL_ESCAPES, '\\'}, {SICP_NOTATION_DOLLARS, '$'},
        {SICP_NOTATION_PERCENTS, '%'},         {SICP_NOTATION_BRACKETS, '['},
        {SICP_NOTATION_BRACKETS, '{'},         {SICP_NOTATION_BRACKETS, '<'},
        {SICP_NOTATION_CARETS, '^'},
    };
    const char *limit = line + length;
    sicp_log_range packed = {0};
    unsigned tried = 0;

    for (const char *at = line; (at = strpbrk(at, "\\$%[{<^")) && at < limit; at++) {
        for (unsigned i = 0; i < G_N_ELEMENTS(styles); i++) {
            if (*at != styles[i].mark || tried & 1U << i)
                continue;

            style how = {styles[i].notation, *at, *at == '\\' && at[1] == '\\' && g_ascii_isalnum(at[2])};
            escape read = read_escape(at, &how);
            if (read.length && !read.is_letter) {
                tried |= 1U << i;
                find_style(line, *at == '^' ? line : at, length, &how, runs, &packed);
            }
        }
        at += at[0] == '\\' && at[1] == '\\';
    }
    return packed;
}

/* A string that was found by its place on the line may still hold escapes, such as \n or a single [0A], that
 * are too common in other text to find it by. */
static style plain_style(const char *start, sicp_notation notation)
{
    if (notation == SICP_NOTATION_BRACKETS && sicp_is_one_of(*start, "[{<") && read_bracket(start).length)
        return (style){notation, *start};
    if (((notation == SICP_NOTATION_DOLLARS && *start == '$') ||
         (notation == SICP_NOTATION_PERCENTS && *start == '%')) &&
        sicp_starts_hex_pair(start + 1))
        return (style){notation, *start};
    return (style){notation, notation <= SICP_NOTATION_DECIMAL_ESCAPES ? '\\' : SICP_MASK};
}

static void add_plain(const char *line, const char *start, sicp_notation notation, sicp_runs *runs)
{
    const style how = plain_style(start, notation);

    add_string(line, start, start + (*start != how.mark), &how, runs);
}

/* With no quotes to go by, only a few characters will do, at the end of the line or before a count. */
static void add_unquoted(const char *line, char opener, sicp_notation notation, sicp_runs *runs)
{
    const char *end = line + strlen(line);
    const char *count = strrchr(line, '(');

    if (count && count > line && count[-1] == ' ' && sicp_is_digit(count[1]) && end[-1] == ')')
        end = count - 1;

    const char *start = opener ? end : sicp_skip_blanks(line);
    while (opener && start > line && start[-1] != opener)
        start--;
    if ((!opener || start > line) && start < end && end - start <= LONGEST_UNQUOTED &&
        !memchr(start, SICP_MASK, (size_t)(end - start)))
        add_plain(line, start, notation, runs);
}

void sicp_find_plain_string(const char *line, const char opener[2], sicp_notation notation, sicp_runs *runs)
{
    char closer = closer_of(opener[1]);

    if (!closer) {
        add_unquoted(line, opener[1], notation, runs);
        return;
    }

    for (const char *at = line; (at = strchr(at, opener[1])) && at[1]; at++) {
        const char *start = at + 1;
        const style how = plain_style(start, notation);
        const char *last = start + (*start != how.mark);
        const char *end = (at > line ? at[-1] : 0) == opener[0] ? find_close(last, closer, &how) : NULL;

        if (end && end - start <= LONGEST_PLAIN && (opener[0] || !end[1]) &&
            !memchr(start, SICP_MASK, (size_t)(end - start)))
            add_plain(line, start, notation, runs);
        if (at - line > FARTHEST_PLAIN)
            break;
    }
}

void sicp_find_quoted_character(const char *line, sicp_runs *runs)
{
    for (const char *at = line; (at = strpbrk(at, "\"'")) && at[1]; at++) {
        if (at[2] == *at && at[1] != *at && !sicp_is_one_of(at[1], ",; \t:")) {
            add_string(line, at + 1, at + 2, &(style){SICP_NOTATION_C_ESCAPES, '\\'}, runs);
            return;
        }
    }
}

static char mark_of(sicp_notation notation, const char *text)
{
    if (notation != SICP_NOTATION_BRACKETS)
        return "\\\\\\$%[^"[notation - SICP_NOTATION_C_ESCAPES];
    while ((text = strpbrk(text, "[{<")) && !read_bracket(text).length)
        text++;
    return (char)(text ? *text : '[');
}

void sicp_read_whole_string(const char *text, sicp_notation notation, bool may_be_quoted, sicp_runs *runs)
{
    const style how = {notation, mark_of(notation, text)};
    const char *start = text;
    const char *end = text + strlen(text);
    const char *quote = text + (*text == 'b');
    sicp_run run = {{0, (uint32_t)(end - text)}, .notation = (uint8_t)notation};
    uint8_t *bytes = sicp_runs_begin(runs, &run, (size_t)(end - start) + 1);

    if (may_be_quoted && end - quote >= 2 && sicp_is_one_of(*quote, "\"'") && end[-1] == *quote) {
        start = quote + 1;
        end--;
    }
    read_bytes(runs->catalog, start, end, end, false, &how, &run, bytes);
    if (may_be_quoted && !*end && !run.has_slip)
        restore_last_space(runs->catalog, &run, bytes);
    sicp_runs_add(runs, &run);
}
