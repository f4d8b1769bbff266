#include "sniffer/logs/guess/guesser.h"

#include "sniffer/logs/guess/blocks.h"
#include "sniffer/logs/guess/choice.h"
#include "sniffer/logs/guess/copies.h"
#include "sniffer/logs/guess/directions.h"
#include "sniffer/logs/guess/links.h"
#include "sniffer/logs/guess/offer.h"

#include <string.h>

enum {
    FIRST_BATCH = 4 * 1024 * 1024, /* bytes of memory */
    LATER_BATCH = 256 * 1024,
    UNSETTLED_LINES = 256, /* that a later line may yet show to be data, or their heading */
    UNSETTLED_SIZE = 2 * 1024 * 1024,
    HEADING_LINES = 6,
    MOST_WARNINGS = 5, /* of one kind */
};

struct sicp_guesser {
    sicp_sink *sink;
    sicp_line_parser parser;
    sicp_line_patterns *patterns;
    sicp_log_blocks *blocks;
    sicp_log_links *links;
    sicp_copies *copies; /* NULL if they are kept */
    sicp_directions *directions;
    sicp_log_timing timing;

    GPtrArray *lines;
    unsigned sifted;     /* the lines before this one are worth keeping */
    unsigned read_count; /* and those before this one have become messages */
    size_t size;         /* of the lines */
    size_t unsifted_size;
    uint64_t ordinal;
    uint64_t unfinished_number;
    uint32_t delivered; /* of that line's bytes */
    GArray *messages;
    unsigned taken;

    unsigned notations; /* a bit for each that has been read */
    unsigned title_count;
    bool last_had_time;
    bool has_offsets;
    bool has_colons; /* after its offsets */
    bool has_tags;
    bool has_words;
    bool has_unused_headings; /* with times */
    bool has_surveyed;
    bool has_ended;
};

static void clear_message(void *message)
{
    g_free(((sicp_log_message *)message)->owned);
}

sicp_guesser *sicp_guesser_new(sicp_sink *sink, bool keeps_copies)
{
    sicp_guesser *self = g_new0(sicp_guesser, 1);

    self->sink = sink;
    self->parser.finder.found.catalog = sink->catalog;
    self->patterns = sicp_line_patterns_new(&self->parser.finder, sink->is_strict);
    self->blocks = sicp_log_blocks_new();
    self->links = sicp_log_links_new(sink);
    self->copies = keeps_copies ? NULL : sicp_copies_new();
    self->directions = sicp_directions_new();
    self->lines = g_ptr_array_new();
    self->messages = g_array_new(FALSE, FALSE, sizeof(sicp_log_message));
    g_array_set_clear_func(self->messages, clear_message);
    return self;
}

static sicp_log_line *line_at(const sicp_guesser *self, unsigned index)
{
    return self->lines->pdata[index];
}

static void free_line(sicp_guesser *self, sicp_log_line *line)
{
    self->size -= line->size;
    sicp_line_patterns_forget(line);
    g_free(line);
}

static void drop_read_lines(sicp_guesser *self)
{
    g_array_set_size(self->messages, self->taken = 0);
    for (unsigned i = 0; i < self->read_count; i++)
        free_line(self, line_at(self, i));
    g_ptr_array_remove_range(self->lines, 0, self->read_count);
    self->sifted -= MIN(self->sifted, self->read_count);
    self->read_count = 0;
}

void sicp_guesser_free(sicp_guesser *self)
{
    self->read_count = self->lines->len;
    drop_read_lines(self);
    g_ptr_array_unref(self->lines);
    g_array_unref(self->messages);
    sicp_directions_free(self->directions);
    g_clear_pointer(&self->copies, sicp_copies_free);
    sicp_log_links_free(self->links);
    sicp_log_blocks_free(self->blocks);
    sicp_line_patterns_free(self->patterns);
    sicp_line_parser_clear(&self->parser);
    g_free(self);
}

