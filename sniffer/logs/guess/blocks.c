#include "sniffer/logs/guess/blocks.h"

#include "sniffer/logs/guess/dump.h"

#include <string.h>

enum {
    FARTHEST_HEADING = 6, /* lines above the bytes */
    LONGEST_PACKET = 65535 + 64,
    SHORTEST_FRAME = 5,          /* bytes */
    LONGEST_FRAGMENT = 16,       /* characters */
    HEADINGS_SOUGHT = 1000,      /* lines of a batch, since headings are few and soon seen */
    FRAMES_PER_TWO_HEADINGS = 5, /* at the most */
};

struct sicp_blocks_state {
    /* The last message that came from a line, without its pointers. */
    sicp_log_message last;
    uint64_t last_prefix;
    uint64_t last_ordinal;
    bool has_last;
    sicp_dump dumps[2]; /* Wireshark indents one direction, and counts it apart */
    unsigned last_dump;
    sicp_log_message packet;
    GByteArray *packet_bytes; /* NULL between packets */
    bool has_packets;
    uint64_t block_count;
    uint64_t heading_count;
    uint64_t timed_heading_count;
    uint64_t headed_frames;
    bool has_heading_tag[2];
    /* The phrases of lines that stand above bytes, each in the place that it hashes to. */
    uint64_t headings[61];
    bool has_unfinished; /* the last message did not end in a whole frame */
};

sicp_log_blocks *sicp_log_blocks_new(void)
{
    return g_new0(sicp_log_blocks, 1);
}

void sicp_log_blocks_free(sicp_log_blocks *blocks)
{
    if (blocks->packet_bytes)
        g_byte_array_unref(blocks->packet_bytes);
    g_free(blocks);
}

bool sicp_log_blocks_has_packets(const sicp_log_blocks *blocks)
{
    return blocks->has_packets;
}

/* Whether the lines above the bytes have proved to be headings: one for each message, or nearly. */
static bool has_proved_headings(const sicp_log_blocks *blocks)
{
    if (blocks->heading_count * 4 < blocks->block_count * 3)
        return false;
    if (blocks->heading_count == 1)
        return blocks->headed_frames <= 1;
    return blocks->heading_count &&
           blocks->headed_frames * 2 <= blocks->heading_count * FRAMES_PER_TWO_HEADINGS;
}

static bool has_words(const sicp_log_line *line)
{
    for (uint32_t at = 0; at < line->length; at++) {
        if (sicp_is_in_word(line->text[at]))
            return true;
    }
    return false;
}

/* The heading is the line above, and any between that and the nearest with a time, or else with a direction.
 * `above` is how many lines before this one hold no bytes. */
static void find_heading(sicp_log_line *const *line, size_t above, const sicp_log_wording *own,
                         sicp_log_message *message)
{
    const sicp_log_line *nearest[SICP_HEADING_LINES];
    size_t count = 0;
    size_t wanted = 0;

    for (ptrdiff_t back = 1;
         (size_t)back <= MIN(above, FARTHEST_HEADING) && count < SICP_HEADING_LINES && !wanted; back++) {
        const sicp_log_line *other = line[-back];

        if (other->ordinal + (uint64_t)back != (*line)->ordinal)
            break;
        if (!has_words(other) && !(back == 1 && other->length > 1 && sicp_log_line_has_tag(other)))
            continue;
        nearest[count++] = other;
        if (other->time.kind >= (count == 1 ? SICP_TIME_POSSIBLE : SICP_TIME_LEADING))
            wanted = count;
    }
    for (size_t i = 0; !wanted && (!own->word_count || !own->tag.strength) && i < count; i++)
        wanted = sicp_log_line_has_tag(nearest[i]) ? i + 1 : 0;
    /* A line with words of its own needs a heading only for the time or the direction. */
    if (!wanted && own->word_count > own->literal_count)
        return;
    count = MIN(count, MAX(wanted, 1));
    for (size_t i = 0; i < count; i++)
        message->heading[i] = nearest[count - 1 - i];
    message->has_heading = count;
}

