#include "sniffer/logs/guess/copies.h"

#include <inttypes.h>
#include <string.h>

enum {
    REMEMBERED = 96, /* bytes */
    KINDS = 1021,
    NEIGHBOURS = 3, /* messages after a quotation, in which its source is sought */
    LINES_LISTED = 3,
};

#define SAME_EXCHANGE (450 * SICP_MILLISECOND)

/* What lines of one kind have said in a row, on one link. */
typedef struct {
    uint64_t kind;
    sicp_time time;
    sicp_tag tag;
    uint8_t length;
    uint8_t bytes[REMEMBERED];
} saying;

/* Lines with the same words and notation. */
typedef struct {
    uint64_t key;
    uint64_t lines;
    uint64_t repeats;
} kind;

/* How a message repeats an earlier one. */
typedef struct {
    bool is_repeat;
    bool is_of_latest;
    sicp_time gap; /* SICP_NO_TIME if the times cannot tell */
} repeat;

struct sicp_copies {
    GArray *sayings;       /* for each link, the latest and the one before it */
    kind kinds[KINDS];     /* each in the place that it hashes to */
    uint64_t frames[3][2]; /* by sicp_direction: good ones that were new, and that were repeats */
    uint64_t count;
    uint64_t lines[LINES_LISTED];
};

sicp_copies *sicp_copies_new(void)
{
    return g_memdup2(&(sicp_copies){g_array_new(FALSE, TRUE, sizeof(saying[2]))}, sizeof(sicp_copies));
}

void sicp_copies_free(sicp_copies *copies)
{
    g_array_unref(copies->sayings);
    g_free(copies);
}

static uint64_t key_of(const sicp_log_message *message)
{
    const sicp_log_reading *reading = message->reading;
    sicp_notation notation = reading->run.notation;

    /* A short string may fit each way of writing backslashes, so those do not tell kinds of line apart. */
    if (notation == SICP_NOTATION_HEX_ESCAPES || notation == SICP_NOTATION_DECIMAL_ESCAPES)
        notation = SICP_NOTATION_C_ESCAPES;
    return reading->wording.phrase + (reading->wording.word_count ? notation : 0);
}

static kind *kind_of(sicp_copies *copies, const sicp_log_message *message)
{
    kind *known = &copies->kinds[key_of(message) % KINDS];

    if (known->key != key_of(message))
        *known = (kind){key_of(message)};
    return known;
}

static bool is_firm(sicp_tag tag)
{
    return tag.strength >= SICP_TAG_FIRM;
}

/* A string may have ? or . for each byte that it cannot show. */
static bool is_within(const sicp_log_message *message, const uint8_t *bytes, size_t length)
{
    const sicp_run *run = &message->reading->run;
    bool is_read = message->entry.kind == SICP_ENTRY_BYTES;
    const uint8_t *part =
        is_read ? message->entry.data : sicp_log_reading_bytes(message->line, message->reading);
    size_t size = is_read ? message->entry.length : run->length;
    bool may_be_lossy = sicp_notation_is_string(run->notation) && size > 3;

    for (const uint8_t *at = bytes; size && !run->has_slip && at + size <= bytes + MIN(length, REMEMBERED);
         at++) {
        size_t same = 0;

        while (same < size &&
               (at[same] == part[same] ||
                (may_be_lossy && sicp_is_one_of((char)part[same], "?.") && !g_ascii_isprint(at[same]))))
            same++;
        if (same == size)
            return true;
    }
    return false;
}

static repeat find_repeat(const saying *said, const sicp_log_message *message)
{
    const sicp_tag tag = message->caption.tag;
    sicp_time time = sicp_message_time(message);

    for (unsigned age = 0; age < 2; age++, said++) {
        /* The same bytes under the opposite word are an echo. */
        if (said->kind == key_of(message) ||
            (is_firm(tag) && (age || (is_firm(said->tag) && tag.wire != said->tag.wire))) ||
            !is_within(message, said->bytes, said->length))
            continue;
        if (said->time == SICP_NO_TIME || time == SICP_NO_TIME)
            return (repeat){true, !age, said->time == time ? SICP_NO_TIME : 0};
        if (!message->caption.time.written.fraction_digits && ABS(time - said->time) <= SICP_SECOND)
            return (repeat){true, !age, SICP_NO_TIME};
        return (repeat){true, !age, ABS(time - said->time)};
    }
    return (repeat){0};
}

static void remember(saying *said, const sicp_log_message *message)
{
    uint32_t length = MIN(message->entry.length, REMEMBERED);

    if (!message->entry.continues && said->kind != key_of(message)) {
        said[1] = said[0];
        said->kind = key_of(message);
        said->length = 0;
    }

    size_t kept = message->reading->opens && !message->reading->wording.word_count
                      ? 0
                      : MIN(said->length, REMEMBERED - length);
    memmove(said->bytes, said->bytes + said->length - kept, kept);
    memcpy(said->bytes + kept, message->entry.data + message->entry.length - length, length);
    said->length = (uint8_t)(kept + length);
    said->time = sicp_message_time(message);
    said->tag = message->caption.tag;
}

/* A program may print part of a frame, or a text form of it that has lost some bytes, and then the frame
 * itself. Returns that later message, or NULL. */
