#include "audit/times.h"

#include <inttypes.h>
#include <string.h>

static char *format_local(sicp_time time, const char *format)
{
    g_autoptr(GDateTime) local = g_date_time_new_from_unix_local(time / SICP_SECOND);

    return g_date_time_format(local, format);
}

/* Such a time counts from a midnight, in no zone. */
static char *format_of_day(sicp_time time)
{
    int seconds = (int)(time / SICP_SECOND % (G_TIME_SPAN_DAY / G_TIME_SPAN_SECOND));

    return g_strdup_printf("%02d:%02d:%02d", seconds / 3600, seconds / 60 % 60, seconds % 60);
}

char *audit_phrase_time(const audit_report *report, sicp_time time)
{
    bool is_date = sicp_time_is_date(time);

    if (time == SICP_NO_TIME)
        return g_strdup("");
    if (!is_date && (time < 0 || !audit_report_input(report, 0)->has_times_of_day))
        return g_strdup_printf("%.3f s", (double)time / SICP_SECOND);

    g_autofree char *clock = is_date ? format_local(time, "%H:%M:%S") : format_of_day(time);
    return g_strdup_printf("%s.%03d", clock, (int)(time / SICP_MILLISECOND % 1000));
}

char *audit_phrase_moment(const audit_report *report, sicp_time time)
{
    if (sicp_time_is_date(time))
        return format_local(time, "%F %T");
    return time >= 0 && audit_report_input(report, 0)->has_times_of_day ? format_of_day(time)
                                                                        : audit_phrase_time(report, time);
}

char *audit_phrase_date(sicp_time time)
{
    return sicp_time_is_date(time) ? format_local(time, "%F") : NULL;
}

static bool covers_several_dates(const sicp_ingest_counts *counts)
{
    if (!sicp_time_is_date(counts->first_time))
        return false;

    g_autofree char *first = format_local(counts->first_time, "%F");
    g_autofree char *last = format_local(counts->last_time, "%F");
    return strcmp(first, last) != 0;
}

char *audit_phrase_place(const audit_report *report, uint64_t record, sicp_time time)
{
    const sicp_input_info *input = audit_report_input(report, sicp_record_input(record));
    g_autofree char *name = audit_report_input(report, 1) ? sicp_cli_printable(input->name) : NULL;
    g_autofree char *date =
        sicp_time_is_date(time) && covers_several_dates(&report->counts) ? format_local(time, "%F ") : NULL;
    g_autofree char *clock = audit_phrase_time(report, time);

    if (!sicp_record_place(record) && *clock)
        return g_strconcat(date ? date : "", clock, NULL);
    return g_strdup_printf("%s %" PRIu64 "%s%s%s%s%s", input->unit, sicp_record_place(record),
                           name ? " of " : "", name ? name : "", *clock ? ", " : "", date ? date : "", clock);
}

char *audit_phrase_duration(sicp_time duration)
{
    int64_t minutes = (duration / SICP_SECOND + 30) / 60;

    if (duration < SICP_MILLISECOND)
        return g_strdup("<1 ms");
    if (duration < 5 * SICP_SECOND)
        return g_strdup_printf("%.0f ms", (double)duration / SICP_MILLISECOND);
    if (duration < 120 * SICP_SECOND)
        return g_strdup_printf("%.1f s", (double)duration / SICP_SECOND);
    if (minutes < 120)
        return g_strdup_printf("%" PRId64 " min", minutes);
    if (minutes < (int64_t)72 * 60)
        return g_strdup_printf("%" PRId64 " h %" PRId64 " min", minutes / 60, minutes % 60);
    return g_strdup_printf("%" PRId64 " days %" PRId64 " h", minutes / 60 / 24, minutes / 60 % 24);
}

char *audit_phrase_span(const sicp_ingest_counts *counts)
{
    if (counts->first_time == SICP_NO_TIME)
        return g_strdup("");

    g_autofree char *length = audit_phrase_duration(counts->last_time - counts->first_time);
    if (!sicp_time_is_date(counts->first_time))
        return g_steal_pointer(&length);

    g_autofree char *start = format_local(counts->first_time, "%Y-%m-%d %H:%M:%S %Z");
    return g_strdup_printf("%s from %s", length, start);
}
