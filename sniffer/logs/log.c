#include "sniffer/logs/log.h"

#include "sniffer/logs/format.h"

#include <string.h>

/* A line counts for the first that recognises it. The last two take what the others leave. */
static const sicp_text_format *const formats[] = {
    &sicp_socat_format, &sicp_jpnevulator_format, &sicp_docklight_format,  &sicp_saleae_format,
    &sicp_xxd_format,   &sicp_hexdump_format,     &sicp_transcript_format, &sicp_hex_format,
};

enum {
    FORMAT_COUNT = G_N_ELEMENTS(formats),
    TRANSCRIPT = FORMAT_COUNT - 2,
    HEX = FORMAT_COUNT - 1,
    ENOUGH_VOTES = 200,
    ROWS_PER_HEADING = 8,
};

typedef struct {
    sicp_reader reader;
    const sicp_text_format *format;
    void *state;
    sicp_lines *lines;
    sicp_sink sink;
    uint64_t line_count;
    bool has_offered_unfinished;
    bool has_ended;
} log_reader;

typedef struct {
    unsigned counts[FORMAT_COUNT];
    unsigned total;
    unsigned first;
} votes;

static void vote(votes *cast, const char *line)
{
    for (unsigned i = 0; *line && i < FORMAT_COUNT; i++) {
        if (formats[i]->recognises(line)) {
            cast->first = cast->total++ ? cast->first : i;
            cast->counts[i]++;
            return;
        }
    }
}

/* A tool's rows look like plain hex or a dump, and a Saleae table has one header for any number of them. So a
 * tool wins if it is heard from first, or often. */
static const sicp_text_format *elect(const votes *cast)
{
    for (unsigned i = 0; i < TRANSCRIPT; i++) {
        if (cast->counts[i] && (cast->first == i || cast->counts[i] * ROWS_PER_HEADING >= cast->total))
            return formats[i];
    }
    return cast->counts[TRANSCRIPT] ? formats[TRANSCRIPT] : cast->counts[HEX] ? formats[HEX] : NULL;
}

/* Waits for no more lines than it takes to recognise one. */
static const sicp_text_format *recognise(sicp_lines *lines)
{
    votes cast = {0};
    size_t cursor = 0;

    while (!cast.total && sicp_lines_fetch(lines)) {
        for (const char *line; cast.total < ENOUGH_VOTES && (line = sicp_lines_look(lines, &cursor));)
            vote(&cast, line);
    }
    return elect(&cast);
}

static const sicp_text_format *choose_format(sicp_lines *lines, const sicp_log_options *options)
{
    const sicp_text_format *recognised = recognise(lines);

    for (size_t i = 0; options->format && i < FORMAT_COUNT; i++) {
        if (strcmp(formats[i]->name, options->format) == 0)
            return formats[i];
    }
    return !recognised && options->is_typed ? &sicp_hex_format : recognised;
}

static void check_line_length(log_reader *self, uint64_t line)
{
    if (sicp_lines_is_over_limit(self->lines)) {
        sicp_sink_start_line(&self->sink, line);
        sicp_sink_fail(&self->sink, SICP_IO_ERROR_LIMIT,
                       "is longer than the limit of 1 MiB; break it up, for example with fold");
    }
}

/* Reads the lines at hand without a word, to learn what they show and to refuse a hopeless log at once. */
static bool survey(log_reader *self, GError **error)
{
    sicp_input *input = self->reader.input;
    sicp_sink *sink = &self->sink;
    size_t cursor = 0;

    for (const char *line; (line = sicp_lines_look(self->lines, &cursor));) {
        sicp_sink_start_line(sink, sink->line + 1);
        if (self->format)
            self->format->read(self->state, sink, line);
    }
    check_line_length(self, sink->line + 1);
    if (!sicp_sink_check(sink, error))
        return false;
    if (!self->format) {
        sicp_input_fail(
            input, error, SICP_IO_ERROR_FORMAT,
            "it is text, but not a log or hex that can be recognised; name its format with --input-format");
        return false;
    }

    bool is_live = !sicp_input_has_ended(input) && cursor < SICP_LOOK_AHEAD;
    if (!is_live && !sicp_sink_check_legible(sink, self->format->advice, error))
        return false;
    sicp_sink_end_survey(sink);
    if (self->format->rewind)
        self->format->rewind(self->state);
    else
        memset(self->state, 0, self->format->state_size);
    return true;
}

/* Gives the format one more thing to read, or fetches more. */
static void advance(log_reader *self)
{
    const sicp_text_format *format = self->format;
    const char *line = sicp_lines_take(self->lines);

    if (line) {
        sicp_sink_start_line(&self->sink, ++self->line_count);
        format->read(self->state, &self->sink, line);
    } else if (format->read_unfinished && !self->has_offered_unfinished &&
               (line = sicp_lines_unfinished(self->lines))) {
        self->has_offered_unfinished = true;
        sicp_sink_start_line(&self->sink, self->line_count + 1);
        format->read_unfinished(self->state, &self->sink, line);
    } else if (sicp_lines_fetch(self->lines)) {
        self->has_offered_unfinished = false;
    } else {
        self->has_ended = true;
        check_line_length(self, self->line_count + 1);
        sicp_sink_start_line(&self->sink, self->line_count + 1);
        if (format->end)
            format->end(self->state, &self->sink);
    }
}

static sicp_source_status next_record(sicp_source *source, sicp_record *record, GError **error)
{
    log_reader *self = (log_reader *)source;

    for (; sicp_sink_check(&self->sink, error); advance(self)) {
        if (sicp_sink_take(&self->sink, record))
            return SICP_SOURCE_RECORD;
        if (!self->has_ended)
            continue;
        if (!sicp_sink_check_legible(&self->sink, self->format->advice, error))
            break;
        sicp_sink_finish(&self->sink);
        return sicp_input_finish(self->reader.input, error);
    }
    return SICP_SOURCE_ERROR;
}

static void log_free(sicp_source *source)
{
    log_reader *self = (log_reader *)source;

    sicp_sink_clear(&self->sink);
    sicp_lines_free(self->lines);
    sicp_input_free(self->reader.input);
    g_free(self->state);
    g_free(self);
}

sicp_source *sicp_log_open(sicp_input *input, const sicp_log_options *options, GError **error)
{
    log_reader *self = g_new0(log_reader, 1);

    self->lines = sicp_lines_new(input);
    self->format = choose_format(self->lines, options);
    self->state = self->format ? g_malloc0(self->format->state_size) : NULL;
    sicp_sink_init(&self->sink, input);
    self->sink.is_alone = options->is_alone;
    self->sink.is_strict = options->is_typed;
    sicp_reader_init(&self->reader, input, self->format ? self->format->name : NULL, "line");
    self->reader.source.next = next_record;
    self->reader.source.free = log_free;
    if (survey(self, error))
        return &self->reader.source;
    self->reader.input = NULL;
    log_free(&self->reader.source);
    return NULL;
}
