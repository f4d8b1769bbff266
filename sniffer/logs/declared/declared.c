#include "sniffer/logs/declared/declared.h"

#include "sniffer/logs/declared/data_field.h"
#include "sniffer/logs/declared/sides.h"
#include "sniffer/logs/declared/transcript_line.h"
#include "sniffer/logs/text/wording.h"

#include <inttypes.h>
#include <string.h>

enum {
    MOST_GIVEN_UP = 5, /* lines on which a pattern took too long, before the read stops */
    RECENT_LINKS = SICP_SINK_RECORDS - 2,
    LONGEST_TIME = 96, /* characters */
};

#define NO_ROLE SICP_ROLES
#define GAVE_UP (SICP_ROLES + 1)

typedef struct {
    sicp_log_link name;
    bool is_ours; /* it has carried a frame since it was opened */
    sicp_frame_trail trail;
} known_link;

/* What a heading or a line says about its bytes. */
typedef struct {
    sicp_line_time time;
    sicp_log_side *side;
    known_link *link;
} caption;

/* The part of a reader that starts afresh on each pass over the lines. */
typedef struct {
    caption heading;
    bool is_under_heading;
    bool has_rows;                    /* under that heading */
    bool is_counted;                  /* the heading gave a count */
    uint64_t awaited;                 /* of the bytes that it counted */
    known_link *recent[RECENT_LINKS]; /* those that last had bytes, latest first */
    uint64_t left_out;                /* lines of other devices */
    unsigned given_up;
} position;

typedef struct {
    sicp_line_reader reader;
    const sicp_log_format *format; /* NULL for a transcript */
    const sicp_catalog *catalog;
    sicp_data_reader data;
    sicp_sides sides;
    GHashTable *links; /* known_link, by what the log calls it */
    GString *scratch;
    char problem[128];    /* the text of the last hole */
    bool has_nanoseconds; /* in the group us */
    bool has_frames;
    bool is_on_trial; /* it only tests whether the log is in this format */
    position at;
} declared_reader;

/* What one line comes to. */
typedef struct {
    sicp_log_entry entry;
    caption caption;
    bool is_plain;
    unsigned role;
} outcome;

static unsigned split(const declared_reader *self, const char *line, sicp_line_fields *fields)
{
    if (!self->format)
        return sicp_transcript_split(line, fields) ? SICP_ROLE_LINE : NO_ROLE;
    for (sicp_line_role role = 0; *line && role <= SICP_ROLE_LINE; role++) {
        sicp_line_match match = sicp_log_format_match(self->format, role, line, fields);

        if (match)
            return match == SICP_LINE_MATCH_YES ? role : GAVE_UP;
    }
    return NO_ROLE;
}

static const char *text_of(declared_reader *self, sicp_group_text field)
{
    return g_string_append_len(g_string_truncate(self->scratch, 0), field.text, (gssize)field.length)->str;
}

/* Decimal, or hex after 0x. */
static uint64_t number_of(declared_reader *self, sicp_group_text field)
{
    const char *text = sicp_skip_blanks(text_of(self, field));

    return g_ascii_strtoull(text, NULL, g_str_has_prefix(text, "0x") ? 16 : 10);
}

static void add_fraction(declared_reader *self, sicp_line_time *time, sicp_group_text field, sicp_time unit)
{
    if (!field.length)
        return;

    uint64_t count = number_of(self, field);
    /* A fraction that would come to more than a second is in the next smaller unit. */
    self->has_nanoseconds |= time->written.is_time_of_day && unit == 1000 && count >= 1000000;
    if (unit == 1000 && self->has_nanoseconds)
        unit = 1;

    sicp_time *sum = time->written.is_time_of_day ? &time->written.fraction : &time->written.seconds;
    sicp_time room = time->written.is_time_of_day ? SICP_SECOND - 1 - *sum : SICP_TIME_MAX - 1 - ABS(*sum);
    *sum += (sicp_time)MIN(count, (uint64_t)(MAX(room, 0) / unit)) * unit;
    time->written.fraction_digits += 3;
    time->kind = MAX(time->kind, SICP_TIME_LEADING);
}

