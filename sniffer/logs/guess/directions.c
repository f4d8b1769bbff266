#include "sniffer/logs/guess/directions.h"

#include <string.h>

enum {
    MOST_VOICES = 8192
};

G_STATIC_ASSERT((int)SICP_WIRE_CONTROLLER == SICP_DIRECTION_REQUEST &&
                (int)SICP_WIRE_DISPLAY == SICP_DIRECTION_REPLY);

/* The lines with one caption's voice, or with one phrase. */
typedef struct {
    uint64_t key;
    uint64_t frames[2]; /* by sicp_direction */
} voice;

struct sicp_directions {
    GHashTable *voices;
    uint64_t tagged[2][2]; /* frames, by the wire of their tag and then by their own direction */
    bool has_tag[2];
    bool has_carried[2];
    bool is_sure; /* a frame that is not weak has been seen */
    /* Of the voices with no tag. */
    unsigned untagged_count;
    voice *first[2];
    bool has_label; /* one of them may be no side's name */
    bool has_mixed;
    bool has_used_sides;
    uint64_t last_voice;
    uint64_t last_content; /* a hash of the last bytes and their link, which an echo repeats */
};

sicp_directions *sicp_directions_new(void)
{
    return g_memdup2(&(sicp_directions){g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL)},
                     sizeof(sicp_directions));
}

void sicp_directions_free(sicp_directions *directions)
{
    g_hash_table_unref(directions->voices);
    g_free(directions);
}

/* NULL if there is no room for another. */
static voice *find_voice(sicp_directions *directions, uint64_t key)
{
    voice *known = g_hash_table_lookup(directions->voices, &key);

    if (!known && g_hash_table_size(directions->voices) < MOST_VOICES)
        g_hash_table_add(directions->voices, known = g_memdup2(&(voice){key}, sizeof *known));
    return known;
}

static bool is_echo(sicp_directions *directions, const sicp_log_message *message)
{
    uint64_t content = message->link_index;

    for (uint32_t i = 0; i < MIN(message->entry.length, SICP_FRAMES_WINDOW); i++)
        content = content * 257 + message->entry.data[i];

    bool is_copy = message->entry.length > 2 && content == directions->last_content &&
                   message->caption.voice != directions->last_voice;
    directions->last_voice = message->caption.voice;
    directions->last_content = content;
    return is_copy;
}

static void learn(sicp_directions *directions, const sicp_log_message *message)
{
    const sicp_caption *caption = &message->caption;
    unsigned count = g_hash_table_size(directions->voices);
    voice *known = find_voice(directions, caption->voice);
    uint32_t frames[] = {message->reading->completed[0], message->reading->completed[1]};
    sicp_direction opening = sicp_message_direction(message);

    if (caption->tag.strength) {
        directions->has_tag[caption->tag.wire] = true;
    } else if (g_hash_table_size(directions->voices) > count) {
        directions->has_label |= !caption->is_named;
        if (directions->untagged_count++ < G_N_ELEMENTS(directions->first))
            directions->first[directions->untagged_count - 1] = known;
    }

    voice *phrase = find_voice(directions, ~caption->phrase);
    if (is_echo(directions, message) || !known || !phrase)
        return;
    directions->is_sure |= message->reading->pattern->is_sure || !message->reading->pattern->framed;
    /* In the middle of a dump, or of a frame, any bytes may look like the start of one. */
    if (!frames[0] && !frames[1] && opening != SICP_DIRECTION_UNKNOWN && !message->entry.continues)
        frames[opening] = !known->frames[!opening];
    for (unsigned direction = 0; direction < G_N_ELEMENTS(frames); direction++) {
        known->frames[direction] += frames[direction];
        phrase->frames[direction] += frames[direction];
        directions->has_carried[direction] |= frames[direction] > 0;
        if (caption->tag.strength)
            directions->tagged[caption->tag.wire][direction] += frames[direction];
    }
    directions->has_mixed |= !caption->tag.strength && known->frames[0] && known->frames[1];
}

