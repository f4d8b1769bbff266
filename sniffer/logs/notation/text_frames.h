/* Finds frames that are text, as some makers' are, written in a log as they stand.
 *
 *     TX: ka 01 01\r        TX: 801s!001<CR>        TX: ka 01 01
 *
 * Many logs drop the CR that ends such a frame. It is put back, unless the log shows it on other lines. */
#ifndef SICP_LOGS_TEXT_FRAMES_H
#define SICP_LOGS_TEXT_FRAMES_H

#include "sniffer/logs/notation/run.h"

/* What the log has shown of its text frames. Starts as zeros. */
typedef struct {
    bool is_expected;
    bool is_among_others; /* the log has had frames only in other notations, so a quicker search will do */
    bool shows_line_ends;
    char cut_form[3]; /* how the frames begin that have lost their CR: a for a letter, 0 for a digit */
    char opener;      /* the mark or quote before them, or 0 */
} sicp_text_settings;

/* Adds a run if the first `length` characters hold such frames. Failing that, where they are expected, it
 * adds the text that stands in their place. */
void sicp_find_text_frames(const char *line, size_t length, const sicp_text_settings *settings,
                           sicp_runs *runs);
/* Adds the whole text. */
void sicp_read_whole_text(const char *text, const sicp_text_settings *settings, sicp_runs *runs);
/* Takes note of a run that holds such frames. */
void sicp_text_settings_learn(sicp_text_settings *settings, const char *line, const sicp_run *run);

#endif
