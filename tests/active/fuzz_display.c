/* A simulated display under any bytes. The first chooses its dialect. */
#include "active/sim/display.h"
#include "active/sim/receiver.h"
#include "tests/support/fuzzer.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const sicp_catalog *catalog = sicp_catalog_built_in();

    if (!size)
        return 0;

    const sicp_dialect_table *dialect = catalog->dialects[data[0] % catalog->count];
    const sicp_layout *first = dialect->framing->layouts;
    const sicp_layout *form = data[0] & 0x80 && sicp_framing_next_style(first->framing, first)
                                  ? sicp_framing_next_style(first->framing, first)
                                  : first;
    g_autoptr(sim_display) display = sim_display_new(catalog, dialect, form, 1, 1);
    sim_receiver receiver;
    sicp_frame request;

    sim_receiver_init(&receiver, catalog, sicp_framing_bit(form->framing));
    sim_receiver_add(&receiver, data + 1, size - 1);
    while (sim_receiver_next(&receiver, SICP_PROTOCOL_WAIT, &request)) {
        uint8_t sealed[SICP_MAX_FRAME];
        size_t length = MIN(request.length, sizeof sealed);

        sim_display_answer(display, request.bytes, request.length);
        /* The fuzzer seldom finds a right checksum by itself. */
        memcpy(sealed, request.bytes, length);
        if (length >= request.layout->min_size)
            sicp_layout_right_tail(request.layout, sealed, length,
                                   sealed + length - request.layout->tail_size);
        sim_display_answer(display, sealed, length);
    }
    g_assert(!sim_receiver_is_waiting(&receiver));
    sim_receiver_clear(&receiver);
    return 0;
}
