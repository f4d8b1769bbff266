#include "active/relay/requests.h"

#include "common/framing/scan.h"

enum {
    LONGEST_STRAY_RUN = 256
};

size_t relay_message_length(const sicp_catalog *catalog, const uint8_t *bytes, size_t length,
                            bool has_stopped)
{
    sicp_scan_context context = sicp_scan_context_of(catalog, SICP_DIRECTION_REQUEST);
    size_t at = 0;

    while (at < length && at < LONGEST_STRAY_RUN) {
        sicp_token token = sicp_scan(&(sicp_window){bytes + at, length - at, has_stopped}, &context);

        if (!token.length)
            return 0;
        at += token.length;
        if (token.shape != SICP_SHAPE_STRAY)
            return at;
        context.after_stray = true;
    }
    return has_stopped || at >= LONGEST_STRAY_RUN ? at : 0;
}

bool relay_may_be_answered(const uint8_t *bytes, size_t length)
{
    return !sicp_scan_is_line_end(bytes, length);
}