static const sicp_log_message *find_fuller(const sicp_log_message *message, const sicp_log_message *end)
{
    const sicp_log_reading *reading = message->reading;

    /* A byte or two can be found in almost any frame. */
    if (message->entry.kind == SICP_ENTRY_BYTES && message->entry.length <= 2)
        return NULL;
    if (reading->frames.framed || !reading->wording.word_count ||
        (reading->pattern->framed &&
         (!sicp_notation_is_string(reading->run.notation) ||
          !memchr(sicp_log_reading_bytes(message->line, reading), '?', reading->run.length))))
        return NULL;
    for (const sicp_log_message *next = message + 1; next < end && next - message <= NEIGHBOURS; next++) {
        if (sicp_message_is_bytes(next) && next->reading->pattern != reading->pattern &&
            next->link_index == message->link_index && next->reading->pattern->framed &&
            is_within(message, next->entry.data, next->entry.length) &&
            (!reading->pattern->framed || memcmp(sicp_log_reading_bytes(message->line, reading),
                                                 next->entry.data, reading->run.length) != 0))
            return next;
    }
    return NULL;
}

/* "Queued A6 01 ..." and "no answer to A6 01 ..." speak of bytes that other lines carry. */
static bool is_hearsay(const sicp_log_message *message)
{
    return (message->reading->wording.meaning & (SICP_WORD_HEARSAY | SICP_WORD_AGAIN)) == SICP_WORD_HEARSAY &&
           message->caption.tag.strength < SICP_TAG_CERTAIN && message->reading->opens;
}

/* What a message that repeats another becomes. */
static sicp_entry_kind judge_repeat(sicp_copies *copies, const sicp_log_message *message, repeat found)
{
    const kind *its = kind_of(copies, message);
    const uint64_t *frames = copies->frames[message->reading->direction];
    bool is_request = message->reading->direction == SICP_DIRECTION_REQUEST;
    bool is_timed = found.gap != SICP_NO_TIME;
    bool is_every_one = frames[1] * 4 >= frames[0] * 3 && (frames[1] > 1 || !is_request);

    /* Lines that never hold a frame may quote a part of one. */
    if (message->entry.kind == SICP_ENTRY_UNREAD ||
        (!sicp_line_pattern_is_traffic(message->reading->pattern) && message->reading->wording.word_count))
        return SICP_ENTRY_NOTHING;
    if (its->repeats * 4 < its->lines * 3 ||
        (is_request && message->reading->wording.meaning & SICP_WORD_AGAIN))
        return SICP_ENTRY_BYTES;
    if ((is_timed && found.gap <= SICP_SAME_INSTANT) ||
        (is_every_one && (!is_timed || found.gap < SAME_EXCHANGE || !found.is_of_latest)))
        return SICP_ENTRY_NOTHING;
    return (is_request && found.is_of_latest) || !message->reading->wording.word_count ? SICP_ENTRY_BYTES
                                                                                       : SICP_ENTRY_UNREAD;
}

static void drop(sicp_copies *copies, sicp_log_message *message)
{
    if (message->entry.kind == SICP_ENTRY_BYTES && copies->count++ < LINES_LISTED)
        copies->lines[copies->count - 1] = message->entry.line;
    message->entry.kind = SICP_ENTRY_NOTHING;
}

static repeat learn(sicp_copies *copies, sicp_log_message *message, const sicp_log_message *end)
{
    if (message->link_index >= copies->sayings->len)
        g_array_set_size(copies->sayings, message->link_index + 1);

    saying *said = (saying *)(void *)copies->sayings->data + 2 * (size_t)message->link_index;
    const sicp_log_message *fuller = find_fuller(message, end);
    if (fuller) {
        kind_of(copies, fuller)->repeats++;
        drop(copies, message);
        return (repeat){0};
    }

    repeat found = find_repeat(said, message);
    if (is_hearsay(message) || message->entry.kind != SICP_ENTRY_BYTES)
        return found;
    kind_of(copies, message)->lines++;
    kind_of(copies, message)->repeats += found.is_repeat;
    for (size_t direction = 0; direction < G_N_ELEMENTS(copies->frames); direction++)
        copies->frames[direction][found.is_repeat] += message->reading->completed[direction];
    if (!found.is_repeat)
        remember(said, message);
    return found;
}

void sicp_copies_drop(sicp_copies *copies, GArray *messages)
{
    g_autofree repeat *repeats = g_new0(repeat, messages->len);
    repeat *found = repeats;

    SICP_FOREACH_MESSAGE (message, messages) {
        if (message->reading && message->entry.kind != SICP_ENTRY_NOTHING)
            *found = learn(copies, message, message_end);
        found++;
    }
    found = repeats;
    SICP_FOREACH_MESSAGE (message, messages) {
        sicp_entry_kind fate = message->entry.kind;
        bool is_retry = found->is_of_latest && is_firm(message->caption.tag) &&
                        found->gap > SICP_SAME_INSTANT && found->gap < SAME_EXCHANGE;

        if (sicp_message_is_bytes(message) && is_hearsay(message))
            fate = copies->frames[message->reading->direction][0] && !is_retry ? SICP_ENTRY_NOTHING : fate;
        else if (found->is_repeat)
            fate = judge_repeat(copies, message, *found);
        if (fate == SICP_ENTRY_NOTHING)
            drop(copies, message);
        else if (fate != message->entry.kind)
            sicp_log_entry_set_unread(&message->entry, message->line->text);
        found++;
    }
}

void sicp_copies_describe(const sicp_copies *copies, GString *text)
{
    if (copies->count)
        g_string_append_printf(text, "; left out as repeats: %" PRIu64 " (line%s", copies->count,
                               copies->count > 1 ? "s" : "");
    for (unsigned i = 0; i < MIN(copies->count, LINES_LISTED); i++)
        g_string_append_printf(text, "%s %" PRIu64, i ? "," : "", copies->lines[i]);
    if (copies->count)
        g_string_append(text, copies->count > LINES_LISTED ? ", ...)" : ")");
}