static sicp_line_time read_time(declared_reader *self, const sicp_line_fields *fields)
{
    const sicp_group_text *groups = fields->groups;
    sicp_line_time time = {0};

    if (groups[SICP_GROUP_TIME].length && groups[SICP_GROUP_TIME].length <= LONGEST_TIME) {
        GString *text = g_string_truncate(self->scratch, 0);

        if (groups[SICP_GROUP_DATE].length)
            g_string_append_c(g_string_append_len(text, groups[SICP_GROUP_DATE].text,
                                                  (gssize)groups[SICP_GROUP_DATE].length),
                              ' ');
        g_string_append_len(text, groups[SICP_GROUP_TIME].text, (gssize)groups[SICP_GROUP_TIME].length);
        if (groups[SICP_GROUP_AMPM].length)
            g_string_append(text, g_ascii_tolower(*groups[SICP_GROUP_AMPM].text) == 'p' ? " PM" : " AM");
        time = sicp_read_time_field(text->str);
    }
    add_fraction(self, &time, groups[SICP_GROUP_MS], SICP_MILLISECOND);
    add_fraction(self, &time, groups[SICP_GROUP_US], 1000);
    return time;
}

/* NULL if there are too many. */
static known_link *find_link(declared_reader *self, sicp_group_text field)
{
    const char *text = text_of(self, field);
    known_link *link = g_hash_table_lookup(self->links, text);

    if (link || g_hash_table_size(self->links) >= SICP_MOST_LOG_LINKS)
        return link;

    sicp_field_reader reader = {text};
    sicp_log_field address;
    bool is_address = sicp_next_field(&reader, (uint32_t)field.length, &address) &&
                      address.kind == SICP_FIELD_ADDRESS && reader.at == field.length;
    link = g_new0(known_link, 1);
    link->name.host = is_address ? sicp_log_link_name(address.text, address.length)
                                 : sicp_log_link_name(text, field.length);
    link->name.port = is_address ? address.port : 0;
    g_hash_table_insert(self->links, g_strdup(text), link);
    return link;
}

/* What the line does not say stays as it is. Returns false if there are too many links. */
static bool read_caption(declared_reader *self, const sicp_line_fields *fields, caption *said)
{
    sicp_line_time time = read_time(self, fields);

    if (time.kind)
        said->time = time;
    if (fields->groups[SICP_GROUP_DIR].text)
        said->side = sicp_sides_find(&self->sides, self->format, fields->groups[SICP_GROUP_DIR]);
    if (!fields->groups[SICP_GROUP_LINK].length)
        return true;
    said->link = find_link(self, fields->groups[SICP_GROUP_LINK]);
    return said->link;
}

/* In a log of several devices, a link is ours from its first frame on. A line that names no link belongs to
 * the last of ours, if it starts a frame or one is unfinished there. */
static bool is_of_other_device(declared_reader *self, caption *said, const sicp_field_data *data)
{
    bool opens = sicp_frames_open(self->catalog, data->bytes, data->length, NULL);

    if (!said->link && !opens && !(self->at.recent[0] && self->at.recent[0]->trail.length))
        return true;
    if (!said->link && !(said->link = self->at.recent[0]))
        return false;
    if (!(said->link->is_ours |= opens))
        return true;
    if (opens)
        said->link->trail.length = 0;
    sicp_frame_trail_add(self->catalog, &said->link->trail, data->bytes, data->length);
    return false;
}

static void set_hole(declared_reader *self, sicp_log_entry *entry)
{
    entry->kind = SICP_ENTRY_HOLE;
    entry->data = (const uint8_t *)self->problem;
    entry->length = (uint32_t)strlen(self->problem);
}

