#include "sniffer/logs/time/line_time.h"

#include <string.h>

enum {
    FARTHEST_DATE = 24, /* characters before its time */
    EPOCH_DIGITS = 10,  /* of the seconds since 1970 */
};

static sicp_line_time found(sicp_time_kind kind, const sicp_written_time *written, const char *line,
                            const char *start, const char *end)
{
    return (sicp_line_time){kind, *written, {(uint32_t)(start - line), (uint32_t)(end - line)}};
}

static bool starts_word(const char *line, const char *at)
{
    return at == line || !sicp_is_in_word(at[-1]);
}

/* "Dec 21" or "12-21", before `end`. Such a date is not used, but must not be taken for bytes. */
static const char *find_yearless_date(const char *line, const char *end)
{
    const char *day = end - 1 - (end - line > 1 && sicp_is_digit(end[-2]));

    if (day - line >= 3 && sicp_is_one_of(day[-1], "-/") && sicp_count_digits(day - 3) == 2 &&
        (day - line == 3 || sicp_is_one_of(day[-4], " \t[\";,|")))
        return day - 3;

    const char *month = day;
    while (month > line && sicp_is_blank(month[-1]))
        month--;
    return month < day && month - line >= 3 && starts_word(line, month - 3) && sicp_month_named(month - 3)
               ? month - 3
               : NULL;
}

/* In "#2 Dec 21" the 21 is the day. Only at the start of a line is it a year. */
static bool is_number_and_date(const char *line, const char *start, const char *end)
{
    return end[-3] == ' ' && start > line && start[-1] != '[';
}

/* Returns where the date starts, or `hour` if there is none. It may be in a column of its own. */
static const char *read_date_before(const char *line, const char *hour, sicp_written_date *date)
{
    const char *end = hour - (hour > line && hour[-1] == 'T');

    while (end > line && hour - end < 4 && !sicp_is_in_word(end[-1]))
        end--;
    if (end == line || !sicp_is_digit(end[-1]))
        return hour;
    for (const char *start = end - MIN(end - line, FARTHEST_DATE); start < end; start++) {
        const char *at = start;
        sicp_written_date read;

        if (sicp_is_in_word(*start) && starts_word(line, start) && sicp_read_date(&at, &read) && at == end &&
            !is_number_and_date(line, start, end)) {
            *date = read;
            return start;
        }
    }

    const char *yearless = find_yearless_date(line, end);
    return yearless ? yearless : hour;
}

/* As 01 does in A6:01:00:00. */
static bool continues_bytes(const char *line, const char *at)
{
    if (at - line >= 11 && sicp_count_digits(at - 11) == 4 && sicp_is_one_of(at[-7], "-/."))
        return false; /* a colon may also follow a date */
    return at - line >= 3 && at[-1] == ':' && sicp_starts_hex_pair(at - 3) && starts_word(line, at - 3);
}

static sicp_line_time find_time_of_day(const char *line, const char *from, const char *limit)
{
    for (const char *colon = from; colon < limit && (colon = memchr(colon, ':', (size_t)(limit - colon)));
         colon++) {
        if (colon == line || !sicp_is_digit(colon[-1]) || sicp_count_digits(colon + 1) != 2 ||
            colon[3] != ':')
            continue;

        const char *hour = colon - 1 - (colon - line > 1 && sicp_is_digit(colon[-2]));
        const char *end = hour;
        sicp_written_time written;
        if ((starts_word(line, hour) || hour[-1] == 'T') && !continues_bytes(line, hour) &&
            sicp_read_time_of_day(&end, &written)) {
            const char *start = read_date_before(line, hour, &written.date);

            if (sicp_is_letter(*start) && !written.date.year && *end == ' ' &&
                sicp_count_digits(end + 1) == 4 && end[1] == '2' && !sicp_is_letter(end[5]))
                end += 5; /* Dec 21 10:00:00 2026 */

            return found(SICP_TIME_OF_DAY, &written, line, start, end);
        }
    }
    return (sicp_line_time){0};
}

static void divide(sicp_written_time *time, unsigned digits)
{
    for (time->fraction_digits += digits; digits; digits--)
        time->seconds /= 10;
}

/* Seconds, milliseconds, microseconds or nanoseconds since 1970, as a whole number. At the end of a
 * line, an even number of digits may be bytes. */
