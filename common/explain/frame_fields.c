/* Walks a frame field by field, merging what its readings say. */
#include "common/explain/value.h"
#include "common/explain/wording.h"

typedef struct {
    const sicp_frame *frame;
    void (*visit)(const sicp_field *field, void *user);
    void *user;
    unsigned count;
    unsigned dialects[SICP_MAX_READINGS];
    sicp_reading readings[SICP_MAX_READINGS];
} walk;

static void emit(const walk *w, sicp_field field)
{
    field.info = sicp_catalog_field_at(w->frame->catalog, field.index);
    w->visit(&field, w->user);
}

static void emit_raw(const walk *w, size_t offset, size_t length, bool is_wrong)
{
    char buffer[SICP_VALUE_TEXT_SIZE];
    sicp_text text = sicp_text_start(buffer, sizeof buffer);

    sicp_text_add_hex(&text, w->frame->bytes + offset, length);
    emit(w, (sicp_field){.index = SICP_FIELD_DATA,
                         .text = buffer,
                         .offset = (uint16_t)offset,
                         .length = (uint16_t)length,
                         .is_plain = true,
                         .is_wrong = is_wrong});
}

static void remark_on_tail(const sicp_frame *frame, sicp_text *text, const sicp_slot *slot, bool *is_wrong)
{
    const sicp_layout *layout = frame->layout;
    const uint8_t *seen = frame->bytes + frame->length - layout->tail_size;
    uint8_t right[SICP_MAX_TAIL];

    sicp_layout_right_tail(layout, frame->bytes, frame->length, right);
    *is_wrong = slot->field == SICP_FIELD_CHECKSUM
                    ? sicp_slot_read(slot, seen) != sicp_slot_read(slot, right)
                    : memcmp(seen + slot->at, right + slot->at, slot->size) != 0;
    if (*is_wrong) {
        sicp_text_add(text, ", should be ");
        sicp_text_add_hex(text, right + slot->at, slot->size);
    }
}

/* Adds what there is to say after the value of an element of the head. Returns whether it is wrong. */
static bool remark_on_head(const walk *w, sicp_text *text, const sicp_slot *slot)
{
    const sicp_frame *frame = w->frame;
    const sicp_framing *framing = sicp_frame_framing(frame);
    const char *kind = sicp_form_kind_name(frame->message.kind);
    size_t wrong = w->readings[0].wrong_fixed;

    if (slot->field == SICP_FIELD_HEADER && !slot->at) {
        sicp_text_add(text, frame->direction == SICP_DIRECTION_REQUEST ? " (request)" : " (reply)");
    } else if (slot->field == SICP_FIELD_ID && sicp_frame_is_to_many(frame)) {
        sicp_text_add(text, frame->message.address == SICP_ADDRESS_ALL ? " (broadcast)" : " (group)");
    } else if (slot->field == SICP_FIELD_TYPE && frame->message.kind != SICP_FORM_ANY) {
        sicp_text_add_format(text, " (%s)", kind ? kind : "undefined");
    } else if (slot->field == SICP_FIELD_STATUS) {
        const sicp_choice *status = sicp_choice_find(framing->status->choices,
                                                     (unsigned)sicp_frame_status_field(frame), SICP_IN_BOTH);

        if (status)
            sicp_text_add_format(text, " (%s)", status->name);
    } else if (slot->field == SICP_FIELD_CODE) {
        return w->readings[0].data.fit == SICP_FIT_UNKNOWN_CODE || !(frame->shown_in & frame->candidates);
    } else if (slot->field == SICP_FIELD_LENGTH && frame->shape == SICP_SHAPE_BAD_LENGTH) {
        if (sicp_frame_has_tail(frame))
            sicp_text_add_format(text, ", should be %u", (unsigned)frame->length - frame->layout->uncounted);
        return true;
    }
    return wrong && wrong >= slot->at && wrong < slot->at + slot->size;
}

