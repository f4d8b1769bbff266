/* Visits every address of a site at once, and prints the settings that it read. The sheet is what sicp-audit
 * --settings makes of the survey's own recording, so all that the sheet shows goes into the recording. */
#ifndef ACTIVE_PROBE_SURVEY_H
#define ACTIVE_PROBE_SURVEY_H

#include "active/link/form.h"
#include "active/link/options.h"
#include "active/probe/site.h"
#include "audit/report.h"

typedef struct {
    const probe_site *site;
    const char *title;
    const active_options *options;
    const sicp_options *judging;
    active_group group;
    audit_notation notation;
} probe_survey_plan;

/* Returns the exit status. */
int probe_survey(const probe_survey_plan *plan, GError **error);

#endif
