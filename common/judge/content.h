/* Judges what is in one frame or run of junk. A damaged frame gets one finding, not a cascade. */
#ifndef SICP_JUDGE_CONTENT_H
#define SICP_JUDGE_CONTENT_H

#include "common/decode/decoder.h"
#include "common/judge/request.h"

/* Reports what the framer found wrong with an event whose shape is not good. */
void sicp_content_judge_damage(const sicp_event *event);

/* Judges an undamaged frame that is not clean. With `may_wait`, what the display could yet show to be no
 * fault is left unreported; returns whether there is any such. */
bool sicp_content_judge(const sicp_event *event, bool may_wait);
/* Reports what was left: as faults, or as one note if the display accepted the request. */
void sicp_content_conclude(const sicp_request *open, bool was_accepted);

/* Whether junk is a gateway's banner or prefix. */
bool sicp_content_is_gateway_text(const sicp_frame *junk);
/* Whether it is such text, and all that a gateway said before it closed the connection. */
bool sicp_content_is_turning_away(const sicp_event *event);

/* Whether junk is no fault at all: a line ending that its framing allows, or encrypted bytes. */
bool sicp_content_is_harmless(const sicp_event *event);

#endif
