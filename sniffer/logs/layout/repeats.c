#include "sniffer/logs/layout/repeats.h"

#include "sniffer/logs/layout/shapes.h"

#include <string.h>

enum {
    REMEMBERED = 128, /* bytes */
    SHORTEST_QUOTATION = 4,
    NEXT_MESSAGES = 3,
};

#define SAME_MOMENT (450 * SICP_MILLISECOND)

/* What lines of one wording have said in a row. */
typedef struct {
    uint64_t phrase;
    sicp_time time; /* within its day */
    sicp_tag tag;
    bool is_worded;
    uint8_t length;
    uint8_t bytes[REMEMBERED];
} saying;

typedef struct {
    saying latest;
    saying earlier;
} history;

struct sicp_repeats {
    GArray *histories;   /* one for each link */
    bool has_witness[3]; /* a line that is no hearsay has held a frame; by sicp_direction */
    uint64_t count;
};

sicp_repeats *sicp_repeats_new(void)
{
    sicp_repeats *repeats = g_new0(sicp_repeats, 1);

    repeats->histories = g_array_new(FALSE, TRUE, sizeof(history));
    return repeats;
}

void sicp_repeats_free(sicp_repeats *repeats)
{
    g_array_unref(repeats->histories);
    g_free(repeats);
}

uint64_t sicp_repeats_count(const sicp_repeats *repeats)
{
    return repeats->count;
}

static bool contains(const uint8_t *bytes, size_t length, const uint8_t *part, size_t part_length)
{
    for (size_t at = 0; part_length && part_length <= REMEMBERED && at + part_length <= length; at++) {
        if (bytes[at] == *part && memcmp(bytes + at, part, part_length) == 0)
            return true;
    }
    return false;
}

static uint64_t phrase_of(const sicp_log_message *message)
{
    return message->reading->wording.phrase +
           (message->reading->wording.word_count ? message->reading->run.notation : 0);
}

static sicp_time time_of(const sicp_log_message *message)
{
    const sicp_line_time *time = &message->caption.time;

    return time->kind >= SICP_TIME_POSSIBLE ? time->written.seconds + time->written.fraction : SICP_NO_TIME;
}

static bool is_firm(sicp_tag tag)
{
    return tag.strength >= SICP_TAG_FIRM;
}

static const uint8_t *bytes_of(const sicp_log_message *message, uint32_t *length)
{
    bool is_read = message->entry.kind == SICP_ENTRY_BYTES;

    *length = is_read ? message->entry.length : message->reading->run.length;
    return is_read ? message->entry.data : sicp_log_reading_bytes(message->line, message->reading);
}

static bool is_repeat_of(const saying *said, const sicp_log_message *message, bool is_latest)
{
    const sicp_log_reading *reading = message->reading;
    sicp_tag tag = message->is_wrapped ? (sicp_tag){0} : message->caption.tag;
    uint32_t length = 0;
    const uint8_t *bytes = bytes_of(message, &length);

    if (said->phrase == phrase_of(message) ||
        (is_firm(tag) && is_firm(said->tag) && tag.wire != said->tag.wire) || reading->run.has_slip ||
        !contains(said->bytes, said->length, bytes, length))
        return false;
    if (message->entry.kind == SICP_ENTRY_UNREAD)
        return true;
    /* A short piece of a reply may well be somewhere in its request. */
    if (reading->shape->framed && !reading->opens && length != said->length &&
        (length < SHORTEST_QUOTATION || memcmp(said->bytes + said->length - length, bytes, length) != 0))
        return false;
    /* Docklight, for one, may give the bytes again on a line of their own. */
    if (!reading->wording.word_count && !said->is_worded && !reading->wording.tag.strength)
        return is_latest && length == said->length && length > 2 && said->tag.strength &&
               said->time != SICP_NO_TIME && !message->line->time.kind;
    if (reading->wording.meaning & SICP_WORD_AGAIN || message->is_wrapped ||
        (!reading->wording.word_count && !said->is_worded && reading->wording.has_arrow_tag))
        return false;
    if (is_firm(said->tag) && !is_firm(tag) &&
        (is_latest || sicp_message_direction(message) == SICP_DIRECTION_REQUEST))
        return true;

    sicp_time time = time_of(message);
    return is_latest &&
           (time == SICP_NO_TIME || said->time == SICP_NO_TIME
                ? tag.strength || said->tag.strength || reading->wording.origin || reading->shape->lines > 1
                : ABS(time - said->time) < SAME_MOMENT);
}

