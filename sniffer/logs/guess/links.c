#include "sniffer/logs/guess/links.h"

#include "sniffer/logs/guess/link_rule.h"

#include <string.h>

enum {
    MOST_SAMPLES = 400,
    MOST_VOICES = 64, /* after the first samples, for each of which the rule is chosen again */
    MOST_WARNINGS = 5,
    NAMES_SHOWN = 3,
};

typedef struct {
    uint64_t label;
    unsigned index;
    sicp_log_link name;
    bool has_frames;
    bool is_left_out;
} known_link;

struct sicp_log_links {
    sicp_sink *sink;
    GArray *samples; /* sicp_link_sample */
    uint64_t voices[MOST_VOICES];
    unsigned voice_count;
    sicp_link_rule rule;
    GHashTable *labels; /* of known_link */
    GPtrArray *known;   /* the same, in order; the first has no name */
    known_link *current;
    unsigned framed_count;
    unsigned left_out_count;
};

sicp_log_links *sicp_log_links_new(sicp_sink *sink)
{
    sicp_log_links *links = g_new0(sicp_log_links, 1);

    links->sink = sink;
    links->samples = g_array_new(FALSE, FALSE, sizeof(sicp_link_sample));
    links->labels = g_hash_table_new(g_int64_hash, g_int64_equal);
    links->known = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(links->known, links->current = g_new0(known_link, 1));
    return links;
}

void sicp_log_links_free(sicp_log_links *links)
{
    g_array_unref(links->samples);
    g_hash_table_unref(links->labels);
    g_ptr_array_unref(links->known);
    g_free(links);
}

static bool holds_frames(const sicp_log_message *message)
{
    return message->reading && (sicp_log_reading_completes(message->reading) ||
                                (message->reading->opens && message->reading->run.length > 3));
}

static bool may_name_link(const sicp_log_message *message)
{
    return message->reading && message->entry.kind != SICP_ENTRY_NOTHING && !message->entry.continues;
}

/* By the frames in any of its rows, or else by its tag. */
static sicp_direction direction_of(const sicp_log_message *message, const sicp_log_message *end,
                                   bool trusts_tags)
{
    for (const sicp_log_message *row = message; row < end && (row == message || row->entry.continues);
         row++) {
        if (row->reading && sicp_message_direction(row) != SICP_DIRECTION_UNKNOWN)
            return sicp_message_direction(row);
    }
    return trusts_tags && message->caption.tag.strength ? message->caption.tag.wire : SICP_DIRECTION_UNKNOWN;
}

/* An arrow may point at the bytes, whoever sent them. */
static bool are_tags_right(GArray *messages)
{
    SICP_FOREACH_MESSAGE (message, messages) {
        if (sicp_message_is_bytes(message) && message->caption.tag.strength &&
            message->reading->completed[!message->caption.tag.wire])
            return false;
    }
    return true;
}

/* A second display may first speak far into the log. Then half the samples make way for it. */
static bool has_room_for(sicp_log_links *links, const sicp_log_message *message)
{
    unsigned seen = 0;

    if (links->framed_count > 1 || links->voice_count == MOST_VOICES)
        return links->samples->len < MOST_SAMPLES;
    while (seen < links->voice_count && links->voices[seen] != message->caption.voice)
        seen++;
    if (seen == links->voice_count) {
        links->voices[links->voice_count++] = message->caption.voice;
        if (links->samples->len == MOST_SAMPLES)
            g_array_remove_range(links->samples, 0, MOST_SAMPLES / 2);
    }
    return links->samples->len < MOST_SAMPLES;
}

/* Returns whether there are new samples. */
static bool take_samples(sicp_log_links *links, GArray *messages, const sicp_log_timing *timing,
                         bool trusts_tags)
{
    sicp_link_sample *sample = NULL;
    bool has_new = false;

    SICP_FOREACH_MESSAGE (message, messages) {
        if (!sicp_message_is_bytes(message))
            continue;
        if (!message->entry.continues && !has_room_for(links, message)) {
            sample = NULL;
        } else if (!message->entry.continues) {
            unsigned place = timing->is_newest_first ? 0 : links->samples->len;
            bool is_timed = timing->kinds & 1U << message->caption.time.kind;
            sicp_link_sample added = {.direction = direction_of(message, message_end, trusts_tags),
                                      .time = is_timed ? sicp_message_time(message) : SICP_NO_TIME};

            sicp_link_fields_read(message, &added.fields);
            sample =
                &g_array_index(g_array_insert_val(links->samples, place, added), sicp_link_sample, place);
            has_new = true;
        }
        if (!sample)
            continue;

        size_t length = MIN(message->entry.length, sizeof sample->bytes - sample->length);
        memcpy(sample->bytes + sample->length, message->entry.data, length);
        sample->length += (uint8_t)length;
        sample->has_frames |= holds_frames(message);
    }
    return has_new;
}

