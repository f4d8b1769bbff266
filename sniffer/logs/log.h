/* Reads transcripts. */
#ifndef SICP_LOGS_LOG_H
#define SICP_LOGS_LOG_H

#include "sniffer/input/input.h"

/* Owns the input. */
sicp_source *sicp_log_open(sicp_input *input);

#endif
