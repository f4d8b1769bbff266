#include "sniffer/logs/log.h"

#include "sniffer/logs/layout/layout.h"
#include "sniffer/logs/time/line_time.h"
#include "sniffer/logs/tools/tool.h"

#include <string.h>

enum {
    LINES_TO_KNOW_A_TOOL = 1000
};

/* Without this, a pipe that never ends and holds nothing of ours would be read for ever. */
#define LOOK_AHEAD_MIB 64

static const sicp_log_tool *const tools[] = {&sicp_socat_tool, &sicp_saleae_tool};

typedef struct {
    sicp_reader reader;
    sicp_lines *lines;
    sicp_log_records records;
    sicp_sink sink;
    const char *named_format;
    sicp_log_layout *layout; /* reads the lines, unless they prove to be a tool's */
    const sicp_log_tool *tool;
    void *tool_state;
    uint64_t text_length;
    bool has_paused; /* since the last fetch */
    bool has_all_lines;
    bool has_ended;
} log_reader;

static void check_line_length(log_reader *self, uint64_t line)
{
    if (sicp_lines_is_over_limit(self->lines)) {
        sicp_sink_start_line(&self->sink, line);
        sicp_sink_fail(&self->sink, SICP_IO_ERROR_LIMIT,
                       "is longer than the limit of 1 MiB; break it up, for example with fold");
    }
}

/* Reads the lines at hand without a word, to learn what they show and to refuse a hopeless log at once. */
static void start_tool(log_reader *self, const sicp_log_tool *tool)
{
    sicp_sink *sink = &self->sink;
    size_t cursor = 0;

    self->tool = tool;
    self->tool_state = g_malloc0(tool->state_size);
    sink->advice = tool->advice;
    sicp_sink_start_line(sink, self->records.line_count);
    for (const char *line; (line = sicp_lines_look(self->lines, &cursor));) {
        sicp_sink_start_line(sink, sink->line + 1);
        tool->read(self->tool_state, sink, line);
    }
    sicp_sink_end_survey(sink, !sicp_lines_would_wait(self->lines));
    tool->rewind(self->tool_state);
}

static void look_for_tool(log_reader *self)
{
    size_t cursor = 0;
    const char *line = sicp_lines_look(self->lines, &cursor);

    for (size_t i = 0; line && !self->tool && i < G_N_ELEMENTS(tools); i++) {
        if (self->named_format ? strcmp(self->named_format, tools[i]->name) == 0 : tools[i]->recognises(line))
            start_tool(self, tools[i]);
    }
}

static void read_record(log_reader *self, const sicp_log_record *record)
{
    sicp_sink_start_line(&self->sink, record->number);
    if (self->tool) {
        self->tool->read(self->tool_state, &self->sink, record->text);
        return;
    }
    sicp_log_layout_add_record(self->layout, record);
    if (sicp_log_layout_has_begun(self->layout))
        return;
    self->text_length += strlen(record->text) + 1;
    if (self->text_length > (uint64_t)LOOK_AHEAD_MIB << 20 && sicp_input_share(self->reader.input, 0) < 0)
        sicp_input_fail(self->reader.input, &self->sink.error, SICP_IO_ERROR_LIMIT,
                        "it is text, but not a log with display traffic in its first " G_STRINGIFY(
                            LOOK_AHEAD_MIB) " MiB, the look-ahead limit for a pipe; give it as a file, or "
                                            "cut off its start");
}

static void pause_reading(log_reader *self)
{
    const char *start = sicp_lines_unfinished(self->lines);
    size_t cursor = 0;

    self->has_paused = true;
    /* Whole lines may be waiting for the rest of their message. */
    if (start && !sicp_lines_look(self->lines, &cursor))
        sicp_log_layout_add_unfinished(self->layout, self->records.line_count + 1, start);
    sicp_log_layout_pause(self->layout);
}

static void end_reading(log_reader *self)
{
    self->has_ended = true;
    check_line_length(self, self->records.line_count + 1);
    sicp_sink_start_line(&self->sink, self->records.line_count + 1);
    if (!self->tool)
        sicp_log_layout_end(self->layout);
    else if (self->tool->end)
        self->tool->end(self->tool_state, &self->sink);
}

