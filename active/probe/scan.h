/* The scan of one address: which displays answer there, and what to check if none does. */
#ifndef ACTIVE_PROBE_SCAN_H
#define ACTIVE_PROBE_SCAN_H

#include "active/probe/visit.h"
#include "audit/output.h"

/* Prints the result, and returns the exit status. */
int probe_scan(const probe_visit_plan *wanted, const active_options *options, audit_output *out,
               GError **error);

#endif
