#include "common/framing/message.h"

static bool has_come(const sicp_frame *frame, const sicp_slot *slot)
{
    return slot->size && frame->length >= slot->at + slot->size;
}

sicp_address_kind sicp_framing_address(const sicp_framing *framing, int id)
{
    if (id < 0)
        return SICP_ADDRESS_ONE;
    if (id == framing->broadcast_id)
        return SICP_ADDRESS_ALL;
    if (id == framing->wildcard_id)
        return SICP_ADDRESS_ANY;
    return sicp_byte_set_has(&framing->group_ids, (unsigned)id) ? SICP_ADDRESS_GROUP : SICP_ADDRESS_ONE;
}

static int read_id(const sicp_frame *frame)
{
    const sicp_layout *layout = frame->layout;

    if (!has_come(frame, &layout->id))
        return -1;
    if (G_UNLIKELY(frame->bytes[layout->id.at] == layout->framing->low_broadcast_byte))
        return layout->framing->broadcast_id;

    int id = sicp_slot_read(&layout->id, frame->bytes);
    return MIN(id, INT16_MAX);
}

/* Sibling forms differ in a fixed byte, so the kind is known only once every such byte has been seen. */
static sicp_form_kind read_kind(const sicp_frame *frame)
{
    const sicp_layout *layout = frame->layout;

    if (frame->length < layout->proof_size)
        return SICP_FORM_UNKNOWN;
    for (const sicp_byte_check *check = layout->checks; check < layout->checks + layout->check_count;
         check++) {
        if (!sicp_byte_passes(check, frame->bytes[check->at]) &&
            sicp_layout_slot_at(layout, check->at)->field == SICP_FIELD_TYPE)
            return SICP_FORM_UNKNOWN;
    }
    return layout->kind;
}

/* The key is the code, and then as much of the data as fits. */
static void set_key(sicp_frame *frame, sicp_command_key code)
{
    const sicp_layout *layout = frame->layout;
    const uint8_t *data = sicp_frame_data(frame);
    size_t size = frame->message.data_length;
    sicp_unspelt unspelt;

    if (G_UNLIKELY(sicp_spelling_is_hex(layout->data_spelling))) {
        /* Plain text further on may make the count odd, which must not pass for a lost leading zero. */
        if (layout->data_spelling == SICP_SPELT_HEX && size > 1)
            size -= size % 2;
        sicp_unspell(layout->data_spelling, data, size, SIZE_MAX, &unspelt);
        data = unspelt.bytes;
        size = unspelt.size;
    }
    frame->message.code_size = (uint8_t)sicp_key_size(code);
    frame->message.key = sicp_key_extend(code, data, size);
    frame->code = (int16_t)sicp_key_byte(code, 0);
}

/* A frame that was cut short may still hold the start of its tail, which is no data. */
static size_t measure_data(const sicp_frame *frame)
{
    const sicp_layout *layout = frame->layout;

    if (G_LIKELY(sicp_frame_has_tail(frame)))
        return (size_t)frame->length - layout->head_size - layout->tail_size;

    size_t declared = sicp_frame_declared_size(frame);
    size_t end = declared ? MIN(frame->length, declared - layout->tail_size) : frame->length;
    return end > layout->head_size ? end - layout->head_size : 0;
}

void sicp_frame_parse(sicp_frame *frame, const sicp_layout *layout)
{
    frame->layout = layout;
    frame->direction = layout->direction;

    bool has_id = layout->id.size;
    bool is_of_display = sicp_frame_has_head(frame) && layout->kind != SICP_FORM_ENCRYPTION;
    int id = has_id ? read_id(frame) : is_of_display ? layout->framing->first_id : -1;
    frame->id = (int16_t)id;
    frame->message.address = (uint8_t)(has_id ? sicp_framing_address(layout->framing, id) : SICP_ADDRESS_ANY);
    frame->message.kind = (uint8_t)(layout->kind == SICP_FORM_ANY ? SICP_FORM_ANY : read_kind(frame));
    frame->message.data_length = (uint16_t)measure_data(frame);
    set_key(frame, has_come(frame, &layout->code) ? sicp_layout_code(layout, frame->bytes)
                                                  : sicp_key_start(layout->family));
}

sicp_frame sicp_frame_shaped(const sicp_catalog *catalog, const sicp_layout *layout, sicp_shape shape,
                             const uint8_t *bytes, size_t length)
{
    sicp_frame frame = {.time = SICP_NO_TIME,
                        .latency = SICP_NO_TIME,
                        .bytes = bytes,
                        .length = (uint16_t)length,
                        .request_code = -1,
                        .request_item = -1,
                        .shape = (uint8_t)shape,
                        .is_old = layout->is_old,
                        .candidates = catalog->of_framing[layout->framing->index] & catalog->candidates,
                        .catalog = catalog};

    sicp_frame_parse(&frame, layout);
    return frame;
}

