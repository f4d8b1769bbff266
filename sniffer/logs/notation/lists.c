#include "sniffer/logs/notation/lists.h"

#include "sniffer/logs/notation/frames.h"

#include <string.h>

enum {
    SHORTEST_OFFSET = 4, /* digits, unless a colon follows */
    LONGEST_OFFSET = 16,
    SHORTEST_POINTER = 8,
    USUAL_ROW = 16,   /* bytes */
    LAST_NUMBERS = 3, /* a lone number further from the end of the line is not tried as a byte */
    SHORT_CHAIN = 3,
};

typedef struct {
    const char *line;
    const sicp_number *first; /* of the chain */
    const sicp_number *end;
    sicp_log_range offset;
    sicp_runs *runs;
    bool has_column;
} chain;

static bool fits(const sicp_number *number, sicp_notation notation)
{
    return number->notations & 1U << notation;
}

/* Whether the text shows these bytes as characters. Tools differ in what they show for the unprintable. */
static bool is_column_of(const char *text, const uint8_t *bytes, size_t length)
{
    static const char gaps[] = " \t|";
    const char *end = text + strlen(text);

    text = sicp_skip_blanks(text);
    if (text == end || (size_t)(end - text) > 3 * length + 4)
        return false;
    if (end - text >= 2 && ((*text == '>' && end[-1] == '<') || (*text == '[' && end[-1] == ']'))) {
        text++;
        end--;
    }
    for (size_t i = 0; i < length; i++) {
        if (!g_ascii_isgraph(bytes[i]) || bytes[i] == '.' || bytes[i] == '|')
            continue;
        text = sicp_skip_fillers(text, gaps);
        if (text >= end || *text++ != (char)bytes[i])
            return false;
    }
    return sicp_skip_fillers(text, gaps) >= end;
}

/* The first number on the line is an offset if it is unlike those after it. */
static bool is_offset(const char *line, const sicp_number *number, const sicp_number *next, bool has_more)
{
    const char *digits = line + number->digits.start;
    uint32_t width = sicp_number_width(number);
    bool has_colon = line[number->extent.end] == ':' && sicp_is_blank(line[number->extent.end + 1]);

    if (width < SHORTEST_OFFSET - (has_colon ? 1 : 0) || width > LONGEST_OFFSET || !next->is_adjacent ||
        next->is_marked || sicp_count_hex_digits(digits) != width || !next->notations)
        return false;
    if (next->separator > UINT8_MAX || (width > 8 && strspn(digits, "0") < 4))
        return false;
    if (has_colon || next->separator != SICP_SEPARATOR_SPACE || number->is_marked)
        return (*digits == '0' && (next->is_listed || next->separator == ']') && next->separator != ',' &&
                next->separator != ';') ||
               has_colon;
    if (next->gap > 1 && (!has_more || next[1].gap < next->gap) && *digits == '0')
        return true;
    return sicp_number_width(next) < width && digits[0] == '0' &&
           (digits[1] == '0' || digits[width - 1] == '0');
}

/* A program's dump may give the address of its buffer. */
static bool is_pointer(const sicp_number *number, const sicp_number *next)
{
    return number->is_marked && sicp_number_width(number) >= SHORTEST_POINTER && next->is_adjacent &&
           next->gap > 1 && !next->is_marked && sicp_number_width(next) == 2;
}

static bool is_miss(const sicp_number *number, sicp_notation notation)
{
    return !fits(number, notation) &&
           (!number->is_decimal || notation != SICP_NOTATION_HEX || sicp_number_width(number) == 3);
}

static bool is_cut_short(const char *rest)
{
    rest += strspn(rest, " ,");
    return strncmp(rest, "...", 3) == 0 && rest[3] != '.' &&
           (!rest[3] || sicp_is_one_of(rest[3], " )]>}\"'"));
}

static bool has_slip_after(const chain *in, const sicp_number *end, const sicp_run *run, const uint8_t *bytes)
{
    const char *rest = in->line + end[-1].extent.end;

    if (in->has_column)
        return false;
    if (end == in->end)
        return is_cut_short(rest) || (g_str_has_prefix(rest, " ?? ") && run->length > 1);
    if (!is_miss(end, run->notation))
        return false;
    if (end + 1 < in->end && fits(end + 1, run->notation))
        return true;
    return (!end->is_decimal ||
            (run->notation != SICP_NOTATION_HEX && end->separator != SICP_SEPARATOR_SPACE)) &&
           !sicp_frames_are_whole(in->runs->catalog, bytes, run->length);
}

