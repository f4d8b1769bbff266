/* What the programs do about PINs and passwords in output that must keep its bytes. */
#ifndef SICP_CLI_SECRETS_H
#define SICP_CLI_SECRETS_H

#include "common/sicp.h"

/* For output that a program will read, such as JSON: its messages quote a secret's bytes as they are. */
void sicp_cli_keep_secret_bytes(sicp_options *options);
/* Says on standard error that `holder`, such as "the capture", holds a secret. */
void sicp_cli_warn_of_secret(const char *holder);
/* Does so if the frame has one, but only once: `*has_warned` starts as false. */
void sicp_cli_watch_for_secret(const sicp_frame *frame, const char *holder, bool *has_warned);

#endif
