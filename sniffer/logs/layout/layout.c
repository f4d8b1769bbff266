#include "sniffer/logs/layout/layout.h"

#include "sniffer/logs/layout/blocks.h"
#include "sniffer/logs/layout/choice.h"
#include "sniffer/logs/layout/directions.h"
#include "sniffer/logs/layout/links.h"
#include "sniffer/logs/layout/repeats.h"
#include "sniffer/logs/layout/reversal.h"
#include "sniffer/logs/layout/timing.h"

#include <inttypes.h>
#include <string.h>

enum {
    FIRST_BATCH = 4 * 1024 * 1024, /* bytes of memory */
    LATER_BATCH = 256 * 1024,
    UNSETTLED_LINES = 256, /* that a later line may yet show to be data, or their heading */
    UNSETTLED_SIZE = 2 * 1024 * 1024,
    HEADING_LINES = 6,
    MOST_WARNINGS = 5, /* of one kind */
};

struct sicp_log_layout {
    sicp_sink *sink;
    sicp_line_parser parser;
    sicp_shapes *shapes;
    sicp_log_blocks *blocks;
    sicp_log_links *links;
    sicp_repeats *repeats;
    sicp_directions *directions;
    sicp_log_timing timing;
    sicp_reversal *reversal; /* NULL unless the newest is first */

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
    unsigned foreign_count;
    bool last_had_time;
    bool has_offsets;
    bool has_colons; /* after its offsets */
    bool has_tags;
    bool has_surveyed;
    bool has_ended;
};

static void clear_message(void *message)
{
    g_free(((sicp_log_message *)message)->owned);
}

sicp_log_layout *sicp_log_layout_new(sicp_sink *sink)
{
    sicp_log_layout *layout = g_new0(sicp_log_layout, 1);

    layout->sink = sink;
    layout->parser.finder.found.catalog = sink->catalog;
    layout->shapes = sicp_shapes_new(sink->catalog, sink->is_strict);
    layout->blocks = sicp_log_blocks_new();
    layout->links = sicp_log_links_new();
    layout->repeats = sicp_repeats_new();
    layout->directions = sicp_directions_new();
    layout->lines = g_ptr_array_new();
    layout->messages = g_array_new(FALSE, FALSE, sizeof(sicp_log_message));
    g_array_set_clear_func(layout->messages, clear_message);
    return layout;
}

static sicp_log_line *line_at(const sicp_log_layout *layout, unsigned index)
{
    return layout->lines->pdata[index];
}

static void free_line(sicp_log_layout *layout, sicp_log_line *line)
{
    layout->size -= line->size;
    sicp_shapes_forget(line);
    g_free(line);
}

static void drop_read_lines(sicp_log_layout *layout)
{
    g_array_set_size(layout->messages, layout->taken = 0);
    for (unsigned i = 0; i < layout->read_count; i++)
        free_line(layout, line_at(layout, i));
    g_ptr_array_remove_range(layout->lines, 0, layout->read_count);
    layout->sifted -= MIN(layout->sifted, layout->read_count);
    layout->read_count = 0;
}

void sicp_log_layout_free(sicp_log_layout *layout)
{
    layout->read_count = layout->lines->len;
    drop_read_lines(layout);
    g_ptr_array_unref(layout->lines);
    g_array_unref(layout->messages);
    g_clear_pointer(&layout->reversal, sicp_reversal_free);
    sicp_directions_free(layout->directions);
    sicp_repeats_free(layout->repeats);
    sicp_log_links_free(layout->links);
    sicp_log_blocks_free(layout->blocks);
    sicp_shapes_free(layout->shapes);
    sicp_line_parser_clear(&layout->parser);
    g_free(layout);
}

/* The first of the last few lines, whose fate may hang on those to come. */
static unsigned first_unsettled(const sicp_log_layout *layout)
{
    unsigned first = layout->lines->len;

    for (size_t size = 0; first && layout->lines->len - first < UNSETTLED_LINES; first--) {
        size += line_at(layout, first - 1)->size;
        if (size > UNSETTLED_SIZE)
            break;
    }
    return first;
}

