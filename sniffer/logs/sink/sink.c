#include "sniffer/logs/sink/sink.h"

#include "sniffer/logs/text/lines.h"

#include <inttypes.h>
#include <string.h>

enum {
    MOST_WARNINGS = 20
};

void sicp_sink_init(sicp_sink *sink, sicp_input *input)
{
    const sicp_catalog *catalog = sicp_input_options(input)->catalog;

    *sink = (sicp_sink){
        .catalog = catalog ? catalog : sicp_catalog_built_in(),
        .bytes = g_byte_array_new(),
        .is_survey = true,
        .advice = "write each byte as two hex digits, as in A6 01 00",
        .timing.kinds = 1U << SICP_TIME_OF_DAY | 1U << SICP_TIME_LEADING,
        .input = input,
        .time = SICP_NO_TIME,
        .last_time = SICP_NO_TIME,
        .first_time = SICP_NO_TIME,
    };
}

void sicp_sink_clear(sicp_sink *sink)
{
    g_byte_array_unref(sink->bytes);
    g_clear_pointer(&sink->reversal, sicp_reversal_free);
    g_free(sink->pattern);
    g_free(sink->link_doubt);
    g_free(sink->first_unreadable);
    g_clear_error(&sink->error);
}

void sicp_sink_note(sicp_sink *sink, const char *message)
{
    sicp_input_warn(sink->input, "line %" PRIu64 " %s", sink->line, message);
}

void sicp_sink_warn(sicp_sink *sink, const char *message)
{
    if (!sink->is_survey)
        sicp_sink_note(sink, message);
}

void sicp_sink_fail(sicp_sink *sink, sicp_io_error code, const char *message)
{
    if (!sink->error)
        sicp_input_fail(sink->input, &sink->error, code, "line %" PRIu64 " %s", sink->line, message);
}

/* The advice, and then any pattern to start from. Free it. */
static char *advice_with_offer(const sicp_sink *sink)
{
    if (!sink->pattern || sink->is_strict)
        return g_strdup(sink->advice);
    return g_strdup_printf("%s; or say how the log is laid out, starting from --log-pattern '%s'",
                           sink->advice, sink->pattern);
}

static void warn_with_offer(const sicp_sink *sink, const char *start, const char *rest)
{
    g_autofree char *offer =
        sink->pattern
            ? g_strdup_printf("; to say where the time is, start from --log-pattern '%s'", sink->pattern)
            : NULL;

    sicp_input_warn(sink->input, "%s%s, so timing is not judged%s", start, rest, offer ? offer : "");
}

void sicp_sink_set_timing(sicp_sink *sink, const sicp_log_timing *timing)
{
    sink->timing = *timing;
    if (timing->is_newest_first)
        sink->reversal = sicp_reversal_new();
    if (timing->why_unused)
        warn_with_offer(sink, "its times are not used, since ", timing->why_unused);
}

void sicp_sink_describe_times(const sicp_sink *sink, GString *text)
{
    const sicp_log_timing *timing = &sink->timing;

    if (timing->why_unused)
        g_string_append_printf(text, "times not used, since %s", timing->why_unused);
    else if (sink->link_doubt && sink->last_time != SICP_NO_TIME)
        g_string_append(text, "times not used, since its links are in doubt");
    else if (sink->last_time == SICP_NO_TIME)
        g_string_append(text, "no times");
    else if (sink->ignores_times)
        g_string_append(text, "times not used, since some lines have none");
    else
        g_string_append_printf(text, "%s from %s%s%s", timing->is_of_day ? "times of day" : "seconds",
                               timing->is_from_headings ? "the heading above" : "each line",
                               sink->has_fractions ? "" : ", to the second only",
                               timing->is_newest_first ? ", newest first" : "");
}

void sicp_sink_doubt_links(sicp_sink *sink, const char *value)
{
    if (sink->link_doubt)
        return;

    g_autofree char *text =
        g_strdup_printf("the timing, since the field that holds \"%s\" may or may not tell one "
                        "display's connection from another's",
                        value);
    sink->link_doubt = g_str_to_ascii(text, "C");
}

void sicp_sink_set_time(sicp_sink *sink, const sicp_written_time *time)
{
    sink->time = time ? sicp_log_clock_place(&sink->clock, time) : SICP_NO_TIME;
    if (!time)
        return;
    if (sink->has_bytes && sink->time + SICP_SECOND < sink->last_time && !sink->has_told_step_back &&
        !sink->is_survey) {
        sicp_sink_warn(sink, "goes back in time, and is read as the start of another recording; if it is "
                             "not, sort the lines by time");
        sink->has_told_step_back = true;
    }
    sink->last_time = sink->time;
    sink->has_fractions |= sink->is_survey && time->fraction_digits;
    if (sink->clock.has_guessed_order && !sink->has_told_date_order && !sink->is_survey) {
        sicp_sink_warn(sink, "has a date that could be day first or month first, and is read as month first; "
                             "the intervals are right either way");
        sink->has_told_date_order = true;
    }
}

