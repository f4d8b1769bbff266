/* --compare in each notation. */
#ifndef AUDIT_COMPARE_REPORT_H
#define AUDIT_COMPARE_REPORT_H

#include "audit/differences.h"

void audit_compare_report(audit_output *out, audit_notation notation, const audit_report *const reports[2],
                          const audit_differences *differences);

#endif
