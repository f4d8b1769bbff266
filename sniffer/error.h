/* Errors from reading and writing captures. Each message is one line that names the cause and the cure. */
#ifndef SICP_SNIFFER_ERROR_H
#define SICP_SNIFFER_ERROR_H

#include <glib.h>

#define SICP_IO_ERROR (g_quark_from_static_string("sicp-io-error"))

typedef enum {
    SICP_IO_ERROR_SYSTEM, /* from the operating system */
    SICP_IO_ERROR_FORMAT, /* the input is not what it should be */
    SICP_IO_ERROR_LIMIT,
} sicp_io_error;

#endif
