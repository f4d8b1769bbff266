/* The transcript: this project's own format, which people also write by hand.
 *
 *     [TIME] [link=NAME] >|< BYTES [# comment]
 */
#ifndef SICP_LOGS_TRANSCRIPT_LINE_H
#define SICP_LOGS_TRANSCRIPT_LINE_H

#include "sniffer/logs/declared/pattern.h"

/* Returns false if the line does not start that way. What the data field holds is not checked. */
bool sicp_transcript_split(const char *line, sicp_line_fields *fields);

#endif
