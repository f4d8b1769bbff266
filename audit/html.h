/* The parts of the HTML report. */
#ifndef AUDIT_HTML_H
#define AUDIT_HTML_H

#include "audit/details.h"
#include "audit/report.h"

/* Like printf, but escapes every argument, so text from the wire can never become markup. */
void audit_html(audit_output *out, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* "site.pcap", or "a.pcap and others". Free it. */
char *audit_html_input_name(const audit_report *report);
/* The doctype, the styles and the start of the body. */
void audit_html_head(audit_output *out, const char *title);
/* A few sentences in small print, and the end of the page. */
void audit_html_foot(audit_output *out, const GPtrArray *sentences);

/* Each kind of finding with its evidence, then the other rules. `documents` are those that they cite. */
void audit_html_findings(audit_report *report, const audit_details *details, const GPtrArray *documents);
void audit_html_rules(audit_report *report, const GPtrArray *documents);

void audit_html_plots(audit_report *report, const audit_timeline *timeline);

#endif
