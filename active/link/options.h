/* The options that the three programs share. */
#ifndef ACTIVE_LINK_OPTIONS_H
#define ACTIVE_LINK_OPTIONS_H

#include "sniffer/cli/analysis_options.h"
#include "sniffer/cli/rotation_options.h"

#include <stdio.h>

/* As typed. Starts as zeros. */
typedef struct {
    char *output;
    gboolean overwrites;
    char *format;
    gboolean lists_frames;
    char *baud;
    sicp_cli_analysis analysis;
    sicp_cli_rotation rotation; /* for a program that adds those options itself */
} active_options;

/* A program's own options, then all of these but --baud, whose help differs. Free it. */
GOptionContext *active_options_context(active_options *options, const char *usage, const char *summary,
                                       const GOptionEntry *own);
/* Checks them, and returns the analyzer's options, or NULL. */
sicp_options *active_options_check(const active_options *options, GError **error);
bool active_options_want_jsonl(const active_options *options);
/* Standard output, unless the recording goes there. */
FILE *active_options_results(const active_options *options);
void active_options_clear(active_options *options);

#endif
