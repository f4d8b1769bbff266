/* Finds the frames that prove themselves: they have a header, and enough else that noise does not make one.
 */
#ifndef SICP_FRAMING_SURE_H
#define SICP_FRAMING_SURE_H

#include "common/framing/framings.h"

/* The frame at `bytes` if it is whole and faultless, fixed bytes included. Otherwise its length is 0. */
sicp_token sicp_sure_frame(const sicp_catalog *catalog, const uint8_t *bytes, size_t length);

/* The same, in a window that may yet grow. */
sicp_finder sicp_sure_find_faultless;
/* A frame that is right at its declared length, though a fixed field is wrong. */
sicp_finder sicp_sure_find_unusual;

/* The rest look only for the framings that are likely on the link. */

/* A head whose fixed bytes are all there and all right. */
sicp_answer sicp_sure_head_at(const sicp_window *window, size_t at, const sicp_scan_context *context);
/* That, or an unusual frame. */
sicp_answer sicp_sure_starts_at(const sicp_window *window, size_t at, const sicp_scan_context *context);
/* Whether a faultless frame starts among the `size` bytes at `at`, after the first. */
sicp_answer sicp_sure_inside(const sicp_window *window, size_t at, size_t size,
                             const sicp_scan_context *context);

/* Whether a frame that has no checksum was cut short, and took its end from the frame that follows it. */
bool sicp_borrows_delimiter(const sicp_catalog *catalog, const sicp_layout *layout, const uint8_t *bytes,
                            size_t size);

#endif