/* Whether the number could be a count, a line number or a channel. A closing 0D or 0A never is. */
static bool may_be_column(const chain *in, const sicp_number *number, const sicp_run *run)
{
    if (number->is_decimal || sicp_number_width(number) == 1)
        return true;
    if (run->notation != SICP_NOTATION_HEX || sicp_number_width(number) != 2)
        return false;
    return number->extent.start == run->extent.start ||
           !sicp_is_one_of((char)sicp_hex_pair_value(in->line + number->digits.start), "\r\n");
}

static void measure_margin(const chain *in, const sicp_number *first, const sicp_number *end, ptrdiff_t step,
                           sicp_run *run)
{
    sicp_margin *margin = &run->margins[step < 0];
    const sicp_number *edge = step > 0 ? first : end - 1;
    ptrdiff_t beyond = step > 0 ? first - in->first : in->end - end;
    const sicp_number *at = edge;

    while (margin->outside < MIN(beyond, SICP_WIDEST_MARGIN) &&
           edge[-step * (margin->outside + 1)].is_decimal)
        margin->outside++;
    for (; margin->inside < MIN(end - first - 1, SICP_WIDEST_MARGIN) && may_be_column(in, at, run);
         at += step) {
        uint32_t size = run->notation == SICP_NOTATION_HEX ? MAX(sicp_number_width(at) / 2, 1) : 1;

        if (size > SICP_WIDEST_MARGIN * 3)
            break;
        margin->bytes[margin->inside + 1] = (uint8_t)(margin->bytes[margin->inside] + size);
        margin->inside++;
    }
    if (!margin->inside)
        return;
    margin->value = edge->value;
    if (!edge->is_decimal && sicp_number_width(edge) == 2)
        margin->value = sicp_hex_pair_value(in->line + edge->digits.start);

    /* In "port=1 166 1 0" the first number has a name of its own. */
    bool is_named = step > 0 && run->notation == SICP_NOTATION_DECIMAL && edge->extent.start &&
                    in->line[edge->extent.start - 1] == '=' && run->separator == SICP_SEPARATOR_SPACE;
    margin->is_set_apart =
        is_named || edge->is_marked != edge[step].is_marked ||
        (run->notation == SICP_NOTATION_HEX && sicp_number_width(edge) != sicp_number_width(edge + step) &&
         !(step < 0 && sicp_number_width(edge) == 2 && sicp_number_width(edge + step) <= 8)) ||
        (end - first > 2 && (step > 0 ? edge[1].gap > edge[2].gap : edge->gap > edge[-1].gap + 1));
}

static void note_looks(const char *line, const sicp_number *number, size_t size, sicp_run *run)
{
    bool is_single = run->notation == SICP_NOTATION_HEX
                         ? sicp_number_width(number) == 1
                         : run->notation == SICP_NOTATION_MARKED && number->is_decimal;

    run->single_count += is_single;
    run->has_groups |= size > 1 && !number->is_text;
    run->has_letter |= !number->is_decimal;
    for (uint32_t at = number->digits.start; !run->has_digit && at < number->digits.end; at++)
        run->has_digit = sicp_is_digit(line[at]);
}

/* Reads the numbers up to `end`, or to a column of text, and returns where it stopped. */
static const sicp_number *read_numbers(chain *in, const sicp_number *first, const sicp_number *end,
                                       sicp_run *run, uint8_t *bytes)
{
    bool may_have_column = run->notation == SICP_NOTATION_HEX && !in->has_column;

    for (const sicp_number *number = first; number < end; number++) {
        size_t size = sicp_number_read(in->line, number, run->notation, bytes + run->length);
        const char *rest = in->line + number->extent.end;

        run->length += (uint32_t)size;
        run->item_count++;
        note_looks(in->line, number, size, run);
        if (may_have_column && sicp_is_blank(*rest) && run->length <= SICP_WIDEST_ROW &&
            (*rest == '\t' || sicp_is_blank(rest[1]) || rest[1] == '|' ||
             (run->length == USUAL_ROW && in->offset.end)) &&
            is_column_of(rest, bytes, run->length)) {
            in->has_column = true;
            return in->end = number + 1;
        }
    }
    return end;
}

