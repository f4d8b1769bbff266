#include "audit/period.h"

#include "audit/typed_time.h"
#include "sniffer/record.h"

#define DAY (86400 * SICP_SECOND)

enum {
    DAYS_AROUND = 184, /* how far from the input a day without a year is looked for */
    EPOCH_AS_JULIAN = 719163,
};

/* One end of the period, while it is being placed. */
typedef struct {
    const char *option;
    const char *text;
    audit_typed_time typed;
    const audit_span *span;
    bool is_end;
    GError **error;
} bound;

/* What a typed time covers on one day: a moment, or the whole day if it has no time of day. */
typedef struct {
    sicp_time start;
    sicp_time end;
} extent;

G_GNUC_PRINTF(2, 3) static bool refuse(const bound *self, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    g_autofree char *why = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_set_error(self->error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE, "%s \"%s\": %s", self->option,
                self->text, why);
    return false;
}

static bool read_bound(bound *self)
{
    const char *fault = self->text ? audit_typed_time_read(self->text, &self->typed) : NULL;

    return !fault || refuse(self, "%s", fault);
}

static bool lacks_full_date(const bound *self)
{
    return self->text && self->typed.kind == AUDIT_TYPED_CALENDAR && !self->typed.year &&
           !self->typed.recent_day;
}

static bool has_day(const audit_typed_time *typed)
{
    return typed->day || typed->weekday || typed->recent_day;
}

/* A log that has only times of day counts from a midnight, in no zone. */
static GTimeZone *zone_of(const bound *self)
{
    if (!sicp_time_is_date(self->span->first))
        return g_time_zone_new_utc();
    return self->typed.has_zone ? g_time_zone_new_offset(self->typed.zone_offset) : g_time_zone_new_local();
}

/* Days since 1970, on the zone's calendar. */
static int64_t day_of(GTimeZone *zone, sicp_time time)
{
    int interval = g_time_zone_find_interval(zone, G_TIME_TYPE_UNIVERSAL, time / SICP_SECOND);

    return (time + g_time_zone_get_offset(zone, interval) * SICP_SECOND) / DAY;
}

/* `type` decides in the hour that comes twice when the clocks go back. */
static sicp_time from_wall_clock(GTimeZone *zone, GTimeType type, sicp_time wall)
{
    gint64 seconds = wall / SICP_SECOND;
    int interval = g_time_zone_adjust_time(zone, type, &seconds);

    return (seconds - g_time_zone_get_offset(zone, interval)) * SICP_SECOND + wall % SICP_SECOND;
}

static extent extent_on(const bound *self, GTimeZone *zone, int64_t day, GTimeType type)
{
    bool has_clock = self->typed.clock != SICP_NO_TIME;
    sicp_time start = from_wall_clock(zone, type, day * DAY + (has_clock ? self->typed.clock : 0));

    return (extent){start, has_clock ? start : from_wall_clock(zone, type, (day + 1) * DAY) - 1};
}

static bool names_day(const bound *self, GTimeZone *zone, int64_t day)
{
    const audit_typed_time *typed = &self->typed;
    GDate date = {0};

    g_date_set_julian(&date, (guint32)(day + EPOCH_AS_JULIAN));
    return (!typed->day ||
            (g_date_get_day(&date) == typed->day && (int)g_date_get_month(&date) == typed->month)) &&
           (!typed->weekday || g_date_get_weekday(&date) == typed->weekday) &&
           (!typed->recent_day || day == day_of(zone, self->span->now) + 1 - typed->recent_day);
}

/* The first and last day that the typed time could fall on. */
static void bracket_days(const bound *self, GTimeZone *zone, int64_t *first, int64_t *last)
{
    const audit_typed_time *typed = &self->typed;
    GDate date = {0};

    if (typed->year) {
        g_date_set_dmy(&date, (GDateDay)typed->day, (GDateMonth)typed->month, (GDateYear)typed->year);
        *first = *last = (int64_t)g_date_get_julian(&date) - EPOCH_AS_JULIAN;
    } else if (typed->recent_day) {
        *first = *last = day_of(zone, self->span->now) + 1 - typed->recent_day;
    } else {
        *first = MAX(day_of(zone, self->span->first) - DAYS_AROUND, 0);
        *last = day_of(zone, MIN(self->span->last, SICP_TIME_MAX - 2 * DAY * DAYS_AROUND)) + DAYS_AROUND;
    }
}