static void put(sicp_sink *sink, sicp_record_type type, sicp_wire wire, const void *data, size_t length)
{
    g_assert(sink->record_count < SICP_SINK_RECORDS);
    sink->records[sink->record_count++] = (sicp_record){
        .type = type,
        .time = sink->ignores_times ? SICP_NO_TIME : sink->last_time,
        .number = sink->line,
        .data = data,
        .length = (uint32_t)length,
        .original_length = (uint32_t)length,
        .wire = wire,
        .controller = sink->link.controller,
        .host = sink->link.host,
        .port = sink->link.port,
        .is_to_the_second = !sink->has_fractions && !sink->ignores_times && sink->last_time != SICP_NO_TIME,
    };
}

/* Returns the input's coverage if this line is still to be counted in it, and otherwise NULL. */
static sicp_coverage *count_line(sicp_sink *sink)
{
    sink->has_surveyed_lines = true;
    if (sink->is_survey || sink->counted_line == sink->line)
        return NULL;
    sink->counted_line = sink->line;
    return &sicp_input_get_info(sink->input)->coverage;
}

void sicp_sink_put_event(sicp_sink *sink, sicp_wire wire, sicp_line_event event)
{
    g_autofree char *text = sicp_line_event_print(&event);

    /* The record keeps the pointer, and a log has only a few different events. */
    put(sink, SICP_RECORD_EVENT, wire, g_intern_string(text), strlen(text));
}

/* Timed and untimed lines turn out to be mixed, further on than the survey looked. Findings so far stand. */
static void give_up_times(sicp_sink *sink)
{
    if (sink->first_time != SICP_NO_TIME && sink->first_untimed_line == sink->line)
        sicp_sink_put_event(sink, SICP_WIRE_BOTH, (sicp_line_event){SICP_LINE_EVENT_STOP});
    sicp_sink_warn(sink, sink->time == SICP_NO_TIME
                             ? "has no time, unlike those before it, so timing is not judged from here on"
                             : "has a time, unlike those before it, so timing is not judged");
    sink->ignores_times = true;
}

static bool has_mixed_times(const sicp_sink *sink)
{
    return sink->first_untimed_line && sink->first_time != SICP_NO_TIME;
}

static void put_data(sicp_sink *sink, sicp_record_type type, sicp_wire wire, const uint8_t *data,
                     size_t length)
{
    sicp_coverage *coverage = count_line(sink);

    if (coverage && sink->link_doubt) {
        /* The coverage keeps only the first cure for each cause. */
        g_autofree char *cure =
            sink->has_told_link_doubt
                ? NULL
                : g_strdup_printf(
                      "if it does, give --log-pattern '%s'; if not, give that pattern without ?<link>",
                      sink->pattern);

        sicp_coverage_add_unread(coverage, sink->line, 1, sink->link_doubt, cure);
        sicp_input_get_info(sink->input)->is_incomplete = sink->has_told_link_doubt = true;
    } else if (coverage && type == SICP_RECORD_BYTES) {
        /* A packet is counted later, by the code that decodes it. */
        coverage->used++;
    }
    if (sink->first_time == SICP_NO_TIME)
        sink->first_time = sink->time;
    if (sink->time == SICP_NO_TIME && !sink->first_untimed_line)
        sink->first_untimed_line = sink->line;
    if (has_mixed_times(sink) && !sink->ignores_times && !sink->is_survey)
        give_up_times(sink);
    sink->has_bytes = true;
    put(sink, type, wire, data, length);
}

void sicp_sink_put_bytes(sicp_sink *sink, sicp_wire wire)
{
    if (sink->bytes->len)
        put_data(sink, SICP_RECORD_BYTES, wire, sink->bytes->data, sink->bytes->len);
}

/* Reports that bytes are missing here, so that nobody is blamed for what they held. */
static void lose(sicp_sink *sink, sicp_wire wire, const char *cause)
{
    /* One line may leave a gap on several links. */
    if (sink->lost_line == sink->line && sink->unreadable_count) {
        sicp_sink_put_event(sink, wire, (sicp_line_event){SICP_LINE_EVENT_UNREADABLE});
        return;
    }
    sink->lost_line = sink->line;
    if (!sink->unreadable_count++ && !sink->first_unreadable)
        sink->first_unreadable = g_strdup_printf("line %" PRIu64 " %s", sink->line, cause);
    if (sink->unreadable_count <= MOST_WARNINGS)
        sicp_sink_warn(sink, cause);

    sicp_coverage *coverage = count_line(sink);
    g_autofree char *cure = coverage ? advice_with_offer(sink) : NULL;
    if (coverage)
        sicp_coverage_add_unread(coverage, sink->line, 1, "text that looks like data and cannot be read",
                                 cure);
    sicp_input_get_info(sink->input)->is_incomplete = true;
    sicp_sink_put_event(sink, wire, (sicp_line_event){SICP_LINE_EVENT_UNREADABLE});
}

void sicp_sink_reject(sicp_sink *sink, sicp_wire wire, const char *line)
{
    g_autofree char *quote = sicp_line_excerpt(sicp_skip_blanks(line), SICP_LONGEST_QUOTE);
    g_autofree char *cause = g_strdup_printf(
        "cannot be read: \"%s%s\"", quote, strlen(sicp_skip_blanks(line)) > SICP_LONGEST_QUOTE ? "..." : "");

    lose(sink, wire, cause);
}

