#include "sniffer/cli/secrets.h"

#include "common/decode/secret.h"
#include "common/judge/options.h"
#include "sniffer/cli/cli.h"

void sicp_cli_keep_secret_bytes(sicp_options *options)
{
    if (options->secrecy == SICP_SECRETS_MASKED)
        sicp_options_set_secrecy(options, SICP_SECRETS_IN_BYTES);
}

void sicp_cli_warn_of_secret(const char *holder)
{
    sicp_cli_message("warning: %s holds a PIN, a password or another secret unmasked; take care who gets it",
                     holder);
}

void sicp_cli_watch_for_secret(const sicp_frame *frame, const char *holder, bool *has_warned)
{
    if (!*has_warned && sicp_frame_has_secret(frame)) {
        *has_warned = true;
        sicp_cli_warn_of_secret(holder);
    }
}
