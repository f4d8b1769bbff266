/* Two serial adapters can deliver the two wires slightly out of order. These tell a sicp_sequence which
 * frames are worth waiting for: those that would clear a device of a fault. */
#ifndef SICP_JUDGE_REORDER_H
#define SICP_JUDGE_REORDER_H

#include "common/stream/event.h"

sicp_time sicp_reorder_patience_of(const sicp_event *event);
bool sicp_reorder_lets_pass(const sicp_event *first, const sicp_event *later);

#endif
