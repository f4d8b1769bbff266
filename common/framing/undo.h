/* A function for each way in which a frame can be changed. change.c gives them their order and their words.
 */
#ifndef SICP_FRAMING_UNDO_H
#define SICP_FRAMING_UNDO_H

#include "common/framing/original.h"

/* undo_text.c: the frame was spelled out. */
sicp_undo sicp_undo_text, sicp_undo_text_after_options;
/* undo_encoding.c: it was taken for characters. */
sicp_undo sicp_undo_utf8, sicp_undo_utf8_replacement, sicp_undo_byte_replacement, sicp_undo_question_marks,
    sicp_undo_lost_nul;
/* undo_port.c: a terminal or Telnet acted on some of its bytes. */
sicp_undo sicp_undo_added_cr, sicp_undo_cr_as_lf, sicp_undo_doubled_ff, sicp_undo_lost_xon,
    sicp_undo_seven_bits;
/* undo_inversion.c: the window is a whole run of junk. */
sicp_undo sicp_undo_inversion;

/* Whether a frame that lost bytes may end after `length` of the window's: at silence, or before another. */
sicp_answer sicp_undo_may_end(const sicp_search *search, size_t length);

/* The layout of a frame that has been restored, with a header or without. Any of the latter will do, since
 * all are sealed alike. */
static inline const sicp_layout *sicp_undo_layout(const sicp_search *search, const uint8_t *bytes,
                                                  size_t length)
{
    const sicp_layout *layout = sicp_search_layout(search, bytes, length);
    const sicp_framing *framing = layout ? NULL : sicp_search_headerless(search);

    layout = framing ? framing->layouts : layout;
    return layout && length > layout->tail_size && (framing || length >= layout->min_size) ? layout : NULL;
}

/* The whole of an undo function, where `unchange` can restore the frame a byte at a time. */
static inline sicp_answer sicp_undo_each_byte(sicp_search *search, sicp_unchanger *unchange, void *state)
{
    sicp_original frame;
    sicp_answer answer = sicp_search_unchange(search, unchange, state, &frame);

    if (answer != SICP_YES)
        return answer;
    sicp_search_offer(search, frame.bytes, frame.length, frame.taken);
    return sicp_search_result(search);
}

#endif
