/* Judges when the controller sends: overlaps, retries and the least interval. These hold across a link. */
#ifndef SICP_JUDGE_PACING_H
#define SICP_JUDGE_PACING_H

#include "common/judge/request.h"

/* A link's last request in a framing with a least interval, answered or not. */
typedef struct sicp_pace {
    sicp_frame last; /* its time is SICP_LONG_AGO if there is none */
    uint8_t bytes[SICP_SHORT_FRAME];
} sicp_pace;

static inline void sicp_pace_forget(sicp_pace *pace)
{
    pace->last.time = SICP_LONG_AGO;
}

/* The unanswered request that this one should have waited for, or NULL. Changes nothing. */
const sicp_request *sicp_pacing_find_overlapped(const sicp_conversation *conversation,
                                                const sicp_frame *request);
/* Call it before the request is opened. */
void sicp_pacing_judge(sicp_conversation *conversation, const sicp_frame *request);

#endif
