#include "sniffer/logs/notation/numbers.h"

#include "sniffer/logs/text/vocabulary.h"
#include "sniffer/logs/time/written_time.h"

#include <string.h>

#define BIT(notation) (1U << SICP_NOTATION_##notation)

enum {
    LONGEST_SEPARATOR = 5, /* not counting space */
    LONGEST_SLIP = 3,      /* of a word that is a byte gone wrong */
    SHORTEST_LONG_SLIP = 7,
    MOST_SLIPS = 2, /* in unbroken hex */
    SEPARATOR_TAB = 2,
    HALF_ROW = 8,
};

/* C prints a negative char as ffffffa6. */
static bool is_sign_extended(const char *digits, size_t width)
{
    return width == 8 && g_ascii_strncasecmp(digits, "ffffff", 6) == 0 && digits[6] >= '8';
}

static inline size_t mark_length(const char *word)
{
    if ((word[0] == '0' || word[0] == '\\') && (word[1] | ' ') == 'x')
        return 2;
    if ((word[0] == '&' && (word[1] | ' ') == 'h') || (word[0] == '#' && word[1] == '$'))
        return 2;
    if (word[0] == '1' && word[1] == '6' && word[2] == '#')
        return 3;
    return word[0] == '$' || word[0] == '%';
}

/* The casts that Java and C# need, and the calls of Basic and Lua, stand between numbers like space. */
static size_t cast_length(const char *text)
{
    static const char *const casts[] = {"(byte)", "(char)", "chr(", "chr$(", "char("};

    if (*text != '(' && (text[0] | ' ') != 'c')
        return 0;
    for (size_t i = 0;
         (text[1] == 'b' || text[1] == 'c' || (text[1] | ' ') == 'h') && i < G_N_ELEMENTS(casts); i++) {
        if (g_ascii_strncasecmp(text, casts[i], strlen(casts[i])) == 0)
            return strlen(casts[i]);
    }
    return 0;
}

/* An address with its port, or a date with a full year and any hours and minutes. */
static size_t compound_length(const char *text, size_t digits)
{
    const char *end = text + sicp_address_length(text);
    sicp_written_date date;

    if (end > text) {
        size_t port = sicp_is_one_of(*end, ":.") ? sicp_count_digits(end + 1) : 0;

        end += port ? port + 1 : 0;
        return *end == '.' && g_ascii_isxdigit(end[1]) ? 0 : (size_t)(end - text);
    }
    if (digits > 4 || !sicp_read_date(&end, &date) || *end == text[digits] || sicp_is_in_word(*end))
        return 0;
    if (digits != 4 && sicp_count_digits(end - 4) != 4)
        return 0;

    const char *hour = sicp_skip_blanks(end);
    const char *minute = hour + sicp_count_digits(hour) + 1;
    bool has_minutes =
        minute - hour > 1 && minute[-1] == ':' && sicp_count_digits(minute) == 2 && minute[2] != ':';
    return (size_t)((has_minutes ? minute + 2 : end) - text);
}

static uint8_t decimal_notations(const char *digits, size_t width, sicp_number *number)
{
    unsigned notations = 0;
    char highest = '0';

    for (size_t i = 0; i < MIN(width, 9); i++) {
        number->value = number->value * 10 + (uint32_t)(digits[i] - '0');
        highest = MAX(highest, digits[i]);
    }
    if (width <= 3 && number->value <= (number->is_negative ? 128U : UINT8_MAX))
        notations |= BIT(DECIMAL) | BIT(MARKED);
    if (width == 3 && highest < '8' && *digits < '4')
        notations |= BIT(OCTAL);
    if (width == 8 && highest < '2')
        notations |= BIT(BINARY);
    return (uint8_t)notations;
}

static bool is_near_miss(const char *word, size_t width, size_t hex, size_t digits)
{
    if (width <= LONGEST_SLIP)
        return digits || (width == 2 && (word[0] | ' ') == 'x' && (word[1] | ' ') == 'x');
    return width >= SHORTEST_LONG_SLIP && digits && hex + MOST_SLIPS >= width;
}

