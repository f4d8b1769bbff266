/* Decides whether a line is traffic, unread or something else, and which way to read it. */
#ifndef SICP_LOGS_CHOICE_H
#define SICP_LOGS_CHOICE_H

#include "sniffer/logs/guess/line_pattern.h"

/* False if nothing that has been learned so far could make the line traffic, or unread. */
bool sicp_line_may_matter(const sicp_log_line *line);
/* Gives each reading its verdict, which is "other" for those not chosen, and sets `line->is_traffic`. */
void sicp_choose_readings(sicp_line_patterns *patterns, sicp_log_line *line);

#endif