static void read_heading(sicp_log_blocks *blocks, sicp_log_message *message)
{
    sicp_caption *headed = &message->headed;
    sicp_log_wording wording = {0};

    for (const sicp_log_line *const *line = message->heading; *line; line++) {
        sicp_field_reader reader = sicp_log_line_fields(*line, 0);

        sicp_wording_read(&wording, &reader, MIN((*line)->length, SICP_LONGEST_WORDING));
        if (!headed->time.kind)
            headed->time = (*line)->time;
    }
    /* A title may be numbered, as "1.2 Power" is. */
    if (headed->time.kind == SICP_TIME_LEADING)
        headed->time.kind = SICP_TIME_POSSIBLE;
    if (!headed->stated[SICP_COUNT_NAMED])
        headed->stated[SICP_COUNT_NAMED] = wording.named_count;
    if (!headed->stated[SICP_COUNT_BEFORE] || message->reading->run.offset.end)
        headed->stated[SICP_COUNT_BEFORE] = wording.follows_number ? wording.last_number : 0;
    blocks->heading_count++;
    blocks->timed_heading_count += headed->time.kind != SICP_TIME_ABSENT;
    headed->is_named |= headed->time.kind || (wording.field_count == 1 && wording.meaning & SICP_WORD_DEVICE);
    if (headed->tag.strength)
        return;
    headed->voice = sicp_hash_add(wording.voice, headed->voice);
    headed->phrase = sicp_hash_add(wording.phrase, headed->phrase);
    if (wording.tag.strength >= SICP_TAG_FIRM && !wording.has_both_tags)
        headed->tag = wording.tag;
}

/* The count, and in a table the direction, may come after the bytes. */
static void read_trailer(const sicp_log_line *line, const sicp_log_reading *reading, sicp_caption *caption)
{
    uint32_t start = sicp_log_line_trailer(line, reading);
    sicp_field_reader reader = sicp_log_line_fields(line, start);
    sicp_log_wording wording = {0};

    sicp_wording_read(&wording, &reader, line->length);
    caption->stated[SICP_COUNT_AFTER] = wording.last_number;
    if (!caption->stated[SICP_COUNT_NAMED])
        caption->stated[SICP_COUNT_NAMED] = wording.named_count;
    if (caption->tag.strength >= SICP_TAG_FIRM || wording.has_both_tags || wording.has_arrow_tag ||
        wording.tag.strength <= caption->tag.strength ||
        (wording.tag.strength < SICP_TAG_CERTAIN &&
         !sicp_is_one_of(*sicp_skip_blanks(line->text + start), ",;|\"[") && line->text[start] != '\t'))
        return;
    caption->tag = wording.tag;
    caption->voice = sicp_hash_add(caption->voice, wording.tag.wire);
    caption->phrase = sicp_hash_add(caption->phrase, wording.tag.wire);
}

static bool is_indented(const sicp_log_line *line)
{
    return line->text[0] == '\t' || g_str_has_prefix(line->text, "    ");
}

static bool starts_at_zero(const sicp_log_line *line, const sicp_run *run)
{
    return run->offset.end &&
           strspn(line->text + run->offset.start, "0") >= run->offset.end - run->offset.start;
}

static uint64_t hash_prefix(const sicp_log_line *line, const sicp_run *run)
{
    uint64_t hash = 0;

    for (uint32_t at = 0; at < sicp_run_start(run); at++)
        hash = hash * 33 + (uint8_t)line->text[at];
    return hash;
}

static bool continues_last(const sicp_log_blocks *blocks, const sicp_log_line *line,
                           const sicp_log_reading *reading)
{
    const sicp_log_message *last = &blocks->last;
    const sicp_run *run = &reading->run;

    if (!blocks->has_last || line->time.kind > SICP_TIME_POSSIBLE || line->ordinal > blocks->last_ordinal + 1)
        return false;
    if (!sicp_log_reading_is_bare(line, reading))
        return last->has_heading && !line->time.kind && !reading->opens && !reading->wording.tag.strength &&
               hash_prefix(line, run) == blocks->last_prefix;
    if (last->has_heading)
        return true;
    if (!last->caption.time.kind && !last->caption.tag.strength)
        return false;
    if (run->offset.end)
        return !starts_at_zero(line, run);
    /* Where bare lines hold frames of their own, one after a whole frame is a damaged one. */
    return (!reading->opens || run->length < 4) &&
           (blocks->has_unfinished || reading->pattern->framed == reading->pattern->pieced);
}