/* Fills in which notations the digits fit. Returns false if it is no number, nor nearly one. */
static bool classify(const char *line, sicp_number *number)
{
    const char *digits = line + number->digits.start;
    size_t width = sicp_number_width(number);
    size_t hex = 0;
    size_t decimal = 0;
    size_t upper = 0;

    for (size_t i = 0; i < width; i++) {
        hex += g_ascii_isxdigit(digits[i]);
        decimal += sicp_is_digit(digits[i]);
        upper += digits[i] >= 'A' && digits[i] <= 'F';
    }
    if (!number->is_marked && hex + 1 == width && hex >= 2 && hex <= 3 && (digits[hex] | ' ') == 'h' &&
        (hex == 2 || *digits == '0')) { /* A6h, and an assembler's 0A6h */
        number->digits = (sicp_log_range){number->digits.end - 3, number->digits.end - 1};
        number->is_marked = true;
        hex = width = 2;
    }

    bool is_hex = hex == width && (width == 1 || width % 2 == 0);
    if (number->is_marked) {
        number->notations = is_hex ? BIT(MARKED) : 0;
        return true;
    }
    if (!decimal && upper == 1 && width > 2 && *digits <= 'F') /* "Face" */
        return false;
    number->is_decimal = decimal == width;
    if (number->is_decimal)
        number->notations = decimal_notations(digits, width, number);
    if (is_hex)
        number->notations |= BIT(HEX) | (width == 4 || width == 8 ? BIT(SWAPPED) : 0);
    return is_hex || number->is_decimal || is_near_miss(digits, width, hex, decimal);
}

/* As the 10 in "display-10" is. */
static bool is_part_of_name(const char *line, const char *word, const char *end)
{
    if (word - line < 2 || !sicp_is_one_of(word[-1], "-_./") || !sicp_is_in_word(word[-2]) ||
        *end == word[-1])
        return false;
    return (word[-2] | ' ') != 'x';
}

typedef struct {
    const char *line;
    const char *end;
    bool expects_dots;
    uint32_t separator;
    unsigned marks; /* in the separator */
    unsigned gap;
    unsigned unmatched; /* a bit for each kind of bracket or quote in it */
    bool is_odd;
    bool has_tab;
    bool is_adjacent;
    bool is_in_marked_list;
    bool follows_count; /* #4 or len=9, which is never the first of a list */
    bool follows_value; /* such as port=2, which the end of a column parts from a list */
} walk;

static unsigned kind_of(char bracket)
{
    static const uint8_t kinds[128] = {['('] = 1, [')'] = 1, ['['] = 2, [']'] = 2,  ['{'] = 4,
                                       ['}'] = 4, ['<'] = 8, ['>'] = 8, ['"'] = 16, ['\''] = 32};

    return kinds[bracket & 0x7F];
}

static void pass_separator(walk *state, char character)
{
    state->gap++;
    state->has_tab |= character == '\t';
    if (sicp_is_blank(character))
        return;
    state->separator = state->separator * 131 + (uint8_t)character;
    state->unmatched ^= kind_of(character);
    state->is_odd |= !kind_of(character) && !sicp_is_one_of(character, ",;:-.|+&_");
    state->is_adjacent &= ++state->marks <= LONGEST_SEPARATOR && character != SICP_MASK && character != '=' &&
                          character != '/' && character != '\\';
}

/* Whether the word before the = is one such as "len". After "bytes=" may come the bytes themselves. */
static bool names_count(const char *line, const char *equals)
{
    const char *word = equals;

    while (word > line && g_ascii_isalpha(word[-1]))
        word--;
    return (*word | ' ') != 'b' && sicp_word_meaning(word, (size_t)(equals - word)) & SICP_WORD_SIZE;
}

static inline void add(walk *state, sicp_number *number, sicp_numbers *numbers)
{
    number->separator = state->marks ? state->separator
                        : state->has_tab && !(number->is_marked && state->is_in_marked_list)
                            ? SEPARATOR_TAB
                            : SICP_SEPARATOR_SPACE;
    number->gap = (uint8_t)MIN(state->gap, UINT8_MAX);
    number->is_adjacent = state->is_adjacent;
    number->is_listed =
        state->is_adjacent && !(state->has_tab && state->marks > 1) &&
        !(state->follows_value && (state->has_tab || state->separator == ';' || state->separator == '|')) &&
        !state->follows_count && !state->unmatched && !state->is_odd;
    if (numbers->count == numbers->room) {
        numbers->room = 2 * numbers->room + 64;
        numbers->items = g_renew(sicp_number, numbers->items, numbers->room);
    }
    numbers->items[numbers->count++] = *number;

    int sign = !number->is_listed && number->is_decimal && number->extent.start
                   ? state->line[number->extent.start - 1]
                   : 0;
    *state = (walk){
        state->line,
        state->end,
        state->expects_dots,
        .is_adjacent = true,
        .follows_count =
            sign == '#' || (sign == '=' && names_count(state->line, state->line + number->extent.start - 1)),
        .follows_value = sign == '=',
        .is_in_marked_list = number->is_marked || (state->is_in_marked_list && state->is_adjacent)};
}