/* A word such as the first of "AC power" is no byte, if the frames are complete without it. */
static bool ends_in_word(const chain *in, const sicp_number *end, const sicp_run *run, const uint8_t *bytes)
{
    const char *last = in->line + end[-1].digits.start;
    uint32_t width = sicp_number_width(end - 1);
    uint32_t size = MAX(width / 2, 1);

    if (!run->precedes_word || run->item_count < 2 || run->notation != SICP_NOTATION_HEX)
        return false;
    if (end[-1].is_decimal)
        return g_ascii_strncasecmp(sicp_skip_blanks(last + width), "byte", 4) == 0 &&
               end[-1].value == run->length - size;
    return sicp_is_letter(last[0]) && sicp_is_letter(last[width - 1]) &&
           sicp_frames_are_whole(in->runs->catalog, bytes, run->length - size);
}

static const uint8_t *read_run(chain *in, const sicp_number *first, const sicp_number *end,
                               sicp_notation notation, sicp_run *run)
{
    *run = (sicp_run){.notation = (uint8_t)notation,
                      .offset = first == in->first ? in->offset : (sicp_log_range){0}};

    uint8_t *bytes = sicp_runs_begin(in->runs, run, end[-1].extent.end - first->extent.start);
    end = read_numbers(in, first, end, run, bytes);

    const char *rest = in->line + end[-1].extent.end;
    run->extent = (sicp_log_range){first->extent.start, end[-1].extent.end};
    run->separator = end - first > 1 ? first[1].separator : 0;
    run->has_column = in->has_column;
    run->precedes_word = !in->has_column && sicp_is_blank(*rest) && sicp_is_letter(*sicp_skip_blanks(rest));
    if (ends_in_word(in, end, run, bytes)) {
        end--;
        run->length -= MAX(sicp_number_width(end) / 2, 1);
        run->single_count -= sicp_number_width(end) == 1;
        run->item_count--;
        run->extent.end = end[-1].extent.end;
    } else {
        run->has_slip = has_slip_after(in, end, run, bytes);
    }
    measure_margin(in, first, end, 1, run);
    measure_margin(in, first, end, -1, run);
    return bytes;
}

/* The longest stretch of a chain that fits a notation. Returns its length. */
static size_t find_stretch(const chain *in, sicp_notation notation, const sicp_number **first)
{
    size_t longest = 0;
    size_t length = 0;

    for (const sicp_number *number = in->first; number < in->end; number++) {
        length = fits(number, notation) ? length + 1 : 0;
        if (length && length >= longest) {
            longest = length;
            *first = number + 1 - length;
        }
    }
    return longest;
}

/* Returns how many numbers it took. */
static size_t add_stretch(chain *in, sicp_notation notation, size_t fewest)
{
    const sicp_number *first = NULL;
    size_t length = find_stretch(in, notation, &first);
    sicp_run run;

    if (!length || length < fewest)
        return 0;

    const uint8_t *bytes = read_run(in, first, first + length, notation, &run);
    const sicp_number *miss = first - 1;
    if (first > in->first && is_miss(miss, notation) &&
        !sicp_frames_open(in->runs->catalog, bytes, run.length, NULL)) {
        for (first = miss; first > in->first && fits(first - 1, notation);)
            first--;
        if (first < miss)
            read_run(in, first, miss, notation, &run);
        run.has_slip |= first < miss || (!miss->is_decimal && sicp_number_width(miss) == 2 && length > 2);
    }
    sicp_runs_add(in->runs, &run);
    return length;
}

