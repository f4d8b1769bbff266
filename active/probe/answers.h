/* What --send prints: each command, its answer, and the findings on them. */
#ifndef ACTIVE_PROBE_ANSWERS_H
#define ACTIVE_PROBE_ANSWERS_H

#include "active/probe/sender.h"
#include "audit/output.h"

/* `findings` are the switchboard's. */
void probe_put_answers(const probe_sender *sender, const GArray *findings, bool as_jsonl, audit_output *out);

#endif