/* AMX mixes text into a list: $A6,1,'abc'. Returns the closing quote, or NULL. */
static const char *find_text_end(const walk *state, const char *quote)
{
    const char *close = memchr(quote + 1, '\'', MIN((size_t)(state->end - quote - 1), UINT8_MAX));

    if (!close || close == quote + 1 || mark_length(quote + 1))
        return NULL;
    for (const char *at = quote; at < close; at++) {
        if (sicp_is_foreign(*at))
            return NULL;
    }
    if (state->is_in_marked_list && state->is_adjacent && state->separator == ',')
        return close;
    return close == quote + 2 && close[1] == ',' &&
                   memchr(close, '$', MIN((size_t)(state->end - close), UINT8_MAX))
               ? close
               : NULL;
}

static sicp_log_range extent_of(const walk *state, const char *start, const char *end)
{
    return (sicp_log_range){(uint32_t)(start - state->line), (uint32_t)(end - state->line)};
}

/* Returns the end of the word. */
static const char *take_word(walk *state, const char *start, size_t mark, sicp_numbers *numbers)
{
    const char *digits = start + mark;
    const char *end = digits;

    while (end < state->end && sicp_is_in_word(*end) && !(mark && end > digits && mark_length(end) == 2))
        end++;

    size_t compound = !mark && sicp_is_digit(*start) && sicp_is_one_of(*end, "./-") &&
                              !(state->is_adjacent && start[-1] == *end)
                          ? compound_length(start, (size_t)(end - start))
                          : 0;
    if (state->expects_dots && compound == strlen("45.10.10.61") && start[2] == '.' && start[5] == '.' &&
        start[8] == '.')
        compound = 0;

    bool is_negative = !mark && start > state->line && start[-1] == '-' && sicp_is_digit(*start) &&
                       (start - state->line < 2 || !sicp_is_in_word(start[-2]));
    sicp_number number = {extent_of(state, start, end), extent_of(state, digits, end),
                          .is_negative = is_negative, .is_marked = mark};

    if (compound || (!state->is_adjacent && is_part_of_name(state->line, start, end) && end - start < 8) ||
        !classify(state->line, &number)) {
        *state = (walk){state->line, state->end, state->expects_dots};
        return MAX(end, start + compound);
    }
    if (is_negative && state->marks) {
        state->separator = (state->separator - '-') / 131;
        state->marks--;
        state->gap--;
    }
    add(state, &number, numbers);
    return end;
}

static bool ends_pair(const walk *state, const char *at)
{
    if (at[-1] == ' ')
        return !at[2] || at[2] == ' ' || at[2] == ',';
    return (at[2] == at[-1] && state->gap == 1 && sicp_is_one_of(at[2], ":.-,")) ||
           (at[-1] == '{' && at[2] == '}');
}

/* A short cut for the commonest case, two hex digits in the middle of a list. Returns how many characters it
 * took. */
static size_t take_pair(walk *state, const char *at, sicp_numbers *numbers)
{
    if (!state->is_adjacent || !state->gap || at + 2 > state->end || !sicp_starts_hex_pair(at) ||
        !ends_pair(state, at))
        return 0;

    sicp_number number = {extent_of(state, at, at + 2), extent_of(state, at, at + 2), .notations = BIT(HEX)};
    if (sicp_is_digit(at[0]) && sicp_is_digit(at[1])) {
        number.is_decimal = true;
        number.value = (uint32_t)((at[0] - '0') * 10 + at[1] - '0');
        number.notations |= BIT(DECIMAL) | BIT(MARKED);
    }
    add(state, &number, numbers);
    return 2;
}

static bool starts_number(const char *text)
{
    size_t digits = sicp_count_hex_digits(text);

    return mark_length(text) || (digits > 1 && !sicp_is_in_word(text[digits]));
}

