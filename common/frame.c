/* Copies of frames, and the names of their kinds. */
#include "common/sicp.h"

#include <string.h>

sicp_frame *sicp_frame_copy(const sicp_frame *frame)
{
    sicp_frame *copy = g_malloc(sizeof *copy + frame->length);

    *copy = *frame;
    copy->bytes = memcpy(copy + 1, frame->bytes, frame->length);
    copy->link = NULL;
    return copy;
}

const char *sicp_kind_name(sicp_kind kind)
{
    static const char *const names[] = {
        [SICP_KIND_GET] = "get",       [SICP_KIND_SET] = "set",     [SICP_KIND_REPORT] = "report",
        [SICP_KIND_STATUS] = "status", [SICP_KIND_ALERT] = "alert", [SICP_KIND_UNKNOWN] = "unknown",
        [SICP_KIND_JUNK] = "junk",
    };

    return kind < G_N_ELEMENTS(names) ? names[kind] : NULL;
}

const char *sicp_direction_name(sicp_direction direction)
{
    static const char *const names[] = {
        [SICP_DIRECTION_REQUEST] = "request", [SICP_DIRECTION_REPLY] = "reply"};

    return direction < G_N_ELEMENTS(names) ? names[direction] : NULL;
}
