/* Finds strings with escapes, in which other characters stand for themselves. */
#ifndef SICP_LOGS_STRINGS_H
#define SICP_LOGS_STRINGS_H

#include "sniffer/logs/notation/run.h"

/* Adds a run for each notation that fits. Strings start in the first `length` characters. Returns the part of
 * the line in which escapes touch, and which therefore holds no list. */
sicp_log_range sicp_find_strings(const char *line, size_t length, sicp_runs *runs);

/* Adds the string that starts after `opener`, the two characters that stood before one with escapes; the
 * first is 0 at the start of a line. A read of a byte or two, such as "!", may have no escape to show it. */
void sicp_find_plain_string(const char *line, const char opener[2], sicp_notation notation, sicp_runs *runs);

/* The same before any string has been seen, when only one character in quotes will do. */
void sicp_find_quoted_character(const char *line, sicp_runs *runs);

/* Adds the whole text as one string. With `may_be_quoted`, quotes around it, as in b'...', are no bytes. */
void sicp_read_whole_string(const char *text, sicp_notation notation, bool may_be_quoted, sicp_runs *runs);

#endif
