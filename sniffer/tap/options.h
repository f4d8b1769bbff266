/* The command line of sicp-tap, apart from what only Wireshark passes. */
#ifndef SICP_TAP_OPTIONS_H
#define SICP_TAP_OPTIONS_H

#include "sniffer/cli/rotation_options.h"
#include "sniffer/tap/record.h"

/* As typed. Starts as zeros. */
typedef struct {
    sicp_serial_settings serial;
    char *path;
    char *duration;
    sicp_cli_rotation rotation;
    gboolean overwrite;
    gboolean quiet;
    gboolean list;
} sicp_tap_options;

void sicp_tap_options_add(sicp_tap_options *options, GOptionContext *context);
/* Checks the options, and fills in a plan that points into them. */
bool sicp_tap_options_plan(const sicp_tap_options *options, sicp_tap_plan *plan, GError **error);
void sicp_tap_options_clear(sicp_tap_options *options);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(sicp_tap_options, sicp_tap_options_clear)

#endif
