#include "sniffer/logs/text/wording.h"

#include <string.h>

#define DIRECTION (SICP_WORD_SENT | SICP_WORD_RECEIVED | SICP_WORD_FIRM | SICP_WORD_CERTAIN)

enum {
    FIRST_LATIN_LETTER = 0xC0,
    LONGEST_IPV6 = 45,
    LOWEST_PORT_COLUMN = 1000, /* a smaller number after an address is more likely a length */
};

static sicp_tag_strength strength_of(unsigned meaning)
{
    if (!(meaning & DIRECTION))
        return SICP_TAG_NONE;
    return meaning & SICP_WORD_CERTAIN ? SICP_TAG_CERTAIN
           : meaning & SICP_WORD_FIRM  ? SICP_TAG_FIRM
                                       : SICP_TAG_WEAK;
}

/* As JSON writes a letter outside ASCII. */
static bool starts_escaped_letter(const char *at)
{
    return at[0] == '\\' && at[1] == 'u' && sicp_count_hex_digits(at + 2) >= 4 &&
           (sicp_hex_pair_value(at + 2) || sicp_hex_pair_value(at + 4) >= FIRST_LATIN_LETTER);
}

static bool joins(const char *at)
{
    if (*at == ':')
        return (sicp_is_digit(at[1]) && sicp_is_in_word(at[-1])) ||
               (at[1] == ':' && g_ascii_isxdigit(at[2])) ||
               (g_ascii_isxdigit(at[-1]) && sicp_count_hex_digits(at + 1) &&
                sicp_is_one_of(at[1 + sicp_count_hex_digits(at + 1)], ":]"));
    if (*at == '.' || *at == '_' || *at == '-' || *at == '/' || *at == '@')
        return sicp_is_in_word(at[1]) || starts_escaped_letter(at + 1);
    return starts_escaped_letter(at);
}

/* The port may be in the next column. */
static const char *read_port(const char *at, const char *limit, sicp_log_field *field)
{
    bool is_joined = sicp_is_one_of(*at, ":.") || (*at == ']' && at[1] == ':');
    const char *digits = at + (is_joined ? 1 + (*at == ']') : strspn(at, " \t,;:'\""));

    if (!is_joined && g_ascii_strncasecmp(digits, "port", 4) == 0)
        digits += 4 + strspn(digits + 4, " =:\"");

    size_t count = sicp_count_digits(digits);
    guint64 port = count && count <= 5 ? g_ascii_strtoull(digits, NULL, 10) : 0;
    if (!port || port > UINT16_MAX || digits + count > limit ||
        (!is_joined && (port < LOWEST_PORT_COLUMN || sicp_is_in_word(digits[count]) || digits[count] == '.')))
        return at;
    field->port = (uint16_t)port;
    return digits + count;
}

static size_t ipv6_length(const char *text, const char *end)
{
    const char *colon = memchr(text, ':', (size_t)(end - text));
    char copy[LONGEST_IPV6 + 1];

    if (!colon || colon - text > 4)
        return 0;

    size_t length = strspn(text, "0123456789abcdefABCDEF:");
    length -= text[length - 1] == ':';
    if (length > LONGEST_IPV6)
        return 0;
    g_strlcpy(copy, text, length + 1);
    return g_hostname_is_ip_address(copy) ? length : 0;
}

/* The words of a field part at anything but a letter, and as in camelCase. */
static void read_words(sicp_log_field *field)
{
    const char *end = field->text + field->length;
    unsigned direction = 0;

    for (const char *at = field->text; at < end;) {
        const char *word = at;

        if (!sicp_is_letter(*at)) {
            field->has_digit |= sicp_is_digit(*at);
            field->kind = SICP_FIELD_NAME;
            field->subject = sicp_hash_add(field->subject, (uint8_t)*at);
            field->hash = sicp_hash_add(field->hash, (uint8_t)*at++);
            continue;
        }

        uint64_t letters = 0;
        do
            letters = letters * 33 + (uint8_t)*at++;
        while (at < end && sicp_is_letter(*at) && !(*at <= 'Z' && at[-1] >= 'a'));

        unsigned meaning = sicp_word_meaning(word, (size_t)(at - word));
        field->hash = sicp_hash_add(field->hash, letters);
        if (!(meaning & DIRECTION))
            field->subject = sicp_hash_add(field->subject, letters);
        field->meaning |= (uint16_t)(meaning & ~(unsigned)DIRECTION);
        if (!(meaning & (DIRECTION | SICP_WORD_PASSING)))
            field->stem = sicp_hash_add(field->stem, meaning & SICP_WORD_SIZE ? 0 : letters);
        if (strength_of(meaning) > strength_of(direction))
            direction = meaning & DIRECTION;
    }
    field->meaning |= (uint16_t)direction;
}

