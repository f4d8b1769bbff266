/* One audit: reads the input through the analyzer into a report on standard output. */
#ifndef AUDIT_RUN_H
#define AUDIT_RUN_H

#include "audit/report.h"

/* Reads `hex` if it is not NULL, and otherwise `paths`. Says what went wrong, and returns the exit status. */
int audit_run(const audit_options *options, const char *const *paths, const char *hex);

/* Likewise for --compare. The options have audit_comparison_format. */
int audit_run_comparison(const audit_options *options, audit_notation notation, const char *old_path,
                         const char *new_path);

/* Flushes the output. Returns false, having said why, if any of it could not be written. */
bool audit_finish_output(audit_output *out);

#endif
