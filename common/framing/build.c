#include "common/framing/build.h"

/* How well the form suits the kind of message; 0 if it does not. */
static unsigned suitability(const sicp_layout *layout, const sicp_message *message)
{
    static const sicp_form_kind kinds[] = {
        [SICP_KIND_GET] = SICP_FORM_GET,       [SICP_KIND_SET] = SICP_FORM_SET,
        [SICP_KIND_REPORT] = SICP_FORM_REPORT, [SICP_KIND_STATUS] = SICP_FORM_ACK,
        [SICP_KIND_ALERT] = SICP_FORM_ALERT,   [SICP_KIND_UNKNOWN] = SICP_FORM_ANY,
        [SICP_KIND_JUNK] = SICP_FORM_ANY,
    };
    bool is_of_family = layout->family == sicp_key_family(message->key) || !layout->code.size;
    sicp_form_kind wanted = kinds[message->kind];

    if (message->outcome != SICP_OUTCOME_REFUSAL || layout->framing->status_code != SICP_NO_BYTE)
        return !is_of_family ? 0 : layout->kind == wanted ? 2 : layout->kind == SICP_FORM_ANY;
    if (layout->kind == SICP_FORM_ERROR)
        return 1;
    wanted = message->request_kind == SICP_KIND_GET ? SICP_FORM_REPORT : SICP_FORM_ACK;
    return is_of_family && layout->status.size && (layout->kind == wanted || layout->kind == SICP_FORM_ANY)
               ? 2
               : 0;
}

static bool write_id(const sicp_layout *layout, unsigned id, uint8_t *bytes)
{
    const sicp_framing *framing = layout->framing;

    if (layout->id.size && framing->low_broadcast_byte != SICP_NO_BYTE && (int)id == framing->broadcast_id) {
        bytes[layout->id.at] = (uint8_t)framing->low_broadcast_byte;
        return true;
    }
    return !layout->id.size || sicp_slot_write(framing, &layout->id, id, bytes);
}

/* A reply with a narrower code than its request's repeats the end of that. Returns how many of the key's
 * bytes the code stands for. */
static unsigned write_code(const sicp_layout *layout, sicp_command_key key, uint8_t *bytes)
{
    unsigned end = MAX(layout->code_size, layout->framing->code_sizes[sicp_key_family(key)]);
    uint8_t code[SICP_MAX_KEY];

    for (unsigned i = 0; i < layout->code_size; i++)
        code[i] = (uint8_t)sicp_key_byte(key, end - layout->code_size + i);
    sicp_spell(layout->framing, layout->code.spelling, code, layout->code_size, SIZE_MAX,
               bytes + layout->code.at, layout->code.size);
    return end;
}

/* Returns its size, or SIZE_MAX. */
static size_t write_data(const sicp_layout *layout, const sicp_message *message, unsigned coded,
                         uint8_t *bytes)
{
    const sicp_framing *framing = layout->framing;
    size_t least = (size_t)layout->min_size - layout->head_size - layout->tail_size;
    size_t room = (size_t)layout->max_size - layout->head_size - layout->tail_size;
    bool is_refusal = message->outcome == SICP_OUTCOME_REFUSAL;
    uint8_t data[SICP_MAX_DATA + 2 * SICP_MAX_KEY];
    size_t size = 0;

    /* A status with a slot of its own is not data, and an ACK that has no room for any does not echo it. */
    if ((is_refusal && layout->status.size) || (!room && message->kind == SICP_KIND_STATUS)) {
        memset(bytes, layout->data_spelling == SICP_SPELT_BINARY ? 0 : '0', least);
        return least;
    }
    for (unsigned at = coded; !is_refusal && at < sicp_key_size(message->key); at++)
        data[size++] = (uint8_t)sicp_key_byte(message->key, at);
    if (message->size)
        memcpy(data + size, message->data, message->size);
    size += message->size;
    if (message->kind == SICP_KIND_GET) {
        memcpy(data + size, framing->get_data, framing->get_data_size);
        size += framing->get_data_size;
    }
    size = sicp_spell(framing, layout->data_spelling, data, size, size - message->plain_size, bytes, room);
    return size < least ? SIZE_MAX : size;
}

static bool is_exactly(const sicp_layout *layout, const uint8_t *bytes, size_t length)
{
    size_t size = 0;

    return sicp_layout_match(layout, &(sicp_window){bytes, length, true}, false, &size) == SICP_YES &&
           size == length;
}

static size_t build_as(const sicp_layout *layout, const sicp_message *message, uint8_t *bytes)
{
    const sicp_framing *framing = layout->framing;
    bool is_refusal = message->outcome == SICP_OUTCOME_REFUSAL;

    memcpy(bytes, layout->head, layout->head_size);

    size_t data_size =
        write_data(layout, message, write_code(layout, message->key, bytes), bytes + layout->head_size);
    size_t size = layout->head_size + data_size + layout->tail_size;
    if (data_size == SIZE_MAX || !write_id(layout, message->id, bytes))
        return 0;
    sicp_slot_write(framing, &layout->group, message->group, bytes);
    sicp_slot_write(framing, &layout->length, (unsigned)(size - layout->uncounted), bytes);
    sicp_slot_write(framing, &layout->status,
                    is_refusal && message->size ? message->data[0]
                                                : (unsigned)(framing->statuses.accepted + is_refusal),
                    bytes);
    sicp_layout_right_tail(layout, bytes, size, bytes + size - layout->tail_size);

    /* The code may not be this form's, and the data may hold its delimiter. */
    return is_exactly(layout, bytes, size) ? size : 0;
}

size_t sicp_layout_build(const sicp_layout *like, const sicp_message *message, uint8_t bytes[SICP_MAX_FRAME])
{
    for (unsigned wanted = 2; wanted; wanted--) {
        for (const sicp_layout *layout = like->framing->layouts; layout->framing; layout++) {
            bool is_like = layout->direction == like->direction && sicp_layouts_share_style(layout, like);
            size_t size =
                is_like && suitability(layout, message) == wanted ? build_as(layout, message, bytes) : 0;

            if (size)
                return size;
        }
    }
    return 0;
}

const sicp_layout *sicp_layout_built(const sicp_layout *like, const uint8_t *bytes, size_t length)
{
    for (const sicp_layout *const *each = like->framing->ranked; *each; each++) {
        if ((*each)->direction == like->direction && sicp_layouts_share_style(*each, like) &&
            is_exactly(*each, bytes, length))
            return *each;
    }
    return NULL;
}
