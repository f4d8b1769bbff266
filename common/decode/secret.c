#include "common/decode/secret.h"

#include "common/decode/reading.h"
#include "common/framing/change.h"

/* The functions here give the offset at which a secret starts, or this. */
#define NOWHERE SIZE_MAX

/* NULL if no secret value is there. */
static const sicp_value *first_secret(const sicp_data *data)
{
    for (const sicp_value *value = data->values; value < data->values + data->count; value++) {
        if (value->param->is_secret && value->length)
            return value;
    }
    return NULL;
}

/* A refusal holds an error code, or else the data that it refuses. Only the request can tell which. */
static bool may_repeat_request(const sicp_frame *refusal)
{
    sicp_command_key own = refusal->message.key;

    return refusal->message.request_key ? sicp_key_starts_with(refusal->message.request_key, own)
                                        : sicp_frame_data_size(refusal) > 2;
}

static size_t find_in_dialect(const sicp_frame *frame, const sicp_dialect_table *dialect)
{
    sicp_reading reading;

    sicp_read(dialect, frame, &reading);

    /* A reply that its dialect does not know may repeat a Set, as an echo does. */
    const sicp_command *command = reading.command
                                      ? reading.command
                                      : sicp_dialect_uses(dialect, frame->message.key, frame->direction)->set;
    const sicp_data *data = &reading.data;
    const sicp_value *secret = first_secret(data);

    if (!command || !sicp_command_has_secret(command) || !data->whole.length)
        return NOWHERE;
    if (reading.outcome == SICP_OUTCOME_REFUSAL)
        return may_repeat_request(frame) ? data->whole.offset : NOWHERE;
    /* Where bytes are missing or extra, the secret may have moved into any other value. */
    if (data->fit == SICP_FIT_BAD_SIZE || frame->shape > SICP_SHAPE_BAD_TRAILER || !data->count)
        return data->whole.offset;
    return secret ? secret->offset : NOWHERE;
}

/* The dialects in which the frame's code may be that of a command with a secret. */
static sicp_dialect_set suspects(const sicp_frame *frame)
{
    const sicp_catalog *catalog = frame->catalog;

    return frame->code < 0
               ? 0
               : catalog->with_secret[frame->code] & catalog->of_framing[sicp_frame_framing(frame)->index];
}

static size_t find_in_frame(const sicp_frame *frame)
{
    sicp_dialect_set dialects = suspects(frame);
    sicp_dialect_set own = frame->candidates | frame->shown_in;
    size_t start = NOWHERE;

    /* Another dialect has a say only on a frame that the display's own do not understand. */
    if (dialects & ~own && sicp_read_fitting(frame, own, SICP_FIT_GOOD))
        dialects &= own;
    while (dialects) {
        size_t found = find_in_dialect(frame, frame->catalog->dialects[sicp_dialects_take(&dialects)]);

        start = MIN(start, found);
    }
    return start;
}

/* For a frame that is only a guess: the secret must look like one, or else noise would often be masked. */
static size_t find_in_guess(const sicp_frame *guess)
{
    for (sicp_dialect_set rest = suspects(guess); rest;) {
        sicp_reading reading;

        sicp_read(guess->catalog->dialects[sicp_dialects_take(&rest)], guess, &reading);

        const sicp_value *secret = first_secret(&reading.data);
        if (secret && secret->valid)
            return secret->offset;
    }
    return NOWHERE;
}

/* The byte that spoiled the checksum may be one of those that name the command. */
static size_t find_behind_wrong_key(const sicp_catalog *catalog, const sicp_layout *layout,
                                    const uint8_t *seen, size_t length)
{
    size_t end = MIN(layout->head_size + 1U, length);
    uint8_t bytes[SICP_MAX_FRAME];

    if (!layout->algorithm || !(catalog->secret_framings & sicp_framing_bit(layout->framing)) ||
        length < layout->min_size || sicp_layout_declared_size(layout, seen) != length)
        return NOWHERE;
    memcpy(bytes, seen, length);
    for (size_t at = layout->code.at; at < end; at++) {
        for (unsigned value = 0; value <= UINT8_MAX; value++) {
            bytes[at] = (uint8_t)value;
            if (!sicp_layout_tail_fits(layout, bytes, length))
                continue;

            const sicp_frame guess = sicp_frame_of(catalog, layout, bytes, length);
            size_t start = find_in_guess(&guess);
            if (start != NOWHERE)
                return start;
        }
        bytes[at] = seen[at];
    }
    return NOWHERE;
}

/* Takes the junk for a frame whose code is at `code_at`. What it lacks of the head is made up, and one byte
 * of the head may be wrong. */
