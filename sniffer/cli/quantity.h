/* Option values with a unit, such as 15m or 10M. `option` is the option's name without its dashes, for the
 * error. If `text` is NULL, they succeed and leave the result alone. */
#ifndef SICP_CLI_QUANTITY_H
#define SICP_CLI_QUANTITY_H

#include "common/sicp.h"

bool sicp_cli_parse_duration(const char *option, const char *text, sicp_time *duration, GError **error);
bool sicp_cli_parse_size(const char *option, const char *text, int64_t *bytes, GError **error);

#endif