static bool is_number(const char *text, size_t length)
{
    size_t prefix = text[0] == '0' && text[1] == 'x' ? 2 : 0;
    size_t digits = sicp_count_hex_digits(text + prefix) + prefix;

    if (digits < length && text[digits] == '.')
        digits += 1 + sicp_count_digits(text + digits + 1);
    return digits >= length && (length <= 2 || strcspn(text, "0123456789") < length);
}

static const char *read_field(const char *start, const char *limit, sicp_log_field *field)
{
    const char *end = start + 1;

    while (end < limit &&
           (sicp_is_in_word(*end) || (end + 1 < limit && joins(end)) || (end[-1] == ':' && *end == ':')))
        end++;

    size_t address = sicp_is_digit(*start) ? sicp_address_length(start) : 0;
    if (!address && g_ascii_isxdigit(*start))
        address = ipv6_length(start, end);
    field->length = (uint32_t)(address ? address : (size_t)(end - start));
    read_words(field);
    if (address) {
        field->kind = SICP_FIELD_ADDRESS;
        return read_port(start + address, limit, field);
    }
    if (is_number(start, field->length))
        field->kind = SICP_FIELD_NUMBER;
    return end;
}

/* Not a bracket, as in <Buffer a6 01>, nor the end of a prompt. */
static bool is_arrow(const sicp_field_reader *reader, const char *at, size_t length)
{
    if (length > 1)
        return at[1] != (*at == '<' ? '>' : '<');
    if (*at == '<')
        return !sicp_is_in_word(at[1]) || !strchr(at, '>');
    return at == reader->line || at == reader->line + reader->hidden.end || !sicp_is_in_word(at[-1]);
}

bool sicp_next_field(sicp_field_reader *reader, uint32_t limit, sicp_log_field *field)
{
    const char *line = reader->line;

    for (uint32_t at = reader->at; at < limit; at++) {
        char character = line[at];

        if (at >= reader->hidden.start && at < reader->hidden.end) {
            at = reader->hidden.end - 1;
        } else if (sicp_is_in_word(character) || (character == '/' && sicp_is_letter(line[at + 1])) ||
                   starts_escaped_letter(line + at)) {
            uint32_t end = at < reader->hidden.start ? MIN(limit, reader->hidden.start) : limit;

            *field = (sicp_log_field){line + at, .follows_arrow = at && line[at - 1] == '>',
                                      .is_enclosed = at && sicp_is_one_of(line[at - 1], "[(<{")};
            reader->at = (uint32_t)(read_field(line + at, line + end, field) - line);
            return true;
        } else if (character == '<' || character == '>') {
            uint32_t length = (uint32_t)MIN(strspn(line + at, "<>-="), limit - at);

            if (is_arrow(reader, line + at, length)) {
                unsigned meaning = SICP_WORD_FIRM | (character == '>' ? SICP_WORD_SENT : SICP_WORD_RECEIVED);

                *field = (sicp_log_field){line + at, length, .meaning = (uint16_t)meaning, .hash = meaning,
                                          .kind = SICP_FIELD_ARROW};
                reader->at = at + length;
                return true;
            }
            at += length - 1;
        }
    }
    reader->at = MAX(reader->at, limit);
    return false;
}

static void add_tag(sicp_log_wording *wording, const sicp_log_field *field)
{
    sicp_tag tag = {(uint8_t)strength_of(field->meaning),
                    field->meaning & SICP_WORD_SENT ? SICP_WIRE_CONTROLLER : SICP_WIRE_DISPLAY};
    bool is_arrow = field->kind == SICP_FIELD_ARROW;

    if (!tag.strength)
        return;
    wording->has_both_tags |= tag.strength == wording->tag.strength && tag.wire != wording->tag.wire;
    /* In "Received -> 21 01" the arrow only points at the bytes. */
    if (tag.strength > wording->tag.strength || (tag.strength == wording->tag.strength && !is_arrow)) {
        wording->tag = tag;
        wording->has_arrow_tag = is_arrow;
    }
}

