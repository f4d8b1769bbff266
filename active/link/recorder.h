/* Stamps what happens on a program's connections, and makes it into the records of a capture. See
 * common/serial/line_event.h for the events. Nothing here waits for a disk or a reader. */
#ifndef ACTIVE_LINK_RECORDER_H
#define ACTIVE_LINK_RECORDER_H

#include "active/link/address.h"
#include "sniffer/source/source.h"

/* Only `record` is required. */
typedef struct {
    /* The record's number is its place in the capture. */
    void (*record)(const sicp_record *record, void *user);
    /* Many times a second: everything before `now` has been given. */
    void (*tick)(sicp_time now, void *user);
} active_recorder_handlers;

typedef struct active_recorder active_recorder;

/* Begins with a start event that names this program. `baud` is 0 if there is no serial port. */
active_recorder *active_recorder_start(const active_end *listener, const active_end *target, unsigned baud,
                                       const active_recorder_handlers *handlers, void *user);
/* Ends with a stop event. */
void active_recorder_stop(active_recorder *recorder);

/* The time for what was just read, or is about to be sent. Record that before asking again. */
sicp_time active_recorder_stamp(active_recorder *recorder);

/* Returns the connection's number. `controller` is NULL on a serial line. */
uint8_t active_recorder_open(active_recorder *recorder, const char *controller, const active_end *display);
/* An attempt to connect failed with this error, from active_tcp_connect(). */
void active_recorder_failed(active_recorder *recorder, const char *controller, const active_end *display,
                            const GError *error);
void active_recorder_bytes(active_recorder *recorder, uint8_t connection, sicp_wire wire, sicp_time time,
                           const uint8_t *bytes, size_t length);
/* The next request only guesses at an ID, a framing or a rate, so its failure is no finding. */
void active_recorder_trying(active_recorder *recorder, uint8_t connection);
/* What the controller sends in the next moments was kept waiting, so its spacing proves nothing. */
void active_recorder_hold(active_recorder *recorder, uint8_t connection);
void active_recorder_line_error(active_recorder *recorder, uint8_t connection, sicp_wire wire,
                                sicp_line_error error, uint32_t count);
/* The end that sends on `wire` closed or reset the connection. */
void active_recorder_shutdown(active_recorder *recorder, uint8_t connection, sicp_wire wire, bool is_reset);
void active_recorder_baud(active_recorder *recorder, uint8_t connection, unsigned baud);
void active_recorder_unplugged(active_recorder *recorder, uint8_t connection);
/* Frees the number. */
void active_recorder_end(active_recorder *recorder, uint8_t connection);
/* Notes something of a display, with one of the keys in common/serial/survey_events.h. `id` may be -1. */
void active_recorder_display(active_recorder *recorder, const active_end *end, int id, const char *key,
                             const char *value);

#endif
