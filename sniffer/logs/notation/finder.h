/* Finds every way to read bytes from a line. */
#ifndef SICP_LOGS_FINDER_H
#define SICP_LOGS_FINDER_H

#include "sniffer/logs/notation/numbers.h"
#include "sniffer/logs/notation/text_frames.h"

/* Set by the caller, once the log has shown frames in such a notation. It has no padding. */
typedef struct {
    uint8_t string_notation; /* sicp_notation */
    char string_opener[2];
    bool expects_base64;
    bool has_list_frames;
    char separator; /* so that 21:01:00 may be no time, and 45.10.10.61 no address */
    sicp_text_settings text;
} sicp_finder_settings;

/* Starts as zeros. */
typedef struct {
    sicp_runs found; /* in order of their starts */
    sicp_finder_settings settings;
    /* Private. */
    sicp_numbers numbers;
} sicp_finder;

void sicp_finder_clear(sicp_finder *finder);
/* How much of the line comes before its comment. */
size_t sicp_uncommented_length(const char *line);
/* Replaces what was found. `length` is as above. */
void sicp_finder_search(sicp_finder *finder, const char *line, size_t length);

/* Whether a line has something that is evidently bytes. */
bool sicp_resembles_data(const char *line);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(sicp_finder, sicp_finder_clear)

#endif
