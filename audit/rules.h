/* How each rule fared, and whose word it rests on. Free the texts. */
#ifndef AUDIT_RULES_H
#define AUDIT_RULES_H

#include "audit/report.h"
#include "common/dialect/citation.h"

typedef enum {
    AUDIT_RULE_FOUND,
    AUDIT_RULE_HELD,
    AUDIT_RULE_LEFT_OUT, /* by --ignore or --blame */
    AUDIT_RULE_UNTESTED,
} audit_rule_result;

audit_rule_result audit_rule_result_of(const audit_report *report, sicp_finding_kind kind);
/* The dialects of the displays that a kind of finding was made on; of all the displays if there was none. */
sicp_dialect_set audit_rule_dialects(const audit_tally *tally, sicp_finding_kind kind);

/* The times allowed for a reply, as sicp_times from the shortest up. There is one unless the displays'
 * protocols differ in it. Unref the array. */
GArray *audit_reply_limits(const audit_report *report);

/* The sicp_documents that a report cites, which it numbers from 1: those behind its findings and, with
 * `cites_held_rules`, those of every display. Unref the array. */
GPtrArray *audit_documents_of(const audit_tally *tally, bool cites_held_rules);
/* "AG Neovo, "PDxx02 Control Command List", V1.2" */
char *audit_phrase_document(const sicp_document *document);
/* "[1][2] section 2.2; our reading of [3] section 2" */
char *audit_phrase_citation(const audit_tally *tally, const GPtrArray *documents, sicp_finding_kind kind,
                            sicp_dialect_set dialects);

#endif