static void read_data(declared_reader *self, const char *line, const sicp_line_fields *fields,
                      outcome *result)
{
    position *at = &self->at;
    sicp_log_entry *entry = &result->entry;
    sicp_field_data data = sicp_data_reader_read(&self->data, fields->groups[SICP_GROUP_DATA]);
    sicp_group_text count = fields->groups[SICP_GROUP_COUNT];

    result->is_plain = data.is_plain;
    if (self->format && self->format->has_other_devices &&
        is_of_other_device(self, &result->caption, &data)) {
        at->left_out++;
        return;
    }
    entry->continues = at->has_rows;
    at->has_rows = at->is_under_heading;
    if (!data.is_read || (at->is_counted && data.length > at->awaited)) {
        sicp_log_entry_set_unread(entry, line);
        at->is_counted = false;
    } else if (count.length && number_of(self, count) != data.length) {
        g_snprintf(self->problem, sizeof self->problem, "counts %" PRIu64 " bytes, but shows %" PRIu32,
                   number_of(self, count), data.length);
        set_hole(self, entry);
    } else if (data.length) {
        entry->kind = SICP_ENTRY_BYTES;
        entry->data = data.bytes;
        entry->length = data.length;
        at->awaited -= at->is_counted ? data.length : 0;
    }
}

static void make_recent(position *at, known_link *link)
{
    for (known_link **place = at->recent, *moved = link; place < at->recent + RECENT_LINKS && moved;
         place++) {
        known_link *displaced = *place;

        *place = moved;
        moved = displaced == link ? NULL : displaced;
    }
}

/* Whether a line that fits no pattern holds traffic all the same. When a log is tried as a transcript, any
 * such line but a comment shows that it is none. */
static bool is_missed(declared_reader *self, const char *line)
{
    if (self->format)
        return *line && sicp_data_reader_finds_traffic(&self->data, line);

    size_t length = sicp_uncommented_length(line = sicp_skip_blanks(line));
    return length && (self->is_on_trial || sicp_resembles_data(line) ||
                      (length > 1 && sicp_starts_hex_pair(line + length - 2)));
}

/* A row takes what it does not say from the heading above, until the heading's count is used up. */
static outcome interpret(declared_reader *self, const char *line)
{
    position *at = &self->at;
    sicp_line_fields fields;
    outcome result = {{SICP_ENTRY_NOTHING}, .role = split(self, line, &fields)};

    if (result.role == SICP_ROLE_LINE && at->is_counted && !at->awaited)
        at->is_under_heading = at->is_counted = at->has_rows = false;
    if (result.role != SICP_ROLE_HEADING && at->is_under_heading)
        result.caption = at->heading;
    if (result.role >= SICP_ROLE_HEADING && result.role <= SICP_ROLE_LINE &&
        !read_caption(self, &fields, &result.caption)) {
        g_strlcpy(self->problem, SICP_TOO_MANY_LINKS, sizeof self->problem);
        set_hole(self, &result.entry);
    } else if (result.role == SICP_ROLE_HEADING) {
        sicp_group_text count = fields.groups[SICP_GROUP_COUNT];

        at->heading = result.caption;
        at->is_under_heading = true;
        at->has_rows = false;
        at->is_counted = count.length;
        at->awaited = count.length ? number_of(self, count) : 0;
    } else if (result.role == SICP_ROLE_CLOSE && result.caption.link) {
        result.caption.link->is_ours = false;
    } else if (result.role == SICP_ROLE_LINE) {
        read_data(self, line, &fields, &result);
    } else if (result.role == GAVE_UP || (result.role == NO_ROLE && is_missed(self, line))) {
        result.caption = (caption){0};
        sicp_log_entry_set_unread(&result.entry, line);
    }
    if (result.entry.kind == SICP_ENTRY_BYTES && result.caption.link != at->recent[0])
        make_recent(at, result.caption.link);
    return result;
}

