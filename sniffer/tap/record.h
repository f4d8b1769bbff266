/* One recording, from opening the ports to the closing counts. */
#ifndef SICP_TAP_RECORD_H
#define SICP_TAP_RECORD_H

#include "sniffer/serial/listener.h"

typedef struct {
    const sicp_serial_settings *serial;
    sicp_writer_options output;
    sicp_time duration; /* 0 for no limit */
    bool is_quiet;
    bool is_mute; /* prints nothing at all */
} sicp_tap_plan;

/* Runs until a signal, the end of the duration or a failure to write. It takes over the process's signals. */
bool sicp_tap_record(const sicp_tap_plan *plan, GError **error);

#endif
