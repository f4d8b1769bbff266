/* The search for the frame that some changed bytes once were. A change's undo function proposes candidates;
 * only a faultless frame is taken, and the one that best fits the tables is kept. */
#ifndef SICP_FRAMING_ORIGINAL_H
#define SICP_FRAMING_ORIGINAL_H

#include "common/framing/sure.h"

typedef struct {
    const sicp_layout *layout;
    size_t taken;  /* how many bytes of the window it became */
    size_t length; /* 0 if only the start of a frame could be made out */
    uint8_t bytes[SICP_SHORT_FRAME];
    bool may_have_other_data; /* another candidate fits as well */
    bool may_have_other_code;
    bool may_have_other_id;
} sicp_original;

/* How badly a frame's values fit the tables; 0 is best. */
typedef unsigned sicp_rater(const sicp_frame *frame);

typedef struct {
    const sicp_window *window;
    const sicp_scan_context *context;
    sicp_rater *rate; /* NULL if any candidate that the tables list will do */
    sicp_original best;
    unsigned rank; /* of the best */
    unsigned offers;
} sicp_search;

/* Whether the window starts with a frame that was changed in one way. */
typedef sicp_answer sicp_undo(sicp_search *search);

/* The framing with a finder of its own that the link may be speaking, or NULL. Of those without a header,
 * only such a one has changes named. */
const sicp_framing *sicp_search_headerless(const sicp_search *search);
/* The framings in which a frame with a header is looked for. */
sicp_framings sicp_search_framings(const sicp_search *search);
/* The layout of the frame with a header that these `length` bytes come closest to starting, or NULL. */
const sicp_layout *sicp_search_layout(const sicp_search *search, const uint8_t *bytes, size_t length);
/* Whether some such frame can start with the byte. */
static inline bool sicp_search_is_header(const sicp_search *search, uint8_t byte)
{
    return search->context->catalog->framings_by_header[byte] & sicp_search_framings(search);
}

/* The size of a frame that starts with these `length` bytes. SICP_NOT_YET if there are too few to tell. */
sicp_answer sicp_search_size(const sicp_search *search, const uint8_t *bytes, size_t length, size_t *size);
/* Proposes that the first `taken` bytes of the window were these. Returns whether more candidates are wanted.
 */
bool sicp_search_offer(sicp_search *search, const uint8_t *bytes, size_t length, size_t taken);

static inline sicp_answer sicp_search_result(const sicp_search *search)
{
    return search->best.taken ? SICP_YES : SICP_NO;
}

/* From a sicp_unchanger: the bytes at this place were not changed in its way, or more are needed. */
enum {
    SICP_NOT_SO = -1,
    SICP_RAN_OUT = -2,
};

/* Returns the byte that became those at `*at`, which is inside the window, and moves past them. */
typedef int sicp_unchanger(const sicp_window *window, size_t *at, void *state);

/* Undoes a change byte by byte, until that gives as many bytes as the frame's length byte asks for. */
sicp_answer sicp_search_unchange(const sicp_search *search, sicp_unchanger *unchange, void *state,
                                 sicp_original *original);

#endif
