#include "sniffer/logs/time/written_time.h"

#include "sniffer/logs/text/characters.h"

#include <string.h>

enum {
    NANOSECOND_DIGITS = 9,
    CENTURY_PIVOT = 70, /* a year of two digits below this is in the 2000s */
};

static bool read_number(const char **text, size_t fewest, size_t most, int *number)
{
    size_t digits = sicp_count_digits(*text);

    if (digits < fewest || digits > most)
        return false;
    for (*number = 0; digits--; ++*text)
        *number = *number * 10 + (**text - '0');
    return true;
}

static bool read_character(const char **text, char character)
{
    if (**text != character)
        return false;
    ++*text;
    return true;
}

int sicp_month_named(const char *name)
{
    static const char names[][4] = {"jan", "feb", "mar", "apr", "may", "jun",
                                    "jul", "aug", "sep", "oct", "nov", "dec"};
    int month = G_N_ELEMENTS(names);

    while (month &&
           ((*name | ' ') != names[month - 1][0] || g_ascii_strncasecmp(name, names[month - 1], 3) != 0))
        month--;
    return month;
}

/* A name in another language gives month 0. */
static bool read_month_name(const char **text, int *month)
{
    const char *at = *text;

    while (sicp_is_letter(*at))
        at++;
    if (g_utf8_pointer_to_offset(*text, at) < 3)
        return false;
    *month = sicp_month_named(*text);
    *text = at;
    return true;
}

static bool is_real_date(const sicp_written_date *date)
{
    return g_date_valid_dmy((GDateDay)date->day, (GDateMonth)date->month, (GDateYear)date->year);
}

/* For a date that ends in its year. Only with dots is the day sure to come first. */
static void settle_order(sicp_written_date *date, char separator)
{
    int first = date->day;
    int second = date->month;

    if (separator == '.' || first > 12)
        return;
    date->month = first;
    date->day = second;
    date->may_be_swapped = second <= 12 && first != second;
}

/* Jan 31 2024, or January 31, 2024. */
static bool read_month_first(const char **text, sicp_written_date *date)
{
    const char *at = *text;
    sicp_written_date read = {0};

    if (!read_month_name(&at, &read.month) || !read.month)
        return false;
    at = sicp_skip_blanks(at);
    if (!read_number(&at, 1, 2, &read.day))
        return false;
    at = sicp_skip_blanks(at + (*at == ','));
    if (!read_number(&at, 4, 4, &read.year) || !is_real_date(&read))
        return false;
    *date = read;
    *text = at;
    return true;
}

bool sicp_read_date(const char **text, sicp_written_date *date)
{
    if (!sicp_is_digit(**text))
        return read_month_first(text, date);

    const char *at = *text;
    bool starts_with_year = sicp_count_digits(at) == 4;
    sicp_written_date read = {0};

    if (!(starts_with_year ? read_number(&at, 4, 4, &read.year) : read_number(&at, 1, 2, &read.day)))
        return false;

    char separator = *at;
    if (!separator || !strchr("-/. ", *at++))
        return false;

    bool is_named = read_month_name(&at, &read.month);
    if (!is_named && (separator == ' ' || !read_number(&at, 1, 2, &read.month)))
        return false;
    if (!read_character(&at, separator) ||
        !(starts_with_year ? read_number(&at, 1, 2, &read.day) : read_number(&at, 2, 4, &read.year)))
        return false;
    if (!starts_with_year && read.year < 100)
        read.year += read.year < CENTURY_PIVOT ? 2000 : 1900;
    if (!starts_with_year && !is_named)
        settle_order(&read, separator);
    if (is_named && !read.month)
        read = (sicp_written_date){0};
    else if (!is_real_date(&read))
        return false;
    *date = read;
    *text = at;
    return true;
}

static bool starts_fraction(const char *text)
{
    return (*text == '.' || *text == ',') && g_ascii_isdigit(text[1]);
}

/* Whether a fraction of a second follows: .250, ,250 or :250. A comma may instead end a column. */
static bool continues_time(const char *text)
{
    size_t digits = *text ? sicp_count_digits(text + 1) : 0;
    const char *end = text + 1 + digits;

    if (!digits || *text == '.')
        return digits;
    if (*text == ':')
        return (digits == 3 || digits == 6) && !g_ascii_isalpha(*end);
    if (*text != ',' || digits > NANOSECOND_DIGITS || (g_ascii_isalpha(*end) && *end != 'Z'))
        return false;
    if (*end == ',')
        return digits >= 3 && !sicp_is_digit(end[1]);
    return digits != 2 || *end != ' ' || end[1] != '0';
}

static void read_fraction(const char **text, sicp_written_time *time)
{
    sicp_time place = SICP_SECOND;

    if (!continues_time(*text))
        return;
    for (++*text; g_ascii_isdigit(**text); ++*text, time->fraction_digits++)
        time->fraction += (**text - '0') * (place /= 10);
}

static void read_half_of_day(const char **text, int *hour)
{
    const char *at = sicp_skip_blanks(*text);
    char half = g_ascii_tolower(*at);

    if ((half == 'a' || half == 'p') && g_ascii_tolower(at[1]) == 'm' && !g_ascii_isalpha(at[2]) &&
        *hour <= 12) {
        *hour = *hour % 12 + (half == 'p' ? 12 : 0);
        *text = at + 2;
    }
}

