#include "common/dialect/framing.h"

const char *sicp_form_kind_name(sicp_form_kind kind)
{
    static const char *const names[] = {
        [SICP_FORM_GET] = "get",       [SICP_FORM_SET] = "set",       [SICP_FORM_FOREIGN] = "foreign",
        [SICP_FORM_REPORT] = "report", [SICP_FORM_ACK] = "ack",       [SICP_FORM_ERROR] = "error",
        [SICP_FORM_ALERT] = "alert",   [SICP_FORM_NOTICE] = "notice", [SICP_FORM_ENCRYPTION] = "encryption",
    };

    return kind < G_N_ELEMENTS(names) ? names[kind] : NULL;
}

bool sicp_layout_may_start(const sicp_layout *layout, uint8_t byte)
{
    const sicp_slot *length = &layout->length;

    if (layout->check_count && !layout->checks[0].at)
        return sicp_byte_passes(&layout->checks[0], byte);
    if (length->size != 1 || length->at)
        return true;

    int size = byte - length->bias + layout->uncounted;
    return byte >= length->bias && size >= layout->min_size && size <= layout->max_size;
}