static bool refuse_as_ambiguous(const bound *self, GTimeZone *zone, sicp_time one, sicp_time other)
{
    if (!sicp_time_is_date(one))
        return refuse(self,
                      "it is ambiguous, since the input passes that time more than once and has no dates; "
                      "count from its start instead, as in +26h");

    g_autoptr(GDateTime) utc = g_date_time_new_from_unix_utc(one / SICP_SECOND);
    g_autoptr(GDateTime) first = g_date_time_to_timezone(utc, zone);
    g_autoptr(GDateTime) second = g_date_time_add_seconds(first, (double)(other - one) / SICP_SECOND);
    const char *format = other - one < DAY / 2               ? "%F %R%:z"
                         : self->typed.clock == SICP_NO_TIME ? "%F"
                                                             : "%F %R";
    g_autofree char *first_text = g_date_time_format(first, format);
    g_autofree char *second_text = g_date_time_format(second, format);
    return refuse(self,
                  "it is ambiguous, since the input passes that time more than once; write which is meant, "
                  "such as \"%s\" or \"%s\"",
                  first_text, second_text);
}

static sicp_time distance_from(const audit_span *span, extent found)
{
    return MAX(MAX(span->first - found.end, found.start - span->last), 0);
}

/* The one occurrence inside the input, or else the nearest to it. With `after`, the first from then on. */
static bool place_on_calendar(const bound *self, sicp_time after, sicp_time *time)
{
    g_autoptr(GTimeZone) zone = zone_of(self);
    sicp_time nearest = INT64_MAX;
    extent best = {0};
    int64_t day;
    int64_t last;

    for (bracket_days(self, zone, &day, &last); day <= last; day++) {
        static const GTimeType types[] = {G_TIME_TYPE_DAYLIGHT, G_TIME_TYPE_STANDARD};

        for (size_t i = 0; i < G_N_ELEMENTS(types) && names_day(self, zone, day); i++) {
            extent found = extent_on(self, zone, day, types[i]);
            sicp_time distance = after == INT64_MIN ? distance_from(self->span, found) : found.end - after;

            if (!distance && !nearest && found.start != best.start)
                return refuse_as_ambiguous(self, zone, best.start, found.start);
            if (distance >= 0 && distance < nearest) {
                nearest = distance;
                best = found;
            }
        }
    }
    *time = self->is_end ? best.end : best.start;
    return nearest != INT64_MAX || refuse(self, "there is no such day; check the day of the week");
}

static bool place(const bound *self, sicp_time after, sicp_time *time)
{
    const audit_typed_time *typed = &self->typed;
    const audit_span *span = self->span;
    bool has_dates = sicp_time_is_date(span->first);

    if (typed->kind == AUDIT_TYPED_NUMBER &&
        (has_dates ? !sicp_time_is_date(typed->amount) : span->has_times_of_day))
        return refuse(
            self, "it is ambiguous; write a time of day as 10:00, or seconds from the input's start as 10s");
    if (typed->kind == AUDIT_TYPED_NUMBER || typed->kind == AUDIT_TYPED_OFFSET) {
        /* A log that counts seconds is taken to start at 0, as the reports show it. */
        bool counts_from_first = typed->kind == AUDIT_TYPED_OFFSET && (has_dates || span->has_times_of_day);

        *time = typed->amount + (counts_from_first ? span->first : 0);
        return true;
    }
    if (!has_dates && !span->has_times_of_day)
        return refuse(
            self, "the input has no dates or times of day, and only counts seconds; write one such as 90s");
    if (!has_dates && (typed->kind == AUDIT_TYPED_AGO || has_day(typed)))
        return refuse(self, "the input has times of day, but no dates; write one such as 22:00");
    if (typed->kind == AUDIT_TYPED_CALENDAR)
        return place_on_calendar(self, after, time);
    *time = span->now - typed->amount;
    return true;
}

bool audit_period_check(const char *since, const char *until, bool *needs_span, GError **error)
{
    bound start = {"--since", since, .error = error};
    bound end = {"--until", until, .error = error};

    if (!read_bound(&start) || !read_bound(&end))
        return false;
    *needs_span = lacks_full_date(&start) || lacks_full_date(&end);
    return true;
}

bool audit_period_find(const char *since, const char *until, const audit_span *span, audit_period *period,
                       GError **error)
{
    bound start = {"--since", since, .span = span, .error = error};
    bound end = {"--until", until, .span = span, .is_end = true, .error = error};

    *period = AUDIT_ALL_TIME;
    if (!read_bound(&start) || !read_bound(&end) || (since && !place(&start, INT64_MIN, &period->since)))
        return false;
    /* "From Tuesday 22:00 until 06:00" ends on Wednesday. */
    bool follows_start = lacks_full_date(&end) && since && has_day(&start.typed);
    if (until && !place(&end, follows_start ? period->since : INT64_MIN, &period->until))
        return false;
    return period->since <= period->until || refuse(&end, "that is before --since \"%s\"", since);
}
