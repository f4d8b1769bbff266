/* The events of a serial capture: what happened to the recording, its wires or its connections between the
 * bytes. Each is stored as one line of key=value words, which docs/maintainers/formats.md describes:
 *
 *     event=line-error kind=framing count=2
 *
 * Other events and keys are passed over, so that a later release can add some.
 */
#ifndef SICP_SERIAL_LINE_EVENT_H
#define SICP_SERIAL_LINE_EVENT_H

#include "common/serial/record.h"

typedef enum {
    SICP_LINE_EVENT_UNKNOWN, /* or the record is no event */
    /* Of the recording: */
    SICP_LINE_EVENT_START,
    SICP_LINE_EVENT_ROTATE, /* a file of a rotated set ends */
    SICP_LINE_EVENT_RESUME, /* the next one begins */
    SICP_LINE_EVENT_STOP,
    SICP_LINE_EVENT_QUIET, /* only notes the time */
    SICP_LINE_EVENT_ASLEEP,
    SICP_LINE_EVENT_AWAKE,
    SICP_LINE_EVENT_STALLED,
    SICP_LINE_EVENT_RUNNING,
    SICP_LINE_EVENT_DISPLAY, /* see survey_events.h */
    /* Of the record's wire: */
    SICP_LINE_EVENT_LINE_ERROR,
    SICP_LINE_EVENT_UNPLUGGED,
    SICP_LINE_EVENT_REPLUGGED,
    SICP_LINE_EVENT_DROPPED,
    SICP_LINE_EVENT_UNREADABLE,
    /* Of the record's connection: */
    SICP_LINE_EVENT_OPEN,
    SICP_LINE_EVENT_REFUSED,     /* in place of open */
    SICP_LINE_EVENT_UNREACHABLE, /* likewise */
    SICP_LINE_EVENT_CLOSE,       /* by the end that sends on the record's wire */
    SICP_LINE_EVENT_RESET,       /* likewise */
    SICP_LINE_EVENT_END,         /* its number is free again */
    SICP_LINE_EVENT_HELD,        /* the next bytes waited to be read */
    SICP_LINE_EVENT_TRYING,      /* the next request is a guess at an ID, a framing or a rate */
    SICP_LINE_EVENT_BAUD,
} sicp_line_event_type;

/* A recorder writes a quiet event once the line has carried nothing for this long. So the last request is
 * judged, even if the recorder is then killed. */
#define SICP_QUIET_TIME (5250 * SICP_MILLISECOND)

/* A key that is absent or malformed is 0, and a key that is 0 is not printed. */
typedef struct {
    sicp_line_event_type type;
    bool names_wires;
    unsigned wires;        /* a bit for each sicp_wire that is being heard */
    sicp_line_error error; /* of a line error */
    uint64_t count;        /* of errors, or of lost bytes */
    uint32_t baud;
    uint32_t file;     /* its number in a rotated set */
    bool marks_stalls; /* the recorder writes stalled and rotate events */
    bool marks_tries;  /* the recorder writes trying events */
    /* To print: further words, from sicp_line_event_add_word(); may be NULL. After parsing it is NULL, and
     * sicp_serial_event_value() finds those words in the record. */
    const char *words;
} sicp_line_event;

sicp_line_event sicp_line_event_parse(const sicp_serial_record *record);
/* Free it. */
char *sicp_line_event_print(const sicp_line_event *event);

/* Appends " key=value", with the value escaped. */
void sicp_line_event_add_word(GString *words, const char *key, const char *value);
/* Appends " key=controller,display" for a set with a bit for each sicp_wire, or " key=none". */
void sicp_line_event_add_wires(GString *words, const char *key, unsigned wires);
/* The words of a start or resume event that the next file's resume event repeats. Free them. */
char *sicp_line_event_lasting_words(const sicp_serial_record *record);

/* The value of a key, still escaped, or NULL. Free it. */
char *sicp_serial_event_value(const sicp_serial_record *event, const char *key);
/* The same as a decimal number. 0 if it is absent, malformed or above `most`. */
uint32_t sicp_serial_event_number(const sicp_serial_record *event, const char *key, uint32_t most);

/* A resume event repeats the open event of each connection that is still open, so that its file can be read
 * alone. The second returns the text of that open event, or NULL. Free it. */
void sicp_serial_event_add_connection(GString *resume, unsigned number, const char *opening);
char *sicp_serial_event_connection(const sicp_serial_record *resume, unsigned number);

#endif