/* `start` is where the head or the tail begins. */
static void emit_slot(const walk *w, const sicp_slot *slot, size_t start)
{
    const sicp_frame *frame = w->frame;
    const uint8_t *bytes = frame->bytes + start;
    bool is_text = slot->spelling != SICP_SPELT_BINARY && slot->spelling != SICP_SPELT_LOW_FIRST;
    bool is_number = slot->spelling == SICP_SPELT_HEX || slot->spelling == SICP_SPELT_DECIMAL;
    int number = slot->field == SICP_FIELD_ID ? frame->id
                 : is_text && !is_number      ? sicp_slot_read(&(sicp_slot){slot->at, slot->size}, bytes)
                                              : sicp_slot_read(slot, bytes);
    char buffer[SICP_TEXT_SIZE];
    sicp_text text = sicp_text_start(buffer, sizeof buffer);
    bool is_wrong = false;

    if (sicp_field_entry_at(slot->field)->info.type == SICP_TYPE_NUMBER && number >= 0)
        sicp_text_add_number(&text, (unsigned)number);
    else if (is_text)
        sicp_text_add_escaped(&text, bytes + slot->at, slot->size);
    else
        sicp_text_add_hex(&text, bytes + slot->at, slot->size);

    /* A field that is best read in hex holds one byte, so the text of a wider one says more. */
    size_t plain_length = slot->size == 1 && !is_text ? text.length : 0;
    if (sicp_field_entry_at(slot->field)->info.type == SICP_TYPE_NUMBER)
        plain_length = text.length;
    if (start)
        remark_on_tail(frame, &text, slot, &is_wrong);
    else
        is_wrong = remark_on_head(w, &text, slot);
    emit(w, (sicp_field){.index = slot->field,
                         .text = buffer,
                         .value = (uint32_t)MAX(number, 0),
                         .offset = (uint16_t)(start + slot->at),
                         .length = slot->size,
                         .is_plain = text.length == plain_length,
                         .is_wrong = is_wrong});
}

/* Returns how much of the frame that covered. */
static size_t emit_head(const walk *w)
{
    const sicp_layout *layout = w->frame->layout;
    size_t end = 0;

    for (const sicp_slot *slot = layout->slots; slot < layout->slots + layout->head_slot_count; slot++) {
        if (slot->at + slot->size > w->frame->length)
            break;
        emit_slot(w, slot, 0);
        end = (size_t)slot->at + slot->size;
    }
    return end;
}

static void emit_tail(const walk *w)
{
    const sicp_layout *layout = w->frame->layout;

    for (unsigned i = layout->head_slot_count; i < layout->slot_count; i++)
        emit_slot(w, &layout->slots[i], w->frame->length - layout->tail_size);
}

static const sicp_value *find_same(const sicp_reading *reading, const sicp_value *value)
{
    for (unsigned i = 0; i < reading->data.count; i++) {
        if (reading->data.values[i].field == value->field && reading->data.values[i].offset == value->offset)
            return &reading->data.values[i];
    }
    return NULL;
}

static bool value_is_wrong(const sicp_reading *reading, const sicp_value *value)
{
    const sicp_data *data = &reading->data;

    return !value->valid || (value->length && value->offset == reading->wrong_fixed) ||
           (data->broken_rule && value->offset >= data->rule_offset &&
            value->offset < data->rule_offset + data->rule_length);
}