/* Adds a mistyped word of hex, such as A6010G00, with the bytes before the mistake. */
static void add_miss(const chain *in, const sicp_number *number)
{
    const char *digits = in->line + number->digits.start;
    sicp_run run = {number->extent,
                    .item_count = 1,
                    .has_slip = true,
                    .has_letter = !number->is_decimal,
                    .has_digit = true,
                    .has_groups = sicp_number_width(number) > 3,
                    .notation = number->is_marked ? SICP_NOTATION_MARKED : SICP_NOTATION_HEX};
    uint8_t *bytes = sicp_runs_begin(in->runs, &run, sicp_number_width(number));
    const char *rest = in->line + number->extent.end;

    run.precedes_word = sicp_is_blank(*rest) && sicp_is_letter(*sicp_skip_blanks(rest));
    for (; 2 * run.length + 1 < sicp_number_width(number) && sicp_starts_hex_pair(digits); digits += 2)
        bytes[run.length++] = sicp_hex_pair_value(digits);
    sicp_runs_add(in->runs, &run);
}

/* For a byte to a line, after an index or a count. */
static void add_last_number(chain *in)
{
    for (sicp_notation notation = 0; notation <= SICP_NOTATION_OCTAL; notation++) {
        sicp_run run;

        if (fits(in->end - 1, notation) && (notation != SICP_NOTATION_MARKED || in->end[-1].is_marked)) {
            read_run(in, in->end - 1, in->end, notation, &run);
            run.is_last_number = true;
            run.separator = in->end[-1].separator;
            sicp_runs_add(in->runs, &run);
        }
    }
}

static void read_chain(chain *in, bool is_near_end)
{
    size_t length = (size_t)(in->end - in->first);
    size_t marked = 0;
    unsigned notations = 0;

    for (const sicp_number *number = in->first; number < in->end; number++) {
        marked += number->is_marked;
        notations |= number->notations;
    }
    if (length == 1 && !is_near_end && !marked && sicp_number_width(in->first) < 4)
        return;
    /* A dump's column of text may hold a $. */
    if (marked && (!in->offset.end || in->first->is_marked) &&
        add_stretch(in, SICP_NOTATION_MARKED, 1) == length) {
        if (length > 1 && length <= SHORT_CHAIN && marked < length)
            add_last_number(in);
        return;
    }

    size_t hex = add_stretch(in, SICP_NOTATION_HEX, 1);
    if (notations & 1U << SICP_NOTATION_DECIMAL && !marked)
        add_stretch(in, SICP_NOTATION_DECIMAL, hex);
    if (notations & 1U << SICP_NOTATION_OCTAL)
        add_stretch(in, SICP_NOTATION_OCTAL, hex);
    if (notations & 1U << SICP_NOTATION_BINARY)
        add_stretch(in, SICP_NOTATION_BINARY, hex);
    if (notations & 1U << SICP_NOTATION_SWAPPED && in->offset.end)
        add_stretch(in, SICP_NOTATION_SWAPPED, 1);
    if (!hex && !in->end[-1].notations && (!in->end[-1].is_decimal || sicp_number_width(in->end - 1) > 6))
        add_miss(in, in->end - 1);
    else if (length > 1 && length <= SHORT_CHAIN && is_near_end && !in->has_column)
        add_last_number(in);
}

/* A table with a byte to a row may give it in hex and again in decimal. */
static bool says_byte_twice(const chain *in)
{
    const sicp_number *hex = in->first;

    return in->end - hex == 2 && hex->is_marked && hex->notations && sicp_number_width(hex) == 2 &&
           hex[1].is_decimal && hex[1].value == sicp_hex_pair_value(in->line + hex->digits.start);
}

void sicp_find_lists(const char *line, size_t length, sicp_log_range ignored, bool expects_dots,
                     sicp_numbers *numbers, sicp_runs *runs)
{
    sicp_find_numbers(line, length, expects_dots, numbers);
    if (!numbers->count)
        return;

    const sicp_number *start = numbers->items;
    const sicp_number *end = start + numbers->count;
    sicp_log_range offset = {0};
    for (const sicp_number *first = start; first < end;) {
        if ((first->extent.start >= ignored.start && first->extent.start < ignored.end) ||
            (first + 1 < end && is_pointer(first, first + 1))) {
            first++;
            continue;
        }
        if (first == start && first + 1 < end && is_offset(line, first, first + 1, first + 2 < end))
            offset = first++->digits;

        chain found = {line, first, first + sicp_chain_length(first, (size_t)(end - first)), offset, runs};
        found.end -= says_byte_twice(&found);
        read_chain(&found, end - found.end < LAST_NUMBERS);
        if (found.has_column)
            return;
        first = found.end;
        offset = (sicp_log_range){0};
    }
}
