#include "sniffer/logs/log.h"

#include "sniffer/logs/declared/declared.h"
#include "sniffer/logs/declared/format_set.h"
#include "sniffer/logs/declared/json.h"
#include "sniffer/logs/declared/saleae.h"
#include "sniffer/logs/guess/guesser.h"
#include "sniffer/logs/guess/offer.h"
#include "sniffer/logs/records/splitting.h"

#include <string.h>

/* Without this, a pipe that never ends and holds nothing of ours would be read for ever. */
#define LOOK_AHEAD_MIB 64

typedef struct {
    sicp_reader reader;
    sicp_lines *lines;
    sicp_log_records records;
    sicp_sink sink;
    const sicp_log_formats *formats;
    const char *named_format;
    const sicp_log_format *chosen;  /* by the user, or NULL */
    const sicp_log_format *wrapper; /* whose layer of JSON is being taken off, or NULL */
    GHashTable *matched;            /* the formats that have matched a line */
    sicp_line_reader *declared;     /* NULL unless the format is known */
    sicp_guesser *guesser;          /* reads the lines until then */
    uint64_t text_length;
    bool has_paused; /* since the last fetch */
    bool has_all_lines;
    bool has_ended;
} log_reader;

/* How to break the line up without parting a frame from its time, or spoiling JSON. Free it. */
static char *advice_for_long_line(const char *line)
{
    g_autofree char *opener = sicp_opener_of_messages(line);
    size_t length = strlen(line);

    if (opener && g_str_is_ascii(opener))
        return g_strdup_printf("put each message on a line of its own: sed 's/%s/\\n&/g' FILE", opener);
    if (sicp_count_hex_digits(line) == length)
        return g_strdup("break it up between two bytes: fold -w 1000 FILE");
    if (strspn(line, "0123456789ABCDEFabcdefx, ") == length && strchr(line, ' '))
        return g_strdup("break it up between two bytes: fold -s -w 1000 FILE");
    return g_strdup("have the tool write each message on a line of its own");
}

static void check_line_length(log_reader *self)
{
    if (!sicp_lines_is_over_limit(self->lines))
        return;

    g_autofree char *advice = advice_for_long_line(sicp_lines_unfinished(self->lines));
    g_autofree char *message = g_strconcat("is longer than the limit of 1 MiB; ", advice, NULL);
    sicp_sink_fail(&self->sink, SICP_IO_ERROR_LIMIT, message);
}

/* Surveys the lines at hand, so that the reader learns from them, and a log that it cannot read fails at
 * once. */
static void start_reader(log_reader *self, sicp_line_reader *reader)
{
    sicp_sink *sink = &self->sink;
    size_t cursor = 0;
    bool is_all =
        sicp_input_has_ended(self->reader.input) && !sicp_input_peek_ready(self->reader.input, 1).length;

    self->declared = reader;
    sicp_sink_start_line(sink, self->records.line_count);
    for (const char *line; !sink->error && (line = sicp_lines_look(self->lines, &cursor));) {
        sicp_sink_start_line(sink, sink->line + 1);
        reader->read(reader, sink, line);
    }
    if (is_all && reader->end)
        reader->end(reader, sink);
    sicp_sink_end_survey(sink, is_all);
    reader->rewind(reader);
}

static char *unwrap(const char *line, const void *format)
{
    return sicp_json_members(line, ((const sicp_log_format *)format)->json);
}

static void use_format(log_reader *self, const sicp_log_format *format)
{
    if (format->refusal) {
        sicp_input_fail(self->reader.input, &self->sink.error, SICP_IO_ERROR_FORMAT, "%s", format->refusal);
        return;
    }
    if (format->json && !self->wrapper)
        sicp_lines_rewrite(self->lines, unwrap, self->wrapper = format);
    if (format->patterns[SICP_ROLE_LINE]->len)
        start_reader(self, sicp_declared_reader_new(format, &self->sink, self->lines));
}

static bool is_named(const log_reader *self, const char *name)
{
    return g_strcmp0(self->named_format, name) == 0;
}

static bool is_worth_trying(const log_reader *self, const sicp_log_format *format)
{
    return (format && format->file) || self->records.line_count < SICP_LINES_TO_KNOW_A_FORMAT ||
           g_hash_table_contains(self->matched, format);
}