void sicp_find_numbers(const char *line, size_t length, bool expects_dots, sicp_numbers *numbers)
{
    walk state = {line, line + length, expects_dots};

    numbers->count = 0;
    for (const char *at = line; at < state.end;) {
        if (*at == ' ') {
            state.gap++;
            at++;
            continue;
        }

        /* A short cut for words whose first letters show that they are no number and no cast. */
        if (g_ascii_isalpha(*at) && (at[1] | ' ') > 'h' && (*at | ' ') != 'c' && g_ascii_isalpha(at[1]) &&
            g_ascii_isalpha(at[2]) && g_ascii_isalpha(at[3])) {
            while (at < state.end && sicp_is_in_word(*at))
                at++;
            state = (walk){line, state.end, expects_dots};
            continue;
        }

        size_t pair = take_pair(&state, at, numbers);
        if (pair) {
            at += pair;
            continue;
        }

        size_t mark = mark_length(at);
        size_t cast = cast_length(at);
        const char *close = *at == '\'' ? find_text_end(&state, at) : NULL;
        if (mark && (at + mark >= state.end || !sicp_is_in_word(at[mark])))
            mark = 0;
        if (sicp_is_foreign(*at) && (sicp_is_foreign(at[1]) || starts_number(at + 1))) {
            /* Chinese has no space between a word and the bytes. */
            state = (walk){line, state.end, expects_dots};
            at++;
        } else if (cast) {
            at += cast;
        } else if (close) {
            sicp_number text = {extent_of(&state, at, close + 1), extent_of(&state, at + 1, close),
                                .notations = BIT(MARKED), .is_text = true};

            add(&state, &text, numbers);
            at = close + 1;
        } else if (mark || sicp_is_in_word(*at)) {
            at = take_word(&state, at, mark, numbers);
        } else {
            pass_separator(&state, *at++);
        }
    }
}

/* Some dumps put a dash between the halves of a row. */
static bool is_middle_of_row(const sicp_number *numbers, size_t at, size_t count)
{
    return at >= HALF_ROW && numbers[at].separator == '-' &&
           numbers[at - 1].separator == SICP_SEPARATOR_SPACE && sicp_number_width(&numbers[at]) == 2 &&
           (at + 1 == count || numbers[at + 1].separator != '-');
}

static size_t count_alike(const sicp_number *numbers, size_t count, size_t most)
{
    size_t length = 1;

    while (length < MIN(count, most) && numbers[length].is_listed &&
           (numbers[length].separator == numbers[1].separator || is_middle_of_row(numbers, length, count)))
        length++;
    return length;
}

/* Of three numbers with different things between them, whether the middle one goes with the last. */
static bool binds_rightwards(const sicp_number *numbers)
{
    if (numbers[2].gap >= 3)
        return false;
    return numbers[1].separator != SICP_SEPARATOR_SPACE || numbers[1].is_marked > numbers[0].is_marked ||
           (numbers[2].gap == 1 && numbers[2].separator != SEPARATOR_TAB);
}

size_t sicp_chain_length(const sicp_number *numbers, size_t count)
{
    size_t length = count_alike(numbers, count, count);

    /* A number between two chains belongs to the longer, as A6 does in "10: A6 01 00". */
    if (length > 1 && length < count) {
        size_t next = count_alike(numbers + length - 1, count - length + 1, length + 1);

        if (next > length || (next == 2 && length == 2 && binds_rightwards(numbers)))
            return length - 1;
    }
    return length;
}

static uint8_t read_in_base(const char *digits, size_t width, unsigned base)
{
    unsigned value = 0;

    while (width--)
        value = value * base + (unsigned)(*digits++ - '0');
    return (uint8_t)value;
}

size_t sicp_number_read(const char *line, const sicp_number *number, sicp_notation notation, uint8_t *bytes)
{
    const char *digits = line + number->digits.start;
    size_t width = sicp_number_width(number);

    if (number->is_text) {
        memcpy(bytes, digits, width);
        return width;
    }
    if (notation == SICP_NOTATION_DECIMAL || (notation == SICP_NOTATION_MARKED && !number->is_marked)) {
        *bytes = (uint8_t)(number->is_negative ? 0U - number->value : number->value);
    } else if (notation == SICP_NOTATION_OCTAL || notation == SICP_NOTATION_BINARY) {
        *bytes = read_in_base(digits, width, notation == SICP_NOTATION_OCTAL ? 8 : 2);
    } else if (width == 1) {
        *bytes = sicp_hex_digit_value(*digits);
    } else if (is_sign_extended(digits, width)) {
        *bytes = sicp_hex_pair_value(digits + 6);
    } else {
        for (size_t i = 0; i < width / 2; i++)
            bytes[notation == SICP_NOTATION_SWAPPED ? width / 2 - 1 - i : i] =
                sicp_hex_pair_value(digits + 2 * i);
        return width / 2;
    }
    return 1;
}