static sicp_log_message begin_message(sicp_log_blocks *blocks, sicp_log_line *const *at, size_t above,
                                      const sicp_log_reading *reading)
{
    const sicp_log_line *line = *at;
    const sicp_log_wording *wording = &reading->wording;
    sicp_log_message message = {
        .entry = {.line = line->number},
        .line = line,
        .reading = reading,
        .caption = {line->time,
                    wording->voice + (reading->run.offset.end && is_indented(line)),
                    wording->phrase,
                    wording->tag,
                    line->time.kind >= SICP_TIME_LEADING,
                    {wording->named_count, wording->follows_number ? wording->last_number : 0}},
    };

    if (!line->time.kind && above)
        find_heading(at, above, wording, &message);
    if (!message.has_heading && continues_last(blocks, line, reading)) {
        message.entry.continues = true;
        message.has_heading = blocks->last.has_heading;
        message.headed = blocks->last.headed;
        if (!message.has_heading)
            message.caption = blocks->last.caption;
        return message;
    }
    message.entry.continues =
        blocks->has_last && blocks->last.entry.line == line->number && blocks->last_ordinal == line->ordinal;
    blocks->block_count += !message.entry.continues;
    read_trailer(line, reading, &message.caption);
    message.headed = message.caption;
    if (message.has_heading)
        read_heading(blocks, &message);
    return message;
}

static void remember(sicp_log_blocks *blocks, const sicp_log_message *message)
{
    blocks->last = *message;
    blocks->last_prefix = message->has_heading ? hash_prefix(message->line, &message->reading->run) : 0;
    blocks->last_ordinal = message->line->ordinal;
    blocks->has_last = true;
    blocks->has_unfinished = message->reading->frames.end < message->reading->run.length;
}

static void end_packet(sicp_log_blocks *blocks, GArray *messages)
{
    sicp_log_message *packet = &blocks->packet;

    if (!blocks->packet_bytes)
        return;
    packet->entry.length = blocks->packet_bytes->len;
    packet->entry.data = packet->owned = g_byte_array_free(g_steal_pointer(&blocks->packet_bytes), FALSE);
    g_array_append_vals(messages, packet, 1);
}

static void extend_packet(sicp_log_blocks *blocks, const uint8_t *bytes, uint32_t length, GArray *messages)
{
    GByteArray *packet = g_byte_array_append(blocks->packet_bytes, bytes, length);
    size_t size = 0;

    sicp_dump_packet_type(packet->data, packet->len, &size);
    if (packet->len >= (size ? size : LONGEST_PACKET))
        end_packet(blocks, messages);
}

/* The line's hex, even if it was not judged to be traffic: the rows with a packet's headers hold no frames.
 */
static const sicp_log_reading *find_row(const sicp_log_line *line)
{
    const sicp_log_reading *row = NULL;

    for (const sicp_log_reading *reading = line->readings; reading < line->readings + line->reading_count;
         reading++) {
        if (reading->run.notation <= SICP_NOTATION_MARKED && !reading->run.is_last_number &&
            (!row || (!row->run.offset.end && reading->run.length > row->run.length)))
            row = reading;
    }
    return row;
}

/* Returns whether the line was part of a packet. */
static bool take_packet_row(sicp_log_blocks *blocks, sicp_log_line *const *at, size_t above, GArray *messages)
{
    const sicp_log_line *line = *at;
    const sicp_log_reading *row = find_row(line);

    if (!row)
        return false;

    const uint8_t *bytes = sicp_log_reading_bytes(line, row);
    const sicp_run *run = &row->run;
    if (run->offset.end && !starts_at_zero(line, run)) {
        if (blocks->packet_bytes &&
            g_ascii_strtoull(line->text + run->offset.start, NULL, 16) == blocks->packet_bytes->len)
            extend_packet(blocks, bytes, run->length, messages);
        else
            end_packet(blocks, messages);
        return blocks->has_packets;
    }

    size_t size = 0;
    int type =
        row->frames.framed && !row->frames.first ? -1 : sicp_dump_packet_type(bytes, run->length, &size);
    if (type < 0 || (!run->offset.end && (!size || size > run->length)))
        return false;
    end_packet(blocks, messages);
    blocks->has_last = false;
    blocks->packet = begin_message(blocks, at, above, row);
    blocks->packet = (sicp_log_message){{SICP_ENTRY_PACKET, line->number, .link_type = type},
                                        .caption = blocks->packet.headed,
                                        .headed = blocks->packet.headed};
    blocks->packet_bytes = g_byte_array_new();
    blocks->has_packets = true;
    extend_packet(blocks, bytes, run->length, messages);
    return true;
}

static void add_step(const sicp_log_message *like, const sicp_dump_step *step, GArray *messages)
{
    sicp_log_message message = *like;

    message.reading = NULL;
    message.owned = step->row;
    message.entry.copies = step->row_count;
    message.entry.kind = step->problem ? SICP_ENTRY_HOLE : SICP_ENTRY_BYTES;
    message.entry.data = step->problem ? (const uint8_t *)step->problem : step->row;
    message.entry.length = step->problem ? (uint32_t)strlen(step->problem) : step->row_length;
    if (message.entry.length)
        g_array_append_vals(messages, &message, 1);
}

