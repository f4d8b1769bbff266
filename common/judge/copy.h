/* A gateway with several clients sends each of them everything that the display says. */
#ifndef SICP_JUDGE_COPY_H
#define SICP_JUDGE_COPY_H

#include "common/judge/conversation.h"

void sicp_copy_note_paired(sicp_conversation *conversation, const sicp_frame *reply);
/* Whether the reply was just paired on another connection to the endpoint or, unless it `could_pair` here, is
 * about to be. */
bool sicp_copy_is_for_another(const sicp_conversation *conversation, const sicp_frame *reply,
                              bool could_pair);

#endif
