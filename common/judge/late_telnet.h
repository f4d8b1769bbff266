/* A connection whose start was missed may be Telnet, though the capture holds no negotiation. The proof is a
 * frame that is whole only once FF is undoubled, and that the other end has taken. */
#ifndef SICP_JUDGE_LATE_TELNET_H
#define SICP_JUDGE_LATE_TELNET_H

#include "common/framing/original.h"
#include "common/judge/conversation.h"

/* Whether the event is such a frame from the controller, or the second FF at its end, and needs an answer as
 * proof. */
bool sicp_late_telnet_awaits_proof(const sicp_event *event);
/* `later` came while that event waited. */
void sicp_late_telnet_weigh(const sicp_event *event, const sicp_event *later);
/* On a connection that is Telnet, makes the event the frame that was meant, with its bytes in `meant`.
 * Returns false if the event is only the second of two FF, and is to be left out. */
bool sicp_late_telnet_undo(sicp_event *event, sicp_original *meant);

#endif