static void take_reading(sicp_log_blocks *blocks, sicp_log_line *const *at, size_t above,
                         const sicp_log_reading *reading, GArray *messages)
{
    const sicp_log_line *line = *at;
    sicp_log_message message = begin_message(blocks, at, above, reading);
    sicp_log_entry *entry = &message.entry;
    sicp_dump *dump = &blocks->dumps[is_indented(line) != (message.headed.tag.strength &&
                                                           message.headed.tag.wire == SICP_WIRE_DISPLAY)];

    blocks->last_dump = (unsigned)(dump - blocks->dumps);
    /* Under headings, each port may count its own bytes. */
    if (message.has_heading && message.headed.voice != blocks->last.headed.voice)
        dump->length = 0;
    if (reading->verdict == SICP_READING_UNREAD) {
        sicp_log_entry_set_unread(entry, line->text);
        dump->length = 0;
    } else {
        sicp_log_range kept = sicp_columns_trim(&reading->pattern->columns, &reading->run);

        if (kept.start)
            message.caption.stated[SICP_COUNT_BEFORE] = message.headed.stated[SICP_COUNT_BEFORE] =
                kept.start == reading->run.margins[0].bytes[1] ? reading->run.margins[0].value + 1 : 0;
        kept.start = MIN(kept.start + line->delivered, kept.end);
        entry->kind = kept.start < kept.end ? SICP_ENTRY_BYTES : SICP_ENTRY_NOTHING;
        entry->data = sicp_log_reading_bytes(line, reading) + kept.start;
        entry->length = kept.end - kept.start;
        if (reading->run.offset.end && !line->delivered) {
            sicp_dump_step step =
                sicp_dump_add_row(dump, line->text + reading->run.offset.start, entry->data, entry->length);

            add_step(&message, &step, messages);
        }
    }
    if (message.has_heading && !line->delivered)
        blocks->headed_frames += sicp_frames_total(reading->completed);
    remember(blocks, &message);
    g_array_append_vals(messages, &message, 1);
}

/* A dump ends with the offset of its end, which looks like a few more bytes. */
static bool take_last_offset(sicp_log_blocks *blocks, const sicp_log_line *line, GArray *messages)
{
    sicp_dump *dump = &blocks->dumps[blocks->last_dump];
    const char *digits = sicp_skip_blanks(line->text);
    size_t count = sicp_count_hex_digits(digits);

    if (!dump->length || count < 4 || digits[count + (digits[count] == ':')] ||
        (*digits != '0' && !dump->is_repeating))
        return false;

    sicp_dump_step step = sicp_dump_add_row(dump, digits, NULL, 0);
    sicp_log_message like = {{.line = line->number, .continues = true},
                             .line = line,
                             .caption = blocks->last.caption,
                             .headed = blocks->last.headed};
    add_step(&like, &step, messages);
    return true;
}

/* 0 unless `above` could be the heading of `line`. */
static uint64_t phrase_of_heading(const sicp_log_line *above, const sicp_log_line *line)
{
    return line->time.kind || above->ordinal + 1 != line->ordinal ? 0 : sicp_log_line_wording(above).phrase;
}

static void learn_headings(sicp_log_blocks *blocks, sicp_log_line *const *lines, size_t count)
{
    for (size_t i = 1; i < MIN(count, HEADINGS_SOUGHT); i++) {
        uint64_t phrase =
            lines[i]->is_traffic && !lines[i - 1]->is_traffic ? phrase_of_heading(lines[i - 1], lines[i]) : 0;

        if (phrase)
            blocks->headings[phrase % G_N_ELEMENTS(blocks->headings)] = phrase;
    }
}

/* Whether a line that is worded like `above` has stood over traffic. */
static bool is_under_heading(const sicp_log_blocks *blocks, const sicp_log_line *above,
                             const sicp_log_line *line)
{
    uint64_t phrase = phrase_of_heading(above, line);

    return phrase && blocks->headings[phrase % G_N_ELEMENTS(blocks->headings)] == phrase;
}

/* A piece of a frame can be so short that it looks like a word or a mark. Only its heading gives it away. */
static bool is_short_fragment(const sicp_log_blocks *blocks, const sicp_log_line *above,
                              const sicp_log_line *line)
{
    return line->length && line->length <= LONGEST_FRAGMENT && !strchr(line->text, ' ') &&
           is_under_heading(blocks, above, line) &&
           (above->time.kind || sicp_log_line_wording(above).tag.strength);
}

