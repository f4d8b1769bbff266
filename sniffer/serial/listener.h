/* Listens to one or two serial ports, and turns what they hear into the packets of a serial capture.
 *
 *     listener = sicp_listener_open(&settings, &error);
 *     writer = sicp_writer_open(&(sicp_writer_options){path, SICP_LINK_UPPER_PDU}, &error);
 *     sicp_listener_start(listener, writer);
 *     while (running) {
 *         wait for sicp_listener_fd(), until sicp_ingest_next_due() by sicp_listener_clock()
 *         while (sicp_listener_next(listener, &record))
 *             sicp_ingest_record(ingest, &record);
 *         sicp_ingest_advance(ingest, record.time);
 *     }
 *     sicp_listener_stop(listener);      then take the last records, and finish the writer
 *
 * Each port has a thread that only reads and stamps, so a busy caller does not change the times. An unplugged
 * adapter is waited for, so nothing fails after the open. Time in which a thread did not run is marked.
 */
#ifndef SICP_SERIAL_LISTENER_H
#define SICP_SERIAL_LISTENER_H

#include "sniffer/output/writer.h"
#include "sniffer/serial/settings.h"
#include "sniffer/system/clock.h"

typedef struct {
    const char *device;      /* as given; NULL if the wire is not tapped. The listener owns both names */
    const char *stable_name; /* by which it is reopened */
    bool is_plugged;
    uint64_t bytes;
    uint64_t line_errors;
    uint64_t unplugs;
    char obstacle[SICP_TEXT_SIZE]; /* why an adapter that is back cannot be opened; usually empty */
} sicp_wire_status;

typedef struct sicp_listener sicp_listener;

/* Checks the settings, and opens and locks the ports. Do this first, so that a failure leaves no file. */
sicp_listener *sicp_listener_open(const sicp_serial_settings *settings, GError **error);
/* Begins with a start event. Every record also goes straight to `writer`, which may be NULL. Stop the
 * listener before freeing the writer. */
void sicp_listener_start(sicp_listener *listener, sicp_writer *writer);
/* Reads what is left, restores and closes the ports, and ends with a stop event. */
void sicp_listener_stop(sicp_listener *listener);
/* Stops first if need be. */
void sicp_listener_free(sicp_listener *listener);

/* Readable while there is a record to take. */
int sicp_listener_fd(const sicp_listener *listener);
/* Never waits. The record is valid until the next call. If there is none, it returns false and sets only
 * `record->time`, to a moment before which everything has been delivered. */
bool sicp_listener_next(sicp_listener *listener, sicp_record *record);

/* The clock of the stamps. */
const sicp_wall_clock *sicp_listener_clock(const sicp_listener *listener);
unsigned sicp_listener_baud(const sicp_listener *listener);
sicp_wire_status sicp_listener_status(sicp_listener *listener, sicp_wire wire);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(sicp_listener, sicp_listener_free)

#endif
