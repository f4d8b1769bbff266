#include "common/decode/decoder.h"

#include "common/base/byte_order.h"

G_GNUC_NO_INLINE void sicp_decode(const sicp_frame *frame, sicp_decoding *decoding)
{
    sicp_consensus consensus;
    const sicp_reading *best = &consensus.best;

    sicp_read_all(frame->candidates, frame, &consensus);

    const sicp_value *model = sicp_data_find(&best->data, SICP_FIELD_MODEL);
    *decoding = (sicp_decoding){
        consensus.winners,           best->command,        best->kind,           best->outcome,
        sicp_reading_is_clean(best), consensus.all_refuse, model && model->valid};
    if (best->data.fit != SICP_FIT_UNKNOWN_CODE)
        return;

    /* Show what it would mean to another display, which is how a wrong driver is recognised. */
    sicp_dialect_set others = sicp_read_fitting(frame, frame->catalog->candidates, SICP_FIT_BAD_SIZE);
    if (others) {
        sicp_read_all(others, frame, &consensus);
        decoding->shown_in = consensus.winners;
        decoding->kind = best->kind;
    }
}

/* The frame's `size` bytes of data, as one number. A loop whose length changes with each frame would defeat
 * branch prediction, so where the frame is long enough this reads the word that ends with them. */
static uint64_t data_of(const sicp_frame *frame, size_t size)
{
    const uint8_t *trailer = frame->bytes + frame->length - 1;
    uint64_t data = 0;

    if (frame->length > sizeof data)
        return sicp_read64(trailer - sizeof data, true) & ~(UINT64_MAX << 4 * size << 4 * size);
    for (const uint8_t *byte = trailer - size; byte < trailer; byte++)
        data = data << 8 | *byte;
    return data;
}

static uint64_t circumstances_of(const sicp_frame *frame, size_t size)
{
    const uint8_t *code = frame->bytes + frame->layout->code_at;
    uint64_t item = (uint16_t)(sicp_frame_asked_item(frame) + 1);
    uint64_t type = frame->layout->types || frame->layout->group_at ? code[-1] : 0; /* or the group */

    return frame->candidates << 48 | frame->request_shown_in << 32 | item << 23 | type << 15 |
           (uint64_t)frame->request_damaged << 14 | (uint64_t)frame->is_old << 13 |
           (uint64_t)frame->direction << 12 | size << 8 | *code;
}

void sicp_decoder_run(sicp_decoder *decoder, const sicp_frame *frame, bool is_faultless,
                      sicp_decoding *decoding)
{
    size_t size = is_faultless ? frame->length - sicp_layout_min_size(frame->layout) : SIZE_MAX;

    /* An entry has room for the first sixteen dialects. */
    if (size > sizeof(uint64_t) ||
        (frame->candidates | frame->request_shown_in | frame->catalog->candidates) > UINT16_MAX) {
        sicp_decode(frame, decoding);
        return;
    }

    uint64_t data = data_of(frame, size);
    uint64_t circumstances = circumstances_of(frame, size);
    uint64_t hash = data * UINT64_C(0xC2B2AE3D27D4EB4F) +
                    (circumstances ^ circumstances >> 29) * UINT64_C(0x9E3779B97F4A7C15);
    sicp_decoder_entry *entry = &decoder->recent[hash >> (64 - SICP_DECODER_BITS)];
    if (entry->data == data && entry->circumstances == circumstances) {
        *decoding = (sicp_decoding){entry->shown_in, entry->command,    entry->kind,     entry->outcome,
                                    entry->is_clean, entry->all_refuse, entry->has_model};
        return;
    }
    sicp_decode(frame, decoding);
    *entry = (sicp_decoder_entry){data,
                                  circumstances,
                                  decoding->command,
                                  (uint16_t)decoding->shown_in,
                                  decoding->kind,
                                  decoding->outcome,
                                  decoding->is_clean,
                                  decoding->all_refuse,
                                  decoding->has_model};
}