/* NULL stands for the transcript. */
static bool fits(log_reader *self, const sicp_log_format *format)
{
    bool has_matched = false;
    bool does_fit = is_worth_trying(self, format) &&
                    sicp_declared_fits(format, self->sink.catalog, self->lines, &has_matched);

    if (has_matched)
        g_hash_table_add(self->matched, (void *)format);
    return does_fit;
}

static bool has_saleae_header(const log_reader *self)
{
    size_t cursor = 0;

    for (uint64_t number = self->records.line_count; number < SICP_LINES_TO_KNOW_A_FORMAT; number++) {
        const char *line = sicp_lines_look(self->lines, &cursor);

        if (!line || sicp_saleae_is_header(line))
            return line;
    }
    return false;
}

/* A reader learns from the lines at hand when it starts. So one that the user chose waits for a line that
 * matches, or looks like bytes. The lines before that, such as a program's start-up messages, are skipped. */
static bool is_ready_for(const log_reader *self, const sicp_log_format *format)
{
    size_t cursor = 0;

    if (format->json || format->refusal || self->has_all_lines)
        return true;
    for (const char *line; (line = sicp_lines_look(self->lines, &cursor));) {
        if (sicp_log_format_match(format, SICP_ROLE_LINE, line, NULL) ||
            sicp_log_format_match(format, SICP_ROLE_HEADING, line, NULL) || sicp_resembles_data(line))
            return true;
    }
    return false;
}

/* Tries the lines at hand as a transcript, then against each format. If none fits, the guesser gets them. */
static void choose_reader(log_reader *self)
{
    const sicp_log_format *format = self->chosen;

    if (format && format != self->wrapper && is_ready_for(self, format))
        use_format(self, format);
    if (self->declared || self->sink.error || (format && format != self->wrapper))
        return;

    bool is_free = !self->named_format || self->wrapper;
    if ((is_free || is_named(self, "transcript")) && !self->sink.is_strict && fits(self, NULL)) {
        start_reader(self, sicp_declared_reader_new(NULL, &self->sink, self->lines));
        return;
    }
    for (unsigned i = 0; is_free && (format = sicp_log_formats_at(self->formats, i)); i++) {
        if ((format->json && self->wrapper) || !fits(self, format))
            continue;
        use_format(self, format);
        if (self->declared || self->sink.error)
            return;
        i = UINT_MAX; /* a layer of JSON came off, so every format gets another try */
    }
    if (is_named(self, "saleae") || (is_free && has_saleae_header(self)))
        start_reader(self, sicp_saleae_reader_new(&self->sink));
}

static bool is_guessing(const log_reader *self)
{
    return !self->declared && (!self->chosen || self->chosen == self->wrapper);
}

static void read_record(log_reader *self, const sicp_log_record *record)
{
    sicp_sink_start_line(&self->sink, record->number);
    if (self->declared) {
        self->declared->read(self->declared, &self->sink, record->text);
        return;
    }
    if (is_guessing(self))
        sicp_guesser_add_record(self->guesser, record);
    if (sicp_guesser_has_begun(self->guesser))
        return;
    self->text_length += strlen(record->text) + 1;
    if (self->text_length > (uint64_t)LOOK_AHEAD_MIB << 20 && sicp_input_share(self->reader.input, 0) < 0)
        sicp_input_fail(self->reader.input, &self->sink.error, SICP_IO_ERROR_LIMIT,
                        "it is text, but not a log with display traffic in its first " G_STRINGIFY(
                            LOOK_AHEAD_MIB) " MiB, the look-ahead limit for a pipe; give it as a file, or "
                                            "cut off its start");
}

static void pause_guessing(log_reader *self)
{
    const char *start = sicp_lines_unfinished(self->lines);
    size_t cursor = 0;

    self->has_paused = true;
    /* Whole lines may be waiting for the rest of their message. */
    if (start && !sicp_lines_look(self->lines, &cursor))
        sicp_guesser_add_unfinished(self->guesser, self->records.line_count + 1, start);
    sicp_guesser_pause(self->guesser);
}

static void end_reading(log_reader *self)
{
    self->has_ended = true;
    sicp_sink_start_line(&self->sink, self->records.line_count + 1);
    check_line_length(self);
    if (is_guessing(self))
        sicp_guesser_end(self->guesser);
    else if (self->declared && self->declared->end)
        self->declared->end(self->declared, &self->sink);
}