static size_t find_by_code(const sicp_catalog *catalog, const sicp_layout *layout, const uint8_t *junk,
                           size_t length, size_t code_at)
{
    size_t lacking = layout->code.at - MIN(code_at, layout->code.at);
    size_t skipped = code_at + lacking - layout->code.at;
    size_t size = MIN(lacking + length - skipped, SICP_MAX_FRAME);
    uint8_t bytes[SICP_MAX_FRAME];
    unsigned wrong = 0;

    if (size <= layout->head_size)
        return NOWHERE;
    memcpy(bytes, layout->head, lacking);
    memcpy(bytes + lacking, junk + skipped, size - lacking);
    for (const sicp_byte_check *check = layout->checks; check < layout->checks + layout->check_count;
         check++) {
        if (check->at >= lacking && !sicp_byte_passes(check, bytes[check->at])) {
            if (wrong++)
                return NOWHERE;
            bytes[check->at] = layout->head[check->at];
        }
    }

    /* Its tail may be there or not. */
    for (unsigned is_cut = 0; is_cut <= 1; is_cut++) {
        const sicp_frame guess =
            sicp_frame_shaped(catalog, layout, is_cut ? SICP_SHAPE_TRUNCATED : SICP_SHAPE_GOOD, bytes, size);
        size_t start = find_in_guess(&guess);

        if (start != NOWHERE)
            return start - lacking + skipped;
    }
    return NOWHERE;
}

static size_t find_in_bytes(const sicp_catalog *catalog, const uint8_t *bytes, size_t length)
{
    size_t start = NOWHERE;

    for (sicp_framings rest = catalog->secret_framings; rest;) {
        const sicp_framing *framing = catalog->framings[sicp_framings_take(&rest)];

        for (const sicp_layout *layout = framing->layouts; layout->framing; layout++) {
            size_t whole = find_behind_wrong_key(catalog, layout, bytes, length);

            start = MIN(start, whole);
            for (size_t at = 0; layout->code.size && at + layout->code.size < length; at++) {
                int first = layout->code.spelling == SICP_SPELT_HEX
                                ? sicp_slot_read(&(sicp_slot){0, 2, SICP_SPELT_HEX}, bytes + at)
                                : bytes[at];

                if (first >= 0 && catalog->with_secret[first] & catalog->of_framing[framing->index]) {
                    size_t found = find_by_code(catalog, layout, bytes, length, at);

                    start = MIN(start, found);
                }
            }
        }
    }
    return start;
}

/* Whether pairs of hex digits in the text spell a frame with a secret, whatever is between the pairs. */
static bool spells_secret(const sicp_catalog *catalog, const uint8_t *text, size_t length)
{
    uint8_t bytes[SICP_MAX_FRAME];
    size_t count = 0;

    for (size_t at = 0; at + 1 < length && count < sizeof bytes; at++) {
        int byte = sicp_slot_read(&(sicp_slot){0, 2, SICP_SPELT_HEX}, text + at);

        if (byte >= 0) {
            bytes[count++] = (uint8_t)byte;
            at++;
        }
    }
    return find_in_bytes(catalog, bytes, count) != NOWHERE;
}

static bool was_secret_before_change(const sicp_frame *changed)
{
    const sicp_original original = sicp_change_undo(changed, sicp_read_rate);

    if (!original.length)
        return false;

    const sicp_frame meant =
        sicp_frame_of(changed->catalog, original.layout, original.bytes, original.length);
    return find_in_frame(&meant) != NOWHERE;
}

static size_t find_in_junk(const sicp_frame *junk)
{
    bool is_changed = junk->shape == SICP_SHAPE_HEX_TEXT || junk->shape == SICP_SHAPE_CHANGED;

    if (junk->follows_secret || (is_changed && was_secret_before_change(junk)) ||
        spells_secret(junk->catalog, junk->bytes, junk->length))
        return 0;
    return find_in_bytes(junk->catalog, junk->bytes, junk->length);
}

/* The delimiter gives nothing away, and is often what is wrong. */
static bool ends_in_delimiter(const sicp_frame *frame)
{
    uint8_t last = frame->bytes[frame->length - 1];

    if (sicp_frame_is_junk(frame) || !sicp_frame_has_tail(frame) || !frame->layout->has_delimiter)
        return false;
    return frame->layout->slots[frame->layout->slot_count - 1].field != SICP_FIELD_CHECKSUM &&
           (last == frame->layout->tail[frame->layout->tail_size - 1] || last == '\n');
}

sicp_extent sicp_frame_secret(const sicp_frame *frame)
{
    size_t start = sicp_frame_is_junk(frame) ? find_in_junk(frame) : find_in_frame(frame);

    if (start == NOWHERE && frame->shape == SICP_SHAPE_BAD_TRAILER)
        start = find_behind_wrong_key(frame->catalog, frame->layout, frame->bytes, frame->length);
    if (start >= frame->length)
        return (sicp_extent){0, 0};
    return (sicp_extent){(uint16_t)start, (uint16_t)(frame->length - ends_in_delimiter(frame) - start)};
}

bool sicp_frame_may_spill_secret(const sicp_frame *frame)
{
    for (sicp_dialect_set rest = suspects(frame); rest;) {
        const sicp_key_uses *uses = sicp_dialect_uses(frame->catalog->dialects[sicp_dialects_take(&rest)],
                                                      frame->message.key, frame->direction);

        if (uses->set && sicp_command_has_secret(uses->set))
            return true;
    }
    return sicp_frame_has_secret(frame);
}
