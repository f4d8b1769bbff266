/* Writes a --log-pattern for the user to start from, when a guess falls short. */
#ifndef SICP_LOGS_OFFER_H
#define SICP_LOGS_OFFER_H

#include "sniffer/logs/guess/message.h"

/* For a log in which nothing was found. */
#define SICP_USUAL_PATTERN "^(?<time>\\S+) (?<dir>TX|RX) (?<data>.*)$"

/* A pattern for lines like the first of the messages. It is ASCII, and can go between single quotes. Free it.
 */
char *sicp_offer_pattern(GArray *messages);

#endif
