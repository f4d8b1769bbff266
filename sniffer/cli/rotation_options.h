/* --rotate-size, --rotate-time, --keep and --keep-total, for a program that records for days. */
#ifndef SICP_CLI_ROTATION_OPTIONS_H
#define SICP_CLI_ROTATION_OPTIONS_H

#include "sniffer/output/writer.h"

/* As typed. Starts as zeros. */
typedef struct {
    char *size;
    char *time;
    char *keep;
    char *keep_total;
} sicp_cli_rotation;

void sicp_cli_rotation_add(sicp_cli_rotation *rotation, GOptionContext *context);
/* Checks the options, and sets the members of `output` that they stand for. Set its `path` first, to NULL if
 * -w was not given. */
bool sicp_cli_rotation_apply(const sicp_cli_rotation *rotation, sicp_writer_options *output, GError **error);
void sicp_cli_rotation_clear(sicp_cli_rotation *rotation);

#endif
