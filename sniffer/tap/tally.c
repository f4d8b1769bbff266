#include "sniffer/tap/tally.h"

#include "common/decode/secret.h"

static void count_frame(const sicp_frame *frame, void *user)
{
    sicp_tally *tally = user;
    sicp_wire_tally *wire = &tally->wires[frame->wire];

    tally->has_secret = tally->has_secret || sicp_frame_has_secret(frame);
    if (frame->kind == SICP_KIND_JUNK) {
        wire->stray_bytes += frame->length;
        wire->stray_runs += frame->shape == SICP_SHAPE_STRAY;
    } else {
        wire->frames++;
        wire->damaged += frame->shape != SICP_SHAPE_GOOD;
    }
}

sicp_analyzer *sicp_tally_analyzer_new(sicp_tally *tally, const sicp_options *options)
{
    return sicp_analyzer_new(options, &(sicp_handlers){.frame = count_frame}, tally);
}
