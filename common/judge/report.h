/* Hands findings to the caller's handler. */
#ifndef SICP_JUDGE_REPORT_H
#define SICP_JUDGE_REPORT_H

#include "common/judge/deferred_findings.h"
#include "common/judge/evidence.h"

/* Completes the finding from its frame, if there is one. `deferred` and the finding's evidence may be NULL.
 */
void sicp_report_with(const sicp_setup *setup, sicp_deferred_findings *deferred, const sicp_frame *frame,
                      sicp_finding finding);

static inline void sicp_report(const sicp_conversation *conversation, const sicp_frame *frame,
                               sicp_finding_kind kind, sicp_blame blame, sicp_evidence evidence)
{
    sicp_report_with(conversation->stream.setup, conversation->deferred, frame,
                     (sicp_finding){kind, blame, .evidence = &evidence});
}

#endif