/* Does one more thing that may put records in the sink. Returns false if there is none. */
static bool advance(log_reader *self)
{
    if (!self->tool && sicp_log_layout_step(self->layout))
        return true;
    if (self->has_ended)
        return false;
    if (!self->tool && self->records.line_count < LINES_TO_KNOW_A_TOOL &&
        !sicp_log_layout_has_begun(self->layout))
        look_for_tool(self);

    sicp_log_record record;
    if (self->tool ? sicp_log_records_take_line(&self->records, &record)
                   : sicp_log_records_take(&self->records, self->has_all_lines, &record))
        read_record(self, &record);
    else if (self->has_all_lines)
        end_reading(self);
    else if (!self->tool && !self->has_paused && sicp_lines_would_wait(self->lines))
        pause_reading(self);
    else if (sicp_lines_fetch(self->lines))
        self->has_paused = false;
    else
        self->has_all_lines = true;
    return true;
}

static void describe(log_reader *self)
{
    sicp_input_info *info = sicp_input_get_info(self->reader.input);
    g_autofree char *layout = self->tool ? NULL : sicp_log_layout_describe(self->layout);

    info->format = self->tool           ? self->tool->name
                   : self->named_format ? self->named_format
                                        : sicp_log_layout_name(self->layout);
    info->layout = self->tool ? self->tool->layout : g_intern_string(layout);
}

static sicp_source_status next_record(sicp_source *source, sicp_record *record, GError **error)
{
    log_reader *self = (log_reader *)source;

    do {
        if (!sicp_sink_check(&self->sink, error))
            return SICP_SOURCE_ERROR;
        if (sicp_sink_take(&self->sink, record)) {
            sicp_input_get_info(self->reader.input)->has_times_of_day =
                !self->tool && sicp_log_layout_has_times_of_day(self->layout);
            return SICP_SOURCE_RECORD;
        }
    } while (advance(self));
    describe(self);
    sicp_sink_finish(&self->sink, self->records.line_count);
    return sicp_sink_check(&self->sink, error) ? sicp_input_finish(self->reader.input, error)
                                               : SICP_SOURCE_ERROR;
}

static void log_free(sicp_source *source)
{
    log_reader *self = (log_reader *)source;

    sicp_log_layout_free(self->layout);
    sicp_sink_clear(&self->sink);
    sicp_log_records_clear(&self->records);
    sicp_lines_free(self->lines);
    sicp_input_free(self->reader.input);
    g_free(self->tool_state);
    g_free(self);
}

sicp_source *sicp_log_open(sicp_input *input, const sicp_log_options *options, GError **error)
{
    log_reader *self = g_new0(log_reader, 1);
    sicp_sink *sink = &self->sink;

    sicp_reader_init(&self->reader, input, NULL, "line");
    self->reader.source.next = next_record;
    self->reader.source.free = log_free;
    self->records.lines = self->lines = sicp_lines_new(input);
    self->named_format = g_intern_string(options->format);
    sicp_sink_init(sink, input);
    sink->is_alone = options->is_alone;
    sink->is_strict = options->is_typed;
    self->layout = sicp_log_layout_new(sink);
    while (sink->is_survey && !sink->error && advance(self))
        continue;
    if (!self->tool && !sink->error && !sink->has_surveyed_lines && !options->format)
        sicp_input_fail(
            input, &sink->error, SICP_IO_ERROR_FORMAT,
            "it is text, but not a log in which display traffic can be recognised; have the tool log the "
            "bytes in hex, or write them as a transcript: > A6 01 00 ...");
    if (sicp_sink_check(sink, error)) {
        describe(self);
        return &self->reader.source;
    }
    self->reader.input = NULL;
    log_free(&self->reader.source);
    return NULL;
}

size_t sicp_log_title_length(sicp_span head)
{
    size_t length = 0;

    while (length < head.length && g_ascii_isprint(head.data[length]))
        length++;

    g_autofree char *title = g_strndup((const char *)head.data, length);
    length += length < head.length && head.data[length] == '\r';
    if (!length || length == head.length || head.data[length] != '\n')
        return 0;
    return sicp_find_line_time(title, strlen(title)).kind == SICP_TIME_OF_DAY ? length + 1 : 0;
}