static void put(declared_reader *self, sicp_sink *sink, sicp_log_entry *entry, const caption *said)
{
    entry->line = sink->line;
    entry->time = said->time.written;
    entry->time_kind = said->time.kind;
    entry->wire = sicp_sides_wire(&self->sides, said->side);
    entry->link = said->link ? said->link->name : (sicp_log_link){0};
    sicp_sink_put_entry(sink, entry);
}

/* A line that fits no pattern may hold the reply that any link is waiting for, unless it names one. */
static void put_missed(declared_reader *self, sicp_sink *sink, sicp_log_entry *entry, const char *line)
{
    known_link *const *recent = self->at.recent;
    unsigned count = 0;

    for (; count < RECENT_LINKS && recent[count]; count++) {
        if (strlen(recent[count]->name.host) > 2 && strstr(line, recent[count]->name.host)) {
            put(self, sink, entry, &(caption){.link = recent[count]});
            return;
        }
    }
    for (unsigned i = 0; i < MAX(count, 1); i++)
        put(self, sink, entry, &(caption){.link = recent[i]});
}

static void put_missing_rows(declared_reader *self, sicp_sink *sink, const position *at)
{
    sicp_log_entry entry = {0};

    if (!at->is_counted || !at->awaited)
        return;
    g_snprintf(self->problem, sizeof self->problem,
               "comes before the last %" PRIu64 " of the bytes that the heading above announced",
               at->awaited);
    set_hole(self, &entry);
    put(self, sink, &entry, &at->heading);
}

static sicp_frames learn_frames(declared_reader *self, const outcome *result, sicp_frame_trail *trails)
{
    sicp_log_side *side = result->caption.side;
    sicp_frames frames = sicp_frame_trail_add(self->catalog, &trails[side ? side - self->sides.sides : 0],
                                              result->entry.data, result->entry.length);

    if (side)
        sicp_side_add_frames(side, &frames);
    self->has_frames |= frames.framed > 0;
    return frames;
}

static void learn_notation(declared_reader *self, const char *line)
{
    sicp_line_fields fields;
    unsigned role = split(self, line, &fields);

    self->at.given_up += role == GAVE_UP;
    if (role == SICP_ROLE_LINE && fields.groups[SICP_GROUP_DATA].length)
        sicp_data_reader_learn(&self->data, fields.groups[SICP_GROUP_DATA]);
}

static void read_line(sicp_line_reader *reader, sicp_sink *sink, const char *line)
{
    declared_reader *self = (declared_reader *)reader;

    /* Until there has been a frame, as on a pipe that starts with noise, each line may teach the notation. */
    if (self->data.notation == SICP_NOTATION_COUNT && !sink->is_survey)
        learn_notation(self, line);

    const position before = self->at;
    outcome result = interpret(self, line);
    if (result.role == SICP_ROLE_HEADING)
        put_missing_rows(self, sink, &before);
    if (result.role == GAVE_UP && ++self->at.given_up >= MOST_GIVEN_UP)
        sicp_sink_fail(
            sink, SICP_IO_ERROR_LIMIT,
            "and others before it take the pattern too many steps to match; make it more exact, and "
            "put no repeat such as + or * directly around another");
    if (result.role == GAVE_UP) {
        g_strlcpy(self->problem, "takes the pattern too many steps to match", sizeof self->problem);
        set_hole(self, &result.entry);
    }
    if (result.entry.kind == SICP_ENTRY_HOLE && strcmp(self->problem, SICP_TOO_MANY_LINKS) == 0)
        sicp_sink_fail(sink, SICP_IO_ERROR_LIMIT, self->problem);
    if (result.entry.kind == SICP_ENTRY_BYTES && result.caption.side && !result.caption.side->is_declared &&
        !result.caption.side->frames[0] && !result.caption.side->frames[1]) {
        sicp_frames frames = sicp_frames_find(self->catalog, result.entry.data, result.entry.length);

        sicp_side_add_frames(result.caption.side, &frames);
    }
    if (result.entry.kind != SICP_ENTRY_NOTHING && result.role >= NO_ROLE)
        put_missed(self, sink, &result.entry, line);
    else if (result.entry.kind != SICP_ENTRY_NOTHING)
        put(self, sink, &result.entry, &result.caption);
}

