/* The words for a whole frame, for use inside longer text. */
#ifndef SICP_EXPLAIN_SUMMARY_H
#define SICP_EXPLAIN_SUMMARY_H

#include "common/framing/original.h"

/* What sicp_frame_summary() gives, in quotes, and shortened if it would crowd out the rest of a message. */
void sicp_summary_add(sicp_text *text, const sicp_frame *frame);
/* Likewise for sicp_frame_command(). */
void sicp_summary_add_quoted_command(sicp_text *text, const sicp_frame *frame);
/* Likewise, but junk that has a layout is read as the frame that it would be on a link of its framing. */
void sicp_summary_add_as_framed(sicp_text *text, const sicp_frame *frame);
/* As much as is known of what a changed frame once said. Returns what it once was. */
sicp_original sicp_summary_add_original(sicp_text *text, const sicp_frame *changed, bool is_quoted);
/* "A6 01 ** **": `length` of the frame's bytes from `offset`, with those of a secret masked if it asks. */
void sicp_summary_add_bytes(sicp_text *text, const sicp_frame *frame, size_t offset, size_t length);
/* Likewise for a whole frame that was made from `source`, such as the one that it should have been. */
void sicp_summary_add_rebuilt(sicp_text *text, const sicp_frame *source, const sicp_layout *layout,
                              const uint8_t *bytes, size_t length);
/* " Send A6 01 ...", if the finding's frame is a request that can be put right, and its sender is at fault.
 */
void sicp_summary_add_mended(sicp_text *text, const sicp_finding *finding);
/* The summary of bytes taken as one frame, under any dialect. Returns false unless they start like one. */
bool sicp_summary_add_guess(sicp_text *text, const sicp_catalog *catalog, const uint8_t *bytes,
                            size_t length);

#endif
