/* Reads a log in a declared format, as it stands: no line is dropped as a copy, and no link is guessed. */
#ifndef SICP_LOGS_DECLARED_H
#define SICP_LOGS_DECLARED_H

#include "sniffer/logs/declared/format.h"
#include "sniffer/logs/declared/reader.h"
#include "sniffer/logs/text/lines.h"

/* A built-in format that has matched none of so many lines is not tried further. */
#define SICP_LINES_TO_KNOW_A_FORMAT 1000

/* Whether the lines at hand show that the log is in this format. NULL stands for the transcript. Sets
 * `*has_matched` if any line matched at all. */
bool sicp_declared_fits(const sicp_log_format *format, const sicp_catalog *catalog, const sicp_lines *lines,
                        bool *has_matched);

/* Learns the notation, the directions and the kind of time from the lines at hand, and tells the sink. The
 * format must outlive the reader. */
sicp_line_reader *sicp_declared_reader_new(const sicp_log_format *format, sicp_sink *sink,
                                           const sicp_lines *lines);

#endif
