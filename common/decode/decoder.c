#include "common/decode/decoder.h"

G_GNUC_NO_INLINE void sicp_decode(const sicp_frame *frame, sicp_decoding *decoding)
{
    sicp_consensus consensus;
    const sicp_reading *best = &consensus.best;

    sicp_read_all(frame->candidates, frame, &consensus);

    const sicp_value *model = sicp_data_find(&best->data, SICP_FIELD_MODEL);
    *decoding = (sicp_decoding){.shown_in = consensus.winners,
                                .command = best->command,
                                .kind = best->kind,
                                .outcome = best->outcome,
                                .power = (uint8_t)sicp_reading_power(best),
                                .is_clean = sicp_reading_is_clean(best),
                                .all_refuse = consensus.all_refuse,
                                .has_model = model && model->valid};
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

/* Returns false if the frame has too much data for a question to hold. */
static bool ask(const sicp_frame *frame, sicp_decoder_question *question)
{
    const sicp_layout *layout = frame->layout;
    size_t size = sicp_frame_data_size(frame);
    size_t in_key = (size_t)sicp_key_size(frame->message.key) - frame->message.code_size;
    uint64_t form = (uint64_t)layout->framing->index << CHAR_BIT | layout->index;

    *question = (sicp_decoder_question){
        frame->message.key,
        .request_key = frame->request_kind == SICP_KIND_SET ? 0 : frame->message.request_key,
        .circumstances = form << 48 | (uint64_t)size << 32 |
                         (uint64_t)(uint8_t)sicp_frame_status_field(frame) << 24 |
                         sicp_frame_group(frame) << 16 | (unsigned)frame->request_kind << 8 |
                         (unsigned)frame->request_damaged << 1 | frame->is_old,
        .candidates = frame->candidates,
        .request_shown_in = frame->request_shown_in,
    };
    /* A key holds what hex data spells, and not how. */
    if (sicp_spelling_is_hex(layout->data_spelling))
        in_key = 0;
    if (size > in_key + sizeof question->rest)
        return false;
    if (size > in_key)
        memcpy(&question->rest, sicp_frame_data(frame) + in_key, size - in_key);
    return true;
}

void sicp_decoder_run(sicp_decoder *decoder, const sicp_frame *frame, bool is_faultless,
                      sicp_decoding *decoding)
{
    const uint64_t mixer = UINT64_C(0x9E3779B97F4A7C15);
    sicp_decoder_question question;

    if (!is_faultless || !ask(frame, &question)) {
        sicp_decode(frame, decoding);
        return;
    }

    uint64_t hash =
        (question.key >> 8) + (question.request_key >> 24) + question.rest + question.circumstances;
    hash = ((hash ^ hash >> 31) * mixer + question.candidates + (question.request_shown_in << 8)) * mixer;

    sicp_decoder_entry *entry = &decoder->recent[hash >> (64 - SICP_DECODER_BITS)];
    if (memcmp(&entry->question, &question, sizeof question) != 0) {
        entry->question = question;
        sicp_decode(frame, &entry->decoding);
    }
    *decoding = entry->decoding;
}