/* The last few lines are held back, since those to come may change how they are read. Returns the first. */
static unsigned first_unsettled(const sicp_guesser *self)
{
    unsigned first = self->lines->len;

    for (size_t size = 0; first && self->lines->len - first < UNSETTLED_LINES; first--) {
        size += line_at(self, first - 1)->size;
        if (size > UNSETTLED_SIZE)
            break;
    }
    return first;
}

static bool may_be_heading(const sicp_guesser *self, unsigned index)
{
    for (unsigned below = index + 1; below < self->lines->len && below - index <= HEADING_LINES; below++) {
        if (!line_at(self, below)->time.kind && sicp_line_may_matter(line_at(self, below)))
            return true;
    }
    return false;
}

/* Drops the lines that cannot be traffic or its heading, so that they take no room in a batch. */
static void sift(sicp_guesser *self)
{
    unsigned end = MAX(first_unsettled(self), self->sifted);
    unsigned kept = self->sifted;

    for (unsigned i = self->sifted; i < end; i++) {
        sicp_log_line *line = line_at(self, i);

        if (self->sink->is_strict || sicp_line_may_matter(line) || may_be_heading(self, i))
            self->lines->pdata[kept++] = line;
        else
            free_line(self, line);
    }
    g_ptr_array_remove_range(self->lines, kept, end - kept);
    self->sifted = kept;
    self->unsifted_size = 0;
}

static void note_line(sicp_guesser *self, const sicp_log_line *line)
{
    sicp_sink *sink = self->sink;
    sicp_reading_verdict verdict = SICP_READING_OTHER;

    sicp_sink_start_line(sink, line->number);
    for (const sicp_log_reading *reading = line->readings; reading < line->readings + line->reading_count;
         reading++) {
        const sicp_run *run = &reading->run;

        verdict = MAX(verdict, reading->verdict);
        if (reading->verdict != SICP_READING_DATA)
            continue;
        if (run->notation == SICP_NOTATION_SWAPPED)
            sicp_sink_fail(
                sink, SICP_IO_ERROR_FORMAT,
                "seems to have its bytes swapped, as by plain hexdump or xxd -e; dump single bytes in "
                "hex, with hexdump -C or plain xxd");
        self->notations |= 1U << run->notation;
        self->has_offsets |= run->offset.end > 0;
        self->has_colons |= run->offset.end && line->text[run->offset.end] == ':';
        self->has_words |= reading->wording.word_count || run->has_column || run->offset.end;
        self->has_tags |= reading->wording.tag.strength || line->time.kind;
    }
    if (verdict == SICP_READING_TITLE && self->title_count++ < MOST_WARNINGS)
        sicp_sink_note(sink, "is taken as a title; if it is bytes, start it with > or <");
    if (verdict < SICP_READING_UNREAD && sink->is_strict && line->length &&
        strspn(line->text, " \t{}[]();") < line->length)
        sicp_sink_reject(sink, SICP_WIRE_BOTH, line->text);
}

static bool is_data(const sicp_log_message *message)
{
    return message->entry.kind != SICP_ENTRY_NOTHING;
}

static bool has_data(GArray *messages)
{
    SICP_FOREACH_MESSAGE (message, messages) {
        if (is_data(message))
            return true;
    }
    return false;
}

static void survey(sicp_guesser *self)
{
    sicp_sink *sink = self->sink;

    self->has_surveyed = true;
    sink->pattern = sicp_offer_pattern(self->messages);
    sicp_sink_set_timing(sink, &self->timing);
    SICP_FOREACH_MESSAGE (message, self->messages) {
        sicp_sink_start_line(sink, message->entry.line);
        if (is_data(message))
            sicp_sink_put_entry(sink, &message->entry);
    }
    sicp_sink_end_survey(sink, self->has_ended || sink->is_strict);
}

