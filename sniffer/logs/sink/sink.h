/* Where the reader of a text format puts what it finds on a line. The sink makes records of it, keeps the
 * log's times consistent, and tells the user what could not be read.
 *
 * The start of a log goes through twice. The first time is a survey, which yields nothing and says nothing,
 * and learns what a single line cannot show.
 */
#ifndef SICP_LOGS_SINK_H
#define SICP_LOGS_SINK_H

#include "common/serial/line_event.h"
#include "sniffer/input/input.h"
#include "sniffer/logs/sink/reversal.h"
#include "sniffer/logs/time/clock.h"
#include "sniffer/logs/time/timing.h"

/* The most records that one line can yield. */
#define SICP_SINK_RECORDS 8

typedef struct {
    /* For the readers. */
    const sicp_catalog *catalog;
    GByteArray *bytes; /* what sicp_sink_put_bytes() puts; empty at the start of each line */
    uint64_t line;
    bool is_survey;
    bool is_alone;      /* no other input is merged with this one */
    bool is_strict;     /* the text was typed as bytes, so all of it must be read */
    bool has_bytes;     /* some have been put */
    const char *advice; /* the cure for a line that cannot be read */
    char *pattern;      /* to offer when a guess falls short, or NULL; the sink frees it */
    sicp_log_timing timing;

    /* Private. */
    sicp_reversal *reversal; /* NULL unless the newest line is first */
    char *link_doubt;        /* why no line can be judged with the others, or NULL */
    sicp_input *input;
    sicp_log_clock clock;
    sicp_log_link link;
    uint64_t counted_line;   /* the last that is in the input's coverage */
    bool has_surveyed_lines; /* some line was data, readable or not */
    sicp_time time;          /* of the bytes to come */
    sicp_time last_time;     /* for events on lines that have none */
    sicp_time first_time;
    uint64_t first_untimed_line;
    uint64_t unreadable_count;
    uint64_t lost_line; /* the last that could not be read */
    char *first_unreadable;
    bool has_fractions;
    bool ignores_times;
    bool has_told_date_order;
    bool has_told_step_back;
    bool has_told_link_doubt;
    GError *error;
    sicp_record records[SICP_SINK_RECORDS];
    unsigned record_count;
    unsigned records_taken;
} sicp_sink;

/* For the readers. */

/* The time of the bytes from here on; NULL if they have none. */
void sicp_sink_set_time(sicp_sink *sink, const sicp_written_time *time);
/* Puts `sink->bytes`. */
void sicp_sink_put_bytes(sicp_sink *sink, sicp_wire wire);
void sicp_sink_put_event(sicp_sink *sink, sicp_wire wire, sicp_line_event event);
/* Reports a line that cannot be read, so that nobody is blamed for what it held. */
void sicp_sink_reject(sicp_sink *sink, sicp_wire wire, const char *line);
/* Says which times of the entries are to be used. Call it once, before the survey. */
void sicp_sink_set_timing(sicp_sink *sink, const sicp_log_timing *timing);
void sicp_sink_describe_times(const sicp_sink *sink, GString *text);
/* The lines differ in a field, with this as one of its values, that may or may not name their links. From
 * here on they count as unread and lose their times, so that only their own bytes are held against a device.
 */
void sicp_sink_doubt_links(sicp_sink *sink, const char *value);
/* Puts the entry, at its own line. Its data must last until the records have been taken. */
void sicp_sink_put_entry(sicp_sink *sink, const sicp_log_entry *entry);
/* These put the line's number first. Unlike a warning, a note is given during the survey too. */
void sicp_sink_note(sicp_sink *sink, const char *message);
void sicp_sink_warn(sicp_sink *sink, const char *message);
void sicp_sink_fail(sicp_sink *sink, sicp_io_error code, const char *message);

/* For log.c. */

/* Starts with the survey. */
void sicp_sink_init(sicp_sink *sink, sicp_input *input);
void sicp_sink_clear(sicp_sink *sink);
/* `is_conclusive` says that the survey saw the whole log. It is then an error if no line of data could be
 * read. */
void sicp_sink_end_survey(sicp_sink *sink, bool is_conclusive);
void sicp_sink_start_line(sicp_sink *sink, uint64_t line);
/* At the end of a log that has its newest line first, puts the next entry. Returns false if there is none. */
bool sicp_sink_put_reversed(sicp_sink *sink);
/* Returns false when the line has no more records. */
bool sicp_sink_take(sicp_sink *sink, sicp_record *record);
/* Returns false, with the error, if reading cannot go on. */
bool sicp_sink_check(sicp_sink *sink, GError **error);
/* Completes the input's coverage. It is an error if there were lines of data and none could be read. */
void sicp_sink_finish(sicp_sink *sink, uint64_t line_count);

#endif
