#include "sniffer/logs/layout/directions.h"

#include "sniffer/logs/layout/shapes.h"

#include <string.h>

enum {
    MOST_VOICES = 4096
};

typedef struct {
    uint64_t key;
    uint64_t frames[2]; /* by sicp_direction */
    unsigned index;     /* in order of appearance, among the voices with no tag */
    bool is_guessed;    /* those frames have no header, and do not overrule a tag by themselves */
} voice;

struct sicp_directions {
    GHashTable *voices;
    GHashTable *phrases; /* for a voice that has yet to carry a frame */
    uint64_t agreed;     /* frames whose tag was right */
    uint64_t contradicted;
    bool is_doubted[2]; /* by a tag's wire: a header has contradicted either tag, or a guess this one */
    bool has_tag[2];
    bool is_tool; /* and no transcript */
    /* Of the voices with no tag. */
    unsigned voice_count;
    voice *first[2];
    bool has_label; /* one of them may be no side's name */
    bool has_mixed;
    bool has_carried[2];
    bool has_used_sides;
    /* The last frame, which an echo repeats. */
    uint64_t last_voice;
    unsigned last_link;
    uint32_t last_length;
    uint8_t last_bytes[SICP_FRAMES_WINDOW];
};

sicp_directions *sicp_directions_new(void)
{
    sicp_directions *directions = g_new0(sicp_directions, 1);

    directions->voices = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL);
    directions->phrases = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL);
    return directions;
}

void sicp_directions_free(sicp_directions *directions)
{
    g_hash_table_unref(directions->voices);
    g_hash_table_unref(directions->phrases);
    g_free(directions);
}

/* NULL if there is no room for another. */
static voice *find_in(GHashTable *table, uint64_t key)
{
    voice *known = g_hash_table_lookup(table, &key);

    if (!known && g_hash_table_size(table) < MOST_VOICES)
        g_hash_table_add(table, known = g_memdup2(&(voice){key}, sizeof *known));
    return known;
}

static voice *find_voice(sicp_directions *directions, const sicp_caption *caption)
{
    unsigned count = g_hash_table_size(directions->voices);
    voice *known = find_in(directions->voices, caption->voice);

    if (g_hash_table_size(directions->voices) > count && !caption->tag.strength) {
        known->index = directions->voice_count++;
        directions->has_label |= !caption->is_named;
        if (known->index < G_N_ELEMENTS(directions->first))
            directions->first[known->index] = known;
    }
    return known;
}

static bool is_echo(sicp_directions *directions, const sicp_log_message *message)
{
    const sicp_log_entry *entry = &message->entry;
    uint32_t length = MIN(entry->length, SICP_FRAMES_WINDOW);
    bool is_copy = message->caption.voice != directions->last_voice &&
                   message->link_index == directions->last_link && length > 2 &&
                   length == directions->last_length &&
                   memcmp(entry->data, directions->last_bytes, length) == 0;

    directions->last_voice = message->caption.voice;
    directions->last_length = length;
    directions->last_link = message->link_index;
    memcpy(directions->last_bytes, entry->data, length);
    return is_copy;
}

static bool is_transcript_line(const sicp_log_message *message)
{
    const sicp_log_reading *reading = message->reading;

    return !reading->wording.word_count && !reading->wording.is_ornate && !reading->run.has_column &&
           !reading->run.offset.end &&
           (reading->run.length > 1 || reading->run.notation == SICP_NOTATION_HEX) &&
           !strchr(message->line->text + reading->run.extent.end, '|') &&
           reading->wording.tag.strength ==
               message->caption.tag.strength - (message->is_wrapped ? message->caption.tag.strength : 0);
}

static void learn(sicp_directions *directions, const sicp_log_message *message)
{
    const sicp_tag *tag = &message->caption.tag;
    voice *known = find_voice(directions, &message->caption);
    uint32_t frames[] = {message->reading->completed[0], message->reading->completed[1]};
    sicp_direction opening = sicp_message_direction(message);

    directions->is_tool = directions->is_tool || !is_transcript_line(message);
    if (tag->strength)
        directions->has_tag[tag->wire] = true;
    if (is_echo(directions, message) || !known)
        return;

    voice *phrase = find_in(directions->phrases, message->caption.phrase);
    known->is_guessed = message->reading->shape->framed && !message->reading->shape->has_headers;
    if (phrase)
        phrase->is_guessed = known->is_guessed;
    /* In the middle of a dump, or of a frame, any bytes may look like the start of one. */
    if (!frames[0] && !frames[1] && opening != SICP_DIRECTION_UNKNOWN && !message->entry.continues)
        frames[opening] = !known->frames[!opening];
    for (unsigned direction = 0; direction < G_N_ELEMENTS(frames); direction++) {
        known->frames[direction] += frames[direction];
        if (phrase)
            phrase->frames[direction] += frames[direction];
        if (tag->strength && tag->wire != direction && frames[direction]) {
            directions->is_doubted[tag->wire] = true;
            directions->is_doubted[direction] |= !known->is_guessed;
        }
        if (tag->strength)
            *(tag->wire == direction ? &directions->agreed : &directions->contradicted) += frames[direction];
        else
            directions->has_carried[direction] |= frames[direction] > 0;
    }
    directions->has_mixed |= !tag->strength && known->frames[0] && known->frames[1];
}