sicp_frame sicp_frame_of(const sicp_catalog *catalog, const sicp_layout *layout, const uint8_t *bytes,
                         size_t length)
{
    const sicp_layout *sibling =
        sicp_layout_failed_check(layout, bytes, length) ? sicp_layout_built(layout, bytes, length) : NULL;

    return sicp_frame_shaped(catalog, sibling ? sibling : layout, SICP_SHAPE_GOOD, bytes, length);
}

void sicp_frame_answer(sicp_frame *reply, const sicp_frame *request)
{
    reply->request = request->number;
    reply->request_code = request->code;
    reply->request_item = sicp_frame_item(request);
    reply->request_kind = request->kind;
    reply->request_shown_in = request->shown_in;
    reply->message.request_key = request->code < 0 ? 0 : request->message.key;
    if (!sicp_frame_is_junk(reply) && sicp_frame_has_head(reply) && !sicp_frame_names_command(reply) &&
        request->code >= 0 && sicp_frame_framing(reply) == sicp_frame_framing(request))
        set_key(reply, sicp_frame_code(request));
}

void sicp_frame_keep(sicp_frame *frame, uint8_t *buffer, size_t size)
{
    frame->bytes = memcpy(buffer, frame->bytes, MIN(frame->length, size));
    if (G_UNLIKELY(frame->length > size)) {
        frame->length = (uint16_t)size;
        frame->message.data_length = (uint16_t)(size - frame->layout->head_size - frame->layout->tail_size);
    }
}

sicp_extent sicp_frame_extent(const sicp_frame *frame, sicp_field_id field)
{
    const sicp_layout *layout = frame->layout;

    for (const sicp_slot *slot = layout->slots; slot < layout->slots + layout->head_slot_count; slot++) {
        if (slot->field == field && has_come(frame, slot))
            return (sicp_extent){slot->at, slot->size};
    }
    return (sicp_extent){0, 0};
}

sicp_extent sicp_frame_wrong_tail(const sicp_frame *frame, sicp_field_id *field)
{
    const sicp_layout *layout = frame->layout;
    const sicp_slot *wrong = sicp_layout_wrong_tail(layout, frame->bytes, frame->length);
    const sicp_slot *slot = wrong ? wrong : &layout->slots[layout->slot_count - 1];

    *field = slot->field;
    return (sicp_extent){(uint16_t)(frame->length - layout->tail_size + slot->at), slot->size};
}

bool sicp_frame_is_refusal(const sicp_frame *reply)
{
    const sicp_framing *framing = sicp_frame_framing(reply);
    const sicp_statuses *statuses = &framing->statuses;
    int field = sicp_frame_status_field(reply);
    int status = sicp_frame_data_size(reply) == 1 ? sicp_frame_item(reply) : statuses->accepted;

    if (framing->status_code == SICP_NO_BYTE)
        return reply->message.kind == SICP_FORM_ERROR || (field >= 0 && field != statuses->accepted);
    return sicp_frame_has_status_code(reply)
               ? status != statuses->accepted
               : status == statuses->unknown_command || status == statuses->bad_value;
}

static void read_data(const sicp_frame *frame, sicp_unspelt *data)
{
    sicp_spelling spelling = frame->layout->data_spelling;

    sicp_unspell(spelling, sicp_frame_data(frame), sicp_frame_data_size(frame),
                 sicp_spelling_is_hex(spelling) ? SIZE_MAX : 0, data);
}

bool sicp_frame_repeats_data(const sicp_frame *reply, const sicp_frame *request)
{
    sicp_unspelt sent;
    sicp_unspelt repeated;

    read_data(request, &sent);
    read_data(reply, &repeated);
    return !repeated.size ||
           (repeated.size >= sent.size && memcmp(repeated.bytes, sent.bytes, sent.size) == 0);
}

sicp_expectation sicp_frame_expectation(const sicp_frame *frame)
{
    const sicp_layout *layout = frame->layout;

    if (sicp_frame_is_to_many(frame))
        return layout->framing->answers_broadcasts ? SICP_ANSWER_OF_ANY : SICP_ANSWER_FORBIDDEN;
    /* Philips says that nobody answers a group, but working drivers send a display its own. */
    if (layout->group.size)
        return sicp_frame_group(frame) ? SICP_ANSWER_OF_GROUP : SICP_ANSWER_DUE;
    return sicp_byte_set_has(&layout->framing->quiet_ids, (unsigned)frame->id) ? SICP_ANSWER_OPTIONAL
                                                                               : SICP_ANSWER_DUE;
}
