/* Finds the bytes of a frame that would give away a PIN or a password: a parameter that its dialect marks
 * `secret`.
 *
 * They run from the secret to the end of the checksum, since a short secret can be worked out from that.
 * Damaged frames, junk and replies that repeat a secret are searched too. When in doubt, too much is hidden.
 */
#ifndef SICP_DECODE_SECRET_H
#define SICP_DECODE_SECRET_H

#include "common/framing/message.h"

/* Of any frame. It is empty if there is no secret. */
sicp_extent sicp_frame_secret(const sicp_frame *frame);

static inline bool sicp_frame_has_secret(const sicp_frame *frame)
{
    return sicp_frame_secret(frame).length;
}

/* Whether junk that follows this damaged frame may be more of a secret, even if the frame stops before that.
 */
bool sicp_frame_may_spill_secret(const sicp_frame *frame);

/* The bytes that a person must not be shown: the same, but empty unless the frame's secrets are masked. */
static inline sicp_extent sicp_frame_masked(const sicp_frame *frame)
{
    return frame->secrecy == SICP_SECRETS_MASKED ? sicp_frame_secret(frame) : (sicp_extent){0, 0};
}

/* Whether any of the `length` bytes at `offset` is in the extent. */
static inline bool sicp_extent_touches(sicp_extent extent, size_t offset, size_t length)
{
    return MAX(offset, extent.offset) < MIN(offset + length, (size_t)extent.offset + extent.length);
}

/* What is written in place of the two hex digits of a masked byte. */
#define SICP_MASKED_BYTE "**"

#endif
