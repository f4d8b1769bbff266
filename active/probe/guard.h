/* Decides whether a command may be sent without --force. One that is dangerous in its own dialect may not.
 * One that is dangerous only in another may, unless the display turns out not to speak the dialect that was
 * named. */
#ifndef ACTIVE_PROBE_GUARD_H
#define ACTIVE_PROBE_GUARD_H

#include "active/probe/command.h"
#include "active/probe/interview.h"

/* The dialects in which the command, or the Get that it needs first, is dangerous. */
sicp_dialect_set probe_guard_suspects(const probe_command *command);
/* Returns false if it needs --force whatever the display is. */
bool probe_guard_check_command(const probe_command *command, GError **error);
/* Returns false if it needs --force on this display. `profile` is NULL if that could not be asked. */
bool probe_guard_check_display(const probe_command *command, const probe_profile *profile, GError **error);
/* Whether the display's model name leaves no doubt of what it is. */
bool probe_guard_is_sure(const probe_command *command, const probe_profile *profile);

/* What harm the command could do, as in: a bdm display takes "Set blue screen" for "Factory reset", which
 * erases the display's settings. NULL if it is dangerous in no dialect. Free it. */
char *probe_guard_describe(const probe_command *command);

#endif
