#include "audit/typed_time.h"

#include <stdlib.h>
#include <string.h>

#define NOT_A_TIME \
    "it is not a time; write one such as \"2026-12-21 22:00\", \"Tue 22:00\", 22:00 or \"2 h ago\""

#define MONTH "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\\.?"
#define DAY "(\\d{1,2})(?:st|nd|rd|th)?"
#define YEAR "(?:,? +(\\d{4}))?"
#define END "(?![\\w:])"

/* The groups of a match, from 1. One that took no part is empty. */
typedef const char *part_reader(char **groups, audit_typed_time *typed);

static int number_of(const char *digits)
{
    return (int)strtol(digits, NULL, 10);
}

/* From 1. `names` has three letters for each. */
static int place_of(const char *name, const char *names)
{
    int place = 1;

    for (; strncmp(names, name, 3) != 0; names += 3)
        place++;
    return place;
}

static const char *set_date(audit_typed_time *typed, int year, int month, int day)
{
    enum {
        A_LEAP_YEAR = 2000,
        FIRST_YEAR = 1971,
        LAST_YEAR = 2110,
    };

    if (typed->day || typed->recent_day)
        return NOT_A_TIME;
    if (month < 1 || month > G_DATE_DECEMBER || day > 31 ||
        (year && (year < FIRST_YEAR || year > LAST_YEAR)) ||
        !g_date_valid_dmy((GDateDay)day, (GDateMonth)month, (GDateYear)(year ? year : A_LEAP_YEAR)))
        return "there is no such date";
    typed->year = year;
    typed->month = month;
    typed->day = day;
    return NULL;
}

static int month_of(const char *name)
{
    return place_of(name, "janfebmaraprmayjunjulaugsepoctnovdec");
}

static const char *read_year_first(char **groups, audit_typed_time *typed)
{
    return set_date(typed, number_of(groups[1]), number_of(groups[2]), number_of(groups[3]));
}

static const char *read_day_and_month(char **groups, audit_typed_time *typed)
{
    return set_date(typed, number_of(groups[3]), month_of(groups[2]), number_of(groups[1]));
}

static const char *read_month_and_day(char **groups, audit_typed_time *typed)
{
    return set_date(typed, number_of(groups[3]), month_of(groups[1]), number_of(groups[2]));
}

/* With dots the day comes first everywhere. With slashes it depends on the country. */
static const char *read_year_last(char **groups, audit_typed_time *typed)
{
    int first = number_of(groups[1]);
    int second = number_of(groups[3]);
    bool is_day_first = *groups[2] == '.' || first > G_DATE_DECEMBER;

    if (!is_day_first && second <= G_DATE_DECEMBER && first != second)
        return "it is ambiguous, since either number could be the month; write the date as 2026-12-01 or 1 "
               "Dec";
    return set_date(typed, number_of(groups[4]), is_day_first ? second : first,
                    is_day_first ? first : second);
}

static const char *read_weekday(char **groups, audit_typed_time *typed)
{
    GDateWeekday earlier = typed->weekday;

    typed->weekday = (GDateWeekday)place_of(groups[1], "montuewedthufrisatsun");
    return earlier ? NOT_A_TIME : NULL;
}

static const char *read_recent_day(char **groups, audit_typed_time *typed)
{
    if (typed->day || typed->recent_day)
        return NOT_A_TIME;
    typed->recent_day = *groups[1] == 't' ? 1 : 2;
    return NULL;
}

static const char *set_clock(audit_typed_time *typed, int hour, int minute, double second)
{
    if (typed->clock != SICP_NO_TIME)
        return NOT_A_TIME;
    if (minute > 59 || second >= 60 || hour > 24 || (hour == 24 && (minute || second > 0)))
        return "there is no such time of day";
    typed->clock = (hour * 60 + minute) * (60 * SICP_SECOND) + (sicp_time)(second * 1e6 + 0.5) * 1000;
    return NULL;
}

static const char *read_clock(char **groups, audit_typed_time *typed)
{
    int hour = number_of(groups[1]);

    if (*groups[4] && (hour < 1 || hour > 12))
        return "there is no such time of day";
    if (*groups[4])
        hour = hour % 12 + (*groups[4] == 'p' ? 12 : 0);
    return set_clock(typed, hour, number_of(groups[2]), g_ascii_strtod(groups[3], NULL));
}

static const char *read_noon_or_midnight(char **groups, audit_typed_time *typed)
{
    return set_clock(typed, *groups[1] == 'n' ? 12 : 0, 0, 0);
}