/* A program may print the parts of a frame before it prints the whole. */
static bool is_part_of_next(const sicp_log_message *message, const sicp_log_message *end)
{
    uint32_t length = 0;
    const uint8_t *bytes = bytes_of(message, &length);

    if (message->reading->run.has_slip ||
        (message->entry.kind == SICP_ENTRY_BYTES && message->reading->shape->framed))
        return false;
    for (const sicp_log_message *next = message + 1; next < end && next - message <= NEXT_MESSAGES; next++) {
        if (sicp_message_is_bytes(next) && next->reading->shape != message->reading->shape &&
            message->reading->wording.word_count && next->reading->shape->framed &&
            next->link_index == message->link_index &&
            contains(next->entry.data, MIN(next->entry.length, REMEMBERED), bytes, length))
            return true;
    }
    return false;
}

/* Beside the hex, a program may print the same as text, with a mark for each byte that it cannot show. */
static bool is_lossy_copy(const sicp_log_message *message, const sicp_log_message *other)
{
    uint32_t length = 0;
    const uint8_t *text = bytes_of(message, &length);
    bool has_lost = false;

    if (!sicp_notation_is_string(message->reading->run.notation) || !sicp_message_is_bytes(other) ||
        other->entry.length < length || length < SHORTEST_QUOTATION ||
        sicp_notation_is_string(other->reading->run.notation))
        return false;
    for (uint32_t i = 0; i < length; i++) {
        if (text[i] == other->entry.data[i])
            continue;
        if (!sicp_is_one_of((char)text[i], "?.") || g_ascii_isprint(other->entry.data[i]))
            return false;
        has_lost = true;
    }
    return has_lost;
}

static bool is_lossy_copy_of_neighbour(const sicp_log_message *message, const GArray *messages)
{
    const sicp_log_message *first = &g_array_index(messages, sicp_log_message, 0);

    return (message + 1 < first + messages->len && is_lossy_copy(message, message + 1)) ||
           (message > first && is_lossy_copy(message, message - 1));
}

static void remember(history *past, const sicp_log_message *message)
{
    saying *said = &past->latest;
    uint32_t length = MIN(message->entry.length, REMEMBERED);

    if (!message->is_wrapped && (said->phrase != phrase_of(message) || message->reading->opens)) {
        if (said->phrase != phrase_of(message))
            past->earlier = *said;
        if (said->phrase != phrase_of(message) || !message->reading->wording.word_count)
            said->length = 0;
        said->phrase = phrase_of(message);
        said->tag = message->caption.tag;
        said->is_worded = message->reading->wording.word_count;
    }
    if (said->length + length > REMEMBERED) {
        uint8_t kept = (uint8_t)MIN(REMEMBERED / 2, REMEMBERED - length);

        memmove(said->bytes, said->bytes + said->length - MIN(kept, said->length), MIN(kept, said->length));
        said->length = MIN(kept, said->length);
    }
    memcpy(said->bytes + said->length, message->entry.data + message->entry.length - length, length);
    said->length += (uint8_t)length;
    said->time = time_of(message);
}

static bool is_hearsay(const sicp_log_message *message)
{
    return message->reading->wording.meaning & SICP_WORD_HEARSAY &&
           message->caption.tag.strength < SICP_TAG_CERTAIN;
}

void sicp_repeats_drop(sicp_repeats *repeats, GArray *messages)
{
    SICP_FOREACH_MESSAGE (message, messages) {
        if (sicp_message_is_bytes(message) && !is_hearsay(message) && is_firm(message->caption.tag) &&
            message->reading->opens)
            repeats->has_witness[message->reading->direction] = true;
    }
    SICP_FOREACH_MESSAGE (message, messages) {
        if (!message->reading || message->entry.kind == SICP_ENTRY_NOTHING)
            continue;
        if (message->link_index >= repeats->histories->len)
            g_array_set_size(repeats->histories, message->link_index + 1);

        history *past = &g_array_index(repeats->histories, history, message->link_index);
        if ((is_hearsay(message) && message->reading->opens &&
             repeats->has_witness[message->reading->direction]) ||
            is_repeat_of(&past->latest, message, true) || is_repeat_of(&past->earlier, message, false) ||
            is_part_of_next(message, message_end) || is_lossy_copy_of_neighbour(message, messages)) {
            repeats->count += message->entry.kind == SICP_ENTRY_BYTES;
            message->entry.kind = SICP_ENTRY_NOTHING;
        } else if (message->entry.kind == SICP_ENTRY_BYTES) {
            remember(past, message);
        }
    }
}
