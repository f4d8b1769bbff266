/* Answers Wireshark's calls, which makes the tap one of its capture interfaces. See extcap(4). */
#ifndef SICP_TAP_EXTCAP_H
#define SICP_TAP_EXTCAP_H

#include "sniffer/serial/settings.h"

/* As passed. Starts as zeros. */
typedef struct {
    gboolean interfaces;
    gboolean dlts;
    gboolean config;
    gboolean capture;
    char *version;
    char *interface;
    char *reload_option;
    char *filter;
    char *fifo;
    char *ignored;
} sicp_extcap_call;

void sicp_extcap_add(sicp_extcap_call *call, GOptionContext *context);
bool sicp_extcap_is_called(const sicp_extcap_call *call);
bool sicp_extcap_answer(const sicp_extcap_call *call, const sicp_serial_settings *serial, GError **error);
void sicp_extcap_clear(sicp_extcap_call *call);

/* The lines that offer an array of sicp_device for one option. Free them. */
char *sicp_extcap_port_values(sicp_wire wire, const GPtrArray *devices);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(sicp_extcap_call, sicp_extcap_clear)

#endif
