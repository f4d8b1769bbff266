#include "common/decode/mend.h"

#include "common/decode/hazard.h"
#include "common/decode/reading.h"

size_t sicp_mend(const sicp_frame *request, uint8_t bytes[SICP_MAX_FRAME])
{
    const sicp_layout *layout = request->layout;
    uint8_t data[SICP_MAX_DATA];
    sicp_consensus consensus;

    if (request->direction != SICP_DIRECTION_REQUEST || request->code < 0)
        return 0;
    sicp_read_all(request->candidates, request, &consensus);

    const sicp_data *read = &consensus.best.data;
    size_t size = sicp_frame_data_size(request);
    bool is_cut = request->shape == SICP_SHAPE_TRUNCATED;
    /* Data sent with a Get that takes none was more likely meant for the Set. */
    if (consensus.best.kind == SICP_KIND_UNKNOWN || size > SICP_MAX_DATA ||
        (consensus.best.kind == SICP_KIND_GET && size > read->max_size && consensus.best.command &&
         consensus.best.command->set && sicp_frame_data(request)[read->max_size]) ||
        (is_cut && request->length + 1U != sicp_layout_declared_size(layout, request->bytes)))
        return 0;
    memcpy(data, sicp_frame_data(request), size);
    for (const sicp_value *value = read->values; value < read->values + read->count; value++) {
        if (value->param->type == SICP_PARAM_RESERVED)
            data[value->offset - layout->code_at - 1] = 0;
    }

    const sicp_message message = {.id = (uint8_t)request->id,
                                  .group = request->bytes[layout->group_at],
                                  .kind = consensus.best.kind,
                                  .code = (uint8_t)request->code,
                                  .data = data,
                                  .size =
                                      request->shape == SICP_SHAPE_GOOD ? MIN(size, read->max_size) : size};
    sicp_frame mended = *request;
    mended.length = (uint16_t)sicp_layout_build(layout, &message, bytes);
    mended.bytes = bytes;
    mended.shape = SICP_SHAPE_GOOD;
    if (sicp_hazard_of(request->catalog, sicp_catalog_all(request->catalog), bytes, mended.length).endangers)
        return 0;
    return sicp_read_fitting(&mended, request->candidates, SICP_FIT_GOOD) ? mended.length : 0;
}
