/* Which rules the traffic put to the test, so that a report can tell a rule that held from one never tried.
 */
#ifndef SICP_EXPLAIN_RULE_COVERAGE_H
#define SICP_EXPLAIN_RULE_COVERAGE_H

#include "common/dialect/framing.h"
#include "common/judge/verdict.h"

/* Starts as zeros. */
typedef struct {
    sicp_finding_set once;
    sicp_finding_set twice;
    sicp_time first_idle_test;
    sicp_time last_idle_test;
    sicp_time idle_limit;
    uint32_t layouts_seen[SICP_MAX_FRAMINGS]; /* by framing, a bit for each layout whose rules are counted */
} sicp_rule_coverage;

void sicp_rule_coverage_add_frame(sicp_rule_coverage *coverage, const sicp_frame *frame);
void sicp_rule_coverage_add_finding(sicp_rule_coverage *coverage, const sicp_finding *finding);
/* Whether the rule could have been broken, so that the lack of a finding means it was kept. */
bool sicp_rule_coverage_has_tested(const sicp_rule_coverage *coverage, sicp_finding_kind kind);

#endif
