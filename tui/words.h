/* Numbers, times and names as the screens show them. All of it is ASCII. */
#ifndef SICP_TUI_WORDS_H
#define SICP_TUI_WORDS_H

#include "tui/view.h"

/* Returned by value, so that `sicp_words_number(n).text` can be an argument. */
typedef struct {
    char text[96];
} sicp_words;

sicp_words sicp_words_format(const char *format, ...) G_GNUC_PRINTF(1, 2);
/* "12,345" */
sicp_words sicp_words_number(int64_t number);
/* "1 error", "2 errors" */
sicp_words sicp_words_count(int64_t number, const char *noun);
/* "0.4 ms", "40 ms", "2.31 s"; empty for SICP_NO_TIME. */
sicp_words sicp_words_latency(sicp_time latency);
/* "now", "12 s ago", "3 h ago" */
sicp_words sicp_words_age(sicp_time age);

/* Whether the view shows the time of day. It cannot for a log that counts seconds from its own start. */
bool sicp_words_has_clock(const sicp_view *view);
/* "14:03:07.120", or "12.340"; "-" for SICP_NO_TIME. */
sicp_words sicp_words_time(const sicp_view *view, sicp_time time);
/* Whether it does, and the rows have fallen on more than one day. */
bool sicp_words_has_dates(const sicp_view *view);
/* For a column. With dates "01-31 14:03:07", or if `is_wide` as the next; otherwise as sicp_words_time(). */
sicp_words sicp_words_list_time(const sicp_view *view, sicp_time time, bool is_wide);
/* "2026-01-31 14:03:07.120" when the view shows the time of day, and else "12.340 s"; may be empty. */
sicp_words sicp_words_moment(const sicp_view *view, sicp_time time);
/* "packet 12", or "line 3 of input 2"; empty unless the record is held. */
sicp_words sicp_words_place(const sicp_view *view, uint64_t record);

/* "1", "all" or "line" while there is one endpoint, and else "192.0.2.21 #1". When `is_short`, what every
 * address starts with is left out: ".21 #1". */
sicp_words sicp_words_unit(const sicp_display_list *display_list, const sicp_unit *unit, bool is_short);
/* "AG Neovo NSD", or when `is_short` only the maker; "-" if the traffic does not show the maker. "*" follows
 * if the user chose the dialect. */
sicp_words sicp_words_product(const sicp_unit *unit, bool is_short);
/* "!!", "!", "i", or "" for SICP_NO_SEVERITY. */
const char *sicp_words_mark(int severity);

#endif