static const char *read_zone(char **groups, audit_typed_time *typed)
{
    if (typed->has_zone || number_of(groups[2]) > 14 || number_of(groups[3]) > 59)
        return NOT_A_TIME;
    typed->has_zone = true;
    typed->zone_offset = (*groups[1] == '-' ? -60 : 60) * (number_of(groups[2]) * 60 + number_of(groups[3]));
    return NULL;
}

static const char *read_amount(char **groups, audit_typed_time *typed)
{
    int unit = *groups[3] == 'd' ? 86400 : *groups[3] == 'h' ? 3600 : *groups[3] == 'm' ? 60 : 1;
    double seconds = g_ascii_strtod(groups[2], NULL) * unit;

    if (seconds * SICP_SECOND > (double)SICP_TIME_MAX || (*groups[4] && (!*groups[3] || *groups[1])))
        return NOT_A_TIME;
    typed->kind = *groups[4]                 ? AUDIT_TYPED_AGO
                  : *groups[1] || *groups[3] ? AUDIT_TYPED_OFFSET
                                             : AUDIT_TYPED_NUMBER;
    typed->amount = (sicp_time)(seconds * 1e6 + 0.5) * 1000;
    return NULL;
}

/* The first that matches at the start of the text is taken, and then the same for what is left. */
static const struct part {
    const char *pattern;
    part_reader *read;
} parts[] = {
    {"^(\\+?)(\\d+(?:\\.\\d+)?) *(s|secs?|seconds?|m|mins?|minutes?|h|hours?|d|days?)?( +ago)?$",
     read_amount},
    {"(\\d{4})[-/.](\\d{1,2})[-/.](\\d{1,2})(?:t(?=\\d)|" END ")", read_year_first},
    {"(\\d{1,2})([-/.])(\\d{1,2})\\2(\\d{4})" END, read_year_last},
    {"(\\d{1,2})(/)(\\d{1,2})" END, read_year_last},
    {DAY "\\.? *" MONTH YEAR END, read_day_and_month},
    {MONTH " *" DAY YEAR END, read_month_and_day},
    {"(mon|tue|wed|thu|fri|sat|sun)(?:s|rs?|day|sday|nesday|rsday|urday)?" END, read_weekday},
    {"(today|yesterday)" END, read_recent_day},
    {"(\\d{1,2})(?::(\\d\\d))?(?::(\\d\\d))? *([ap])\\.?m\\b\\.?", read_clock},
    {"(\\d{1,2}):(\\d\\d)(?::(\\d\\d(?:\\.\\d+)?))?(?![\\d:])", read_clock},
    {"(noon|midnight)" END, read_noon_or_midnight},
    {"(?:z|utc|gmt|([-+])(\\d\\d)(?::?(\\d\\d))?)" END, read_zone},
};

/* Reads one part at `*at`, and moves past it. */
static const char *read_part(const char *text, int *at, audit_typed_time *typed)
{
    enum {
        MOST_GROUPS = 4
    };

    for (const struct part *each = parts; each < parts + G_N_ELEMENTS(parts); each++) {
        g_autoptr(GRegex) regex = g_regex_new(each->pattern, G_REGEX_RAW | G_REGEX_ANCHORED, 0, NULL);
        g_autoptr(GMatchInfo) match = NULL;

        if (!g_regex_match_full(regex, text, -1, *at, 0, &match, NULL))
            continue;

        g_auto(GStrv) groups = g_new0(char *, MOST_GROUPS + 2);
        for (int i = 0; i <= MOST_GROUPS; i++)
            groups[i] = i < g_match_info_get_match_count(match) ? g_match_info_fetch(match, i) : g_strdup("");
        *at += (int)strlen(groups[0]);
        return each->read(groups, typed);
    }
    return NOT_A_TIME;
}

const char *audit_typed_time_read(const char *text, audit_typed_time *typed)
{
    g_autofree char *lower = g_strstrip(g_ascii_strdown(text, -1));
    const char *fault = NULL;

    *typed = (audit_typed_time){.clock = SICP_NO_TIME};
    for (int at = 0; lower[at] && !fault; at += (int)strspn(lower + at, " ,")) {
        at += g_str_has_prefix(lower + at, "at ") ? (int)strlen("at ") : 0;
        fault = read_part(lower, &at, typed);
    }
    if (!fault && typed->kind == AUDIT_TYPED_CALENDAR && typed->clock == SICP_NO_TIME && !typed->day &&
        !typed->weekday && !typed->recent_day)
        return NOT_A_TIME;
    return fault;
}
