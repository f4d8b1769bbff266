/* --compose and --send, from the command line to the exit status. */
#ifndef ACTIVE_PROBE_SENDING_H
#define ACTIVE_PROBE_SENDING_H

#include "active/probe/arguments.h"
#include "active/probe/target.h"
#include "audit/output.h"

int probe_compose(const probe_arguments *given, const sicp_options *judging, audit_output *out,
                  GError **error);
int probe_send(const probe_arguments *given, const sicp_options *judging, const probe_target *target,
               audit_output *out, GError **error);

#endif