/* Emits a value of readings[first], unless an earlier reading has it too. */
static void emit_value(const walk *w, unsigned first, const sicp_value *value)
{
    char buffer[SICP_VALUE_TEXT_SIZE];
    sicp_text text = sicp_text_start(buffer, sizeof buffer);
    sicp_wording wording;
    unsigned sharing = 0;

    wording.count = 0;
    for (unsigned i = 0; i < w->count; i++) {
        const sicp_value *same = find_same(&w->readings[i], value);

        if (!same)
            continue;
        if (i < first)
            return;

        sicp_text version = sicp_wording_begin(&wording);
        sicp_value_add_text(&version, w->frame, same);
        sicp_wording_end(&wording, w->dialects[i]);
        sharing++;
    }

    bool agreed = sharing == w->count && wording.count == 1;
    sicp_wording_add(&text, w->frame->catalog, &wording, !agreed);
    emit(w, (sicp_field){.index = value->field,
                         .text = buffer,
                         .value = (uint32_t)sicp_value_number(w->frame, value),
                         .offset = value->offset,
                         .length = value->length,
                         .is_plain = agreed && sicp_value_is_number(w->frame, value),
                         .is_wrong = value_is_wrong(&w->readings[first], value)});
}

/* A sub-command, and what ends a Get, belong to no parameter. */
static void emit_mark(const walk *w, sicp_field_id field, size_t offset, size_t length, const char *remark)
{
    const uint8_t *bytes = w->frame->bytes + offset;
    sicp_spelling spelling = w->frame->layout->data_spelling;
    char buffer[SICP_TEXT_SIZE];
    sicp_text text = sicp_text_start(buffer, sizeof buffer);
    sicp_unspelt spelt = {0};

    sicp_unspell(spelling, bytes, length, sicp_spelling_is_hex(spelling) ? SIZE_MAX : 0, &spelt);
    if (spelling == SICP_SPELT_TEXT)
        sicp_text_add_escaped(&text, bytes, length);
    else
        sicp_text_add_hex(&text, spelt.bytes, spelt.size);
    sicp_text_add(&text, remark);
    emit(w, (sicp_field){.index = field,
                         .text = buffer,
                         .value = spelt.bytes[0],
                         .offset = (uint16_t)offset,
                         .length = (uint16_t)length});
}

/* Returns where the data ends. */
static size_t emit_data(const walk *w, size_t start)
{
    size_t end = sicp_frame_has_head(w->frame) ? start + sicp_frame_data_size(w->frame) : w->frame->length;
    const sicp_data *first = &w->readings[0].data;
    unsigned next[SICP_MAX_READINGS] = {0};
    size_t used = CLAMP(first->whole.offset, start, end);

    if (used > start)
        emit_mark(w, SICP_FIELD_FUNCTION, start, used - start, " (sub-command)");
    for (size_t offset = start; offset <= end; offset++) {
        for (unsigned i = 0; i < w->count; i++) {
            const sicp_reading *reading = &w->readings[i];

            while (next[i] < reading->data.count && reading->data.values[next[i]].offset == offset)
                emit_value(w, i, &reading->data.values[next[i]++]);
            used = MAX(used, reading->data.unused.offset);
        }
    }
    if (used < end && used == (size_t)first->whole.offset + first->whole.length)
        emit_mark(w, SICP_FIELD_TYPE, used, end - used, " (get)");
    else if (used < end)
        emit_raw(w, used, end - used, first->fit == SICP_FIT_BAD_SIZE);
    return end;
}

void sicp_frame_foreach_field(const sicp_frame *frame, void (*visit)(const sicp_field *field, void *user),
                              void *user)
{
    walk w;

    w.frame = frame;
    w.visit = visit;
    w.user = user;
    w.count = 0;
    if (sicp_frame_is_junk(frame)) {
        emit_raw(&w, 0, frame->length, true);
        return;
    }

    sicp_dialect_set rest = frame->shown_in;
    do {
        w.dialects[w.count] = sicp_dialects_take(&rest);
        sicp_read(frame->catalog->dialects[w.dialects[w.count]], frame, &w.readings[w.count]);
        w.count++;
    } while (rest && w.count < SICP_MAX_READINGS);

    size_t end = emit_data(&w, emit_head(&w));
    if (sicp_frame_has_tail(frame))
        emit_tail(&w);
    else if (end < frame->length) /* the start of a tail that was cut short */
        emit_raw(&w, end, frame->length - end, false);
}
