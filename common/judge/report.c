#include "common/judge/report.h"

G_GNUC_NO_INLINE void sicp_report_with(const sicp_setup *setup, sicp_deferred_findings *deferred,
                                       const sicp_frame *frame, sicp_finding finding)
{
    static const sicp_evidence none;

    if (frame) {
        finding.frame = frame;
        finding.display = frame->display;
        finding.link = frame->link;
        finding.time = frame->time;
        finding.record = frame->record;
    }
    if (!finding.evidence)
        finding.evidence = &none;
    if (!(deferred && sicp_deferred_takes_finding(deferred, &finding)) && setup->handlers.finding)
        setup->handlers.finding(&finding, setup->user);
}
