/* The inside of sicp_options. */
#ifndef SICP_JUDGE_OPTIONS_H
#define SICP_JUDGE_OPTIONS_H

#include "common/decode/detect.h"

struct sicp_options {
    sicp_time timeout;   /* the usual one, until set */
    sicp_time tolerance; /* negative until set */
    GArray *rules;
    sicp_catalog *catalog;
    bool has_timeout; /* that replaces each framing's own */
    sicp_secrecy secrecy;
};

sicp_options *sicp_options_copy(const sicp_options *options);
/* A copy that names no dialect. */
sicp_options *sicp_options_without_dialects(const sicp_options *options);
sicp_time sicp_options_tolerance(const sicp_options *options, sicp_medium medium);
/* What is known of a display before it has said anything. */
sicp_detection sicp_options_detection(const sicp_options *options, const char *host, int id);
/* The framings of every dialect that a rule names for any display of the host. */
sicp_framings sicp_options_named_framings(const sicp_options *options, const char *host);

#endif
