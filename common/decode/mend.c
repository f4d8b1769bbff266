#include "common/decode/mend.h"

#include "common/decode/hazard.h"
#include "common/decode/reading.h"

size_t sicp_mend(const sicp_frame *request, uint8_t bytes[SICP_MAX_FRAME])
{
    uint8_t data[SICP_MAX_DATA];
    sicp_consensus consensus;
    sicp_unspelt room;

    if (request->direction != SICP_DIRECTION_REQUEST || request->code < 0 || request->id < 0)
        return 0;
    sicp_read_all(request->candidates, request, &consensus);

    const sicp_reading *best = &consensus.best;
    const sicp_data *read = &best->data;
    const sicp_payload payload = sicp_reading_payload(best, request, &room);
    bool is_cut = request->shape == SICP_SHAPE_TRUNCATED;
    size_t declared = sicp_frame_declared_size(request);
    /* Data sent with a Get that takes none was more likely meant for the Set. */
    if (best->kind == SICP_KIND_UNKNOWN || !best->command ||
        payload.size > sicp_frame_framing(request)->max_data ||
        (best->kind == SICP_KIND_GET && payload.size > read->max_size && best->command->set &&
         payload.bytes[read->max_size]) ||
        (is_cut && request->layout->length.size && request->length + request->layout->tail_size != declared))
        return 0;
    memcpy(data, payload.bytes, payload.size);
    for (unsigned i = 0, at = 0; i < read->count;
         at += read->values[i].param->shares_byte ? 0 : read->values[i].size, i++) {
        if (read->values[i].param->type == SICP_PARAM_RESERVED)
            data[at] = 0;
    }

    size_t size = request->shape == SICP_SHAPE_GOOD ? MIN(payload.size, read->max_size) : payload.size;
    const sicp_message message = {.id = (uint16_t)request->id,
                                  .group = (uint8_t)sicp_frame_group(request),
                                  .kind = best->kind,
                                  .key = best->key,
                                  .data = data,
                                  .size = size,
                                  .plain_size = size - MIN(size, sicp_params_hex_count(best->params))};
    size_t length = sicp_layout_build(request->layout, &message, bytes);
    const sicp_layout *layout = length ? sicp_layout_built(request->layout, bytes, length) : NULL;
    if (!layout)
        return 0;

    sicp_frame mended = sicp_frame_of(request->catalog, layout, bytes, length);
    mended.is_old = request->is_old;
    if (sicp_hazard_of(request->catalog, sicp_catalog_all(request->catalog), bytes, mended.length).endangers)
        return 0;
    return sicp_read_fitting(&mended, request->candidates, SICP_FIT_GOOD) ? mended.length : 0;
}
