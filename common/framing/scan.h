/* The framer: says what the bytes at the front of a stream are, or that more are needed.
 *
 * An answer is given only when no later byte could change it, which is why the result does not depend on how
 * the bytes were split.
 */
#ifndef SICP_FRAMING_SCAN_H
#define SICP_FRAMING_SCAN_H

#include "common/framing/sure.h"

/* The window is not empty. */
sicp_token sicp_scan(const sicp_window *window, const sicp_scan_context *context);

/* The size of the frame at `bytes` if it is sure, whole and faultless; otherwise 0. A weak frame proves too
 * little to be found this way: see recognise.h. */
static inline size_t sicp_scan_faultless(const sicp_catalog *catalog, const uint8_t *bytes, size_t length)
{
    return sicp_sure_frame(catalog, bytes, length).length;
}

/* Whether a sure frame that starts with this byte is what sicp_scan() would find, on a link that speaks these
 * framings. It is not where a weak frame of the link can start so too. */
static inline bool sicp_scan_trusts_header(const sicp_catalog *catalog, sicp_framings spoken, uint8_t byte)
{
    return catalog->sure_layouts[byte] &&
           !(sicp_framings_are_headerless(catalog, spoken) && catalog->framings_by_start[byte] & spoken);
}

/* Whether a frame of the link could start with this byte. */
bool sicp_scan_may_start(uint8_t byte, const sicp_scan_context *context);
/* Whether stray bytes may be the start of a weak frame, and too little of it to tell. */
bool sicp_scan_may_be_cut(const uint8_t *bytes, size_t length, const sicp_scan_context *context);
/* Whether undecided bytes lack nothing: a line ending, or a frame of its declared length with a wrong trailer
 * and perhaps a line ending. No other frame can have begun in them. */
bool sicp_scan_is_complete(const uint8_t *bytes, size_t length, const sicp_scan_context *context);
/* Whether the bytes are exactly one status that does not show its direction. From a controller, that is junk.
 */
bool sicp_scan_is_status(const sicp_catalog *catalog, const uint8_t *bytes, size_t length);
/* Whether the bytes, which may be none, are all CR and LF. */
bool sicp_scan_is_line_end(const uint8_t *bytes, size_t length);

#endif
