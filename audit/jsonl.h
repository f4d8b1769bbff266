/* The parts of the JSON Lines report that other reports share. */
#ifndef AUDIT_JSONL_H
#define AUDIT_JSONL_H

#include "audit/report.h"

/* The keys that say where in the input a record is: "packet" or "line", and "input" if there are several. */
void audit_json_place(audit_report *report, uint64_t record);
/* The whole of the last row. */
void audit_json_summary(audit_report *report);

#endif