static void put_entry(sicp_sink *sink, const sicp_log_entry *entry)
{
    sink->line = entry->line;
    if (sink->link_doubt && !sink->ignores_times) {
        if (sink->has_bytes && sink->first_time != SICP_NO_TIME)
            sicp_sink_put_event(sink, SICP_WIRE_BOTH, (sicp_line_event){SICP_LINE_EVENT_STOP});
        sink->ignores_times = true;
    }
    sicp_sink_set_time(sink, sink->timing.kinds & 1U << entry->time_kind ? &entry->time : NULL);
    sink->link = entry->link;
    if (entry->copies) {
        for (uint32_t i = 0; i < entry->copies; i++)
            g_byte_array_append(sink->bytes, entry->data, entry->length);
        sicp_sink_put_bytes(sink, entry->wire);
    } else if (entry->kind == SICP_ENTRY_BYTES) {
        put_data(sink, SICP_RECORD_BYTES, entry->wire, entry->data, entry->length);
    } else if (entry->kind == SICP_ENTRY_PACKET) {
        put_data(sink, SICP_RECORD_PACKET, SICP_WIRE_BOTH, entry->data, entry->length);
        sicp_record *packet = &sink->records[sink->record_count - 1];
        packet->link_type = entry->link_type;
        /* The timing rules for TCP cannot allow for times in whole seconds. */
        if (packet->is_to_the_second)
            packet->time = SICP_NO_TIME;
    } else {
        g_autofree char *text = g_strndup((const char *)entry->data, entry->length);

        if (entry->kind == SICP_ENTRY_UNREAD)
            sicp_sink_reject(sink, entry->wire, text);
        else
            lose(sink, entry->wire, text);
    }
}

void sicp_sink_put_entry(sicp_sink *sink, const sicp_log_entry *entry)
{
    if (sink->reversal && !sink->is_survey)
        sicp_reversal_add(sink->reversal, entry);
    else
        put_entry(sink, entry);
}

bool sicp_sink_put_reversed(sicp_sink *sink)
{
    sicp_log_entry entry;

    if (!sink->reversal)
        return false;
    if (sicp_reversal_take(sink->reversal, &entry)) {
        sicp_sink_start_line(sink, entry.line);
        put_entry(sink, &entry);
        return true;
    }
    if (sicp_reversal_failure(sink->reversal) && !sink->error)
        sicp_input_fail(
            sink->input, &sink->error, SICP_IO_ERROR_SYSTEM,
            "it has its newest line first, and no temporary file can be kept to turn it round: %s; "
            "reverse it with tac",
            g_strerror(sicp_reversal_failure(sink->reversal)));
    return false;
}

static void check_legible(sicp_sink *sink)
{
    if (!sink->unreadable_count || (sink->has_bytes && !sink->is_strict) || sink->error)
        return;

    g_autofree char *cure = advice_with_offer(sink);
    sicp_input_fail(sink->input, &sink->error, SICP_IO_ERROR_FORMAT, "%s; %s", sink->first_unreadable, cure);
}

void sicp_sink_end_survey(sicp_sink *sink, bool is_conclusive)
{
    if (is_conclusive)
        check_legible(sink);
    if (has_mixed_times(sink)) {
        g_autofree char *line = g_strdup_printf("line %" PRIu64, sink->first_untimed_line);

        warn_with_offer(sink, line, " has no time, though others do");
        sink->ignores_times = true;
    }
    sink->has_fractions |= sink->first_time == SICP_NO_TIME;
    sicp_log_clock_rewind(&sink->clock);
    sink->last_time = sink->first_time;
    sink->time = sink->first_time = SICP_NO_TIME;
    sink->first_untimed_line = sink->unreadable_count = 0;
    sink->is_survey = sink->has_bytes = false;
    sicp_sink_start_line(sink, 0);
}

void sicp_sink_start_line(sicp_sink *sink, uint64_t line)
{
    if (sink->bytes->len)
        g_byte_array_set_size(sink->bytes, 0);
    sink->line = line;
    sink->record_count = sink->records_taken = 0;
}

bool sicp_sink_take(sicp_sink *sink, sicp_record *record)
{
    if (sink->records_taken == sink->record_count)
        return false;
    *record = sink->records[sink->records_taken++];
    return true;
}

bool sicp_sink_check(sicp_sink *sink, GError **error)
{
    if (sink->error)
        g_propagate_error(error, g_error_copy(sink->error));
    return !sink->error;
}

void sicp_sink_finish(sicp_sink *sink, uint64_t line_count)
{
    sicp_coverage *coverage = &sicp_input_get_info(sink->input)->coverage;

    check_legible(sink);
    coverage->other = line_count - MIN(coverage->used + coverage->unread, line_count);
    if (sink->unreadable_count > MOST_WARNINGS)
        sicp_input_warn(sink->input,
                        "%" PRIu64 " more lines could not be read; each is a capture-gap finding",
                        sink->unreadable_count - MOST_WARNINGS);
}
