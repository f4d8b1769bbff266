/* One line of a log, taken apart: its time, and each way to read bytes from it. */
#ifndef SICP_LOGS_LINE_H
#define SICP_LOGS_LINE_H

#include "sniffer/logs/notation/finder.h"
#include "sniffer/logs/notation/frames.h"
#include "sniffer/logs/text/wording.h"
#include "sniffer/logs/time/line_time.h"

#include <string.h>

/* The characters of a line that are searched for a time, or split into fields. */
#define SICP_LONGEST_WORDING 2048

typedef enum {
    SICP_READING_OTHER,
    SICP_READING_TITLE, /* taken as no traffic, but it could be, so the user is warned */
    SICP_READING_UNREAD,
    SICP_READING_DATA,
} sicp_reading_verdict;

/* A run, and what stands before it. */
typedef struct {
    sicp_run run;
    sicp_log_wording wording;
    sicp_frames frames;
    bool precedes_words;      /* anywhere before the comment */
    bool opens;               /* as a frame does, after any margin */
    sicp_direction direction; /* of that frame */
    /* Set by line_pattern.h and choice.h. */
    struct sicp_line_pattern *pattern;
    uint32_t completed[3]; /* frames that end in it, by sicp_direction */
    sicp_reading_verdict verdict;
    bool follows_whole_frame; /* the last line of its pattern and direction left no frame unfinished */
} sicp_log_reading;

typedef struct {
    uint64_t number;
    uint64_t ordinal; /* counts the lines that are not blank */
    const char *text;
    const uint8_t *bytes;
    uint32_t length;    /* of the text before any comment */
    uint32_t size;      /* of the whole allocation */
    uint32_t delivered; /* bytes that were taken from it while a pipe had not finished it */
    sicp_line_time time;
    bool is_under_time; /* the line above has a time that could head it */
    bool is_traffic;    /* one of its readings has that verdict */
    unsigned reading_count;
    sicp_log_reading readings[];
} sicp_log_line;

#define SICP_FOREACH_READING(reading, line)                                                              \
    for (sicp_log_reading *reading = (line)->readings, *reading##_end = reading + (line)->reading_count; \
         reading < reading##_end; reading++)

/* Starts as zeros. */
typedef struct {
    sicp_finder finder;
    GString *masked;
    struct sicp_known_line *known; /* lines that have come again, but for their times */
} sicp_line_parser;

void sicp_line_parser_clear(sicp_line_parser *parser);
/* Copies the text. g_free() the result. */
sicp_log_line *sicp_log_line_parse(sicp_line_parser *parser, const char *text);

static inline sicp_field_reader sicp_log_line_fields(const sicp_log_line *line, uint32_t from)
{
    return (sicp_field_reader){line->text, from, line->time.extent};
}

static inline const uint8_t *sicp_log_reading_bytes(const sicp_log_line *line,
                                                    const sicp_log_reading *reading)
{
    return line->bytes + reading->run.at;
}

/* Whether nothing stands before its bytes but numbers and punctuation. */
static inline bool sicp_log_reading_is_bare(const sicp_log_line *line, const sicp_log_reading *reading)
{
    return !reading->wording.field_count && line->time.kind <= SICP_TIME_POSSIBLE &&
           (!line->time.kind || line->time.extent.start > reading->run.extent.start);
}

/* Whether a frame ends in it, wherever that began. */
static inline bool sicp_log_reading_completes(const sicp_log_reading *reading)
{
    return sicp_frames_total(reading->completed);
}

static inline char sicp_log_character_before(const sicp_log_line *line, const sicp_run *run,
                                             uint32_t distance)
{
    return (char)(run->extent.start >= distance ? line->text[run->extent.start - distance] : 0);
}

/* The bracket or # before its bytes, a space for none, 1 after an offset, or 0 if they start the line. A
 * count may have the same words before it as the bytes, but seldom the same place. */
char sicp_log_reading_place(const sicp_log_line *line, const sicp_log_reading *reading);
/* Whether it begins as a frame does, and is too long for that to be chance. */
bool sicp_log_reading_surely_opens(const sicp_log_reading *reading);
/* Of all its text. */
sicp_log_wording sicp_log_line_wording(const sicp_log_line *line);
/* Where what follows the bytes may be more fields, as in a table; otherwise the line's length. */
uint32_t sicp_log_line_trailer(const sicp_log_line *line, const sicp_log_reading *reading);

/* In a dump, a * stands for repeats of the row above. */
static inline bool sicp_log_line_is_star(const sicp_log_line *line)
{
    return strcmp(sicp_skip_blanks(line->text), "*") == 0;
}

/* Whether any of its text firmly names a direction. */
static inline bool sicp_log_line_has_tag(const sicp_log_line *line)
{
    return sicp_log_line_wording(line).tag.strength >= SICP_TAG_FIRM;
}

#endif