static bool is_wanted(const sicp_log_line *line)
{
    return sicp_shapes_may_want(line) || sicp_log_blocks_wants(line);
}

static bool may_be_heading(const sicp_log_layout *layout, unsigned index)
{
    for (unsigned below = index + 1; below < layout->lines->len && below - index <= HEADING_LINES; below++) {
        if (!line_at(layout, below)->time.kind && is_wanted(line_at(layout, below)))
            return true;
    }
    return false;
}

/* Drops the lines that can be nothing of ours, so that a batch reaches as far as it must. */
static void sift(sicp_log_layout *layout)
{
    unsigned end = MAX(first_unsettled(layout), layout->sifted);
    unsigned kept = layout->sifted;

    for (unsigned i = layout->sifted; i < end; i++) {
        sicp_log_line *line = line_at(layout, i);

        if (layout->sink->is_strict || is_wanted(line) || may_be_heading(layout, i))
            layout->lines->pdata[kept++] = line;
        else
            free_line(layout, line);
    }
    g_ptr_array_remove_range(layout->lines, kept, end - kept);
    layout->sifted = kept;
    layout->unsifted_size = 0;
}

static void note_line(sicp_log_layout *layout, const sicp_log_line *line)
{
    sicp_sink *sink = layout->sink;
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
        layout->notations |= 1U << run->notation;
        layout->has_offsets |= run->offset.end > 0;
        layout->has_colons |= run->offset.end && line->text[run->offset.end] == ':';
        layout->has_tags |= reading->wording.tag.strength || line->time.kind;
    }
    if (verdict == SICP_READING_TITLE && layout->title_count++ < MOST_WARNINGS)
        sicp_sink_note(sink, "is taken as a title; if it is bytes, start it with > or <");
    if (verdict < SICP_READING_UNREAD && sink->is_strict && line->length &&
        strspn(line->text, " \t{}[]();") < line->length)
        sicp_sink_reject(sink, SICP_WIRE_BOTH, line->text);
}

static bool is_data(const sicp_log_message *message)
{
    return message->entry.kind != SICP_ENTRY_NOTHING;
}

static void survey(sicp_log_layout *layout)
{
    sicp_sink *sink = layout->sink;

    layout->has_surveyed = true;
    if (layout->timing.is_newest_first)
        layout->reversal = sicp_reversal_new();
    if (layout->timing.why_unused)
        sicp_input_warn(sink->input, "its times are not used, since %s, so timing is not judged",
                        layout->timing.why_unused);
    SICP_FOREACH_MESSAGE (message, layout->messages) {
        if (is_data(message))
            sicp_sink_put_entry(sink, &message->entry);
    }
    sicp_sink_end_survey(sink, layout->has_ended || sink->is_strict);
}

static bool has_data(GArray *messages)
{
    SICP_FOREACH_MESSAGE (message, messages) {
        if (is_data(message))
            return true;
    }
    return false;
}

static void complete_messages(sicp_log_layout *layout)
{
    GArray *messages = layout->messages;

    if (!sicp_log_links_assign(layout->links, messages))
        sicp_sink_fail(
            layout->sink, SICP_IO_ERROR_LIMIT,
            "is past the limit of " G_STRINGIFY(
                SICP_MOST_LOG_LINKS) " links in a log; split it by address, for example with grep");
    for (const char *name; (name = sicp_log_links_take_foreign(layout->links));) {
        if (layout->foreign_count++ < MOST_WARNINGS)
            sicp_input_warn(layout->sink->input,
                            "the lines of %s hold no display frames, and are taken as another device's",
                            name);
    }
    sicp_repeats_drop(layout->repeats, messages);
    sicp_directions_assign(layout->directions, messages, sicp_log_links_count(layout->links) > 1);
    if (!layout->has_surveyed)
        layout->timing = sicp_log_timing_survey(messages, sicp_directions_are_literal(layout->directions));
    sicp_log_timing_assign(&layout->timing, messages);
}