static bool read_epoch(const char **text, sicp_written_time *time, bool is_expected)
{
    size_t digits = sicp_count_digits(*text);
    const char *end = *text + digits;

    if (**text != '1' || digits < EPOCH_DIGITS || digits > EPOCH_DIGITS + 9 || (digits - EPOCH_DIGITS) % 3 ||
        (!*end && digits % 2 == 0 && !is_expected) || sicp_is_letter(*end) || *end == '.')
        return false;
    *time = (sicp_written_time){.fraction_digits = (unsigned)digits - EPOCH_DIGITS};
    for (size_t i = 0; i < EPOCH_DIGITS + 9; i++)
        time->seconds = time->seconds * 10 + (i < digits ? (*text)[i] - '0' : 0);
    *text = end;
    return true;
}

/* Reads "ms" or "s" after a number. */
static bool read_unit(const char **text, sicp_written_time *time)
{
    const char *unit = *text + (**text == ' ');
    size_t prefix = *unit == 'm' || *unit == 'u';

    if (unit[prefix] != 's' || sicp_is_in_word(unit[prefix + 1]))
        return false;
    divide(time, !prefix ? 0 : *unit == 'm' ? 3 : 6);
    *text = unit + prefix + 1;
    return true;
}

/* As in "millis=1200", and in the "I (1200)" of microcontrollers. */
static bool is_named_milliseconds(const char *line, const char *at)
{
    const char *end = at;

    if (at - line == 3 && sicp_is_one_of(*line, "EWIDV") && at[-1] == '(')
        return true;
    while (end > line && at - end < 3 && sicp_is_one_of(end[-1], " :=\""))
        end--;
    return (end - line >= 2 && memcmp(end - 2, "ms", 2) == 0 &&
            !(end - line > 2 && sicp_is_in_word(end[-3]))) ||
           (end - line >= 6 && memcmp(end - 6, "millis", 6) == 0);
}

static bool starts_direction(const char *text)
{
    text += *text == '[';
    return *text == '>' || *text == '<' || g_str_has_prefix(text, "->") || g_str_has_prefix(text, "--") ||
           g_str_has_prefix(text, "=>") || (sicp_is_one_of(*text, "TRtr") && g_ascii_tolower(text[1]) == 'x');
}

/* A decimal comma is also what parts bytes, so what follows must show that these are not the first two. */
static bool is_decimal_comma(const char *start, const char *comma, const char *end, const char *next)
{
    return starts_direction(next) ||
           (*end != ',' && !strchr(next, ',') && (comma - start != 2 || end - comma != 3));
}

/* With nothing after it, 04.61 is the end of a frame that is written with dots. */
static bool is_dotted_pair(const char *start, const char *next)
{
    return sicp_count_digits(start) == 2 && start[2] == '.' && sicp_count_digits(start + 3) == 2 &&
           (!*next || *next == '(');
}

static sicp_line_time find_leading_seconds(const char *line)
{
    const char *start = sicp_skip_blanks(line);

    start = sicp_skip_blanks(start + sicp_is_one_of(*start, "[(\""));

    const char *end = start;
    sicp_written_time written;
    if (sicp_read_compact_time(&end, &written))
        return found(SICP_TIME_OF_DAY, &written, line, start, end);
    if (read_epoch(&end, &written, false))
        return found(SICP_TIME_POSSIBLE, &written, line, start, end);
    if (!sicp_read_seconds(&end, &written))
        return (sicp_line_time){0};

    const char *comma = memchr(start, ',', (size_t)(end - start));
    bool has_point = memchr(start, '.', (size_t)(end - start));
    bool has_unit = read_unit(&end, &written);
    const char *next = end + strspn(end, " \t,;|]):\"");
    if ((next == end && *next && *next != '>' && *next != '<') || is_dotted_pair(start, next) ||
        (has_unit && !sicp_is_blank(*end) && *end && sicp_is_digit(end[1]))) /* 801s"004 is a frame */
        return (sicp_line_time){0};
    if (has_point || has_unit || (comma && *next && is_decimal_comma(start, comma, end, next)))
        return found(SICP_TIME_LEADING, &written, line, start, end);
    if (!comma && starts_direction(next) && strspn(start, "-0123456789") == (size_t)(end - start))
        return found(SICP_TIME_COUNT, &written, line, start, end);
    return (sicp_line_time){0};
}