static void end_reading(sicp_line_reader *reader, sicp_sink *sink)
{
    declared_reader *self = (declared_reader *)reader;

    put_missing_rows(self, sink, &self->at);
}

static void rewind_reader(sicp_line_reader *reader)
{
    declared_reader *self = (declared_reader *)reader;

    self->at = (position){0};
    g_hash_table_remove_all(self->links);
}

static char *describe(const sicp_line_reader *reader, const sicp_sink *sink)
{
    const declared_reader *self = (const declared_reader *)reader;
    const sicp_log_format *format = self->format;
    GString *text = g_string_new(NULL);
    unsigned links = 0;
    GHashTableIter iterator;
    const known_link *link;

    if (!format || strcmp(format->name, "pattern") == 0)
        g_string_append(text, format ? "the given pattern; " : "a transcript; ");
    else
        g_string_append_printf(text, "the format %s%s%s; ", format->name, format->file ? ", from " : "",
                               format->file ? format->file : "");
    if (self->data.notation != SICP_NOTATION_COUNT)
        g_string_append_printf(text, "%s; ", sicp_notation_name(self->data.notation));
    sicp_sink_describe_times(sink, text);
    g_string_append(text, self->sides.count ? "; directions from its words or marks"
                                            : "; directions from the frames alone");
    g_hash_table_iter_init(&iterator, self->links);
    while (g_hash_table_iter_next(&iterator, NULL, (void **)&link))
        links += !format || !format->has_other_devices || link->is_ours;
    g_string_append_printf(text, links > 1 ? "; %u links" : "; one link", links);
    if (self->at.left_out)
        g_string_append_printf(text, "; left out as other devices' lines: %" PRIu64, self->at.left_out);
    return g_string_free(text, FALSE);
}

static void free_reader(sicp_line_reader *reader)
{
    declared_reader *self = (declared_reader *)reader;

    sicp_data_reader_clear(&self->data);
    sicp_sides_clear(&self->sides);
    g_hash_table_unref(self->links);
    g_string_free(self->scratch, TRUE);
    g_free(self);
}

static declared_reader *reader_new(const sicp_log_format *format, const sicp_catalog *catalog)
{
    declared_reader *self = g_new0(declared_reader, 1);

    self->reader = (sicp_line_reader){
        format ? format->name : "transcript", read_line, rewind_reader, end_reading, describe, free_reader};
    self->format = format;
    self->catalog = catalog;
    self->links = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    self->scratch = g_string_new(NULL);
    sicp_data_reader_init(&self->data, catalog, format ? format->notation : SICP_NOTATION_COUNT);
    return self;
}

/* Reads the lines at hand for what they teach. Returns whether each line of traffic fits the format.
 * `samples` may be NULL. */
static bool learn(declared_reader *self, const sicp_lines *lines, GArray *samples)
{
    sicp_frame_trail trails[SICP_MOST_SIDES] = {0};
    bool fits = true;
    size_t cursor = 0;

    for (const char *line; self->at.given_up < MOST_GIVEN_UP && (line = sicp_lines_look(lines, &cursor));)
        learn_notation(self, line);
    cursor = 0;
    for (const char *line; self->at.given_up < MOST_GIVEN_UP && (line = sicp_lines_look(lines, &cursor));) {
        outcome result = interpret(self, line);

        if (result.role == SICP_ROLE_LINE ? !self->format && !result.is_plain
                                          : result.entry.kind != SICP_ENTRY_NOTHING)
            fits = false;
        if (result.entry.kind != SICP_ENTRY_BYTES)
            continue;

        sicp_frames frames = learn_frames(self, &result, trails);
        sicp_time_sample sample = {result.caption.time,
                                   frames.framed ? frames.first_direction : SICP_DIRECTION_UNKNOWN};
        if (samples && !result.entry.continues)
            g_array_append_val(samples, sample);
    }
    fits &= !self->at.given_up;
    rewind_reader(&self->reader);
    return fits;
}

