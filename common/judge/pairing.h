/* Finds the open request that a reply answers. */
#ifndef SICP_JUDGE_PAIRING_H
#define SICP_JUDGE_PAIRING_H

#include "common/judge/request.h"

typedef struct {
    sicp_request *request; /* NULL if there is none */
    bool is_in_time : 1;
    bool is_certain : 1;   /* no other request could have been meant */
    bool is_expected : 1;  /* something was waiting for just such a reply */
    bool answers_junk : 1; /* in place of a request */
} sicp_pairing;

/* The reply has a monitor ID. Changes nothing. */
sicp_pairing sicp_pairing_find(const sicp_conversation *conversation, const sicp_frame *reply);
/* Whether monitor ID and code allow the pair, whatever the time. */
bool sicp_pairing_matches(const sicp_frame *request, const sicp_frame *reply);

/* Whether the request went to many displays, and not to the one that replied in particular. */
static inline bool sicp_pairing_is_to_others(const sicp_request *request, const sicp_frame *reply)
{
    return sicp_frame_is_to_many(&request->frame) ||
           (request->expectation == SICP_ANSWER_OF_GROUP && reply->id != request->frame.id &&
            reply->id != request->other_id);
}

/* Whether the controller sent junk within the deadline before the reply. */
bool sicp_pairing_follows_junk(const sicp_conversation *conversation, const sicp_frame *reply);

/* Whether its form says that it answers no request: an alert or a notice. */
bool sicp_pairing_is_unasked(const sicp_frame *reply);
/* Whether the reply may answer a request that the capture lacks. */
bool sicp_pairing_is_blind(const sicp_conversation *conversation, const sicp_frame *reply);

#endif