/* Between two addresses an arrow or "to" leads to the second, and it is the ports that tell the direction. */
static void add_address(sicp_log_wording *wording, const sicp_log_field *field)
{
    uint16_t first = wording->first_port;

    wording->voice =
        sicp_hash_add(wording->voice, field->hash + (sicp_port_is_passing(field->port) ? 0 : field->port));
    wording->pattern = sicp_hash_add(wording->pattern, 3);
    wording->follows_tag = false;
    wording->word_count++;
    wording->address_count++;
    if (wording->address_count == 1)
        wording->first_port = field->port;
    if (wording->address_count != 2 || (wording->tag.strength >= SICP_TAG_FIRM && !wording->has_arrow_tag))
        return;

    bool is_backwards = wording->has_arrow_tag && wording->tag.wire == SICP_WIRE_DISPLAY;
    wording->tag = (sicp_tag){0};
    if (first && field->port && sicp_port_is_passing(first) != sicp_port_is_passing(field->port))
        wording->tag =
            (sicp_tag){SICP_TAG_FIRM, sicp_port_is_passing(first) == is_backwards ? SICP_WIRE_DISPLAY
                                                                                  : SICP_WIRE_CONTROLLER};
    wording->has_both_tags = false;
}

static void add_word(sicp_log_wording *wording, const sicp_log_field *field)
{
    bool is_tag = !field->stem && field->meaning & DIRECTION;
    bool is_passing =
        field->meaning & SICP_WORD_THREAD || (!field->stem && field->meaning & SICP_WORD_PASSING);

    add_tag(wording, field);
    wording->meaning |= field->meaning;
    /* "No answer to A6 01" quotes what was sent earlier. */
    if (wording->follows_no && field->meaning & SICP_WORD_RECEIVED)
        wording->meaning |= SICP_WORD_HEARSAY;
    wording->follows_no = field->meaning & SICP_WORD_NO;
    if (!is_tag || !wording->follows_tag)
        wording->pattern = sicp_hash_add(wording->pattern, is_passing ? 1 : is_tag ? 2 : field->stem);
    wording->follows_tag = is_tag;
    if (!is_tag)
        wording->word_count++;
    if (field->kind == SICP_FIELD_WORD && field->meaning == SICP_WORD_LITERAL)
        wording->literal_count++;
    if (is_passing || (field->kind == SICP_FIELD_WORD && field->meaning & SICP_WORD_SIZE))
        return;
    wording->voice = sicp_hash_add(wording->voice, field->hash);
    if (!field->has_digit)
        wording->phrase = sicp_hash_add(wording->phrase, field->hash);
    if (field->stem && (field->kind == SICP_FIELD_NAME || field->is_enclosed))
        wording->origin = sicp_hash_add(wording->origin, field->stem);
}

static void note_number(sicp_log_wording *wording, const sicp_log_field *field)
{
    bool is_size = field->meaning & SICP_WORD_SIZE;
    uint32_t number = 0;

    if (sicp_is_digit(*field->text) && field->length <= 8 && (field->kind == SICP_FIELD_NUMBER || is_size))
        number = (uint32_t)g_ascii_strtoull(field->text, NULL, field->text[1] == 'x' ? 16 : 10) + 1;
    if (!wording->named_count && number && (is_size || wording->follows_size))
        wording->named_count = number;
    else if (!wording->named_count && is_size && wording->follows_number && (*field->text | ' ') == 'b')
        wording->named_count = wording->last_number;
    wording->last_number = number ? number : wording->last_number;
    wording->follows_number = number;
    wording->follows_size = is_size;
}

void sicp_wording_read(sicp_log_wording *wording, sicp_field_reader *reader, uint32_t limit)
{
    sicp_log_field field;

    while (sicp_next_field(reader, limit, &field)) {
        if (field.kind == SICP_FIELD_ADDRESS)
            add_address(wording, &field);
        else if (field.kind != SICP_FIELD_NUMBER)
            add_word(wording, &field);
        else if (field.length == 1 && (wording->follows_word || !field.has_digit)) /* "node 2" */
            wording->voice = sicp_hash_add(wording->voice, field.hash);
        if (field.kind != SICP_FIELD_NUMBER)
            wording->field_count++;
        note_number(wording, &field);
        wording->follows_word = field.kind == SICP_FIELD_WORD &&
                                !(field.meaning & (DIRECTION | SICP_WORD_SIZE)) &&
                                reader->line[reader->at] == ' ' && reader->line[reader->at + 1] != '#';
    }
}
