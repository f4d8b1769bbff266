/* Gives each message of a log a line to itself, however its writer laid the text out. One that is spread over
 * lines is joined, and a line that holds many is split. Any other line is a record as it stands. */
#ifndef SICP_LOGS_RECORDS_H
#define SICP_LOGS_RECORDS_H

#include "sniffer/logs/text/lines.h"

typedef struct {
    const char *text;
    uint64_t number; /* of its first line */
    bool is_joined;  /* so each tab in it begins the next line */
} sicp_log_record;

/* Starts as zeros, but for `lines`. */
typedef struct {
    sicp_lines *lines;
    uint64_t line_count; /* taken so far */
    /* Private. */
    GString *text;
    const char *rest; /* of a line that is being split, or NULL */
    char *opener;     /* what its messages start with */
    bool is_mid_paragraph;
} sicp_log_records;

void sicp_log_records_clear(sicp_log_records *records);
/* Returns false if more lines must be fetched first. With `is_all`, there are none to come. The text is valid
 * until the next call. */
bool sicp_log_records_take(sicp_log_records *records, bool is_all, sicp_log_record *record);
/* The same for one line, as it stands. */
bool sicp_log_records_take_line(sicp_log_records *records, sicp_log_record *record);

#endif