/* Returns whether the line held bytes, or was meant to. */
static bool take_line(sicp_log_blocks *blocks, sicp_log_line *const *at, size_t above, GArray *messages)
{
    const sicp_log_line *line = *at;
    bool has_bytes = false;

    if (sicp_log_line_is_star(line)) {
        blocks->dumps[blocks->last_dump].is_repeating = true;
        blocks->last_ordinal = line->ordinal;
        return true;
    }
    if (take_packet_row(blocks, at, above, messages) || take_last_offset(blocks, line, messages))
        return true;
    end_packet(blocks, messages);
    SICP_FOREACH_READING (reading, *at) {
        if (reading->verdict == SICP_READING_TITLE && above && is_under_heading(blocks, at[-1], line))
            reading->verdict = SICP_READING_DATA;
        if (reading->verdict >= SICP_READING_UNREAD && !blocks->has_packets) {
            take_reading(blocks, at, above, reading, messages);
            has_bytes = true;
        }
    }
    if (has_bytes || !above || blocks->has_packets || !is_short_fragment(blocks, at[-1], line))
        return has_bytes;

    static sicp_line_pattern no_pattern;
    static const sicp_log_reading fragment = {
        .run.has_column = true, .pattern = &no_pattern, .verdict = SICP_READING_UNREAD};
    take_reading(blocks, at, above, &fragment, messages);
    return true;
}

/* Without `judges`, learns from whole frames which numbers are counts. With it, makes each message unread
 * whose count disagrees with its bytes. Unless `is_last`, more rows of the last message may be still to come.
 */
static void check_counts(GArray *messages, bool judges, bool is_last)
{
    SICP_FOREACH_MESSAGE (message, messages) {
        const uint32_t *stated = message->caption.stated;
        sicp_log_message *end = message + 1;
        uint32_t shown = message->entry.length;
        bool is_read = sicp_message_is_bytes(message) && !message->line->delivered;

        if (!is_read || message->entry.continues || !(stated[0] || stated[1] || stated[2]))
            continue;
        for (; end < message_end && end->entry.continues; end++) {
            shown += end->entry.length * MAX(end->entry.copies, 1);
            is_read &= sicp_message_is_bytes(end) && end->line != message->line;
        }
        if (!is_read || (end == message_end && !is_last && (message->has_heading || end > message + 1)))
            continue;

        sicp_column_votes *votes = &message->reading->pattern->columns;
        bool is_cut = !message->reading->pattern->framed && shown < SHORTEST_FRAME;
        if (!judges && message->reading->opens && sicp_log_reading_completes(end[-1].reading))
            sicp_counts_vote(votes, stated, shown);
        if (!judges || !sicp_counts_disagree(votes, stated, shown, is_cut) ||
            !sicp_counts_disagree(votes, stated, message->entry.length, is_cut))
            continue;
        for (sicp_log_message *row = message; row < end; row++)
            sicp_log_entry_set_unread(&row->entry, row->line->text);
    }
}

void sicp_log_blocks_read(sicp_log_blocks *blocks, sicp_log_line *const *lines, size_t count, bool is_last,
                          GArray *messages)
{
    size_t above = 0;

    learn_headings(blocks, lines, count);
    for (size_t i = 0; i < count; i++)
        above = take_line(blocks, lines + i, above, messages) ? 0 : above + 1;
    if (is_last)
        end_packet(blocks, messages);

    bool has_headings = has_proved_headings(blocks);
    bool are_timed = blocks->timed_heading_count * 2 >= blocks->heading_count;
    SICP_FOREACH_MESSAGE (message, messages) {
        if (message->headed.tag.strength && !message->caption.tag.strength)
            blocks->has_heading_tag[message->headed.tag.wire] = true;
    }
    SICP_FOREACH_MESSAGE (message, messages) {
        /* A title such as "Send power on" names a direction too. So with no time beside it, a direction
         * counts only if the headings name both. */
        if (!blocks->has_heading_tag[SICP_WIRE_CONTROLLER] || !blocks->has_heading_tag[SICP_WIRE_DISPLAY])
            message->headed.tag = message->headed.time.kind ? message->headed.tag : message->caption.tag;
        if (has_headings)
            message->caption = message->headed;
        if (!has_headings || (message->reading && message->reading->wording.tag.strength &&
                              !(are_timed && message->headed.time.kind)))
            message->heading[0] = NULL;
        /* A summary of a packet may quote its payload, and the packet itself is the better witness. */
        if (blocks->has_packets && message->entry.kind != SICP_ENTRY_PACKET)
            message->entry.kind = SICP_ENTRY_NOTHING;
    }
    check_counts(messages, false, is_last);
    check_counts(messages, true, is_last);
}