static void decide_timing(sicp_guesser *self)
{
    g_autoptr(GArray) samples = g_array_new(FALSE, FALSE, sizeof(sicp_time_sample));
    bool is_from_headings = false;
    bool has_unused = false;

    SICP_FOREACH_MESSAGE (message, self->messages) {
        if (message->entry.kind > SICP_ENTRY_PACKET || message->entry.continues)
            continue;

        sicp_time_sample sample = {message->caption.time, message->reading ? sicp_message_direction(message)
                                                                           : SICP_DIRECTION_UNKNOWN};
        g_array_append_val(samples, sample);
        is_from_headings |= sample.time.kind && !(message->line && message->line->time.kind);
        has_unused |= !sample.time.kind && message->headed.time.kind == SICP_TIME_OF_DAY;
    }
    self->timing = sicp_log_timing_decide(samples, !self->has_words);
    self->timing.is_from_headings = is_from_headings;
    self->has_unused_headings = has_unused && !self->timing.is_of_day;
}

static void complete_messages(sicp_guesser *self)
{
    if (!self->has_surveyed)
        decide_timing(self);
    sicp_log_links_assign(self->links, self->messages, &self->timing);
    if (self->copies)
        sicp_copies_drop(self->copies, self->messages);
    sicp_directions_assign(self->directions, self->messages, sicp_log_links_count(self->links) > 1);
    SICP_FOREACH_MESSAGE (message, self->messages) {
        message->entry.time = message->caption.time.written;
        message->entry.time_kind = message->caption.time.kind;
    }
}

static void read_batch(sicp_guesser *self)
{
    unsigned count = self->has_ended ? self->lines->len : first_unsettled(self);

    for (unsigned i = 0; i < self->lines->len; i++) {
        sicp_choose_readings(self->patterns, line_at(self, i));
        if (line_at(self, i)->is_traffic)
            count = MAX(count, i + 1);
    }
    self->read_count = count;
    sicp_log_blocks_read(self->blocks, (sicp_log_line **)self->lines->pdata, count, self->has_ended,
                         self->messages);
    for (unsigned i = 0; i < count; i++)
        note_line(self, line_at(self, i));
    complete_messages(self);
    if (!self->has_surveyed && (self->has_ended || has_data(self->messages)))
        survey(self);
    sicp_sink_start_line(self->sink, 0);
}

static void learn(sicp_guesser *self, sicp_log_line *line)
{
    sicp_line_patterns_learn(self->patterns, line);
    self->size += line->size;
}

/* The first whole frame shows how the log writes its bytes. Without knowing that, a short piece of a frame
 * looks like other text, so the lines above it are taken apart again. */
static void learn_again(sicp_guesser *self)
{
    sicp_line_patterns_unlearn(self->patterns);
    for (unsigned i = 0; i < self->lines->len; i++) {
        sicp_log_line *old = line_at(self, i);
        sicp_log_line *line = sicp_log_line_parse(&self->parser, old->text);

        line->number = old->number;
        line->ordinal = old->ordinal;
        line->delivered = old->delivered;
        line->is_under_time = old->is_under_time;
        learn(self, self->lines->pdata[i] = line);
        free_line(self, old);
    }
}

/* How many of the lines that it was joined from come before its bytes. */
static unsigned count_lines_above(const sicp_log_line *line)
{
    const sicp_log_reading *best = line->readings;
    unsigned count = 0;

    if (!line->reading_count)
        return 0;
    for (const sicp_log_reading *other = best + 1; other < line->readings + line->reading_count; other++) {
        if (other->opens != best->opens ? other->opens : other->run.length > best->run.length)
            best = other;
    }
    for (uint32_t at = 0; at < best->run.extent.start; at++)
        count += line->text[at] == '\t';
    return count;
}

static void add(sicp_guesser *self, const sicp_log_record *record)
{
    sicp_log_line *line = sicp_log_line_parse(&self->parser, record->text);
    bool was_taught = self->patterns->has_taught;

    line->number = record->number + (record->is_joined ? count_lines_above(line) : 0);
    if (line->number == self->unfinished_number)
        line->delivered = self->delivered;
    else
        self->ordinal++;
    line->ordinal = self->ordinal;
    line->is_under_time = self->last_had_time;
    self->last_had_time = line->time.kind == SICP_TIME_OF_DAY ||
                          (line->time.kind && !self->patterns->has_taught && sicp_log_line_has_tag(line));
    g_ptr_array_add(self->lines, line);
    self->unsifted_size += line->size;
    learn(self, line);
    if (self->patterns->has_taught && !was_taught && !self->has_surveyed && self->lines->len > 1)
        learn_again(self);
}

