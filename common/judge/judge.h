/* Takes a link's events in order: decodes and pairs each frame, hands it over, and reports its findings. */
#ifndef SICP_JUDGE_JUDGE_H
#define SICP_JUDGE_JUDGE_H

#include "common/judge/frame_context.h"

void sicp_judge(sicp_frame_context *context, sicp_event *event);

/* If a capture starts with anything but a request, the first replies may answer requests that it missed. */
void sicp_judge_note_start(sicp_conversation *conversation, const sicp_frame *frame);

#endif
