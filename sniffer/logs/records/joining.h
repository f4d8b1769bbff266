/* Finds a message that is spread over lines, a field to each, as JSON, YAML, XML and PowerShell write them.
 * Its time or its port may come after its bytes, so they cannot be read as a heading. */
#ifndef SICP_LOGS_JOINING_H
#define SICP_LOGS_JOINING_H

#include "sniffer/logs/text/lines.h"

bool sicp_ends_paragraph(const char *line);
/* How many lines the next message takes, or 0 if more must be seen. With `is_all`, there are no more. */
unsigned sicp_count_lines_of_message(const sicp_lines *lines, bool starts_paragraph, bool is_all);

#endif