static sicp_wire wire_by_frames(const voice *known)
{
    return known ? sicp_wire_by_frames(known->frames[0], known->frames[1]) : SICP_WIRE_BOTH;
}

/* The direction of a weak frame is a guess. So such frames must speak against both tags, or several against
 * one tag and none for either. */
static bool are_tags_swapped(const sicp_directions *directions)
{
    const uint64_t(*tagged)[2] = directions->tagged;
    uint64_t against = tagged[0][1] + tagged[1][0];
    uint64_t in_favour = tagged[0][0] + tagged[1][1];

    if (!directions->is_sure && directions->has_tag[0] && directions->has_tag[1] &&
        !(tagged[0][1] && tagged[1][0]))
        return against > 1 && !in_favour;
    return against > 2 * in_favour;
}

static sicp_wire wire_of_tagged(const sicp_directions *directions, const voice *known, sicp_tag tag)
{
    sicp_wire wire = (sicp_wire)(tag.wire != are_tags_swapped(directions));
    bool is_one_of_two = directions->has_tag[!tag.wire];

    if (!directions->is_sure && is_one_of_two)
        return wire;
    if (wire_by_frames(known) != SICP_WIRE_BOTH)
        return wire_by_frames(known);
    /* An arrow may only point at the bytes, whoever sent them. */
    if (known->frames[!wire] && (!is_one_of_two || known->frames[!wire] * 3 > known->frames[wire]))
        return SICP_WIRE_BOTH;
    return tag.strength > SICP_TAG_WEAK || is_one_of_two ? wire : SICP_WIRE_BOTH;
}

/* Two named ports are the two wires of a line. Without frames to go by, the first to speak is the controller.
 */
static sicp_wire wire_of_port(const sicp_directions *directions, const voice *known)
{
    sicp_wire first = wire_by_frames(directions->first[0]);
    sicp_wire second = wire_by_frames(directions->first[1]);
    bool is_swapped = first == SICP_WIRE_DISPLAY || second == SICP_WIRE_CONTROLLER;

    if (first != SICP_WIRE_BOTH && first == second)
        return SICP_WIRE_BOTH;
    return (known == directions->first[1]) != is_swapped ? SICP_WIRE_DISPLAY : SICP_WIRE_CONTROLLER;
}

static sicp_wire find_wire(const sicp_directions *directions, const sicp_caption *caption, bool has_links)
{
    const voice *known = g_hash_table_lookup(directions->voices, &caption->voice);
    const bool *has_tag = directions->has_tag;

    if (!caption->tag.strength && (directions->has_mixed || !known))
        return SICP_WIRE_BOTH;
    if (directions->untagged_count == 2 && !directions->has_label && !has_links && !has_tag[0] && !has_tag[1])
        return wire_of_port(directions, known);
    /* A voice that has yet to carry a frame goes by others with the same words. */
    if (!known || (!known->frames[0] && !known->frames[1]))
        known = g_hash_table_lookup(directions->voices, &(uint64_t){~caption->phrase});
    if (caption->tag.strength)
        return wire_of_tagged(directions, known ? known : &(voice){0}, caption->tag);
    return (directions->has_carried[0] || has_tag[0]) && (directions->has_carried[1] || has_tag[1])
               ? wire_by_frames(known)
               : SICP_WIRE_BOTH;
}

void sicp_directions_assign(sicp_directions *directions, GArray *messages, bool has_links)
{
    SICP_FOREACH_MESSAGE (message, messages) {
        if (sicp_message_is_bytes(message))
            learn(directions, message);
    }
    SICP_FOREACH_MESSAGE (message, messages) {
        message->entry.wire = find_wire(directions, &message->caption, has_links);
        directions->has_used_sides |= message->entry.wire != SICP_WIRE_BOTH;
    }
}

const char *sicp_directions_describe(const sicp_directions *directions)
{
    if (!directions->has_tag[0] && !directions->has_tag[1])
        return directions->has_used_sides ? "directions from which kind of line holds the requests"
                                          : "directions from the frames alone";
    return are_tags_swapped(directions)
               ? "directions from its marks, which the frames show to be the display's view"
               : "directions from its words or marks";
}
