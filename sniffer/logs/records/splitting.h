/* Finds the messages in a line that holds many, as JSON and XML do when they are written without spacing. */
#ifndef SICP_LOGS_SPLITTING_H
#define SICP_LOGS_SPLITTING_H

/* What each message starts with, such as {"time or <Entry; NULL unless the line holds several. Free it. */
char *sicp_opener_of_messages(const char *line);
/* Where it next stands, or NULL. */
const char *sicp_find_opener(const char *text, const char *opener);

#endif
