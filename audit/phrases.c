#include "audit/phrases.h"

#include <inttypes.h>
#include <string.h>

const char *const audit_display_headings[] = {"Display", "Model", "Dialect", "Requests", "Replies",
                                              "Median",  "95th",  "Max",     NULL};

static void append_count(GString *text, uint64_t count, const char *one, const char *many)
{
    g_string_append_printf(text, "%" PRIu64 " %s", count, count == 1 ? one : many);
}

audit_verdict audit_verdict_of(const audit_report *report)
{
    if (!audit_tally_has_traffic(&report->tally))
        return (audit_verdict){"NO DISPLAY TRAFFIC", SICP_SEVERITY_ERROR};
    if (audit_report_fails(report) || audit_tally_of_severity(&report->tally, SICP_SEVERITY_ERROR))
        return (audit_verdict){"FAIL", SICP_SEVERITY_ERROR};
    if (audit_tally_of_severity(&report->tally, SICP_SEVERITY_WARNING))
        return (audit_verdict){"PASS WITH WARNINGS", SICP_SEVERITY_WARNING};
    return (audit_verdict){"PASS", SICP_SEVERITY_NOTE};
}

static char *phrase_counts(const uint64_t counts[SICP_SEVERITY_COUNT])
{
    GString *text = g_string_new(NULL);
    unsigned left = 0;

    for (unsigned severity = 0; severity < SICP_SEVERITY_COUNT; severity++)
        left += counts[severity] > 0;
    for (unsigned severity = SICP_SEVERITY_COUNT; severity--;) {
        if (!counts[severity])
            continue;
        g_string_append_printf(text, "%" PRIu64 " %s%s", counts[severity], sicp_severity_name(severity),
                               counts[severity] == 1 ? "" : "s");
        if (--left)
            g_string_append(text, left == 1 ? " and " : ", ");
    }
    return g_string_free(text, FALSE);
}

char *audit_phrase_blamed(const audit_tally *tally, sicp_blame blame)
{
    const uint64_t counts[SICP_SEVERITY_COUNT] = {
        [SICP_SEVERITY_WARNING] = audit_tally_blamed(tally, SICP_SEVERITY_WARNING, blame),
        [SICP_SEVERITY_ERROR] = audit_tally_blamed(tally, SICP_SEVERITY_ERROR, blame),
    };

    return phrase_counts(counts);
}

char *audit_phrase_totals(const audit_report *report)
{
    const audit_tally *tally = &report->tally;
    const GPtrArray *displays = tally->displays;
    uint64_t counts[SICP_SEVERITY_COUNT];

    for (unsigned severity = 0; severity < SICP_SEVERITY_COUNT; severity++)
        counts[severity] = audit_tally_of_severity(tally, severity);

    g_autofree char *findings = phrase_counts(counts);
    GString *text = g_string_new(*findings ? findings : "no findings");
    g_string_append(text, " in ");
    append_count(text, tally->requests, "request and ", "requests and ");
    append_count(text, tally->replies, "reply", "replies");
    if (displays->len) {
        g_string_append(text, ", with ");
        append_count(text, displays->len, "display", "displays");
    }
    return g_string_free(g_string_append_c(text, '.'), FALSE);
}

static void add_counted(GPtrArray *caveats, uint64_t count, const char *one, const char *many)
{
    if (count) {
        GString *text = g_string_new(NULL);

        append_count(text, count, one, many);
        g_ptr_array_add(caveats, g_string_free(text, FALSE));
    }
}

