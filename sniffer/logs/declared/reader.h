/* Reads a log whose format is known, a line at a time. Lines are as lines.h gives them. */
#ifndef SICP_LOGS_READER_H
#define SICP_LOGS_READER_H

#include "sniffer/logs/sink/sink.h"

typedef struct sicp_line_reader sicp_line_reader;

/* A kind of reader embeds this as its first member. */
struct sicp_line_reader {
    const char *name;
    void (*read)(sicp_line_reader *reader, sicp_sink *sink, const char *line);
    /* Goes back to the first line, after the sink's survey. */
    void (*rewind)(sicp_line_reader *reader);
    /* May be NULL. */
    void (*end)(sicp_line_reader *reader, sicp_sink *sink);
    /* What was understood, in one line. Free it. */
    char *(*describe)(const sicp_line_reader *reader, const sicp_sink *sink);
    void (*free)(sicp_line_reader *reader);
};

#endif
