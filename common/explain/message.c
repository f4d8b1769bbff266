#include "common/explain/message.h"

#include "common/explain/summary.h"

static void explain_not_applied(sicp_text *text, const sicp_finding *finding)
{
    sicp_text_add(text, "The display acknowledged ");
    sicp_summary_add(text, finding->evidence->other);
    sicp_text_add_format(text, ", but %d s later it reported ",
                         (int)(finding->evidence->interval / SICP_SECOND));
    sicp_summary_add(text, finding->frame);
    sicp_text_add(text, ". It may be in standby, be locked, or have no signal on that input; or a remote "
                        "control or a schedule may have changed the setting back.");
}

char *sicp_finding_message(const sicp_finding *finding, char *buffer, size_t size)
{
    sicp_text text = sicp_text_start(buffer, size);

    sicp_explain_damage(&text, finding);
    sicp_explain_content(&text, finding);
    sicp_explain_exchange(&text, finding);
    if (finding->kind == SICP_FINDING_NOT_APPLIED)
        explain_not_applied(&text, finding);
    if (finding->evidence->cause == SICP_CAUSE_LINE_ERROR)
        sicp_text_add(&text, " The port reported a line error here, so the sender may be blameless.");
    return buffer;
}
