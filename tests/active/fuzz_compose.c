/* Any words either make a request that a display of that dialect accepts, or an error. */
#include "active/sim/display.h"
#include "common/decode/compose.h"
#include "tests/support/fuzzer.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const sicp_catalog *catalog = sicp_catalog_built_in();
    g_autofree char *words = g_strndup((const char *)data, size);
    const sicp_dialect_table *dialect = catalog->dialects[size % catalog->count];
    const sicp_layout *form = dialect->framing->layouts;
    g_autoptr(GError) error = NULL;
    sicp_request_content content;
    uint8_t bytes[SICP_MAX_FRAME];

    if (!words || !sicp_compose(catalog, dialect, form->is_old, words, &content, &error)) {
        g_assert(!words || error);
        return 0;
    }

    g_autoptr(sim_display) display = sim_display_new(catalog, dialect, form, 1, 1);
    const sicp_message message = sicp_request_message(&content, 1, 0);
    g_assert(
        sim_display_would_accept(display, bytes, sicp_layout_build(form, &message, bytes), &(sicp_frame){0}));
    return 0;
}
