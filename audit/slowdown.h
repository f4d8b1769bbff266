/* Remarks on displays whose replies have become much slower in the course of one input. */
#ifndef AUDIT_SLOWDOWN_H
#define AUDIT_SLOWDOWN_H

#include "audit/tally.h"

/* Adds to the array of sicp_analyzer_hints(). The tally is finished. */
void audit_add_slowdown_hints(const audit_tally *tally, GPtrArray *hints);

#endif