static sicp_wire wire_by_frames(const voice *known)
{
    if (!known || !known->frames[SICP_DIRECTION_REQUEST] == !known->frames[SICP_DIRECTION_REPLY])
        return SICP_WIRE_BOTH;
    return known->frames[SICP_DIRECTION_REQUEST] ? SICP_WIRE_CONTROLLER : SICP_WIRE_DISPLAY;
}

/* Guesses must speak against both tags. They come from the built-in dialects, in which the report of a user's
 * own command may read as a Set. */
static bool are_tags_swapped(const sicp_directions *directions)
{
    if (directions->has_tag[0] && directions->has_tag[1] &&
        !(directions->is_doubted[0] && directions->is_doubted[1]))
        return false;
    return directions->contradicted > 2 * directions->agreed;
}

static sicp_wire wire_of_tagged(const sicp_directions *directions, const voice *known, sicp_tag tag)
{
    sicp_wire wire = tag.wire;

    if (!directions->is_tool)
        return wire;
    if (known && known->is_guessed && directions->has_tag[!tag.wire])
        known = NULL;
    if (wire_by_frames(known) != SICP_WIRE_BOTH)
        return wire_by_frames(known);
    if (are_tags_swapped(directions))
        wire = wire == SICP_WIRE_CONTROLLER ? SICP_WIRE_DISPLAY : SICP_WIRE_CONTROLLER;
    if (known && known->frames[!wire] &&
        (!directions->has_tag[!tag.wire] || known->frames[!wire] * 3 > known->frames[wire]))
        return SICP_WIRE_BOTH;
    return tag.strength > SICP_TAG_WEAK || directions->has_tag[!tag.wire] ? wire : SICP_WIRE_BOTH;
}

/* Two named ports are the two wires of a line. */
static bool are_two_ports(const sicp_directions *directions, bool has_links)
{
    return directions->voice_count == 2 && !directions->has_label && !has_links && !directions->has_tag[0] &&
           !directions->has_tag[1];
}

/* Without frames to go by, the first to speak is the controller. */
static sicp_wire wire_of_port(const sicp_directions *directions, const voice *known)
{
    sicp_wire first = wire_by_frames(directions->first[0]);
    sicp_wire second = directions->first[1] ? wire_by_frames(directions->first[1]) : SICP_WIRE_BOTH;
    bool is_swapped = first == SICP_WIRE_DISPLAY || second == SICP_WIRE_CONTROLLER;

    if (first != SICP_WIRE_BOTH && first == second)
        return SICP_WIRE_BOTH;
    return known->index != is_swapped ? SICP_WIRE_DISPLAY : SICP_WIRE_CONTROLLER;
}

static sicp_wire wire_of_untagged(const sicp_directions *directions, const voice *known,
                                  const sicp_log_message *message, bool has_links)
{
    bool is_sided = (directions->has_carried[0] || directions->has_tag[0]) &&
                    (directions->has_carried[1] || directions->has_tag[1]);
    sicp_wire wire = wire_by_frames(known);

    if (directions->has_mixed || !known || !directions->is_tool)
        return SICP_WIRE_BOTH;
    if (are_two_ports(directions, has_links))
        return wire_of_port(directions, known);
    if (!is_sided || wire != SICP_WIRE_BOTH)
        return is_sided ? wire : SICP_WIRE_BOTH;
    return message->reading && message->reading->opens &&
                   message->reading->direction != SICP_DIRECTION_UNKNOWN
               ? (sicp_wire)message->reading->direction
               : SICP_WIRE_BOTH;
}

G_STATIC_ASSERT((int)SICP_WIRE_CONTROLLER == SICP_DIRECTION_REQUEST &&
                (int)SICP_WIRE_DISPLAY == SICP_DIRECTION_REPLY);

void sicp_directions_assign(sicp_directions *directions, GArray *messages, bool has_links)
{
    SICP_FOREACH_MESSAGE (message, messages) {
        if (sicp_message_is_bytes(message)) {
            directions->is_tool |= message->heading[0] != NULL;
            learn(directions, message);
        }
    }
    SICP_FOREACH_MESSAGE (message, messages) {
        const sicp_caption *caption = &message->caption;
        const voice *known = g_hash_table_lookup(directions->voices, &caption->voice);

        if (known && !known->frames[0] && !known->frames[1] &&
            (caption->tag.strength || !are_two_ports(directions, has_links))) {
            const voice *phrase = g_hash_table_lookup(directions->phrases, &caption->phrase);

            known = phrase ? phrase : known;
        }
        message->entry.wire = caption->tag.strength ? wire_of_tagged(directions, known, caption->tag)
                                                    : wire_of_untagged(directions, known, message, has_links);
        directions->has_used_sides |= !caption->tag.strength && message->entry.wire != SICP_WIRE_BOTH;
    }
}

bool sicp_directions_are_literal(const sicp_directions *directions)
{
    return !directions->is_tool;
}

const char *sicp_directions_describe(const sicp_directions *directions)
{
    if (directions->has_tag[0] || directions->has_tag[1]) {
        if (directions->is_tool && are_tags_swapped(directions))
            return "directions from its marks, which the frames show to be the display's view";
        return "directions from its words or marks";
    }
    return directions->has_used_sides ? "directions from which kind of line holds the requests"
                                      : "directions from the frames alone";
}
