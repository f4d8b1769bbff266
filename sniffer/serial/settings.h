/* The options that say which serial ports to listen to. */
#ifndef SICP_SERIAL_SETTINGS_H
#define SICP_SERIAL_SETTINGS_H

#include "sniffer/output/serial_packets.h"

#define SICP_DEFAULT_BAUD 9600

/* As typed. Starts as zeros. */
typedef struct {
    char *devices[SICP_WIRE_COUNT]; /* by sicp_wire; NULL for a wire that is not tapped */
    char *baud;
} sicp_serial_settings;

/* Adds --controller, --display, --both and --baud. */
void sicp_serial_settings_add(sicp_serial_settings *settings, GOptionContext *context);
/* Whether any of the four was given. */
bool sicp_serial_settings_given(const sicp_serial_settings *settings);
/* Returns the baud rate, or 0 if the options do not make sense. sicp_listener_open() does this itself. */
unsigned sicp_serial_settings_check(const sicp_serial_settings *settings, GError **error);
void sicp_serial_settings_clear(sicp_serial_settings *settings);

/* Takes --baud as typed, or NULL for `usual`. Returns 0 if no port can be set to that rate. */
unsigned sicp_serial_parse_baud(const char *text, unsigned usual, GError **error);

#endif
