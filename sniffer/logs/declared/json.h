/* Takes off a layer of JSON, for logs in which each line is an object that holds a program's own line. */
#ifndef SICP_LOGS_JSON_H
#define SICP_LOGS_JSON_H

/* The values of the named members, in that order and with a space between them. NULL if the line has none of
 * them. Free it. */
char *sicp_json_members(const char *line, char *const *names);

#endif