GPtrArray *audit_phrase_caveats(const audit_report *report)
{
    const audit_tally *tally = &report->tally;
    GPtrArray *caveats = g_ptr_array_new_with_free_func(g_free);
    const sicp_input_info *input;

    for (unsigned i = 0; (input = audit_report_input(report, i)); i++) {
        g_autofree char *name = sicp_cli_printable(input->name);

        if (input->is_incomplete)
            g_ptr_array_add(
                caveats, g_strdup_printf("Part of %s could not be read; the verdict covers the rest.", name));
    }
    if (tally->untimed_frames)
        g_ptr_array_add(caveats, g_strdup("The input has no times, so silence and pacing were not judged."));
    else if (!tally->requests != !tally->replies && !audit_tally_of_kind(tally, SICP_FINDING_NO_REPLY))
        g_ptr_array_add(caveats,
                        g_strdup_printf("Only the %s was heard, so the exchanges could not be judged.",
                                        tally->requests ? "controller" : "display"));
    add_counted(caveats, report->counts.foreign_connections,
                "connection of another service on the display port was skipped.",
                "connections of other services on the display port were skipped.");
    add_counted(caveats, report->counts.unknown_link, "packet of an unsupported link type was skipped.",
                "packets of an unsupported link type were skipped.");
    add_counted(caveats, tally->ignored, "finding was left out by --ignore.",
                "findings were left out by --ignore.");
    if (report->counts.likely_port)
        g_ptr_array_add(caveats,
                        g_strdup_printf("TCP port %u carries display traffic too; add --port %u to audit it.",
                                        report->counts.likely_port, report->counts.likely_port));
    return caveats;
}

bool audit_is_date(sicp_time time)
{
    return time > SICP_SECOND * 86400 * 366;
}

static char *format_local(sicp_time time, const char *format)
{
    g_autoptr(GDateTime) local = g_date_time_new_from_unix_local(time / SICP_SECOND);

    return g_date_time_format(local, format);
}

char *audit_phrase_time(sicp_time time)
{
    if (time == SICP_NO_TIME)
        return g_strdup("");
    if (!audit_is_date(time))
        return g_strdup_printf("%.3f s", (double)time / SICP_SECOND);

    g_autofree char *clock = format_local(time, "%H:%M:%S");
    return g_strdup_printf("%s.%03d", clock, (int)(time / SICP_MILLISECOND % 1000));
}

static bool covers_several_dates(const sicp_ingest_counts *counts)
{
    if (!audit_is_date(counts->first_time))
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
        audit_is_date(time) && covers_several_dates(&report->counts) ? format_local(time, "%F ") : NULL;
    g_autofree char *clock = audit_phrase_time(time);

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
    return g_strdup_printf("%" PRId64 " h %" PRId64 " min", minutes / 60, minutes % 60);
}

char *audit_phrase_span(const sicp_ingest_counts *counts)
{
    if (counts->first_time == SICP_NO_TIME)
        return g_strdup("");

    g_autofree char *length = audit_phrase_duration(counts->last_time - counts->first_time);
    if (!audit_is_date(counts->first_time))
        return g_steal_pointer(&length);

    g_autofree char *start = format_local(counts->first_time, "%Y-%m-%d %H:%M:%S %Z");
    return g_strdup_printf("%s from %s", length, start);
}

GStrv audit_phrase_display_row(const audit_display *display)
{
    const audit_latency *latency = &display->latency;
    GStrv row = g_new0(char *, AUDIT_COLUMN_COUNT + 1);
    char text[SICP_TEXT_SIZE];
    static const unsigned percents[] = {50, 95, 100};

    sicp_display_name(display->display, text, sizeof text);
    row[AUDIT_COLUMN_DISPLAY] = g_strdup(g_str_has_prefix(text, "Display ") ? strchr(text, ' ') + 1 : text);
    sicp_display_model(display->display, text, sizeof text);
    row[AUDIT_COLUMN_MODEL] = g_strdup(*text ? text : "-");
    sicp_dialects_text(sicp_display_dialects(display->display), text, sizeof text);
    row[AUDIT_COLUMN_DIALECT] = g_strdup(sicp_display_has_answered(display->display) ? text : "-");
    row[AUDIT_COLUMN_REQUESTS] = g_strdup_printf("%" PRIu64, display->requests);
    row[AUDIT_COLUMN_REPLIES] = g_strdup_printf("%" PRIu64, display->replies);
    for (unsigned i = 0; i < G_N_ELEMENTS(percents); i++)
        row[AUDIT_COLUMN_MEDIAN + i] =
            latency->count ? audit_phrase_duration(audit_latency_percentile(latency, percents[i]))
                           : g_strdup("-");
    return row;
}