static void choose_rule(sicp_log_links *links, const sicp_link_sample *earlier)
{
    sicp_link_rule rule = sicp_link_rule_choose(
        links->sink->catalog, &g_array_index(links->samples, sicp_link_sample, 0), links->samples->len);
    bool is_same = rule.kind == links->rule.kind && rule.field == links->rule.field;

    if (links->rule.is_doubtful)
        return;
    links->rule = rule;
    if (is_same)
        return;
    /* The display that has been speaking so far keeps its link. */
    g_hash_table_remove_all(links->labels);
    links->current->label =
        earlier ? sicp_link_label(rule, &earlier->fields, SICP_DIRECTION_REQUEST, links->labels) : 0;
    if (links->current->label)
        g_hash_table_add(links->labels, links->current);
}

static sicp_log_link name_of(sicp_link_rule rule, const sicp_link_fields *found, sicp_direction direction,
                             uint64_t label)
{
    const sicp_link_field *ends = found->addresses;
    unsigned display = found->address_count == 2 && direction != SICP_DIRECTION_REPLY;

    if (rule.kind == SICP_LINKS_BY_FIELD) {
        const sicp_link_field *field = found->fields;

        while (field->hash != label)
            field++;
        return (sicp_log_link){.host = sicp_log_link_name(field->text, field->length)};
    }
    if (found->address_count == 2 && !sicp_link_port(rule, found, display) &&
        sicp_link_port(rule, found, !display))
        display = !display;
    return (sicp_log_link){
        found->address_count == 2 ? sicp_log_link_name(ends[!display].text, ends[!display].length) : NULL,
        sicp_log_link_name(ends[display].text, ends[display].length), sicp_link_port(rule, found, display)};
}

static known_link *find_link(sicp_log_links *links, const sicp_log_message *message, sicp_direction direction)
{
    sicp_link_fields found;

    sicp_link_fields_read(message, &found);

    uint64_t label = sicp_link_label(links->rule, &found, direction, links->labels);
    known_link *link = g_hash_table_lookup(links->labels, &label);
    if (link || !label)
        return link ? link : links->current;
    if (links->known->len > SICP_MOST_LOG_LINKS) {
        sicp_sink_start_line(links->sink, message->entry.line);
        sicp_sink_fail(links->sink, SICP_IO_ERROR_LIMIT, SICP_TOO_MANY_LINKS);
        return links->current;
    }
    link = g_memdup2(&(known_link){label, links->known->len, name_of(links->rule, &found, direction, label)},
                     sizeof *link);
    g_ptr_array_add(links->known, link);
    g_hash_table_add(links->labels, link);
    return link;
}

void sicp_log_links_assign(sicp_log_links *links, GArray *messages, const sicp_log_timing *timing)
{
    bool trusts_tags = are_tags_right(messages);
    unsigned count = links->samples->len;
    sicp_link_sample earlier =
        count ? g_array_index(links->samples, sicp_link_sample, count - 1) : (sicp_link_sample){0};

    if (take_samples(links, messages, timing, trusts_tags)) {
        choose_rule(links, count ? &earlier : NULL);
        /* A reply is matched with the names that requests have shown, and may come first. */
        SICP_FOREACH_MESSAGE (message, messages) {
            if (links->rule.kind == SICP_LINKS_BY_FIELD && may_name_link(message) &&
                direction_of(message, message_end, trusts_tags) == SICP_DIRECTION_REQUEST)
                find_link(links, message, SICP_DIRECTION_REQUEST);
        }
    }
    SICP_FOREACH_MESSAGE (message, messages) {
        if (links->rule.kind && may_name_link(message))
            links->current = find_link(links, message, direction_of(message, message_end, trusts_tags));
        message->link_index = links->current->index;
        message->entry.link = links->current->name;
        links->framed_count += !links->current->has_frames && holds_frames(message);
        links->current->has_frames |= holds_frames(message);
    }
    SICP_FOREACH_MESSAGE (message, messages) {
        known_link *link = links->known->pdata[message->link_index];

        if (links->rule.is_doubtful && link->name.host)
            sicp_sink_doubt_links(links->sink, link->name.host);
        if (link->has_frames || !link->name.host || !links->framed_count)
            continue;
        if (!link->is_left_out && links->left_out_count++ < MOST_WARNINGS)
            sicp_input_warn(links->sink->input,
                            "the lines of %s hold no display frames, and are taken as another device's",
                            link->name.host);
        link->is_left_out = true;
        message->entry.kind = SICP_ENTRY_NOTHING;
    }
}

unsigned sicp_log_links_count(const sicp_log_links *links)
{
    return links->framed_count;
}

void sicp_log_links_describe(const sicp_log_links *links, GString *text)
{
    unsigned shown = 0;

    g_string_append(text, links->rule.is_doubtful ? "perhaps " : "");
    g_string_append_printf(text, links->framed_count > 1 ? "%u links" : "one link", links->framed_count);
    if (links->rule.kind)
        g_string_append(text, links->rule.kind == SICP_LINKS_BY_FIELD ? " by name" : " by address");
    for (unsigned index = 1; index < links->known->len && shown <= NAMES_SHOWN; index++) {
        const known_link *link = links->known->pdata[index];

        if (!link->has_frames)
            continue;
        g_string_append(text, shown++ ? ", " : " (");
        g_string_append(text, shown > NAMES_SHOWN ? "..." : link->name.host);
        if (link->name.port && shown <= NAMES_SHOWN)
            g_string_append_printf(text, ":%u", link->name.port);
    }
    g_string_append(text, shown ? ")" : "");
}
