/* The strings of control systems: Crestron's \xA6\x01, AMX's $A6,$01 and $A6$01, and Extron's %A6%01. */
#ifndef SICP_LOGS_ESCAPED_H
#define SICP_LOGS_ESCAPED_H

#include "common/sicp.h"

/* The character that starts most of the escapes in the text, or 0 if it has none. */
char sicp_escaped_find_style(const char *text);
/* The first escape of that style, or NULL. */
const char *sicp_escaped_find(const char *text, char style);
/* Whether two escapes touch. Then a space or a comma is a byte; otherwise it only parts the escapes. */
bool sicp_escaped_is_packed(const char *text, char style);
/* Appends the bytes of a string that has no quotes around it. */
bool sicp_escaped_read(const char *text, char style, GByteArray *bytes);
/* Appends the bytes of an AMX or C list, in which a bare number is decimal: $A6,1,0,'abc'. */
bool sicp_escaped_read_list(const char *text, GByteArray *bytes);

#endif
