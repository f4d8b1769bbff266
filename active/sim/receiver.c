#include "active/sim/receiver.h"

/* The analyzer waits 500 ms before it calls a frame damaged, but a refusal is due by then. These are the
 * silences that end a frame of its declared length, and one of any other. */
#define AFTER_WRONG_TRAILER (40 * SICP_MILLISECOND)
#define AFTER_WRONG_LENGTH (300 * SICP_MILLISECOND)

void sim_receiver_init(sim_receiver *receiver, const sicp_catalog *catalog, sicp_framings spoken)
{
    *receiver = (sim_receiver){sicp_scan_context_of(catalog, SICP_DIRECTION_REQUEST), g_byte_array_new()};
    receiver->context.spoken = spoken;
}

void sim_receiver_clear(sim_receiver *receiver)
{
    g_clear_pointer(&receiver->pending, g_byte_array_unref);
}

void sim_receiver_add(sim_receiver *receiver, const uint8_t *bytes, size_t length)
{
    g_byte_array_remove_range(receiver->pending, 0, (unsigned)receiver->taken);
    g_byte_array_append(receiver->pending, bytes, (unsigned)length);
    receiver->taken = 0;
}

static sicp_token scan(const sim_receiver *receiver, sicp_time quiet)
{
    sicp_window window = {receiver->pending->data + receiver->taken,
                          receiver->pending->len - receiver->taken};
    sicp_token token = sicp_scan(&window, &receiver->context);

    if (token.length || quiet < AFTER_WRONG_TRAILER)
        return token;
    window.closed = true;
    token = sicp_scan(&window, &receiver->context);
    if (quiet >= SICP_PROTOCOL_WAIT || token.shape == SICP_SHAPE_GOOD ||
        sicp_scan_is_complete(window.bytes, window.length, &receiver->context) ||
        (quiet >= AFTER_WRONG_LENGTH && token.shape != SICP_SHAPE_TRUNCATED &&
         token.shape != SICP_SHAPE_STRAY))
        return token;
    return SICP_NEED_MORE;
}

bool sim_receiver_next(sim_receiver *receiver, sicp_time quiet, sicp_frame *request)
{
    while (sim_receiver_is_waiting(receiver)) {
        const uint8_t *bytes = receiver->pending->data + receiver->taken;
        sicp_token token = scan(receiver, quiet);

        if (!token.length)
            return false;
        receiver->taken += token.length;
        /* A display is in step again after a pause, however short. */
        receiver->context.after_stray = token.shape == SICP_SHAPE_STRAY && sim_receiver_is_waiting(receiver);
        if (token.shape <= SICP_SHAPE_BAD_LENGTH && token.layout->direction == SICP_DIRECTION_REQUEST) {
            *request =
                sicp_frame_shaped(receiver->context.catalog, token.layout, token.shape, bytes, token.length);
            return true;
        }
    }
    return false;
}