/* 05:01.250 */
static bool read_minutes(const char **text, sicp_written_time *time)
{
    size_t digits = sicp_count_digits(*text);
    const char *end = *text + digits + 1;

    if (digits > 4 || end[-1] != ':' || sicp_count_digits(end) != 2 || end[2] != '.' ||
        !sicp_read_seconds(&end, time) || time->seconds >= 60 * SICP_SECOND)
        return false;
    time->seconds += (sicp_time)g_ascii_strtoull(*text, NULL, 10) * 60 * SICP_SECOND;
    *text = end;
    return true;
}

/* A number in the middle of a line, which is not part of a name, an address or a list. */
static bool read_possible_time(const char *line, const char **text, sicp_written_time *time)
{
    const char *start = *text;
    const char *end = start + sicp_count_digits(start);

    if (read_epoch(text, time, false) || read_minutes(text, time))
        return true;
    if (*end == '.' && sicp_is_digit(end[1])) {
        end += 1 + sicp_count_digits(end + 1);
        if (*end == '.' || is_dotted_pair(start, end + strspn(end, " \"")) || !sicp_read_seconds(text, time))
            return false;
        return read_unit(text, time) || !sicp_is_letter(**text);
    }
    if (!sicp_is_one_of(*end, " mu)]\"\t") || !is_named_milliseconds(line, start))
        return sicp_is_one_of(end[*end == ' '], "mu") && sicp_read_seconds(text, time) &&
               read_unit(text, time);
    if (!sicp_read_seconds(text, time))
        return false;
    divide(time, 3);
    return true;
}

/* 21-01-00-00-04-01 could be a date and a time too. */
static bool has_full_year(const char *date, size_t digits)
{
    return digits == 4 ||
           (digits == 2 && sicp_count_digits(date + 3) == 2 && date[5] && sicp_count_digits(date + 6) == 4);
}

static sicp_line_time find_number(const char *line, const char *limit)
{
    uint64_t ticks = 0;
    for (const char *start = line; start < limit; start++) {
        if (!sicp_is_digit(*start) || !starts_word(line, start) ||
            (start > line && sicp_is_one_of(start[-1], ".-_/\\$%")))
            continue;

        const char *end = start;
        size_t digits = sicp_count_digits(start);
        sicp_written_time written;
        if (start[digits] == ' ' && sicp_is_digit(start[digits + 1]) && digits < 4)
            continue;
        if (sicp_read_compact_time(&end, &written) ||
            (sicp_is_one_of(start[digits], "-./") && has_full_year(start, digits) &&
             sicp_read_time_of_day(&end, &written)))
            return found(SICP_TIME_OF_DAY, &written, line, start, end);
        if (read_possible_time(line, &end, &written))
            return found(SICP_TIME_POSSIBLE, &written, line, start, end);
        if (!ticks && digits >= 4 && *start != '0' && sicp_is_one_of(start[digits], " \t,;:])"))
            ticks = g_ascii_strtoull(start, NULL, 10);
    }
    return (sicp_line_time){.ticks = ticks};
}

sicp_line_time sicp_find_line_time(const char *line, size_t length)
{
    const char *limit = line + length;
    sicp_line_time time = find_time_of_day(line, line, limit);

    /* A system's log puts whole seconds in front of a program's own, finer time. */
    if (time.kind && !time.written.fraction_digits) {
        sicp_line_time finer = find_time_of_day(line, line + time.extent.end, limit);

        if (finer.written.fraction_digits)
            return finer;
    }
    if (time.kind && time.extent.start <= 1)
        return time;

    sicp_line_time leading = find_leading_seconds(line);
    if (time.kind)
        return leading.kind == SICP_TIME_LEADING && !time.written.fraction_digits ? leading : time;
    return leading.kind ? leading : find_number(line, limit);
}

sicp_line_time sicp_read_time_field(const char *text)
{
    const char *start = text + strspn(text, " \t[(\"");
    const char *end = start;
    sicp_written_time written;

    if (sicp_read_compact_time(&end, &written))
        return found(SICP_TIME_OF_DAY, &written, text, start, end);
    if (read_epoch(&end, &written, true) || read_minutes(&end, &written))
        return found(SICP_TIME_LEADING, &written, text, start, end);
    if (sicp_read_seconds(&end, &written)) {
        read_unit(&end, &written);
        if (!end[strspn(end, " \t]):\"")])
            return found(written.fraction_digits || end[-1] == 's' ? SICP_TIME_LEADING : SICP_TIME_COUNT,
                         &written, text, start, end);
    }
    return sicp_find_line_time(text, strlen(text));
}