void sicp_guesser_add_record(sicp_guesser *self, const sicp_log_record *record)
{
    if (!*record->text)
        return;
    add(self, record);
    if (self->unsifted_size < LATER_BATCH)
        return;
    sift(self);
    if (self->size >= (self->has_surveyed ? LATER_BATCH : FIRST_BATCH))
        read_batch(self);
}

/* Some tools end a line only when the next burst begins, which may be long after. Two digits alone may yet
 * turn out to be the start of a time or a count. */
void sicp_guesser_add_unfinished(sicp_guesser *self, uint64_t number, const char *start)
{
    enum {
        COUNT_DIGITS = 8
    };
    const char *at = sicp_skip_blanks(start);
    uint32_t pairs = 0;

    if (sicp_count_hex_digits(at) == COUNT_DIGITS && *at == '0')
        at = sicp_skip_blanks(at + COUNT_DIGITS);
    for (; sicp_count_hex_digits(at) == 2 && (!at[2] || at[2] == ' '); pairs++)
        at += 2 + (at[2] == ' ');
    if (*at || pairs < 2 || (number == self->unfinished_number && pairs <= self->delivered))
        return;
    add(self, &(sicp_log_record){start, number});
    self->unfinished_number = number;
    self->delivered = pairs;
}

void sicp_guesser_pause(sicp_guesser *self)
{
    read_batch(self);
}

void sicp_guesser_end(sicp_guesser *self)
{
    self->has_ended = true;
    read_batch(self);
}

bool sicp_guesser_step(sicp_guesser *self)
{
    while (self->taken < self->messages->len) {
        const sicp_log_message *message = &g_array_index(self->messages, sicp_log_message, self->taken++);

        if (is_data(message)) {
            sicp_sink_start_line(self->sink, message->entry.line);
            sicp_sink_put_entry(self->sink, &message->entry);
            return true;
        }
    }
    if (self->read_count || self->taken)
        drop_read_lines(self);
    return false;
}

bool sicp_guesser_has_begun(const sicp_guesser *self)
{
    return self->has_surveyed || self->patterns->has_frames;
}

const char *sicp_guesser_format_name(const sicp_guesser *self)
{
    if (sicp_log_blocks_has_packets(self->blocks))
        return "log";
    if (self->has_tags || self->sink->last_time != SICP_NO_TIME)
        return self->has_words || self->timing.is_from_headings ? "log" : "transcript";
    return !self->has_offsets ? "hex" : self->has_colons ? "xxd" : "hexdump";
}

char *sicp_guesser_describe(const sicp_guesser *self)
{
    bool has_packets = sicp_log_blocks_has_packets(self->blocks);
    GString *text = g_string_new(has_packets ? "whole packets in hex" : NULL);

    for (sicp_notation notation = 0; !has_packets && notation < SICP_NOTATION_COUNT; notation++) {
        if (self->notations & 1U << notation)
            g_string_append_printf(text, "%s%s", text->len ? ", " : "", sicp_notation_name(notation));
    }
    g_string_append(text, self->has_offsets && !has_packets ? " with offsets; " : "; ");
    if (self->has_unused_headings)
        g_string_append(text, "times not used, since they stand above only some of the bytes");
    else
        sicp_sink_describe_times(self->sink, text);
    if (has_packets)
        return g_string_free(g_string_append(text, "; directions and links from the packets"), FALSE);
    g_string_append_printf(text, "; %s; ", sicp_directions_describe(self->directions));
    sicp_log_links_describe(self->links, text);
    if (self->copies)
        sicp_copies_describe(self->copies, text);
    return g_string_free(text, FALSE);
}