static void read_zone(const char **text, sicp_written_time *time)
{
    const char *at = *text;

    /* Go, Git and web servers put a space before it. */
    if (at[0] == ' ' && sicp_is_one_of(at[1], "+-") && sicp_count_digits(at + 2) == 4 && at[2] <= '1')
        at++;

    int sign = read_character(&at, '+') ? 1 : read_character(&at, '-') ? -1 : 0;
    int hours = 0;
    int minutes = 0;

    if (sign && read_number(&at, 4, 4, &minutes))
        time->zone = sign * (minutes / 100 * 60 + minutes % 100) * 60;
    else if (sign && read_number(&at, 2, 2, &hours) && read_character(&at, ':') &&
             read_number(&at, 2, 2, &minutes))
        time->zone = sign * (hours * 60 + minutes) * 60;
    else if (sign || !read_character(&at, 'Z'))
        return;
    time->has_zone = true;
    *text = at;
}

/* Returns false if there is no such time. */
static bool set_time_of_day(sicp_written_time *time, int hour, int minute, int second)
{
    time->seconds = ((hour * 60 + minute) * 60 + second) * SICP_SECOND;
    return hour <= 23 && minute <= 59 && second <= 60;
}

bool sicp_read_time_of_day(const char **text, sicp_written_time *time)
{
    const char *at = *text;
    sicp_written_time read = {.is_time_of_day = true};
    int hour = 0;
    int minute = 0;
    int second = 0;

    if (sicp_read_date(&at, &read.date))
        at = sicp_skip_blanks(at + sicp_is_one_of(*at, "T,_-:"));
    if (!read_number(&at, 1, 2, &hour))
        return false;

    char separator = *at;
    if (!sicp_is_one_of(separator, read.date.year ? ":.-" : ":") || !read_character(&at, separator) ||
        !read_number(&at, 2, 2, &minute) || !read_character(&at, separator) ||
        !read_number(&at, 2, 2, &second))
        return false;
    /* 21:01:00:00 is bytes. */
    if (*at == ':' && sicp_count_hex_digits(at + 1) == 2 &&
        !(at[3] == ' ' && sicp_count_hex_digits(at + 4) == 2))
        return false;
    read_fraction(&at, &read);
    read_half_of_day(&at, &hour);
    read_zone(&at, &read);
    if (!set_time_of_day(&read, hour, minute, second))
        return false;
    *time = read;
    *text = at;
    return true;
}

static int digits_value(const char *text, int count)
{
    int value = 0;

    while (count--)
        value = value * 10 + (*text++ - '0');
    return value;
}

bool sicp_read_compact_time(const char **text, sicp_written_time *time)
{
    const char *at = *text;
    size_t digits = sicp_count_digits(at);
    const char *clock = at + MIN(digits, 8) + (digits == 8 && sicp_is_one_of(at[8], "T_- "));

    /* With nothing in the middle, only a fraction tells it from bytes. */
    if (digits < 8 || sicp_count_digits(clock) != 6 ||
        (digits > 8 && !(clock[6] == '.' && sicp_is_digit(clock[7]))))
        return false;

    sicp_written_time read = {{digits_value(at, 4), digits_value(at + 4, 2), digits_value(at + 6, 2)},
                              .is_time_of_day = true};
    if (read.date.year / 100 != 20 || !is_real_date(&read.date) ||
        !set_time_of_day(&read, digits_value(clock, 2), digits_value(clock + 2, 2),
                         digits_value(clock + 4, 2)))
        return false;
    at = clock + 6;
    read_fraction(&at, &read);
    read_zone(&at, &read);
    *time = read;
    *text = at;
    return true;
}

static int read_exponent(const char **text)
{
    const char *at = *text;
    int exponent = 0;

    if (!read_character(&at, 'e') && !read_character(&at, 'E'))
        return 0;

    bool is_negative = read_character(&at, '-');
    if (!is_negative)
        read_character(&at, '+');
    if (!read_number(&at, 1, 3, &exponent))
        return 0;
    *text = at;
    return is_negative ? -exponent : exponent;
}

/* In integers, since a double cannot hold the nanoseconds of a time since 1970. */
bool sicp_read_seconds(const char **text, sicp_written_time *time)
{
    const char *whole = *text + (**text == '-' || **text == '+');
    int64_t whole_digits = (int64_t)sicp_count_digits(whole);
    const char *fraction = whole + whole_digits + starts_fraction(whole + whole_digits);
    int64_t fraction_digits = (int64_t)sicp_count_digits(fraction);
    const char *end = fraction + fraction_digits;
    int exponent = read_exponent(&end);
    sicp_time value = 0;

    if (!whole_digits && !fraction_digits)
        return false;
    for (int64_t i = 0; i < whole_digits + exponent + NANOSECOND_DIGITS; i++) {
        int64_t past = i - whole_digits;

        if (value >= SICP_TIME_MAX / 10)
            return false;
        value = value * 10 + (past < 0 ? whole[i] - '0' : past < fraction_digits ? fraction[past] - '0' : 0);
    }
    *time = (sicp_written_time){.seconds = **text == '-' ? -value : value,
                                .fraction_digits = (unsigned)(fraction_digits + MAX(-exponent, 0))};
    *text = end;
    return true;
}