static bool has_line(const sicp_log_format *format, sicp_line_role role, const sicp_lines *lines)
{
    size_t cursor = 0;
    sicp_line_fields fields;
    /* A user's format is worth a longer search than each of the built-in ones. */
    unsigned left =
        (format && format->file) || role == SICP_ROLE_UNLESS ? UINT_MAX : SICP_LINES_TO_KNOW_A_FORMAT;

    for (const char *line; left-- && (line = sicp_lines_look(lines, &cursor));) {
        sicp_line_match match = format ? sicp_log_format_match(format, role, line, NULL)
                                       : (sicp_line_match)sicp_transcript_split(line, &fields);

        if (match)
            return match == SICP_LINE_MATCH_YES;
    }
    return false;
}

bool sicp_declared_fits(const sicp_log_format *format, const sicp_catalog *catalog, const sicp_lines *lines,
                        bool *has_matched)
{
    bool is_recognised = format && format->patterns[SICP_ROLE_RECOGNISE]->len;

    if (!has_line(format, is_recognised ? SICP_ROLE_RECOGNISE : SICP_ROLE_LINE, lines) ||
        (format && has_line(format, SICP_ROLE_UNLESS, lines)))
        return false;
    *has_matched = true;
    if (is_recognised)
        return true;

    /* A transcript may hold nothing but noise. A built-in format gives way to the guesser if it would miss
     * frames, since the log may be from a tool that only looks like it. */
    declared_reader *self = reader_new(format, catalog);
    self->is_on_trial = true;

    bool misses_nothing = learn(self, lines, NULL);
    bool fits = format ? self->has_frames && (misses_nothing || format->file) : misses_nothing;
    free_reader(&self->reader);
    return fits;
}

static void warn_of_unknown_groups(const sicp_log_format *format, const sicp_input *input)
{
    for (sicp_line_role role = SICP_ROLE_HEADING; role <= SICP_ROLE_LINE; role++) {
        for (unsigned i = 0; i < format->patterns[role]->len; i++) {
            const char *name = sicp_pattern_unknown_group(format->patterns[role]->pdata[i]);
            g_autofree char *known = name ? sicp_group_names() : NULL;

            if (name)
                sicp_input_warn(input, "the pattern's group \"%s\" is not used; the names that count are %s",
                                name, known);
        }
    }
}

sicp_line_reader *sicp_declared_reader_new(const sicp_log_format *format, sicp_sink *sink,
                                           const sicp_lines *lines)
{
    declared_reader *self = reader_new(format, sink->catalog);
    g_autoptr(GArray) samples = g_array_new(FALSE, FALSE, sizeof(sicp_time_sample));

    learn(self, lines, samples);

    sicp_log_timing timing = sicp_log_timing_decide(samples, true);
    bool has_times = false;
    for (unsigned i = 0; i < samples->len; i++)
        has_times |= g_array_index(samples, sicp_time_sample, i).time.kind != SICP_TIME_ABSENT;
    if (format) {
        timing.is_from_headings = sicp_log_format_has_group(format, SICP_ROLE_HEADING, SICP_GROUP_TIME);
        if (samples->len && !has_times &&
            (timing.is_from_headings || sicp_log_format_has_group(format, SICP_ROLE_LINE, SICP_GROUP_TIME)) &&
            (format->file || strcmp(format->name, "pattern") == 0))
            timing.why_unused = "the group named time holds no time that can be read";
        sink->advice = format->advice
                           ? format->advice
                           : "make the pattern match it, with only the bytes in the group named data";
        warn_of_unknown_groups(format, sink->input);
    }
    sicp_sink_set_timing(sink, &timing);
    return &self->reader;
}
