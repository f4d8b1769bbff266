/* --settings in each notation. Each writes its own part of a report, with no heading and no ending. */
#ifndef AUDIT_SETTINGS_REPORT_H
#define AUDIT_SETTINGS_REPORT_H

#include "audit/roster.h"

void audit_settings_as_text(audit_report *report, const audit_roster *roster);
void audit_settings_as_jsonl(audit_report *report, const audit_roster *roster);
void audit_settings_as_csv(audit_report *report, const audit_roster *roster);
void audit_settings_as_html(audit_report *report, const audit_roster *roster);

#endif
