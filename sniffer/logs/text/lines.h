/* Splits text into lines, whatever its encoding and line ends, and lets a reader look ahead.
 *
 * In a line, every kind of space is ' ' or a tab, and typographic quotes, dashes and arrows are their ASCII
 * likenesses. Letters of any script are kept, in UTF-8, and any other character outside printable ASCII is
 * SICP_OTHER_CHARACTER. No format depends on either, so the code page need not be known. Spaces at the end,
 * and a terminal's colour codes, are removed.
 */
#ifndef SICP_LOGS_LINES_H
#define SICP_LOGS_LINES_H

#include "sniffer/input/input.h"
#include "sniffer/logs/text/characters.h"

#define SICP_LINE_LIMIT ((size_t)1024 * 1024)
#define SICP_LOOK_AHEAD ((size_t)256 * 1024)

typedef struct sicp_lines sicp_lines;

/* Whether an input that starts with these bytes is text. Unless `is_all`, its first line must have ended. */
bool sicp_lines_is_text(sicp_span head, bool is_all);

sicp_lines *sicp_lines_new(sicp_input *input);
void sicp_lines_free(sicp_lines *lines);

/* Waits for more text, and takes in all that is ready, up to SICP_LOOK_AHEAD. Returns false if there will be
 * no more, or there is no room. Lines returned earlier are no longer valid. */
bool sicp_lines_fetch(sicp_lines *lines);
/* Whether a fetch would have to wait. */
bool sicp_lines_would_wait(sicp_lines *lines);
/* Steps through the fetched lines that have not been taken. `*cursor` starts at 0. NULL past the last. */
const char *sicp_lines_look(const sicp_lines *lines, size_t *cursor);
/* Takes a fetched line, or returns NULL. */
const char *sicp_lines_take(sicp_lines *lines);
/* The start of a line whose end a pipe has not yet delivered, or NULL. */
const char *sicp_lines_unfinished(const sicp_lines *lines);
/* Whether fetching stopped at a line longer than SICP_LINE_LIMIT. */
bool sicp_lines_is_over_limit(const sicp_lines *lines);
/* From the first line not yet taken on, replaces each line by what `rewrite` returns, which is UTF-8 and is
 * freed. If that is NULL, the line stays. */
void sicp_lines_rewrite(sicp_lines *lines, char *(*rewrite)(const char *line, const void *user),
                        const void *user);
/* What stands in a line for a character that is not printable ASCII; 0 for nothing. */
gunichar sicp_line_character(gunichar character);
/* A copy of the whole characters in the first `length` bytes, fit to show. Free it. */
char *sicp_line_excerpt(const char *text, size_t length);

#endif