static void fetch_lines(log_reader *self)
{
    self->has_paused = false;
    self->has_all_lines = !sicp_lines_fetch(self->lines);
    if (!self->declared && !self->has_all_lines && !sicp_guesser_has_begun(self->guesser))
        choose_reader(self);
}

/* Does one more thing that may put records in the sink. Returns false if there is none. */
static bool advance(log_reader *self)
{
    bool guesses = is_guessing(self);
    sicp_log_record record;

    if (guesses && sicp_guesser_step(self->guesser))
        return true;
    if (self->has_ended)
        return sicp_sink_put_reversed(&self->sink);
    if (guesses ? sicp_log_records_take(&self->records, self->has_all_lines, &record)
                : sicp_log_records_take_line(&self->records, &record))
        read_record(self, &record);
    else if (self->has_all_lines)
        end_reading(self);
    else if (guesses && !self->has_paused && sicp_lines_would_wait(self->lines))
        pause_guessing(self);
    else
        fetch_lines(self);
    return true;
}

static void describe(log_reader *self)
{
    sicp_input_info *info = sicp_input_get_info(self->reader.input);
    g_autofree char *understood = self->declared ? self->declared->describe(self->declared, &self->sink)
                                                 : sicp_guesser_describe(self->guesser);

    info->format = g_intern_string(self->wrapper        ? self->wrapper->name
                                   : self->declared     ? self->declared->name
                                   : self->named_format ? self->named_format
                                                        : sicp_guesser_format_name(self->guesser));
    info->layout = g_intern_string(understood);
}

/* Returns false, with the error, if the log cannot be read, or has ended without a line of traffic. */
static bool check(log_reader *self, GError **error)
{
    sicp_sink *sink = &self->sink;

    if (sink->error || !self->has_ended || sink->has_surveyed_lines)
        return sicp_sink_check(sink, error);
    if (self->chosen && self->chosen != self->wrapper)
        sicp_input_fail(self->reader.input, &sink->error, SICP_IO_ERROR_FORMAT,
                        "no line with bytes matches %s%s; try the pattern on one line, a part at a time",
                        self->formats && self->formats->chosen && !self->chosen->file ? "--log-"
                                                                                      : "the format ",
                        self->chosen->name);
    else if (!self->declared && !self->named_format)
        sicp_input_fail(
            self->reader.input, &sink->error, SICP_IO_ERROR_FORMAT,
            "it is text, but not a log in which display traffic can be recognised; have the tool log "
            "the bytes in hex, write them as a transcript (> A6 01 00 ...), or say where they stand, "
            "as in --log-pattern '" SICP_USUAL_PATTERN "'");
    return sicp_sink_check(sink, error);
}

static sicp_source_status next_record(sicp_source *source, sicp_record *record, GError **error)
{
    log_reader *self = (log_reader *)source;

    do {
        if (!sicp_sink_check(&self->sink, error))
            return SICP_SOURCE_ERROR;
        if (sicp_sink_take(&self->sink, record)) {
            sicp_input_get_info(self->reader.input)->has_times_of_day = self->sink.timing.is_of_day;
            return SICP_SOURCE_RECORD;
        }
    } while (advance(self));
    describe(self);
    sicp_sink_finish(&self->sink, self->records.line_count);
    return check(self, error) ? sicp_input_finish(self->reader.input, error) : SICP_SOURCE_ERROR;
}

static void log_free(sicp_source *source)
{
    log_reader *self = (log_reader *)source;

    if (self->declared)
        self->declared->free(self->declared);
    sicp_guesser_free(self->guesser);
    g_hash_table_unref(self->matched);
    sicp_sink_clear(&self->sink);
    sicp_log_records_clear(&self->records);
    sicp_lines_free(self->lines);
    sicp_input_free(self->reader.input);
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
    self->formats = sicp_input_options(input)->log_formats;
    self->named_format = g_intern_string(options->format);
    if (self->formats && self->formats->chosen)
        self->chosen = self->formats->chosen;
    else if (options->format)
        self->chosen = sicp_log_formats_find(self->formats, options->format);
    self->matched = g_hash_table_new(NULL, NULL);
    sicp_sink_init(sink, input);
    sink->is_alone = options->is_alone;
    sink->is_strict = options->is_typed;
    self->guesser = sicp_guesser_new(sink, is_named(self, "transcript"));
    while (sink->is_survey && !sink->error && advance(self))
        continue;
    if (check(self, error)) {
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