static void read_batch(sicp_log_layout *layout)
{
    unsigned count = layout->has_ended ? layout->lines->len : first_unsettled(layout);

    sicp_shapes_sum_up(layout->shapes);
    for (unsigned i = 0; i < layout->lines->len; i++) {
        if (sicp_choose_readings(layout->shapes, line_at(layout, i)) == SICP_READING_DATA)
            count = MAX(count, i + 1);
    }
    for (unsigned i = 0; i < count; i++)
        note_line(layout, line_at(layout, i));
    layout->read_count = count;
    sicp_log_blocks_read(layout->blocks, (sicp_log_line **)layout->lines->pdata, count, layout->has_ended,
                         layout->messages);
    complete_messages(layout);
    if (!layout->has_surveyed && (layout->has_ended || has_data(layout->messages)))
        survey(layout);
    sicp_sink_start_line(layout->sink, 0);
}

static void learn(sicp_log_layout *layout, sicp_log_line *line)
{
    sicp_shapes_learn(layout->shapes, line, &layout->parser.finder);
    layout->size += line->size;
}

/* The lines above the first whole frame were taken apart before it showed how the log writes its bytes, which
 * is all that tells a piece of one byte from other text. */
static void learn_again(sicp_log_layout *layout)
{
    sicp_shapes_unlearn(layout->shapes, layout->lines->len);
    for (unsigned i = 0; i < layout->lines->len; i++) {
        sicp_log_line *old = line_at(layout, i);
        sicp_log_line *line = sicp_log_line_parse(&layout->parser, old->text);

        line->number = old->number;
        line->ordinal = old->ordinal;
        line->delivered = old->delivered;
        line->is_under_time = old->is_under_time;
        learn(layout, layout->lines->pdata[i] = line);
        free_line(layout, old);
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

static void add(sicp_log_layout *layout, const sicp_log_record *record)
{
    sicp_log_line *line = sicp_log_line_parse(&layout->parser, record->text);
    bool was_taught = layout->shapes->has_taught;

    line->number = record->number + (record->is_joined ? count_lines_above(line) : 0);
    if (line->number == layout->unfinished_number)
        line->delivered = layout->delivered;
    else
        layout->ordinal++;
    line->ordinal = layout->ordinal;
    line->is_under_time = layout->last_had_time;
    layout->last_had_time = line->time.kind == SICP_TIME_OF_DAY ||
                            (line->time.kind && !layout->shapes->has_taught && sicp_log_line_has_tag(line));
    g_ptr_array_add(layout->lines, line);
    layout->unsifted_size += line->size;
    learn(layout, line);
    if (layout->shapes->has_taught && !was_taught && !layout->has_surveyed && layout->lines->len > 1)
        learn_again(layout);
}

void sicp_log_layout_add_record(sicp_log_layout *layout, const sicp_log_record *record)
{
    if (!*record->text)
        return;
    add(layout, record);
    if (layout->unsifted_size < LATER_BATCH)
        return;
    sift(layout);
    if (layout->size >= (layout->has_surveyed ? LATER_BATCH : FIRST_BATCH))
        read_batch(layout);
}

/* Some tools end a line only when the next burst begins, which may be long after. Two digits alone may yet
 * turn out to be the start of a time or a count. */
void sicp_log_layout_add_unfinished(sicp_log_layout *layout, uint64_t number, const char *start)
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
    if (*at || pairs < 2 || (number == layout->unfinished_number && pairs <= layout->delivered))
        return;
    add(layout, &(sicp_log_record){start, number});
    layout->unfinished_number = number;
    layout->delivered = pairs;
}

void sicp_log_layout_pause(sicp_log_layout *layout)
{
    read_batch(layout);
}

void sicp_log_layout_end(sicp_log_layout *layout)
{
    layout->has_ended = true;
    read_batch(layout);
}

static bool step_backwards(sicp_log_layout *layout)
{
    sicp_log_entry entry;

    if (sicp_reversal_take(layout->reversal, &entry)) {
        sicp_sink_put_entry(layout->sink, &entry);
        return true;
    }
    if (sicp_reversal_failure(layout->reversal) && !layout->sink->error)
        sicp_input_fail(
            layout->sink->input, &layout->sink->error, SICP_IO_ERROR_SYSTEM,
            "it has its newest line first, and no temporary file can be kept to turn it round: %s; "
            "reverse it with tac",
            g_strerror(sicp_reversal_failure(layout->reversal)));
    return false;
}

bool sicp_log_layout_step(sicp_log_layout *layout)
{
    while (layout->taken < layout->messages->len) {
        const sicp_log_message *message = &g_array_index(layout->messages, sicp_log_message, layout->taken++);

        if (!is_data(message))
            continue;
        if (!layout->reversal) {
            sicp_sink_put_entry(layout->sink, &message->entry);
            return true;
        }
        sicp_reversal_add(layout->reversal, &message->entry);
    }
    if (layout->read_count || layout->taken)
        drop_read_lines(layout);
    return layout->reversal && layout->has_ended && step_backwards(layout);
}

bool sicp_log_layout_has_begun(const sicp_log_layout *layout)
{
    return layout->has_surveyed || layout->shapes->frame_count;
}

bool sicp_log_layout_has_times_of_day(const sicp_log_layout *layout)
{
    return layout->timing.is_of_day;
}

const char *sicp_log_layout_name(const sicp_log_layout *layout)
{
    bool is_timed = layout->sink->last_time != SICP_NO_TIME;

    if (sicp_log_blocks_has_packets(layout->blocks))
        return "log";
    if (layout->has_offsets && !layout->has_tags && !is_timed)
        return layout->has_colons ? "xxd" : "hexdump";
    if (!layout->has_tags && !is_timed)
        return "hex";
    return sicp_directions_are_literal(layout->directions) ? "transcript" : "log";
}

static void describe_times(const sicp_log_layout *layout, GString *text)
{
    const sicp_log_timing *timing = &layout->timing;
    const sicp_sink *sink = layout->sink;

    if (timing->why_unused)
        g_string_append_printf(text, "times not used, since %s", timing->why_unused);
    else if (sink->ignores_times)
        g_string_append(text, "times not used, since some lines have none");
    else if (sink->last_time == SICP_NO_TIME)
        g_string_append(text, timing->is_from_headings
                                  ? "times not used, since they stand above only some of the bytes"
                                  : "no times");
    else
        g_string_append_printf(text, "%s from %s%s%s", timing->is_of_day ? "times of day" : "seconds",
                               timing->is_from_headings ? "the heading above" : "each line",
                               sink->has_fractions ? "" : ", to the second only",
                               timing->is_newest_first ? ", newest first" : "");
}

char *sicp_log_layout_describe(const sicp_log_layout *layout)
{
    GString *text = g_string_new(NULL);

    if (sicp_log_blocks_has_packets(layout->blocks)) {
        g_string_append(text, "whole packets in hex; ");
        describe_times(layout, text);
        g_string_append(text, "; directions and links from the packets");
        return g_string_free(text, FALSE);
    }
    for (sicp_notation notation = 0; notation < SICP_NOTATION_COUNT; notation++) {
        if (layout->notations & 1U << notation)
            g_string_append_printf(text, "%s%s", text->len ? ", " : "", sicp_notation_name(notation));
    }
    g_string_append(text, layout->has_offsets ? " with offsets; " : "; ");
    describe_times(layout, text);
    g_string_append_printf(text, "; %s; ", sicp_directions_describe(layout->directions));
    sicp_log_links_describe(layout->links, text);
    if (sicp_repeats_count(layout->repeats))
        g_string_append_printf(text, "; left out as repeats: %" PRIu64, sicp_repeats_count(layout->repeats));
    return g_string_free(text, FALSE);
}
